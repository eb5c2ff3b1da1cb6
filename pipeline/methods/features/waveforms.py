"""The slow waveform after an event, which is where an evoked response shows."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from ...base.errors import NotApplicable
from ..storing import stored_as
from .filters import Band, cosine_transform, frequencies

EVOKED_BAND = (1.0, 16.0)
_FEWEST_POINTS = 4


@stored_as("waveforms")
@dataclass(frozen=True)
class Waveforms:
    """(trials, channels, points) in µV, without offset and drift, at just enough points for the band."""

    sfreq: float
    band: Band

    def __call__(self, X: np.ndarray) -> np.ndarray:
        centred = X - X[..., :1]  # so that a flat channel gives exactly zero
        matrix = self.matrix(X.shape[-1])
        return (centred.reshape(-1, X.shape[-1]) @ matrix).reshape(*X.shape[:-1], -1)

    def matrix(self, samples: int) -> np.ndarray:
        """(samples, points)"""
        return _matrix(samples, self.sfreq, (self.band[0], self.band[1]))


@lru_cache(maxsize=8)
def _matrix(samples: int, sfreq: float, band: Band) -> np.ndarray:
    low, high = band
    points = min(round(2 * high * samples / sfreq), samples)
    if points < _FEWEST_POINTS or low >= min(high, sfreq / 2):
        raise NotApplicable(f"The window is too short for {low:g}–{high:g} Hz. Widen one or the other.")
    freqs = frequencies(samples, sfreq)[:points]
    gain = freqs**2 / np.maximum(freqs**2 + low**2, 1e-12)  # gentle, since a steep edge would bend the slow P300
    return fft.idct(cosine_transform(np.eye(samples))[:, :points] * gain, norm="ortho") * np.sqrt(points / samples)
