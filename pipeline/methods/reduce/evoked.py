"""Reductions for evoked responses. Each takes `Waveforms`, and sets every class against the commonest one."""

from typing import Self

import numpy as np
from scipy import linalg

from ...base.progress import checkpoint
from .. import spd
from ..classify.base import class_means
from ..features.spectra import SILENCE
from ..step import Step
from ..storing import stored_as
from .base import Reduction

LIMIT = 3.5  # standard deviations, at which a value is clipped
XDAWN_SHRINKAGE = 0.05
_SPREAD_OF_MEDIAN = 0.675  # the median size of a normal value
_ENOUGH_TRIALS = 400  # for a median
_WHITENING_RIDGE = 1e-3
_MOST_VALUES = 1700  # components times points: 64 electrodes for 0.8 s. Beyond it, the faintest components go.
_WHITE_NOISE, _RIDGE = 0.05, 1e-4  # added to the Toeplitz covariance
_TANGENT_RIDGE = 0.3


@stored_as("taming")
class Taming(Step):
    """Whitens the electrodes, and keeps a blink or a jolt in one trial from outweighing many good trials."""

    def __init__(self) -> None:
        pass

    def fit_transform(self, F: np.ndarray) -> np.ndarray:
        some = F[:: max(len(F) // _ENOUGH_TRIALS, 1)]
        self.limits_ = LIMIT * np.median(np.abs(some), axis=(0, 2))[:, None] / _SPREAD_OF_MEDIAN
        powers, axes = np.linalg.eigh(_spatial_covariance(np.clip(F, -self.limits_, self.limits_)))
        whitener = (axes / np.sqrt(np.maximum(powers, 0) + _WHITENING_RIDGE * powers.mean() + SILENCE)).T
        kept = max(_MOST_VALUES // F.shape[2], 1)
        self.whitener_ = axes @ whitener if kept >= len(axes) else whitener[-kept:]
        return self.transform(F)

    def transform(self, F: np.ndarray) -> np.ndarray:
        Z = self.whitener_ @ np.clip(F, -self.limits_, self.limits_)
        Z /= np.sqrt(np.maximum(np.einsum("nct,nct->n", Z, Z) / Z[0].size, 1))[:, None, None]
        return np.clip(Z, -LIMIT, LIMIT, out=Z)


class _Tamed(Reduction):
    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.fit_transform(F, y)
        return self

    def fit_transform(self, F: np.ndarray, y: np.ndarray) -> np.ndarray:
        self.taming_ = Taming()
        return self.learn(self.taming_.fit_transform(F), np.unique(y, return_inverse=True)[1])

    def transform(self, F: np.ndarray) -> np.ndarray:
        return self.of_tamed(self.taming_.transform(F))

    def learn(self, Z: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Fits to tamed waveforms, and gives their features."""
        raise NotImplementedError

    def of_tamed(self, Z: np.ndarray) -> np.ndarray:
        raise NotImplementedError


@stored_as("toeplitz")
class Toeplitz(_Tamed):
    """Discriminant scores, (trials, classes − 1). The noise is taken to be stationary, so its covariance depends on
    the lag alone and needs far fewer trials (Sosulski and Tangermann). Their package fails on today's scikit-learn."""

    def __init__(self) -> None:
        pass

    def learn(self, Z: np.ndarray, y: np.ndarray) -> np.ndarray:
        means = class_means(Z, y)
        covariance = block_toeplitz((Z - means[y]).mT)
        contrasts = _contrasts(means, y).mT
        weights = linalg.solve(covariance, contrasts.reshape(len(contrasts), -1).T, assume_a="pos", check_finite=False)
        self.weights_ = weights.T.reshape(contrasts.shape).mT.reshape(len(contrasts), -1).T
        return self.of_tamed(Z)

    def of_tamed(self, Z: np.ndarray) -> np.ndarray:
        return Z.reshape(len(Z), -1) @ self.weights_


@stored_as("xdawn")
class Xdawn(_Tamed):
    """Spatial filters that bring out the response (Rivet and others). The features are the tangent coordinates of each
    trial's covariance with the mean response (Barachant and Congedo)."""

    def __init__(self, filters: int = 4) -> None:
        self.filters = filters

    def learn(self, Z: np.ndarray, y: np.ndarray) -> np.ndarray:
        noise = spd.shrunk(_spatial_covariance(Z), _RIDGE) + SILENCE * np.eye(Z.shape[1])
        filters, responses = [], []
        for contrast in _contrasts(class_means(Z, y), y):
            filters.append(best := linalg.eigh(contrast @ contrast.T, noise)[1].T[::-1][: self.filters])
            responses.append(best @ contrast)
        self.filters_, responses = np.vstack(filters), np.vstack(responses)
        self.responses_ = responses / (responses.std(axis=1, keepdims=True) + SILENCE)
        covariances = self._covariances(Z)
        self.whitener_ = spd.inverse_root(covariances.mean(axis=0))
        return spd.tangent_vectors(covariances, self.whitener_)

    def of_tamed(self, Z: np.ndarray) -> np.ndarray:
        return spd.tangent_vectors(self._covariances(Z), self.whitener_)

    def _covariances(self, Z: np.ndarray) -> np.ndarray:
        checkpoint()
        responses = np.broadcast_to(self.responses_, (len(Z), *self.responses_.shape))
        rows = np.concatenate([responses, self.filters_ @ Z], axis=1)
        return spd.shrunk(rows @ rows.mT / Z.shape[2], XDAWN_SHRINKAGE) + SILENCE * np.eye(rows.shape[1])


@stored_as("evoked")
class Evoked(_Tamed):
    """The mean of the other two's scores. One sees the response's shape, and the other bears a change in its size."""

    def __init__(self) -> None:
        pass

    def learn(self, Z: np.ndarray, y: np.ndarray) -> np.ndarray:
        self.toeplitz_, self.xdawn_ = Toeplitz(), Xdawn()
        shapes, tangents = self.toeplitz_.learn(Z, y), self.xdawn_.learn(Z, y)
        means = class_means(tangents, y)
        residuals = tangents - means[y]
        noise = residuals.T @ residuals / len(Z)
        noise += (_TANGENT_RIDGE * np.trace(noise) / len(noise) + SILENCE) * np.eye(len(noise))
        weights = np.linalg.solve(noise, _contrasts(means, y).T)
        usual = y == np.bincount(y).argmax()
        self.shape_gains_ = 1 / (shapes[usual].std(axis=0) + SILENCE)
        self.tangent_weights_ = weights / ((tangents[usual] @ weights).std(axis=0) + SILENCE)
        return self._mean(shapes, tangents)

    def of_tamed(self, Z: np.ndarray) -> np.ndarray:
        return self._mean(self.toeplitz_.of_tamed(Z), self.xdawn_.of_tamed(Z))

    def _mean(self, shapes: np.ndarray, tangents: np.ndarray) -> np.ndarray:
        return (shapes * self.shape_gains_ + tangents @ self.tangent_weights_) / 2


def block_toeplitz(residuals: np.ndarray) -> np.ndarray:
    """The covariance of (trials, points, channels) as rows of all channels point by point, tapered over the lags."""
    checkpoint()
    count, points, channels = residuals.shape
    rows = residuals.reshape(count, -1)
    blocks = (rows.T @ rows / count).reshape(points, channels, points, channels)
    lags = np.array([np.diagonal(blocks, lag, 0, 2).sum(axis=-1) / points for lag in range(points)])
    lags[0] = (1 + _WHITE_NOISE) * lags[0] + (_RIDGE * np.trace(lags[0]) / channels + SILENCE) * np.eye(channels)
    both_ways, index = np.concatenate([lags[:0:-1].mT, lags]), np.arange(points)
    return both_ways[index - index[:, None] + points - 1].transpose(0, 2, 1, 3).reshape(rows.shape[1], -1)


def _contrasts(means: np.ndarray, y: np.ndarray) -> np.ndarray:
    usual = np.bincount(y).argmax()
    return np.delete(means - means[usual], usual, axis=0)


def _spatial_covariance(F: np.ndarray) -> np.ndarray:
    rows = F.swapaxes(0, 1).reshape(F.shape[1], -1)
    return rows @ rows.T / rows.shape[1]
