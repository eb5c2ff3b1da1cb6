import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from eeg_files import noise, table, written
from made_up import easy

from eegsieve.pipeline import InputError, read
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.montage import TEN_TWENTY
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.feature_curve import feature_curve
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.participants.workspace import FORMAT, SavedWorkspace, load_workspace, save_workspace


def write_trials(path, seed=0):
    trials = easy(channels=TEN_TWENTY, gaze=150.0, seed=seed)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(path, X=trials.X / 1000, y=trials.y, channels=trials.channels)


@pytest.fixture
def saved(tmp_path):
    write_trials(file := tmp_path / "study" / "runs" / "a.npz")
    recording = read(file, sfreq=100.0, units="mV")
    selection = Selection(
        {"0": "左 <b>", "1": "=right"},
        window=(0.0, 1.5),
        excluded_channels=frozenset({"O1"}),
        excluded_trials=frozenset({(recording.key, 200)}),
        placed={"Cz": (0.1, 0.1)},
    )
    plan = Plan(("acsfc", "csp", "embedding:knn"), {"csp.filters": 2}, (8.0, 25.0), folds=3, permutations=20)
    workspace = SavedWorkspace([recording], selection, plan, compare_trials(cut([recording], selection), plan))
    save_workspace(workspace, tmp_path / "study" / "a.eegstudy")
    return workspace


def test_everything_comes_back_after_the_folder_has_moved(saved, tmp_path):
    moved = (tmp_path / "study").rename(tmp_path / "étude 2")
    loaded = load_workspace(moved / "a.eegstudy")
    (recording,) = loaded.recordings
    assert recording.path == moved / "runs" / "a.npz"
    assert loaded.selection == replace(saved.selection, excluded_trials=frozenset({(recording.key, 200)}))
    assert loaded.plan == saved.plan
    assert saved.comparison.warns("eye_confound") and loaded.comparison.summary() == saved.comparison.summary()


def test_results_of_a_file_that_changed_are_not_shown(saved, tmp_path):
    write_trials(saved.recordings[0].path, seed=1)
    loaded = load_workspace(tmp_path / "study" / "a.eegstudy")
    assert loaded.comparison is None and "changed" in loaded.notice and loaded.plan == saved.plan


def test_a_missing_recording_is_named(saved, tmp_path):
    saved.recordings[0].path.unlink()
    with pytest.raises(InputError, match=r"needs a\.npz"):
        load_workspace(tmp_path / "study" / "a.eegstudy")


@pytest.mark.parametrize("part", [np.s_[:], np.s_[:, 4], np.s_[7]], ids=["all", "one channel", "one trial"])
def test_results_are_not_shown_when_only_the_signal_has_changed(saved, tmp_path, part):
    with np.load(path := saved.recordings[0].path) as file:
        arrays = dict(file)
    arrays["X"][part] *= 1.5
    np.savez(path, **arrays)
    loaded = load_workspace(tmp_path / "study" / "a.eegstudy")
    assert loaded.comparison is None and "changed" in loaded.notice


@pytest.mark.parametrize("version", [1, 2])
def test_results_do_not_outlive_a_reordering_of_the_signal(tmp_path, version):
    stored = Path(__file__).parents[2] / "stored"
    shutil.copy(stored / "v1" / "study.eegstudy", tmp_path)
    arrays = dict(np.load(stored / "v1" / "trials.npz"))
    path = tmp_path / "trials.npz"
    np.savez(path, **arrays)
    whole = load_workspace(tmp_path / "study.eegstudy")
    assert whole.comparison
    if version == 2:
        save_workspace(whole, tmp_path / "study.eegstudy")
    arrays["X"][1:] = arrays["X"][:0:-1].copy()  # the first trial is excluded
    np.savez(path, **arrays)
    loaded = load_workspace(tmp_path / "study.eegstudy")
    assert loaded.recordings[0].path == path and loaded.comparison is None and "changed" in loaded.notice


def excluding(tmp_path, version, selection, sample):
    """A stored workspace that excludes the trial at `sample` of a table in which samples 200 to 202 are lost."""
    ticks = np.delete(np.arange(1000), [200, 201, 202])
    columns = {"time": ticks / 250, "C3": noise(1, len(ticks))[0], "label": np.array(list("abab"))[ticks // 250]}
    recording = read(written(tmp_path / "a.csv", table(columns)))
    selection = replace(selection, excluded_trials=frozenset({(recording.key, sample)}))
    save_workspace(SavedWorkspace([recording], selection, Plan()), path := tmp_path / "a.eegstudy")
    with FORMAT.read(path) as (document, arrays):
        FORMAT.write(path, document | {"version": version}, arrays)
    return load_workspace(path)


@pytest.mark.parametrize(("version", "sample"), [(1, 497), (2, 500)])
def test_an_excluded_trial_stays_excluded_although_version_1_bridged_nothing(tmp_path, version, sample):
    loaded = excluding(tmp_path, version, Selection(window=(0.0, 0.5)), sample)
    assert cut(loaded.recordings, loaded.selection).onset.tolist() == [0, 250, 750]


def test_so_does_an_excluded_slice_of_a_whole_file(tmp_path):
    loaded = excluding(tmp_path, 1, Selection(whole_files={str(tmp_path / "a.csv"): "rest"}, slice=1.0), 500)
    assert cut(loaded.recordings, loaded.selection).onset.tolist() == [0, 250, 750]


def test_the_demo_and_a_feature_curve_come_back(simulated, tmp_path):
    selection, plan = Selection(channels=("C3", "Cz", "C4")), Plan(("bandpower",), folds=2)
    curve = feature_curve(cut([simulated], selection), plan, "bandpower")
    save_workspace(SavedWorkspace([simulated], selection, plan, answers={"Curve": curve}), tmp_path / "a.eegstudy")
    assert load_workspace(tmp_path / "a.eegstudy").answers["Curve"].summary() == curve.summary()
