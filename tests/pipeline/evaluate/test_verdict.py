"""Verdicts on methods whose hits are known."""

from dataclasses import replace

import numpy as np
import pytest
from made_up import noise

from eegsieve.pipeline.base.errors import Notice
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.results import Comparison, Result
from eegsieve.pipeline.evaluate.statistics import score
from eegsieve.pipeline.evaluate.verdict import verdict_on
from eegsieve.pipeline.methods.plan import Plan


def comparison(count, accuracies, shuffled=None):
    """`accuracies` gives each method's share of `count` trials, and `shuffled` its shares under shuffled labels."""
    trials, results = noise(count, samples=16), []
    folding = make_folds(trials, Plan())
    for name, accuracy in accuracies.items():
        answers = trials.y.copy()
        answers[: round(count * (1 - accuracy))] ^= 1
        probabilities, null = np.eye(2)[answers], np.array(shuffled[name]) if shuffled else None
        scores = score(probabilities, trials, folding)
        results.append(Result(name, probabilities=probabilities, scores=scores, null_accuracies=null))
    return Comparison(trials, Plan(tuple(accuracies)), folding, tuple(results))


def verdict(*arguments):
    return verdict_on(comparison(*arguments))


@pytest.mark.parametrize(("accuracy", "level"), [(0.68, "uncertain"), (0.72, "usable")])
def test_control_needs_seventy_percent_however_sure_the_score_is(accuracy, level):
    found = verdict(400, {"csp": accuracy})
    assert found.p < 0.001 and found.level == level
    assert ("control needs about 70%" in found.message) == (level == "uncertain")


def test_a_score_that_convinces_alone_may_be_luck_as_the_best_of_five():
    alone = verdict(40, {"csp": 0.75})
    among = verdict(40, {"csp": 0.75} | dict.fromkeys(("tangent", "acsfc", "bandpower", "dct"), 0.5))
    assert (alone.level, among.level) == ("usable", "uncertain")
    assert "With 5 methods tried, that could still be luck" in among.message


def test_the_best_method_must_beat_the_best_of_each_shuffling():
    shuffled = {"csp": [0.5] * 99, "tangent": [0.8] * 9 + [0.5] * 90}
    found = verdict(40, {"csp": 0.75, "tangent": 0.5}, shuffled)
    assert (found.method, found.level, found.p) == ("csp", "uncertain", pytest.approx(0.1))


def test_the_trials_that_would_settle_it_allow_for_folds_that_share_their_training():
    """By the textbook's formula for telling 70 % from 62 %, one-sided at 0.05, four times in five."""
    independent = ((1.645 * np.sqrt(0.62 * 0.38) + 0.84 * np.sqrt(0.7 * 0.3)) / 0.08) ** 2
    assert 100 + verdict(100, {"csp": 0.62}).more_trials == pytest.approx(independent * (1 + 2 / np.pi), rel=0.1)


def test_a_score_that_falls_without_the_electrodes_near_the_eyes_counts_as_the_lower():
    found = comparison(100, {"csp": 0.9, "tangent": 0.5})
    high, low = found.results
    eyes = replace(found, results=(replace(high, without_frontal=low.scores),), warnings=(Notice("eye_confound", ""),))
    assert verdict_on(eyes).level == "chance" and "50%" in verdict_on(eyes).message


def test_a_method_that_the_eyes_cannot_explain_is_preferred_to_a_higher_one_that_they_can():
    found = comparison(100, {"all-bands": 0.95, "csp": 0.8})  # the first begins at 1 Hz
    assert verdict_on(found).method == "all-bands"
    judged = verdict_on(replace(found, warnings=(Notice("eye_movement", ""),)))
    assert (judged.method, judged.level) == ("csp", "usable")


def test_tasks_that_were_picked_among_several_on_the_same_trials_need_more_proof(monkeypatch):
    alone = verdict(40, {"csp": 0.75})
    monkeypatch.setattr(Comparison, "task_sets_tried", 10)
    picked = verdict(40, {"csp": 0.75})
    assert (alone.level, picked.level) == ("usable", "uncertain") and picked.p == pytest.approx(1 - (1 - alone.p) ** 10)
    assert verdict(400, {"csp": 0.95}).level == "uncertain"  # until a new run has shown it
