"""Files that open without complaint, and would mean something else if they were taken at their word."""

import datetime

import edfio
import numpy as np
import pytest
from eeg_files import NAMES, codes, marks, noise, raw_of, table, write_brainvision, write_edf, write_eeglab, written

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.files.reading import read

VALUES, TICKS = noise(), np.arange(1000)
EEG = dict(zip(NAMES, VALUES, strict=True))
SIGNALS = [(name, row, 250, "uV") for name, row in EEG.items()]
WITH_SPEED = {
    "EEGLAB": lambda folder: write_eeglab(folder / "a.set", noise(5), [*NAMES, "vx", "ECG"]),
    "table": lambda folder: written(
        folder / "a.csv", table({"time": TICKS / 250, **dict(zip([*NAMES, "vx", "ECG"], noise(5), strict=True))})
    ),
}


@pytest.mark.parametrize("kind", WITH_SPEED)
def test_a_channel_that_is_no_site_is_left_out_and_can_be_taken_back(tmp_path, kind):
    recording = read(path := WITH_SPEED[kind](tmp_path))
    assert (list(recording.channels), list(recording.left_out)) == (NAMES, ["vx", "ECG"])
    assert "Left out vx" in recording.notices[0].message
    both = read(path, keep="vx,ecg")
    assert (both.channels[3:], both.notices) == (("vx", "ECG"), ())
    np.testing.assert_allclose(both.read(), noise(5), atol=1e-3)
    assert read(path, names="F3,Fz,F4").channels == ("F3", "Fz", "F4")
    assert read(path, names="F3,Fz,F4,ear").channels == ("F3", "Fz", "F4", "ear")
    save_recording(read(path, keep="vx"), tmp_path / "b_raw.fif")
    assert read(tmp_path / "b_raw.fif").channels == (*NAMES, "vx")


def test_a_channel_with_a_place_on_the_head_is_a_site(tmp_path):
    raw = raw_of(VALUES / 1e6, ["C3", "C4", "brow"])
    raw.info["chs"][2]["loc"][:3] = 0, 0.08, 0.03
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert read(tmp_path / "a_raw.fif").channels == ("C3", "C4", "brow")


