from dataclasses import replace

import numpy as np
import pytest
from made_up import easy
from made_up_flashes import LATENCY, flashes
from scipy import stats

from eegsieve.pipeline.base.errors import NotApplicable
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.luck import correlations, luck_level, shifted_correlation, shuffled_correlation
from eegsieve.pipeline.views.projection import project_decision, project_result, project_waveforms
from eegsieve.pipeline.views.waveforms import averages_of


def test_the_response_is_found_where_and_when_it_was_put():
    contrast = averages_of(flashes()).contrast()
    assert (contrast.pair, contrast.best_electrodes) == (("target", "other"), ("Pz",))
    assert contrast.peak_time == pytest.approx(LATENCY, abs=0.025)
    head = contrast.map_at(LATENCY)
    assert head.of(0)["Pz"] == pytest.approx(8, abs=2.5)
    assert [pick.name for pick in head.beyond_luck()] == ["Pz"]


def test_overlapping_flashes_without_a_response_seldom_beat_luck():
    found = [averages_of(flashes(microvolts=0, seed=seed, count=240)) for seed in range(30)]
    assert sum(averages.contrast().sure.any() for averages in found) <= 4
    assert 0.92 < np.mean([np.abs(averages.mean) <= averages.margin for averages in found]) < 0.98


def test_rows_that_overlap_would_fool_a_shuffle_but_not_a_shift():
    rng, fooled = np.random.default_rng(0), np.zeros(2)
    for _ in range(40):
        F, labels = rng.normal(size=(60, 5)).repeat(5, axis=0), (rng.random((60, 1)) < 0.3).repeat(5, axis=0) * 1.0
        levels = luck_level(shuffled_correlation(F, labels, np.zeros(300))), luck_level(shifted_correlation(F, labels))
        fooled += np.abs(correlations(F, labels)).max() > np.array(levels)
    assert fooled[0] > 20
    assert fooled[1] <= 6


def test_separate_trials_get_students_t_and_interval():
    rng, y = np.random.default_rng(0), np.arange(30) % 2
    steps = rng.normal(size=30) + y
    X = np.outer(steps, np.arange(100) >= 30)[:, None]
    averages = averages_of(Trials.of(X, y, 100, ["Cz"]))
    assert averages.counts == (15, 15)
    assert averages.contrast().t[0, 70] == pytest.approx(stats.ttest_ind(steps[::2], steps[1::2]).statistic)
    assert averages.margin[0, 0, 70] == pytest.approx(stats.t.ppf(0.975, 14) * stats.sem(steps[::2]), rel=0.01)


def test_a_jolt_and_a_flat_electrode_do_not_bend_the_average():
    trials = flashes()
    X = trials.X.copy()
    X[np.flatnonzero(trials.y == 1)[0], 0, 50:] += 5000
    X[:, 1] = 7
    averages = averages_of(replace(trials, X=X))
    assert np.abs(averages.mean[:, 0]).max() < 5
    assert "1 trial with wild swings" in averages.preparation
    assert averages.contrast().best_electrodes == ("Pz",)


def test_a_class_without_trials_is_passed_over_and_slices_are_refused():
    trials = easy()
    assert averages_of(replace(trials, classes=(*trials.classes, "feet"))).classes == trials.classes
    with pytest.raises(NotApplicable, match="slicing off"):
        averages_of(replace(trials, group=trials.group // 2))


@pytest.mark.parametrize("method", ["evoked", "toeplitz", "xdawn"])
def test_projections_part_flashes_only_if_there_is_a_response(method):
    for microvolts in (14.0, 0.0):
        comparison = compare_trials(flashes(microvolts=microvolts), Plan((method,)))
        features = project_result(comparison, comparison.results[0], held_out=True)
        assert features.separates == project_decision(comparison, comparison.results[0]).separates == bool(microvolts)
        assert "Order" not in features.axes[1]


def test_the_neutral_view_shows_a_response_that_outweighs_the_noise():
    trials = flashes(microvolts=40.0, at=("Pz", "PO7", "PO8", "Cz"))
    assert project_waveforms(trials, Plan()).separates
    assert not project_waveforms(flashes(microvolts=0.0), Plan()).separates


def test_each_fold_is_projected_under_its_own_reference():
    trials = easy()
    recorded, average = (
        compare_trials(trials, Plan(("bandpower",), reference=name)) for name in ("recorded", "average")
    )
    mixed = replace(average.results[0], decoders=(recorded.results[0].decoders[0], *average.results[0].decoders[1:]))
    later = slice(len(average.folding.folds[0].test), None)
    own, among_others = (project_result(average, result, True).points[later] for result in (average.results[0], mixed))
    assert np.abs(among_others) == pytest.approx(np.abs(own))
