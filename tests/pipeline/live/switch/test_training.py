from dataclasses import replace

import numpy as np
import pytest
from made_up_flashes import SELECTION, flash_run
from switches import RATE, run_of, trained, with_signal

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.montage import TEN_TWENTY, Layout
from eegsieve.pipeline.eeg.recording import BadSpan
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.replaying import replay_recordings
from eegsieve.pipeline.live.scoring import THRESHOLDS, Tally, total
from eegsieve.pipeline.live.switch.examples import Examples, examples_of
from eegsieve.pipeline.live.switch.training import train_switch
from eegsieve.pipeline.live.switch.verdict import HeldOutSpread, _level, judged, threshold_for
from eegsieve.pipeline.live.top_up import runs_behind, topped_up
from eegsieve.pipeline.methods import switch
from eegsieve.pipeline.model.control import Control

FEW = ("C3", "Cz", "C4")


def score_of(*runs, rest="rest"):
    return train_switch(runs, Selection(), rest).model.score


def codes(score):
    return [warning["code"] for warning in score["warnings"]]


def test_a_clear_switch_is_usable_and_stays_so_on_new_runs():
    model = trained().model
    assert (model.score["verdict"]["level"], model.score["cv"], codes(model.score)) == ("usable", "runs", [])
    assert model.classes == ("right", "rest") and "Fp1" not in model.channels
    tally = total(replay_recordings(model, [run_of(3), run_of(4)], Selection()).replays)
    assert tally.hit_rate >= 0.7 and tally.false_per_minute <= 1


@pytest.mark.parametrize("seeds", [(1,), (2, 3), (4, 5)])
def test_a_person_who_does_nothing_is_at_chance(seeds):
    assert score_of(*(run_of(seed, effect=0.0) for seed in seeds))["verdict"]["level"] == "chance"


def test_a_run_is_scored_by_a_model_that_never_saw_it():
    """The command is another act in each run, so that only a model of both could hit in both."""
    left = run_of(2, ("left", "rest"))
    events = tuple(replace(e, label="right" if e.label == "left" else e.label) for e in left.events)
    runs = [run_of(1), replace(left, events=events, classes=run_of(1).classes)]
    held_out = train_switch(runs, Selection(), "rest")
    assert held_out.model.score["hit_rate"] < 0.4
    seen = replay_recordings(held_out.model, runs, Selection())
    assert max(point["hit_rate"] for point in seen.curve if point["false_per_minute"] <= 1) > 0.7


def test_a_run_has_no_say_in_the_threshold_that_it_is_scored_with():
    control, (one, other) = trained().model.control, trained().replays
    every_command_false = replace(one, cues=[])
    (before, plain, _), (after, changed, _) = (
        judged([each, other], control, []) for each in (one, every_command_false)
    )
    assert plain[0].commands == changed[0].commands
    assert after.threshold > before.threshold and plain[1].commands != changed[1].commands


def test_no_training_window_shares_a_sample_with_a_held_out_block():
    ends = np.arange(4.0, 30)
    assert Examples(ends, ends, ends).outside(6, 23, 4).ends.tolist() == [4, 5, 6, 27, 28, 29]


def test_nor_does_one_when_a_single_run_is_scored_in_blocks(monkeypatch):
    kept, outside = [], Examples.outside

    def noting(examples, start, stop, length):
        kept.append((start, stop, found := outside(examples, start, stop, length)))
        return found

    monkeypatch.setattr(Examples, "outside", noting)
    model = train_switch([run_of(1, channels=FEW)], Selection(), "rest").model
    assert len(kept) == 4
    assert all(((found.ends <= start) | (found.ends - model.seconds >= stop)).all() for start, stop, found in kept)


