"""The Riemannian tangent space."""

from typing import Self

import numpy as np

from .. import spd
from ..progress import checkpoint
from .base import Reduction

_CHUNK = 32


class TangentSpace(Reduction):
    """Takes covariances of full rank, and gives their coordinates around the training trials' centre."""

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.whitener_ = spd.inverse_root(spd.centre(F))
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        parts = []
        for start in range(0, len(F), _CHUNK):
            checkpoint()
            parts.append(spd.tangent_vectors(F[start : start + _CHUNK], self.whitener_))
        return np.vstack(parts)
