"""Labels wherever they are kept: in triggers, in other columns, in other files and in the names of folders."""

import numpy as np
import pytest
from eeg_files import NAMES, codes, marks, noise, table, write_edf, write_gdf, written
from scipy.io import savemat

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.files.markers import events_of_codes
from eegsieve.pipeline.files.reading import read

Y = [1, 2, 2, 1, 2, 1]
X = noise(18, 100).reshape(6, 3, 100)
SIGNALS = [(name, row, 250, "uV") for name, row in zip(NAMES, noise(samples=2000), strict=True)]


def triggers(*runs):
    return [(event.sample, event.label) for event in events_of_codes(np.repeat(runs[::2], runs[1::2]))]


def test_a_code_that_takes_a_sample_to_settle_is_one_event():
    assert triggers(0, 50, 1, 1, 3, 9, 2, 1, 0, 50, 1, 10, 0, 50) == [(50, "3"), (111, "1")]
    assert triggers(0, 50, 4, 1, 3, 9, 0, 50, 5, 1, 0, 50) == [(50, "4"), (51, "3"), (110, "5")]


def test_a_return_to_the_resting_level_is_no_event():
    assert triggers(4096, 50, 4097, 5, 4096, 50, 4098, 5, 4096, 50) == [(50, "4097"), (105, "4098")]
    assert triggers(1, 50, 2, 50, 1, 50, 2, 50) == [(50, "2"), (100, "1"), (150, "2")]


def test_markers_written_by_savetxt(tmp_path):
    marker = np.zeros(1000)
    marker[[100, 600]] = 1, 2
    np.savetxt(tmp_path / "a.csv", np.c_[noise().T, marker], delimiter=",", header="C3,Cz,C4,marker", comments="")
    assert marks(read(tmp_path / "a.csv", sfreq=100)) == [(100, "1"), (600, "2")]


LABEL_FILES = {
    "y.npy": lambda path: np.save(path, Y),
    "y.mat": lambda path: savemat(path, {"classlabel": np.c_[Y], "fs": 250}),
    "y.npz": lambda path: np.savez(path, hot=np.eye(2)[np.array(Y) - 1]),
    "y.txt": lambda path: np.savetxt(path, Y),
    "row.txt": lambda path: written(path, " ".join(map(str, Y))),
    "y.csv": lambda path: written(path, "Session 3\n" + table({"label": Y, "trial": range(6)}), "utf-16"),
}


@pytest.mark.parametrize("name", LABEL_FILES)
def test_labels_in_a_file_of_their_own(tmp_path, name):
    np.save(tmp_path / "X.npy", X)
    LABEL_FILES[name](tmp_path / name)
    trials = cut([read(tmp_path / "X.npy", sfreq=100, labels=tmp_path / name)], Selection())
    assert [int(trials.classes[code]) for code in trials.y] == Y
    np.testing.assert_allclose(trials.X, X)


@pytest.mark.parametrize(
    ("name", "save", "times"), [("y.npy", np.save, 1), ("y.npy", np.save, 50), ("y.txt", np.savetxt, 50)]
)
def test_a_list_of_labels_is_no_signal(tmp_path, name, save, times):
    save(tmp_path / name, Y * times)
    with pytest.raises(InputError, match="--labels"):
        read(tmp_path / name, sfreq=100)


def gdf(path, cues):
    events = [(250 * n + at, code) for n, cue in enumerate(cues) for at, code in ((10, 768), (50, cue))]
    return write_gdf(path, noise(samples=2000), b"uV", [*events, (10, 1023)])


def test_unknown_cues_get_their_classes_and_known_ones_keep_theirs(tmp_path):
    (tmp_path / "true").mkdir()
    savemat(tmp_path / "true" / "E.mat", {"classlabel": Y})
    hidden = gdf(tmp_path / "E.gdf", [783] * 6)
    assert "--labels" in read(hidden).notices[-1].message
    trials = cut([read(hidden, labels=tmp_path / "true")], Selection(window=(0, 0.5)))
    assert [int(trials.classes[code]) for code in trials.y] == Y[1:]  # the first is rejected
    known = read(gdf(tmp_path / "T.gdf", [769, 770] * 3), labels=tmp_path / "true" / "E.mat")
    assert known.event_counts() == {"1023": 1, "768": 6, "769": 3, "770": 3} and "unused" in codes(known)
    with pytest.raises(InputError, match=r"has 6 labels.*783 \(5\)"):
        read(gdf(hidden, [783] * 5), labels=tmp_path / "true")