@pytest.mark.parametrize(
    ("tally", "level", "words"),
    [
        (Tally(40, 32, false=5, rest_minutes=5), "usable", ""),
        (Tally(40, 24, false=5, rest_minutes=5), "uncertain", "control needs about 70%"),
        (Tally(40, 32, false=0, rest_minutes=0.9), "uncertain", "too little rest"),
        (Tally(40, 32, false=10, rest_minutes=5), "uncertain", "more false commands than you allowed"),
    ],
)
def test_a_usable_switch_needs_hits_and_enough_quiet_rest(tally, level, words):
    found, advice = _level(replace(tally, cue_minutes=3), Control(2.0, 1.0), 1, [])
    assert found == level and words in advice


@pytest.mark.parametrize(("allowed", "around"), [(2, [10, 11]), (1, [20, 21]), (0.95, [21]), (0.01, [30])])
def test_the_threshold_is_the_lowest_that_keeps_to_the_rate(allowed, around):
    tallies = [Tally(20, 10, false=max(30 - i, 0), rest_minutes=10) for i in range(len(THRESHOLDS))]
    assert threshold_for(tallies, allowed) == pytest.approx(THRESHOLDS[around].mean())


@pytest.mark.parametrize(
    ("mean", "spread", "expected"), [(0, 1, 3), (0.4, 1, 2.8), (0, 1.5, 2.5), (0.6, 1.2, 2.5), (-0.5, 0.7, 3)]
)
def test_the_final_threshold_allows_for_a_switch_with_twice_the_training(mean, spread, expected):
    assert HeldOutSpread(mean, spread, share=0.5).final(3) == pytest.approx(expected)


@pytest.mark.parametrize(("hits", "is_lowered"), [(10, True), (19, False)])
def test_the_threshold_is_lowered_only_where_that_buys_hits(hits, is_lowered):
    tallies = [Tally(20, hits, false=max(30 - i, 0), rest_minutes=10) for i in range(len(THRESHOLDS))]
    assert (threshold_for(tallies, 2, HeldOutSpread(0.3, 1.3, 0.5)) < threshold_for(tallies, 2)) == is_lowered


def test_muscle_is_warned_of_and_never_usable():
    score = score_of(run_of(1, effortful=12.0))
    assert "muscle" in codes(score) and score["verdict"]["level"] != "usable"


def test_muscle_that_has_nothing_to_do_with_the_task_is_not():
    assert "muscle" not in codes(score_of(run_of(1, muscle=10.0)))


@pytest.mark.parametrize(
    ("classes", "traits"),
    [
        (("right", "rest"), {"channels": ("C3",)}),
        (("right",), {"channels": FEW, "sfreq": 250.0}),
        (("left", "right"), {"channels": FEW, "sfreq": 100.0}),
        (("left", "right", "feet", "rest"), {"channels": FEW}),
    ],
)
def test_one_run_is_enough_for_one_to_three_commands(classes, traits):
    model = train_switch([run_of(1, classes, 12, **traits)], Selection(), "rest" if "rest" in classes else None).model
    commands = {*classes} - {"rest"}
    assert ({*model.classes[:-1]}, model.rest, model.score["cv"]) == (commands, "rest", "blocks")
    assert model.score["cues"] == 12 * len(commands) and model.score["hit_rate"] >= 0.6


def test_each_command_may_have_a_run_of_its_own():
    score = score_of(run_of(1, channels=FEW), run_of(2, ("left", "rest"), channels=FEW))
    assert score["cues"] == 16 and score["hit_rate"] >= 0.6


def test_a_rest_that_was_not_named_is_warned_of():
    assert "rest_is_a_command" in codes(score_of(run_of(1, channels=FEW), rest=None))


def test_a_screening_run_is_trained_on_but_not_scored():
    screening = replace(run_of(2, ("left", "right", "rest"), channels=FEW), protocol={"screening": True})
    chosen = Selection({"right": "right", "rest": "rest"})
    both = train_switch([screening, run_of(1, channels=FEW)], chosen, "rest")
    assert {replay.name for replay in both.replays} == {"run-1"} and both.model.origin["runs"] == ["run-2", "run-1"]
    alone = train_switch([screening], chosen, "rest").model.score
    assert "screening" in codes(alone) and alone["verdict"]["level"] != "usable"


