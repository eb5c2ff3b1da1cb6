"""Features in and out, and accuracy as fewer are kept."""

import numpy as np
import pytest
from made_up import QUICK, easy, noise

from eegsieve.pipeline import InputError, compare
from eegsieve.pipeline.evaluate.feature_curve import feature_curve
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.training import model_keeping


def test_features_are_counted_before_and_after_the_reduction():
    rows = compare(easy(), "csp,all-bands,tangent,bottleneck", settings=QUICK, folds=2)["methods"]
    assert [(row["features_in"], row["features"]) for row in rows] == [(28, 6), (56, 56), (28, 28), (28, 10)]


def test_one_planted_feature_is_enough_and_its_model_needs_one_electrode():
    trials = noise(60)
    trials.X[trials.y == 1, 4] += 30 * np.sin(2 * np.pi * 0.14 * np.arange(100))
    curve = feature_curve(trials, Plan(), "spectra-lda")
    assert (curve.enough.count, curve.enough.electrodes, curve.points[-1].count) == (1, 1, 7 * 37)
    model = model_keeping(curve, curve.enough)
    assert model.channels == ("C4",) and model.decoder.feature_count == 1


def test_noise_stays_at_chance_and_a_model_carries_its_points_score():
    curves = [feature_curve(noise(seed=seed), Plan(), "spectra-lda") for seed in range(4)]
    assert np.mean([point.accuracy for curve in curves for point in curve.points[:8]]) < 0.58
    for point in (curves[0].points[3], curves[0].points[-1]):
        assert model_keeping(curves[0], point).score["accuracy"] == point.accuracy


@pytest.mark.parametrize(("method", "words"), [("embedding", "single samples"), ("auto", "auto:lda")])
def test_a_method_without_a_ranking_says_so(method, words):
    with pytest.raises(InputError, match=words):
        feature_curve(easy(), Plan(), method)


def test_the_command_line_gives_the_curve_and_trains_a_point_of_it(cli, tmp_path):
    trials = ("simulator", "--channels", "C3,Pz,O1", "--folds", 2, "--json")
    (curve,) = cli("compare", *trials, "--methods", "auto", "--feature-curve").json["feature_curves"]
    trained = cli("train", *trials, "--method", curve["method"], "--features", 2, "--out", tmp_path / "m.eegsieve").json
    assert trained["accuracy"] == curve["curve"][1]["accuracy"]
