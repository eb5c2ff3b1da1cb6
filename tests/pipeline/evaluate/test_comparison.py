import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from made_up import CHANNELS, QUICK, drifting, easy, noise

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.errors import Cancelled, InputError
from eegsieve.pipeline.base.progress import Watcher, watched_by
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate import validation
from eegsieve.pipeline.evaluate.comparison import Comparer, compare_trials
from eegsieve.pipeline.evaluate.confounds import eye_confound, time_confound
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.statistics import score
from eegsieve.pipeline.evaluate.verdict import verdict_on
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.catalogue import CATALOGUE
from eegsieve.pipeline.methods.decoder import Decoder
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.methods.reduce.csp import Csp
from eegsieve.pipeline.methods.reduce.tangent import TangentSpace
from eegsieve.pipeline.model.training import model_from


@pytest.mark.parametrize("method", CATALOGUE)
def test_a_test_trial_and_its_label_change_nothing_for_the_others_in_its_fold(method):
    trials = replace(easy(per_class=10), run=np.repeat([0, 1], 10))
    X, y = trials.X.copy(), trials.y.copy()
    X[0] *= 7
    y[:10] = 1 - y[:10]
    plan = Plan((method,), QUICK)
    before, after = (compare_trials(t, plan).results[0].probabilities for t in (trials, replace(trials, X=X, y=y)))
    np.testing.assert_allclose(before[1:10], after[1:10], atol=1e-12, equal_nan=False)


def test_large_folds_are_fitted_one_at_a_time_with_the_same_scores_and_steady_progress(monkeypatch):
    trials, plan, threads, shares = easy(), Plan(("auto",)), set(), []
    together, fitted = compare_trials(trials, plan).results[0].probabilities, Decoder.fitted_on
    monkeypatch.setattr(validation, "_LARGE_BYTES", 0)
    monkeypatch.setattr(Decoder, "fitted_on", lambda *a: threads.add(threading.current_thread()) or fitted(*a))
    with watched_by(Watcher(lambda share, text: shares.append(share))):
        in_turn = compare_trials(trials, plan).results[0].probabilities
    assert threads == {threading.current_thread()}
    assert np.diff(shares).min() > -1e-9
    np.testing.assert_allclose(in_turn, together, atol=1e-9)


@pytest.mark.parametrize(
    ("classes", "plan"),
    [
        (("left", "right"), Plan(settings={"csp.trace": True})),
        (("left", "right", "feet"), Plan(most_features=4, reference="average")),
    ],
)
def test_folds_that_are_fitted_together_score_as_they_do_one_by_one(classes, plan, monkeypatch):
    plan = replace(plan, methods=("csp",))
    with monkeypatch.context() as patch:
        patch.delattr(Decoder, "fitted_on")
        together = compare_trials(easy(classes), plan).results[0]
    monkeypatch.delattr(Csp, "fitted_in_folds")
    apart = compare_trials(easy(classes), plan).results[0]
    assert together.features == apart.features > 0
    np.testing.assert_allclose(together.probabilities, apart.probabilities, atol=1e-8)


def test_a_second_comparison_computes_only_the_new_method(monkeypatch):
    calls = []
    features_of, fitted = validation.features_of, Decoder._completed
    monkeypatch.setattr(validation, "features_of", lambda *a: calls.append("features") or features_of(*a))
    monkeypatch.setattr(Decoder, "_completed", lambda *a: calls.append("fit") or fitted(*a))
    comparer = Comparer(easy())
    list(comparer.stages(Plan(("csp", "acsfc"))))
    assert (calls.count("features"), calls.count("fit")) == (2, 10)
    calls.clear()
    list(comparer.stages(Plan(("csp", "acsfc", "bandpower"), {"knn.k": 0})))
    assert calls == ["fit"] * 5
    list(comparer.stages(Plan(("csp", "acsfc"), {"knn.k": 3})))
    assert calls == ["fit"] * 10


def test_rows_arrive_one_by_one_and_the_verdict_last():
    stages = list(Comparer(easy()).stages(Plan(("csp", "dct"))))
    assert [(len(stage.results), stage.verdict is not None) for stage in stages] == [(1, False), (2, False), (2, True)]


