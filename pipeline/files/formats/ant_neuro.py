"""ANT Neuro's `.cnt`, through its maker's library in a process of its own.

The library ends the process that it runs in if a file is damaged, and that must not be one that is recording.
MNE's reader also asks it for the patient's details, which ends the process if the file has none.
"""

import faulthandler
import multiprocessing
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...base.progress import checkpoint
from ...eeg.recording import ArraySignal, Event
from ..channel_roles import microvolts_in
from ..clock import gap_notice
from ..contents import Contents, day_of
from ..inquiry import Inquiry
from ..limits import check_channels, check_memory, check_whole, damaged
from ..markers import label_of
from ..text import read_text
from .companions import companion

_SAME_PAUSE = 0.1  # seconds of signal between two checks of the impedances


def read_ant(path: Path, inquiry: Inquiry) -> Contents:
    with path.open("rb") as file:
        start = file.read(12)
    check_whole(path, int.from_bytes(start[4:8] if start.startswith(b"RIFF") else start[4:12], "little"))
    with _plainly_named(path) as plain:
        contents = _read_apart(path, plain)
    samples = contents.signal.samples
    breaks = {sample for sample in (*contents.breaks, *_pauses(path, contents)) if 0 < sample < samples}
    return replace(contents, breaks=sorted(breaks), notices=gap_notice(np.full(len(breaks), np.inf)))


@contextmanager
def _plainly_named(path: Path) -> Iterator[Path]:
    """The library wants endings in small letters, and on Windows a name without accents."""
    events = companion(path, f"{path.stem}.evt")
    if path.name.isascii() and path.suffix == ".cnt" and events in (None, path.with_suffix(".evt")):
        yield path
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for part in filter(None, (path, events)):
            alias = Path(folder, "a" + part.suffix.lower())
            try:
                alias.symlink_to(part)
            except OSError:  # Windows lets few users make links
                shutil.copyfile(part, alias)
        yield Path(folder, "a.cnt")


def _pauses(path: Path, contents: Contents) -> list[int]:
    """Where the recording went on after a pause. The `.seg` file gives the length of each segment but the first."""
    segments = companion(path, f"{path.stem}.seg")
    lines = [line.split() for line in read_text(segments).split("\n")] if segments else []
    lengths = [int(cells[2]) for cells in lines if len(cells) == 3 and cells[2].isdecimal()]
    if 0 < sum(lengths) < contents.signal.samples:
        return (contents.signal.samples - np.cumsum(lengths[::-1])).tolist()
    # Without it, the impedances show the pauses: they are measured as each segment ends, and as the next begins.
    checks = sorted(event.sample for event in contents.events if event.label == "impedance")
    return [later for earlier, later in pairwise(checks) if later - earlier < _SAME_PAUSE * (contents.sfreq or 0)]


def _read_apart(path: Path, plain: Path) -> Contents:
    from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

    # A bundle has no Python for joblib to start, but the standard library can start the bundle itself again.
    context = multiprocessing.get_context("spawn") if getattr(sys, "frozen", False) else None
    executor = ProcessPoolExecutor(1, context=context, initializer=_provide_stderr)
    try:
        reading = executor.submit(_contents, path, plain)
        while wait([reading], timeout=0.1).not_done:
            checkpoint()
        return reading.result()
    except BrokenProcessPool:
        raise damaged(path, "ANT Neuro's library cannot read it") from None
    finally:
        executor.shutdown(kill_workers=True)


def _provide_stderr() -> None:
    """A windowed program on Windows has none, and joblib's worker dies when it turns on `faulthandler` without one."""
    if sys.stderr is None:
        sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115


def _contents(path: Path, plain: Path) -> Contents:
    from antio import parser, read_cnt

    faulthandler.disable()  # joblib turns it on, and a crash would print a stack trace to the user's terminal
    os.chdir(plain.parent)  # so that the library never sees the folder's name, which may have accents
    file = read_cnt(plain.name)
    check_channels(path, file.get_channel_count())
    check_memory(path, 4 * file.get_channel_count() * file.get_sample_count())
    names, units, *_ = parser.read_info(file)
    onsets, lengths, labels, _, lost = parser.read_triggers(file)
    return Contents(
        ArraySignal(file.get_samples_as_nparray(0, file.get_sample_count()).copy()),
        names,
        float(file.get_sample_frequency()),
        [microvolts_in(unit) for unit in units],
        events=[
            Event(at, label_of(label), size if size > 1 else 0)
            for at, label, size in zip(onsets, labels, lengths, strict=True)
        ],
        breaks=[*lost["start"], *lost["stop"]],
        day=day_of(parser.read_meas_date(file)),
    )
