"""Events that other programs keep in their own ways."""

import numpy as np
import pytest
from eeg_files import NAMES, codes, marks, noise, raw_of, table, write_edf, write_xdf, written

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.files.reading import read

VALUES = noise(3, 2500)
SAMPLES = [250, 750, 1250, 2000]
EXPECTED = list(zip(SAMPLES, "1221", strict=True))
TRIGGER = np.zeros(2500)
TRIGGER[SAMPLES] = 1, 2, 2, 1


def samples_from(tmp_path, zero):
    columns = {"TimeStamp": zero + np.arange(2500) / 250, **dict(zip(NAMES, VALUES, strict=True))}
    return written(tmp_path / "a.csv", table(columns))


def edf(tmp_path, rows=VALUES, names=NAMES):
    return write_edf(tmp_path / "a.edf", [(name, row, 250, "uV") for name, row in zip(names, rows, strict=True)])


@pytest.mark.parametrize(
    ("zero", "heading", "shift", "said"),
    [
        (0.5, "TimeStamp", 0.5, True),
        (0.5, "onset", 0, True),
        (4, "onset", 4, True),
        (4, "time", 0, True),
        (20, "onset", 20, False),
        (20, "TimeStamp", 0, False),
        (-3, "time", -3, True),
    ],
)
def test_a_clock_that_starts_early(tmp_path, zero, heading, shift, said):
    labels = written(tmp_path / "m.csv", table({heading: shift + np.array(SAMPLES) / 250, "code": "1221"}))
    recording = read(samples_from(tmp_path, zero), labels=labels)
    assert (marks(recording), codes(recording)) == (EXPECTED, ["events"] * said)


@pytest.mark.parametrize("kind", ["Markers", "cues"])
@pytest.mark.parametrize("rate", [1, 250])
def test_numeric_markers_that_declare_a_rate_and_do_not_keep_it(tmp_path, kind, rate):
    times = 100 + np.arange(2500) / 250
    eeg, cues = (
        ("amp", "EEG", 250, times, VALUES.T, ""),
        ("m", kind, rate, times[[0, 750, 1500, 2250]], [[1], [2], [2], [1]], ""),
    )
    assert marks(read(write_xdf(tmp_path / "a.xdf", eeg, cues))) == [(0, "1"), (750, "2"), (1500, "2"), (2250, "1")]


@pytest.mark.parametrize("kind", ["xdf", "edf", "raw"])
def test_an_unnamed_trigger_channel_is_found_or_pointed_at(tmp_path, kind):
    rows, names = np.vstack([VALUES, TRIGGER]), [f"Channel {number}" for number in range(1, 5)]
    source = {
        "xdf": lambda: write_xdf(tmp_path / "a.xdf", ("amp", "EEG", 250, np.arange(2500) / 250, rows.T, "")),
        "edf": lambda: edf(tmp_path, rows, names),
        "raw": lambda: raw_of(rows * 1e-6, names),
    }[kind]()
    for answers, notices in (({}, ["labels"]), ({"label_column": "channel 4"}, [])):
        recording = read(source, **answers)
        assert (marks(recording), len(recording.channels), codes(recording)) == (EXPECTED, 3, notices)
    assert not read(source, label_column="none").events
    with pytest.raises(InputError, match="holds no codes"):
        read(source, label_column="Channel 2")


def test_a_trigger_channel_beside_a_stream_of_markers(tmp_path):
    eeg = ("amp", "EEG", 250, np.arange(2500) / 250, np.vstack([VALUES, TRIGGER]).T, "")
    path = write_xdf(tmp_path / "a.xdf", eeg, ("log", "Markers", 0, [0.0], [["start"]], ""))
    assert marks(read(path, label_column="Channel 4")) == [(0, "start"), *EXPECTED]


def test_emotivs_table_of_markers_counts_seconds_and_is_found_beside_it(tmp_path):
    seconds = np.array(SAMPLES) / 250
    columns = {
        "latency": seconds,
        "duration": [1] * 4,
        "type": "1221",
        "marker_value": "5665",
        "timestamp": 1.7e9 + seconds,
    }
    written(tmp_path / "a_intervalMarker.csv", table(columns))
    assert marks(read(edf(tmp_path))) == EXPECTED


@pytest.mark.parametrize("more", ["", ", recorded:04.03.24 10.00.00, subject:P01, chan:6, units:emotiv"])
def test_emotivs_first_line_names_the_columns(tmp_path, more):
    counter = np.arange(2500) % 129
    columns = dict(enumerate([counter, *VALUES + 4200, TRIGGER.astype(int), counter * 7]))
    first = f"title:a, sampling:128, labels:COUNTER AF3 T7 Pz MARKER TIME_STAMP_ms{more}\n"
    recording = read(written(tmp_path / "a.csv", first + table(columns, header=False)))
    assert (recording.sfreq, recording.channels, recording.samples) == (128, ("AF3", "T7", "Pz"), 2500)
    assert (marks(recording), codes(recording)) == (EXPECTED, [])


@pytest.mark.parametrize(
    "start",
    [
        "starting_offset_EYETRACKER offset -7990\nstarting_offset offset -8000\ndaq_sample_offset system 3\n",
        "calibration_trigger calib 8000.5\noffset offset_correction 0.5\n",
    ],
)
def test_bcipys_triggers(tmp_path, start):
    lines = "+ fixation 8001.0\nN target 8003.0\n< nontarget 8005.0\nleft hand event 8008.0\n"
    recording = read(edf(tmp_path), labels=written(tmp_path / "triggers.txt", start + lines))
    assert marks(recording) == list(zip(SAMPLES, ["fixation", "target", "nontarget", "left hand"], strict=True))


@pytest.mark.parametrize("axis", range(4))
def test_a_fourth_axis_of_length_one(tmp_path, axis):
    X = VALUES.reshape(3, 10, 250).transpose(1, 0, 2)
    np.savez(tmp_path / "a.npz", X=np.expand_dims(X, axis), y=np.arange(10) % 2, sfreq=250, channels=NAMES)
    np.testing.assert_array_equal(read(tmp_path / "a.npz").read(), VALUES)
    np.savez(tmp_path / "b.npz", X=np.stack([X, X], axis), y=np.arange(10) % 2, sfreq=250)
    with pytest.raises(InputError, match="trials have three axes"):
        read(tmp_path / "b.npz")
