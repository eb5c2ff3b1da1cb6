"""What cannot be read or written is refused with its cause, and nothing is left behind."""

import os
import pickle
from dataclasses import replace

import numpy as np
import pytest
from clinical_files import egi_file
from eeg_files import NAMES, cells, noise, raw_of, table, write_bci2000, write_trials, write_xdf, written
from scipy.io import savemat

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import Event
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.export import recordings
from eegsieve.pipeline.files.export.trials import save_trials
from eegsieve.pipeline.files.inquiry import Question
from eegsieve.pipeline.files.reading import read

VALUES = noise(samples=250)


def arrays(**variables):
    def save(folder):
        np.savez(folder / "a.npz", **{"X": VALUES, "sfreq": 250, "channels": NAMES, **variables})
        return folder / "a.npz"

    return save


def unlike_runs(folder):
    savemat(folder / "a.mat", {"data": cells(*({"X": VALUES.T, "fs": rate} for rate in (100, 250)))})
    return folder / "a.mat"


def egi_segments(folder):
    path, _ = egi_file(folder, VALUES)
    path.write_bytes(b"\0\0\0\5" + path.read_bytes()[4:])
    return path


def text(name, content):
    return lambda folder: written(folder / name, content)


BAND_POWERS = table({"TimeStamp": range(250), "Delta_TP9": VALUES[0], "Theta_TP9": VALUES[1]})
UNREADABLE = {
    "has 5 samples a second; EEG needs 20": (arrays(sfreq=5), {}),
    "no EEG channel, only ECG, EMG, Resp": (arrays(channels=["ECG", "EMG", "Resp"]), {}),
    "holds no positions": (arrays(y=[1, 2], pos=[1, np.nan]), {}),
    "Choose heed or ignore": (arrays(), {"bad_marks": "keep"}),
    "no encoding “klingon”": (arrays(), {"encoding": "klingon"}),
    r"There is no file .*lost\.txt": (arrays(), {"labels": "lost.txt"}),
    r"no file that is named like a\.npz": (arrays(), {"labels": "."}),
    "differ in their channels, rate": (unlike_runs, {}),
    "holds EGI's segments": (egi_segments, {}),
    "band powers only": (text("a.csv", BAND_POWERS), {}),
    "only describes a recording": (text("a_events.tsv", "onset\ttrial_type\n1\ta\n"), {}),
    "timestamps are not times": (
        lambda f: write_xdf(f / "a.xdf", ("e", "EEG", 250, 1e13 + np.arange(250) / 250, VALUES.T, "")),
        {},
    ),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_what_cannot_be_read(tmp_path, monkeypatch, cause):
    monkeypatch.chdir(tmp_path)
    make, answers = UNREADABLE[cause]
    with pytest.raises(InputError, match=cause):
        read(make(tmp_path), **answers)


def test_two_lists_that_both_fit_are_not_chosen_between(tmp_path):
    np.savez(tmp_path / "two.npz", first=[1, 2, 1, 2, 1], second=[2, 2, 1, 1, 1])
    with pytest.raises(Question, match="several lists") as raised:
        read(arrays(X=VALUES.reshape(5, 3, 50))(tmp_path), labels=tmp_path / "two.npz")
    from_a_worker = pickle.loads(pickle.dumps(raised.value))
    assert (from_a_worker.topic, str(from_a_worker)) == ("labels", str(raised.value))


def test_a_file_that_shrinks_or_goes_while_it_is_open(tmp_path):
    recording = read(path := write_bci2000(tmp_path / "a.dat", VALUES, np.repeat([0, 1], 125)))
    os.truncate(path, path.stat().st_size - 100)
    with pytest.raises(InputError, match="become shorter"):
        recording.read()
    path.unlink()
    with pytest.raises(InputError, match="There is no file"):
        recording.read()


def test_what_cannot_be_written(tmp_path, monkeypatch):
    trials = cut([read(write_trials(tmp_path / "in.npz"))], Selection())
    recording = read(raw_of(VALUES / 1e6))
    with pytest.raises(InputError, match=r"\.npz or \.csv"):
        save_trials(trials, tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"\.edf or \.fif"):
        recordings.save_recording(recording, tmp_path / "a.gdf")
    with pytest.raises(InputError, match="outside its trials"):
        recordings.save_recording(replace(recording, events=(Event(-50, "a"),)), tmp_path / "a.edf")
    with pytest.raises(InputError, match="Cannot write BIDS"):
        recordings.save_bids(recording, tmp_path / "in.npz", "P01", "imagery")
    monkeypatch.setattr(recordings, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="too long to convert"):
        recordings.save_recording(recording, tmp_path / "a.fif")
    assert [path.name for path in tmp_path.iterdir()] == ["in.npz"]
