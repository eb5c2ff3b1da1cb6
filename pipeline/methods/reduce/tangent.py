"""The Riemannian tangent space."""

from typing import Self

import numpy as np

from ...base.progress import checkpoint
from .. import spd
from ..storing import stored_as
from .base import Reduction


@stored_as("tangent-space")
class TangentSpace(Reduction):
    """Takes covariances of full rank, and gives their coordinates around the training trials' centre."""

    reads_labels = False

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.whitener_ = spd.inverse_root(spd.centre(F))
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        vectors = np.empty((len(F), F.shape[1] * (F.shape[1] + 1) // 2))
        for start in range(0, len(F), spd.CHUNK):
            checkpoint()
            some = slice(start, start + spd.CHUNK)
            vectors[some] = spd.tangent_vectors(F[some], self.whitener_)
        return vectors
