"""What a Python program gets besides the scores."""

import json
import warnings

import numpy as np
import pytest
from eeg_files import write_trials
from made_up import easy, noise
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from eegsieve.pipeline import Estimator, InputError, compare, cut_trials, experiment, read


def test_test_trials_are_scored_by_a_method_that_never_saw_them():
    today, tomorrow = easy(effect=0.4), easy(seed=1, effect=0.4)
    other_order = tomorrow.pick(tomorrow.channels[::-1]).of_classes(tomorrow.classes[::-1])
    found = compare(today, "csp", test=other_order, probabilities=True)
    expected = Estimator("csp", today.sfreq).fit(today.X, today.y).predict_proba(tomorrow.X)
    ((_, tested),), (row,) = found["splits"], found["methods"]
    np.testing.assert_allclose(row["probabilities"][tested], expected, atol=1e-9)
    assert (found["cv"], row["accuracy"]) == ("held-out", np.mean(expected.argmax(axis=1) == tomorrow.y))


@pytest.mark.parametrize(
    ("test", "words"),
    [(easy, "among those to train on"), (noise, "same window"), (lambda: easy(("left", "feet"), seed=1), "feet")],
)
def test_test_trials_that_do_not_fit_are_refused(test, words):
    with pytest.raises(InputError, match=words):
        compare(easy(), "csp", test=test())


@pytest.mark.parametrize("method", ["csp", "fbcsp", "acsfc", "coordinate-lda", "all-bands:cart", "auto"])
def test_a_fitted_method_shows_its_features_and_the_planted_electrode(method):
    trials = noise(60)
    trials.X[trials.y == 1, 4] += 30 * np.sin(2 * np.pi * 0.14 * np.arange(100))
    fitted = Estimator(method, trials.sfreq, trials.channels).fit(trials.X, trials.y)
    assert fitted.channels_[fitted.channel_scores_.argmax()] == "C4"
    features = fitted.transform(trials.X)
    assert features.shape == (60, len(fitted.get_feature_names_out()))
    if "csp" in method:
        assert fitted.patterns_.shape == (features.shape[1], 7) and 4 in np.abs(fitted.patterns_).argmax(axis=1)
    assert make_pipeline(fitted, LogisticRegression()).fit(trials.X, trials.y).score(trials.X, trials.y) > 0.9


def test_an_experiment_gives_what_the_command_prints(cli, tmp_path):
    write_trials(path := tmp_path / "a.npz", 0)
    found = experiment(cut_trials(read(path)), "trees", folds=2)
    assert json.loads(json.dumps(found)) == cli("experiment", "trees", path, "--folds", 2, "--json").json


def test_a_search_over_another_methods_setting_is_not_silent():
    trials = easy()
    with pytest.warns(UserWarning, match="cssp ignores csp__filters.*cssp__filters"):
        GridSearchCV(Estimator("cssp", trials.sfreq), {"csp__filters": [2]}, cv=2).fit(trials.X, trials.y)
    with warnings.catch_warnings(action="error"):
        Estimator("csp").set_params(method="cssp", cssp__filters=2, lda__shrinkage=0.1)
