"""What every method of the catalogue promises."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from made_up import QUICK, easy
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from eegsieve.pipeline import Estimator, compare, cut_trials, load_model, train
from eegsieve.pipeline.base.errors import NotApplicable
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.catalogue import CATALOGUE, PARAMETERS, split_name
from eegsieve.pipeline.methods.classify.catalogue import CLASSIFIERS
from eegsieve.pipeline.methods.plan import Plan

SPATIAL = {"csp", "sbcsp", "fbcsp", "speccsp", "sparse-csp", "ica-csp"}
VARIANTS = [*CATALOGUE, "dct:quest", "embedding:svm", *(f"csp:{name}" for name in CLASSIFIERS)]
every_method = pytest.mark.parametrize("method", CATALOGUE)


def estimator(method, trials, **settings):
    return Estimator(method, trials.sfreq, trials.channels, settings=QUICK | settings)


def suited_to(method, trials):
    """The methods for flashes get what they look for: a wave at C3 whose time tells the class."""
    if not split_name(method)[0].is_for_evoked:
        return trials
    time, X = np.arange(trials.X.shape[2]) / trials.sfreq, trials.X.copy()
    X[:, trials.channels.index("C3")] += 60 * np.exp(-(((time - 0.3 - 0.3 * trials.y[:, None]) / 0.08) ** 2))
    return replace(trials, X=X)


def phases(method, rng, shape):
    """A rhythm comes at any phase, and an evoked response at the same one."""
    return rng.uniform(0, 6, shape) * (not CATALOGUE[method].is_for_evoked)


@cache
def held_out(method, change=lambda trials: trials, classes=("left", "right"), **settings):
    """Probabilities for another day of the same person, and their accuracy."""
    today, tomorrow = (change(suited_to(method, easy(classes, seed=seed))) for seed in (0, 1))
    probabilities = estimator(method, today, **settings).fit(today.X, today.y).predict_proba(tomorrow.X)
    assert probabilities.shape == (len(tomorrow), len(classes))
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)
    return probabilities, np.mean(probabilities.argmax(axis=1) == tomorrow.y)


def with_signal(change):
    return lambda trials: replace(trials, X=change(trials.X.copy()))


@pytest.mark.parametrize("method", VARIANTS)
def test_learns_and_a_refitted_clone_gives_the_same(method):
    probabilities, accuracy = held_out(method)
    assert accuracy >= 0.7
    other, today, tomorrow = (suited_to(method, easy(seed=seed)) for seed in (2, 0, 1))
    again = clone(estimator(method, today).fit(other.X, other.y)).fit(other.X, 1 - other.y).fit(today.X, today.y)
    np.testing.assert_array_equal(again.predict_proba(tomorrow.X), probabilities)


@pytest.mark.parametrize("classes", [("left", "right", "feet"), ("left", "right", "feet", "sums")])
@pytest.mark.parametrize("method", VARIANTS)
def test_more_classes(method, classes):
    assert held_out(method, classes=classes)[1] > 1 / len(classes) + 0.1


@every_method
def test_unequal_classes(method):
    def thinned(trials):
        return trials.take(np.setdiff1d(np.arange(len(trials)), np.flatnonzero(trials.y == 1)[7:]))

    decisions = held_out(method, thinned)[0].argmax(axis=1)
    truth = thinned(easy(seed=1)).y
    assert np.mean([np.mean(decisions[truth == label] == label) for label in (0, 1)]) > 0.55


@every_method
def test_one_channel_works_or_says_why_not(method):
    if method in SPATIAL:
        with pytest.raises(NotApplicable, match="two channels"):
            held_out(method, lambda trials: trials.pick(["C3"]))
    else:
        assert held_out(method, lambda trials: trials.pick(["C3"]))[1] >= 0.6


def flat(X):
    X[:, 0] = 187_500
    return X


def duplicated(X):
    X[:, 0] = X[:, 2]
    return X


def average_referenced(X):
    return (X - X.mean(axis=1, keepdims=True)).astype(np.float32)


@pytest.mark.parametrize("change", [flat, duplicated, average_referenced])
@every_method
def test_data_of_lower_rank(method, change):
    assert held_out(method, with_signal(change))[1] >= 0.65


@every_method
def test_more_channels_than_samples(method):
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(80, 34, 30)), np.arange(80) % 2
    X[y == 1, :8] += 16 * np.sin(0.7 * np.arange(30) + phases(method, rng, (40, 8, 1)))
    fitted = Estimator(method, 100, settings=QUICK).fit(X[:56], y[:56])
    assert fitted.score(X[56:], y[56:]) >= 0.75


@pytest.mark.parametrize("method", VARIANTS)
def test_volts_give_the_decisions_of_microvolts(method):
    in_volts = held_out(method, with_signal(lambda X: X * 1e-6))[0]
    np.testing.assert_array_equal(in_volts.argmax(axis=1), held_out(method)[0].argmax(axis=1))


@pytest.mark.parametrize(
    ("method", "settings"),
    [(method, {}) for method in VARIANTS]
    + [("bottleneck", {"bottleneck.iterations": 200}), ("coordinate-lda", {"coordinate-lda.size": 0})]
    + [(key.partition(".")[0], {key: choice}) for key, each in PARAMETERS.items() for choice in each.choices[1:]],
)
def test_rounding_does_not_move_the_probabilities(method, settings):
    def nudge(X):
        return X.astype(float) * (1 + 1e-12 * np.random.default_rng(0).normal(size=X.shape))

    nudged, plain = held_out(method, with_signal(nudge), **settings), held_out(method, **settings)
    np.testing.assert_allclose(nudged[0], plain[0], rtol=0, atol=1e-5)


@every_method
def test_a_difference_well_outside_the_band_is_not_decoded(method):
    def accuracy(hertz):
        rng, y = np.random.default_rng(0), np.arange(140) % 2
        X, time = rng.normal(0, 10, (140, 3, 320)), np.arange(320) / 160
        X[y == 1, 0] += 16 * np.hanning(320) * np.sin(2 * np.pi * hertz * time + phases(method, rng, (70, 1)))
        settings = QUICK | {"embedding.lags": 10, "speccsp.p": 0}
        return Estimator(method, 160, settings=settings).fit(X[:60], y[:60]).score(X[60:], y[60:])

    assert accuracy(1.5 * CATALOGUE[method].band[1]) < 0.68 and accuracy(15) > 0.7


@every_method
def test_shuffled_labels_score_chance(method):
    trials = easy(per_class=30)
    shuffled = [replace(trials, y=np.random.default_rng(seed).permutation(trials.y)) for seed in range(2)]
    scores = [compare(each, method, settings=QUICK, folds=3)["methods"][0]["accuracy"] for each in shuffled]
    assert 0.33 < np.mean(scores) < 0.67


@pytest.mark.parametrize("method", VARIANTS)
def test_export_and_reload_give_equal_probabilities(method, tmp_path):
    trials, tomorrow = easy(per_class=6), easy(seed=1)
    model = train(trials, method, settings=QUICK)
    model.save(tmp_path / "model.eegsieve")
    loaded = load_model(tmp_path / "model.eegsieve")
    probabilities = loaded.predict_proba(tomorrow.pick(loaded.channels).X)
    np.testing.assert_allclose(probabilities, model.predict_proba(tomorrow.X, tomorrow.channels), atol=1e-12)
    # The channels that the model does without really make no difference.
    whole = model.decoder.probabilities(model.decoder.features(tomorrow.X))
    np.testing.assert_allclose(probabilities, whole, atol=1e-9)


@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_every_classifier_follows_every_reduction(classifier):
    names = [f"{method}:{classifier}" for method in CATALOGUE if method != "ica-csp"]
    rows = compare(easy(per_class=5), names, settings=QUICK | {"mlp.iterations": 5}, folds=2)["methods"]
    refused = {row["name"]: row["error"] for row in rows if "error" in row}
    assert set(refused) == ({"bottleneck:knn", "embedding:knn"} if classifier == "knn" else set()), refused


@pytest.mark.parametrize(
    ("key", "value"),
    [(key, 0) for key, parameter in PARAMETERS.items() if parameter.zero and parameter.default]
    + [(key, not parameter.default) for key, parameter in PARAMETERS.items() if isinstance(parameter.default, bool)]
    + [(key, choice) for key, parameter in PARAMETERS.items() for choice in parameter.choices[1:]],
)
def test_other_settings_learn_too(key, value):
    owner = key.partition(".")[0]
    assert held_out(owner if owner in CATALOGUE else f"csp:{owner}", **{key: value})[1] >= 0.65


def test_a_method_that_cannot_apply_does_not_stop_the_others():
    csp, acsfc = compare(easy().pick(["C3"]), "csp,acsfc")["methods"]
    assert "two channels" in csp["error"] and csp["accuracy"] is None
    assert acsfc["accuracy"] > 0.7


def test_works_in_a_grid_search_with_named_labels():
    trials = easy()
    labels = np.array(["zebra", "ant"])[trials.y]
    search = GridSearchCV(estimator("csp", trials), {"band": [(35, 45), (8, 30)]}, cv=3).fit(trials.X, labels)
    assert search.best_params_ == {"band": (8, 30)}
    assert np.mean(search.predict(trials.X) == labels) > 0.9


def test_numpy_values_are_as_good_as_pythons(simulated, tmp_path):
    trials = cut_trials(simulated, ["left", "right"], np.array([1, 3]), channels=np.array(["C3", "C4"]))
    train(trials, "csp", band=np.array([8, 30]), seed=np.int64(1)).save(tmp_path / "m.eegsieve")
    assert load_model(tmp_path / "m.eegsieve").window == (1, 3)


def test_a_reduction_and_a_classifier_are_scikit_learn_estimators_themselves():
    trials = easy()
    decoder = decoder_for("csp", trials, Plan())
    search = GridSearchCV(make_pipeline(decoder.reduction, decoder.classifier), {"csp__filters": [2, 4]}, cv=3)
    assert search.fit(decoder.features(trials.X), trials.y).best_score_ > 0.9