def test_rows_that_were_logged_twice(tmp_path):
    twice = np.tile(TICKS.reshape(-1, 10), 2).ravel()
    columns = {name: row[twice] for name, row in EEG.items()} | {"marker": np.where(np.arange(2000) == 215, 3, 0)}
    recording = read(written(tmp_path / "a.csv", table({"Time": 1_700_000_000_000 + twice // 10 * 40, **columns})))
    assert (recording.sfreq, marks(recording), codes(recording)) == (250, [(105, "3")], ["repeats"])
    np.testing.assert_allclose(recording.read(), VALUES)
    unclocked = read(written(tmp_path / "b.csv", table(columns)), sfreq=250)
    assert (unclocked.samples, codes(unclocked)) == (2000, ["repeats"])


def test_a_coarse_signal_repeats_by_nature(tmp_path):
    recording = read(written(tmp_path / "a.csv", table({"Time": 1.7e9 + TICKS // 10 / 25, "Cz": VALUES[0].round()})))
    assert (recording.samples, codes(recording)) == (1000, [])


def test_decimal_commas_between_commas(tmp_path):
    def log(delimiter):
        rows = [
            delimiter.join([str(tick % 200), *(f"{v:.2f}".replace(".", ",") for v in row)])
            for tick, row in enumerate(noise(4).T)
        ]
        return written(tmp_path / "a.txt", "%OpenBCI Raw EEG Data\n%Sample Rate = 200.0 Hz\n" + "\n".join(rows) + "\n")

    np.testing.assert_allclose(read(log(", ")).read(), noise(4))
    with pytest.raises(InputError, match="decimal commas"):
        read(log(","))


def with_events(folder, content):
    (folder / "a_events.csv").write_bytes(content)
    return write_edf(folder / "a.edf", SIGNALS)


def test_one_stray_byte_does_not_garble_the_rest(tmp_path):
    path = with_events(tmp_path, "onset,label\n0,Füße\n".encode("cp1252") + "1,Hände\n2,Füße\n3,Hände\n".encode())
    assert read(path).event_counts() == {"Füße": 2, "Hände": 2}


@pytest.mark.parametrize(("word", "encoding"), [("левая", "cp1251"), ("左手", "shift_jis"), ("dłoń", "cp1250")])
def test_another_code_page_is_warned_of_and_can_be_named(tmp_path, word, encoding):
    beside = with_events(tmp_path, f"onset,label\n1,{word}\n".encode(encoding))
    inside = written(
        tmp_path / "b.csv", table({"time": TICKS / 250, **EEG, "label": np.repeat(["a", word], 500)}), encoding
    )
    for path in (beside, inside):
        assert codes(read(path)) == ["encoding"]
        told = read(path, encoding=encoding)
        assert (told.events[-1].label, codes(told)) == (word, [])


def test_a_renamed_brainvision_triple_and_a_lost_marker_file(tmp_path):
    path = write_brainvision(tmp_path / "new.vhdr", VALUES, [("Stimulus", "S  1", 100, 1)], stem="old")
    assert marks(read(path)) == [(100, "S1")]
    write_brainvision(path, VALUES).with_suffix(".vmrk").unlink()
    assert "new.vmrk, which is missing" in read(path).notices[0].message


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_not_blamed_on_the_units(tmp_path, mains):
    hum = 5000 * np.sin(2 * np.pi * mains * TICKS / 250)
    (notice,) = read(write_edf(tmp_path / "a.edf", [(name, row + hum, 250, "uV") for name, row in EEG.items()])).notices
    assert notice.code == "hum" and f"{mains} Hz" in notice.message
    assert codes(read(write_edf(tmp_path / "b.edf", [(n, row, 250, "mV") for n, row in EEG.items()]))) == ["units"]


@pytest.mark.parametrize(("date", "day"), [((2022, 5, 17), "2022-05-17"), ((2000, 1, 1), ""), ((2080, 5, 17), "")])
def test_only_a_believable_date_is_a_day(tmp_path, date, day):
    path = write_edf(tmp_path / "a.edf", SIGNALS, recording=edfio.Recording(startdate=datetime.date(*date)))
    assert read(path).day == day


@pytest.mark.parametrize("clock", [{"counter": TICKS % 256}, {"time": TICKS / 250}])
def test_a_few_lost_samples_are_bridged_and_events_keep_their_time(tmp_path, clock):
    wave = 20 * np.sin(2 * np.pi * TICKS / 250) + 100 * np.sin(2 * np.pi * 50 * TICKS / 250)
    columns = {**clock, "C3": wave, "label": np.repeat(["a", "b"], 500)}
    lossy = {name: np.delete(values, [200, 201, 202, 700]) for name, values in columns.items()}
    recording = read(path := written(tmp_path / "a.csv", table(lossy)), sfreq=250)
    assert [(event.sample, event.length) for event in recording.events] == [(0, 500), (500, 500)]
    assert (recording.bridged, recording.breaks) == (((200, 3), (700, 1)), ())
    assert "4 lost samples (0.4 %) in 2 places" in recording.notices[0].message
    np.testing.assert_allclose(recording.read()[0], wave, atol=0.5)
    written(tmp_path / "a_events.csv", "sample,label\n597,go\n")  # the row of sample 600
    assert marks(read(path, sfreq=250)) == [(600, "go")]


@pytest.mark.parametrize("seconds", [(1.2, 9, 4.5, 2, 0.7, 6), (9, 9, 9, 9), (1, 1, 1, 1)])
def test_slices_stay_inside_their_label_and_cover_it(tmp_path, seconds):
    truth = np.repeat(np.arange(len(seconds)) % 2, np.rint(np.array(seconds) * 100).astype(int))
    columns = {"C3": truth + noise(1, len(truth))[0] / 1000, "label": np.array(["open", "shut"])[truth]}
    recording = read(written(tmp_path / "a.csv", table(columns)), sfreq=100)
    trials = cut([recording], Selection(slice=1))
    assert len(trials) == sum(map(int, seconds)) and (trials.X[:, 0].round() == trials.y[:, None]).all()
    late = cut([recording], Selection(window=(0.5, 20), slice=0.5))
    assert (late.X[:, 0].round() == late.y[:, None]).all()


def test_cues_of_short_equal_trials_keep_the_usual_window(tmp_path):
    signals = [("C3", noise(1, 5000)[0], 250, "uV")]
    path = write_edf(tmp_path / "a.edf", signals, [(4.2 * n, 4.1 + n % 2 / 10, "ab"[n % 2]) for n in range(4)])
    trials = cut([read(path)], Selection(slice=1))
    assert (len(trials), trials.window) == (12, (0.5, 1.5))
