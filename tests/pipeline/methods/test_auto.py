from dataclasses import replace

import numpy as np
import pytest

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.montage import TEN_TWENTY, Layout, is_frontal
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.methods import auto
from eegsieve.pipeline.methods.features.filters import bandpass
from eegsieve.pipeline.methods.features.rhythms import EARLY, FADING, RHYTHMS, WHOLE, RhythmCovariances, rhythm_bands
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.trained import load_model
from eegsieve.pipeline.model.training import train_model


def person(classes=("left", "right"), per_class=30, seed=0, **traits):
    return cut([simulate(classes, per_class, Traits(sfreq=100, **traits), seed, rest_seconds=0.5)], Selection())


def held_out(trials, **options):
    """Probabilities of the odd trials after training on the even ones, and their classes."""
    decoder = auto.decoder(trials.layout, **options)
    F = decoder.features(trials.X)
    return decoder.fitted(F[::2], trials.y[::2]).probabilities(F[1::2]), trials.y[1::2]


def accuracy(trials, **options):
    probabilities, truth = held_out(trials, **options)
    return np.mean(probabilities.argmax(axis=1) == truth)


@pytest.fixture(scope="module")
def hands():
    return person(effect=0.4)


def test_the_features_are_covariances_of_the_filtered_signal(hands):
    X = hands.X[:3]
    F, fading = RhythmCovariances(100, RHYTHMS)(X), np.exp(-FADING * np.linspace(0, 1, X.shape[2]))
    for index, band in enumerate(RHYTHMS):
        filtered = bandpass(X, 100, band)
        for span, weights, tolerance in ((WHOLE, 1, 1e-6), (EARLY, fading, 0.01)):
            expected = (filtered * weights) @ filtered.mT / X.shape[2]
            np.testing.assert_allclose(F[:, span, index], expected, atol=tolerance * expected.max())


@pytest.mark.parametrize(
    ("sfreq", "band", "edges"),
    [
        (250, None, [7, 10, 14, 20, 30]),
        (250, (8, 30), [8, 10, 14, 20, 30]),
        (250, (9, 13), [9, 13]),
        (250, (1, 45), [1, 7, 10, 14, 20, 30, 45]),
        (32, None, [7, 10, 14, 30]),
    ],
)
def test_a_band_is_cut_at_the_rhythms(sfreq, band, edges):
    bands = rhythm_bands(sfreq, band)
    assert [low for low, _ in bands] + [bands[-1][1]] == edges


@pytest.mark.parametrize(
    ("classes", "channels", "least"),
    [
        (("left", "right"), TEN_TWENTY, 0.85),
        (("sums", "words"), TEN_TWENTY, 0.85),  # at P3 and P4, off the motor strip
        (("left", "right", "feet", "sums"), TEN_TWENTY, 0.7),
        (("right", "rest"), ("C3",), 0.8),
        (("right", "rest"), ("FC3", "C3", "CP3"), 0.8),
    ],
)
def test_it_decodes_tasks_wherever_they_show(classes, channels, least):
    assert accuracy(person(classes, channels=channels, effect=0.45)) >= least


@pytest.mark.parametrize("named", [0, 9])
def test_it_needs_no_positions(hands, named):
    names = (*hands.channels[:named], *(f"Channel {i}" for i in range(named, 19)))
    assert accuracy(replace(hands, channels=names)) >= 0.8


def test_it_finds_a_change_that_no_single_electrode_shows():
    rng, y = np.random.default_rng(0), np.arange(80) // 2 % 2
    X = rng.standard_normal((80, 6, 200))
    X[:, 1] = 0.8 * X[:, 1] + 0.6 * X[:, 0] * (2 * y[:, None] - 1)
    assert accuracy(Trials.of(X, y, 100, "abcdef")) >= 0.95


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_scale_does_not_matter(hands, scale):
    np.testing.assert_allclose(held_out(replace(hands, X=hands.X * scale))[0], held_out(hands)[0], atol=1e-4)


def test_the_order_of_channels_does_not_matter(hands):
    np.testing.assert_allclose(held_out(hands.pick(hands.channels[::-1]))[0], held_out(hands)[0], atol=1e-6)


@pytest.mark.parametrize("fault", ["flat", "bridged", "huge", "average reference", "artifact"])
def test_faults_cost_little(hands, fault):
    X, row = hands.X.copy(), hands.channels.index("Pz")
    if fault == "average reference":
        X -= X.mean(axis=1, keepdims=True)
    elif fault == "artifact":
        X[4] += 300 * np.random.default_rng(0).standard_normal(X[4].shape)
    else:
        X[:, row] = {"flat": 0, "bridged": X[:, row - 1], "huge": X[:, row] * 1e4}[fault]
    assert accuracy(replace(hands, X=X)) >= accuracy(hands) - 0.07


def test_silence_gives_even_odds():
    probabilities, _ = held_out(Trials.of(np.zeros((12, 2, 100)), np.arange(12) // 6, 100, ("C3", "C4")))
    np.testing.assert_allclose(probabilities, 0.5)


def test_it_does_not_feed_on_a_look_towards_the_cue():
    assert np.mean([accuracy(person(effect=0, gaze=80, seed=seed)) for seed in range(4)]) < 0.6


def test_a_frontal_headband_keeps_its_electrodes():
    assert auto.usable_rows(Layout(256, ("TP9", "AF7", "AF8", "TP10"))) == (0, 1, 2, 3)


def test_probabilities_are_as_sure_as_they_are_right():
    """Over people of every ability, since thirty trials cannot tell a weak effect from none."""
    effects = np.linspace(0, 0.3, 80)
    runs = [held_out(person(effect=e, seed=seed, channels=TEN_TWENTY[7:16])) for seed, e in enumerate(effects)]
    probabilities, truth = map(np.concatenate, zip(*runs, strict=True))
    sureness, right = probabilities.max(axis=1), probabilities.argmax(axis=1) == truth
    for third in np.array_split(np.argsort(sureness), 3):
        assert sureness[third].mean() == pytest.approx(right[third].mean(), abs=0.08)


def test_a_saved_model_decides_alike_and_needs_no_frontal_electrode(hands, tmp_path):
    model = train_model(hands, "auto")
    model.save(tmp_path / "auto.eegsieve")
    loaded = load_model(tmp_path / "auto.eegsieve")
    assert list(loaded.channels) == [name for name in hands.channels if not is_frontal(name)]
    decoder = auto.decoder(hands.layout)
    F = decoder.features(hands.X)
    expected = decoder.fitted(F, hands.y).probabilities(F)
    np.testing.assert_allclose(loaded.predict_proba(hands.pick(loaded.channels).X), expected, atol=1e-6)


def test_real_scores_have_not_drifted(data):
    recordings = [read(data / f"eegmmidb/S013R{run}.edf") for run in ("04", "08", "12")]
    trials = cut(recordings, Selection({"T1": "left", "T2": "right"}, window=(0.5, 3.5)))
    assert compare_trials(trials, Plan()).results[0].accuracy == pytest.approx(0.82, abs=0.03)
