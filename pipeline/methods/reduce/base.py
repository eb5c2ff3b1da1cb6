"""What reductions share."""

from typing import Self

import numpy as np

from ..features.spectra import SILENCE
from ..step import Step
from ..storing import stored_as


class Reduction(Step):
    reads_labels = True  # if not, a permutation test fits it once a fold

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def fit_transform(self, F: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self.fit(F, y).transform(F)

    def fitted_in_folds(self, F: np.ndarray, y: np.ndarray, trains: np.ndarray) -> list[tuple[Self, np.ndarray]]:
        """For each mask of `trains` (folds, trials): a copy fitted to those trials, and its transform of all trials.

        Empty, unless that is far quicker than one fold after the other, each of which reads all of `F`.
        """
        return []


@stored_as("keep-all")
class KeepAll(Reduction):
    """Takes (trials, channels, values) and keeps those in `kept_`: here all, the baseline for a selection."""

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.kept_ = self._choose(F, y)  # (channels, values), true where kept
        self.channels_ = np.flatnonzero(self.kept_.any(axis=1))
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return F[:, self.kept_]

    def channels_of(self, columns: np.ndarray) -> np.ndarray:
        return np.unique(np.nonzero(self.kept_)[0][columns])

    def _choose(self, F: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.ones(F.shape[1:], dtype=bool)


def log_variances(covariances: np.ndarray, filters: np.ndarray) -> np.ndarray:
    """(trials, filters): the log of each spatial filter's output power. Filters are columns."""
    projected = (covariances.reshape(-1, len(filters)) @ filters).reshape(len(covariances), *filters.shape)
    return np.log(np.maximum(np.einsum("tcf,cf->tf", projected, filters), 0) + SILENCE)
