"""Every trial as a point in a plane.

A projection that has seen the labels separates even noise. So each fold's projection places only the trials
that it held out, and the folds' planes are laid over each other by their training trials.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError, NotApplicable
from ..base.progress import report
from ..base.tables import Table
from ..eeg.recording import Recording
from ..eeg.selection import TrialKey
from ..eeg.trials import Trials
from ..evaluate.folds import Folding, make_folds
from ..evaluate.results import Comparison, Result
from ..evaluate.statistics import ALPHA, Scores, score
from ..evaluate.validation import Validator
from ..methods import spd
from ..methods.building import decoder_for
from ..methods.classify.base import class_means
from ..methods.classify.discriminants import EvenLda, Lda
from ..methods.decoder import features_of
from ..methods.features.covariances import Covariances, filter_bank
from ..methods.features.spectra import SILENCE
from ..methods.features.waveforms import EVOKED_BAND, Waveforms
from ..methods.plan import RECORDED, Plan
from ..methods.reduce.coordinates import cluster_quality
from ..methods.reduce.csp import Csp
from ..methods.reduce.evoked import Evoked, Toeplitz
from .scores import Band, require_classes
from .spatial_filters import filtered
from .survey import Look, decibels
from .traces import trial_keys

INSIDE = 2 / 3  # of a class's trials lie within its ellipse, if they are normally distributed
_BAND_WIDTH = 4.0
_LEAST_PROBABILITY = 1e-6  # a tree says 0, whose logarithm has no place
_CLEAR = 0.8  # sorted correctly, from which the clouds look apart
_USUAL_PERCENTILES = (2.5, 97.5)
_COMPARABLE = "so they can be compared between these pictures"
_FLATTERED = "but on training trials they flatter: do not compare them with another picture's"

Plane = tuple[np.ndarray, tuple[str, str]]  # (all trials, 2), and what the axes are
Fit = Callable[[np.ndarray, int | None], Plane]  # from training trials and, if there is one, the fold's number


@dataclass(frozen=True, eq=False)
class Projection:
    trials: Trials
    index: np.ndarray  # the trial of each point
    points: np.ndarray  # (points, 2)
    axes: tuple[str, str]
    kind: str  # `decision`, `held out`, `training`, or `unsupervised`
    cs: float
    pi: float
    sorting: Scores | None = None  # of held-out trials by straight lines in this plane, or by the decision

    @property
    def labels(self) -> tuple[str, str]:
        """The axes with their units, mostly standard deviations of the training trials."""
        first, second = self.axes
        return self.axes if self.kind == "decision" else (f"{first} (SD)", f"{second} (SD)")

    @property
    def separates(self) -> bool:
        return self.sorting is not None and self.sorting.p_chance < ALPHA

    @property
    def finding(self) -> str:
        if not self.sorting:
            return ""
        sorter = "the method" if self.kind == "decision" else "a straight cut"
        share = f"{sorter} sorts {share_of_trials(self.sorting)}"
        share += f", with an AUC of {self.sorting.auc:.2f}" if self.trials.are_flashes else ""
        if not self.separates:
            return f"The classes do not separate here: {share}, which luck could do"
        return f"The classes {'separate' if self.sorting.balanced_accuracy >= _CLEAR else 'overlap'}: {share}"

    @property
    def y(self) -> np.ndarray:
        return self.trials.y[self.index]

    @property
    def quality(self) -> str:
        text = (
            f"Overlap (CS) {self.cs:.3g}, lower is better; separation (PI) {self.pi:.2f}, higher is better. Both are "
            f"measured in the classes' own spread, {_FLATTERED if self.kind == 'training' else _COMPARABLE}."
        )
        return "" if np.isnan(self.cs) else text.replace(" -", " −")

    def keys(self, recordings: Sequence[Recording]) -> list[TrialKey]:
        keys = trial_keys(self.trials, recordings)
        return [keys[i] for i in self.index]

    def ellipse(self, label: int) -> np.ndarray:
        """(points, 2) round a class; empty if it has too few trials."""
        own = self.points[self.y == label]
        if len(own) < 3:
            return np.empty((0, 2))
        variances, directions = np.linalg.eigh(np.cov(own.T))
        radii = np.sqrt(-2 * np.log(1 - INSIDE) * np.maximum(variances, 0))
        angles = np.linspace(0, 2 * np.pi, 73)
        return own.mean(axis=0) + (np.c_[np.cos(angles), np.sin(angles)] * radii) @ directions.T

    def table(self) -> Table:
        trials = self.trials
        rows = [
            (
                int(trials.run[i]) + 1,
                trials.resampled_onset[i] / trials.sfreq,
                trials.classes[trials.y[i]],
                *point,
                self.kind,
            )
            for i, point in zip(self.index, self.points.tolist(), strict=True)
        ]
        return Table(("Recording", "Event (s)", "Class", *self.axes, "Shown as"), rows)


def share_of_trials(scores: Scores) -> str:
    """In the verdict's measure, whose chance level does not depend on the sizes of the classes."""
    alike = "" if f"{scores.accuracy:.0%}" == f"{scores.balanced_accuracy:.0%}" else " (each class counted alike)"
    return f"{scores.balanced_accuracy:.0%} of held-out trials{alike}"


