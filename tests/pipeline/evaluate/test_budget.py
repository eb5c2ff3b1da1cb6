from dataclasses import replace

import numpy as np
import pytest
from made_up import CHANNELS, easy

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.evaluate.budget import Point, electrode_budget, smallest_enough
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.training import model_within

PLAN = Plan(folds=3)


def person(classes=("left", "right"), effect=0.45):
    return cut([simulate(classes, 24, Traits(sfreq=100, effect=effect))], Selection())


def noise(seed, channels=12):
    X = np.random.default_rng(seed).standard_normal((40, channels, 100))
    return Trials.of(X, np.arange(40) % 2, 100, [f"E{i}" for i in range(channels)])


@pytest.mark.parametrize(("classes", "sites"), [(("left", "right"), ("C3", "C4")), (("sums", "words"), ("P3", "P4"))])
def test_it_finds_the_electrodes_that_carry_the_task(classes, sites):
    budget = electrode_budget(person(classes), PLAN)
    assert [point.count for point in budget.curve] == [1, 2, 3, 4, 6, 8, 12, 16, 19]
    assert all(len(point.channels) == point.count for point in budget.curve)
    assert (budget.curve[1].channels, budget.curve[1].stability) == (sites, 1)
    assert set(sites) <= set(budget.recommended)
    assert len(budget.recommended) <= 8


def test_it_finds_two_electrodes_that_tell_only_together():
    trials = noise(0)
    trials.X[:, 7] = 0.6 * trials.X[:, 7] + 0.8 * trials.X[:, 3] * (2 * trials.y[:, None] - 1)
    assert electrode_budget(trials, PLAN, [2]).recommended == ("E3", "E7")


def test_all_electrodes_score_what_auto_does_and_other_counts_change_nothing():
    trials = person(effect=0.15)
    few, more = electrode_budget(trials, PLAN, [5]), electrode_budget(trials, PLAN, [2, 5, 7])
    assert few.whole.accuracy == compare_trials(trials, PLAN).results[0].accuracy
    assert few.curve == more.curve[1:2]


def test_choosing_among_noise_scores_chance():
    budgets = [electrode_budget(noise(seed), PLAN, [2]) for seed in range(10)]
    assert np.mean([budget.curve[0].accuracy for budget in budgets]) == pytest.approx(0.5, abs=0.07)
    assert np.mean([budget.curve[0].stability for budget in budgets]) < 0.75
    undecided = [budget for budget in budgets if budget.enough is None]
    assert len(undecided) >= 9  # one in twenty may beat chance by luck
    assert all(len(budget.recommended) == 12 and "chance" in budget.advice for budget in undecided)


def test_test_files_have_no_say_in_the_choice():
    trials = replace(noise(0), run=np.arange(40) // 20)
    trials.X[:20, 2] *= 1 + 0.5 * trials.y[:20, None]
    trials.X[20:, 9] *= 1 + 5 * trials.y[20:, None]
    assert electrode_budget(trials, Plan(test_runs=(1,)), [1]).curve[0].channels == ("E2",)


@pytest.mark.parametrize(
    ("accuracies", "count"),
    [([0.6, 0.88, 0.9, 0.9], 2), ([0.9, 0.6, 0.88, 0.9], 3), ([0.5, 0.6, 0.7, 0.9], 4), ([0.5, 0.55, 0.5, 0.5], None)],
)
def test_one_lucky_score_is_not_enough(accuracies, count):
    curve = [Point(index + 1, accuracy, (0, 1), (), {}, None) for index, accuracy in enumerate(accuracies)]
    assert getattr(smallest_enough(curve, 0.5, 40), "count", None) == count


def test_counts_out_of_range():
    budget = electrode_budget(noise(0, channels=1), PLAN, [1, 8])
    assert [point.count for point in budget.curve] == [1]
    assert "counts" in [warning.code for warning in budget.warnings]
    with pytest.raises(InputError, match="1 or more"):
        electrode_budget(noise(0), PLAN, [0])


def test_a_model_of_electrodes_far_from_the_eyes_is_usable_though_the_eyes_moved():
    budget = electrode_budget(easy(channels=("F7", "F8", *CHANNELS), gaze=150.0), Plan(), [2])
    assert budget.warnings[0].code == "eye_confound"
    assert model_within(budget, budget.curve[0]).score["verdict"]["level"] == "usable"
