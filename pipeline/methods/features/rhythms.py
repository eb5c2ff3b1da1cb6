"""Covariances of the mu and beta rhythms, over the whole window and over its early part."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft

from ..storing import stored_as
from .filters import Band, cosine_transform, passband

# Lower and upper mu, lower and upper beta. Nothing slower, since the eyes live there.
EDGES = (7.0, 10.0, 14.0, 20.0, 30.0)
RHYTHMS: tuple[Band, ...] = tuple(pairwise(EDGES))
EARLY, WHOLE = 0, 1  # along the second axis of the features
# EARLY weights the power by exp(−FADING · t / T), since the rhythms fall most just after the cue.
# Saved models and libraries rely on this value.
FADING = 2.0

_NARROWEST = 1.5  # Hz


def rhythm_bands(sfreq: float, band: Band | None = None) -> tuple[Band, ...]:
    """`band` cut at the rhythms' edges, as far as the rate allows."""
    low, high = band or (EDGES[0], EDGES[-1])
    inner = [edge for edge in EDGES if low + _NARROWEST <= edge <= min(high, sfreq / 2) - _NARROWEST]
    return tuple(pairwise([float(low), *inner, float(high)]))


@stored_as("rhythm-covariances")
@dataclass(frozen=True)
class RhythmCovariances:
    """(trials, 2, bands, channels, channels), in single precision since a dense cap makes them large."""

    sfreq: float
    bands: tuple[Band, ...]

    def __call__(self, X: np.ndarray) -> np.ndarray:
        trials, channels, samples = X.shape
        coefficients = cosine_transform(X)
        covariances = np.empty((trials, 2, len(self.bands), channels, channels), np.float32)
        for index, band in enumerate(self.bands):
            where, gain = passband(samples, self.sfreq, band)
            filtered = coefficients[..., where] * gain
            for span, signal in ((EARLY, faded_out(filtered, where)), (WHOLE, filtered)):
                covariances[:, span, index] = signal @ signal.mT / samples
        return covariances


def faded_out(filtered: np.ndarray, where: slice) -> np.ndarray:
    """Back in time, at the lowest rate that holds the band, and fading towards the end."""
    length = fft.next_fast_len(int(where.stop), real=True)
    padded = np.zeros((*filtered.shape[:-1], length))
    padded[..., where] = filtered
    return fft.idct(padded, norm="ortho") * np.exp(-FADING / 2 * (np.arange(length) + 0.5) / length)