def project_csp(trials: Trials, band: Band, plan: Plan, held_out: bool) -> Projection:
    """Two classes have one filter each. More have too many for a plane, so LDA makes one."""

    def fit(train: np.ndarray, _: int | None) -> Plane:
        X = Csp(2).fit(F[train], trials.y[train]).transform(F)
        if X.shape[1] == 2:
            return X, ("Log power, first CSP filter", "Log power, last CSP filter")
        return _discriminant_plane(X, trials.y, train)

    require_classes(trials)
    F = features_of(Covariances(trials.sfreq, band), trials.X)
    return _supervised(trials, fit, plan, held_out)


def project_result(comparison: Comparison, result: Result, held_out: bool) -> Projection:
    """LDA of what the method's classifier gets, in the comparison's own folds."""

    def fit(train: np.ndarray, fold: int | None) -> Plane:
        decoder = result.decoders[fold or 0]
        F = validator.features(decoder.features)  # each fold may have chosen another reference
        if fold is None:
            decoder = decoder.fitted(F, trials.y)
        if isinstance(decoder.reduction, Evoked | Toeplitz) and len(trials.classes) == 2:
            return _response_plane(decoder.reduction, F, train)
        return _discriminant_plane(_per_trial(decoder.reduced(F)), trials.y, train)

    trials, validator = comparison.trials, Validator(comparison.trials)
    return _held_out(trials, fit, comparison.folding) if held_out else _whole(trials, fit, "training")


def project_decision(comparison: Comparison, result: Result) -> Projection:
    """Along the method's own held-out decision, so that the picture agrees with its score.

    For a linear classifier that is its discriminant. LDA of the same features can do far worse than the method.
    """
    trials, classes = comparison.trials, comparison.trials.classes
    if trials.are_flashes:  # against time, a lapse of attention shows
        index = comparison.folding.tested
        upwards, name = index + 1, "Flashes, in their order"
    else:
        plane = project_result(comparison, result, held_out=True)
        index, upwards, name = plane.index, plane.points[:, 1], plane.labels[1]
    logs = np.log(np.maximum(result.probabilities[index], _LEAST_PROBABILITY))
    if len(classes) == 2:
        points = np.c_[logs[:, 1] - logs[:, 0], upwards]
        axes = (f"Decision (log odds of {classes[1]} against {classes[0]})", name)
    else:
        odds = logs - logs.mean(axis=1, keepdims=True)
        points = odds @ np.linalg.svd(odds - odds.mean(axis=0), full_matrices=False)[2][:2].T
        axes = ("Decision, first direction (log odds)", "Decision, second direction (log odds)")
    return replace(_projection(trials, index, points, axes, "decision"), sorting=result.scores)


