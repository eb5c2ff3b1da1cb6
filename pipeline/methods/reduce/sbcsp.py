"""Novi and others' sub-band CSP: CSP and LDA in each band, whose scores the classifier combines."""

from typing import Self

import numpy as np

from ...base.progress import checkpoint
from ..classify.discriminants import Lda
from ..splits import inner_folds
from ..storing import stored_as
from .base import Reduction
from .csp import SHRINKAGE, Csp


@stored_as("sbcsp")
class Sbcsp(Reduction):
    """Takes `BandCovariances`, and gives each band's log-odds."""

    def __init__(self, filters: int = 4, shrinkage: float = SHRINKAGE, trace: bool = False) -> None:
        self.filters = filters
        self.shrinkage = shrinkage
        self.trace = trace

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.spatial_, self.scorers_ = [], []
        for band in F.swapaxes(0, 1):
            checkpoint()
            self.spatial_.append(Csp(self.filters, self.shrinkage, self.trace))
            self.scorers_.append(Lda().fit(self.spatial_[-1].fit_transform(np.ascontiguousarray(band), y), y))
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        scores = []
        for band, spatial, scorer in zip(F.swapaxes(0, 1), self.spatial_, self.scorers_, strict=True):
            evidence = scorer.evidence(spatial.transform(band))
            # In units of the distance between the classes, which overfitting inflates in every fold differently.
            scores.append((evidence[:, 1:] - evidence[:, :1]) / (np.linalg.norm(scorer.weights_) + 1e-100))
        return np.hstack(scores)

    def fit_transform(self, F: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Held-out scores: on its own training trials every band looks perfect, and none could be weighted."""
        scores = self.fit(F, y).transform(F)
        for train in inner_folds(y):
            scores[~train] = self.unfitted().fit(F[train], y[train]).transform(F[~train])
        return scores