def test_an_unexpected_failure_is_a_row(monkeypatch):
    monkeypatch.setattr(TangentSpace, "fit", lambda *_: 1 / 0)
    comparison = compare_trials(easy(), Plan(("tangent", "csp")))
    assert "ZeroDivisionError" in comparison.results[0].problem
    assert comparison.verdict.method == "csp"


def test_the_verdicts():
    methods = Plan(("csp", "tangent", "acsfc"))
    assert compare_trials(easy(), methods).verdict.level == "usable"
    assert compare_trials(noise(seed=1), methods).verdict.level == "chance"
    few = compare_trials(easy(per_class=4), methods).verdict
    assert few.level == "uncertain" and f"About {few.more_trials} more trials" in few.message
    assert compare_trials(easy(), replace(methods, cv="shuffled")).verdict.level == "uncertain"


def test_a_clearly_worse_method_is_told_apart_and_an_equal_one_is_not():
    plan = Plan(("csp", "tangent", "csp:logistic"), {"logistic.c": 0.001})  # so sparse that it keeps nothing
    results = compare_trials(easy(per_class=30), plan).results
    assert [result.as_good_as_best for result in results] == [True, True, False]


def test_null_data_is_seldom_called_usable():
    """tests/benchmarks/bench_null.py does this with all fast methods on 200 sets."""
    plan = Plan(("csp", "acsfc", "all-bands", "bandpower", "coordinate-lda", "spectra-lda"))
    comparisons = [compare_trials(drifting(seed), plan) for seed in range(60)]
    assert sum(comparison.best.accuracy >= 0.7 for comparison in comparisons) >= 10  # the temptation is there
    assert sum(comparison.verdict.level == "usable" for comparison in comparisons) <= 3


def test_the_permutation_test():
    plan = Plan(("csp", "bandpower"), permutations=24)
    real, null = compare_trials(easy(), plan), compare_trials(noise(seed=1), plan)
    assert real.results[0].p_chance == real.verdict.p == 1 / 25
    assert real.results[0].null_accuracies.mean() == pytest.approx(0.5, abs=0.06)
    assert null.verdict.p >= null.best.p_chance > 0.05


@pytest.mark.parametrize("method", ["auto", "tangent", "tangent:knn", "csp", "acsfc"])
def test_each_permutation_scores_as_a_whole_comparison_of_its_labels_would(method):
    trials, plan = replace(easy(per_class=12), run=np.repeat([0, 1], 12)), Plan((method,), permutations=20)
    null, folding = compare_trials(trials, plan).results[0].null_accuracies, make_folds(trials, plan)
    for accuracy, rng in zip(null[:5], np.random.default_rng(plan.seed).spawn(5), strict=True):
        shuffled = replace(trials, y=validation._shuffled(trials, folding, rng))
        found = validation.Validator(shuffled).run(method, plan, folding, None)
        assert accuracy == pytest.approx(score(found.probabilities, shuffled, folding).balanced_accuracy)


