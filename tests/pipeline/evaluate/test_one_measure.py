"""With unequal classes, whatever people see counts each class alike, and JSON keeps its meaning."""

from dataclasses import replace

import numpy as np
import pytest
from made_up import easy, noise
from sklearn.metrics import balanced_accuracy_score

from eegsieve.app.cli.compare import described
from eegsieve.pipeline.evaluate.budget import electrode_budget
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.learning import learning_curve
from eegsieve.pipeline.evaluate.task_pairs import task_pairs
from eegsieve.pipeline.methods.plan import Plan


def one_in_four():
    return replace(noise(80), y=(np.arange(80) % 4 == 0).astype(int))


def test_the_verdict_and_the_table_give_the_same_figures():
    comparison = compare_trials(trials := one_in_four(), Plan(("csp",)))
    (result,), (row,), summary = comparison.results, comparison.table().records(), comparison.summary()
    share, low, high = (row[comparison.column(name)] for name in ("Accuracy", "Low", "High"))
    assert share == pytest.approx(balanced_accuracy_score(trials.y, result.probabilities.argmax(axis=1)))
    assert f"got {share:.0%}" in comparison.verdict.message
    assert f"{low:.0%} to {high:.0%}); chance is 50%" in comparison.verdict.message
    assert "Balanced low" in described(comparison) and "Accuracy" not in described(comparison)
    assert summary["chance"] == 0.75 and summary["methods"][0]["accuracy"] == row["Accuracy"] > share + 0.05


def test_the_curves_count_each_class_alike_too():
    plan = Plan(folds=2)
    expected = compare_trials(trials := one_in_four(), plan).results[0].scores
    budget, curve = electrode_budget(trials, plan, [7]), learning_curve(trials, plan)
    assert budget.measure.chance == curve.measure.chance == 0.5
    assert budget.shown(budget.whole).accuracy == curve.points[-1].accuracy == expected.balanced_accuracy
    assert (budget.summary()["chance"], budget.summary()["all"]["accuracy"]) == (0.75, expected.accuracy)


def test_every_pair_has_the_same_chance():
    trials = easy(("left", "right", "feet"), effect=0.0)
    trials = trials.take(np.setdiff1d(np.arange(len(trials)), np.flatnonzero(trials.y == 0)[5:]))
    pairs = task_pairs(trials, Plan(folds=2))
    assert [row["Accuracy"] for row in pairs.table().records()] == [pair.accuracy for pair in pairs.points]
    for pair in pairs.points:
        scores = compare_trials(trials.of_classes(pair.tasks), Plan(folds=2)).results[0].scores
        assert (pair.accuracy, pair.chance) == (scores.balanced_accuracy, 0.5)


def test_run_by_run_counts_each_class_alike():
    trials = replace(one_in_four(), run=np.arange(80) // 40, run_names=("a", "b"))
    comparison = compare_trials(trials, Plan(("csp",)))
    decisions = comparison.results[0].probabilities.argmax(axis=1)
    first, second = (balanced_accuracy_score(trials.y[own], decisions[own]) for own in (slice(40), slice(40, 80)))
    assert f"a {first:.0%}" in comparison.run_by_run() and f"b {second:.0%}" in comparison.run_by_run()
