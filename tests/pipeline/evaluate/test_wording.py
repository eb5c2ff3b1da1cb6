"""A figure means what it seems to."""

import pytest
from made_up import CHANNELS, easy

from eegsieve.pipeline import Estimator, InputError, cut_trials, read
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan


def test_a_lack_of_evidence_is_not_called_a_tie():
    comparison = compare_trials(easy(), Plan(("csp", "tangent")))
    assert sorted(row["Worse than best"] for row in comparison.table().records()) == ["is best", "not shown"]
    assert "do not show whether it is better" in comparison.verdict.message


@pytest.mark.parametrize(("method", "words"), [("auto", "does not apply to auto"), ("csp", "still uses")])
def test_the_verdict_says_what_the_eye_warning_means_for_its_method(method, words):
    comparison = compare_trials(easy(channels=("F7", "F8", *CHANNELS), gaze=150.0), Plan((method,)))
    assert comparison.warns("eye_confound") and words in comparison.verdict.message


def test_another_persons_run_is_named_and_scored_apart(data):
    runs = [read(data / "eegmmidb" / f"{name}.edf") for name in ("S007R04", "S007R08", "S007R12", "S003R04")]
    own, mixed = (compare_trials(cut_trials(some, ["T1", "T2"]), Plan(("csp",))) for some in (runs[:3], runs))
    (warning,) = (each for each in mixed.warnings if each.code == "odd_run")
    assert "in S003R04.edf is" in warning.message and not own.warns("odd_run")
    by_run = mixed.summary()["methods"][0]["accuracy_by_run"]
    assert min(by_run, key=by_run.get) == "S003R04.edf" and "S003R04.edf" in mixed.run_by_run()


def test_an_estimator_refuses_two_channels_of_one_name():
    with pytest.raises(InputError, match="same name"):
        Estimator("csp", 100, ("T3", "T7", *CHANNELS[2:])).fit(easy().X, easy().y)