def test_the_usual_comparison_loads_none_of_the_slowest_libraries():
    program = (
        "import sys, numpy, eegsieve.app.cli.compare as c; from eegsieve.pipeline.eeg.trials import Trials;"
        "from eegsieve.pipeline.methods.plan import Plan; X = numpy.random.default_rng(0).normal(size=(20, 3, 200));"
        "trials = Trials.of(X, numpy.arange(20) % 2, 100.0, ['C3', 'Cz', 'C4']);"
        "assert len(c.compare_trials(trials, Plan(c.usual_methods(False))).scored) == 4; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"sklearn", "pandas", "scipy.signal", "scipy.stats"} & set(loaded)


@pytest.mark.parametrize("behind", [2, 4])  # with only two others, auto uses the frontal electrodes too
def test_autos_eye_check_is_its_score_without_the_frontal_electrodes(behind):
    others = CHANNELS[:behind]
    looking = easy(channels=("Fp1", "Fp2", *others), effect=0.0, gaze=150.0, per_class=20)
    looking = replace(
        looking, X=looking.X * np.where(looking.y[:, None] * (np.arange(2 + behind) == 0), 3, 1)[..., None]
    )
    (result,), (without,) = (compare_trials(trials, Plan()).results for trials in (looking, looking.pick(others)))
    assert result.without_frontal.accuracy == without.accuracy
    assert (result.accuracy > 0.9) == (behind == 2)


def test_a_score_owed_to_the_eyes_is_exposed():
    channels = ("Fp1", "Fp2", "F7", "F8", *CHANNELS)
    honest = [easy(channels=channels, seed=seed) for seed in range(40)]
    assert sum(bool(eye_confound(trials, make_folds(trials, Plan()))) for trials in honest) <= 0.05 * 40
    looking = easy(channels=channels, effect=0.0, gaze=150.0, per_class=20)
    X = looking.X.copy()
    X[looking.y == 1, 2] *= 3  # the muscles of the eye show in the band too
    comparison = compare_trials(replace(looking, X=X), Plan(("csp",)))
    (row,) = comparison.summary()["methods"]
    assert comparison.warns("eye_confound") and row["accuracy"] > 0.9 and not row["survives_without_frontal"]
    assert comparison.verdict.level != "usable"
    both = compare_trials(easy(channels=channels, gaze=150.0), Plan(("csp",)))
    assert both.warns("eye_confound") and both.verdict.level == "usable"
    only_eyes = compare_trials(replace(looking, X=X).pick(["F7", "F8"]), Plan(("csp",)))
    assert only_eyes.verdict.level == "uncertain" and "eye movement" in only_eyes.verdict.message


@pytest.mark.parametrize(
    ("y", "fires"),
    [([0] * 20 + [1] * 20, True), (([0] * 5 + [1] * 5) * 4, True), ([0, 1] * 20, False), (noise().y, False)],
)
def test_classes_in_blocks_are_noticed(y, fires):
    assert bool(time_confound(replace(noise(), y=np.array(y)))) == fires


@pytest.mark.parametrize(
    ("method", "settings"),
    [("ica-csp", {"ica-csp.algorithm": name}) for name in ("infomax", "fastica", "sobi")]
    + [("bottleneck", {"bottleneck.trainer": name}) for name in ("scg", "lm")],
)
def test_cancel_reaches_inside_ica_and_training(method, settings):
    trials, watcher = easy(), Watcher()
    decoder = decoder_for(method, trials, Plan(settings=settings))
    F = decoder.features(trials.X)
    watcher.cancel.set()
    with watched_by(watcher), pytest.raises(Cancelled) as stopped:
        decoder.fitted(F, trials.y)
    assert stopped.traceback[-2].path.name in ("unmixing.py", "network.py")


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (Plan(("cps",)), "no method “cps”"),
        (Plan(("csp:forest",)), "no classifier “forest”"),
        (Plan(()), "No method"),
        (Plan(settings={"csp.filter": 2}), "csp.filters"),
        (Plan(settings={"csp.filters": "many"}), "a whole number from 1 to 64, or auto"),
        (Plan(band=(30, 8)), "lower edge first"),
        (Plan(permutations=5), "at least 20"),
        (Plan(seed=-1), "from 0 up"),
        (Plan(most_features=-1), "from 1 up"),
        (Plan(cv="halves"), "Choose from"),
        (Plan(folds=1), "at least 2 folds"),
        (Plan(cv="runs"), "needs several files"),
    ],
)
def test_a_bad_plan_names_the_remedy(plan, words):
    with pytest.raises(InputError, match=words):
        compare_trials(easy(), plan)


@pytest.mark.parametrize(
    ("method", "plan", "gain", "words"),
    [
        ("cssp", Plan(settings={"cssp.delay": 500}), 1, "Shorten it"),
        ("embedding", Plan(settings={"embedding.lags": 100}), 1, "fewer lags"),
        ("csp", Plan(band=(10.2, 10.21)), 1, "too short"),
        ("spectra-lda", Plan(settings={"spectra-lda.segment": 0.04}, band=(4, 9)), 1, "Lengthen them"),
        ("auto", Plan(most_features=3), 1, "auto:lda"),
        ("csp", Plan(), 0, "no signal"),
        ("embedding", Plan(), 0, "no signal"),
    ],
)
def test_a_method_that_cannot_run_names_the_remedy(method, plan, gain, words):
    trials = noise(samples=60)
    trials = replace(trials, X=gain * trials.X, disjoint=True)
    assert words in compare_trials(trials, replace(plan, methods=(method,))).results[0].problem


