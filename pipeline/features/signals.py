"""The filtered signal itself, for reductions that need more than a summary."""

from dataclasses import dataclass

import numpy as np

from .filters import Band, bandpass, cosine_transform, in_band


@dataclass(frozen=True)
class Filtered:
    """(trials, channels, samples). Samples at which an eye channel passes `eye_limit` µV become NaN."""

    sfreq: float
    band: Band
    eye_channels: tuple[int, ...] = ()
    eye_limit: float = 0.0

    def __call__(self, X: np.ndarray) -> np.ndarray:
        X = bandpass(X, self.sfreq, self.band)
        if self.eye_channels and self.eye_limit:
            blinking = np.abs(X[:, self.eye_channels]).max(axis=1, keepdims=True) > self.eye_limit
            return np.where(blinking, np.nan, X)
        return X


@dataclass(frozen=True)
class Coefficients:
    """(trials, channels, coefficients): the filtered signal's DCT. Their products are its cross-spectra."""

    sfreq: float
    band: Band

    def __call__(self, X: np.ndarray) -> np.ndarray:
        return in_band(cosine_transform(X), self.sfreq, self.band) / np.sqrt(X.shape[-1])
