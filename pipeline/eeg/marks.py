"""Knowing a signal again after it was converted, rescaled, cropped or given other channels.

How marks are made is part of the library's and the model's formats: changing it needs new versions of both.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..base.progress import checkpoint
from .recording import Recording
from .sharing import without_mains
from .trials import Trials

STEPS_A_SECOND, MARKS_A_SECOND = 100, 4
STEEPER = 1.0371  # not 1, at which rounding would decide between equal steps of a digitised signal
MOST_MARKS = 1 << 16
FEWEST_SHARED = 4
RUN_SHARE, TRIAL_SHARE = 0.2, 0.3  # of the marks of a run or a trial
_PIECE = 1 << 14  # samples


def marks_in(pieces: Iterable[np.ndarray], sfreq: float, *, irregular_only: bool = False) -> np.ndarray:
    """Sorted hashes of the ups and downs in some stretches of each channel.

    Whether a stretch is taken depends on its hash alone, so two cuts of one recording agree, at any scale.
    A mark tells neither its channel nor its time.
    """
    stride, limit = max(round(sfreq / STEPS_A_SECOND), 1), int(2**32 * min(MARKS_A_SECOND / sfreq, 1))
    found = [np.empty(0, np.uint32)]
    for piece in pieces:
        checkpoint()
        patterns = _ups_and_downs(piece, stride)
        hashes = (patterns ^ patterns >> 31) * np.uint64(0x9E3779B97F4A7C15) >> 32
        taken = hashes < limit
        if irregular_only:
            taken[taken] = _are_irregular(patterns[taken])
        found.append(hashes[taken].astype(np.uint32))
    marks, counts = np.unique(np.concatenate(found), return_counts=True)
    return marks[counts == 1]  # what repeats is mains hum or a flat line, which strangers have too


def marks_of(recordings: Sequence[Recording]) -> np.ndarray:
    """Marks from the whole of each recording, so that any window of it is recognised."""
    pieces = (r.read(start, start + _PIECE) for r in recordings for start in range(0, r.samples, _PIECE))
    return marks_in(pieces, recordings[0].sfreq)[:MOST_MARKS]


def marks_by_trial(trials: Trials) -> list[np.ndarray]:
    """A trial has few marks, so none of them may be of a regular wave, which a stranger's would match."""
    return [marks_in([without_mains(trial, trials.sfreq)], trials.sfreq, irregular_only=True) for trial in trials.X]


def are_among(marks: np.ndarray, stored: np.ndarray, share: float) -> bool:
    """Whether that share of the marks is in `stored`, which is sorted, and may have been cut at MOST_MARKS."""
    if not len(stored):
        return False
    if len(stored) == MOST_MARKS:
        marks = marks[marks <= stored[-1]]
    shared = np.count_nonzero(stored.take(np.searchsorted(stored, marks), mode="clip") == marks)
    return bool(shared >= max(FEWEST_SHARED, share * len(marks)))


def shares_signal(marks: Sequence[np.ndarray], stored: np.ndarray) -> bool:
    """Whether any one of these trials, or all of them together, repeat the signal that `stored` came from."""
    together = np.concatenate(marks)
    return are_among(together, stored, RUN_SHARE) or any(are_among(one, stored, TRIAL_SHARE) for one in marks)


def joined(marks: Sequence[np.ndarray]) -> np.ndarray:
    """The marks of several trials, to be stored."""
    return np.unique(np.concatenate(marks))


def runs_with_one_signal(trials: Trials) -> tuple[int, int] | None:
    """The first two runs whose trials share signal."""
    runs = np.unique(trials.run).tolist()
    if len(runs) < 2:
        return None
    marks, earlier = marks_by_trial(trials), {}
    for run in runs:
        own = [marks[index] for index in np.flatnonzero(trials.run == run)]
        for other, stored in earlier.items():
            if shares_signal(own, stored):
                return other, run
        earlier[run] = joined(own)
    return None


def _are_irregular(patterns: np.ndarray) -> np.ndarray:
    """Whether each pattern differs in over a fifth of its bits from itself at any shift."""
    changed = [np.bitwise_count((patterns ^ patterns >> bits) << bits) / (64 - bits) for bits in range(2, 34, 2)]
    return np.min(changed, axis=0) > 0.2


def _ups_and_downs(piece: np.ndarray, stride: int) -> np.ndarray:
    """At each sample, 64 bits: whether each of the next 32 steps rises, and whether it gets steeper."""
    steps = piece[:, stride:] - piece[:, :-stride]
    steeper = np.abs(steps[:, stride:]) > STEEPER * np.abs(steps[:, :-stride])
    bits = (steps[:, stride:] > 0).astype(np.uint64) << 1 | steeper
    for count in (1, 2, 4, 8, 16):
        bits = bits[:, : -count * stride] | bits[:, count * stride :] << 2 * count
    return bits