def with_rhythm(trials, strengths):
    """A rhythm on C3 whose amplitude is given for each trial."""
    X = trials.X.copy()
    X[:, 2] += np.outer(strengths, np.sin(0.7 * np.arange(X.shape[2])))
    return replace(trials, X=X)


@pytest.mark.parametrize("runs", [2, 1])
def test_class_shares_that_follow_the_day_are_not_usable(runs):
    rng, day = np.random.default_rng(0), np.repeat([0, 1], 60)
    y = np.concatenate([rng.permutation(np.arange(60) < share) for share in (14, 46)]).astype(int)
    trials = with_rhythm(replace(noise(120), y=y, run=day * (runs - 1)), 30 * day)
    comparison = compare_trials(trials, Plan(("csp",), cv="blocks"))
    assert comparison.best.accuracy > 0.7 and comparison.warns("time_confound")
    assert comparison.verdict.level == "uncertain"


def test_telling_rest_from_movement_does_not_pass_for_telling_the_hands_apart():
    y = np.random.default_rng(0).permutation(np.arange(90) % 3)
    trials = with_rhythm(replace(noise(90), y=y, classes=("rest", "left", "right")), 30 * (y == 0))
    verdict = compare_trials(trials, Plan(("csp",))).verdict
    assert verdict.level == "uncertain" and "“left” from “right”" in verdict.message


def test_unequal_classes_are_judged_by_balanced_accuracy():
    y = (np.arange(150) % 6 == 0).astype(int)
    useless = compare_trials(replace(noise(150), y=y), Plan(("csp:logistic",), {"logistic.c": 0.001}))
    assert useless.best.accuracy > 0.8 and useless.best.scores.bits_per_minute == 0
    assert useless.verdict.level == "chance" and "counting each class alike" in useless.verdict.message
    hits = np.where(np.arange(150) % 5 == 0, 1 - y, y)  # fewer than the commonest class, but of both
    assert score(np.eye(2)[hits], useless.trials, useless.folding).p_chance < 0.001


def test_leaving_out_the_frontal_electrodes_does_not_hide_the_eyes():
    looking = simulate(traits=Traits(effect=0.0, gaze=3000.0, blinks_per_minute=0, sfreq=100.0))
    trials = cut([looking], Selection(window=(0, 2), excluded_channels=frozenset({"Fp1", "Fp2", "F7", "F8"})))
    comparison = compare_trials(trials, Plan(("embedding:lda", "acsfc"), band=(0.1, 4)))
    assert [warning.code for warning in comparison.warnings] == ["eye_movement"]
    comparison = replace(comparison, results=(replace(comparison.results[0], scores=perfect(comparison)),))
    assert "below 4 Hz" in verdict_on(comparison).message
    assert verdict_on(replace(comparison, plan=Plan())).level == "usable"


def perfect(comparison):
    return score(np.eye(2)[comparison.trials.y], comparison.trials, comparison.folding)


def test_a_model_carries_the_verdict_on_its_own_method():
    comparison = compare_trials(easy(), Plan(("csp", "csp:logistic"), {"logistic.c": 0.001}))
    levels = [model_from(comparison, name).score["verdict"]["level"] for name in comparison.plan.methods]
    assert levels == ["usable", "chance"]


@pytest.mark.parametrize(
    "change", [{"band": (15.0, 30.0)}, {"seed": 1}, {"folds": 3}, {"settings": {"mlp.iterations": 2}}], ids=str
)
def test_comparing_again_with_another_plan_gives_what_a_fresh_start_gives(change):
    trials, plan = noise(), Plan(("csp:mlp",), {"mlp.iterations": 5}, folds=2)
    comparer, changed = Comparer(trials), replace(plan, **change)
    first, second = (list(comparer.stages(each))[-1].results[0].probabilities for each in (plan, changed))
    fresh = compare_trials(trials, changed).results[0].probabilities
    assert np.abs(fresh - first).max() > 0.01
    np.testing.assert_allclose(second, fresh, atol=1e-6)


def test_a_look_that_is_held_for_the_whole_trial_is_noticed():
    trials = noise(channels=("F7", "F8", *CHANNELS), seed=1)
    assert not compare_trials(trials, Plan(("csp",))).warns("eye_confound")
    X = trials.X.copy()
    X[trials.y == 1, 0] += 30
    assert compare_trials(replace(trials, X=X), Plan(("csp",))).warns("eye_confound")
