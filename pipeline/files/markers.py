"""Events from a row of codes or labels, from annotations, and from times on a clock."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..eeg.recording import Event
from .limits import MAX_EVENTS

UNLABELLED = "unlabelled"
NO_SIGNAL = "no signal at that time"
OTHER_CLOCK = "timed by another clock"
MARKED_BAD = "marked as bad"
BOUNDARY, PADDING, REJECTED = "BAD boundary", "BAD_ACQ_SKIP", "BAD_rejected "  # MNE's tools heed BAD…
JOIN = "EDGE boundary"  # with BOUNDARY, where MNE has joined two recordings
GRAZ_CLASSES = {
    **{"769": "left hand", "770": "right hand", "771": "feet"},
    **{"772": "tongue", "774": "down", "780": "up"},
}
GRAZ_NEW_TRIAL, GRAZ_UNKNOWN_CUE, GRAZ_REJECTED, GRAZ_NEW_RUN = "768", "783", "1023", "32766"
_GRAZ_BOOKKEEPING = {
    *(GRAZ_NEW_TRIAL, GRAZ_UNKNOWN_CUE, GRAZ_REJECTED, GRAZ_NEW_RUN),
    *("781", "785", "786", "800", "32769", "32770"),
}
_SCIENTIFIC = re.compile(r"-?\d\.\d+e[-+]\d\d", re.IGNORECASE)  # as np.savetxt and MATLAB write every number
_AT_REST = 0.8  # the share of the time for which a trigger's resting level lasts
_FAR = 60.0  # seconds from the signal
_BREAK = re.compile(r"((bad|edge)[ _])?boundary|new segment/?|bad_acq_skip", re.IGNORECASE)


def label_of(value: object) -> str:
    """A code as people write it: 769, not 769.0. Empty for a missing value."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if isinstance(value, str) and _SCIENTIFIC.fullmatch(value.strip()):
        value = float(value)
    if isinstance(value, float):
        return "" if not np.isfinite(value) else f"{value + 0.0:.12g}"
    text = unicodedata.normalize("NFC", "" if value is None else str(value))
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", " ".join(re.sub(r"[\0-\x1f\x7f]", " ", text).split()))


def usual_spellings(counts: Counter[str]) -> dict[str, str]:
    """For labels that were typed in several letter cases, the most frequent. A speller's `a` is not its `A`."""
    usual = {label.casefold(): label for label, _ in reversed(counts.most_common())}
    return {label: usual[label.casefold()] if len(label) > 1 else label for label in counts}


def run_starts(values: np.ndarray) -> np.ndarray:
    """Where each run of equal values begins."""
    same = values[1:] == values[:-1]
    if values.dtype.kind == "f":
        same |= np.isnan(values[1:]) & np.isnan(values[:-1])
    return np.flatnonzero(np.r_[len(values) > 0, ~same])


def holds_codes(values: np.ndarray) -> bool:
    """Whether a row stays at its values, as codes do and a measured signal does not."""
    return len(run_starts(values)) <= min(max(len(values) / 4, 8), MAX_EVENTS)


def events_of_labels(values: np.ndarray, splits: Iterable[int] = ()) -> list[Event]:
    """An event for each run of one label. A run also ends at each of `splits`."""
    edges = sorted({*run_starts(values).tolist(), *splits, len(values)})
    runs = [Event(start, label_of(values[start]), stop - start) for start, stop in pairwise(edges)]
    return [run for run in runs if run.label]


def events_of_codes(values: np.ndarray) -> list[Event]:
    """An event wherever a marker channel leaves its resting level and settles at a code."""
    runs = _settled(events_of_labels(values))
    rest = _resting_level(runs, len(values))
    return _pulses([replace(run, label="0") if run.label == rest else run for run in runs], len(values))


def events_of_track(values: np.ndarray) -> list[Event]:
    """From a value for each sample, which may be labels that last or codes that come and go."""
    runs = events_of_labels(values)
    mostly_zero = sum(run.length for run in runs if run.label == "0") > 0.9 * len(values)
    return events_of_codes(values) if mostly_zero else runs


