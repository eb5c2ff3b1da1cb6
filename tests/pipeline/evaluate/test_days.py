from dataclasses import replace

import numpy as np
import pytest
from days import first_days_model, run_on

from eegsieve.pipeline import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.folds import later_day_folds, make_folds
from eegsieve.pipeline.evaluate.task_pairs import task_pairs
from eegsieve.pipeline.live.top_up import topped_up
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.predicting import accuracy_of, predict_recordings

HANDS = Selection({"left": "left", "right": "right"})


def screening_on(day):
    return replace(run_on(day, ("left", "right", "rest"), 10, seed=4), protocol={"screening": True})


def test_each_day_is_tested_after_those_before_it_whatever_the_order_of_the_files():
    trials = cut([run_on(2), run_on(0), run_on(1)], HANDS)
    runs = [({*trials.run[fold.train]}, {*trials.run[fold.test]}) for fold in later_day_folds(trials).folds]
    assert runs == [({1}, {2}), ({1, 2}, {0})]
    assert later_day_folds(cut([run_on(0), run_on(0, seed=1)], HANDS)) is None
    assert later_day_folds(cut([run_on(0), run_on(1, per_class=5)], HANDS)) is None


def test_the_score_on_a_later_day_is_what_the_first_days_model_gets():
    for adapt, words in ((False, "later ones, without adapting"), (True, "later ones, adapting")):
        comparison = compare_trials(cut([run_on(0), run_on(1)], HANDS), Plan(methods=("tangent",), adapt=adapt))
        predictions, _ = predict_recordings(first_days_model(), [run_on(1)], HANDS, adapt=adapt)
        later = comparison.summary_of(comparison.results[0])["later_days"]
        assert np.isclose(later["accuracy"], accuracy_of(predictions)) and words in comparison.verdict.message


def test_a_screening_run_is_trained_on_and_never_tested():
    trials = cut([run_on(0), screening_on(1), run_on(1)], HANDS)
    screened = {*np.flatnonzero(trials.run == 1)}
    folding = make_folds(trials, Plan())
    assert all(screened <= {*fold.train} for fold in folding.folds)
    assert not screened & {*folding.tested, *later_day_folds(trials).tested}
    assert later_day_folds(cut([run_on(0), screening_on(1)], HANDS)) is None


def test_the_best_pair_and_the_best_switch_keep_their_names():
    pairs = task_pairs(cut([run_on(0, ("Left", "Right", "rest"), 12)], Selection()), Plan())
    assert len(pairs.points) == 3 and pairs.best_switch.tasks[1] == "rest"
    assert pairs.headline == "Left or Right can be told apart"


def test_a_top_up_keeps_the_method_and_works_today():
    old, today = first_days_model(), run_on(1, seed=2)
    new = topped_up(old, [run_on(0), run_on(1, per_class=5)], Selection())
    assert (new.method, new.classes, new.settings, new.score["trials"]) == (old.method, old.classes, old.settings, 50)
    before, after = (accuracy_of(predict_recordings(model, [today], HANDS, adapt=True)[0]) for model in (old, new))
    assert after > max(before - 0.06, 0.8)


def test_a_permutation_test_across_days_aligns_them_under_each_labelling():
    trials = cut([run_on(day, per_class=6) for day in (0, 1, 2)], HANDS).pick(["C3", "C4"])
    result = compare_trials(trials, Plan(("tangent",), permutations=20, test_runs=(2,))).results[0]
    assert result.beats_chance and np.ptp(result.null_accuracies) > 0
    assert abs(result.null_accuracies.mean() - 0.5) < 0.12


def test_a_prediction_that_cannot_be_made_names_the_remedy():
    run = run_on(1)
    cases = [
        (run, Selection({"left": "feet"}), "no class feet"),
        (run, replace(HANDS, window=(0.0, 0.5)), "at a time"),
        (replace(run, channels=("T7", *run.channels[1:])), HANDS, f"{run.name}: The model needs F3"),
    ]
    for recording, selection, words in cases:
        with pytest.raises(InputError, match=words):
            predict_recordings(first_days_model(), [recording], selection)
