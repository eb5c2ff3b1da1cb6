from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rigs import brief

from eegsieve.pipeline.acquire.cues import Phase
from eegsieve.pipeline.acquire.protocol import Task, load_protocol
from eegsieve.pipeline.acquire.runs.protocol_run import ProtocolRun


def play(run, spoils=lambda index: False):
    """Jump from phase to phase until the run ends or waits. Gives each cue with its sample."""
    cues = []
    while run.ends is not None:
        run.received = now = run.ends
        run.advance(now)
        cues.append((now, run.cue))
        if run.cue.phase == Phase.TASK and spoils(len(run.trials) - 1):
            run.fault(now + 10, now + 20, "blink")
    return cues


def test_the_papers_timing_and_the_promised_length():
    run = ProtocolRun(protocol := load_protocol("arrows"), 256.0)
    samples, cues = zip(*play(run), strict=True)
    assert [cue.phase for cue in cues[:3]] == [Phase.PREPARE, Phase.TASK, Phase.REST]
    assert np.diff(samples[:3]).tolist() == [7 * 256, 9 * 256]
    assert [cue.phase for cue in cues].count(Phase.BREAK) == 2
    assert samples[-1] / 256 == pytest.approx(protocol.seconds_left(), abs=10)
    assert run.accepted() == dict.fromkeys(protocol.classes, 20)


@given(st.integers(0, 1000), st.sets(st.integers(0, 25), max_size=9))
def test_classes_stay_balanced_whatever_is_rejected(seed, spoilt):
    run = ProtocolRun(brief(5, "abc"), 100.0, seed, patience=10)
    play(run, spoilt.__contains__)
    assert run.cue.phase == Phase.DONE
    assert {i for i, trial in enumerate(run.trials) if trial.rejected} == spoilt & set(range(len(run.trials)))
    counts = np.cumsum([[t.task == name for name in "abc"] for t in run.trials if not t.rejected], axis=0)
    assert counts[-1].tolist() == [5, 5, 5]
    assert np.ptp(counts, axis=1).max() <= 2


def test_the_seed_decides_the_order_and_the_numbers():
    protocol = replace(brief(8), tasks=(Task("sum", "{number} by {number} {x}"), Task("rest")))
    first, again, other = ([cue.text for _, cue in play(ProtocolRun(protocol, 100.0, seed))] for seed in (1, 1, 2))
    assert first == again != other
    assert len({text for text in first if text.endswith("{x}")}) == 8


def test_someone_who_always_blinks_is_not_trapped():
    run = ProtocolRun(brief(4), 100.0)
    play(run, lambda _: True)
    assert (run.stuck, run.cue.phase, len(run.trials)) == ("blink", Phase.PAUSED, 5)
    run.keep_marked()
    run.carry_on(run.received)
    play(run, lambda _: True)
    assert (run.cue.phase, run.accepted()) == (Phase.DONE, {"left": 4, "right": 4})
    assert all(trial.marks == ("blink",) for trial in run.trials)


def test_nor_is_someone_who_blinks_in_most_trials():
    run = ProtocolRun(brief(6), 100.0)
    play(run, lambda index: index % 4 > 0)
    assert (run.stuck, len(run.trials)) == ("blink", 16)


def test_a_trial_begins_when_its_cue_was_shown():
    run = ProtocolRun(brief(), 100.0, confirming=True)
    for now in (0, 1000, 2000):
        run.advance(now)
        run.advance(now + 500)  # the window has stalled
        run.shown(run.cue.serial, now + 600)
        run.shown(run.cue.serial, now + 700)
    assert [(trial.sample, trial.length) for trial in run.trials] == [(2600, 200)]