def test_each_file_of_a_command_can_have_its_own_labels(cli, tmp_path):
    for half, y in (("a", Y), ("b", [3, 4] * 3)):
        np.save(tmp_path / f"{half}.npy", X + len(set(y) & {3}) * X[::-1])
        np.save(tmp_path / f"{half}_y.npy", y)
    labels = [word for half in "ab" for word in ("--labels", tmp_path / f"{half}_y.npy")]
    cli("convert", tmp_path / "a.npy", tmp_path / "b.npy", *labels, "--sfreq", 100, "--out", tmp_path / "both.npz")
    assert np.load(tmp_path / "both.npz")["y"].astype(int).tolist() == Y + [3, 4] * 3


def bids(folder, kinds):
    columns = {"onset": range(1, 7), "duration": [0] * 6, "trial_type": kinds, "value": Y}
    written(folder / "sub-01_task-a_events.tsv", table(columns, delimiter="\t"))
    return write_edf(folder / "sub-01_task-a_eeg.edf", SIGNALS)


def test_a_table_of_events_serves_an_array_too(tmp_path):
    np.save(tmp_path / "a.npy", noise())
    events = written(tmp_path / "cues.csv", table({"onset": range(6), "trial_type": ["go"] * 6, "value": Y}))
    assert marks(read(tmp_path / "a.npy", sfreq=100, labels=events))[:2] == [(0, "1"), (100, "2")]


def test_bids_with_the_class_in_its_value(tmp_path):
    path = bids(tmp_path, ["stimulus"] * 6)
    assert read(path).event_counts() == read(path, label_column="value").event_counts() == {"1": 3, "2": 3}
    assert read(path, label_column="trial_type").event_counts() == {"stimulus": 6}
    assert read(bids(tmp_path, list("aaaabb"))).event_counts() == {"a": 4, "b": 2}
    with pytest.raises(InputError, match=r"trial_type \| value"):
        read(path, label_column="hand")


@pytest.mark.parametrize(
    "answer", [{"label_column": "value"}, {"axes": "samples,channels"}, {"part": "X"}, {"keep": "vx"}]
)
def test_an_option_that_has_no_effect_is_named(tmp_path, answer):
    (notice,) = read(write_edf(tmp_path / "a.edf", SIGNALS), **answer).notices
    assert notice.code == "unused" and "--" + next(iter(answer)).replace("_", "-") in notice.message


@pytest.fixture
def folders(tmp_path):
    for number, (trial, label) in enumerate(zip(X, Y, strict=True)):
        (folder := tmp_path / ("left", "right")[label - 1]).mkdir(exist_ok=True)
        np.save(folder / f"{2 * number}.npy", trial)
    return tmp_path


def test_a_folder_a_class(folders):
    trials = cut([read(folders, sfreq=100)], Selection())
    assert (trials.classes, (trials.y + 1).tolist()) == (("left", "right"), Y)
    np.testing.assert_allclose(trials.X, X)
    np.save(folders / "left" / "odd.npy", X[0, :2])
    with pytest.raises(InputError, match=r"odd\.npy has other channels"):
        read(folders, sfreq=100)


def test_a_gap_in_the_end_that_is_cut_off_one_file_does_not_cost_the_next_its_trial(tmp_path):
    for name, ticks in (("left", np.r_[0:520, 600:620]), ("right", np.arange(500))):
        (tmp_path / name).mkdir()
        columns = dict(zip(NAMES, noise(samples=len(ticks), seed=len(name)), strict=True))
        written(tmp_path / name / f"{name}.csv", table({"time": ticks / 250, **columns}))
    assert cut([read(tmp_path)], Selection()).counts() == {"left": 1, "right": 1}


@pytest.mark.parametrize("pattern", ["*", "*/*.npy"])
def test_short_files_and_their_folders_can_be_given_a_class(folders, pattern):
    recordings = [read(path, sfreq=100) for path in sorted(folders.glob(pattern))]
    classes = {r.key: r.path.relative_to(folders).parts[0] for r in recordings}
    trials = cut(recordings, Selection(whole_files=classes))
    assert (trials.counts(), trials.seconds) == ({"left": 3, "right": 3}, 1)


def test_a_study_is_not_taken_for_a_folder_of_trials(tmp_path):
    for person in "ab":
        gdf(tmp_path / f"{person}.gdf", [769, 770])
    with pytest.raises(InputError, match="eegsieve batch"):
        read(tmp_path)
