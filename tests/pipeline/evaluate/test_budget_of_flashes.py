from dataclasses import replace

import numpy as np
import pytest
from made_up_flashes import flashes

from eegsieve.pipeline.base.errors import NotApplicable
from eegsieve.pipeline.evaluate.budget import electrode_budget
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.feature_curve import feature_curve
from eegsieve.pipeline.evaluate.learning import learning_curve
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.training import train_on_fewest, were_chosen_from


def test_the_electrodes_with_the_response_are_kept():
    trials = flashes(at=("C3", "PO8"))
    model = train_on_fewest(trials, Plan(), 2)
    assert (model.method, model.channels) == ("evoked", ("C3", "PO8"))
    assert model.score["auc"] > 0.8
    assert were_chosen_from(("C3", "PO8"), trials, Plan())
    assert not were_chosen_from(("C3", "Pz"), trials, Plan())


def test_an_electrode_that_only_cancels_noise_is_kept_too():
    trials = flashes()
    X, (helper, telling) = trials.X.copy(), map(trials.channels.index, ("C4", "Pz"))
    X[:, telling] += 2 * X[:, helper]
    assert electrode_budget(replace(trials, X=X), Plan(), [2]).curve[0].channels == ("C4", "Pz")


@pytest.mark.parametrize("reference", ["recorded", "average"])
def test_all_electrodes_score_as_evoked_does(reference):
    plan = Plan(("evoked",), reference=reference)
    whole = electrode_budget(flashes(), plan, [7]).whole
    assert whole.probabilities == pytest.approx(compare_trials(flashes(), plan).results[0].probabilities, abs=1e-6)


def test_each_fold_chooses_for_itself_so_noise_gains_nothing():
    budgets = [electrode_budget(flashes(microvolts=0, seed=seed, count=240), Plan(), [1]) for seed in range(6)]
    assert np.mean([budget.summary()["curve"][0]["auc"] for budget in budgets]) < 0.55
    assert any(len(set(budget.curve[0].by_fold)) > 1 for budget in budgets)


def test_the_other_curves_take_the_flashes_method_or_say_why_not():
    assert learning_curve(flashes(), Plan()).points[-1].accuracy > 0.65
    assert len(feature_curve(flashes(), Plan(), "xdawn").points) > 3
    with pytest.raises(NotApplicable, match="single score"):
        feature_curve(flashes(), Plan(), "evoked")
