"""What was done to a recording before it came here: joining runs, filtering, cropping and splitting."""

import math
from datetime import UTC, datetime

import edfio
import mne
import numpy as np
import pytest
from eeg_files import NAMES, codes, marks, noise, raw_of, table, written

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.cohorts.discovery import find_participants
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.files.reading import read

WINDOW = Selection(window=(0, 0.5))


@pytest.fixture(autouse=True)
def quiet():
    with mne.use_log_level("error"):
        yield


def run(seed=0, samples=2000):
    return raw_of(noise(3, samples, seed) * 1e-6).set_annotations(mne.Annotations([2, 3, 4, 5], 0, list("abab")))


@pytest.mark.parametrize("ending", ["", ".fif", ".edf"])
def test_joined_raws_are_runs_also_after_an_export(tmp_path, ending):
    recording = read(mne.concatenate_raws([run(seed).crop(1) for seed in range(3)]))
    if ending:
        save_recording(recording, tmp_path / f"a{ending}")
        recording = read(tmp_path / f"a{ending}")
    assert recording.run_starts == recording.breaks == (1750, 3500)
    assert cut([recording], WINDOW).part.tolist() == [0] * 4 + [1] * 4 + [2] * 4


def test_epochs_from_joined_raws_know_their_runs():
    raw = mne.concatenate_raws([run(seed).crop(1) for seed in range(3)])
    epochs = mne.Epochs(raw, *mne.events_from_annotations(raw), 0, 0.6, None, preload=True).resample(125)
    assert cut([read(epochs)], WINDOW).part.tolist() == [0] * 4 + [1] * 4 + [2] * 4


def test_a_gap_is_no_new_run():
    raw = run()
    raw.annotations.append(3.8, 0, "BAD boundary")
    assert (read(raw).breaks, read(raw).run_starts) == ((950,), ())


@pytest.mark.parametrize("ending", [".fif", ".edf"])
def test_earlier_filters_are_known_also_after_an_export(tmp_path, ending):
    assert read(run()).passband == (0, math.inf)
    save_recording(read(run().filter(7, 30)), tmp_path / f"a{ending}")
    assert cut([read(tmp_path / f"a{ending}"), read(run(1).filter(1, 20))], WINDOW).passband == (7, 20)


def test_the_filters_of_an_emg_are_not_those_of_the_eeg(tmp_path):
    filters = {"C3": "HP:0.5Hz LP:70Hz N:50Hz", "C4": "HP: 0,5 Hz; LP: 70 Hz", "EMG": "HP:10Hz LP:30Hz"}
    signals = [
        edfio.EdfSignal(row, 250, label=name, physical_dimension="uV", prefiltering=text)
        for (name, text), row in zip(filters.items(), noise(), strict=True)
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    assert read(tmp_path / "a.edf").passband == (0.5, 70)


@pytest.mark.parametrize("date", [None, datetime(2024, 3, 4, 10, tzinfo=UTC)])
@pytest.mark.parametrize("name", ["a-eve.txt", "a.eve", "a-eve.fif", "a.npy", "a.csv", "a.txt", "a-annot.fif"])
def test_events_and_annotations_that_mne_saved_fit_a_cropped_file(tmp_path, name, date):
    raw = run().set_meas_date(date).crop(1)
    events = mne.events_from_annotations(raw)[0]
    if "eve" in name:
        mne.write_events(tmp_path / name, events)
    elif name == "a.npy":
        np.save(tmp_path / name, events)
    else:
        raw.annotations.rename({"a": "1", "b": "2"}).save(tmp_path / name)
    raw.set_annotations(None).save(tmp_path / "a_raw.fif")
    recording = read(tmp_path / "a_raw.fif", labels=tmp_path / name)
    assert marks(recording) == [(250, "1"), (500, "2"), (750, "1"), (1000, "2")]


def test_annotations_whose_dates_a_spreadsheet_rewrote(tmp_path):
    raw = run().set_meas_date(datetime(2024, 3, 4, 10, tzinfo=UTC)).set_annotations(None)
    labels = written(tmp_path / "a.csv", "onset;description\n04.03.2024 10:00:02,5;a\n04.03.2024 10:00:04,0;b\n")
    assert marks(read(raw, labels=labels)) == [(625, "a"), (1000, "b")]


@pytest.mark.parametrize(("naming", "later"), [("bids", "sub-01_split-03_eeg.fif"), ("neuromag", "sub-01_eeg-2.fif")])
def test_a_split_fif_is_one_recording(tmp_path, naming, later):
    first, second, *_ = run(samples=20_000).save(tmp_path / "sub-01_eeg.fif", split_size=1_150_000, split_naming=naming)
    assert [person.files for person in find_participants(tmp_path, "sub-{participant}_*")] == [(first,)]
    assert read(tmp_path / later).samples == 20_000
    second.unlink()
    with pytest.raises(InputError, match=f"goes on in {second.name}, which is missing"):
        read(first)


def test_files_that_are_only_numbered_like_parts_stay_apart(tmp_path):
    for seed, name in enumerate(["p.fif", "p-1.fif", "p-2.fif"]):
        run(seed).save(tmp_path / name)
    assert read(tmp_path / "p-2.fif").name == "p-2.fif"


def test_an_odd_rate_from_a_clock_is_called_a_guess(tmp_path):
    def read_at(rate, **answers):
        columns = {"time": np.arange(1000) / rate, **dict(zip(NAMES, noise(), strict=True))}
        return read(written(tmp_path / "a.csv", table(columns)), **answers)

    assert (read_at(256).rate_from_clock, codes(read_at(256))) == (True, [])
    assert "guessed from its clock" in read_at(256.7).notices[0].message
    assert not read_at(256.7, sfreq=256).rate_from_clock
