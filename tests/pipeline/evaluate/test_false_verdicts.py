"""Muscle, the back of the head, filters, shared samples and runs that differ."""

from dataclasses import replace

import mne
import numpy as np
import pytest
from made_up import QUICK, easy, eegmmidb, noise, with_muscle

from eegsieve.pipeline import cut_trials, read, trials_from_array
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.recording import Passband
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.evaluate import validation
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.confounds import confounds
from eegsieve.pipeline.evaluate.experiments import EXPERIMENTS
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.statistics import p_better, paired_t_test
from eegsieve.pipeline.methods.features.filters import bandpass
from eegsieve.pipeline.methods.plan import Plan

CSP = Plan(("csp",))
HEAD = ("Fp1", "Fp2", "C3", "Cz", "C4", "Pz", "O1", "O2")


def said(notices):
    return {notice.code: notice.message for notice in notices}


def checked(trials):
    return said(confounds(trials, make_folds(trials, CSP)))


def in_three_runs(trials):
    return replace(trials, run=np.arange(len(trials)) * 3 // len(trials), run_names=("a.edf", "b.edf", "c.edf"))


def test_muscle_in_one_class_is_named_and_never_usable():
    trials = with_muscle(easy(effect=0.0), 60, np.random.default_rng(0))
    found = compare_trials(trials, CSP)
    assert found.best.accuracy > 0.9 and found.verdict.level == "uncertain" and "muscle" in found.verdict.message
    assert "“right”" in said(found.warnings)["muscle"]
    assert next(EXPERIMENTS["ranking"].run(trials, Plan())).code == "muscle"


def test_muscle_that_only_a_spatial_filter_sees_is_found():
    rng, trials = np.random.default_rng(0), with_muscle(noise(samples=300), 20, np.random.default_rng(1))
    loud = 300 * rng.lognormal(0, 0.5, (40, 1, 1)) * rng.normal(size=(40, 1, 300))
    assert "muscle" in checked(replace(trials, X=trials.X + loud))


def test_imagery_is_not_taken_for_muscle_or_the_cue():
    assert not checked(easy())


def test_real_imagery_and_real_flashes_are_not_taken_for_muscle(data):
    assert not {"muscle", "back_of_head", "unchecked"} & set(checked(eegmmidb(data, 7, (4, 8, 12))))
    assert not {"muscle", "back_of_head"} & set(checked(cut_trials([read(data / "flashes/menu/C_day-1_run-1.edf")])))


@pytest.mark.parametrize(("rows", "is_said"), [([6, 7], True), ([2, 4], False), ([2, 4, 6, 7], False)])
def test_a_result_from_the_back_of_the_head_is_said_to_be(rows, is_said):
    trials = noise(channels=HEAD, samples=200)
    trials.X[np.ix_(trials.y == 1, rows)] += 2 * bandpass(trials.X[np.ix_(trials.y == 1, rows)], 100, (8, 13))
    assert ("back_of_head" in checked(trials)) == is_said
    assert "back_of_head" not in checked(replace(trials, are_flashes=True))


@pytest.mark.parametrize(
    ("band", "hidden"), [((7, 25), "eye movement or muscle:"), ((7, 49), "eye movement:"), ((0, 25), "for muscle:")]
)
def test_checks_that_a_filter_blinds_are_named_whether_or_not_it_is_stated(band, hidden):
    trials = noise(channels=HEAD, samples=300)
    assert "unchecked" not in checked(trials)
    assert hidden in checked(replace(trials, X=bandpass(trials.X, 100, band)))["unchecked"]
    assert hidden in checked(replace(trials, passband=Passband(*band)))["unchecked"]


def test_filtered_and_joined_raws_are_runs_with_checks_that_could_not_run():
    rng, raws = np.random.default_rng(0), []
    for _ in range(3):
        raw = mne.io.RawArray(rng.normal(0, 1e-5, (8, 4200)), mne.create_info(HEAD, 100, "eeg"), verbose=False)
        raws.append(raw.set_annotations(mne.Annotations(1 + 4 * np.arange(10), 3, ["left", "right"] * 5)))
    found = compare_trials(cut_trials([read(mne.concatenate_raws(raws).filter(7, 30, verbose=False))]), CSP)
    assert (found.folding.scheme, len(found.folding.folds)) == ("runs", 3)
    assert "below 7 Hz and above 30 Hz" in said(found.warnings)["unchecked"]


def windows_of(signal, starts, labels, rng):
    """Shuffled, and each with its own baseline and scale; and where each really began."""
    order = rng.permutation(len(starts))
    X = np.array([signal[:, start : start + 100] for start in starts[order]])
    X = (X - X.mean(axis=2, keepdims=True)) / X.std(axis=2, keepdims=True) * 10
    return trials_from_array(X.astype(np.float32), labels[order], 100), starts[order]


def leaks(trials, starts, plan=CSP):
    folds = make_folds(trials, plan).folds
    return any(np.abs(starts[fold.test, None] - starts[fold.train]).min() < 100 for fold in folds)


@pytest.mark.parametrize(
    ("step", "words", "channels"),
    [(0, "repeat", 6), (10, "share samples", 6), (70, "share samples", 6), (0, "repeat", 1), (50, "share samples", 1)],
)
def test_windows_of_one_trial_stay_in_one_fold_and_count_once(step, words, channels):
    rng = np.random.default_rng(step)
    starts = (500 * np.arange(12)[:, None] + step * np.arange(5)).ravel()
    trials, starts = windows_of(rng.normal(size=(channels, 6000)), starts, np.repeat(np.arange(12) % 2, 5), rng)
    message = said(make_folds(trials, CSP).notices)["shared_samples"]
    assert words in message and "count as 12 trials" in message and trials.slices == 1
    assert not leaks(trials, starts) and not leaks(trials, starts, Plan(cv="shuffled"))


def test_epochs_of_flashes_overlap_and_still_get_their_verdict():
    rng = np.random.default_rng(0)
    signal, starts, y = rng.normal(size=(4, 8000)), 25 * np.arange(300), (rng.random(300) < 0.2).astype(int)
    for start in starts[y == 1]:
        signal[:, start + 20 : start + 45] += 2 * np.hanning(25)
    trials, starts = windows_of(signal, starts, y, rng)
    assert not leaks(trials, starts) and len(np.unique(trials.units)) == 300
    assert compare_trials(trials, Plan(("toeplitz",))).verdict.level == "usable"


def test_shuffled_windows_of_two_long_blocks_are_known_for_blocks():
    rng = np.random.default_rng(0)
    starts = np.r_[40 * np.arange(50), 3000 + 40 * np.arange(50)]
    trials, starts = windows_of(rng.normal(size=(4, 6000)), starts, np.repeat([0, 1], 50), rng)
    assert not leaks(trials, starts) and "time_confound" in checked(trials)


@pytest.mark.parametrize("hertz", [10, 50, 33.3])
def test_a_steady_wave_is_no_shared_signal(hertz):
    X = 1000 * np.sin(2 * np.pi * hertz * np.arange(500) / 250) + np.random.default_rng(0).normal(size=(40, 4, 500))
    assert Trials.of(X, np.arange(40) % 2, 250, "abcd").hidden_starts is None


def test_a_run_with_swapped_codes_is_named_and_luck_is_not_blamed():
    trials = in_three_runs(easy(per_class=30))
    assert "swapped_codes" not in said(compare_trials(trials, CSP).warnings)
    found = compare_trials(replace(trials, y=np.where(trials.run == 1, 1 - trials.y, trials.y)), CSP)
    assert "in b.edf is far below chance" in said(found.warnings)["swapped_codes"]
    assert found.verdict.level == "uncertain" and "swapped" in found.verdict.message


def test_a_run_inside_a_file_is_named_by_its_place():
    trials = replace(easy(per_class=30), run_names=("a.edf",))
    starts = tuple(trials.onset[[20, 40]].tolist())
    swapped = np.where(np.arange(60) // 20 == 1, 1 - trials.y, trials.y)
    found = compare_trials(replace(trials, y=swapped, run_starts=(starts,)), CSP)
    assert "in run 2 of a.edf" in said(found.warnings)["swapped_codes"]


def test_a_run_with_another_reference_is_named_until_the_remedy_is_taken():
    trials = in_three_runs(noise(60))
    common = np.random.default_rng(1).normal(0, 20, (60, 1, 100))
    trials = replace(trials, X=trials.X + common * (trials.run == 2)[:, None, None])
    found = compare_trials(trials, CSP)
    assert "in c.edf seems" in said(found.warnings)["reference"] and "Luck" not in found.verdict.message
    assert "reference" not in said(compare_trials(trials, replace(CSP, reference="average")).warnings)


def test_always_answering_with_the_commonest_class_is_not_the_better_method():
    trials = replace(noise(200), y=(np.arange(200) % 10 == 0).astype(int))
    folding, lazy = make_folds(trials, CSP), np.eye(2)[np.zeros(200, int)]
    fair = np.eye(2)[np.isin(np.arange(200) % 10, (0, 1, 2, 3)).astype(int)]  # every rare one, and 2 in 3 of the others
    assert p_better(fair, lazy, trials, folding) < 0.05 < p_better(lazy, fair, trials, folding)
    even = np.eye(2)[np.arange(200) // 10 % 2]  # half of each class: as good as the lazy one
    assert paired_t_test(even, lazy, trials, folding) > 0.9


@pytest.mark.parametrize("name", ["ranking", "bottleneck"])
def test_an_experiments_folds_choose_the_best_reference_without_their_test_trials(name, monkeypatch):
    trials, chosen_on = noise(20), []

    def choose(reference, _, train, y=None):
        chosen_on.append(len(train))
        return "average"

    monkeypatch.setattr(validation, "reference_for", choose)
    findings = EXPERIMENTS[name].run(trials, Plan(reference="best", folds=2, settings=QUICK | {"bottleneck.size": 2}))
    next(found for found in findings if isinstance(found, Table))
    assert set(chosen_on) == {10}
