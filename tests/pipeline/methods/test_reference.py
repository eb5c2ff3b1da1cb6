"""Each reference is what MNE or its formula gives: in a comparison, in the model's file and under onnxruntime."""

import pickle
from dataclasses import replace

import numpy as np
import onnxruntime
import pytest
from made_up import QUICK, easy, noise

from eegsieve.pipeline import Estimator, InputError, compare, load_model, to_mne, train
from eegsieve.pipeline.eeg.montage import TEN_TWENTY
from eegsieve.pipeline.evaluate.budget import electrode_budget
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.catalogue import CATALOGUE
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.methods.reference import reference_for
from eegsieve.pipeline.model.onnx_export import save_onnx
from eegsieve.pipeline.model.trained import Model
from eegsieve.pipeline.model.training import model_within
from eegsieve.pipeline.views.survey import look_at

onnxruntime.disable_telemetry_events()


def by_mne(trials):
    return to_mne(trials).set_eeg_reference("average", verbose="error").get_data() * 1e6


def by_hjorth(trials):
    places = np.array([trials.layout.positions[name] for name in trials.channels])
    X = trials.X.astype(float)
    for row, place in enumerate(places):
        distances = np.linalg.norm(places - place, axis=1) + 1e-9
        nearest = np.argsort(distances, kind="stable")[1:5]
        X[:, row] -= np.average(trials.X[:, nearest], axis=1, weights=1 / distances[nearest])
    return X


def fitted(trials, method, **choices):
    decoder = decoder_for(method, trials, Plan(settings=QUICK, **choices))
    decoder = decoder.fitted(decoder.features(trials.X), trials.y)
    return Model(method, decoder, trials.channels, trials.sfreq, trials.X.shape[2], trials.window, trials.classes)


def in_file_and_onnx(model, trials, folder):
    model.save(folder / "m.eegsieve")
    loaded = load_model(folder / "m.eegsieve")
    save_onnx(loaded, folder / "m.onnx")
    X = trials.pick(loaded.channels).X
    session = onnxruntime.InferenceSession(folder / "m.onnx")
    return loaded.predict_proba(X), session.run(None, {"window": X.astype(np.float32)})[0]


@pytest.mark.parametrize(("reference", "formula"), [("average", by_mne), ("laplacian", by_hjorth)])
@pytest.mark.parametrize("method", [name for name in CATALOGUE if name != "bandpower"])
def test_a_model_takes_the_reference_itself(method, reference, formula, tmp_path):
    today, tomorrow = easy(per_class=8), easy(per_class=8, seed=1)
    by_hand = fitted(replace(today, X=formula(today)), method).predict_proba(formula(tomorrow), today.channels)
    for found in in_file_and_onnx(fitted(today, method, reference=reference), tomorrow, tmp_path):
        np.testing.assert_allclose(found, by_hand, atol=5e-3)


def test_band_power_takes_no_second_laplacian():
    own, asked = (fitted(easy(), "bandpower", reference=name) for name in ("recorded", "laplacian"))
    np.testing.assert_allclose(asked.predict_proba(easy(seed=1)), own.predict_proba(easy(seed=1)), atol=1e-6)


@pytest.mark.parametrize(("reference", "count"), [("recorded", 1), ("laplacian", 5), ("average", 19)])
def test_a_model_needs_the_electrodes_that_its_reference_is_made_from(reference, count, tmp_path):
    trials = easy(channels=TEN_TWENTY)
    model = train(trials, "acsfc", reference=reference, features=1)
    assert (len(model.channels), model.reference) == (count, reference)
    assert len(compare(trials, "acsfc", reference=reference, features=1)["methods"][0]["channels"]) == count
    whole = model.decoder.probabilities(model.decoder.features(trials.X))
    for found in in_file_and_onnx(model, trials, tmp_path):
        np.testing.assert_allclose(found, whole, atol=1e-4)


@pytest.mark.parametrize("method", ["dct", "all-bands:quest", "bandpower:cart"])
def test_a_tree_needs_only_the_electrodes_that_it_asks_about(method, tmp_path):
    trials = easy(channels=TEN_TWENTY)
    model = fitted(trials, method)
    assert len(model.channels) <= (10 if method == "bandpower:cart" else 3)
    for found in in_file_and_onnx(model, trials, tmp_path):
        np.testing.assert_allclose(found, model.decoder.probabilities(model.decoder.features(trials.X)), atol=1e-5)


def test_fewer_electrodes_are_referenced_among_themselves():
    trials = easy()
    budget = electrode_budget(trials, Plan(reference="average", folds=2), [4])
    (point,), (fold, _) = budget.curve, budget.folding.folds
    few = trials.pick(point.by_fold[0])
    expected = fitted(few.take(fold.train), "auto", reference="average").predict_proba(few.take(fold.test))
    np.testing.assert_allclose(point.probabilities[fold.test], expected, atol=1e-2)
    model = model_within(budget, point)
    assert (model.channels, model.reference) == (point.channels, "average")


def test_the_best_reference_is_the_one_that_visualize_shows():
    trials = easy()
    hum = np.random.default_rng(0).normal(size=trials.X[:, :1].shape) * np.linspace(20, 200, len(trials))[:, None, None]
    names = {"as recorded": "recorded", "average reference": "average", "Laplacian": "laplacian"}
    both = (trials, replace(trials, X=trials.X + hum))
    found = [reference_for("best", each, np.arange(len(each))) for each in both]
    assert found == [names[look_at(each).spatial] for each in both] and found[1] != "recorded"


def test_no_test_label_helps_to_choose_the_best_reference():
    plan, differing = Plan(("acsfc",), reference="best", test_runs=(1,)), 0
    for seed in range(6):
        trials = replace(noise(seed=seed), run=np.arange(40) // 20)
        relabelled = replace(trials, y=np.where(trials.run, 1 - trials.y, trials.y))
        differing += len({reference_for("best", each, np.arange(40)) for each in (trials, relabelled)}) > 1
        first, second = (compare_trials(each, plan).results[0] for each in (trials, relabelled))
        np.testing.assert_array_equal(first.probabilities, second.probabilities)
        comparison = compare_trials(trials, replace(plan, test_runs=(), permutations=20 * (seed == 0)))
        for fold, decoder in zip(comparison.folding.folds, comparison.results[0].decoders, strict=True):
            assert decoder.reference == reference_for("best", trials.take(fold.train), np.arange(len(fold.train)))
    assert differing


def test_the_eye_check_knows_that_an_average_brings_the_eyes_to_auto():
    trials = noise(channels=("Fp1", "C3", "Cz", "C4"))
    trials.X[trials.y == 1, 0] += 30 + 100 * np.sin(0.7 * np.arange(100))
    (row,) = compare(trials, reference="average")["methods"]
    assert row["accuracy"] > 0.9 > 0.7 > row["accuracy_without_frontal"] and "Fp1" in row["channels"]


@pytest.mark.parametrize(("reference", "words"), [("laplacian", "5 electrodes"), ("average", "3"), ("ear", "Choose")])
def test_a_reference_that_cannot_be_had_is_refused(reference, words):
    with pytest.raises(InputError, match=words):
        compare(easy().pick(["C3", "C4"]), reference=reference)


def test_an_estimator_with_a_reference_can_go_to_another_process():
    trials = easy()
    method = Estimator("csp", trials.sfreq, reference="average").fit(trials.X, trials.y)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(method)).predict(trials.X), method.predict(trials.X))
