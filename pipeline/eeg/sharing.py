"""Finding trials that overlap or repeat, from their samples alone: an array does not say where it was cut.

Each moment of each trial gets a key, from how a few channels bend there. Equal keys propose that two trials overlap
at some lag, and their samples confirm it. So the work grows with the samples, and not with the pairs of trials.
Neither a trial's baseline nor its scale matters.
"""

from collections.abc import Iterator

import numpy as np

_CHANNELS = 4
_STEPS_A_SECOND = 128
_KEY_STEPS = 16  # of each channel, so that a key has 64 bits; also the shortest overlap that is found
_FEWEST_KEYS = 2  # that propose the same overlap
_PROPOSALS_A_TRIAL = 4
_SHIFTS = range(3, 40)  # steps by which a trial is compared with itself
_MISMATCH = 0.05  # of that between a trial and itself shifted, which is small for a hum or a steady wave
_EVENTS_ALONE = 0.15  # of a class; in a random order of two classes it is a quarter, and among sliding windows none
_FEWEST_GROUPS = 4  # of a class, as folds need


def rebuilt_starts(X: np.ndarray, sfreq: float) -> np.ndarray | None:
    """For `X` (trials, channels, samples), each trial's first sample on a line of time; None if none shares any.

    Trials overlap on that line as their samples do. Stretches that share nothing follow each other in the order of `X`.
    """
    rows = np.unique(np.linspace(0, X.shape[1] - 1, _CHANNELS).round().astype(int))
    stride = max(round(sfreq / _STEPS_A_SECOND), 1)
    bends = _bends(X[:, rows], sfreq, stride)
    if len(X) < 2 or bends.shape[2] <= _KEY_STEPS * stride:
        return _line(X, _exact_copies(X))
    return _line(X, _overlaps(bends, stride))


def without_mains(piece: np.ndarray, sfreq: float) -> np.ndarray:
    """Notches of three taps, so that the result does not depend on where the piece was cut. Stored marks rest on it."""
    lag = max(round(sfreq / 125), 1)
    for mains in (50, 60):
        middle = 2 * np.cos(2 * np.pi * mains * lag / sfreq)
        piece = piece[:, 2 * lag :] - middle * piece[:, lag:-lag] + piece[:, : -2 * lag]
    return piece


def _bends(X: np.ndarray, sfreq: float, stride: int) -> np.ndarray:
    rows = without_mains(np.nan_to_num(X.reshape(-1, X.shape[2]), posinf=0, neginf=0), sfreq)
    steps = rows[:, stride:] - rows[:, :-stride]
    bends = steps[:, stride:] - steps[:, :-stride]
    return bends.reshape(*X.shape[:2], bends.shape[1])


def _exact_copies(X: np.ndarray) -> Iterator[tuple[int, int, int]]:
    firsts: dict[bytes, int] = {}
    for index, trial in enumerate(X):
        if (first := firsts.setdefault(trial.tobytes(), index)) != index:
            yield first, index, 0


