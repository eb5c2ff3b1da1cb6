"""Exported models give, under onnxruntime, the probabilities that they give in Python."""

import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
import pytest
import switches
from made_up import QUICK, easy, eegmmidb
from scipy.linalg import logm

from eegsieve.pipeline import InputError, cut_trials, load_model, read, train
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.live.switch.training import train_switch
from eegsieve.pipeline.live.trigger import Trigger
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.catalogue import CATALOGUE
from eegsieve.pipeline.methods.classify.catalogue import CLASSIFIERS
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.methods.switch import evidence_of
from eegsieve.pipeline.model import onnx_export
from eegsieve.pipeline.model.control import STEP
from eegsieve.pipeline.model.onnx_export import save_onnx
from eegsieve.pipeline.model.onnx_graph import graph as graphs
from eegsieve.pipeline.model.onnx_graph.logarithm import logarithm
from eegsieve.pipeline.model.trained import Model
from eegsieve.pipeline.model.training import train_on_fewest

onnxruntime.disable_telemetry_events()
ROOT = Path(__file__).parents[3]
THREE = ("left", "right", "feet")
GRASP = {"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}


def session_of(file):
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(file, options, providers=["CPUExecutionProvider"])


def facts_of(session):
    return {key: json.loads(value) for key, value in session.get_modelmeta().custom_metadata_map.items()}


def run(session, X):
    return session.run(["probabilities"], {"window": X.astype(np.float32)})[0]


def fitted(trials, method, settings=None):
    """Without the cross-validation, which takes most of `train`'s time."""
    decoder = decoder_for(method, trials, Plan(settings=QUICK | (settings or {})))
    decoder = decoder.fitted(decoder.features(trials.X), trials.y)
    return Model(method, decoder, trials.channels, trials.sfreq, trials.X.shape[2], trials.window, trials.classes)


def sliding(recording, model):
    values = recording.read()[model.rows_in(recording.channels)]
    windows = np.lib.stride_tricks.sliding_window_view(values, model.samples, axis=1)
    return windows[:, :: round(STEP * model.sfreq)].swapaxes(0, 1)


@pytest.fixture
def exported(tmp_path):
    def export(model):
        save_onnx(model, tmp_path / "m.onnx")
        return session_of(tmp_path / "m.onnx")

    return export


@pytest.fixture
def check(exported):
    def agree(model, windows, within=1e-3):
        X = windows if isinstance(windows, np.ndarray) else windows.pick(model.channels).X
        session, expected = exported(model), model.probabilities(X)
        assert np.ptp(expected, axis=0).max() > 10 * within, "these windows would not show a fault"
        np.testing.assert_allclose(run(session, X), expected, rtol=0, atol=within, equal_nan=False)
        np.testing.assert_allclose(run(session, X[:1]), expected[:1], rtol=0, atol=within)

    return agree


@pytest.mark.parametrize(
    "method",
    [
        *CATALOGUE,
        *(f"csp:{classifier}" for classifier in CLASSIFIERS),
        *(f"embedding:{classifier}" for classifier in ("svm", "mlp", "quest")),
        "auto:qda",
        "bottleneck:cart",
    ],
)
def test_every_method_and_classifier_agrees(method, check):
    check(fitted(easy(THREE, effect=0.4), method), easy(THREE, effect=0.4, seed=1), within=1e-4)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("acsfc:lda", {"acsfc.log": False}),
        ("cssp", {"cssp.delay": 30}),
        ("bandpower", {"bandpower.select": True}),
        ("spectra-lda", {"spectra-lda.segment": 0.33}),
        ("dct", {"cart.prune": False, "cart.depth": 3}),
    ],
)
def test_settings_are_exported(method, settings, check):
    check(fitted(easy(effect=0.4), method, settings), easy(effect=0.4, seed=1), within=1e-4)


