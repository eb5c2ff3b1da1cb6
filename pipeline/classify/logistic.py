"""Logistic regression: sparse by an L1 penalty, sparse by ARD, or dense."""

from threading import Lock

import numpy as np

from ..progress import checkpoint
from .base import LinearClassifier, one_against_rest, span_of

_LIBLINEAR = Lock()  # it has one random generator for all threads


class SparseLogistic(LinearClassifier):
    def __init__(self, c: float = 1.0, seed: int = 0) -> None:
        self.c = c
        self.seed = seed

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        from sklearn.linear_model import LogisticRegression

        def fit(members: np.ndarray) -> tuple[np.ndarray, float]:
            checkpoint()
            model = LogisticRegression(
                C=self.c, l1_ratio=1, solver="liblinear", random_state=self.seed, tol=1e-3
            )
            with _LIBLINEAR:
                model.fit(Z, members)
            return model.coef_[0], model.intercept_[0]

        self.weights_, self.offsets_ = one_against_rest(y, fit)


class RidgeLogistic(LinearClassifier):
    """Scales all features by one factor, which keeps the geometry of a tangent space."""

    TOTAL_VARIANCE = 25.0

    def __init__(self, c: float = 1.0) -> None:
        self.c = c

    def _scale(self, spread: np.ndarray) -> float:
        return float(np.linalg.norm(spread) / np.sqrt(self.TOTAL_VARIANCE))

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        from sklearn.linear_model import LogisticRegression

        # The solution lies in the span of the trials, which may be far smaller than that of the features.
        basis = span_of(Z)
        model = LogisticRegression(C=self.c, max_iter=500).fit(Z @ basis, y)
        weights, offsets = basis @ model.coef_.T, model.intercept_
        halves = np.array([-0.5, 0.5]) if y.max() == 1 else 1
        self.weights_, self.offsets_ = weights * halves, offsets * halves


class Ard(LinearClassifier):
    """Bayesian logistic regression with automatic relevance determination, by MacKay's updates."""

    ROUNDS = 60
    PRECISIONS = (
        0.05,
        1e4,
    )  # the floor keeps weights finite on separable trials; past the top a feature goes

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        self.weights_, self.offsets_ = one_against_rest(y, lambda members: self._fit_binary(Z, members))

    def _fit_binary(self, Z: np.ndarray, members: np.ndarray) -> tuple[np.ndarray, float]:
        Z = np.column_stack([Z, np.ones(len(Z))])
        weights, precision = np.zeros(Z.shape[1]), np.ones(Z.shape[1])
        for _ in range(self.ROUNDS):
            checkpoint()
            kept = precision < self.PRECISIONS[1]
            weights[~kept] = 0
            step, variance = _newton(Z[:, kept], members, weights[kept], precision[kept])
            weights[kept] += step / max(np.abs(step).max(), 1)
            determined = np.maximum(1 - precision[kept] * variance, 1e-12)
            precision[kept] = np.maximum(determined / (weights[kept] ** 2 + 1e-100), self.PRECISIONS[0])
            precision[-1] = self.PRECISIONS[0]  # the offset always stays
        return weights[:-1], weights[-1]


def _newton(
    Z: np.ndarray, members: np.ndarray, weights: np.ndarray, precision: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The Newton step to the posterior's mode, and each weight's posterior variance."""
    chance = 0.5 * (1 + np.tanh(0.5 * Z @ weights))
    gradient = Z.T @ (members - chance) - precision * weights
    scaled = Z * np.sqrt(chance * (1 - chance))[:, None]
    if Z.shape[1] <= len(Z):
        covariance = np.linalg.inv(scaled.T @ scaled + np.diag(precision))
        return covariance @ gradient, np.diag(covariance)
    spread = scaled / precision  # Woodbury's identity
    solved = np.linalg.solve(np.eye(len(Z)) + spread @ scaled.T, spread)
    return gradient / precision - spread.T @ (solved @ gradient), 1 / precision - np.sum(
        spread * solved, axis=0
    )