def _overlaps(bends: np.ndarray, stride: int) -> Iterator[tuple[int, int, int]]:
    """Two trials, and how many samples the second begins after the first."""
    proposals, length = _proposals(_keys(bends, stride)), bends.shape[2]
    tolerated = _MISMATCH * _mismatch_by_shifting(bends, stride) if len(proposals) else 0.0
    for one, other, lag in proposals.tolist():
        shared = length - abs(lag)
        edge = min(shared // 4, (shared - _KEY_STEPS * stride) // 2)  # a filter on each trial spoils its ends
        first = bends[one, :, max(lag, 0) :][:, edge : shared - edge]
        second = bends[other, :, max(-lag, 0) :][:, edge : shared - edge]
        if np.median(1 - _likeness(first, second)) <= tolerated:
            yield one, other, lag


def _keys(bends: np.ndarray, stride: int) -> np.ndarray:
    """(trials, moments)"""
    bits = (bends > 0).astype(np.uint16)
    for count in (1, 2, 4, 8):
        bits = bits[..., : -count * stride] | bits[..., count * stride :] << count
    span = _KEY_STEPS * stride
    if bits.shape[1] == 1 and bits.shape[2] > 2 * span:  # one channel alone has too few different keys
        bits = np.concatenate([bits[..., :-span], bits[..., span:]], axis=1)
    places = _KEY_STEPS * np.arange(bits.shape[1], dtype=np.uint64)
    return np.bitwise_or.reduce(bits.astype(np.uint64) << places[:, None], axis=1)


def _proposals(keys: np.ndarray) -> np.ndarray:
    """Rows of (trial, other trial, lag), those with most equal keys first. A key links only to its next like."""
    count, moments = keys.shape
    order = np.argsort(keys, axis=None, kind="stable")
    trial, moment = np.divmod(order, moments)
    links = np.flatnonzero((np.diff(keys.ravel()[order]) == 0) & (np.diff(trial) != 0))
    shape = (count, count, 2 * moments)
    lags = moment[links] - moment[links + 1]
    codes, votes = np.unique(
        np.ravel_multi_index((trial[links], trial[links + 1], lags + moments), shape), return_counts=True
    )
    most = np.argsort(-votes, kind="stable")[: min(np.sum(votes >= _FEWEST_KEYS), _PROPOSALS_A_TRIAL * count)]
    return np.transpose(np.unravel_index(codes[most], shape)) - [0, 0, moments]


def _mismatch_by_shifting(bends: np.ndarray, stride: int) -> float:
    some = bends[:: max(len(bends) // 16, 1)]
    shifts = [shift * stride for shift in _SHIFTS if 2 * shift * stride < bends.shape[2]]
    return 1 - max(float(np.median(np.abs(_likeness(some[..., at:], some[..., :-at])))) for at in shifts)


def _likeness(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The cosine along the last axis."""
    sizes = np.sqrt(np.vecdot(first, first) * np.vecdot(second, second))
    return np.vecdot(first, second) / np.maximum(sizes, np.finfo(float).tiny)


def _line(X: np.ndarray, overlaps: Iterator[tuple[int, int, int]]) -> np.ndarray | None:
    neighbours: list[list[tuple[int, int]]] = [[] for _ in X]
    for one, other, lag in overlaps:
        neighbours[one].append((other, lag))
        neighbours[other].append((one, -lag))
    if not any(neighbours):
        return None
    starts, end = np.full(len(X), -1), 0
    for first in range(len(X)):
        if starts[first] < 0:
            stretch = _stretch_around(first, neighbours)
            offsets = np.array(list(stretch.values()))
            starts[list(stretch)] = end + offsets - offsets.min()
            end += np.ptp(offsets) + X.shape[2]
    return starts


def _stretch_around(first: int, neighbours: list[list[tuple[int, int]]]) -> dict[int, int]:
    """Every trial that is linked to this one, and how many samples later it begins."""
    offsets, waiting = {first: 0}, [first]
    while waiting:
        one = waiting.pop()
        for other, lag in neighbours[one]:
            if other not in offsets:
                offsets[other] = offsets[one] + lag
                waiting.append(other)
    return offsets


def joined_groups(starts: np.ndarray, length: int, y: np.ndarray, group: np.ndarray) -> np.ndarray:
    """`group`, with the copies and the overlapping windows of one trial made one, and numbered along the line of time.

    Where single events of some class come among the others, as flashes do, each is a trial although they overlap.
    """
    order = np.lexsort((y, starts))
    steps, labels = np.diff(starts[order]), y[order]
    overlaps, same_class = steps < length, np.diff(labels) == 0
    stretch = np.r_[0, np.cumsum(~overlaps)]
    is_mixed = np.isin(stretch, stretch[1:][overlaps & ~same_class])
    streak = np.r_[0, np.cumsum(~(overlaps & same_class))]
    is_alone = np.bincount(streak)[streak] == 1
    are_events = any(is_alone[is_mixed & (labels == label)].mean() > _EVENTS_ALONE for label in set(labels[is_mixed]))
    joins = overlaps & same_class & ((steps == 0) | ~(is_mixed[1:] & are_events))
    for label in np.unique(labels):
        own = labels == label
        if np.sum(np.r_[True, ~joins][own]) < _FEWEST_GROUPS:  # windows of one long block, which folds can only cut
            joins[own[1:] & (steps > 0)] = False
    return _merged(group, order, joins)


def _merged(group: np.ndarray, order: np.ndarray, joins: np.ndarray) -> np.ndarray:
    """`joins` says for each trial in `order` but the first whether it belongs with the one before."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(group.max() + 1)]
    for one, other in zip(group[order[:-1][joins]].tolist(), group[order[1:][joins]].tolist(), strict=True):
        neighbours[one].append((other, 0))
        neighbours[other].append((one, 0))
    numbers = np.full(len(neighbours), -1)
    for number, first in enumerate(group[order].tolist()):
        if numbers[first] < 0:
            numbers[list(_stretch_around(first, neighbours))] = number
    return numbers[group]