def events_of_states(values: np.ndarray) -> list[Event]:
    """An event wherever a program's variable takes a value other than 0. It has no wires to settle."""
    return _pulses(events_of_labels(values), len(values))


def _settled(runs: Sequence[Event]) -> list[Event]:
    """A trigger's lines do not all switch at once, so one sample can catch a code on its way to the next."""
    settled, early = [], 0
    for index, run in enumerate(runs):
        if 0 < index < len(runs) - 1 and _is_step(*runs[index - 1 : index + 2]):
            early = 1
        else:
            settled.append(Event(run.sample - early, run.label, run.length + early))
            early = 0
    return settled


def _is_step(before: Event, run: Event, after: Event) -> bool:
    if run.length > 1 or min(before.length, after.length) < 2 or after.sample != before.sample + before.length + 1:
        return False
    if run.label == "0" or not all(re.fullmatch("[0-9]{1,10}", each.label) for each in (before, run, after)):
        return False
    old, passing, new = int(before.label), int(run.label), int(after.label)
    return not (old ^ passing) & ~(old ^ new)


def _resting_level(runs: Sequence[Event], samples: int) -> str:
    """0, unless a line that is stuck high makes the channel come back to another value after each code."""
    lasting, visits = Counter[str](), Counter(run.label for run in runs)
    for run in runs:
        lasting[run.label] += run.length
    level = max(lasting, key=lasting.__getitem__, default="0")
    comes_back = visits[level] >= max(len(runs) / 3, 2) and visits["0"] <= 2 and bool(set(visits) - {level, "0"})
    return level if comes_back and lasting[level] > _AT_REST * samples else "0"


def _pulses(runs: Sequence[Event], samples: int) -> list[Event]:
    events = [Event(e.sample, e.label, e.length if e.length > 1 else 0) for e in runs if e.label != "0"]
    never_rests = len(events) == len(runs) and sum(run.length for run in runs) == samples
    return events[1:] if never_rests else events  # the level at which it starts is then no event


def sorted_out(annotations: Iterable[Event]) -> tuple[list[Event], list[int]]:
    """The annotations that are events, and the breaks that the others mark."""
    events, breaks = [], []
    for note in annotations:
        if _BREAK.fullmatch(note.label):
            breaks += [note.sample, note.sample + note.length] if note.label == PADDING else [note.sample]
        elif note.label.startswith(REJECTED):
            events.append(Event(note.sample, note.label.removeprefix(REJECTED), note.length, MARKED_BAD))
        elif note.label:
            events.append(note)
    return events, breaks


def joins_in(annotations: Iterable[Event], samples: int) -> list[int]:
    """Where the second and later runs begin, in a recording that MNE has joined from several."""
    return sorted({note.sample for note in annotations if note.label == JOIN and 0 < note.sample < samples})


def timed_events(
    marks: Sequence[tuple[float, str, float]], times: np.ndarray, sfreq: float, stride: int = 1
) -> list[Event]:
    """Events from (time, label, seconds), on a clock that gives the time of every `stride`-th sample."""
    rising = np.maximum.accumulate(times)
    events = []
    for time, label, seconds in marks:
        before = max(int(np.searchsorted(rising, time + 0.5 / sfreq, side="right")) - 1, 0)
        late = (time - rising[before]) * sfreq
        inside = -1 <= late <= stride + 0.1 * sfreq
        sample = before * stride + round(np.clip(late, 0, stride - inside))
        events.append(Event(sample, label, round(seconds * sfreq), "" if inside else NO_SIGNAL))
    if len(marks) > 1 and not any(rising[0] - _FAR < time < rising[-1] + _FAR for time, _, _ in marks):
        return [replace(event, rejected=event.rejected and OTHER_CLOCK) for event in events]
    return events


def graz_classes(events: Iterable[Event]) -> dict[str, str]:
    """The standard names, for a file that uses GDF's codes. Its other events are then not taken for classes."""
    uses_them = any(event.label in GRAZ_CLASSES or event.label in _GRAZ_BOOKKEEPING for event in events)
    return dict(GRAZ_CLASSES) if uses_them else {}
