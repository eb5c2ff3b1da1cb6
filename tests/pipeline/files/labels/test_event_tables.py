import numpy as np
import pytest
from eeg_files import NAMES, codes, marks, noise, table, write_edf, written

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.reading import read

EVENTS = "onset\tduration\ttrial_type\tvalue\n0.5\t1\tgauche é\t1\n2.5\tn/a\tn/a\t2\n"
EXPECTED = [(125, "gauche é"), (625, "2")]


@pytest.fixture
def run(tmp_path):
    signals = [(name, row, 250, "uV") for name, row in zip(NAMES, noise(), strict=True)]
    return write_edf(tmp_path / "sub-07_task-mi_eeg.edf", signals, [(1, None, "own")])


def beside(run, subject, text, encoding="utf-8"):
    return written(run.with_name(f"sub-07_task-mi_{subject}.tsv"), text, encoding)


def test_a_bids_run(run):
    beside(run, "events", EVENTS)
    beside(run, "channels", "name\ttype\tstatus\nC3\tEEG\tbad\nCz\tMISC\tgood\nC4\tVEOG\tgood\n")
    recording = read(run)
    assert (marks(recording), recording.events[0].length, recording.participant) == (EXPECTED, 250, "07")
    assert (recording.channels, recording.eog, codes(recording)) == (("C3",), ("C4",), ["bad_channel"])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (EVENTS.replace("\t", ";").replace(".", ",").replace("\n", "\r\n"), "cp1252"),
        (EVENTS.replace("\t", ", ").replace("trial_type", '"Trial Type"'), "utf-8-sig"),
        ("Start of day 2\n\n" + EVENTS.replace("\n", "\n\t\t\t\n"), "utf-16"),
        (EVENTS + "3.5\t1", "utf-8"),
        ("Onset (ms),Label\n500,gauche é\n2500,2\n", "utf-8"),
        ("latency,type\n126,gauche é\n626,2.0\n", "utf-8"),
    ],
)
def test_events_edited_by_hand(run, text, encoding):
    beside(run, "events", text, encoding)
    assert marks(read(run)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"), [(EVENTS.replace("2.5", "2.5s"), "Line 3 .*2.5s"), ("a\tb\n1\t2\n", "onset")]
)
def test_events_that_cannot_be_read_are_not_passed_over(run, text, message):
    beside(run, "events", text)
    with pytest.raises(InputError, match=message):
        read(run)


def test_a_row_without_a_time_is_named_and_letter_case_does_not_make_a_class(run):
    beside(run, "events", "onset,label\n1,left\nn/a,left\n2,Left\n3,left\n")
    recording = read(run)
    assert recording.event_counts() == {"left": 3}
    assert recording.notices[0].message.endswith("left out: 3.")


def test_events_on_the_clock_of_a_table_with_a_gap(tmp_path):
    times = 1.7e9 + np.r_[0:500, 750:1250] / 250
    written(tmp_path / "a_events.csv", "timestamp,marker\n1700000001,a\n1700000004,b\n")
    recording = read(written(tmp_path / "a.csv", table({"timestamp": times, "Cz": noise()[0]})))
    assert marks(recording) == [(250, "a"), (750, "b")]
