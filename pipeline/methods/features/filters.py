"""Zero-phase filters inside one window.

Weighting a window's DCT-II coefficients is the same as filtering it with mirrored copies on both sides. The
transform is orthonormal, so powers and covariances can be taken from the weighted coefficients directly.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from ...base.errors import NotApplicable

Band = tuple[float, float]

ORDER = 4
_NEGLIGIBLE = 2e-3  # gains below this count as zero, so that a band needs only its own coefficients


def frequencies(samples: int, sfreq: float) -> np.ndarray:
    """The frequency of each DCT-II coefficient."""
    return np.arange(samples) * sfreq / (2 * samples)


def butterworth(freqs: np.ndarray, band: Band) -> np.ndarray:
    """The magnitude of a Butterworth band-pass; from 0 Hz it is a low-pass."""
    low, high = band
    freqs = np.maximum(freqs, 1e-9)
    return 1 / np.sqrt(1 + ((freqs**2 - low * high) / (freqs * (high - low))) ** (2 * ORDER))


def passband(samples: int, sfreq: float, band: Band) -> tuple[slice, np.ndarray]:
    """The coefficients that a band keeps, and their gains: those of a Butterworth filter run both ways."""
    return _passband(samples, sfreq, (band[0], band[1]))


@lru_cache(maxsize=256)
def _passband(samples: int, sfreq: float, band: Band) -> tuple[slice, np.ndarray]:
    if not 0 <= band[0] < min(band[1], sfreq / 2):
        raise NotApplicable(
            f"The band {band[0]:g}–{band[1]:g} Hz is empty at {sfreq:g} samples a second. "
            f"Choose a rising pair of frequencies below {sfreq / 2:g} Hz."
        )
    gain = butterworth(frequencies(samples, sfreq), band) ** 2
    kept = np.flatnonzero(gain > _NEGLIGIBLE)
    if not len(kept):
        raise NotApplicable(f"The window is too short for {band[0]:g}–{band[1]:g} Hz. Widen one or the other.")
    gain.flags.writeable = False  # all callers share it
    where = slice(kept[0], kept[-1] + 1)
    return where, gain[where]


def cosine_transform(X: np.ndarray) -> np.ndarray:
    """DCT-II along the last axis, without offset and drift, which mirroring would turn into a kink."""
    return without_drift(fft.dct(np.asarray(X, dtype=float), norm="ortho"))


def without_drift(coefficients: np.ndarray) -> np.ndarray:
    """Takes the offset and the slope out of DCT-II coefficients, in place."""
    ramp = _ramp(coefficients.shape[-1])
    coefficients[..., 0] = 0
    # A ramp is odd about its middle, so it has odd coefficients only.
    coefficients[..., 1::2] -= (coefficients @ ramp)[..., None] * ramp[1::2]
    return coefficients


def in_band(coefficients: np.ndarray, sfreq: float, band: Band) -> np.ndarray:
    """The filtered signal's coefficients, those near zero left out."""
    where, gain = passband(coefficients.shape[-1], sfreq, band)
    return coefficients[..., where] * gain


def bandpass(X: np.ndarray, sfreq: float, band: Band, least_gain: float = 0.0) -> np.ndarray:
    """Filter along the last axis. Frequencies that would get less than `least_gain` are removed altogether."""
    where, gain = passband(X.shape[-1], sfreq, band)
    kept = np.zeros(X.shape)
    kept[..., where] = cosine_transform(X)[..., where] * np.where(gain < least_gain * gain.max(), 0, gain)
    return fft.idct(kept, norm="ortho", overwrite_x=True)


@lru_cache(maxsize=16)
def _ramp(samples: int) -> np.ndarray:
    ramp = fft.dct(np.linspace(-1, 1, samples), norm="ortho")
    return ramp / np.linalg.norm(ramp)
