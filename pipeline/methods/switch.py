"""The decoder behind a switch: how the rhythms went over the last few seconds, with no knowledge of any cue."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from scipy.linalg import cho_solve

from ..base.progress import checkpoint
from ..eeg.montage import Layout, positions_of
from . import spd
from .adapting.calibration import ridged
from .classify.base import LinearClassifier, class_means
from .decoder import Decoder
from .features.filters import Band, cosine_transform, in_band
from .reduce.base import Reduction

# Saved models rely on the next four.
SPANS = 3  # of a window: a fall of power and its return are told apart from chance dips by their course
SHRINKAGE = 0.1
POWER_WEIGHT = 1.5
ODDS_A_UNIT, EVEN_AT = 2.0, 2.0  # from evidence, in standard deviations of rest, to log odds
MOST_COUPLED = 16
_RIDGE = 4.0  # times the mean variance of the features


@dataclass(frozen=True)
class SpanCovariances:
    """(windows, SPANS, bands, channels, channels)"""

    sfreq: float
    bands: tuple[Band, ...]

    def __call__(self, X: np.ndarray) -> np.ndarray:
        samples = X.shape[2] // SPANS
        rows = X.reshape(-1, samples)
        rows = rows - rows[:, :1]  # so that a flat channel gives exactly zero
        covariances = np.empty((len(X), SPANS, len(self.bands), X.shape[1], X.shape[1]))
        for index, band in enumerate(self.bands):
            kept = (
                (rows @ _into_band(samples, self.sfreq, (band[0], band[1])))
                .reshape(*X.shape[:2], SPANS, -1)
                .swapaxes(1, 2)
            )
            np.matmul(kept, kept.mT, out=covariances[:, :, index])
        return covariances


@lru_cache(maxsize=32)
def _into_band(samples: int, sfreq: float, band: Band) -> np.ndarray:
    """(samples, coefficients). A span is so short that this product is quicker than its cosine transform."""
    return in_band(cosine_transform(np.eye(samples)), sfreq, band) / np.sqrt(samples)


class AgainstRest(Reduction):
    """Whitens by the covariance of rest. Gives each electrode's log power, and a tangent vector of the `coupled`."""

    def __init__(self, rest: np.ndarray, coupled: tuple[int, ...]) -> None:
        self.rest = rest
        self.coupled = coupled

    def fit(self, F: np.ndarray | None = None, y: np.ndarray | None = None) -> Self:
        self.whitener_ = spd.inverse_root(ridged(self.rest))
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        white = spd.shrunk(self.whitener_ @ F @ self.whitener_, SHRINKAGE)
        powers = POWER_WEIGHT * np.log(np.einsum("...ii->...i", white))
        if len(self.coupled) < white.shape[-1]:
            white = white.take(self.coupled, -2).take(self.coupled, -1)
        return np.concatenate([spd.log_vectors(white), powers], axis=-1).reshape(len(F), -1)


class RestOrCommand(LinearClassifier):
    """Heavily shrunk LDA, since sliding windows are many but much alike. The last class is rest.

    Its scores are scaled to their spread during rest, so that a threshold carries over from one fit to the next.
    """

    def _scale(self, spread: np.ndarray) -> float:
        return 1.0  # the features are logarithms, and already alike

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        means = class_means(Z, y)
        within, differences = (Z - means[y]).astype(np.float32), (means[:-1] - means[-1]).T
        checkpoint()
        covariance = (within.T @ within).astype(float) / len(Z)
        covariance[np.diag_indices_from(covariance)] += _RIDGE * np.trace(covariance) / len(covariance) + 1e-12
        weights = cho_solve((np.linalg.cholesky(covariance).T, False), differences, check_finite=False)
        at_rest = Z[y == y.max()] @ weights
        halfway = 0.5 * np.sum(weights * differences, axis=0)  # which decides between commands
        offsets = halfway.mean() - halfway - at_rest.mean(axis=0)
        gain = ODDS_A_UNIT / (at_rest.std(axis=0).mean() + 1e-12)
        self.weights_ = np.pad(gain * weights, ((0, 0), (0, 1)))
        self.offsets_ = np.append(gain * offsets - ODDS_A_UNIT * EVEN_AT, 0)


PARTS: dict[str, type] = {
    "span-covariances": SpanCovariances,
    "against-rest": AgainstRest,
    "rest-or-command": RestOrCommand,
}


def decoder(layout: Layout, bands: tuple[Band, ...], rest: np.ndarray) -> Decoder:
    """Only its classifier is still to be fitted."""
    return Decoder(SpanCovariances(layout.sfreq, bands), AgainstRest(rest, _coupled(layout)).fit(), RestOrCommand())


def evidence_of(probabilities: np.ndarray) -> np.ndarray:
    """(windows, commands), in standard deviations of rest."""
    logs = np.log(np.maximum(probabilities, 1e-100))
    return (logs[:, :-1] - logs[:, -1:]) / ODDS_A_UNIT + EVEN_AT


def _coupled(layout: Layout) -> tuple[int, ...]:
    """The electrodes nearest to the areas for the hands and the feet."""
    places, areas = layout.positions, np.array(list(positions_of(("C3", "Cz", "C4")).values()))
    away = [np.linalg.norm(areas - places[name], axis=1).min() if name in places else 9 for name in layout.channels]
    return tuple(sorted(np.argsort(np.round(away, 6), kind="stable")[:MOST_COUPLED].tolist()))
