from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.interpolation import SIDE, surface_over
from eegsieve.pipeline.views.scalp import csp_maps, difference_map, pattern_maps
from eegsieve.pipeline.views.scores import band_scores, picks_of


def peak(maps, index):
    return maps.channels[maps.values[index].argmax()]


@pytest.mark.parametrize("threshold", [0.1, 0.5])
def test_the_folds_that_are_counted_are_those_of_the_real_method(trials, threshold):
    result = compare_trials(trials, Plan(("acsfc",), {"acsfc.threshold": threshold})).results[0]
    real = dict(zip(trials.channels, result.channel_use(19).sum(axis=0).tolist(), strict=True))
    for picks in (band_scores(trials, Plan()).picks(threshold), picks_of(result, trials.channels)):
        assert {pick.name: pick.chosen for pick in picks} == {name: n for name, n in real.items() if n}


def test_the_maps_name_the_class_that_lowers_each_rhythm(trials):
    difference = difference_map(trials, (8, 30))
    assert difference.label == "left − right (dB)"
    assert difference.of(0)["C4"] < -1 < 1 < difference.of(0)["C3"]
    patterns = csp_maps(trials, (8, 30), Plan())
    assert peak(patterns, patterns.titles.index("1: less power in left")) == "C4"
    assert peak(patterns, patterns.titles.index("1: less power in right")) == "C3"
    assert patterns.evidence is None
    assert not csp_maps(replace(trials, y=np.arange(60) % 2), (8, 30), Plan()).evidence.any()
    three = cut([simulate(("left", "right", "feet"), 15, Traits(effect=0.6))], Selection())
    patterns = csp_maps(three, (8, 30), Plan())
    sites = [peak(patterns, patterns.titles.index(f"Less power in {name}")) for name in ("left", "right", "feet")]
    assert sites == ["C4", "C3", "Cz"]


@given(st.sampled_from([1, 2, 3, 19, 256]), st.integers(0, 3))
def test_the_surface_follows_the_values_for_any_number_of_electrodes(count, seed):
    rng = np.random.default_rng(seed)
    places = 0.9 * np.sqrt(rng.random(count)) * np.exp(2j * np.pi * rng.random(count))
    surface = surface_over(tuple(zip(places.real, places.imag, strict=True)))
    values = places.real + 2 * places.imag
    rows, columns = (((1 + at / surface.reach) * SIDE / 2).astype(int) for at in (-places.imag, places.real))
    assert np.allclose(surface.through(values)[rows, columns], values, atol=0.1)
    assert surface.known[rows, columns].min() == 1


def test_nothing_is_drawn_far_from_every_electrode_even_if_two_coincide():
    surface = surface_over(((-0.4, 0.0), (-0.4, 0.0)))
    assert np.isfinite(surface.through(np.array([1.0, 2.0]))).all()
    assert surface.known[:, -SIDE // 3 :].max() < 0.01


@pytest.mark.parametrize("method", ["csp", "fbcsp"])
def test_a_methods_own_patterns_lie_over_the_hands(trials, method):
    maps = pattern_maps(trials, compare_trials(trials, Plan((method,))).results[0], 0)
    assert maps.headline == f"The patterns that {method} found" and peak(maps, 0) in ("C3", "C4")
    assert ("Hz" in maps.titles[0]) == (method == "fbcsp")


def test_the_table_of_scores_marks_what_the_threshold_keeps(trials):
    rows = band_scores(trials, Plan()).table(0.5).records()
    best = max(rows, key=lambda row: row["Fisher's J"])
    assert best["Electrode"] in ("C3", "C4") and best["From (Hz)"] > 7  # mu or beta
    assert all(row["Kept"] == (row["Fisher's J"] >= best["Fisher's J"] / 2) for row in rows)
