from dataclasses import replace

import numpy as np
import pytest

from eegsieve.pipeline import InputError, cut_trials, read
from eegsieve.pipeline.eeg.marks import MOST_MARKS, are_among
from eegsieve.pipeline.eeg.recording import ArraySignal, Event, Recording, days_of
from eegsieve.pipeline.files.export.recordings import save_recording

NAMES = ("C3", "Cz", "C4", "Pz")


def noise(seed=0, name="noise", path=None, channels=NAMES):
    values = np.random.default_rng(seed).normal(0, 10, (len(channels), 8000))
    events = tuple(Event(100 + 380 * i, "ab"[i % 2]) for i in range(20))
    return Recording(name, ArraySignal(values), 100.0, channels, events, path=path)


@pytest.mark.parametrize("name", ["copy.edf", "copy_raw.fif"])
def test_a_recording_and_its_export_are_refused_together(tmp_path, name):
    save_recording(noise(), tmp_path / name)
    with pytest.raises(InputError, match=f"noise and in {name}"):
        cut_trials([noise(), read(tmp_path / name)])


@pytest.mark.parametrize("change", ["rescaled", "cropped", "one trial", "fewer channels", "renamed channels"])
def test_a_changed_copy_is_refused(change):
    values, other = noise().read(), noise(1).read()
    values, channels = {
        "rescaled": (values * 1.7e-3 + 5, NAMES),
        "cropped": (np.hstack([values[:, 30:4000] * 3, other[:, :4030]]), NAMES),
        "one trial": (np.hstack([values[:, :480] * 3, other[:, 480:]]), NAMES),
        "fewer channels": (values[:1] * 3, NAMES[:1]),
        "renamed channels": (values * 3, NAMES[::-1]),
    }[change]
    with pytest.raises(InputError, match="come twice"):
        cut_trials([noise(), replace(noise(name="copy"), signal=ArraySignal(values), channels=channels)])


def test_strangers_under_one_hum_are_not_taken_for_copies():
    hum = 3000 * np.sin(2 * np.pi * 40.02 * np.arange(8000) / 100)
    runs = [replace(noise(seed), signal=ArraySignal(noise(seed).read() + hum)) for seed in range(6)]
    assert len(cut_trials(runs)) == 120


def test_real_runs_under_heavy_hum_are_told_from_their_own_copies(data, tmp_path):
    runs = [read(data / "switch" / f"P03_run-{run}.edf") for run in (1, 2, 3)]
    assert len(cut_trials(runs, ["OVTK_GDF_Right"])) > 50
    save_recording(runs[0], tmp_path / "copy.edf")
    with pytest.raises(InputError, match="come twice"):
        cut_trials([runs[0], read(tmp_path / "copy.edf")], ["OVTK_GDF_Right"])


def test_files_of_one_name_are_kept_apart(tmp_path):
    days = [
        noise(day, "eeg.csv", tmp_path / f"day{day}" / "eeg.csv", ("C3", "Cz", "Pz") if day == 2 else NAMES)
        for day in (1, 2, 3)
    ]
    trials = cut_trials(days)
    assert trials.channels == ("C3", "Cz", "Pz") and trials.day.tolist() == [0] * 20 + [1] * 20 + [2] * 20
    np.testing.assert_array_equal(trials.X[20], days[1].read(150, 450))
    assert "see day2/eeg.csv" in trials.notices[0].message
    with pytest.raises(InputError, match=r"day2/eeg\.csv has no EEG channel C4"):
        cut_trials(days, channels=["C4"])


def test_a_run_of_other_tasks_is_named():
    other = replace(noise(1, "feet"), events=(Event(100, "hands"), Event(900, "feet")))
    (notice,) = cut_trials([noise(), other], ["a", "b"]).notices
    assert notice.code == "unused_recording" and "in feet" in notice.message


def test_days_come_from_names_or_dates_and_are_never_guessed():
    assert len(set(days_of([noise(name="P1_day-2.edf"), noise(name="P1_day-10.edf")]))) == 2
    first, second = (replace(noise(), day=day) for day in ("2026-01-02", "2026-01-03"))
    assert days_of([first, second]) == ["2026-01-02", "2026-01-03"]
    assert days_of([first, noise(name="Monday 2")]) == ["", ""]


def test_a_model_of_very_much_signal_still_knows_its_own():
    marks = np.unique(np.random.default_rng(0).integers(2**32, size=4 * MOST_MARKS).astype(np.uint32))
    assert are_among(marks[::20], marks[:MOST_MARKS], 0.5) and not are_among(marks[::20] + 1, marks[:MOST_MARKS], 0.5)
