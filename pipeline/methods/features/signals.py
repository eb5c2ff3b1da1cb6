"""The filtered signal itself, for reductions that need more than a summary."""

from dataclasses import dataclass

import numpy as np

from ..storing import stored_as
from .filters import Band, bandpass, cosine_transform, in_band

BLINK_BAND = (0.5, 30.0)


@stored_as("filtered")
@dataclass(frozen=True)
class Filtered:
    """(trials, channels, samples). Samples at which an eye channel passes `eye_limit` µV become NaN."""

    sfreq: float
    band: Band
    eye_channels: tuple[int, ...] = ()
    eye_limit: float = 0.0
    least_gain: float = 0.0

    def __call__(self, X: np.ndarray) -> np.ndarray:
        filtered = bandpass(X, self.sfreq, self.band, self.least_gain)
        if self.eye_channels and self.eye_limit:
            return np.where(blinking(X[:, self.eye_channels], self.sfreq, self.eye_limit), np.nan, filtered)
        return filtered


def is_above_the_eyes(channel: str) -> bool:
    return channel.startswith(("Fp", "AF"))


def blinking(eyes: np.ndarray, sfreq: float, limit: float) -> np.ndarray:
    """(trials, 1, samples): true where any of these channels passes `limit` µV."""
    return np.abs(bandpass(eyes, sfreq, BLINK_BAND)).max(axis=1, keepdims=True) > limit


@stored_as("coefficients")
@dataclass(frozen=True)
class Coefficients:
    """(trials, channels, coefficients): the filtered signal's DCT. Their products are its cross-spectra."""

    sfreq: float
    band: Band

    def __call__(self, X: np.ndarray) -> np.ndarray:
        return in_band(cosine_transform(X), self.sfreq, self.band) / np.sqrt(X.shape[-1])
