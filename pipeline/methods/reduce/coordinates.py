"""Fayzrakhmanov and Bakunov's ranking and removal of coordinates."""

from itertools import combinations

import numpy as np

from ..classify.base import class_means
from ..storing import stored_as
from .base import KeepAll


@stored_as("coordinate-ranking")
class CoordinateRanking(KeepAll):
    """Takes spectra (trials, channels, frequencies).

    With `size` 0, removes coordinates until cluster quality falls below its start, and keeps the best step.
    Otherwise keeps `size`, and restores more until the quality is back. `importance_` is Y for each
    coordinate; `cs_[i]` and `pi_[i]` are the quality of the best i + 1.
    """

    def __init__(self, size: int = 0) -> None:
        self.size = size

    def _choose(self, F: np.ndarray, y: np.ndarray) -> np.ndarray:
        X = F.reshape(len(F), -1)
        scores = importance(X, y)
        order = np.argsort(-scores, kind="stable")
        self.importance_ = scores.reshape(F.shape[1:])
        self.cs_, self.pi_ = quality_curves(X, y, order)
        return np.isin(np.arange(len(order)), order[: self._count()]).reshape(F.shape[1:])

    def _count(self) -> int:
        as_good = (self.cs_ <= self.cs_[-1] * (1 + 1e-9)) & (self.pi_ >= self.pi_[-1] - 1e-9)
        if self.size:
            size = min(self.size, len(as_good))
            return size + int(as_good[size - 1 :].argmax())
        fewest = int(np.flatnonzero(~as_good).max(initial=-1)) + 1
        merit = (1 + self.pi_) / (self.cs_ + 1e-300)
        return fewest + int(merit[fewest:].argmax()) + 1


def importance(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Their equations 2–8 as D/max D − R/max R, which is how Y = C·R + D ranks when D is in small units."""
    length = np.unique(y, return_counts=True)[1].min()
    clusters = [X[y == label][:length] for label in np.unique(y)]
    R, D = np.zeros((2, X.shape[1]))
    for f, g in combinations(clusters, 2):
        ff, gg, fg = (np.einsum("ij,ij->j", a, b) for a, b in ((f, f), (g, g), (f, g)))
        norms = np.sqrt(ff * gg)
        # A silent coordinate is the same in both clusters.
        R += np.divide(fg, norms, out=np.ones_like(norms), where=norms > 1e-18 * norms.max())
        D += np.sqrt(np.maximum(ff + gg - 2 * fg, 0))
    return D / (D.max() or 1) - R / (np.abs(R).max() or 1)


def quality_curves(
    X: np.ndarray, y: np.ndarray, order: np.ndarray | slice = slice(None)
) -> tuple[np.ndarray, np.ndarray]:
    """CS and PI of the first 1, 2, … columns, taken in this order.

    CS is Xie and Beni's W / (n · min‖cᵢ − cⱼ‖²): lower is better. PI is Fukuyama and Sugeno's B − W, divided
    by B + W so that scale does not matter: from −1 to 1, and higher is better.
    """
    y = np.unique(y, return_inverse=True)[1]
    centres = class_means(X, y)
    residuals = X - centres[y]
    within = np.cumsum(np.einsum("ij,ij->j", residuals, residuals)[order])
    between = np.cumsum((np.bincount(y) @ (centres - X.mean(axis=0)) ** 2)[order])
    nearest = np.min([np.cumsum((a - b)[order] ** 2) for a, b in combinations(centres, 2)], axis=0)
    return within / (len(X) * nearest + 1e-200), (between - within) / (between + within + 1e-200)


def cluster_quality(X: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """CS and PI of these points."""
    cs, pi = quality_curves(X, y)
    return float(cs[-1]), float(pi[-1])
