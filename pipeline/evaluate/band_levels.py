"""Each trial's power in the few bands that the checks for confounds look at, from one pass over the samples."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..base.parallel import parallel_map

SLOW = (0.0, 3.0)  # Hz, as are the next: where the eyes show
ALPHA_BAND = (8.0, 13.0)
RHYTHM_BAND = (7.0, 22.0)  # imagining changes this most
MUSCLE_BAND = (32.0, 45.0)  # above the rhythms and below the mains
TOP = (38.0, 45.0)  # past the slope of a low-pass filter at 30 Hz
_AT_ONCE = 1 << 17  # samples, few enough to stay in the processor's cache
_TINY = 1e-30


@dataclass(frozen=True, eq=False)
class BandLevels:
    """The natural logarithm of the power density, as (trials, channels). NaN for a band that the trials cannot hold."""

    slow: np.ndarray
    alpha: np.ndarray
    rhythms: np.ndarray
    muscle: np.ndarray
    top: np.ndarray
    common: np.ndarray  # (trials,): the rhythms' power in the mean of all channels, over that in what is left
    rhythm_spectra: np.ndarray  # (trials, channels, frequencies), complex, as is the next
    muscle_spectra: np.ndarray

    @classmethod
    def of(cls, X: np.ndarray, sfreq: float) -> "BandLevels":
        """`X` is (trials, channels, samples)."""
        step = max(_AT_ONCE // X[0].size, 1)
        fields = [np.empty((len(X), *part.shape[1:]), part.dtype) for part in _levels(X[:1], sfreq)]

        def fill(first: int) -> None:
            some = slice(first, first + step)
            for field, part in zip(fields, _levels(X[some], sfreq), strict=True):
                field[some] = part

        parallel_map(fill, range(0, len(X), step), reports=False)
        return cls(*fields)

    def through(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`muscle` and `rhythms` of one weighted sum of the channels, each as (trials, 1)."""
        weights = weights[None].astype(np.float32)
        return np.log(_power(weights @ self.muscle_spectra)), np.log(_power(weights @ self.rhythm_spectra))

    def muscle_covariance(self, marked: np.ndarray) -> np.ndarray:
        """(channels, channels) over the marked trials, none of which counts for more than a typical one."""
        power = np.exp(self.muscle[marked]).mean(axis=1)
        scales = np.sqrt(np.minimum(np.median(power) / power, 1) / len(power))
        scaled = self.muscle_spectra[marked].view(np.float32) * scales[:, None, None].astype(np.float32)
        rows = scaled.swapaxes(0, 1).reshape(scaled.shape[1], -1)
        return (rows @ rows.T).astype(float)


def _levels(X: np.ndarray, sfreq: float) -> list[np.ndarray]:
    taper = np.hanning(X.shape[2])
    taper /= np.linalg.norm(taper)
    tapered = np.subtract(X, X.mean(axis=2, keepdims=True), out=np.empty(X.shape, np.float32), casting="same_kind")
    tapered *= taper.astype(np.float32)
    spectra = np.asarray(fft.rfft(tapered))
    frequencies = fft.rfftfreq(X.shape[2], 1 / sfreq)

    def inside(band: tuple[float, float]) -> np.ndarray:
        return spectra[..., slice(*np.searchsorted(frequencies, band, "right"))]

    levels = [np.log(_power(inside(band))) for band in (SLOW, ALPHA_BAND, RHYTHM_BAND, MUSCLE_BAND, TOP)]
    rhythms = inside(RHYTHM_BAND)
    shared = rhythms.mean(axis=1, keepdims=True)
    common = _power(shared)[:, 0] / _power(rhythms - shared).mean(axis=1)
    return [*levels, common, rhythms, inside(MUSCLE_BAND)]


def _power(spectra: np.ndarray) -> np.ndarray:
    if not spectra.shape[2]:
        return np.full(spectra.shape[:2], np.nan)
    return np.vecdot(spectra, spectra).real.astype(float) / spectra.shape[2] + _TINY
