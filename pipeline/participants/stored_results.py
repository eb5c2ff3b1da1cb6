"""Results as JSON and plain arrays, for the workspace file."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ..base.errors import Notice
from ..eeg.trials import Trials
from ..evaluate.budget import Budget, Point
from ..evaluate.comparison import concluded
from ..evaluate.experiments import ExperimentRun
from ..evaluate.experiments.findings import as_json, from_json
from ..evaluate.feature_curve import FeatureCurve, FeaturePoint
from ..evaluate.folds import Fold, Folding
from ..evaluate.learning import CurvePoint, LearningCurve
from ..evaluate.results import Comparison, Result
from ..evaluate.statistics import Scores, score
from ..evaluate.task_pairs import Pair, TaskPairs
from ..methods.plan import Plan
from ..model.parts import decode, encode

Arrays = dict[str, np.ndarray]
Stored = Mapping[str, Any]
Answer = Budget | LearningCurve | FeatureCurve | TaskPairs | ExperimentRun

_RESULT_FIELDS = (
    *("name", "problem", "probabilities", "decoders"),
    *("seconds", "sample_accuracy", "note", "null_accuracies"),
    *("features_in", "outside_features"),  # since version 3
)


def stored_comparison(comparison: Comparison, arrays: Arrays) -> dict[str, Any]:
    results = [
        {name: encode(getattr(result, name), arrays) for name in _RESULT_FIELDS}
        | {"without_frontal": result.without_frontal and _stored_scores(result.without_frontal)}
        for result in comparison.results
    ]
    later = comparison.later and stored_comparison(comparison.later, arrays)
    return _stored_setting(comparison) | {"results": results, "later": later}


def comparison_from(stored: Stored, trials: Trials, arrays: Arrays) -> Comparison:
    setting = _setting(stored, trials)
    results = []
    for row in stored["results"]:
        result = Result(**{name: decode(row[name], arrays) for name in _RESULT_FIELDS if name in row})
        if result.decoders and "features_in" not in row:
            result = replace(result, features_in=result.decoders[0].input_count(trials.X[0]))
        if not result.problem:
            result = replace(result, scores=score(result.probabilities, trials, setting["folding"]))
        if without := row["without_frontal"]:
            values = without | {"interval": tuple(without["interval"]), "confusion": np.array(without["confusion"])}
            result = replace(result, without_frontal=Scores(**values))
        results.append(result)
    later = stored.get("later") and comparison_from(stored["later"], trials, arrays)
    return concluded(Comparison(**setting, results=tuple(results), later=later))


def stored_answer(answer: Answer, arrays: Arrays) -> dict[str, Any]:
    if isinstance(answer, ExperimentRun):
        return {"kind": "experiment", "plan": answer.plan.as_json(), "findings": list(map(as_json, answer.findings))}
    points = (*answer.curve, answer.whole) if isinstance(answer, Budget) else answer.points
    stored = _stored_setting(answer)
    stored["points"] = [{key: encode(value, arrays) for key, value in vars(point).items()} for point in points]
    if isinstance(answer, LearningCurve):
        return stored | {"kind": "learning", "balanced": answer.is_balanced}
    if isinstance(answer, Budget):
        return stored | {"kind": "budget", "enough": answer.enough and answer.enough.count}
    return stored | {"kind": "features" if isinstance(answer, FeatureCurve) else "pairs"}


def answer_from(stored: Stored, trials: Trials, arrays: Arrays) -> Answer:
    if stored["kind"] == "experiment":
        return ExperimentRun(trials, Plan.from_json(stored["plan"]), tuple(map(from_json, stored["findings"])))
    points = [{key: decode(value, arrays) for key, value in point.items()} for point in stored["points"]]
    if stored["kind"] == "learning":
        steps = tuple(CurvePoint(**point) for point in points)
        return LearningCurve(**_setting(stored, trials), points=steps, is_balanced=stored.get("balanced", False))
    if stored["kind"] == "features":
        return FeatureCurve(**_setting(stored, trials), points=tuple(FeaturePoint(**point) for point in points))
    if stored["kind"] == "pairs":
        return TaskPairs(**_setting(stored, trials), points=tuple(_pair(point, trials) for point in points))
    by_count = {point["count"]: Point(**point) for point in points}
    *curve, whole = (by_count[point["count"]] for point in points)
    return Budget(**_setting(stored, trials), curve=tuple(curve), whole=whole, enough=by_count.get(stored["enough"]))


def _pair(point: Stored, trials: Trials) -> Pair:
    """Version 2 counted each trial alike, so its chance is the share of the commoner task."""
    counts = [trials.counts()[task] for task in point["tasks"]]
    values: dict[str, Any] = {"chance": max(counts) / sum(counts), **point}
    return Pair(**values)


def _stored_setting(found: Comparison | Budget | LearningCurve | FeatureCurve | TaskPairs) -> dict[str, Any]:
    return {
        "plan": found.plan.as_json(),
        "scheme": found.folding.scheme,
        "folds": [[fold.train.tolist(), fold.test.tolist()] for fold in found.folding.folds],
        "warnings": [asdict(warning) for warning in found.warnings],
    }


def _setting(stored: Stored, trials: Trials) -> dict[str, Any]:
    folds = tuple(Fold(np.array(train), np.array(test)) for train, test in stored["folds"])
    return {
        "trials": trials,
        "plan": Plan.from_json(stored["plan"]),
        "folding": Folding(stored["scheme"], folds),
        "warnings": tuple(Notice(**warning) for warning in stored["warnings"]),
    }


def _stored_scores(scores: Scores) -> dict[str, Any]:
    return asdict(scores) | {"confusion": scores.confusion.tolist()}
