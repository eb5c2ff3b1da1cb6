"""Spatial covariances of the filtered trial."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...base.errors import NotApplicable
from .. import spd
from ..storing import stored_as
from .filters import Band, bandpass, cosine_transform, in_band


def covariance_in(coefficients: np.ndarray, sfreq: float, band: Band) -> np.ndarray:
    kept = in_band(coefficients, sfreq, band)
    covariances = kept @ kept.mT
    covariances /= coefficients.shape[-1]
    return covariances


@stored_as("covariances")
@dataclass(frozen=True)
class Covariances:
    """(trials, channels, channels)"""

    sfreq: float
    band: Band

    def __call__(self, X: np.ndarray) -> np.ndarray:
        return covariance_in(cosine_transform(X), self.sfreq, self.band)


@stored_as("shrunk-covariances")
@dataclass(frozen=True)
class ShrunkCovariances(Covariances):
    """Each trial's covariance shrunk by OAS, and so of full rank."""

    def __call__(self, X: np.ndarray) -> np.ndarray:
        plain = super().__call__(X)
        return spd.shrunk(plain, spd.oas_shrinkage(plain, X.shape[-1]))


@stored_as("band-covariances")
@dataclass(frozen=True)
class BandCovariances:
    """(trials, bands, channels, channels)"""

    sfreq: float
    bands: tuple[Band, ...]

    def __call__(self, X: np.ndarray) -> np.ndarray:
        coefficients = cosine_transform(X)
        return np.stack([covariance_in(coefficients, self.sfreq, band) for band in self.bands], axis=1)


@stored_as("delayed-covariances")
@dataclass(frozen=True)
class DelayedCovariances:
    """(trials, 1 + delays, channels, channels): the signal with itself, then with each delayed copy.

    The copy wraps around, so that it has the signal's own covariance and need not be stored.
    """

    sfreq: float
    band: Band
    delays: tuple[int, ...]  # samples

    def __call__(self, X: np.ndarray) -> np.ndarray:
        if 2 * max(self.delays) > X.shape[-1]:
            raise NotApplicable("The delay is longer than half the window. Shorten it, or lengthen the window.")
        X = bandpass(X, self.sfreq, self.band)
        return np.stack([X @ np.roll(X, delay, axis=-1).mT for delay in (0, *self.delays)], axis=1) / X.shape[-1]


def filter_bank(band: Band, width: float, sfreq: float) -> tuple[Band, ...]:
    """Adjoining bands of this width that cover `band`; a last sliver joins its neighbour."""
    low, high = band[0], min(band[1], sfreq / 2)
    edges = [low, *np.arange(low + width, high - width / 2 + 1e-9, width).tolist(), high]
    return tuple(pairwise(edges))
