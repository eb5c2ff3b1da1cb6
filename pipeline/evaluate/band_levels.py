"""Each trial's power in the few bands that the checks for confounds look at, from one pass over the samples."""

from dataclasses import dataclass, field

import numpy as np
from scipy import fft

from ..base.parallel import parallel_map

SLOW = (0.0, 3.0)  # Hz, as are the next: where the eyes show
ALPHA_BAND = (8.0, 13.0)
RHYTHM_BAND = (7.0, 22.0)  # imagining changes this most
MUSCLE_BAND = (32.0, 45.0)  # above the rhythms and below the mains
TOP = (38.0, 45.0)  # past the slope of a low-pass filter at 30 Hz
_BANDS = (SLOW, ALPHA_BAND, RHYTHM_BAND, MUSCLE_BAND, TOP)  # in the order of the fields
_AT_ONCE = 1 << 18  # samples, few enough to stay in the processor's cache
_TRIALS_AT_ONCE = 24  # of their spectra, likewise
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
    _covariances: dict[bytes, np.ndarray] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, X: np.ndarray, sfreq: float) -> "BandLevels":
        """`X` is (trials, channels, samples)."""
        step = max(_AT_ONCE // X[0].size, 1)
        fields = [np.empty((len(X), *part.shape[1:]), part.dtype) for part in _levels(X[:1], sfreq)]

        def fill(first: int) -> None:
            some = slice(first, first + step)
            for whole, part in zip(fields, _levels(X[some], sfreq), strict=True):
                whole[some] = part

        parallel_map(fill, range(0, len(X), step), reports=False)
        return cls(*fields)

    def through(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`muscle` and `rhythms` of weighted sums of the channels, (sums, channels), each as (trials, sums)."""

        def level(spectra: np.ndarray) -> np.ndarray:
            return np.log(_power((weights.astype(np.float32) @ spectra.view(np.float32)).view(np.complex64)))

        return level(self.muscle_spectra), level(self.rhythm_spectra)

    def muscle_covariance(self, marked: np.ndarray) -> np.ndarray:
        """(channels, channels) over the marked trials, none of which counts for more than a typical one."""
        if (key := marked.tobytes()) not in self._covariances:  # each class is asked for against every other
            power = np.exp(self.muscle[marked]).mean(axis=1)
            scales = np.sqrt(np.minimum(np.median(power) / power, 1) / len(power)).astype(np.float32)
            total, trials = 0.0, np.flatnonzero(marked)
            for first in range(0, len(trials), _TRIALS_AT_ONCE):
                some = slice(first, first + _TRIALS_AT_ONCE)
                parts = self.muscle_spectra[trials[some]].view(np.float32).swapaxes(0, 1)
                rows = np.multiply(parts, scales[some, None], order="C").reshape(len(parts), -1)
                total += (rows @ rows.T).astype(float)
            self._covariances[key] = np.asarray(total)
        return self._covariances[key]


def _levels(X: np.ndarray, sfreq: float) -> list[np.ndarray]:
    samples = X.shape[2]
    taper, frequencies = np.hanning(samples), fft.rfftfreq(samples, 1 / sfreq)
    tapered = X.astype(np.float32)
    tapered -= tapered @ np.full((samples, 1), 1 / samples, np.float32)
    tapered *= (taper / np.linalg.norm(taper)).astype(np.float32)
    spectra = np.asarray(fft.rfft(tapered))
    bands = [slice(*np.searchsorted(frequencies, band, "right")) for band in _BANDS]
    levels = [np.log(_power(spectra[..., band])) for band in bands]
    rhythms, muscle = (spectra[..., bands[_BANDS.index(band)]] for band in (RHYTHM_BAND, MUSCLE_BAND))
    shared = rhythms.mean(axis=1, keepdims=True)
    common = _power(shared)[:, 0] / _power(rhythms - shared).mean(axis=1)
    return [*levels, common, rhythms, muscle]


def _power(spectra: np.ndarray) -> np.ndarray:
    if not spectra.shape[2]:
        return np.full(spectra.shape[:2], np.nan)
    parts = spectra.view(np.float32)
    return np.einsum("tcf,tcf->tc", parts, parts).astype(float) / spectra.shape[2] + _TINY
