"""FIF through MNE, and what all the formats that it reads have in common."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from ...base.errors import InputError, Notice
from ...base.wording import counted, listed
from ...eeg.recording import Event, Passband
from ..channel_roles import Role, role_of, sort_channels
from ..contents import Contents, day_of, end_to_end, pieces
from ..export_marks import ELECTRODE_MARK
from ..inquiry import Inquiry
from ..limits import check_duration, check_memory, parsing
from ..markers import JOIN, PADDING, events_of_codes, holds_codes, joins_in, label_of, run_starts, sorted_out
from .split_fif import check_parts

QUIET: dict[str, Any] = {"verbose": "error"}
_ROLES = {"eeg": None, "ecog": None, "seeg": None, "dbs": None, "eog": Role.EOG, "stim": Role.MARKER}
_IMPLANTED = ("ecog", "seeg", "dbs")
VOLT = 1e6  # µV
RUN_COLUMN = "run"  # in the metadata of epochs


class _OnDisk:
    """The rows of an MNE recording, with the numbers as the file has them."""

    def __init__(self, raw: Any, path: Path, rows: Sequence[int], gains: np.ndarray, samples: int) -> None:
        self._raw, self._path = raw, path
        self._rows, self._gains = np.array(rows, int), gains[list(rows), None]
        self._lock = threading.Lock()
        self.samples = samples

    def read(self, start: int, stop: int) -> np.ndarray:
        if start == stop or not len(self._rows):
            return np.empty((len(self._rows), stop - start))
        with self._lock, parsing(self._path, "a recording"), np.errstate(all="ignore"):
            return self._raw.get_data(self._rows, start, stop, **QUIET) / self._gains


def read_fif(path: Path, inquiry: Inquiry) -> Contents:
    with parsing(path, "FIF"):
        check_parts(path)
        try:
            raw = mne.io.read_raw_fif(path, **QUIET)
        except ValueError:
            return of_epochs(mne.read_epochs(path, proj=False, preload=False, **QUIET), path, VOLT)
        return of_raw(raw, inquiry, [VOLT] * len(raw.ch_names))


def of_raw(
    raw: Any,
    inquiry: Inquiry,
    scales: Sequence[float | None],
    gains: np.ndarray | None = None,
    roles: Sequence[Role | None] = (),
) -> Contents:
    """`gains` are what MNE multiplied the file's numbers by; without them, what turns `scales` into volts."""
    path, sfreq, names = inquiry.path, float(raw.info["sfreq"]), list(raw.ch_names)
    check_duration(path, raw.n_times / sfreq)
    roles = _roles(raw, roles)
    if gains is None:
        typed = zip(scales, raw.get_channel_types(), strict=True)
        gains = np.array([1.0 if kind == "stim" else (scale or VOLT) / VOLT for scale, kind in typed])
    annotations = _annotations(raw)
    padding = [note for note in annotations if note.label == PADDING and note.sample + note.length >= raw.n_times]
    samples = padding[0].sample if padding else int(raw.n_times)
    events, breaks = sorted_out(annotations)
    for row in (row for row, role in enumerate(roles) if role in (Role.MARKER, Role.LABEL)):
        events += _marker_events(_OnDisk(raw, path, [row], gains, samples), names[row], len(names))
    rows = [row for row, role in enumerate(roles) if role in (Role.EEG, Role.EOG)] or range(len(names))
    inquiry.describe(path.suffix.lower(), [names[row] for row in rows], sfreq)
    rows = sorted({*rows, *(row for row, name in enumerate(names) if inquiry.keeps(name))})
    return Contents(
        _OnDisk(raw, path, rows, gains, samples),
        [names[row] for row in rows],
        sfreq,
        scales=[scales[row] for row in rows],
        roles=[roles[row] for row in rows],
        events=events,
        breaks=breaks,
        run_starts=joins_in(annotations, samples),
        first_sample=int(raw.first_samp),
        start=raw.info["meas_date"].timestamp() if raw.info["meas_date"] else 0.0,
        left_out=[channel for row, channel in enumerate(sort_channels(names, roles)) if row not in rows],
        **_about(raw),
    )


def _roles(source: Any, stated: Sequence[Role | None] = ()) -> list[Role]:
    """A channel's name counts where the file calls everything EEG, as most do."""
    kinds = source.get_channel_types()
    untyped = all(kind in ("misc", "stim") for kind in kinds)
    roles = []
    for name, kind, role in zip(source.ch_names, kinds, stated or [None] * len(kinds), strict=True):
        named = role_of(name)
        typed = _ROLES.get(kind, None if untyped else Role.OTHER) or role
        roles.append(named if typed is None or named in (Role.EOG, Role.MARKER) else typed)
    return roles


def _annotations(raw: Any) -> list[Event]:
    notes, sfreq = raw.annotations, raw.info["sfreq"]
    starts = np.rint(notes.onset * sfreq).astype(int) - raw.first_samp
    lengths = np.rint(np.nan_to_num(notes.duration) * sfreq).astype(int)
    return [
        Event(int(start), label_of(text), int(length) if length > 1 or text == PADDING else 0)
        for start, text, length in zip(starts, notes.description, lengths, strict=True)
    ]


