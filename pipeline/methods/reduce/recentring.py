"""The rhythms of one trial, measured against the person's own mean."""

from collections.abc import Callable
from typing import Self

import numpy as np

from ...base.parallel import parallel_map
from ...base.progress import checkpoint
from .. import spd
from ..features.rhythms import WHOLE
from ..storing import stored_as
from .base import Reduction

RIDGE = 0.01  # of a typical electrode's power: weaker directions are noise, or lost to the reference
# Saved models rely on the next three, so changing one needs a new version of the model file.
FLOOR = 0.02  # of the mean power, added before taking logarithms
SHRINKAGE = 0.1
MOST_COUPLED = 64  # the matrix logarithm's cost grows with the cube of this

_TRIALS_AT_ONCE = 8


@stored_as("recentring")
class Recentring(Reduction):
    """Whitens `RhythmCovariances` by their training mean, which makes people and amplifiers alike.

    The symmetric whitener keeps each electrode in its place and takes away what it shares with the others:
    a surface Laplacian fitted to the person, which needs no positions. The result is the log power of each
    (span, band, electrode), then for each band the tangent vector of the whole window's covariance.
    """

    reads_labels = False
    uses_every_core = True

    def __init__(self, rows: tuple[int, ...]) -> None:
        self.rows = rows

    def fit(self, F: np.ndarray, y: np.ndarray | None = None) -> Self:
        self.channels_ = np.array(self.rows)
        self.whiteners_ = spd.inverse_root(_ridged(centre_of(F, self.channels_)))
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return self._in_chunks(lambda some: np.hstack([self._powers(some), self._tangents(some)]), F)

    def log_powers(self, F: np.ndarray) -> np.ndarray:
        """Only the first part of `transform`, as (trials, spans, bands, electrodes)."""
        return self._in_chunks(self._powers, F).reshape(len(F), *self.whiteners_.shape[:-1])

    def by_electrode(self, values: np.ndarray) -> np.ndarray:
        """Share out a value for each feature among the electrodes in `rows`.

        A coupling counts half for each end. A whitened electrode is made from its neighbours too, and would be
        noisier without them, so half of its value goes to all that it is made from. With more, an electrode
        between two sources could outrank them.
        """
        spans, bands, count, _ = self.whiteners_.shape
        powers, couplings = np.split(values, [spans * bands * count])
        coupled, halves = coupled_rows(count), couplings.reshape(bands, -1).sum(axis=0) / 2
        ends = [np.bincount(coupled[end], halves, count) for end in np.triu_indices(len(coupled))]
        own = powers.reshape(-1, count).sum(axis=0) + sum(ends)
        return (own + own @ self._ingredients()) / 2

    def _ingredients(self) -> np.ndarray:
        """(whitened, recorded): the part of the power going into each whitened electrode that each one supplies."""
        whiteners = self.whiteners_[WHOLE]
        recorded = (np.linalg.inv(whiteners) ** 2).sum(axis=-1)
        supplied = whiteners**2 * recorded[:, None]
        return (supplied / supplied.sum(axis=-1, keepdims=True)).mean(axis=0)

    def _in_chunks(self, rows_of: Callable[[np.ndarray], np.ndarray], F: np.ndarray) -> np.ndarray:
        """A row for each trial, from the covariances of its electrodes in double precision."""

        def chunk(start: int) -> np.ndarray:
            return rows_of(of_electrodes(F[start : start + _TRIALS_AT_ONCE], self.channels_).astype(float))

        def fill(start: int) -> None:
            rows[start : start + _TRIALS_AT_ONCE] = chunk(start)

        checkpoint()
        first = chunk(0)
        rows = np.empty((len(F), first.shape[1]))
        rows[: len(first)] = first
        parallel_map(fill, range(len(first), len(F), _TRIALS_AT_ONCE), reports=False)
        return rows

    def _powers(self, F: np.ndarray) -> np.ndarray:
        powers = np.einsum("...ij,...ij->...i", self.whiteners_ @ F, self.whiteners_)
        return np.log(np.maximum(powers, 0) + FLOOR).reshape(len(F), -1)

    def _tangents(self, F: np.ndarray) -> np.ndarray:
        filters = self.whiteners_[WHOLE][:, coupled_rows(F.shape[-1])]
        identity = np.eye(filters.shape[1])
        whitened = spd.shrunk(filters @ F[:, WHOLE] @ filters.mT, SHRINKAGE) + FLOOR * identity
        return spd.log_vectors(whitened).reshape(len(F), -1)


def of_electrodes(F: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The covariances among these electrodes only."""
    return F.take(rows, axis=-2).take(rows, axis=-1)


def centre_of(F: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The mean covariance, each trial at the median power so that one artifact cannot outweigh the rest."""
    power = np.einsum("...ii->...i", F)[..., rows].sum(axis=-1, dtype=float)
    weights = np.divide(np.median(power, axis=0), power, out=np.zeros_like(power), where=power > 0)
    total = sum(weight[..., None, None] * trial for weight, trial in zip(weights, F, strict=True))
    return of_electrodes(np.asarray(total) / len(F), rows)


def _ridged(centre: np.ndarray) -> np.ndarray:
    """Of full rank, whatever the reference and however many electrodes are flat or bridged."""
    powers = np.ma.masked_less_equal(np.einsum("...ii->...i", centre), 0)
    typical = np.ma.median(powers, axis=-1).filled(1.0)
    return centre + RIDGE * typical[..., None, None] * np.eye(centre.shape[-1])


def coupled_rows(count: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, MOST_COUPLED)).round().astype(int)