def project_pca(trials: Trials, look: Look, plan: Plan) -> Projection:
    bands = filter_bank(look.band, _BAND_WIDTH, trials.sfreq)
    return _principal_plane(trials, decibels(trials, [look.spatial], bands).reshape(len(trials), -1), plan)


def project_waveforms(trials: Trials, plan: Plan) -> Projection:
    """PCA of every electrode's slow waveform."""
    F = features_of(Waveforms(trials.sfreq, plan.band or EVOKED_BAND), trials.X)
    return _principal_plane(trials, _clipped(F), plan)


def project_bottleneck_power(trials: Trials, look: Look, plan: Plan) -> Projection:
    """PCA of the power of the bottleneck's units. Just two would be one rhythm's sine and cosine."""
    return _principal_plane(trials, _per_trial(_code(trials, look, plan)), plan)


def project_bottleneck_mean(trials: Trials, look: Look, plan: Plan) -> Projection:
    """PCA of the code averaged over each trial. A rhythm cancels in a mean, except where the network bends it."""
    means = np.array([trial.mean(axis=0) for trial in _without_blinks(_code(trials, look, plan))])
    return _principal_plane(trials, means, plan)


def _code(trials: Trials, look: Look, plan: Plan) -> np.ndarray:
    """(trials, samples, units). Only the look's electrodes, since a few units spent on a whole cap keep its noise."""
    few = filtered(trials, look.spatial, look.electrodes)
    decoder = decoder_for("bottleneck", few, replace(plan, band=look.band, reference=RECORDED))
    unlabelled = np.zeros_like(trials.y)  # or the classes would decide which samples it learns from
    return decoder.reduction.fit_transform(features_of(decoder.features, few.X), unlabelled)


def _principal_plane(trials: Trials, X: np.ndarray, plan: Plan) -> Projection:
    Z = _standardised(X)
    if Z.shape[1] < 2 or len(trials) < 3 or not Z.any():
        raise NotApplicable(
            "A plane needs three trials and two features. Widen the band, or give the network more units."
        )
    _, sizes, directions = np.linalg.svd(Z, full_matrices=False)
    first, second = (f"Component {i + 1}, {sizes[i] ** 2 / np.sum(sizes**2):.0%} of variance" for i in (0, 1))
    projection = _whole(trials, lambda *_: (Z @ directions[:2].T, (first, second)), "unsupervised")
    try:
        folding = make_folds(trials, plan)
    except InputError:  # one class, or a few trials, are still worth a look
        return projection
    return replace(projection, sorting=_sorting(trials, [projection.points] * len(folding.folds), folding))


def _sorting(trials: Trials, planes: Sequence[np.ndarray], folding: Folding) -> Scores:
    """How well straight lines, drawn by each fold's training trials in its plane, sort the held-out ones."""
    probabilities = np.zeros((len(trials), len(trials.classes)))
    for points, fold in zip(planes, folding.folds, strict=True):
        lines = (EvenLda if trials.are_flashes else Lda)().fit(points[fold.train], trials.y[fold.train])
        probabilities[fold.test] = lines.predict_proba(points[fold.test])
    return score(probabilities, trials, folding)


def _per_trial(reduced: np.ndarray) -> np.ndarray:
    """What a method gives for every sample swings round zero, so a trial is known by its power."""

    if reduced.ndim == 2:
        return reduced
    return np.log(np.array([trial.var(axis=0) for trial in _without_blinks(reduced)]) + SILENCE)


def _without_blinks(reduced: np.ndarray) -> list[np.ndarray]:
    whole = [trial[~np.isnan(trial).any(axis=1)] for trial in reduced]
    if not all(map(len, whole)):
        raise NotApplicable("Every sample of a trial was dropped as a blink. Raise the eye limit in Train.")
    return whole


