"""Bayesian averaging of ridge regressions: no winner is picked, and nothing is tuned on inner folds."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import log_softmax, softmax

from ...base.progress import checkpoint
from .. import spd
from ..features.filters import Band
from ..storing import stored_as
from .base import LinearClassifier
from .hypotheses import Hypothesis, View, hypotheses

STRENGTHS = np.array([0.3, 1, 3, 10, 30, 100])  # the variance that a view explains, over that of the noise
TRUST = np.array([0.0, 1.0, 2.0])  # in borrowed weights: none, as they are, or a clearer person than most
# No hypothesis is wholly true, and then the full likelihood backs one of them too soon. So it is raised to this power.
TEMPERING = 1 / 3
SHARPNESS = np.geomspace(0.25, 32, 43)  # from scores to log odds

_TINY = 1e-12


@stored_as("model-average")
class ModelAverage(LinearClassifier):
    """A linear classifier of `Recentring`'s features that takes all classes to be equally likely.

    The classes are regressed on each of the `hypotheses` at several strengths, and the regressions are
    averaged by their tempered marginal likelihood. `borrowed` (log powers, classes) is the mean of the
    weights' prior, as far as the trials bear it out.
    """

    def __init__(self, places: np.ndarray, bands: Sequence[Band], borrowed: np.ndarray | None = None) -> None:
        self.places = places
        self.bands = bands
        self.borrowed = borrowed

    def _scale(self, spread: np.ndarray) -> float:
        return 1.0  # the features are logarithms, and already alike

    def fitter(self, X: np.ndarray) -> Callable[[np.ndarray], Self]:
        scaled = self.unfitted()
        Z = scaled._fit_scale(X)
        regressions = self._regressions(Z)

        def fit(y: np.ndarray) -> Self:
            fitted = copy(scaled)
            fitted._fit_weights(regressions, Z, fitted._fit_classes(y))
            return fitted

        return fit

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        self._fit_weights(self._regressions(Z), Z, y)

    def _regressions(self, Z: np.ndarray) -> "Regressions":
        return Regressions(Z, hypotheses(self.places, self.bands, Z.shape[1]))

    def _fit_weights(self, regressions: "Regressions", Z: np.ndarray, y: np.ndarray) -> None:
        members = np.eye(len(self.classes_))[y]
        balance = (members / members.sum(axis=0)).mean(axis=1)
        weights, unseen = regressions.average(members, self._prior(Z), TEMPERING)
        self.weights_ = weights * _sharpness(unseen - balance @ (Z @ weights), y, balance)
        self.offsets_ = -balance @ Z @ self.weights_

    def _prior(self, F: np.ndarray) -> np.ndarray | None:
        if self.borrowed is None:
            return None
        present = self.borrowed[:, self.classes_]
        return np.pad(present - present.mean(axis=1, keepdims=True), ((0, F.shape[1] - len(present)), (0, 0)))


class Regressions:
    """Each hypothesis h at each strength s and trust t, over n trials of c classes.

    With flat priors on the intercept and the log of the noise, all of it is in closed form. For the mean kernel K of
    a hypothesis's views, P = (I + sK)⁻¹ − 11ᵀ/n, which no label affects. The dual weights are P·targets, and
    leaving out trial i gives the error (P·targets)ᵢ / Pᵢᵢ (Rasmussen and Williams, section 5.4.2).
    """

    def __init__(self, F: np.ndarray, candidates: Sequence[Hypothesis]) -> None:
        self._F = F
        seen = {view: _Seen(F, view) for view in {view for hypothesis in candidates for view in hypothesis.views}}
        self._kernels = [_Kernel([seen[view] for view in hypothesis.views]) for hypothesis in candidates]
        self._beliefs = np.log([hypothesis.belief for hypothesis in candidates])[:, None, None]
        self._diagonals = np.array([kernel.diagonal for kernel in self._kernels])[:, :, None]  # (h, s, 1, n)
        self._volumes = np.array([kernel.volume for kernel in self._kernels])[:, :, None]  # (h, s, 1)

    def average(
        self, members: np.ndarray, prior: np.ndarray | None = None, tempering: float = 1.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """The posterior mean of the weights (features, classes), and each trial's scores had it been left out."""
        F, targets = self._F, members - members.mean(axis=0)
        trust, prior = (TRUST[:1], np.zeros((F.shape[1], members.shape[1]))) if prior is None else (TRUST, prior)
        foreseen = F @ prior
        unexplained = targets - trust[:, None, None] * (foreseen - foreseen.mean(axis=0))
        duals = np.array([kernel.dual(unexplained) for kernel in self._kernels])  # (h, s, t, n, c)
        evidence, evidence_without = self._evidence(unexplained, duals)

        shares = _shares(self._beliefs + tempering * evidence)
        weights = (shares.sum(axis=(0, 1)) @ trust) * prior
        mean_duals = np.einsum("hst,hstnc->hnc", shares * STRENGTHS[:, None], duals)
        for kernel, dual in zip(self._kernels, mean_duals, strict=True):
            for one in kernel.seen:
                weights[one.view.columns] += one.weights(dual / len(kernel.seen))

        shares = _shares(self._beliefs[..., None] + tempering * evidence_without)
        errors = np.einsum("hstn,hstnc->nc", shares / self._diagonals, duals)
        # Leaving a trial out also moves the mean target away from its class, which is no fault of the weights.
        return weights, targets - errors + targets / max(len(F) - 1, 1)

    def _evidence(self, targets: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The log of the marginal likelihood (h, s, t), and the same with each trial left out (h, s, t, n)."""
        count, freedom = targets.shape[1], max(targets.shape[-1] - 1, 1)

        def evidence(volume: np.ndarray, misfit: np.ndarray, count: int) -> np.ndarray:
            return -freedom / 2 * (volume + (count - 1) * np.log(np.maximum(misfit, _TINY)))

        misfit = np.einsum("tnc,hstnc->hst", targets, duals)
        misfit_without = misfit[..., None] - np.einsum("...c,...c->...", duals, duals) / self._diagonals
        volume_without = self._volumes[..., None] + np.log(self._diagonals)
        return evidence(self._volumes, misfit, count), evidence(volume_without, misfit_without, count - 1)


def _shares(log_odds: np.ndarray) -> np.ndarray:
    """Each regression's part in the average, as (hypotheses, strengths, trusts, …).

    Half always goes to those that borrow nothing, since a few trials can favour a poor library by chance.
    """
    shares = softmax(log_odds, axis=(0, 1, 2))
    shares[:, :, :1] += softmax(log_odds[:, :, :1], axis=(0, 1, 2))
    return shares / 2


class _Seen:
    """The centred trials through one view, at unit total variance. Hypotheses with that view share it.

    A view with more directions than trials keeps only its kernel, which is the smaller.
    """

    def __init__(self, F: np.ndarray, view: View) -> None:
        values = view.of(F)
        values -= values.mean(axis=0)
        spread = np.linalg.norm(values) / np.sqrt(len(F))
        self._F, self.view = F, view
        self.scale = 1 / spread if spread > _TINY * view.gain else 0.0
        values *= self.scale
        self.trials, self.directions = values.shape
        self._is_wide = self.directions > self.trials
        if self._is_wide:
            self.kernel = values @ values.T
        else:
            self.values = values

    @cached_property
    def kernel(self) -> np.ndarray:
        return self.values @ self.values.T

    def weights(self, dual: np.ndarray) -> np.ndarray:
        if self._is_wide:  # a view is linear, so it may as well come after the sum over the trials
            return self.view.weights(self.view.of((dual - dual.mean(axis=0)).T @ self._F).T * self.scale**2)
        return self.view.weights(self.values.T @ dual * self.scale)


class _Kernel:
    """One hypothesis's matrix P at each strength."""

    def __init__(self, seen: Sequence[_Seen]) -> None:
        checkpoint()
        values, self._vectors = _kernel_axes(seen)
        gains = STRENGTHS[:, None] * values
        self.seen, self._explained = seen, gains / (1 + gains)
        self.diagonal = np.maximum(1 - 1 / len(self._vectors) - self._explained @ (self._vectors**2).T, _TINY)
        self.volume = np.log1p(gains).sum(axis=1)

    def dual(self, targets: np.ndarray) -> np.ndarray:
        """P·targets, as (s, t, n, c)."""
        return targets - self._vectors @ (self._explained[:, None, :, None] * (self._vectors.T @ targets))


def _kernel_axes(seen: Sequence[_Seen]) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues and eigenvectors of the views' mean kernel, by the cheaper way."""
    if sum(one.directions for one in seen) >= seen[0].trials:
        return spd.principal_axes(np.mean([one.kernel for one in seen], axis=0))
    joined = np.hstack([one.values for one in seen]) / np.sqrt(len(seen))
    values, directions = spd.principal_axes(joined.T @ joined)
    return values, joined @ directions / np.sqrt(values)


def _sharpness(scores: np.ndarray, y: np.ndarray, balance: np.ndarray) -> float:
    """The factor that calibrates left-out scores. It is positive, so it changes no decision."""
    hits = log_softmax(SHARPNESS[:, None, None] * scores, axis=2)[:, np.arange(len(y)), y]
    return float(np.exp(softmax(len(y) * hits @ balance) @ np.log(SHARPNESS)))
