"""Everything that is written is read back, by this reader and by another."""

import csv
import datetime
from dataclasses import replace

import edfio
import mne
import mne_bids
import numpy as np
import pytest
from eeg_files import NAMES, noise, write_edf

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import ArraySignal, Event, Recording
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.export.recordings import save_bids, save_recording
from eegsieve.pipeline.files.export.trials import save_trials
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.decoder import features_of
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.feature_export import save_features

VALUES = noise(4, 4321)
LABELS = ["=left, é", "right"] * 6
EVENTS = (*(Event(100 + 300 * i, label, 200) for i, label in enumerate(LABELS)), Event(3800, "right", 200, "blink"))
RECORDING = Recording("a", ArraySignal(VALUES), 250.0, tuple(NAMES), EVENTS, ("VEOG",), breaks=(4100,))
TRIALS = cut([RECORDING], Selection(window=(0.2, 0.8)))


def exported(recording, folder, kind):
    if kind == "bids":
        return save_bids(recording, folder / "study", "P1", "mi")
    assert save_recording(recording, folder / f"out.{kind}") == []
    return folder / f"out.{kind}"


@pytest.mark.parametrize("kind", ["edf", "fif", "bids"])
def test_a_recording_comes_back(tmp_path, kind):
    path = exported(RECORDING, tmp_path, kind)
    back = read(path)
    assert (back.sfreq, back.channels, back.eog, back.breaks) == (250, RECORDING.channels, ("VEOG",), (4100,))
    assert back.events == (*EVENTS[:-1], replace(EVENTS[-1], rejected="marked as bad"))
    np.testing.assert_allclose(back.read(eog=True), VALUES, atol=0.01)
    if kind == "bids":
        raw = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path), verbose="error")
    else:
        raw = mne.io.read_raw(path, verbose="error")
    np.testing.assert_allclose(raw.get_data(stop=4321) * 1e6, VALUES, atol=0.01)
    assert mne.events_from_annotations(raw, verbose="error")[0][:, 0].tolist() == [e.sample for e in EVENTS[:-1]]


@pytest.mark.parametrize("kind", ["edf", "fif", "bids"])
def test_nothing_personal_is_carried_over(tmp_path, kind):
    who = {
        "patient": edfio.Patient(code="MRN5521", name="Jane_Roe", birthdate=datetime.date(1961, 2, 3)),
        "recording": edfio.Recording(startdate=datetime.date(2019, 7, 8), investigator_technician_code="DrPoe"),
    }
    source = write_edf(tmp_path / "Jane_Roe.edf", [("Cz", VALUES[0, :1000], 250, "uV")], [(1, 1, "a")], **who)
    (tmp_path / "out").mkdir()
    path = exported(read(source), tmp_path / "out", kind)
    content = b"".join(file.read_bytes() for file in (tmp_path / "out").rglob("*") if file.is_file())
    assert not [
        secret for secret in (b"Roe", b"MRN5521", b"DrPoe", b"1961-", b"-1961", b"08.07.19") if secret in content
    ]
    date = mne.io.read_raw(path, verbose="error").info["meas_date"]
    assert date is None or date.year != 2019


def test_what_edf_cannot_hold_is_said(tmp_path):
    values = VALUES.copy()
    values[0, 500:700], values[1, 0] = np.nan, 90_000
    odd = replace(RECORDING, signal=ArraySignal(values), sfreq=173.613, channels=("ä" * 20, "ä" * 21, "Cz"))
    assert len(save_recording(odd, tmp_path / "a.edf")) == 4
    back = read(tmp_path / "a.edf")
    assert (back.samples, len(back.channels), np.ptp(back.read(500, 700)[0])) == (4321, 3, 0)
    assert [event.sample for event in back.events] == [event.sample for event in EVENTS]


def test_bids_adds_a_run_and_refuses_a_name(tmp_path):
    first, second = (save_bids(RECORDING, tmp_path, "P1", "mi") for _ in range(2))
    assert first != second
    assert read(first).participant == read(second).participant == "P1"
    with pytest.raises(InputError, match="letters and digits"):
        save_bids(RECORDING, tmp_path, "../Jane Roe", "mi")


@pytest.mark.parametrize("ending", ["npz", "csv"])
def test_trials_come_back(tmp_path, ending):
    save_trials(TRIALS, tmp_path / f"a.{ending}")
    back = cut([read(tmp_path / f"a.{ending}")], Selection())
    assert (back.sfreq, back.channels, back.classes, back.window) == (250, TRIALS.channels, TRIALS.classes, (0.2, 0.8))
    np.testing.assert_array_equal(back.y, TRIALS.y)
    np.testing.assert_allclose(back.X, TRIALS.X)
    if ending == "npz":
        np.testing.assert_array_equal(back.eog, TRIALS.eog)


def test_exported_slices_say_that_they_are(tmp_path):
    save_trials(cut([RECORDING], Selection(window=(0, 0.8), slice=0.4)), tmp_path / "a.npz")
    assert [notice.code for notice in read(tmp_path / "a.npz").notices] == ["slices"]


@pytest.mark.parametrize("method", ["csp", "embedding"])
def test_features_come_back_and_say_where_they_were_fitted(tmp_path, method):
    decoder = decoder_for(method, TRIALS, Plan())
    F = features_of(decoder.features, TRIALS.X)
    expected = decoder.fitted(F, TRIALS.y).reduced(F)
    for ending in ("npz", "csv"):
        (notice,) = save_features(TRIALS, method, Plan(), tmp_path / f"a.{ending}")
        with pytest.raises(InputError, match="features, not EEG"):
            read(tmp_path / f"a.{ending}", sfreq=250)
    with np.load(tmp_path / "a.npz") as arrays:
        np.testing.assert_allclose(arrays["features"], expected)
        assert (arrays["y"].tolist(), len(arrays["names"])) == (LABELS, expected.shape[-1])
        assert "fitted on these same trials" in str(arrays["note"]) == notice.message
    header, *rows = csv.reader((tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (header[2], rows[0][:3]) == ("reduction fitted on", ["1", "'=left, é", "these same trials"])
    np.testing.assert_allclose(np.array([row[3:] for row in rows], float).reshape(expected.shape), expected)