def _response_plane(reduction: Evoked | Toeplitz, F: np.ndarray, train: np.ndarray) -> Plane:
    """These methods end in a single score, so the plane shows what goes into it."""
    Z = reduction.taming_.transform(F)
    if isinstance(reduction, Evoked):
        tangent_score = reduction.xdawn_.of_tamed(Z) @ reduction.tangent_weights_
        return np.c_[reduction.toeplitz_.of_tamed(Z), tangent_score], ("Score of toeplitz", "Score of xdawn")
    return _beside_the_rest(reduction.of_tamed(Z), _clipped(F), train)


def _clipped(F: np.ndarray) -> np.ndarray:
    """(trials, values), in which a few blinks cannot claim a direction for themselves."""
    values = F.reshape(len(F), -1)
    return np.clip(values, *np.percentile(values, _USUAL_PERCENTILES, axis=0))


def _discriminant_plane(X: np.ndarray, y: np.ndarray, train: np.ndarray) -> Plane:
    scores = X @ Lda().fit(X[train], y[train]).axes(X[train], y[train])
    if X.shape[1] == 1:
        return np.c_[X, np.arange(len(X))], ("The only feature", "Order of the trials")
    if scores.shape[1] > 1:
        return scores[:, :2], ("First discriminant", "Second discriminant")
    return _beside_the_rest(scores, X, train)


def _beside_the_rest(scores: np.ndarray, X: np.ndarray, train: np.ndarray) -> Plane:
    Z, first = _standardised(X, train), _standardised(scores, train)
    rest = Z - first * (first[train] * Z[train]).mean(axis=0)
    leading = np.linalg.svd(rest[train], full_matrices=False)[2][0]
    return np.c_[first, rest @ leading], ("Discriminant", "Leading remaining direction")


def _standardised(X: np.ndarray, train: np.ndarray | slice = slice(None)) -> np.ndarray:
    spread = X[train].std(axis=0)
    return (X - X[train].mean(axis=0)) / np.where(spread > 1e-12 * spread.max(), spread, np.inf)


def _supervised(trials: Trials, fit: Fit, plan: Plan, held_out: bool) -> Projection:
    return _held_out(trials, fit, make_folds(trials, plan)) if held_out else _whole(trials, fit, "training")


def _whole(trials: Trials, fit: Fit, kind: str) -> Projection:
    everything = np.arange(len(trials))
    points, axes = fit(everything, None)
    return _projection(trials, everything, _standardised(points), axes, kind)


def _held_out(trials: Trials, fit: Fit, folding: Folding) -> Projection:
    folds = folding.folds
    planes: list[Plane] = []
    for number, fold in enumerate(folds):
        report(number / len(folds))
        points, axes = fit(fold.train, number)
        planes.append((_standardised(points, fold.train), axes))
    (reference, axes), placed = planes[0], []
    for fold, (points, own_axes) in zip(folds, planes, strict=True):
        agreement = points[fold.train].T @ reference[fold.train]
        left, _, right = np.linalg.svd(agreement)
        # Two discriminants span a plane that may turn; other axes each have a meaning, and may only flip.
        turn = left @ right if own_axes[1] == "Second discriminant" else np.diag(np.copysign(1, np.diag(agreement)))
        placed.append(points[fold.test] @ turn)
    tested = np.concatenate([fold.test for fold in folds])
    projection = _projection(trials, tested, np.vstack(placed), axes, "held out")
    return replace(projection, sorting=_sorting(trials, [points for points, _ in planes], folding))


def _sphered(points: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Stretched until the classes are round, so that nothing depends on the units or the slant of the axes."""
    y = np.unique(y, return_inverse=True)[1]
    within = points - class_means(points, y)[y]
    return points @ spd.inverse_root(within.T @ within / len(points))


def _projection(trials: Trials, index: np.ndarray, points: np.ndarray, axes: tuple[str, str], kind: str) -> Projection:
    y = trials.y[index]
    cs, pi = cluster_quality(_sphered(points, y), y) if len(set(y)) > 1 else (np.nan, np.nan)
    return Projection(trials, index, points, axes, kind, cs, pi)
