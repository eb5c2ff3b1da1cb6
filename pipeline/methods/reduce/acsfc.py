"""Nanayakkara and Sakkaff's automatic channel selection through Fisher's criterion."""

from itertools import combinations

import numpy as np

from ..storing import stored_as
from .base import KeepAll


@stored_as("acsfc")
class Acsfc(KeepAll):
    """Takes band powers (trials, channels, bands). `scores_` is Fisher's J, (pairs of classes, channels, bands)."""

    def __init__(self, threshold: float = 0.5) -> None:
        self.threshold = threshold

    def _choose(self, F: np.ndarray, y: np.ndarray) -> np.ndarray:
        self.scores_ = fisher_scores(F, y)
        return selected(self.scores_, self.threshold)


def fisher_scores(F: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Their equation 2, for each pair of classes."""
    moments = [(F[y == label].mean(axis=0), F[y == label].var(axis=0)) for label in np.unique(y)]
    # A flat channel varies by rounding error alone, and must score 0.
    rounding = (1e-9 * np.maximum(np.abs(F).max(axis=0), 1e-6 * np.median(np.abs(F)))) ** 2 + 1e-300
    return np.array([(m1 - m2) ** 2 / (v1 + v2 + rounding) for (m1, v1), (m2, v2) in combinations(moments, 2)])


def selected(scores: np.ndarray, threshold: float) -> np.ndarray:
    """What any pair of classes keeps: J above `threshold` times that pair's best, and always the best."""
    best = scores.max(axis=(1, 2), keepdims=True)
    return np.logical_or.reduce((scores > threshold * best) | (scores == best))
