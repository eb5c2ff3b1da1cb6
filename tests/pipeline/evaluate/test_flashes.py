from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score
from talks import calibration

from eegsieve.pipeline import compare, cut_trials, train_choices
from eegsieve.pipeline.eeg.choices import with_flash_classes
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.verdict import verdict_on
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.methods.reduce.evoked import block_toeplitz


def with_plain_markers(recording):
    events = tuple(event for event in recording.events if event.label in ("target", "other"))
    return replace(recording, events=events, classes={}, window=None)


def codes(summary):
    return {warning["code"] for warning in summary["warnings"]}


@pytest.mark.parametrize("cv", ["blocks", "shuffled"])
def test_folds_keep_a_choice_whole(cv):
    trials = cut_trials([calibration()])
    folds = make_folds(trials, Plan(cv=cv)).folds
    assert len(folds) == 5 and not any(set(trials.ask[fold.train]) & set(trials.ask[fold.test]) for fold in folds)


def test_plain_markers_get_a_fitting_window_and_a_verdict_on_the_auc():
    trials = cut_trials([with_plain_markers(calibration())])
    summary = compare(trials, ["evoked", "xdawn", "toeplitz"], probabilities=True)
    assert (trials.window, summary["verdict"]["measure"], summary["verdict"]["level"]) == ((0, 0.8), "auc", "usable")
    for method in summary["methods"]:
        assert 0.9 < method["auc"] == pytest.approx(roc_auc_score(trials.y, method["probabilities"][:, 1]), abs=1e-3)
        assert method["balanced_accuracy"] > 0.8
    assert not codes(summary)


def verdict_with(aucs):
    trials = cut_trials([with_plain_markers(calibration())])
    found = compare_trials(trials, Plan(("toeplitz",)))
    (result,) = found.results
    results = (replace(result, name=name, scores=replace(result.scores, auc=auc)) for name, auc in aucs.items())
    return verdict_on(replace(found, results=tuple(results)))


@pytest.mark.parametrize(("auc", "level"), [(0.78, "uncertain"), (0.82, "usable")])
def test_a_sure_response_may_still_be_too_weak_to_choose_with(auc, level):
    found = verdict_with({"toeplitz": auc})
    assert found.p < 0.001 and found.level == level


def test_the_best_of_three_aucs_needs_more_proof_than_one_alone():
    alone, among = verdict_with({"evoked": 0.57}), verdict_with({"evoked": 0.57, "xdawn": 0.5, "toeplitz": 0.5})
    assert among.p == pytest.approx(1 - (1 - alone.p) ** 3)


def test_no_training_flash_shares_a_sample_with_a_tested_one():
    trials = cut_trials([with_plain_markers(calibration())])
    for fold in make_folds(trials, Plan()).folds:
        assert np.abs(trials.onset[fold.train, None] - trials.onset[fold.test]).min() >= trials.X.shape[2]


def test_a_method_for_rhythms_is_told_of_the_ones_that_suit():
    assert "flashes" in codes(compare(cut_trials([calibration()]), "csp"))


@pytest.mark.parametrize("left_out", [(), ("Fp1",)])
def test_blinks_at_the_target_are_never_usable(left_out):
    recording = calibration(p300=0.0, blinks_at_targets=0.9)
    summary = compare(cut_trials([recording], channels=[c for c in recording.channels if c not in left_out]), "evoked")
    assert summary["methods"][0]["auc"] > 0.7
    assert "blinks_at_target" in codes(summary) and summary["verdict"]["level"] == "uncertain"


def test_a_permutation_test_decides_the_verdict_on_flashes_too():
    trials = cut_trials([with_plain_markers(calibration())]).take(np.arange(240))
    assert compare_trials(trials, Plan(("toeplitz",))).verdict.p < 1e-4
    assert compare_trials(trials, Plan(("toeplitz",), permutations=20)).verdict.p == pytest.approx(1 / 21)


def test_a_model_that_answers_unasked_is_not_usable_and_says_why():
    recording = calibration()
    answered = next(event for event in recording.events if event.label.startswith("ask/") and event.label != "ask/-")
    events = tuple(replace(event, label="ask/-") if event is answered else event for event in recording.events)
    held_out = train_choices(with_flash_classes(replace(recording, events=events))).held_out
    assert (held_out.level, held_out.questions.unasked, held_out.questions.ignored) == ("uncertain", 1, 3)
    assert "1 got an answer unasked" in held_out.verdict.message and "next to none" in held_out.verdict.message


def test_the_toeplitz_covariance_is_the_true_one_tapered():
    points, mixing = 6, np.array([[1.0, 0.5], [0.0, 1.0]])
    white = np.random.default_rng(0).normal(size=(40_000, points + 1, 2))
    moving = white[:, 1:] + white[:, :-1] @ mixing  # whose covariance is known at every lag
    taper, above = 1 - 1 / points, np.eye(points, k=1)
    true = np.kron(np.eye(points), 1.05 * (np.eye(2) + mixing.T @ mixing))
    true += taper * (np.kron(above, mixing) + np.kron(above.T, mixing.T))
    assert block_toeplitz(moving) == pytest.approx(true, abs=0.03)
