"""Nanayakkara and Sakkaff's automatic channel selection through Fisher's criterion."""

import numpy as np

from ..fisher import fisher_scores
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


def selected(scores: np.ndarray, threshold: float) -> np.ndarray:
    """What any pair of classes keeps: J above `threshold` times that pair's best, and always the best."""
    best = scores.max(axis=(1, 2), keepdims=True)
    return np.logical_or.reduce((scores > threshold * best) | (scores == best))
