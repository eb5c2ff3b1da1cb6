"""Bhalla and Agrawal's Table 1: the accuracy of each kind of spatial filter, and how many features it needs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.errors import Notice
from ...base.tables import Table
from ...eeg.trials import Trials
from ...methods.classify.logistic import Ard, SparseLogistic
from ...methods.decoder import Decoder
from ...methods.plan import Plan
from ..comparison import Comparer
from ..results import Comparison, Result
from ..statistics import ALPHA, holm, paired_t_test
from .experiment import Experiment, People, charts_in, mean_of, score_table, shared, tables_in, with_defaults
from .findings import Chart, Finding
from .measure import ACCURACY, EACH_ALIKE, WHISKERS, accuracy_of, balanced, interval_of

_STARRED = ("bandpower:logistic", "bandpower:ard")  # the paper's entries with a sparse classifier
_FAMILY = ("csp", "cssp", "sbcsp", "fbcsp", "bandpower", "speccsp", "sparse-csp", "ica-csp", *_STARRED)
_CSPS = ("csp", "cssp", "sbcsp", "fbcsp", "speccsp", "sparse-csp", "ica-csp")
_TUNED = {
    **{f"{name}.filters": 0 for name in ("csp", "cssp", "speccsp", "sparse-csp", "ica-csp")},
    **{"fbcsp.best": 0, "bandpower.select": True},
}
_FOLDS = 10
_BALANCED, _P, _DIFFERS = balanced("Accuracy"), "p against the best", "Differs from the best"
_COLUMNS = ("Method", _BALANCED, "Low", "High", "Features", _P, _DIFFERS, "Note")
_AS_IN_THE_PAPER = "Accuracy (features)"  # such as `0.84 (7)`
_TESTS = "paired t-tests on single trials, with Nadeau and Bengio's correction for folds and Holm's for many tests"


def _plan(trials: Trials, plan: Plan) -> Plan:
    if not (plan.cv or plan.folds):
        plan = replace(plan, folds=_FOLDS, cv="blocks")
    elif not plan.cv and plan.folds and plan.folds > len(np.unique(trials.run)):
        plan = replace(plan, cv="blocks")  # leaving out runs could not give so many
    # ICA is the only difference between the paper's two main entries.
    plan = shared(replace(plan, methods=_FAMILY), ("csp", "ica-csp"), "filters", "shrinkage", "trace")
    return with_defaults(plan, _TUNED | {f"{name}.trace": True for name in _CSPS})


def _findings(trials: Trials, plan: Plan) -> Iterator[Finding]:
    for comparison in Comparer(trials).stages(plan):
        title = f"The CSP family, {comparison.folding.description}; {_TESTS}"
        p_values = _t_tests(comparison) if comparison.verdict else {}
        records = [_record(result, comparison, p_values.get(result)) for result in comparison.results]
        yield score_table(_COLUMNS, records, title)
        if comparison.verdict:
            yield from _details(comparison)


def _t_tests(comparison: Comparison) -> dict[Result, float]:
    """Each method against the best, with Holm's correction."""
    if (best := comparison.best) is None:
        return {}
    others, setting = (
        [result for result in comparison.scored if result is not best],
        (comparison.trials, comparison.folding),
    )
    adjusted = (
        holm([paired_t_test(best.probabilities, other.probabilities, *setting) for other in others]) if others else []
    )
    return {best: 1.0} | dict(zip(others, map(float, adjusted), strict=True))


def _record(result: Result, comparison: Comparison, p_best: float | None) -> dict[str, Any]:
    if not (interval := interval_of(result, comparison)):
        return {"Method": result.name, _AS_IN_THE_PAPER: None, "Note": result.problem}
    star, count = "*" if result.name in _STARRED else "", _usual_count(result)
    notes = ["A sparse classifier." if star else "", result.note]
    if result.name == "ica-csp":
        removed = [len(decoder.reduction.artifact_kinds_) for decoder in result.decoders]
        notes.append(
            f"ICA removed {np.mean(removed):.1f} components a fold." if any(removed) else "ICA removed nothing."
        )
    differs = None if p_best is None else p_best < ALPHA
    cells = (result.name, accuracy_of(result), *interval, count, p_best, differs, " ".join(filter(None, notes)))
    plain = {"Accuracy": result.accuracy, _AS_IN_THE_PAPER: f"{result.accuracy:.2f}{star} ({count})"}
    return dict(zip(_COLUMNS, cells, strict=True)) | plain


def _usual_count(result: Result) -> int | None:
    return round(float(np.median(_counts(result)))) if result.scores else None


