from dataclasses import replace

import mne
import numpy as np
import pytest
from rigs import SFREQ, PretendHeadset, Rig, brief, brisk_rig, eye_swing

from eegsieve.pipeline.acquire.acquisition import Listener, State
from eegsieve.pipeline.acquire.cues import Phase
from eegsieve.pipeline.acquire.runs.storage import continued_run, unfinished_runs
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.reading import read

BALANCED = {"left": 3, "right": 3}


def counter_in(path):
    return np.round(mne.io.read_raw(path, verbose="error").get_data("Cz")[0] * 1e6)


def reasons(status):
    return [trial.rejected for trial in status.trials if trial.rejected]


def assert_sound(status):
    """The run is complete, every hole is marked, and no accepted trial has one."""
    counter, recording = counter_in(status.path), read(status.path)
    assert recording.breaks == tuple(np.flatnonzero(np.diff(counter) != 1) + 1)
    assert cut([recording], Selection()).counts() == status.accepted == BALANCED


def cue_errors(rig, status):
    """Seconds between each accepted trial's first sample and the moment at which its cue went out."""
    counter, shown = counter_in(status.path), {}
    for time, each in rig.statuses:
        if each.cue.phase == Phase.TASK:
            shown.setdefault(each.trials[-1].sample, time)
    return np.array([counter[t.sample] / rig.headset.rate - shown[t.sample] for t in status.trials if not t.rejected])


@pytest.mark.parametrize("rate", [SFREQ, 1.001 * SFREQ, 0.999 * SFREQ])
def test_cues_land_within_20_ms_despite_half_second_bursts(tmp_path, rate):
    rig = Rig(PretendHeadset(burst=0.5, rate=rate))
    rig.record(tmp_path, brief(prepare_seconds=0.73, rest_seconds=3.1))
    status = rig.finish()
    assert np.abs(cue_errors(rig, status)).max() < 0.02
    assert rig.acquisition.bursty and not reasons(status)
    assert_sound(status)


