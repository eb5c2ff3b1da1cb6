"""How high the best of many scores gets by luck: the maximum statistic of a permutation test.

Shuffling needs no model of the noise, and allows for neighbouring electrodes and bands being much alike.
"""

from collections.abc import Iterator
from itertools import chain, combinations, islice

import numpy as np

from ..base.progress import checkpoint
from ..eeg.trials import Trials
from ..evaluate.statistics import ALPHA

SHUFFLES = 999
_AT_ONCE = 111


def shuffled_fisher(F: np.ndarray, trials: Trials) -> np.ndarray:
    """For each shuffle of the labels, the highest Fisher's J of any feature and any pair of classes.

    The slices of a trial move together. Every call shuffles alike, so the results of two can be combined.
    """
    Z, (_, first, group) = _standardised(F), np.unique(trials.group, return_index=True, return_inverse=True)
    sums, sizes, labels = np.zeros((len(first), 2, Z.shape[1])), np.bincount(group), trials.y[first]
    np.add.at(sums, group, np.stack([Z, Z**2], axis=1))
    highest = []
    for orders in _orders(np.zeros(len(first))):
        moments = [_mean_and_variance(labels[orders] == label, sums, sizes) for label in np.unique(labels)]
        scores = [((m1 - m2) ** 2 / (v1 + v2)).max(axis=1) for (m1, v1), (m2, v2) in combinations(moments, 2)]
        highest.append(np.max(scores, axis=0))
    return np.concatenate(highest)


def shuffled_labels(trials: Trials, count: int) -> Iterator[np.ndarray]:
    """`trials.y` in other orders. The slices of a trial move together."""
    _, first, group = np.unique(trials.group, return_index=True, return_inverse=True)
    for order in islice(chain.from_iterable(_orders(np.zeros(len(first)))), count):
        yield trials.y[first][order][group]


def correlations(F: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """(outputs, *features); zero where either never varies."""
    return (_standardised(outputs).T @ _standardised(F) / len(F)).reshape(-1, *F.shape[1:])


def shuffled_correlation(F: np.ndarray, outputs: np.ndarray, block: np.ndarray) -> np.ndarray:
    """For each shuffle of the rows within their blocks, the strongest correlation of any feature with any output."""
    return _strongest(_standardised(F), _standardised(outputs), _orders(block))


def shifted_correlation(F: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """The same for rows that share samples with their neighbours, and so cannot be shuffled.

    The outputs are moved along in a ring instead, which keeps their own rhythm.
    """
    Z, outputs, rows = _standardised(F), _standardised(outputs), np.arange(len(F))
    shifts = np.random.default_rng(0).integers(len(F), size=(SHUFFLES // _AT_ONCE, _AT_ONCE, 1))
    return _strongest(Z, outputs, ((rows + some) % len(F) for some in shifts))


def _strongest(Z: np.ndarray, outputs: np.ndarray, orders: Iterator[np.ndarray]) -> np.ndarray:
    highest = []
    for some in orders:
        checkpoint()
        products = outputs[some].mT.reshape(-1, len(Z)) @ Z
        highest.append(np.abs(products).reshape(len(some), -1).max(axis=1) / len(Z))
    return np.concatenate(highest)


def luck_level(*shuffled: np.ndarray) -> float:
    """What luck passes once in twenty, if the best of all these searches is taken."""
    highest = np.sort(np.max(shuffled, axis=0))
    # With few trials a shuffle often repeats the true labels, and rounding must not break that tie.
    return float(highest[-round(ALPHA * (SHUFFLES + 1))] * (1 + 1e-4))


def _orders(block: np.ndarray) -> Iterator[np.ndarray]:
    """(shuffles, rows), a few at a time. A row stays in its block."""
    rng, places = np.random.default_rng(0), np.argsort(np.argsort(block, kind="stable"))
    for _ in range(SHUFFLES // _AT_ONCE):
        checkpoint()
        yield np.argsort(block + rng.random((_AT_ONCE, len(block))), axis=1)[:, places]


def _mean_and_variance(members: np.ndarray, sums: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    mean, square = np.tensordot(members / (members @ sizes)[:, None], sums, 1).swapaxes(0, 1)
    return mean, np.maximum(square - mean**2, 1e-15)


def _standardised(F: np.ndarray) -> np.ndarray:
    F = F.reshape(len(F), -1)
    spread = F.std(axis=0)
    return (F - F.mean(axis=0)) / np.where(spread > 1e-9 * np.abs(F).max(axis=0), spread, np.inf)
