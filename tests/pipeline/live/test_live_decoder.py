from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from rigs import CHANNELS, Rig, eye_swing

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.cued_test import score_run
from eegsieve.pipeline.live.live_decoder import LiveDecoder
from eegsieve.pipeline.live.tuning import Tuning
from eegsieve.pipeline.model.training import train_model

TRAITS = Traits(CHANNELS[:-1], effect=0.6)


@pytest.fixture(scope="module")
def model():
    return train_model(cut([simulate(per_class=15, traits=TRAITS)], Selection(window=(0.5, 2.5))), "csp")


def decoding(model, **tuning):
    rig, decisions = Rig(), []
    rig.acquisition.add(LiveDecoder(model, rig.device, decisions.append, tuning=Tuning(**{"confidence": 0} | tuning)))
    rig.run(4)
    return rig, decisions


def withheld(decisions, reason):
    assert all((decision.label is None) == bool(decision.reason) for decision in decisions)
    return [decision.sample / 250 for decision in decisions if decision.reason == reason]


@pytest.mark.parametrize("ignored", [False, True])
def test_no_decision_while_a_blink_is_in_the_window(model, ignored):
    rig, decisions = decoding(model, ignore_blinks=ignored)
    rig.headset.spoil = eye_swing([1250])
    rig.run(6)
    times = withheld(decisions, "blink")
    assert times == [] if ignored else (times[0], times[-1]) == pytest.approx((5.3, 7.2), abs=0.2)


def test_no_decision_across_a_gap_or_in_silence(model):
    rig, decisions = decoding(model)
    rig.headset.lost, rig.headset.reports_gaps = range(1250, 1260), True
    rig.run(6)
    times = withheld(decisions, "gap")
    assert (times[0], times[-1]) == pytest.approx((5.12, 6.88), abs=0.13)
    assert decisions[-1].label
    rig.headset.trouble = "silent"
    rig.run(1)
    assert (decisions[-1].label, decisions[-1].reason) == (None, "gap")


@pytest.mark.parametrize("value", [np.nan, 187_500.0])
def test_no_decision_on_a_railed_electrode(model, value):
    rig, decisions = decoding(model)
    rig.headset.spoil = lambda values, ticks: values[4].fill(value)
    rig.run(1)
    assert (decisions[-1].reason, decisions[-1].probabilities) == ("railed electrode", None)


def test_one_sample_at_the_amplifiers_limit_is_a_railed_electrode(model):
    rig, decisions = decoding(model)
    rig.headset.spoil = lambda values, ticks: np.putmask(values[4], ticks == 1100, rig.device.limit)
    rig.run(1)
    assert decisions[-1].reason == "railed electrode"


def test_other_programs_are_told_when_the_signal_stops(model):
    rig, sent = Rig(), []
    rig.acquisition.add(LiveDecoder(model, rig.device, lambda _: None, act=lambda decision, age: sent.append(decision)))
    rig.run(4)
    rig.headset.trouble = "silent"
    rig.run(1)
    assert sent[-2].available and sent[-1].reason == "gap"


def test_smoothing_is_a_running_average_and_confidence_a_threshold(model):
    rig, decisions = decoding(model, smoothing=1.0)
    rig.run(10)
    expected = np.array(decisions[0].probabilities)
    for before, decision in pairwise(decisions):
        weight = 1 - np.exp((before.sample - decision.sample) / 250)
        expected += weight * (decision.probabilities - expected)
        assert decision.smoothed == pytest.approx(expected)
    sureness = [max(decision.smoothed) for decision in decisions]
    rig, strict = decoding(model, smoothing=1.0, confidence=float(np.median(sureness)))
    rig.run(10)
    assert [each.reason == "low confidence" for each in strict] == (sureness < np.median(sureness)).tolist()


def test_a_missing_electrode_is_named(model):
    with pytest.raises(InputError, match="needs Fp1"):
        LiveDecoder(model, replace(Rig().device, channels=CHANNELS[1:]), print)


def test_the_score_of_a_test_run_is_honest(model):
    able, unable = (
        score_run(model, simulate(per_class=10, traits=replace(TRAITS, effect=e), seed=4)) for e in (0.6, 0)
    )
    p = able.figures["accuracy"]
    assert able.figures["trials"] == 20 and p >= 0.9 and able.mood == "good"
    bits = 1 + sum(share * np.log2(share) for share in (p, 1 - p) if share)
    assert able.figures["bits_per_minute"] == pytest.approx(bits * 60 / 2.5)
    assert "cannot be told from chance" in unable.sentence


def test_a_test_run_of_one_trial_claims_nothing(model):
    run = simulate(per_class=1, traits=TRAITS, seed=4)
    score = score_run(model, replace(run, events=run.events[:1]))
    assert score.figures["chance"] == 0.5 and "too few to judge" in score.sentence and score.mood == "warn"
