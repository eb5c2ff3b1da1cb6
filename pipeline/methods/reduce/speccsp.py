"""Tomioka and others' spectrally weighted CSP."""

from typing import Self

import numpy as np

from ...base.errors import NotApplicable
from ...base.progress import checkpoint
from ..features.filters import Band
from ..features.spectra import SILENCE
from ..storing import stored_as
from .base import Reduction
from .csp import COUNTS, SHRINKAGE, best_features, contrasts, require_channels, spatial_patterns, trial_weights


@stored_as("speccsp")
class SpecCsp(Reduction):
    """Takes `Coefficients`, and pools them in steps of 1 Hz. `freqs` has each one's step, from `whole_hertz`.

    `weights_` is (filters, steps), at `freqs_` Hz, and each row sums to 1. `filters` 0 is chosen in inner folds.
    """

    def __init__(
        self,
        freqs: np.ndarray,
        filters: int = 6,
        p: float = 1.0,
        q: float = 1.0,
        rounds: int = 3,
        shrinkage: float = SHRINKAGE,
        trace: bool = False,
    ) -> None:
        self.freqs = freqs
        self.filters = filters
        self.p = p
        self.q = q
        self.rounds = rounds
        self.shrinkage = shrinkage
        self.trace = trace

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        require_channels(F.shape[1])
        self.freqs_ = np.unique(np.rint(self.freqs[np.isfinite(self.freqs)]))

        def options(train: np.ndarray) -> list[np.ndarray]:
            self._alternate(F[train], y[train], max(COUNTS))
            X = self.transform(F)
            return [X[:, : count * contrasts(y)] for count in COUNTS]

        self._alternate(F, y, self.filters or COUNTS[best_features(y, options)])
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return np.log(np.einsum("tfk,fk->tf", self._spectra(F, self.filters_), self.weights_) + SILENCE)

    @property
    def steps(self) -> np.ndarray:
        # The first release stored exact frequencies, and its models still pool them by this rounding.
        return np.rint(self.freqs) == self.freqs_[:, None]

    def _spectra(self, F: np.ndarray, filters: np.ndarray) -> np.ndarray:
        """(trials, filters, steps): the power of each filter's output."""
        return (filters.T @ F) ** 2 @ self.steps.T

    def _alternate(self, F: np.ndarray, y: np.ndarray, count: int) -> None:
        labels = np.unique(y)
        powers = np.einsum("tck,tck->tk", F, F)[:, np.isfinite(self.freqs)].sum(axis=1)
        gains = np.sqrt(trial_weights(powers, self.trace))[:, None, None]
        cross = np.array([self._cross_spectra(F[y == label] * gains[y == label]) for label in labels])
        # Two classes: each has the filters that it excites. More: each has both ends against the rest.
        sides = [(y == label, cross[i], np.delete(cross, i, axis=0).mean(axis=0)) for i, label in enumerate(labels)]
        if len(labels) > 2:
            sides += [(~members, rest, own) for members, own, rest in sides]
        fits = [self._fit_side(F, *side, count=(count + 1) // 2) for side in sides]
        depth = min(len(filters) for filters, _, _ in fits)
        filters, patterns, self.weights_ = (
            np.stack([part[:depth] for part in parts], axis=1).reshape(depth * len(fits), -1)[: count * contrasts(y)]
            for parts in zip(*fits, strict=True)
        )
        self.filters_, self.patterns_ = filters.T, patterns.T

    def _cross_spectra(self, F: np.ndarray) -> np.ndarray:
        """(steps, channels, channels), averaged over the trials."""
        pooled = [F[:, :, step].swapaxes(0, 1).reshape(F.shape[1], -1) for step in self.steps]
        return np.array([part @ part.T for part in pooled]) / len(F)

    def _fit_side(
        self, F: np.ndarray, members: np.ndarray, own: np.ndarray, rest: np.ndarray, count: int
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Filters, patterns and weights, as rows, for more power in `members` than in the others."""
        weights = np.full((1, len(own)), 1 / len(own))
        filters = patterns = np.empty(0)
        for _ in range(self.rounds):
            checkpoint()
            candidates = [np.array([np.tensordot(row, own, 1), np.tensordot(row, rest, 1)]) for row in weights]
            solved = [(means, *spatial_patterns(means, self.shrinkage)) for means in candidates]
            _, filters, patterns = max(solved, key=lambda fit: _contrast(fit[0], fit[1][:, 0]))
            filters, patterns = filters[:, : 2 * count : 2], patterns[:, : 2 * count : 2]
            weights = self._weights(self._spectra(F, filters), members)
        return filters.T, patterns.T, weights

    def _weights(self, spectra: np.ndarray, members: np.ndarray) -> np.ndarray:
        own, rest = spectra[members], spectra[~members]
        gap = np.maximum(own.mean(axis=0) - rest.mean(axis=0), 0) / (own.var(axis=0) + rest.var(axis=0) + 1e-200)
        # For each coefficient, or a step that happens to pool one more than its neighbours would weigh more.
        level = (own.mean(axis=0) + rest.mean(axis=0)) / 2 / self.steps.sum(axis=1)
        weights = _unit(gap) ** self.q * _unit(level) ** self.p
        return _unit(np.where(weights.any(axis=1, keepdims=True), weights, 1.0))


def whole_hertz(freqs: np.ndarray, band: Band) -> np.ndarray:
    """The step of each frequency, with halves rounded up; NaN for those on the filter's skirts, outside the band."""
    steps, (low, high) = np.floor(freqs + 0.5 + 1e-9), np.floor(np.add(band, 0.5))
    inside = (low <= steps) & (steps <= high)
    if not inside.any():
        raise NotApplicable(f"The window is too short for {band[0]:g}–{band[1]:g} Hz. Widen one or the other.")
    return np.where(inside, steps, np.nan)


def _contrast(means: np.ndarray, spatial_filter: np.ndarray) -> float:
    own, rest = means @ spatial_filter @ spatial_filter
    return own / (own + rest)


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / (rows.sum(axis=1, keepdims=True) + 1e-300)
