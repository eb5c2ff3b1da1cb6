"""Noticing that the signal has changed at a stroke: a slipped cap, a new run, or a bad stretch that begins or ends.

The day's windows are sorted into conditions. A window is known by its `Calibration.log_change`, in which a task
moves the signal about as far as chance does, and a change at the electrodes many times as far.
"""

import numpy as np

_FAR = 4.0  # times the squared distance from its condition's middle that a window has by chance
_SMALLEST_STEP = 0.3  # a mean squared logarithm: 1.7 times the power in every direction
_FEWEST = 3  # windows that show what is usual in a condition


def conditions_after(changes: np.ndarray, earlier: np.ndarray, lasting: int) -> np.ndarray:
    """A condition's number for each of `changes`, (windows, values). `earlier` has those of all but the latest.

    A known condition is recognised at once. A new one begins when `lasting` windows in a row agree on it.
    """
    if not len(earlier):
        return np.zeros(1, dtype=int)
    present = earlier[-1]
    conditions = np.append(earlier, present)
    remoteness = {each: _remoteness(changes[-1:], changes[:-1][earlier == each])[0] for each in np.unique(earlier)}
    if remoteness[present] <= 1:
        return conditions
    nearest = min(remoteness, key=lambda each: remoteness[each])
    if remoteness[nearest] <= 1:
        conditions[-1] = nearest
    elif (conditions[-lasting:] == present).all():
        before = changes[:-lasting][conditions[:-lasting] == present]
        if _is_a_step(changes[-lasting:], before):
            conditions[-lasting:] = conditions.max() + 1
    return conditions


def _is_a_step(latest: np.ndarray, before: np.ndarray) -> bool:
    """Artifacts are far from what came before too, but each in its own way."""
    if len(before) < _FEWEST or _remoteness(latest, before).min() <= 1:
        return False
    return bool((_distances(latest, latest) < _distances(latest, before)).all())


def _remoteness(changes: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Above 1 for a window that does not belong with the usual ones."""
    if len(usual) < _FEWEST:
        return np.full(len(changes), np.inf)
    by_chance = np.median(np.sum(np.diff(usual, axis=0) ** 2, axis=1)) / 2
    return _distances(changes, usual) / max(_FAR * by_chance, _SMALLEST_STEP)


def _distances(changes: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.sum((changes - np.median(others, axis=0)) ** 2, axis=1)