def test_a_run_without_clean_rest_is_named():
    values = run_of(2).read().copy()
    values[:, :: 3 * RATE] = np.nan
    with pytest.raises(InputError, match="run-2 has no clean rest"):
        score_of(run_of(1), with_signal(run_of(2), values))


@pytest.mark.parametrize(
    ("runs", "options", "complaint"),
    [
        (lambda: [run_of(1)], {"rest": "idle"}, "no class idle"),
        (lambda: [run_of(1)], {"false_per_minute": 0}, "above 0"),
        (lambda: [run_of(1)], {"false_per_minute": np.nan}, "above 0"),
        (lambda: [run_of(1)], {"selection": Selection(slice=1.0)}, "without slices"),
        (lambda: [run_of(1)], {"selection": Selection({"rest": "rest"})}, "not 0"),
        (lambda: [run_of(3, per_class=3)], {}, "has 3 trials"),
        (lambda: [run_of(1, (*"abcd", "rest"), 1)], {}, "not 4"),
        (lambda: [replace(run_of(1), ready_cut=True)], {}, "continuous"),
        (lambda: [run_of(1), replace(run_of(1), name="copy")], {}, "come twice"),
    ],
)
def test_bad_input(runs, options, complaint):
    with pytest.raises(InputError, match=complaint):
        train_switch(runs(), **{"selection": Selection(), "rest": "rest"} | options)


def test_a_top_up_adds_todays_run_to_those_behind_the_switch():
    old = trained().model
    behind = runs_behind(old, [run_of(3), run_of(2), run_of(1)], [])
    today = run_of(4, per_class=5, day=1)
    left_out = next(event for event in today.events if event.label == "right")
    new = topped_up(old, [*behind, today], Selection(excluded_trials=frozenset({(today.key, left_out.sample)})))
    assert new.origin["runs"] == ["run-1", "run-2", "run-4"] and new.fingerprints > old.fingerprints
    assert (new.classes, new.channels, new.score["cues"]) == (old.classes, old.channels, 8 + 8 + 4)


def test_a_top_up_needs_the_very_runs():
    with pytest.raises(InputError, match="Open run-2 first"):
        runs_behind(trained().model, [run_of(1)], [])
    for namesakes in ([replace(run_of(3), name="run-1"), run_of(2)], [run_of(1), replace(run_of(3), name="run-2")]):
        with pytest.raises(InputError, match="trained on others"):
            runs_behind(trained().model, namesakes, [])


def test_no_example_spans_lost_samples_or_a_stretch_marked_as_bad():
    run, length = replace(run_of(1), breaks=(20 * RATE,), bad_spans=(BadSpan(40 * RATE, 42 * RATE, "BAD"),)), 3 * RATE
    whole, kept = (examples_of(each, FEW, length, [], (10, 60), ["right"]).ends for each in (run_of(1), run))
    assert set(whole) - set(kept) == {end for end in whole if 20 < end < 23 or 40 < end < 45} != set()


def test_on_a_dense_cap_only_the_electrodes_over_the_motor_cortex_are_coupled():
    layout, bands = Layout(RATE, TEN_TWENTY), ((8.0, 13.0),)
    decoder = switch.decoder(layout, bands, np.eye(19)[None])
    assert {TEN_TWENTY[row] for row in range(19) if row not in decoder.reduction.coupled} < {"Fp1", "Fp2", "O1", "O2"}
    X = np.random.default_rng(0).normal(size=(2, 19, 3 * RATE))
    assert decoder.reduced(decoder.features(X)).shape == (2, switch.SPANS * (16 * 17 // 2 + 19))


def test_runs_that_cannot_make_a_switch_are_refused_with_the_remedy():
    with pytest.raises(InputError, match="--choices"):
        train_switch([flash_run()], SELECTION)
    with pytest.raises(InputError, match="one rate"):
        train_switch([run_of(1), run_of(2, sfreq=100.0)], Selection(), "rest")
