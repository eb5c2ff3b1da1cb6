from copy import copy
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal
from switches import PERSON, RATE, acted, decided, moments, run_of, trained, with_signal

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.live.decider import Decider
from eegsieve.pipeline.live.replaying import replay_recordings
from eegsieve.pipeline.live.scoring import total
from eegsieve.pipeline.live.switch.training import train_switch
from eegsieve.pipeline.live.trigger import Trigger
from eegsieve.pipeline.live.tuning import Tuning
from eegsieve.pipeline.methods.switch import evidence_of
from eegsieve.pipeline.model.control import Control

C3, P4 = PERSON.channels.index("C3"), PERSON.channels.index("P4")
TWICE = (10, "right", 4, None, 4, "clench", 4, "pop", 6, "right", 4, None, 4)  # at 10 s and at 28 s


def available(decisions, since=0):
    return np.mean([each.available for each in decisions if each.sample >= since * RATE])


def evidence(decisions):
    return np.array([each.evidence or (np.nan,) for each in decisions])


def test_each_thought_gives_one_command():
    assert moments(decided(acted(*TWICE))) == pytest.approx([12.7, 30.7], abs=2.2)


@pytest.mark.parametrize("moment", [13.1, 18.6, 22.1])
def test_the_future_changes_nothing_before_it(moment):
    values, cut = acted(*TWICE), round(moment * RATE)
    changed = np.hstack([values[:, :cut], 30 * values[::-1, cut:]])
    before, after = ([d for d in decided(each) if d.sample <= cut] for each in (values, changed))
    assert moments(before) == moments(after) and [d.reason for d in before] == [d.reason for d in after]
    np.testing.assert_allclose(evidence(before), evidence(after), atol=1e-6)
    assert moments(decided(changed)) != moments(decided(values))


@pytest.mark.parametrize("size", [3, 32, 777])
def test_any_size_of_chunk_gives_the_same_commands(size):
    values, decider = acted(*TWICE), Decider(trained().model, PERSON.channels, RATE)
    chunks = [values[:, :0], *(values[:, at : at + size] for at in range(0, values.shape[1], size))]
    found, whole = [decision for chunk in chunks for decision in decider.feed(chunk)], decided(values)
    assert [(d.sample, d.command, d.reason) for d in found] == [(d.sample, d.command, d.reason) for d in whole]
    np.testing.assert_allclose(evidence(found), evidence(whole), atol=1e-6)


def test_a_window_with_a_piece_cut_out_gives_less_evidence():
    decisions = [each for each in decided(acted(10, "pop", 6)) if each.evidence]
    shares = np.array([each.evidence[0] / evidence_of(np.array([each.probabilities]))[0, 0] for each in decisions])
    is_before = np.array([each.sample < 10 * RATE for each in decisions])
    assert shares[is_before] == pytest.approx(1) and shares[~is_before].min() < 0.9


def test_a_model_that_gives_no_numbers_gives_no_decision():
    broken = copy(trained().model.decoder.classifier)
    broken.weights_ = broken.weights_ * np.nan
    model = replace(trained().model, decoder=replace(trained().model.decoder, classifier=broken))
    with pytest.raises(InputError, match="cannot judge"):
        Decider(model, PERSON.channels, RATE).feed(acted(5))


def test_commands_do_not_depend_on_the_events():
    run = run_of(3, per_class=3)
    shifted = tuple(replace(event, sample=event.sample + 200, label="right") for event in run.events)
    runs = [run, replace(run, events=()), replace(run, events=shifted)]
    first, bare, other = replay_recordings(trained().model, runs, Selection()).replays
    assert len(first.commands) >= 3 and first.commands == bare.commands == other.commands
    assert bare.tally().false == len(bare.commands)


@pytest.mark.parametrize("artifact", ["blink", "look", "clench", "pop"])
def test_an_artifact_gives_no_command(artifact):
    assert moments(decided(acted(12, *[artifact, 5.1] * 8))) == []


def test_blinks_do_not_silence_it():
    decisions = decided(acted(10, "right", 4, None, 10, blinks_per_minute=40))
    assert available(decisions) == 1 and moments(decisions) == pytest.approx([12.7], abs=2.2)


def test_there_is_no_decision_during_a_long_clench():
    decisions = decided(acted(12, "right", *["clench", 1.4] * 8, None, 8))
    assert moments(decisions) == [] and decisions[-1].available
    assert {d.reason for d in decisions if 14 < d.sample / RATE < 23} == {"muscle or a loose electrode"}


def test_commands_are_not_learnt_as_rest():
    levels = evidence(decided(acted(30, *["right", 12, None, 4] * 6, "right", 6)))[:, 0]
    first, last = (np.mean(levels[round(4 * at) - 20 : round(4 * at) - 12]) for at in (36, 132))
    assert last > 0.94 * first


def test_a_held_thought_repeats_only_when_asked():
    values = acted(10, "right", 14, None, 1, effect=2.0)
    assert len(moments(decided(values))) == 1
    assert np.diff(moments(decided(values, repeat=4))).tolist()[:2] == [4, 4]


