from dataclasses import replace

import numpy as np
import pytest
from made_up import easy, noise

from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.projection import _projection
from eegsieve.pipeline.views.scores import coordinate_ranking


def test_a_ranking_that_rests_on_a_loud_rhythm_says_that_it_shows_variance():
    trials = noise(60)
    hums = sum(np.sin(2 * np.pi * hertz * np.arange(trials.X.shape[2]) / trials.sfreq) for hertz in (10, 20))
    sizes = np.random.default_rng(0).lognormal(2, 1, (*trials.X.shape[:2], 1))
    loud = coordinate_ranking(replace(trials, X=trials.X + sizes * hums), Plan())
    assert loud.finding.startswith("Mostly variance") and loud.table().columns[-1].endswith("shuffled labels")
    assert np.corrcoef(loud.importance.ravel(), loud.baseline.ravel())[0, 1] > 0.9
    assert coordinate_ranking(trials, Plan()).surviving < 8


def test_overlap_and_separation_do_not_depend_on_a_pictures_axes():
    trials = easy()
    points = np.random.default_rng(0).normal(size=(len(trials), 2)) + trials.y[:, None]
    plain, stretched = (
        _projection(trials, np.arange(len(trials)), points @ axes, ("x", "y"), "held out")
        for axes in (np.eye(2), np.array([[20, 1], [3, 0.5]]))
    )
    assert (plain.cs, plain.pi) == pytest.approx((stretched.cs, stretched.pi))
