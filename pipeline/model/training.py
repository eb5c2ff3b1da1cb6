"""From trials to a model that carries its honest score."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from ..base.errors import InputError, NotApplicable
from ..base.progress import portion
from ..choosing.evidence import log_odds
from ..choosing.forecast import RunScores, forecast
from ..choosing.tally import Pick
from ..eeg.marks import MOST_MARKS, joined, marks_by_trial
from ..eeg.montage import match_channels
from ..eeg.trials import Trials, rest_among
from ..evaluate.budget import Budget, Point, electrode_budget
from ..evaluate.comparison import borrowed, checked_plan, compare_trials, concluded
from ..evaluate.confounds import frontal_channels
from ..evaluate.elimination import method_for, recorded_features, shrinking_subsets
from ..evaluate.feature_curve import FeatureCurve, FeaturePoint
from ..evaluate.results import Comparison, Result
from ..evaluate.statistics import score
from ..evaluate.validation import Validator
from ..evaluate.verdict import verdict_on
from ..methods.adapting.fitting import fitted_with_calibration
from ..methods.building import decoder_for
from ..methods.catalogue import method_names, settings_of
from ..methods.outside.running import cannot_be_saved
from ..methods.plan import RECORDED, Plan
from .origin import Origin
from .trained import Model

_SCORE_KEYS = ("accuracy", "interval", "beats_chance", "accuracy_without_frontal", "later_days", "balanced", "auc")


def train_model(
    trials: Trials, method: str, plan: Plan | None = None, on_ignored: Callable[[Model], list[Pick]] | None = None
) -> Model:
    """Cross-validate one method for its score, then fit it to all the trials.

    `on_ignored` tries the model on choices that were to get no answer, and the score then counts those too.
    """
    name = _one(method, plan or Plan())
    with portion(0, 1.25):
        comparison = compare_trials(trials, replace(plan or Plan(), methods=(name,)))
    with portion(4, 5, "Training on all trials"):
        model = model_from(comparison, name)
        if on_ignored and (ignored := on_ignored(model)):
            return replace(model, score=score_of(comparison, comparison.results[0], ignored))
        return model


def model_from(comparison: Comparison, method: str) -> Model:
    """Fit a method that was compared to all the trials, except those of files that were kept for testing."""
    result = next(result for result in comparison.results if result.name == method)
    if method in comparison.plan.outside:
        raise cannot_be_saved(method)
    if not result.scores:
        raise NotApplicable(f"{method} cannot be trained. {result.problem}")
    plan, trials = comparison.plan, comparison.trials
    decoder = decoder_for(method, trials, plan, borrowed(trials, replace(plan, methods=(method,))))
    if plan.test_runs:
        trials = trials.take(~np.isin(trials.run, plan.test_runs))
    fitted, calibration = fitted_with_calibration(method, decoder, trials, plan.band)
    needed = trials.pick(trials.channels[row] for row in fitted.needed_channels(len(trials.channels)))
    return Model(
        method,
        fitted,
        trials.channels,
        trials.sfreq,
        trials.X.shape[2],
        trials.window,
        trials.classes,
        dict(trials.events),
        slices=trials.slices,
        fingerprints=frozenset(needed.fingerprints()),
        score=score_of(comparison, result),
        settings=_settings(method, plan),
        marks=joined(marks_by_trial(needed))[:MOST_MARKS],
        origin=Origin(tuple(sorted(trials.participants)), date.today().isoformat()).as_json(),
        calibration=calibration,
    )


def _settings(method: str, plan: Plan) -> dict[str, Any]:
    """What it takes to train it again."""
    settings = settings_of(method, plan.settings) | {"band": plan.band and list(plan.band), "seed": plan.seed}
    if plan.reference != RECORDED:
        settings["reference"] = plan.reference
    if plan.most_features:
        settings["most_features"] = plan.most_features
    return settings


def model_keeping(curve: FeatureCurve, point: FeaturePoint) -> Model:
    """A model of no more features than that point of the curve has."""
    most = 0 if point is curve.points[-1] else point.count
    return train_model(curve.trials, curve.plan.methods[0], replace(curve.plan, most_features=most))


def score_of(comparison: Comparison, result: Result, ignored: Sequence[Pick] = ()) -> dict[str, Any]:
    """What a model of this method carries as its `score`."""
    summary = replace(comparison, verdict=verdict_on(comparison, result, ignored)).summary()
    row = comparison.summary_of(result)
    own = {key: row[key] for key in _SCORE_KEYS if key in row}
    if questions := summary["verdict"].pop("choices", None) or _forecast(comparison, result):
        own["questions"] = questions
    return own | {key: summary[key] for key in ("trials", "chance", "cv", "verdict", "warnings")}


def _forecast(comparison: Comparison, result: Result) -> dict[str, Any] | None:
    """How questions would go, for two classes of which one is rest."""
    trials, tested = comparison.trials, comparison.folding.tested
    if len(trials.classes) != 2 or (rest := rest_among(trials.classes)) is None:
        return None
    act = 1 - trials.classes.index(rest)
    _, first, group = np.unique(trials.group[tested], return_index=True, return_inverse=True)
    scores = np.bincount(group, log_odds(result.probabilities[tested], act)) / np.bincount(group)
    acts, runs = trials.y[tested][first] == act, trials.run[tested][first]
    by_run = [RunScores(scores[acts & (runs == run)], scores[~acts & (runs == run)]) for run in np.unique(runs)]
    return forecast(by_run, trials.window[0] + trials.slices * trials.seconds, knows_rest=False)


def model_within(budget: Budget, point: Point, method: str = "") -> Model:
    """A model of the electrodes at a point of the budget, by default with the budget's own method.

    Those were chosen on all trials, so cross-validating them again would flatter. In the score that it carries,
    each fold chose its own.
    """
    method = method or budget.method
    trials, plan = budget.trials.pick(point.channels), checked_plan(replace(budget.plan, methods=(method,)))
    if plan.library_contents != budget.plan.library_contents:
        raise InputError("The library has changed since these results. Work them out again.")
    probabilities = (
        point.probabilities if method == budget.method and not plan.most_features else _held_out(budget, point, plan)
    )
    scores = score(probabilities, trials, budget.folding)
    result = Result(method, probabilities=probabilities, decoders=(decoder_for(method, trials, plan),), scores=scores)
    if not frontal_channels(trials) and any(warning.code == "eye_confound" for warning in budget.warnings):
        result = replace(result, without_frontal=scores)
    return model_from(concluded(Comparison(trials, plan, budget.folding, (result,), None, budget.warnings)), method)


def _held_out(budget: Budget, point: Point, plan: Plan) -> np.ndarray:
    """Another method's probabilities, on the electrodes that each fold chose."""
    probabilities = np.full_like(point.probabilities, np.nan)
    for fold, channels in zip(budget.folding.folds, point.by_fold, strict=True):
        trials = budget.trials.pick(channels)
        decoder, F = Validator(trials).ready_for(fold.train, plan.methods[0], plan, borrowed(trials, plan))
        probabilities[fold.test] = decoder.fitted(F[fold.train], trials.y[fold.train]).probabilities(F[fold.test])
    return probabilities


def train_on_fewest(trials: Trials, plan: Plan, count: int | None, method: str = "") -> Model:
    """A model of the best `count` electrodes, or of as few as will do."""
    method = _one(method or method_for(trials), plan)
    budget = electrode_budget(trials, plan, None if count is None else [count])
    return model_within(budget, budget.curve[0] if count else budget.enough or budget.whole, method)


def _one(method: str, plan: Plan) -> str:
    if method in plan.outside:
        raise cannot_be_saved(method)
    name, *others = method_names(method)
    if others:
        raise InputError("A model is made from one method. Name only one.")
    return name


def were_chosen_from(channels: Sequence[str], trials: Trials, plan: Plan) -> bool:
    """Whether these are just the electrodes that the electrode budget picks from these trials."""
    rows, missing = match_channels(channels, trials.channels)
    if missing or len(rows) == len(trials.channels):
        return False
    plan = checked_plan(replace(plan, methods=(method_for(trials),)))
    trials = trials.take(~np.isin(trials.run, plan.test_runs))
    F, prior = recorded_features(trials, plan.band), borrowed(trials, plan)
    (subset,) = shrinking_subsets(F, trials, np.arange(len(trials)), [len(rows)], plan, prior)
    return set(subset.rows.tolist()) == set(rows)
