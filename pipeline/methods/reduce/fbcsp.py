"""Ang and others' filter-bank CSP."""

from typing import Self

import numpy as np

from ...base.progress import checkpoint
from ..storing import stored_as
from .base import Reduction, log_variances
from .csp import (
    SHRINKAGE,
    best_features,
    contrasts,
    mean_covariances,
    require_channels,
    spatial_patterns,
    trial_weights,
)

_COUNTS = (1, 2, 3, 4, 5)


@stored_as("fbcsp")
class Fbcsp(Reduction):
    """Takes `BandCovariances`. Keeps the `best` features by mutual information, and their pairs.

    `best` 0 is chosen in inner folds. `bands_` says in which band each column of `filters_` works.
    """

    def __init__(self, filters: int = 4, best: int = 4, shrinkage: float = SHRINKAGE, trace: bool = False) -> None:
        self.filters = filters
        self.best = best
        self.shrinkage = shrinkage
        self.trace = trace

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        require_channels(F.shape[-1])

        def options(train: np.ndarray) -> list[np.ndarray]:
            X, pairs = self._fit_bands(F, y, train)
            information = mutual_information(X[train], y[train])
            return [X[:, _with_pairs(information, pairs, count * contrasts(y))] for count in _COUNTS]

        best = self.best or _COUNTS[best_features(y, options)]
        X, pairs = self._fit_bands(F, y, True)
        kept = _with_pairs(mutual_information(X, y), pairs, best * contrasts(y))
        self.filters_, self.patterns_ = self.filters_[:, kept], self.patterns_[:, kept]
        self.bands_ = self.bands_[kept]
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        bands = np.unique(self.bands_)
        return np.hstack([log_variances(F[:, band], self.filters_[:, self.bands_ == band]) for band in bands])

    def _fit_bands(self, F: np.ndarray, y: np.ndarray, train: np.ndarray | bool) -> tuple[np.ndarray, np.ndarray]:
        """Fit every band's filters. Gives all their features, and a number that the two of a pair share."""
        checkpoint()
        width, weights = self.filters * contrasts(y), trial_weights(np.einsum("tbii->bt", F), self.trace)
        means = [mean_covariances(F[:, band], y, train, own) for band, own in enumerate(weights)]
        solved = [spatial_patterns(band, self.shrinkage) for band in means]
        self.filters_ = np.hstack([filters[:, :width] for filters, _ in solved])
        self.patterns_ = np.hstack([patterns[:, :width] for _, patterns in solved])
        place = np.concatenate([np.arange(min(width, filters.shape[1])) for filters, _ in solved])
        self.bands_ = np.cumsum(place == 0) - 1
        rank, contrast = np.divmod(place, contrasts(y))
        return self.transform(F), self.bands_ * 2 * width + rank // 2 * contrasts(y) + contrast


def _with_pairs(information: np.ndarray, pairs: np.ndarray, count: int) -> np.ndarray:
    return np.isin(pairs, pairs[np.argsort(-information, kind="stable")[:count]])


def mutual_information(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Between each column and the class, in bits, from Parzen densities with Silverman's width."""
    members = y == np.unique(y)[:, None]
    widths = (4 / (3 * members.sum(axis=1))) ** 0.2
    at = slice(None, None, len(y) // 500 + 1)  # the mean entropy needs no more points than this
    entropies = []
    for column in X.T:
        checkpoint()
        joint = np.array(
            [
                _parzen(column[at], column[rows], width * column[rows].std() + 1e-9)
                for rows, width in zip(members, widths, strict=True)
            ]
        )
        entropies.append(_entropy(joint / joint.sum(axis=0)).mean())
    return _entropy(members.mean(axis=1)) - np.array(entropies)


def _parzen(points: np.ndarray, centres: np.ndarray, width: float) -> np.ndarray:
    return np.exp(-0.5 * ((points[:, None] - centres) / width) ** 2).sum(axis=1) / width


def _entropy(probabilities: np.ndarray) -> np.ndarray:
    return -np.sum(probabilities * np.log2(probabilities + 1e-300), axis=0)
