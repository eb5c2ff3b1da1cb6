from dataclasses import replace

import numpy as np
import pytest

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import ArraySignal, Event, Recording
from eegsieve.pipeline.eeg.selection import Selection

WINDOW = Selection(window=(0.5, 1.5))


def run(name="run", channels=("C3", "C4"), change=lambda values: None, **fields):
    """Each value says its sample; the fraction says its channel. Ten events, 2 s apart."""
    values = np.arange(2100) + np.array([[0.1], [0.2]]) + 10_000 * (name != "run")
    change(values)
    events = tuple(Event(200 * i, "ab"[i % 2]) for i in range(10))
    return replace(Recording(name, ArraySignal(values), 100.0, channels, events), **fields)


def codes(trials):
    return [notice.code for notice in trials.notices]


def test_the_window_counts_from_the_event():
    trials = cut([run()], replace(WINDOW, classes={"b": "feet", "a": "fists"}))
    assert trials.X.shape == (10, 2, 100) and trials.X[1, 1, 0] == 250.2
    assert trials.classes == ("feet", "fists") and trials.y[:2].tolist() == [1, 0]


def test_channels_are_matched_by_name_between_files():
    trials = cut([run(channels=("T7", "C4")), run("other", ("C4", "T7"))], replace(WINDOW, channels=("t3",)))
    assert trials.channels == ("T7",) and trials.X[[0, 10], 0, 0].tolist() == [50.1, 10_050.2]
    assert codes(cut([run(), run("other", ("C3", "Cz"))], WINDOW)) == ["missing_channel"]


def test_no_trial_spans_a_gap_or_the_end():
    trials = cut([run(breaks=(300, 450))], Selection(window=(0.5, 3.1)))
    assert trials.onset.tolist() == [400, 600, 800, 1000, 1200, 1400, 1600]
    assert codes(trials) == ["gaps", "window", "overlap"]


def test_rejected_and_excluded_trials_are_left_out_unless_restored():
    events = [replace(event, rejected="blink" if event.sample < 400 else "") for event in run().events]
    chosen = replace(WINDOW, excluded_trials=frozenset({("run", 400)}), restored_trials=frozenset({("run", 0)}))
    assert cut([run(events=tuple(events))], chosen).onset[:2].tolist() == [0, 600]


def test_blinks_go_only_on_request(simulated):
    kept, dropped = (cut([simulated], Selection(reject_blinks=reject)) for reject in (False, True))
    frontal = np.ptp(kept.pick(["Fp1"]).X, axis=2).ravel()
    assert len(kept) == 60 and frontal.max() > 180 > np.ptp(dropped.pick(["Fp1"]).X, axis=2).max()


@pytest.mark.parametrize("fault", [np.nan, np.inf, 0.0])
def test_a_faulty_stretch_costs_its_trial_and_a_dead_channel_only_itself(fault):
    once = cut([run(change=lambda values: values[0, 260:300].fill(fault))], WINDOW)
    assert (len(once), codes(once)) == (9, ["bad_trial"])
    dead = cut([run(change=lambda values: values[0].fill(fault))], WINDOW)
    assert (len(dead), dead.channels, codes(dead)) == (10, ("C4",), ["bad_channel"])


def test_slices_remember_their_trial():
    trials = cut([run()], Selection(window=(0, 1.7), slice=0.5))
    assert trials.X[:4, 0, 0].tolist() == [0.1, 50.1, 100.1, 200.1] and len(set(trials.group)) == 10


@pytest.mark.parametrize(("stop", "expected"), [(2, []), (3, ["overlap"])])
def test_slices_that_reach_into_the_next_trial_are_warned_of(stop, expected):
    assert codes(cut([run()], Selection(window=(0, stop), slice=0.5))) == expected


def test_one_file_a_class():
    trials = cut([run(events=()), run("b", events=())], Selection(whole_files={"run": "rest", "b": "sums"}, slice=5))
    assert trials.counts() == {"rest": 4, "sums": 4} and trials.window == (0, 5)


@pytest.mark.parametrize(
    ("recordings", "selection", "words"),
    [
        ([run(), run("b", ("EEG 1", "EEG 2"))], WINDOW, r"run has C3, C4; b has EEG 1, EEG 2.*--names"),
        ([run("a"), run("copy")], WINDOW, "same trials come twice, in a and in copy"),
        ([run()], Selection(window=(500, 503)), "runs past the end"),
        ([run()], Selection(window=(3, 1)), "end after it starts"),
        ([run()], Selection(window=(0, 0.01)), "at least 0.16 s"),
        ([run()], Selection(classes={"c": "c"}), r"no event c\. The events are a \(5\), b \(5\)"),
        ([run()], Selection(channels=("Oz",)), "no EEG channel Oz"),
        ([run(events=())], WINDOW, "FILE=CLASS"),
        ([run(events=(Event(0, "start"), Event(900, "end")))], WINDOW, "--classes"),
        ([run(events=tuple(Event(0, label) for label in "abc"))], WINDOW, "--classes"),
    ],
)
def test_bad_selections_name_the_remedy(recordings, selection, words):
    with pytest.raises(InputError, match=words):
        cut(recordings, selection)


@pytest.mark.parametrize(("other", "expected"), [("P01", []), ("P02", ["participants"])])
def test_pooling_two_people_is_warned_of(other, expected):
    assert codes(cut([run(participant="P01"), run("other", participant=other)], WINDOW)) == expected