def test_the_eye_limit_drops_blinks_and_may_drop_everything(check):
    trials = easy(channels=("Fp1", "C3", "Cz", "C4"), blinks_per_minute=30)
    model, X = fitted(trials, "embedding", {"embedding.eye_limit": 60}), trials.X.copy()
    X[0, 0] = 1e5 * np.sin(np.arange(X.shape[2]))
    dropped = np.isnan(model.decoder.features(X)).mean(axis=(1, 2))
    assert dropped[0] > 0.9 and 0 < dropped[1:].mean() < 0.5
    check(model, X, within=1e-4)


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/stored/v1/models/*")), ids=lambda path: path.stem)
def test_a_model_of_the_first_release_agrees(path, check):
    model = load_model(path)
    with np.load(path.parents[1] / "trials.npz") as trials:
        check(model, trials["X"][:, model.rows_in(trials["channels"].tolist())], within=1e-4)


def test_names_types_and_metadata_are_those_of_the_first_release(exported):
    model = fitted(easy(), "acsfc")
    session = exported(model)
    assert [(end.name, end.type, end.shape) for end in (*session.get_inputs(), *session.get_outputs())] == [
        ("window", "tensor(float)", ["batch", len(model.channels), model.samples]),
        ("probabilities", "tensor(float)", ["batch", 2]),
    ]
    assert facts_of(session) == {
        "method": "acsfc",
        "channels": list(model.channels),
        "classes": ["left", "right"],
        "sfreq": 100,
        "window": list(model.window),
        "units": "uV",
    }


def test_auto_with_a_library_or_with_few_electrodes_agrees(check):
    trials, others = easy(effect=0.4), easy(effect=0.4, seed=1)
    model = train(trials, library=ROOT / "tests/stored/v1/library")
    assert model.decoder.classifier.borrowed.any()
    check(model, others, within=1e-4)
    for count in (1, 3):
        check(train_on_fewest(trials, Plan(), count), others, within=1e-4)


def test_auto_agrees_beyond_the_electrodes_that_it_couples(check):
    X = np.random.default_rng(0).normal(0, 10, (24, 70, 100))
    X[::2, :9] *= 1.5
    trials = Trials.of(X, np.arange(24) % 2, 100.0, [f"E{row}" for row in range(70)])
    check(fitted(trials, "auto"), (X[1:] + X[:-1] * np.linspace(0, 2, 23)[:, None, None]) / 1.5)


@pytest.mark.parametrize("least", [1e-1, 1e-3, 1e-5])
def test_the_logarithm_is_scipys(least):
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    matrix = 300 * axes * [least, 0.1, 0.2, 0.7 - least] @ axes.T
    graph = graphs.Graph()
    content = graph.serialised(graph.Flatten(logarithm(graph, graphs.INPUT, 4, least)), (4, 4), 16, {})
    np.testing.assert_allclose(run(session_of(content), matrix[None]), [logm(matrix).ravel()], atol=1e-5 + 2e-7 / least)


@cache
def physionet(data, damage):
    def damaged(trials):
        X = trials.X.copy()
        if damage == "average reference":
            X -= X.mean(axis=1, keepdims=True)
        elif damage == "flat and bridged":
            X[:, 8], X[:, 20], X[:, 10] = 0, 187_500.1, X[:, 11]
        return replace(trials, X=X)

    return damaged(eegmmidb(data, 1, (6, 10))), damaged(eegmmidb(data, 1, (14,)))


@pytest.mark.parametrize("damage", ["none", "average reference", "flat and bridged"])
@pytest.mark.parametrize("method", ["auto", "tangent", "acsfc", "csp", "fbcsp", "bandpower"])
def test_64_real_channels_agree(method, damage, data, check):
    training, later = physionet(data, damage)
    X = later.pick((model := fitted(training, method)).channels).X.copy()
    X[0, 0, 50:70] += 5000  # an electrode pops
    check(model, X)


@cache
def openbci(data):
    return [read(data / "switch" / f"P03_run-{number}.edf") for number in (1, 2, 3)]


@pytest.fixture(scope="module")
def real_trials(data):
    *earlier, later = openbci(data)
    return cut_trials(earlier, GRASP, (0.5, 3.5)), cut_trials(later, GRASP, (0.5, 3.5))


@pytest.mark.parametrize("method", CATALOGUE)
def test_every_method_agrees_on_a_real_headset(method, real_trials, check):
    earlier, later = real_trials
    check(fitted(earlier, method), later)


@pytest.mark.parametrize("method", ["auto", "tangent"])
def test_four_real_classes_and_several_real_days_agree(method, data, check):
    trials = cut_trials(read(data / "graz" / "four_classes.npz"))
    check(fitted(trials.take(np.arange(40)), method), trials.take(np.arange(40, 58)))
    *earlier, later = (read(data / "days" / "graz" / f"B03_day-{day}.npz") for day in (1, 2, 3))
    days = cut_trials(earlier)
    assert days.day.any()
    check(train(days, method), cut_trials(later))


def test_a_real_switch_agrees(data, check):
    *earlier, later = openbci(data)
    model = train_switch(earlier[:1], Selection(GRASP, window=(0.5, 4)), "rest").model
    check(model, sliding(later, model)[::8])


def manuals_rule():
    page, names = (ROOT / "docs" / "onnx.md").read_text(encoding="utf-8"), {"np": np}
    exec(re.findall(r"```python\n(def commands.*?)```", page, re.DOTALL)[0], names)
    return names["commands"]


def test_the_manuals_rule_and_the_metadata_give_the_triggers_commands(exported, check):
    model = switches.trained().model
    check(model, sliding(switches.run_of(3), model)[::4], within=1e-4)
    rng = np.random.default_rng(0)
    odds = np.exp(np.repeat(rng.normal(-4, 12, (300, 3)), rng.integers(1, 15, 300), axis=0).clip(-30, 30) * [1, 1, 0])
    stream, trigger = odds / odds.sum(axis=1, keepdims=True), Trigger(model.control, 2)
    expected = [trigger.step(evidence, STEP * index) for index, evidence in enumerate(evidence_of(stream))]
    assert min(expected.count(0), expected.count(1)) > 10
    assert list(manuals_rule()(stream, facts_of(exported(model))["control"])) == expected


@pytest.mark.parametrize(
    ("module", "name", "value", "remedy"),
    [
        (onnx_export, "_MAX_SAMPLES", 150, "Train with a window of 1.5 s or less"),
        (onnx_export, "find_spec", lambda name: None, r"\[onnx\] extra"),
        (graphs, "_MOST_BYTES", 1000, "shorter window"),
    ],
)
def test_a_refusal_gives_the_remedy_and_writes_nothing(module, name, value, remedy, monkeypatch, tmp_path):
    monkeypatch.setattr(module, name, value)
    with pytest.raises(InputError, match=remedy):
        save_onnx(fitted(easy(), "csp"), tmp_path / "m.onnx")
    assert not list(tmp_path.iterdir())