def test_bad_signal_neither_releases_a_held_thought_nor_keeps_evidence():
    def fired(steps):
        trigger = Trigger(Control(2.0, 1.0), 1)
        return [i for i, each in enumerate(steps) if trigger.step(each, i / 4) is not None]

    # Evidence of 4 passes 2 after 0.75 ln 2 = 0.52 s, so at the third step.
    assert fired([[4]] * 8 + [None] * 20 + [[4]] * 8) == [2]
    assert fired([[3]] * 8 + [None] * 20 + [[3]] * 8) == [3]  # from nothing, 3 would first be under the release
    assert fired([[4]] * 2 + [None] + [[4]] * 3) == [5]
    assert len(fired([[4]] * 8 + [[0]] * 20 + [[4]] * 8)) == 2


@pytest.mark.parametrize("value", [np.nan, 0.0, 187_500.0])
def test_it_is_silent_while_an_electrode_is_off_and_works_again_soon_after(value):
    values = acted(40, "right", 4, None, 3)
    values[C3, : 30 * RATE] = value
    decisions = decided(values)
    assert not any(each.available for each in decisions if each.sample <= 30 * RATE)
    assert available(decisions, since=36) == 1
    assert moments(decisions) == pytest.approx([42.7], abs=2.2)


def test_no_decision_across_a_break_in_a_file():
    run = replace(run_of(3, per_class=3), breaks=(20 * RATE,))
    (replay,) = replay_recordings(trained().model, [run], Selection()).replays
    assert [d.sample / RATE for d in replay.decisions if d.reason == "gap"] == list(np.arange(20.25, 23.75, 0.25))


@pytest.mark.parametrize("traits", [{"sfreq": 250.0}, {"day": 1}])
def test_it_works_at_another_rate_and_on_the_next_day(traits):
    replayed = replay_recordings(trained().model, [run_of(4, per_class=5, **traits)], Selection())
    tally = total(replayed.replays)
    assert tally.hits >= 4 and tally.false <= 2
    assert ("resampled" in [each.code for each in replayed.warnings]) == ("sfreq" in traits)


def test_it_goes_on_without_a_lost_electrode():
    values = acted(*TWICE)
    values[P4] = 0
    assert available(decided(values)) == 0
    assert moments(decided(values, without=("p4",))) == pytest.approx([12.7, 30.7], abs=2.2)
    with pytest.raises(InputError, match="does not use O1"):
        decided(values, without=("O1",))
    with pytest.raises(InputError, match="cannot do without"):
        decided(values, without=("C3", "C4", "Cz", "P3"))


@pytest.mark.parametrize("without", [(), ("P4",)])
def test_a_replay_of_a_training_run_is_warned_of(without):
    replayed = replay_recordings(trained().model, [run_of(1)], Selection(), Tuning(without=without))
    assert [each.code for each in replayed.warnings] == ["training_trials"]


def test_a_file_shorter_than_a_window_gives_nothing():
    run = run_of(3, per_class=3)
    summary = replay_recordings(trained().model, [with_signal(run, run.read(0, 99))], Selection()).summary()
    assert (summary["commands"], summary["hit_rate"], summary["available"]) == ([], None, 0)


def test_real_blinks_and_a_real_clench_add_no_command_to_real_rest(data):
    runs = [read(data / "switch" / f"P01_run-{number}.edf") for number in (1, 2)]
    selection = Selection({"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}, window=(0.5, 4))
    model, run = train_switch(runs[:1], selection, "rest").model, runs[1]
    before_the_cues = next(e.sample for e in run.events if e.label in selection.classes)
    rest = run.read(0, min(before_the_cues, 40 * 125))
    # That file's first electrodes are on the brow and its last at the back. It has blinks first, then the clench.
    source = signal.resample_poly(read(data / "formats" / "openbci_gui_v5.txt").read(0, 5000), 1, 2, 1, padtype="line")
    rows = [{"F": 0, "C": 2, "T": 2, "P": 4}[name[0]] + (name[-1] in "48") for name in run.channels]

    def added(start, stop, highest):
        filtered = signal.sosfiltfilt(signal.butter(3, (0.5, highest), "bandpass", fs=125, output="sos"), source)
        piece, spoilt = filtered[rows, start * 125 : stop * 125], rest.copy()
        spoilt[:, 14 * 125 :][:, : piece.shape[1]] += piece * signal.windows.tukey(piece.shape[1], 0.1)
        return Decider(model, run.channels, 125).feed(spoilt)

    # The blinks come without that headset's own noise, which is six times this one's above the rhythms.
    plain, blinking, clenching = Decider(model, run.channels, 125).feed(rest), added(2, 8, 15), added(9, 13, 55)
    assert len(moments(blinking)) <= len(moments(plain)) >= len(moments(clenching))
    assert available(blinking) > 0.9 > available(clenching)


def test_one_wild_window_cannot_fire_a_switch_and_one_cannot_silence_it():
    trigger = Trigger(Control(2.0, 1.0), 1)
    assert trigger.step((1e6,), 0.25) is None
    trigger.step((-1e6,), 0.5)
    assert 0 in [trigger.step((4.0,), step / 4) for step in range(3, 13)]
