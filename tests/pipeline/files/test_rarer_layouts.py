"""Layouts that few files have, each with the events and the values that were put in."""

import numpy as np
import pytest
from eeg_files import NAMES, cells, codes, marks, noise, table, write_brainvision, write_edf, write_xdf, written
from scipy.io import savemat

from eegsieve.pipeline.files.import_preview import attempt, remembering
from eegsieve.pipeline.files.reading import read

VALUES, TICKS = noise(samples=250), np.arange(250)
EEG = dict(zip(NAMES, VALUES, strict=True))
PULSES = np.select([TICKS // 5 == 10, TICKS // 5 == 30], [1, 2])
CUES = [(50, "1"), (150, "2")]


def saved(path, **variables):
    savemat(path, variables) if path.suffix == ".mat" else np.savez(path, **variables)
    return path


def edf(folder, notes=None):
    return write_edf(folder / "a.edf", [(name, row, 250, "uV") for name, row in EEG.items()], notes)


def trigger_among_the_channels(folder):
    return read(saved(folder / "a.npz", X=np.vstack([VALUES, PULSES]), sfreq=250, channels=[*NAMES, "Trigger"]))


def regular_marker_stream(folder):
    streams = ("amp", "EEG", 250, TICKS / 250, VALUES.T, ""), ("cues", "Markers", 250, TICKS / 250, PULSES[:, None], "")
    return read(write_xdf(folder / "a.xdf", *streams))


def table_from_r_with_a_column_of_rates(folder):
    content = table({"": TICKS + 1, **EEG, "srate": 250 + 0 * TICKS, "marker": PULSES}).removeprefix(",")
    return read(written(folder / "a.csv", content))


def a_label_for_each_sample(folder):
    np.save(folder / "labels.npy", PULSES)
    return read(edf(folder), labels=folder / "labels.npy")


def labels_for_the_event_that_comes_as_often(folder):
    path = edf(folder, [(0.2, None, "cue"), (0.6, None, "cue")])
    return read(path, labels=written(folder / "labels.txt", "1\n2\n"))


@pytest.mark.parametrize(
    "opened",
    [
        trigger_among_the_channels,
        regular_marker_stream,
        table_from_r_with_a_column_of_rates,
        a_label_for_each_sample,
        labels_for_the_event_that_comes_as_often,
    ],
)
def test_the_cues_and_the_signal_are_found(tmp_path, opened):
    recording = opened(tmp_path)
    assert (marks(recording), recording.sfreq) == (CUES, 250)
    np.testing.assert_allclose(recording.read(), VALUES, atol=0.01)


def test_trials_of_one_channel(tmp_path):
    recording = read(saved(tmp_path / "a.npz", X=VALUES, y=[1, 2, 1], sfreq=250, channels=["Cz"]))
    assert marks(recording) == [(0, "1"), (250, "2"), (500, "1")]
    np.testing.assert_array_equal(recording.read(), [VALUES.ravel()])


def test_a_variable_that_is_pointed_at_in_one_run_serves_in_every_run(tmp_path):
    runs = [{"X": VALUES.T, "fs": 250, "trial": [51, 151], "y": [9, 9], "hand": hand} for hand in ([1, 2], [2, 1])]
    recording = read(saved(tmp_path / "a.mat", data=cells(*runs)), label_column="data.1.hand")
    assert marks(recording) == [*CUES, (300, "2"), (400, "1")]


def test_a_competitions_test_labels_are_doubted_and_give_way_to_the_published_ones(tmp_path):
    X = noise(9, 100).reshape(3, 3, 100)[[0, 1, 2, 0]]
    path = saved(tmp_path / "a.npz", x_train=X, y_train=[1, 2, 1, 2], x_test=X, y_test=[1, 1, 2, 2], sfreq=100)
    assert "labels" in codes(read(path, part="x_test"))
    recording = read(path, part="x_test", labels=written(tmp_path / "true.txt", "2 1 2 1"))
    assert [event.label for event in recording.events] == ["2", "1", "2", "1"]


def test_fieldtrips_continuous_data_has_its_artifacts(tmp_path):
    data = {"trial": cells(VALUES), "time": cells(TICKS / 250), "label": cells(*NAMES), "sampleinfo": [101, 350]}
    data["cfg"] = {"artfctdef": {"visual": {"artifact": [[111, 120]]}}}
    (span,) = read(saved(tmp_path / "a.mat", data=data)).bad_spans
    assert (span.start, span.stop, span.label) == (10, 20, "visual")


def test_a_copied_header_that_still_points_to_the_first_recording_says_so(tmp_path):
    write_brainvision(tmp_path / "first.vhdr", VALUES)
    recording = read(write_brainvision(tmp_path / "second.vhdr", -VALUES, stem="first"))
    assert "first.eeg, which is read in place of second.eeg" in recording.notices[0].message
    np.testing.assert_allclose(recording.read(), VALUES, atol=1e-4)


def test_remembered_answers_are_said_and_not_forced_on_a_file(tmp_path):
    path = written(tmp_path / "a.csv", table({"time": TICKS / 250, **EEG, "vx": VALUES[0]}))
    layout = attempt(path, {}).layout
    said = remembering(path, {layout: {"keep": ["vx"], "names": ["F3", "Fz", "F4"], "units": "uV"}})
    assert said.recording.notices[-1].message.endswith("with vx, with your channel names, units uV.")
    assert remembering(path, {layout: {"units": "furlongs"}}).recording.channels == tuple(NAMES)