def _marker_events(row: _OnDisk, name: str, channels: int) -> list[Event]:
    stretches = [row.read(*piece)[0] for piece in pieces(row.samples, channels // 8, "Reading the markers")]
    codes = np.rint(np.nan_to_num(np.concatenate([[], *stretches]), posinf=0, neginf=0))
    if name.casefold() == "status":  # BioSemi keeps its own state above the 16 trigger lines
        codes %= 1 << 16
        if np.all(codes >= 0xFF00):  # lines that are not connected read as 1
            codes -= 0xFF00
    return events_of_codes(codes) if holds_codes(codes) else []


def of_epochs(epochs: Any, path: Path, scale: float) -> Contents:
    check_memory(path, 8 * len(epochs.events) * len(epochs.ch_names) * len(epochs.times))
    X = epochs.get_data(**QUIET) * (VOLT / scale)  # only now does MNE drop those that it was told to reject
    if not len(X):
        raise InputError(f"{path.name} holds no epoch. If MNE dropped them all, its `drop_log` says why.")
    sfreq, labels = float(epochs.info["sfreq"]), {code: name for name, code in epochs.event_id.items()}
    trials = [label_of(labels[code]) for code in epochs.events[:, 2]]
    contents = end_to_end(X, trials, epochs.ch_names, round(epochs.times[0] * sfreq))
    return replace(
        contents,
        sfreq=sfreq,
        scales=[scale] * X.shape[1],
        roles=_roles(epochs),
        notices=[*_dropped(epochs), *_overlapping(epochs)],
        run_starts=[contents.events[first].sample for first in _later_runs(epochs)],
        **_about(epochs),
    )


def _dropped(epochs: Any) -> list[Notice]:
    """Epochs that were merely not selected are no loss."""
    lost = [reasons for reasons in epochs.drop_log if reasons and "IGNORED" not in reasons]
    why = listed(sorted({reason for reasons in lost for reason in reasons}), 6) if lost else ""
    message = f"MNE dropped {counted(len(lost), 'epoch')} ({why}). Scores speak only of the others."
    return [Notice("dropped_epochs", message)] if lost else []


def _overlapping(epochs: Any) -> list[Notice]:
    """Events that are one apart only number the epochs."""
    steps = np.diff(np.sort(epochs.events[:, 0])).astype(int)
    span = np.ptp(epochs.times) * _event_rate(epochs)
    count = int(np.sum((steps > 1) & (steps < round(span))))
    message = (
        f"In {counted(count, 'place')} an epoch overlaps the next, which leaves fewer to train on. "
        "The continuous recording gives a surer score."
    )
    return [Notice("overlap", message)] if count else []


def _event_rate(epochs: Any) -> float:
    """Events count samples at the rate before any resampling."""
    return float(np.ravel(getattr(epochs, "_raw_sfreq", epochs.info["sfreq"]))[0])


def _later_runs(epochs: Any) -> list[int]:
    """The first epoch of each run but the first, by the metadata or by the joins in the Raw that they were cut from."""
    if epochs.metadata is not None and RUN_COLUMN in epochs.metadata:
        runs = np.array([str(run) for run in epochs.metadata[RUN_COLUMN]])
    elif epochs.annotations is not None:
        joins = epochs.annotations.onset[epochs.annotations.description == JOIN]
        runs = np.searchsorted(np.rint(joins * _event_rate(epochs)), epochs.events[:, 0], "right")
    else:
        return []
    starts = run_starts(runs).tolist()
    return starts[1:] if len(starts) == len(set(runs)) else []


def _about(source: Any) -> dict[str, Any]:
    """The fields of Contents that come from MNE's header. A channel with a place on or in the head is an electrode."""
    points = {channel["ch_name"]: channel["loc"][:3] for channel in source.info["chs"]}
    ours = source.info["description"] == ELECTRODE_MARK
    typed = zip(points.items(), source.get_channel_types(), strict=True)
    return {
        "points": points,
        "electrodes": {name for (name, at), kind in typed if ours or kind in _IMPLANTED or np.nan_to_num(at).any()},
        "bad_channels": list(dict.fromkeys(source.info["bads"])),
        "day": day_of(source.info["meas_date"]),
        "passband": _passband(source.info),
    }


def _passband(info: Any) -> Passband:
    """MNE gives half the rate where it knows of no low-pass."""
    highpass, lowpass = float(info["highpass"] or 0), float(info["lowpass"] or 0)
    lowpass = lowpass if 0 < lowpass < 0.499 * info["sfreq"] else math.inf
    return Passband(highpass if 0 < highpass < min(lowpass, info["sfreq"] / 2) else 0.0, lowpass)


def state_passband(info: Any, passband: Passband) -> None:
    """MNE has no public way to say that a signal was filtered elsewhere."""
    with info._unlock():
        info["highpass"] = passband.highpass
        info["lowpass"] = min(passband.lowpass, info["sfreq"] / 2)
