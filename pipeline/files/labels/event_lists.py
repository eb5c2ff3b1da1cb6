"""Lists of events that have no header: MNE's events and annotations, and BciPy's triggers."""

import re
from pathlib import Path

import numpy as np

from ...base.errors import Notice
from ...eeg.recording import Event
from ..contents import Contents
from ..formats.arrays.variables import ARRAY_ENDINGS, load_variables
from ..formats.structure_checks import check_fif
from ..formats.table.cells import number_in
from ..limits import parsing
from ..lost_samples import after_bridges
from ..markers import label_of
from ..text import read_text
from .event_times import from_start, placed

Listed = tuple[list[Event], list[Notice]]
_MNE_LINE = re.compile(r"(\d{1,15})(?:\s+\d+\.\d+)?\s+(-?\d{1,15})\s+(-?\d{1,15})")  # the oldest have the seconds too
_BCIPY_SHOWN = ("target", "nontarget", "fixation", "prompt", "preview", "first_pres_target")
_BCIPY_NAMED = ("event", "artifact")
_BCIPY_OTHERS = ("offset", "system", "calib", "offset_correction")


def listed_events(file: Path, contents: Contents, sfreq: float, code_page: str = "") -> Listed | None:
    """The events, if the file is such a list."""
    if file.name.lower().endswith((".fif", ".fif.gz")):
        return _in_fif(file, contents, sfreq)
    if file.suffix.lower() in ARRAY_ENDINGS:
        arrays = [array for array in load_variables(file).values() if _are_mne_events(array)]
        return _by_sample(arrays[0], contents) if len(arrays) == 1 else None
    lines = [line.strip() for line in read_text(file, code_page).split("\n")]
    lines = [line for line in lines if line]
    if (rows := _mne_rows(lines)) is not None:
        return _by_sample(rows, contents)
    return _bcipy(lines, file, contents, sfreq)


def _in_fif(file: Path, contents: Contents, sfreq: float) -> Listed:
    import mne

    with parsing(file, "MNE's events or annotations"):
        check_fif(file)
        try:
            return _by_sample(np.asarray(mne.read_events(file, verbose="error")), contents)
        except ValueError:
            notes = mne.read_annotations(file)
    zero = notes.orig_time.timestamp() if notes.orig_time else 0.0
    marks = zip(zero + notes.onset, map(label_of, notes.description), np.nan_to_num(notes.duration), strict=True)
    return placed(list(marks), contents, sfreq, file, stamped=True, dated=True)


def _mne_rows(lines: list[str]) -> np.ndarray | None:
    found = [_MNE_LINE.fullmatch(line) for line in lines if not line.startswith("#")]
    rows = np.array([list(map(int, match.groups())) for match in found if match])
    return rows if all(found) and _are_mne_events(rows) else None


def _are_mne_events(rows: np.ndarray) -> bool:
    """(events, 3): a sample, the code before and the code. A first column that only numbers the trials is none."""
    if rows.ndim != 2 or rows.shape[1] != 3 or len(rows) < 2 or rows.dtype.kind not in "iuf":
        return False
    if not np.all(np.abs(rows) < 1e15) or np.any(rows % 1):
        return False
    steps = np.diff(rows[:, 0].astype(np.int64))
    return bool(steps.min() >= 0 and steps.mean() > 2)


def _by_sample(rows: np.ndarray, contents: Contents) -> Listed:
    """MNE counts from where the amplifier started, which in a cropped file is before the first sample."""
    samples, codes = rows[rows[:, 2] != 0].astype(np.int64)[:, [0, 2]].T

    def inside(first: int) -> int:
        return int(np.sum((first <= samples) & (samples < first + contents.signal.samples)))

    first = max((contents.first_sample, 0), key=inside)
    pairs = zip((samples - first).tolist(), codes.tolist(), strict=True)
    events = [Event(after_bridges(sample, contents.bridged), str(code)) for sample, code in pairs]
    message = "The events fit better without the file's first_samp, so they are counted from its first sample."
    return events, [] if first == contents.first_sample else [Notice("events", message)]


def _bcipy(lines: list[str], file: Path, contents: Contents, sfreq: float) -> Listed | None:
    """Each line is a symbol, a type and a time. A flash is named by its type: `target` or `nontarget`."""
    rows = [line.rsplit(maxsplit=2) for line in lines]
    known = (*_BCIPY_SHOWN, *_BCIPY_NAMED, *_BCIPY_OTHERS)
    if not rows or not all(len(row) == 3 and row[1] in known and abs(number_in(row[2])) < 1e13 for row in rows):
        return None
    triggers = [(symbol, kind, number_in(time)) for symbol, kind, time in rows]
    offset = _bcipy_offset(triggers)
    marks = [
        (time + (offset or 0), label_of(symbol) if kind in _BCIPY_NAMED else kind, 0.0)
        for symbol, kind, time in triggers
        if kind not in _BCIPY_OTHERS
    ]
    if offset is None:
        return placed(marks, contents, sfreq, file, stamped=True)
    return from_start(marks, contents, sfreq), []


def _bcipy_offset(triggers: list[tuple[str, str, float]]) -> float | None:
    """What turns its times into seconds from the first sample. Other devices have offsets of their own."""
    firsts = {kind: time for _, kind, time in reversed(triggers)}
    if "offset_correction" in firsts and "calib" in firsts:  # before version 2
        return firsts["offset_correction"] - firsts["calib"]
    return next((time for symbol, _, time in triggers if symbol == "starting_offset"), firsts.get("offset"))
