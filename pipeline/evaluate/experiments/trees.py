"""Aparna and others' Tables 1 and 2 and their two trees."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.errors import NotApplicable
from ...base.tables import Table
from ...eeg.trials import Trials
from ...methods.classify.trees import Node
from ...methods.decoder import features_of
from ...methods.plan import Plan
from ..comparison import compare_trials
from ..statistics import balanced_accuracy, confusion_of
from ..tree_words import DCT_NODES, ONE_LEAF
from .experiment import Experiment, People, fitted_to, mean_of, score_table, tables_in, training_trials
from .findings import Chart, Finding
from .measure import EACH_ALIKE, balanced

_TREES = {"dct:quest": "QUEST", "dct:cart": "CART"}
_HELD_OUT, _TRAINING = "held-out confusion table", "confusion table of its own training trials, which flatters"
_RULES = "max, min and mean are of each electrode's DCT coefficients"


def _plan(trials: Trials, plan: Plan) -> Plan:
    return replace(plan, methods=tuple(_TREES))


def _findings(trials: Trials, plan: Plan) -> Iterator[Finding]:
    (training, which), classes = training_trials(trials, plan), trials.classes
    later: list[Finding] = []
    for number, result in enumerate(compare_trials(trials, plan).results, 1):
        if not result.scores:
            raise NotApplicable(result.problem)
        name, decoder = _TREES[result.name], fitted_to(training, result.name, plan)
        yield _confusion_table(result.scores.confusion, classes, f"{name}: {_HELD_OUT}")
        root = decoder.classifier.root(decoder.feature_names(trials.channels))
        yield Table(["Rule"], [[line] for line in root.lines(classes)], f"{name}: the tree grown on {which}; {_RULES}")
        own = confusion_of(training.y, decoder.probabilities(features_of(decoder.features, training.X)))
        later.append(_confusion_table(own, classes, f"{name}: {_TRAINING} (Table {number})"))
        caption = (
            f"{DCT_NODES if root.children else ONE_LEAF} Grown on {which}, which the leaves count. Held out, such "
            f"trees get {result.scores.balanced_accuracy:.0%} right, counting each class alike; chance is "
            f"{1 / len(classes):.0%}."
        )
        title = f"The {name} tree (Figure {number})"
        later.append(Chart(title, "tree", x=list(classes), caption=caption, tree=_plain(root, classes)))
    yield from later


def _confusion_table(confusion: np.ndarray, classes: Sequence[str], title: str) -> Table:
    right = (np.diag(confusion) / np.maximum(confusion.sum(axis=1), 1)).tolist()
    rows = [[name, *row, share] for name, row, share in zip(classes, confusion.tolist(), right, strict=True)]
    shares = confusion / confusion.sum()
    if np.ptp(confusion.sum(axis=1)):
        rows.append(["Each class alike (balanced)", *[None] * len(classes), balanced_accuracy(confusion)])
    rows.append(["Overall", *shares.sum(axis=0).tolist(), float(np.trace(confusion) / confusion.sum())])
    return Table(["Observed", *(f"Predicted {name}" for name in classes), "Correct"], rows, title)


def _plain(node: Node, classes: Sequence[str]) -> dict[str, Any]:
    if node.children:
        question = f"{node.feature}\n≤ {node.threshold:.3g}?".replace("≤ -", "≤ −")
        return {"text": question, "children": [_plain(child, classes) for child in node.children]}
    winner = int(np.argmax(node.counts))
    return {"text": f"{classes[winner]}\n{max(node.counts)} of {sum(node.counts)}", "class": winner}


def _over_people(people: People) -> Iterator[Finding]:
    series, columns, chances = {}, {"Participant": [*people, "Mean"]}, []
    for words, title in (("held out", _HELD_OUT), ("training", _TRAINING)):
        for tree in _TREES.values():
            tables = [t for own in people.values() for t in tables_in(own) if t.title.startswith(f"{tree}: {title}")]
            shares = [[row[-1] for row in table.rows[: len(table.columns) - 2]] for table in tables]  # of each class
            name, overall = f"{tree}, {words}", [table.rows[-1][-1] for table in tables]
            series[name], chances = list(map(mean_of, shares)), [1 / len(own) for own in shares]
            columns |= {name: [*overall, mean_of(overall)], balanced(name): [*series[name], mean_of(series[name])]}
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    yield score_table(["Participant", *map(balanced, series)], records, "Accuracy of each participant")
    caption = "The scores on training trials are there to set beside the paper's. Only the held-out ones foretell use."
    chart = Chart("The trees' accuracy", "bars", "Participant", "Balanced accuracy", list(people), series)
    yield replace(chart, caption=f"{caption} {EACH_ALIKE}", chance=mean_of(chances))


EXPERIMENT = Experiment(
    "trees",
    "Aparna and others",
    "What do CART and QUEST make of the cosine transform?",
    _plan,
    _findings,
    _over_people,
)
