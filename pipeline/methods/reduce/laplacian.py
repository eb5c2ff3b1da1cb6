"""Band power after a surface Laplacian."""

from typing import Self

import numpy as np

from ...eeg.montage import Layout
from ..fisher import fisher_scores
from ..storing import stored_as
from .base import Reduction, log_variances
from .csp import COUNTS, best_features

NEIGHBOURS = 4


@stored_as("laplacian-power")
class LaplacianPower(Reduction):
    """Takes covariances, and gives the log variance of each column of `derivations`.

    With `select` it keeps only those with the highest Fisher scores, as many as inner folds choose.
    """

    def __init__(self, derivations: np.ndarray, select: bool = False) -> None:
        self.derivations = derivations
        self.select = select

    @property
    def per_channel(self) -> bool:
        return not self.select

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.filters_ = self.derivations
        if self.select:
            self.filters_ = self.derivations[:, _best_columns(log_variances(F, self.derivations), y)]
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return log_variances(F, self.filters_)

    def channels_of(self, columns: np.ndarray) -> np.ndarray:
        return np.flatnonzero(self.filters_[:, columns].any(axis=1))


def _best_columns(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    def ranked(train: np.ndarray) -> np.ndarray:
        return np.argsort(-fisher_scores(X[train], y[train]).sum(axis=0), kind="stable")

    def options(train: np.ndarray) -> list[np.ndarray]:
        order = ranked(train)
        return [X[:, order[:count]] for count in COUNTS]

    return ranked(np.ones(len(y), dtype=bool))[: COUNTS[best_features(y, options)]]


def laplacian(layout: Layout) -> np.ndarray:
    """Hjorth's: each channel less its four nearest, weighted by closeness. One without a place stays as it is."""
    derivations, positions = np.eye(len(layout.channels)), layout.positions
    if len(positions) <= NEIGHBOURS:
        return derivations
    rows, places = (np.array([layout.channels.index(name) for name in positions]), np.array(list(positions.values())))
    distances = np.linalg.norm(places[:, None] - places, axis=2) + 1e-9
    np.fill_diagonal(distances, np.inf)
    for row, distance in zip(rows, distances, strict=True):
        nearest = np.argsort(distance, kind="stable")[:NEIGHBOURS]
        derivations[rows[nearest], row] = -1 / distance[nearest] / np.sum(1 / distance[nearest])
    return derivations


def missing_laplacian(layout: Layout) -> str:
    """Says which channels get no Laplacian, if any."""
    if len(layout.positions) <= NEIGHBOURS:
        return "No Laplacian: that needs five electrodes with known positions."
    unplaced = [name for name in layout.channels if name not in layout.positions]
    return f"No Laplacian for {', '.join(unplaced)}, whose position is not known." if unplaced else ""