def _counts(result: Result) -> list[int]:
    return [_features_used(decoder) for decoder in result.decoders]


def _features_used(decoder: Decoder) -> int:
    if isinstance(decoder.classifier, SparseLogistic | Ard):
        return int(decoder.classifier.weights_.any(axis=1).sum())
    return decoder.feature_count


def _details(comparison: Comparison) -> Iterator[Finding]:
    scored = comparison.scored
    folds = [f"Fold {number}" for number in range(1, len(comparison.folding.folds) + 1)]
    counts = [[result.name, *_counts(result)] for result in scored]
    yield Table(["Method", *folds], counts, "The number of features that each fold (round of testing) chose")
    for result in scored:
        if result.name == "ica-csp":
            yield _removed(result, comparison.trials.channels)
    if comparison.warns("eye_confound"):
        yield _without_frontal(scored)
    if not scored:
        yield Notice("failed", f"No method could run. {comparison.results[0].problem}")
    yield _chart(comparison)


def _without_frontal(scored: list[Result]) -> Table:
    records = []
    for result in scored:
        record: dict[str, Any] = {"Method": result.name}
        for name, scores in (("Accuracy", result.scores), ("No frontal", result.without_frontal)):
            record |= {name: scores and scores.accuracy, balanced(name): scores and scores.balanced_accuracy}
        records.append(record)
    return score_table(["Method", _BALANCED, balanced("No frontal")], records, "Without the electrodes near the eyes")


def _chart(comparison: Comparison) -> Chart:
    results = comparison.results
    return Chart(
        "Accuracy of each spatial filter",
        "bars",
        "Method",
        ACCURACY,
        list(_FAMILY),
        {"Accuracy": list(map(accuracy_of, results))},
        f"The paper's Table 1 for one person; {comparison.folding.description}. {WHISKERS} {EACH_ALIKE} "
        "The features are those of the median fold.",
        1 / len(comparison.trials.classes),
        intervals={"Accuracy": [interval_of(result, comparison) for result in results]},
        counts={"Features": list(map(_usual_count, results))},
    )


def _removed(result: Result, channels: tuple[str, ...]) -> Table:
    rows = []
    for number, decoder in enumerate(result.decoders, 1):
        kinds, patterns = decoder.reduction.artifact_kinds_, decoder.reduction.artifact_patterns_
        found = [f"{kind} ({channels[np.abs(at).argmax()]})" for kind, at in zip(kinds, patterns.T, strict=True)]
        rows.append([number, len(found), ", ".join(found) or "nothing"])
    return Table(
        ["Fold", "Removed", "Components (strongest at)"], rows, "What ICA removed in each fold (round of testing)"
    )


def _over_people(people: People) -> Iterator[Finding]:
    """The paper's layout, with a table for each kind of number that it puts into one cell."""
    rows = {code: tables_in(own)[0].records() for code, own in people.items()}

    def by_method(key: str) -> dict[str, list[Any]]:
        return {name: [own[index].get(key) for own in rows.values()] for index, name in enumerate(_FAMILY)}

    accuracies = by_method(_BALANCED)
    records = [_of_a_person(code, own) for code, own in rows.items()]
    means = {balanced(name): mean_of(values) for name, values in accuracies.items()}
    plain_means = {name: mean_of(values) for name, values in by_method("Accuracy").items()}
    records.append({"Participant": "Mean", **means, **plain_means})
    yield score_table(["Participant", *means], records, "Accuracy of each participant (Table 1)")
    for key, title in (("Features", "Features of each participant"), (_P, f"p against each one's best; {_TESTS}")):
        yield Chart(title, "bars", "Participant", x=list(people), series=by_method(key)).table()
    caption = f"Each dot is a participant. {EACH_ALIKE}"
    chance = mean_of([charts_in(own)[0].chance for own in people.values()])
    yield Chart("Accuracy over the participants", "boxes", "Method", ACCURACY, [], accuracies, caption, chance)


def _of_a_person(code: str, rows: list[dict[str, Any]]) -> dict[str, Any]:
    record = {"Participant": code}
    for row in rows:
        entry = f"{row[_AS_IN_THE_PAPER]} †" if row[_DIFFERS] else row[_AS_IN_THE_PAPER]
        record |= {row["Method"]: entry, balanced(row["Method"]): row.get(_BALANCED)}
    return record


EXPERIMENT = Experiment(
    "csp-family",
    "Bhalla and Agrawal",
    "Which CSP variant does best with the fewest features?",
    _plan,
    _findings,
    _over_people,
)
