import mne
import numpy as np
import pytest
from eeg_files import NAMES, codes, noise, raw_of, write_brainvision, write_edf, write_gdf, written

from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.files.reading import read

VALUES = noise(samples=6250)
CUES = [(250 + 1000 * trial, "ab"[trial % 2]) for trial in range(6)]
SIGNALS = [(name, row, 250, "uV") for name, row in zip(NAMES, VALUES, strict=True)]
NOTES = [(sample / 250, 0, label) for sample, label in CUES]
GRAZ = [(sample, 769 + (label == "b")) for sample, label in CUES]


def fif(folder, bads=()):
    raw = raw_of(VALUES / 1e6).set_annotations(mne.Annotations(*zip(*NOTES, (6, 1, "BAD_muscle"), strict=True)))
    raw.info["bads"] = list(bads)
    raw.save(folder / "a_raw.fif", verbose="error")
    return folder / "a_raw.fif"


def beside(folder):
    written(folder / "a_events.csv", "onset,duration,label\n6,1,BAD_x\n" + "".join(f"{t},0,{x}\n" for t, _, x in NOTES))
    return write_edf(folder / "a.edf", SIGNALS)


def marked_with_a_table_beside(folder):
    written(folder / "a_events.csv", "onset,duration,label\n" + "".join(f"{t},0,{x}\n" for t, _, x in NOTES))
    return write_edf(folder / "a.edf", SIGNALS, [(6, 1, "BAD_muscle")])


def exported(folder):
    save_recording(read(SECOND_TRIAL_BAD["EDF"](folder)), folder / "b.edf")
    return folder / "b.edf"


SECOND_TRIAL_BAD = {
    "FIF": fif,
    "EDF": lambda folder: write_edf(folder / "a.edf", SIGNALS, [*NOTES, (6, 1, "Artifact")]),
    "BrainVision": lambda folder: write_brainvision(
        folder / "a.vhdr",
        VALUES,
        [*(("Comment", x, at, 1) for at, x in CUES), ("Bad Interval", "Userdefined", 1500, 250)],
    ),
    "GDF": lambda folder: write_gdf(
        folder / "a.gdf", VALUES, b"uV", [*GRAZ, *((at - 125, 768) for at, _ in CUES), (2000, 1023)]
    ),
    "GDF without trial starts": lambda folder: write_gdf(folder / "a.gdf", VALUES, b"uV", [*GRAZ, (1125, 1023)]),
    "a table of events": beside,
    "its own mark, and a table of events": marked_with_a_table_beside,
    "an export": exported,
}


@pytest.mark.parametrize("kind", SECOND_TRIAL_BAD)
def test_a_trial_that_the_file_marks_is_left_out_unless_the_user_objects(tmp_path, kind):
    path = SECOND_TRIAL_BAD[kind](tmp_path)
    trials = cut([read(path)], Selection())
    assert trials.onset.tolist() == [250, 2250, 3250, 4250, 5250] and "bad_marks" in codes(trials)
    assert len(cut([read(path, bad_marks="ignore")], Selection(dict(zip(trials.events, "xy", strict=True))))) == 6


def test_marks_in_a_chosen_table_of_events_are_added_to_the_files_own(tmp_path):
    cues = "".join(f"{time},0,{label}\n" for time, _, label in NOTES)
    table = written(tmp_path / "cues.csv", f"onset,duration,label\n10,1,BAD_x\n{cues}")
    recording = read(path := fif(tmp_path, ["Cz"]), labels=table)
    assert cut([recording], Selection()).onset.tolist() == [250, 3250, 4250, 5250]
    assert sorted(codes(recording)) == ["bad_channel", "bad_marks", "events"]
    assert not read(path, labels=table, bad_marks="ignore").bad_spans


def test_a_class_that_is_called_like_a_mark_stays_a_class(tmp_path):
    notes = [(time, 4, {"a": "good", "b": "bad"}[label]) for time, _, label in NOTES]
    assert cut([read(write_edf(tmp_path / "a.edf", SIGNALS, notes))], Selection()).counts() == {"bad": 3, "good": 3}
    assert len(cut([read(fif(tmp_path))], Selection({"BAD_muscle": "muscle"}))) == 1


def test_a_bad_channel_is_left_out_unless_it_is_asked_for(tmp_path):
    path = fif(tmp_path, ["Cz"])
    trials = cut([read(path)], Selection())
    assert trials.channels == ("C3", "C4") and "marks Cz as bad" in trials.notices[0].message
    assert cut([read(path)], Selection(channels=("Cz",))).channels == ("Cz",)
    assert list(cut([read(path, keep="cz")], Selection()).channels) == NAMES
    save_recording(read(path), tmp_path / "b_raw.fif")
    back = read(tmp_path / "b_raw.fif")
    assert (back.bad_channels, back.bad_spans) == (("Cz",), ((1500, 1750, "BAD_muscle"),))
    np.testing.assert_allclose(back.read(), VALUES, atol=1e-3)
