"""Where runs are kept: one folder a participant, under a code."""

import re
import secrets
import shutil
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from ...base.errors import InputError
from ...eeg.montage import match_channels
from ...files.runs.recorder import UNFINISHED, Recorder, unwritable
from ...files.runs.run_lock import is_being_recorded, taking
from ...files.sidecar import Sidecar, read_sidecar
from ..protocol import ChoiceProtocol, Protocol, has_tasks, protocol_from
from ..sources.source import Device

_SPARE_BYTES = 5 << 20
_RESERVED = re.compile(r"(COM|LPT)\d", re.IGNORECASE)  # Windows allows no folder of such a name


def checked_code(code: str) -> str:
    code = code.strip()
    if not (re.fullmatch(r"[^\W_][\w-]{0,31}", code) and re.search(r"\d", code)) or _RESERVED.fullmatch(code):
        raise InputError(
            "A participant is known by a code such as P01, never by a name. "
            "Use letters, hyphens and at least one digit, without spaces."
        )
    return code


def new_run(
    folder: Path,
    device: Device,
    protocol: Protocol | ChoiceProtocol,
    *,
    participant: str = "",
    channels: Sequence[str] = (),
    seed: int | None = None,
    window: tuple[float, float] | None = None,
) -> Recorder:
    """Files for a new run of these channels, or of all, in the participant's folder within `folder`."""
    participant = participant and checked_code(participant)
    sidecar = Sidecar(
        device.sfreq,
        tuple(device.channels[row] for row in dict.fromkeys(rows_of(channels or device.channels, device))),
        protocol.classes,
        window or protocol.window,
        protocol.as_json(),
        device.name,
        device.simulated,
        participant,
        datetime.now().astimezone().isoformat(timespec="seconds"),
        secrets.randbits(31) if seed is None else seed,
    )
    _check_space(folder / participant, sidecar, protocol.seconds_left())
    return Recorder.create(folder / participant, sidecar)


def continued_run(header: Path, device: Device) -> Recorder:
    """The files of an unfinished run, ready to grow."""
    sidecar_of(header)  # no lock is put beside a file that is not a run
    with taking(header) as lock:
        sidecar = sidecar_of(header)
        _check_continuable(header, sidecar, device)
        return Recorder.reopen(header, replace(sidecar, state="recording"), lock)


def _check_continuable(header: Path, sidecar: Sidecar, device: Device) -> None:
    if sidecar.state == "complete":
        raise InputError(f"{header.name} is complete. Start a new run instead.")
    if (device.sfreq, device.simulated) != (sidecar.sfreq, sidecar.simulated):
        raise InputError(
            f"{header.name} was recorded from {sidecar.device} at {sidecar.sfreq:g} Hz. "
            "Connect that source to continue it, or start a new run."
        )
    rows_of(sidecar.channels, device)
    _check_space(header.parent, sidecar, protocol_from(sidecar.protocol).seconds_left(sum(sidecar.accepted.values())))


def leave_run(header: Path) -> None:
    """Declare an unfinished run stopped, so that it is no longer offered."""
    with taking(header) as lock:
        sidecar = sidecar_of(header)  # another program may have completed it since it was offered
        Recorder.reopen(header, sidecar, lock).close({"state": "stopped"} if sidecar.state == "recording" else {})


def sidecar_of(header: Path) -> Sidecar:
    sidecar = read_sidecar(header) if header.suffix == ".vhdr" and header.is_file() else None
    if sidecar is None:
        raise InputError(f"{header} is not a run that EEG Sieve recorded. Give the .vhdr file of one.")
    return sidecar


def rows_of(channels: Sequence[str], device: Device) -> list[int]:
    rows, missing = match_channels(channels, device.channels)
    if missing:
        raise InputError(
            f"{device.name} has no electrode {', '.join(missing)}. "
            "Name its electrodes as they are placed, or connect another source."
        )
    return rows


def unfinished_runs(folder: Path) -> list[Path]:
    """The runs in `folder`, or a participant's there, that a crash or a fault ended. Newest last."""
    try:
        flags = [*folder.glob(f"*{UNFINISHED}"), *folder.glob(f"*/*{UNFINISHED}")]
        headers = [header for flag in flags if (header := flag.with_suffix(".vhdr")).is_file()]
        headers = [header for header in headers if not is_being_recorded(header) and not _is_of_choices(header)]
        return sorted(headers, key=lambda header: header.stat().st_mtime)
    except OSError:
        return []


def _is_of_choices(header: Path) -> bool:
    """Such a run is whole as far as it went, and is never continued."""
    try:
        return not has_tasks(sidecar_of(header).protocol)
    except InputError:
        return False


def _check_space(folder: Path, sidecar: Sidecar, seconds: float) -> None:
    # Twice the planned length allows for repeats and pauses.
    needed = 2 * seconds * sidecar.sfreq * len(sidecar.channels) * 4 + _SPARE_BYTES
    try:
        folder.mkdir(parents=True, exist_ok=True)
        free = shutil.disk_usage(folder).free
    except OSError as error:
        raise unwritable(folder, error) from error
    if free < needed:
        raise InputError(
            f"This run needs up to {needed / 1e6:.0f} MB, and {folder} has {free / 1e6:.0f} MB free. "
            "Make room, or choose another folder."
        )
