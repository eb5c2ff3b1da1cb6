"""Features of each channel's spectrum: (trials, channels, values). `labels` names a channel's values."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ...base.errors import NotApplicable
from ..storing import stored_as
from .filters import Band, butterworth, cosine_transform, frequencies, in_band, passband

SILENCE = 1e-30  # added to a power before its logarithm, for channels that are flat


@stored_as("band-powers")
@dataclass(frozen=True)
class BandPowers:
    """Power in bands of one width, counted from 0 Hz, that touch the pass-band."""

    sfreq: float
    band: Band
    width: float
    log: bool = True

    @property
    def bands(self) -> list[Band]:
        first, last = (int(self.band[0] // self.width), int(np.ceil(min(self.band[1], self.sfreq / 2) / self.width)))
        return [(i * self.width, (i + 1) * self.width) for i in range(first, last)]

    @property
    def labels(self) -> list[str]:
        return [f"{low:g}–{high:g} Hz" for low, high in self.bands]

    def summing(self, samples: int) -> np.ndarray:
        """(coefficients in the pass-band, bands): takes squared coefficients to powers."""
        freqs = frequencies(samples, self.sfreq)[passband(samples, self.sfreq, self.band)[0], None]
        low, high = np.array(self.bands).T
        return ((low <= freqs) & (freqs < high)) / samples

    def __call__(self, X: np.ndarray) -> np.ndarray:
        powers = in_band(cosine_transform(X), self.sfreq, self.band) ** 2 @ self.summing(X.shape[-1])
        return np.log(powers + SILENCE) if self.log else powers


@stored_as("amplitude-spectra")
@dataclass(frozen=True)
class AmplitudeSpectra:
    """The amplitude spectrum in µV, averaged over Hann-tapered segments that overlap by half."""

    sfreq: float
    band: Band
    segment: int  # samples

    @property
    def freqs(self) -> np.ndarray:
        return np.fft.rfftfreq(self.segment, 1 / self.sfreq)[self._kept]

    @property
    def labels(self) -> list[str]:
        return [f"{freq:.3g} Hz" for freq in self.freqs]

    @property
    def _kept(self) -> np.ndarray:
        freqs = np.fft.rfftfreq(self.segment, 1 / self.sfreq)
        return (freqs > 0) & (self.band[0] <= freqs) & (freqs <= self.band[1])

    def __call__(self, X: np.ndarray) -> np.ndarray:
        if not self._kept.any():
            raise NotApplicable("No frequency of these segments is in the band. Lengthen them, or widen the band.")
        taper = np.hanning(self.segment + 1)[:-1]
        segments = np.lib.stride_tricks.sliding_window_view(X, self.segment, axis=-1)[..., :: self.segment // 2, :]
        spectra = fft.rfft((segments - segments.mean(axis=-1, keepdims=True)) * taper)
        return np.abs(spectra[..., self._kept]).mean(axis=-2) * 2 / taper.sum()


@stored_as("dct-summary")
@dataclass(frozen=True)
class DctSummary:
    """Maximum, minimum and mean of the DCT-II weighted by a Butterworth magnitude (Aparna and others)."""

    sfreq: float
    band: Band

    @property
    def labels(self) -> list[str]:
        return ["max", "min", "mean"]

    def __call__(self, X: np.ndarray) -> np.ndarray:
        passband(X.shape[-1], self.sfreq, self.band)  # refuses an empty band
        weighted = cosine_transform(X) * butterworth(frequencies(X.shape[-1], self.sfreq), self.band)
        return np.stack([weighted.max(axis=-1), weighted.min(axis=-1), weighted.mean(axis=-1)], axis=-1)
