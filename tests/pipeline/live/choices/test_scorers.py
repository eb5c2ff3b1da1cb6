"""Which turns get a score, and which are too spoilt for one."""

from dataclasses import replace

import numpy as np
import pytest
import switches
from talks import calibration, flash_model

from eegsieve.pipeline import InputError
from eegsieve.pipeline.eeg.choices import Turn
from eegsieve.pipeline.live.choices.scoring import scorer_for, turn_score
from eegsieve.pipeline.live.decider import Decision

YES = ("yes",)


@pytest.mark.parametrize("by_flashes", [True, False], ids=["flashes", "switch"])
def test_a_turn_in_which_an_electrode_touches_its_rail_has_no_score(by_flashes):
    model, run = (flash_model(), calibration()) if by_flashes else (switches.trained().model, switches.run_of(1))
    values, row = run.read(0, 2000).copy(), run.channels.index(model.channels[0])
    values[:, 1000:] += np.linspace(0, 2000, 1000)  # a slow drift, which is no artifact

    def score(limit):
        scorer = scorer_for(model, run.channels, run.sfreq, limit=limit)
        scorer.light(Turn(1200, YES))
        return scorer.feed(values)[0].score

    assert score(np.inf) is not None and score(values[row, 1230]) is None


def test_a_flash_that_is_reported_after_its_signal_was_forgotten_has_no_score():
    run = calibration()
    scorer = scorer_for(flash_model(), run.channels, run.sfreq)
    scorer.feed(run.read(0, 2000))
    for sample in (1300, 1800):
        scorer.light(Turn(sample, YES))
    assert [each.score is None for each in scorer.feed(run.read(2000, 2010))] == [True, False]


@pytest.mark.parametrize(("sound", "score"), [(3, 5.0), (2, None)])
def test_a_turn_of_imagery_needs_most_of_its_windows(sound, score):
    model, silent = switches.trained().model, Decision(0, None)
    windows = [replace(silent, sample=3 * switches.RATE + n, evidence=(5.0,) if n < sound else None) for n in range(4)]
    assert turn_score(model, windows, 0, switches.RATE) == score


@pytest.mark.parametrize("lag", [0.25, -0.25, np.nan])
def test_a_lag_beyond_any_screens_is_refused(lag):
    with pytest.raises(InputError, match="either way"):
        scorer_for(flash_model(), calibration().channels, calibration().sfreq, lag=lag)
