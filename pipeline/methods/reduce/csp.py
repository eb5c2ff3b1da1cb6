"""Common spatial patterns."""

from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from ...base.errors import NotApplicable
from ...base.parallel import parallel_map
from .. import spd
from ..classify.discriminants import Lda
from ..splits import best_option
from ..storing import stored_as
from .base import Reduction, log_variances

COUNTS = (2, 4, 6, 8, 10)  # among which inner folds choose
SHRINKAGE = 0.001


@stored_as("csp")
class Csp(Reduction):
    """Takes covariances (trials, channels, channels) and gives log variances.

    `filters` 0 is chosen in inner folds. With more than two classes, each against the rest has that many.
    `filters_` and `patterns_` are (channels, filters), taken from both ends in turn.
    """

    def __init__(self, filters: int = 6, shrinkage: float = SHRINKAGE, trace: bool = False) -> None:
        self.filters = filters
        self.shrinkage = shrinkage
        self.trace = trace

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        require_channels(F.shape[-1])
        weights = trial_weights(np.einsum("tii->t", F), self.trace)

        def solve(train: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return spatial_patterns(mean_covariances(F, y, train, weights), self.shrinkage)

        def options(train: np.ndarray) -> list[np.ndarray]:
            variances = log_variances(F, solve(train)[0][:, : max(COUNTS) * contrasts(y)])
            return [variances[:, : count * contrasts(y)] for count in COUNTS]

        count = (self.filters or COUNTS[best_features(y, options)]) * contrasts(y)
        self.filters_, self.patterns_ = (part[:, :count].copy() for part in solve(np.ones(len(y), dtype=bool)))
        return self

    def fitted_in_folds(self, F: np.ndarray, y: np.ndarray, trains: np.ndarray) -> list[tuple[Self, np.ndarray]]:
        if not self.filters:
            return []
        require_channels(F.shape[-1])
        means = mean_covariances(F, y, trains, trial_weights(np.einsum("tii->t", F), self.trace))
        count, fits = self.filters * contrasts(y), [self.unfitted() for _ in trains]
        solved = parallel_map(lambda each: spatial_patterns(each, self.shrinkage), list(means))
        for fit, (filters, patterns) in zip(fits, solved, strict=True):
            fit.filters_, fit.patterns_ = filters[:, :count].copy(), patterns[:, :count].copy()
        every_filter = np.hstack([fit.filters_ for fit in fits])
        some = [F[start : start + spd.CHUNK] for start in range(0, len(F), spd.CHUNK)]
        variances = np.vstack(parallel_map(lambda each: log_variances(each, every_filter), some, reports=False))
        ends = np.cumsum([fit.filters_.shape[1] for fit in fits])
        return list(zip(fits, np.hsplit(variances, ends[:-1]), strict=True))

    def transform(self, F: np.ndarray) -> np.ndarray:
        return log_variances(F, self.filters_)


def require_channels(count: int) -> None:
    if count < 2:
        raise NotApplicable("A spatial filter needs at least two channels. Try acsfc, bandpower or coordinate-lda.")


def contrasts(y: np.ndarray) -> int:
    """One for two classes; else one for each class against the rest."""
    count = len(np.unique(y))
    return 1 if count == 2 else count


def trial_weights(traces: np.ndarray, normalised: bool) -> np.ndarray:
    """What each trial's covariance is multiplied by: Bhalla and Agrawal's equation 1 divides it by its trace."""
    return 1 / (traces + 1e-200) if normalised else np.ones(traces.shape)


def mean_covariances(
    F: np.ndarray, y: np.ndarray, train: np.ndarray | bool = True, weights: np.ndarray | float = 1.0
) -> np.ndarray:
    """Each class's mean over the trials that `train` marks, by one product that copies none of them.

    A mask of (folds, trials) gives them for each fold.
    """
    members = (y == np.unique(y)[:, None]) & np.atleast_1d(train)[..., None, :]
    shares = members * weights / members.sum(axis=-1, keepdims=True)
    return (shares.reshape(-1, len(F)) @ F.reshape(len(F), -1)).reshape(*shares.shape[:-1], *F.shape[1:])


def spatial_patterns(means: np.ndarray, shrinkage: float) -> tuple[np.ndarray, np.ndarray]:
    """Filters and patterns, as columns, from the classes' covariances, in the space where there is signal."""
    total = means.mean(axis=0)
    whitener = _whitener(total, shrinkage)
    rank = whitener.shape[1]
    ends = np.column_stack([np.arange(rank)[::-1], np.arange(rank)]).ravel()[:rank]
    # Once the total is white, a class's difference from it has the eigenvectors of that class against the rest.
    rotations = np.linalg.eigh(whitener.T @ (means[: 1 if len(means) == 2 else None] - total) @ whitener)[1]
    filters = whitener @ rotations[:, :, ends].transpose(1, 2, 0).reshape(rank, -1)
    return filters, total @ filters


def _whitener(covariance: np.ndarray, shrinkage: float) -> np.ndarray:
    """(channels, rank), of the shrunk covariance. The usual case needs no eigenvalues, which are slow to find."""
    if spd.has_full_rank(covariance):
        return np.linalg.inv(np.linalg.cholesky(spd.shrunk(covariance, shrinkage))).T
    values, axes = spd.principal_axes(covariance)
    if not len(values):
        raise NotApplicable("There is no signal in this band. Check the channels and the band.")
    return axes / np.sqrt((1 - shrinkage) * values + shrinkage * values.mean())


def best_features(y: np.ndarray, options: Callable[[np.ndarray], Sequence[np.ndarray]]) -> int:
    """Which of the feature sets that `options` makes from a mask of training trials serves LDA best."""
    return best_option(y, lambda train: [Lda().fit(X[train], y[train]).predict(X[~train]) for X in options(train)])
