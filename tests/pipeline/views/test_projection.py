from dataclasses import replace

import numpy as np
import pytest
from made_up import easy
from scipy.spatial.distance import pdist
from sklearn.metrics import roc_auc_score

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.projection import (
    INSIDE,
    Projection,
    project_bottleneck_mean,
    project_bottleneck_power,
    project_csp,
    project_decision,
    project_pca,
    project_result,
)
from eegsieve.pipeline.views.survey import Look

BAND = (8.0, 30.0)
HANDS = Look("as recorded", BAND, ("C3", "C4"), True)


def separation(projection):
    """0.5 if the clouds lie on each other along the first axis, and 1 if they are apart."""
    area = roc_auc_score(projection.y, projection.points[:, 0])
    return max(area, 1 - area)


def outcome(trials, method, band=None):
    comparison = compare_trials(trials, Plan((method,), band=band))
    return comparison, comparison.results[0]


def of_tangent(trials, band, plan, held_out):
    return project_result(*outcome(trials, "tangent"), held_out)


def project_lda(trials, band, plan, held_out):
    return project_result(*outcome(trials, "all-bands", band), held_out)


@pytest.mark.parametrize("project", [project_lda, project_csp, of_tangent])
def test_shuffled_labels_overlap_when_held_out_although_their_training_trials_separate(trials, project):
    shuffled = [replace(trials, y=np.random.default_rng(seed).permutation(trials.y)) for seed in range(5)]
    held_out, training = (
        np.mean([separation(project(noise, BAND, Plan(), held)) for noise in shuffled]) for held in (True, False)
    )
    assert held_out < 0.65
    assert training > 0.75
    assert separation(project(trials, BAND, Plan(), True)) > 0.85


def test_two_classes_get_a_second_axis_that_is_named_and_independent(trials):
    projection = project_lda(trials, BAND, Plan(), held_out=False)
    assert projection.axes == ("Discriminant", "Leading remaining direction")
    assert np.allclose(np.cov(projection.points.T, bias=True), np.eye(2))


def test_the_folds_planes_are_laid_over_each_other_for_more_classes():
    trials = cut([simulate(("left", "right", "feet"), 15, Traits(("C3", "Cz", "C4"), effect=0.7))], Selection())
    projection = project_lda(trials, BAND, Plan(), held_out=True)
    assert sorted(projection.index) == list(range(45))
    centres = np.array([projection.points[projection.y == label].mean(axis=0) for label in range(3)])
    nearest = np.linalg.norm(projection.points[:, None] - centres, axis=2).argmin(axis=1)
    assert np.mean(nearest == projection.y) > 0.85
    assert projection.sorting.accuracy > 0.85


@pytest.mark.parametrize("project", [project_pca, project_bottleneck_power, project_bottleneck_mean])
def test_the_neutral_views_never_see_a_label_and_say_when_they_do_not_separate(trials, project):
    plan = Plan(settings={"bottleneck.iterations": 5})
    mislabelled = project(replace(trials, y=np.arange(60) % 2), HANDS, plan)
    assert np.allclose(project(trials, HANDS, plan).points, mislabelled.points)
    assert mislabelled.finding.startswith("The classes do not separate")


def test_the_bottleneck_separates_the_planted_rhythm(trials):
    assert project_bottleneck_power(trials, HANDS, Plan(settings={"bottleneck.iterations": 20})).separates


@pytest.mark.parametrize("method", ["auto", "csp"])
def test_the_share_of_points_on_their_own_side_is_the_methods_accuracy(trials, method):
    comparison, result = outcome(trials.pick(["C3", "Cz", "P3"]), method)
    projection = project_decision(comparison, result)
    assert 0.6 < np.mean((projection.points[:, 0] > 0) == projection.y) == result.accuracy < 1
    assert f"{result.accuracy:.0%}" in projection.finding


def test_a_single_feature_is_spread_over_time(trials):
    projection = project_result(*outcome(trials.pick(["C3"]), "bandpower"), held_out=True)
    assert projection.axes[1] == "Order of the trials"
    assert np.corrcoef(projection.points[:, 1], projection.index)[0, 1] > 0.9


def test_an_ellipse_holds_its_share_of_a_normal_cloud(trials):
    points = np.random.default_rng(0).normal(size=(4000, 2)) @ [[3, 1], [0, 0.5]]
    outline = Projection(trials, np.zeros(4000, int), points, ("", ""), "", 0, 0).ellipse(trials.y[0])
    edges, reaches = np.diff(outline, axis=0), points[:, None] - outline[:-1]
    sides = np.sign(edges[:, 0] * reaches[..., 1] - edges[:, 1] * reaches[..., 0])
    assert np.mean(np.ptp(sides, axis=1) == 0) == pytest.approx(INSIDE, abs=0.02)


def test_the_decisions_among_three_classes_lie_in_a_plane_without_loss():
    comparison, result = outcome(easy(("left", "right", "feet"), effect=0.2), "csp")
    projection = project_decision(comparison, result)
    points, logs = projection.points, np.log(result.probabilities[projection.index])
    unclipped = np.flatnonzero(logs.min(axis=1) > np.log(1e-6))
    odds = (logs - logs.mean(axis=1, keepdims=True))[unclipped]
    assert len(unclipped) > 3 and pdist(points[unclipped]) == pytest.approx(pdist(odds))
