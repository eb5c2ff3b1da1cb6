"""The opening, the practice trials and the varied rests of a run."""

from itertools import pairwise

import pytest
from rigs import brief

from eegsieve.pipeline.acquire.cues import Phase
from eegsieve.pipeline.acquire.runs.protocol_run import ProtocolRun

BRIEFED = brief(4, opening="Sit still, and listen.", practice_trials=1, rest_varies=3.0)


def played(run):
    """Each cue with its seconds."""
    cues = [(0, run.cue)]
    while run.ends is not None:
        run.received = now = run.ends
        run.advance(now)
        cues.append((now, run.cue))
    return [(cue, (end - start) / 100) for (start, cue), (end, _) in pairwise(cues)]


def test_the_opening_and_the_practice_come_first_and_do_not_count():
    run = ProtocolRun(BRIEFED, 100.0)
    cues = [cue for cue, _ in played(run)]
    assert [cue.text for cue in cues if cue.phase in (Phase.OPENING, Phase.READY, Phase.PREPARE)][:5] == [
        "Sit still, and listen.",
        "Get ready",
        "Practice. left",
        "Practice. right",
        "That was practice. Now it counts.",
    ]
    assert [trial.task for trial in run.trials] == [cue.task for cue in cues if cue.phase == Phase.TASK][2:]
    assert run.accepted() == {"left": 4, "right": 4}


def test_the_opening_can_be_skipped_and_a_continued_run_has_neither():
    run = ProtocolRun(BRIEFED, 100.0)
    run.end_break(0)
    assert run.cue.phase == Phase.READY
    played(run)
    continued = ProtocolRun(BRIEFED, 100.0, trials=run.trials[:3], start=run.trials[3].sample)
    assert not any(cue.phase == Phase.OPENING or "ractice" in cue.text for cue, _ in played(continued))


def test_a_pause_during_practice_records_no_trial():
    run = ProtocolRun(BRIEFED, 100.0)
    while run.cue.phase != Phase.TASK:
        run.advance(run.ends)
    run.hold("operator", now := run.ends - 50)
    run.release("operator", now)
    assert run.trials == []
    played(run)
    assert len(run.trials) == 8


def test_rests_vary_within_their_limits_and_with_the_seed():
    first, again, other = (
        [seconds for cue, seconds in played(ProtocolRun(BRIEFED, 100.0, seed)) if cue.phase == Phase.REST]
        for seed in (1, 1, 2)
    )
    assert first == again != other and len({*first}) >= 8
    assert first == pytest.approx([2.0] * 10, abs=1.5)
