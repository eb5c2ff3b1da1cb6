"""Nanayakkara and Sakkaff's Table I: each pair of tasks, with and without the selection of channels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from ...base.progress import portion
from ...eeg.trials import Trials
from ...methods.plan import Plan
from ..comparison import compare_trials
from ..results import Comparison
from .experiment import (
    Experiment,
    People,
    fitted_to,
    score_table,
    shared,
    stacked,
    training_trials,
    with_defaults,
)
from .findings import Chart, Finding
from .measure import ACCURACY, EACH_ALIKE, WHISKERS, accuracy_of, balanced, interval_of

_METHODS = ("acsfc", "all-bands")
_SERIES = ("With ACSFC", "With all channels")
_ENDS = {name: (f"{name}, low", f"{name}, high") for name in _SERIES}
_COLUMNS = (
    *("Tasks", "k", "Channels (features)", *map(balanced, _SERIES)),
    *("Trials", "Of the first task", "Of the second", *_ENDS[_SERIES[0]], *_ENDS[_SERIES[1]]),
)


def _plan(trials: Trials, plan: Plan) -> Plan:
    plan = shared(replace(plan, methods=_METHODS), _METHODS, "log", "width")
    return with_defaults(plan, {f"{method}.log": False for method in _METHODS})


def _findings(trials: Trials, plan: Plan) -> Iterator[Finding]:
    pairs, records = list(combinations(trials.classes, 2)), []
    for index, pair in enumerate(pairs):
        two = trials.of_classes(pair)
        training, which = training_trials(two, plan)
        with portion(index, len(pairs)):
            comparison, decoder = compare_trials(two, plan), fitted_to(training, "acsfc", plan)
        counts = zip(trials.channels, decoder.reduction.kept_.sum(axis=1), strict=True)
        chosen = " ".join(f"{name} ({count})" for name, count in counts if count)
        record = {"Tasks": " & ".join(pair), "k": int(decoder.classifier.k_), "Channels (features)": chosen}
        plain = [result.accuracy if result.scores else None for result in comparison.results]
        record |= {"With ACSFC": plain[0], f"With all {len(trials.channels)} channels": plain[1]}
        records.append(record | _scores(comparison))
        title = f"Held-out accuracy; k and the channels are those chosen on {which}; low to high is the 95 % interval"
        yield score_table(_COLUMNS, records, title)
    yield _chart("Tasks", [record["Tasks"] for record in records], records)


def _scores(comparison: Comparison) -> dict[str, Any]:
    first, second = np.bincount(comparison.trials.y[comparison.folding.tested], minlength=2).tolist()
    scores: dict[str, Any] = {"Trials": first + second, "Of the first task": first, "Of the second": second}
    for name, result in zip(_SERIES, comparison.results, strict=True):
        scores[balanced(name)] = accuracy_of(result)
        scores |= zip(_ENDS[name], interval_of(result, comparison) or (None, None), strict=True)
    return scores


def _chart(x_label: str, names: list[str], records: Sequence[dict[str, Any]]) -> Chart:
    series = {name: [record[balanced(name)] for record in records] for name in _SERIES}
    intervals = {
        name: [[record[low], record[high]] if record[high] else None for record in records]
        for name, (low, high) in _ENDS.items()
    }
    caption = f"The two rows of scores in the paper's Table I. {WHISKERS} {EACH_ALIKE}"
    chart = Chart("Accuracy with and without the selection", "bars", x_label, ACCURACY, names, series, caption, 0.5)
    return replace(chart, intervals=intervals, counts={"Trials": [record["Trials"] for record in records]})


def _over_people(people: People) -> Iterator[Finding]:
    table = stacked(people, _COLUMNS, "Held-out accuracy of each participant (Table I)")
    # People may differ in their number of channels, so here the key does not give it.
    records = [
        {re.sub(r"With all \d+", "With all", key): value for key, value in record.items()} for record in table.records()
    ]
    yield score_table(table.columns, records, table.title)
    names = [f"{row[0]}: {row[1]}" if len(table.rows) > len(people) else row[0] for row in table.rows]
    yield _chart("Participant", names, records)


EXPERIMENT = Experiment(
    "acsfc",
    "Nanayakkara and Sakkaff",
    "For each pair of tasks, does selecting channels help?",
    _plan,
    _findings,
    _over_people,
)
