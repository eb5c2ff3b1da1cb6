"""Linear and quadratic discriminant analysis, with shrinkage.

scikit-learn's invert a features × features matrix even when there are far fewer trials than features.
"""

import numpy as np
from scipy.linalg import solve_triangular

from ...base.progress import checkpoint
from .. import spd
from ..parameters import AUTO
from ..storing import stored_as
from .base import Classifier, LinearClassifier, class_means, span_of

_LEAST_SHRINKAGE = 1e-6  # even with none, so that a singular covariance can be inverted
_PLENTY = 5  # rows of a class for each feature
_STRIP = 128  # columns


class Lda(LinearClassifier):
    """`shrinkage` is from 0 to 1, or `auto` for Ledoit and Wolf's estimate."""

    def __init__(self, shrinkage: float | str = AUTO) -> None:
        self.shrinkage = shrinkage

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        means = class_means(Z, y)
        self.weights_ = _solve_within(Z - means[y], means.T, self.shrinkage)
        self.offsets_ = np.log(np.bincount(y) / len(y)) - 0.5 * np.sum(means.T * self.weights_, axis=0)

    def axes(self, X: np.ndarray, y: np.ndarray) -> np.ndarray:
        """(features, classes − 1): Fisher's directions, best first, given the trials that were fitted."""
        directions = self.gain_[:, None] * (self.weights_[:, 1:] - self.weights_[:, :1])
        y = np.unique(y, return_inverse=True)[1]
        scores = (X - self.mean_) @ directions
        means = class_means(scores, y)
        whitener = spd.inverse_root(np.atleast_2d(np.cov((scores - means[y]).T)))
        between = np.atleast_2d(np.cov((means[y] @ whitener).T))
        return directions @ whitener @ np.linalg.eigh(between)[1][:, ::-1]


@stored_as("even-lda")
class EvenLda(Lda):
    """Takes all classes to be equally likely, or it would seldom name one as rare as a target among flashes."""

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        super()._fit(Z, y)
        self.offsets_ -= np.log(np.bincount(y) / len(y))


class Qda(Classifier):
    """Each class's covariance is shrunk by `shrinkage`. `auto` takes the OAS estimate, or none given plenty of rows:
    in an embedded signal the faintest directions tell the most, and any shrinkage drowns them."""

    def __init__(self, shrinkage: float | str = AUTO) -> None:
        self.shrinkage = shrinkage

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        self.basis_ = span_of(Z) if Z.shape[1] > len(Z) else None
        Z = Z if self.basis_ is None else Z @ self.basis_
        means, roots = zip(*(self._mean_and_root(Z[y == label]) for label in range(y.max() + 1)), strict=True)
        self.means_ = np.array(means)
        self.whiteners_ = np.array([solve_triangular(root.T, np.eye(len(root)), check_finite=False) for root in roots])
        self.offsets_ = np.log(np.bincount(y) / len(y)) - [np.log(np.diag(root)).sum() for root in roots]

    def _mean_and_root(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of one class: its mean, and the Cholesky factor of its covariance. `rows` is overwritten."""
        checkpoint()
        mean = rows.mean(axis=0)
        residuals = np.subtract(rows, mean, out=rows)
        covariance = residuals.T @ residuals / len(residuals)
        if self.shrinkage == AUTO:
            scarce = len(residuals) < _PLENTY * len(covariance)
            amount = spd.oas_shrinkage(covariance, len(residuals)) if scarce else 0.0
        else:
            amount = float(self.shrinkage)
        return mean, np.linalg.cholesky(spd.shrunk(covariance, amount) + _LEAST_SHRINKAGE * np.eye(len(covariance)))

    def _evidence(self, Z: np.ndarray) -> np.ndarray:
        Z = Z if self.basis_ is None else Z @ self.basis_
        classes = zip(self.means_, self.whiteners_, strict=True)
        distances = [_squared_lengths(Z - mean, whitener) for mean, whitener in classes]
        return self.offsets_ - 0.5 * np.column_stack(distances)


def _squared_lengths(rows: np.ndarray, triangle: np.ndarray) -> np.ndarray:
    """Of `rows @ triangle`, a strip at a time so as to skip most of the zeros under the diagonal."""
    lengths = np.zeros(len(rows))
    for start in range(0, len(triangle), _STRIP):
        end = start + _STRIP
        strip = rows[:, :end] @ triangle[:end, start:end]
        lengths += np.einsum("ij,ij->i", strip, strip)
    return lengths


def _solve_within(residuals: np.ndarray, targets: np.ndarray, shrinkage: float | str) -> np.ndarray:
    """Σ⁻¹·targets for the shrunk covariance of the residuals, through the smaller of their two Gram matrices."""
    rows, size = residuals.shape
    gram = (residuals.T @ residuals if size <= rows else residuals @ residuals.T) / rows
    level = np.trace(gram) / size
    amount = _ledoit_wolf(residuals, np.sum(gram**2), level) if shrinkage == AUTO else float(shrinkage)
    ridge = max(amount * level, _LEAST_SHRINKAGE)
    matrix = (1 - amount) * gram + ridge * np.eye(len(gram))
    if size <= rows:
        return np.linalg.solve(matrix, targets)
    return (targets - (1 - amount) / rows * residuals.T @ np.linalg.solve(matrix, residuals @ targets)) / ridge


def _ledoit_wolf(residuals: np.ndarray, squared_norm: float, level: float) -> float:
    rows, size = residuals.shape
    distance = squared_norm - size * level**2
    noise = (np.mean(np.sum(residuals**2, axis=1) ** 2) - squared_norm) / rows
    return float(np.clip(noise / distance, 0, 1)) if distance > 1e-12 else 1.0
