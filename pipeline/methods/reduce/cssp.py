"""Lemm and others' common spatio-spectral patterns: CSP on the signal stacked on a delayed copy."""

from itertools import product
from typing import Self

import numpy as np

from ..storing import stored_as
from .base import Reduction, log_variances
from .csp import COUNTS, SHRINKAGE, best_features, contrasts, mean_covariances, spatial_patterns, trial_weights


@stored_as("cssp")
class Cssp(Reduction):
    """Takes `DelayedCovariances`. The delay, and `filters` if 0, are chosen in inner folds."""

    def __init__(self, filters: int = 6, shrinkage: float = SHRINKAGE, trace: bool = False) -> None:
        self.filters = filters
        self.shrinkage = shrinkage
        self.trace = trace

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        counts = [count * contrasts(y) for count in ((self.filters,) if self.filters else COUNTS)]
        delays, weights = range(1, F.shape[1]), trial_weights(np.einsum("tii->t", F[:, 0]), self.trace)

        def options(train: np.ndarray) -> list[np.ndarray]:
            means = mean_covariances(F, y, train, weights)
            variances = [
                log_variances(_stacked(F, delay), self._solve(means, delay, counts[-1])[0]) for delay in delays
            ]
            return [X[:, :count] for count, X in product(counts, variances)]

        choices = list(product(counts, delays))
        count, self.delay_ = choices[best_features(y, options) if len(choices) > 1 else 0]
        self.filters_, patterns = self._solve(mean_covariances(F, y, True, weights), self.delay_, count)
        self.patterns_ = patterns[: F.shape[-1]]
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return log_variances(_stacked(F, self.delay_), self.filters_)

    def _solve(self, means: np.ndarray, delay: int, count: int) -> tuple[np.ndarray, np.ndarray]:
        filters, patterns = spatial_patterns(_stacked(means, delay), self.shrinkage)
        return filters[:, :count].copy(), patterns[:, :count].copy()


def _stacked(F: np.ndarray, delay: int) -> np.ndarray:
    return np.block([[F[:, 0], F[:, delay]], [F[:, delay].mT, F[:, 0]]])
