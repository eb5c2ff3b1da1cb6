"""What the signal was like while a model was trained, and how to bring another signal back to that."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import fft

from .. import spd
from ..features.filters import Band, cosine_transform, frequencies, in_band

RIDGE = 0.01  # of a typical electrode's power: weaker directions are noise, or lost to the reference
_ARTIFACT = 8.0  # times an electrode's usual power


@dataclass(frozen=True, eq=False)
class Calibration:
    """Covariances are (bands, channels, channels). Scores are log-probabilities less their mean."""

    sfreq: float
    bands: tuple[Band, ...]
    centre: np.ndarray
    scatter: float = 1.0  # the usual `change` of one window
    strangest: float = np.inf  # the most `strangeness` that is still ordinary
    class_scores: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))  # held out; a row a true class
    score_noise: float = 1.0  # their standard deviation within a class

    @cached_property
    def whitener(self) -> np.ndarray:
        return spd.inverse_root(ridged(self.centre))

    @cached_property
    def _white_centre(self) -> np.ndarray:
        return self.whitener @ self.centre @ self.whitener

    def covariances(self, X: np.ndarray) -> np.ndarray:
        return self.covariances_from(cosine_transform(X))

    def covariances_from(self, coefficients: np.ndarray) -> np.ndarray:
        """The same, from the windows' `cosine_transform`."""
        filtered = (in_band(coefficients, self.sfreq, band) for band in self.bands)
        return np.stack([kept @ kept.mT for kept in filtered], axis=-3) / coefficients.shape[-1]

    def size_of(self, covariances: np.ndarray) -> np.ndarray:
        """The signal's amplitude as a multiple of the calibration's, at the middle electrode."""
        power, usual = (np.einsum("...bii->...i", each) for each in (covariances, self.centre))
        return np.sqrt(np.median(power[..., usual > 0] / usual[usual > 0], axis=-1))

    def change(self, covariances: np.ndarray) -> np.ndarray:
        """A squared distance from the centre. For a mean of n ordinary windows it is `scatter` / n."""
        return np.mean((self.whitener @ covariances @ self.whitener - self._white_centre) ** 2, axis=(-3, -2, -1))

    def strangeness(self, covariances: np.ndarray) -> np.ndarray:
        """A squared distance that counts too little power as much as too much."""
        gains = np.maximum(1 + np.linalg.eigvalsh(self._excess(covariances)), 0) + RIDGE
        return np.mean(np.log(gains) ** 2, axis=-1)

    def log_change(self, covariances: np.ndarray) -> np.ndarray:
        """One window's way from the centre, as a vector whose squared length is its `strangeness`."""
        excess, directions = np.linalg.eigh(self._excess(covariances))
        logarithm = directions * np.log(np.maximum(1 + excess, 0) + RIDGE) @ directions.T
        return logarithm.ravel() / np.sqrt(len(excess))

    def _excess(self, covariances: np.ndarray) -> np.ndarray:
        return (self.whitener @ covariances @ self.whitener - self._white_centre).mean(axis=-3)

    def familiarity(self, covariances: np.ndarray) -> np.ndarray:
        """1 for a window like the calibration's, falling towards 0."""
        return np.minimum(self.strangest / np.maximum(self.strangeness(covariances), 1e-12), 1) ** 2

    def transport(self, centre: np.ndarray) -> np.ndarray:
        """For each band, the mixing of the electrodes that takes `centre` to the calibration's most directly."""
        white = self.whitener @ ridged(centre) @ self.whitener
        return np.linalg.solve(self.whitener, spd.inverse_root(white) @ self.whitener)

    def mixed(self, X: np.ndarray, mixing: np.ndarray) -> np.ndarray:
        """The windows with each band mixed by its own matrix. The outer bands reach to 0 Hz and to the top."""
        return fft.idct(self.mixed_coefficients(X, mixing), norm="ortho", overwrite_x=True)

    def mixed_coefficients(self, X: np.ndarray, mixing: np.ndarray) -> np.ndarray:
        """The DCT-II of `mixed`."""
        coefficients, samples = cosine_transform(X), X.shape[-1]
        edges = [0, *np.searchsorted(frequencies(samples, self.sfreq), [low for low, _ in self.bands[1:]]), samples]
        for matrix, start, stop in zip(mixing, edges, edges[1:], strict=False):
            coefficients[..., start:stop] = matrix @ coefficients[..., start:stop]
        return coefficients


def filled_in(X: np.ndarray, lost: Sequence[int], calibration: Calibration) -> np.ndarray:
    """Lost electrodes as the others predict them, plus a fixed noise as strong as what they cannot predict."""
    centre, lost = ridged(calibration.centre), list(lost)
    kept = np.setdiff1d(np.arange(centre.shape[-1]), lost)
    mixing, own = np.zeros_like(centre), np.zeros_like(centre)
    mixing[:, kept, kept] = 1
    regression = np.linalg.solve(centre[:, kept][..., kept], centre[:, kept][..., lost]).mT
    mixing[:, np.array(lost)[:, None], kept] = regression
    unexplained = np.einsum("bii->bi", calibration.centre[:, lost][..., lost] - regression @ centre[:, kept][..., lost])
    noise = np.random.default_rng(0).normal(size=X.shape[-2:])
    strength = np.einsum("bii->bi", calibration.covariances(noise))[:, lost]
    own[:, lost, lost] = np.sqrt(np.maximum(unexplained, 0) / strength)
    X = X.copy()
    X[..., lost, :] = 0
    return calibration.mixed(X, mixing) + calibration.mixed(noise, own)


def calibration_of(covariances: np.ndarray, weights: np.ndarray, sfreq: float, bands: tuple[Band, ...]) -> Calibration:
    """From each training window's covariances, and its weight in the centre."""
    bare = Calibration(sfreq, bands, centre_of(covariances, weights))
    some = covariances[:: max(len(covariances) // 200, 1)]
    strangest = 2 * np.quantile(bare.strangeness(some), 0.9)
    return Calibration(sfreq, bands, bare.centre, float(np.median(bare.change(some))) + 1e-12, float(strangest))


def centre_of(covariances: np.ndarray, weights: np.ndarray | float = 1.0) -> np.ndarray:
    """The weighted mean of the windows that hold no artifact."""
    weights = weights * are_ordinary(covariances)
    return np.tensordot(weights / weights.sum(), covariances, 1) if weights.any() else covariances.mean(axis=0)


def are_ordinary(covariances: np.ndarray) -> np.ndarray:
    """For each window, whether no electrode has far more power than it has in the others."""
    power = np.einsum("tbii->ti", covariances)
    usual = np.quantile(power, 0.5, axis=0, method="lower")
    return (power <= _ARTIFACT * usual).all(axis=1)


def ridged(centre: np.ndarray) -> np.ndarray:
    """Of full rank, whatever the reference and however many electrodes are flat."""
    power = np.einsum("...ii->...i", centre)
    typical = np.maximum(np.median(power, axis=-1), 0.01 * power.mean(axis=-1)) + 1e-60
    return centre + RIDGE * typical[..., None, None] * np.eye(centre.shape[-1])


def scores_of(probabilities: np.ndarray) -> np.ndarray:
    logs = np.log(np.maximum(probabilities, 1e-100))
    return logs - logs.mean(axis=-1, keepdims=True)
