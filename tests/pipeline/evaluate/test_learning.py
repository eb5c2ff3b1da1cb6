from dataclasses import replace

import numpy as np
import pytest

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.learning import CurvePoint, _thinned_folds, enough_trials, learning_curve
from eegsieve.pipeline.methods.plan import Plan


def person(per_class, effect, classes=("left", "right"), seed=0, **selection):
    traits = Traits(("C3", "Cz", "C4", "P3", "P4"), 100, effect)
    return cut([simulate(classes, per_class, traits, seed)], Selection(**selection))


@pytest.mark.parametrize("method", ["auto", "csp:knn"])
def test_the_curve_rises_to_the_score_of_the_comparison(method):
    trials = person(20, 0.25)
    curve = learning_curve(trials, Plan(), method)
    assert [step.trials for step in curve.points] == [8, 16, 24, 32]
    assert curve.points[-1].accuracy == compare_trials(trials, Plan((method,))).results[0].accuracy
    assert curve.points[0].accuracy < curve.points[-1].accuracy


def test_the_gain_is_that_of_a_known_curve():
    def truth(trials):
        return 0.95 - 0.8 / np.sqrt(trials)

    steps = tuple(CurvePoint(trials, truth(trials), (0, 1)) for trials in (8, 16, 24, 32))
    curve = replace(learning_curve(person(20, 0.25), Plan(folds=2)), points=steps)
    assert curve.gain == pytest.approx(truth(64) - truth(32))
    assert curve.headline == "More trials still help"
    assert "about 4 points" in curve.advice


def test_fewer_trials_are_whole_trials_of_the_training_part():
    trials = person(10, 0.3, slice=1.0)
    for folds in _thinned_folds(trials, make_folds(trials, Plan()), 0):
        for fold in folds:
            assert not np.intersect1d(trials.group[fold.train], trials.group[fold.test]).size
            assert set(np.bincount(trials.group[fold.train])) == {0, 3}
            assert np.ptp(np.bincount(trials.y[fold.train])) == 0


@pytest.mark.parametrize(
    ("per_class", "effect", "words"),
    [(2, 0.6, "needs 4 good trials"), (5, 0.8, "too early"), (20, 0.8, "unlikely to help")],
)
def test_the_operator_is_told_plainly(per_class, effect, words):
    assert words in enough_trials(person(per_class, effect))


def test_people_who_do_nothing_are_seldom_promised_anything():
    said = [enough_trials(person(10, 0.0, seed=seed)) for seed in range(10)]
    assert sum("cannot be told apart" in words for words in said) >= 8


def test_a_break_before_the_second_class_is_no_error():
    assert "too early" in enough_trials(person(6, 0.3, ("left",)))