@pytest.mark.parametrize(("lost", "reported", "burst"), [(3, True, 0.05), (256, False, 0.05), (256, False, 0.5)])
def test_lost_samples_reject_their_trial(tmp_path, lost, reported, burst):
    rig = Rig(headset := PretendHeadset(burst))
    rig.record(tmp_path, brief(task_seconds=3.0))
    rig.until_trial(2)
    start = int(headset.time // 0.5 + 1) * 125
    headset.lost, headset.reports_gaps = range(start, start + lost), reported
    status = rig.finish()
    assert status.trials[1].rejected == "lost samples" and len(reasons(status)) == 1
    assert np.abs(cue_errors(rig, status)).max() < 0.02
    assert [notice.code for notice in status.notices] == ["gaps"]
    assert_sound(status)


def test_a_trial_during_which_the_computer_slept_is_rejected(tmp_path):
    slept = [0.0]
    rig = brisk_rig(asleep=lambda: slept[0])
    rig.record(tmp_path)
    rig.until_trial(2)
    slept[0] += 600
    status = rig.finish()
    assert [trial.rejected for trial in status.trials[:3]] == ["", "interrupted", ""]
    assert "slept" in str(rig.links[1].cause) and len(read(status.path).breaks) == 1


def with_gaps(rig):
    read = rig.headset.read
    rig.headset.read = lambda most: replace(read(most), gaps=(0,) if rig.headset.time % 1 < 0.1 else ())


def test_a_trial_with_a_gap_is_never_accepted_since_training_drops_it(tmp_path):
    with_gaps(rig := brisk_rig())
    session = rig.record(tmp_path, attended=True)
    rig.run(until=lambda: session.run.stuck)
    rig.tell(session.keep_marked)
    rig.tell(lambda now: session.overrule(0, False))
    assert reasons(session.status()) == ["lost samples"] * 5 and not session.run.stuck


def test_an_unattended_run_with_gap_after_gap_ends_and_can_be_continued(tmp_path):
    with_gaps(rig := brisk_rig())
    rig.record(tmp_path)
    status = rig.finish()
    assert "training cannot use" in str(status.cause) and not any(status.accepted.values())
    assert unfinished_runs(tmp_path) == [status.path]


def test_a_delay_that_catches_up_is_no_loss(tmp_path):
    rig = brisk_rig()
    rig.record(tmp_path)
    rig.until_trial(2)
    rig.headset.trouble = "silent"
    rig.run(1.8)
    rig.headset.trouble = None
    status = rig.finish()
    assert not reasons(status)
    assert_sound(status)


@pytest.mark.parametrize("trouble", ["silent", "throws"])
def test_a_source_that_fails_pauses_the_cues_until_it_is_back(tmp_path, trouble):
    rig = Rig(PretendHeadset(burst=0.05))
    session = rig.record(tmp_path)
    rig.until_trial(2)
    rig.headset.trouble = trouble
    rig.run(20)
    assert (session.cue.phase, rig.headset.is_open, rig.links[-1].state) == (Phase.PAUSED, False, State.RECONNECTING)
    assert "Check its battery" in str(rig.links[-1].cause)
    rig.headset.trouble = None
    status = rig.finish()
    assert (reasons(status), rig.headset.opened) == (["interrupted"], 2)
    assert np.abs(cue_errors(rig, status)).max() < 0.02
    assert_sound(status)


def test_a_source_that_stays_away_leaves_a_run_that_can_be_continued(tmp_path):
    rig = brisk_rig(give_up=0)
    session = rig.record(tmp_path)
    rig.until_trial(4)
    rig.headset.trouble = "throws"
    rig.acquisition.start()
    rig.acquisition._thread.join(60)
    assert "did not come back" in str(session.status().cause) and not rig.headset.is_open
    header = session.status().path
    assert unfinished_runs(tmp_path) == [header]
    before = header.with_suffix(".eeg").read_bytes()

    again = brisk_rig()
    again.record(tmp_path, recorder=continued_run(header, again.device))
    status = again.finish()
    assert header.with_suffix(".eeg").read_bytes().startswith(before)
    assert len(status.trials) == 7 and not unfinished_runs(tmp_path)
    assert_sound(status)
    with pytest.raises(InputError, match="is complete"):
        continued_run(header, again.device)


def rail(at):
    def spoil(values, ticks):
        values[4, (ticks > at[0]) & (ticks < at[0] + 70)] = 187_500

    return spoil


def touch_of_the_rail(at):
    return lambda values, ticks: np.putmask(values[4], ticks == at[0], 1e6)


@pytest.mark.parametrize(
    ("spoiler", "reason"),
    [
        (eye_swing, "blink"),
        (lambda at: eye_swing(at, (2, 3), (1, -1)), "eye movement"),
        (rail, "railed electrode"),
        (touch_of_the_rail, "railed electrode"),
    ],
)
def test_a_fault_in_a_trial_rejects_it_and_one_between_trials_does_not(tmp_path, spoiler, reason):
    rig = brisk_rig()
    rig.record(tmp_path, brief(rest_seconds=2.0))
    for number, delay in ((2, 100), (4, 500)):
        rig.until_trial(number)
        rig.headset.spoil = spoiler([round(rig.headset.time * SFREQ) + delay])
    status = rig.finish()
    assert [trial.rejected for trial in status.trials] == ["", reason, *[""] * 5]
    assert f"Bad Interval/{reason}" in mne.io.read_raw(status.path, verbose="error").annotations.description
    assert_sound(status)


def test_an_electrode_that_never_works_is_named_and_rejects_nothing(tmp_path):
    rig = brisk_rig()
    rig.headset.spoil = lambda values, ticks: values[4].fill(-187_500)
    rig.record(tmp_path)
    status = rig.finish()
    assert not reasons(status) and "no signal on C3" in status.notices[0].message


def test_relaxing_the_rule_lets_small_blinks_pass(tmp_path):
    rig = brisk_rig()
    rig.headset.spoil = lambda values, ticks: eye_swing([0], size=125)(values, ticks % 400)
    session = rig.record(tmp_path, attended=True)
    rig.run(until=lambda: session.run.stuck)
    rig.tell(session.relax)
    status = rig.finish()
    assert (reasons(status), status.accepted) == (["blink"] * 5, BALANCED)


def test_an_unattended_run_keeps_marked_trials_and_says_so(tmp_path):
    rig = brisk_rig()
    rig.headset.spoil = lambda values, ticks: eye_swing([0])(values, ticks % 400)
    rig.record(tmp_path)
    status = rig.finish()
    assert (status.accepted, [notice.code for notice in status.notices]) == (BALANCED, ["kept_marked"])


def test_blinks_that_the_protocol_keeps_bring_no_warning(tmp_path):
    rig = brisk_rig()
    rig.headset.spoil = lambda values, ticks: eye_swing([0])(values, ticks % 400)
    rig.record(tmp_path, brief(keep_blinks=True))
    status = rig.finish()
    assert any(trial.marks for trial in status.trials) and status.notices == ()


def test_the_operator_rejects_restores_and_pauses(tmp_path):
    rig = brisk_rig()
    session = rig.record(tmp_path)
    rig.until_trial(3)
    for index, rejected in ((0, True), (1, True), (0, False)):
        rig.tell(lambda now, order=(index, rejected): session.overrule(*order))
    rig.tell(session.pause)
    rig.tell(lambda now: session.overrule(2, False))
    rig.run(10)
    assert len(session.run.trials) == 3
    rig.tell(session.resume)
    status = rig.finish()
    assert [trial.rejected for trial in status.trials[:3]] == ["", "operator", "interrupted"]
    assert_sound(status)


def test_a_faulty_display_does_not_end_the_recording(tmp_path):
    class Faulty(Listener):
        def feed(self, values):
            raise ZeroDivisionError

    rig = brisk_rig()
    rig.acquisition.add(Faulty())
    rig.record(tmp_path)
    assert_sound(rig.finish())
