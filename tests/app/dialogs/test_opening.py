import numpy as np
import pytest
from eeg_files import NAMES, codes, marks, noise, table, write_edf, write_trials, written
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox
from scipy.io import savemat

from eegsieve.app.window.documents import Documents

EEG = dict(zip(NAMES, noise(), strict=True))


@pytest.fixture
def documents(workspace, jobs, parent):
    return Documents(workspace, jobs, parent, lambda _, go_on: go_on())


@pytest.fixture
def opener(documents):
    return documents.opener


@pytest.fixture
def accept(qtbot, opener, settle):
    def when_possible():
        qtbot.waitUntil(opener.dialog.open_button.isEnabled, timeout=60_000)
        opener.dialog.open_button.click()
        settle()

    return when_possible


def test_a_bad_file_is_named_and_the_others_open_without_a_dialog(
    documents, opener, workspace, settle, choose, parent, tmp_path
):
    good = write_trials(tmp_path / "good.npz")
    choose(written(tmp_path / "bad.edf", "nonsense"), good)
    documents.ask()
    settle()
    assert ([each.path for each in workspace.recordings], opener.dialog, len(workspace.trials)) == ([good], None, 24)
    assert "bad.edf" in parent.findChild(QMessageBox).text()


def test_a_rate_is_asked_for_once_a_layout(qtbot, opener, workspace, settle, accept, tmp_path):
    first, second, later = (written(tmp_path / f"{name}.csv", table(EEG)) for name in "abc")
    opener.open([first, second])
    settle()
    dialog = opener.dialog
    assert (workspace.recordings, dialog.open_button.isEnabled(), dialog.rate.text()) == ((), False, "")
    assert len(dialog.traces.listDataItems()) == 3
    qtbot.keyClicks(dialog.rate, "128,5")
    accept()
    opener.open([later])
    settle()
    assert ([recording.sfreq for recording in workspace.recordings], opener.dialog) == ([128.5] * 3, None)
    assert codes(workspace.recordings[2]) == ["remembered"]
    opener.open([written(tmp_path / "other.csv", table({"Pz": EEG["Cz"]}))])
    settle()
    assert opener.dialog


def test_answers_are_not_kept_against_the_users_wish(qtbot, opener, settle, accept, tmp_path):
    opener.open([written(tmp_path / f"{name}.csv", table(EEG)) for name in "ab"])
    settle()
    opener.dialog.remember.setChecked(False)
    qtbot.keyClicks(opener.dialog.rate, "250")
    accept()
    assert opener.dialog.attempt.path.name == "b.csv"


def test_one_question_after_another_and_an_answer_that_is_wrong(qtbot, opener, workspace, settle, accept, tmp_path):
    labels = {"task": np.repeat(["a", "b"], 500), "state": np.repeat([1, 2, 3, 4], 250)}
    opener.open([written(tmp_path / "a.csv", table(EEG | labels))])
    settle()
    dialog = opener.dialog
    dialog.choices["label_column"].setCurrentText("state")
    qtbot.keyClicks(dialog.rate, "fast")
    qtbot.waitUntil(lambda: "not possible" in dialog.banner.text(), timeout=60_000)
    assert not dialog.open_button.isEnabled()
    dialog.rate.selectAll()
    qtbot.keyClicks(dialog.rate, "250")
    accept()
    assert workspace.recordings[0].answers == {"label_column": "state", "sfreq": 250}
    assert list(workspace.recordings[0].event_counts()) == ["1", "2", "3", "4"]


def test_escape_gives_up_every_file_of_that_layout(qtbot, opener, workspace, settle, tmp_path):
    opener.open([written(tmp_path / f"{name}.csv", table(EEG)) for name in "ab"])
    settle()
    qtbot.keyClicks(opener.dialog.rate, "250")
    qtbot.keyClick(opener.dialog, Qt.Key.Key_Escape)
    settle()
    assert (workspace.recordings, opener.dialog) == ((), None)


def test_an_open_recording_gets_another_unit_and_other_names(qtbot, opener, workspace, settle, accept, tmp_path):
    np.savez(tmp_path / "a.npz", data=noise() / 1000, sfreq=250)
    opener.open([tmp_path / "a.npz"])
    settle()
    assert (codes(workspace.recordings[0]), opener.dialog) == (["units"], None)
    opener.reopen(workspace.recordings[0])
    settle()
    opener.dialog.units.setCurrentIndex(opener.dialog.units.findData("mV"))
    opener.dialog.names.selectAll()
    qtbot.keyClicks(opener.dialog.names, "c3, -, c4")
    accept()
    (recording,) = workspace.recordings
    assert (recording.channels, recording.notices) == (("C3", "C4"), ())
    np.testing.assert_allclose(recording.read(), noise()[[0, 2]])


def tick(dialog, variable, heading):
    column = next(c for c in range(dialog.tree.columnCount()) if dialog.tree.headerItem().text(c) == heading)
    assert dialog.tree.rows[variable].data(column, Qt.ItemDataRole.CheckStateRole) is not None
    dialog.tree.rows[variable].setCheckState(column, Qt.CheckState.Checked)


def test_an_unknown_layout_is_opened_by_pointing_at_its_variables(qtbot, opener, workspace, settle, accept, tmp_path):
    cues = np.c_[[101, 301, 501, 701], [1, 2, 2, 1]]
    savemat(tmp_path / "a.mat", {"lab": {"wave": noise(), "spare": noise(seed=1), "cues": cues, "fs": 100}})
    opener.open([tmp_path / "a.mat"])
    settle()
    assert opener.dialog.tree.isVisible() and not opener.dialog.open_button.isEnabled()
    tick(opener.dialog, "lab.wave", "Signal")
    qtbot.waitUntil(opener.dialog.open_button.isEnabled, timeout=60_000)
    tick(opener.dialog, "lab.cues:2", "Labels")
    tick(opener.dialog, "lab.cues:1", "Positions")
    accept()
    assert marks(workspace.recordings[0]) == [(100, "1"), (300, "2"), (500, "2"), (700, "1")]


def test_a_file_of_labels_is_chosen_and_never_remembered(opener, workspace, settle, accept, choose, tmp_path):
    for name in "ab":
        np.savez(tmp_path / f"{name}.npz", X=noise(18, 100, ord(name)).reshape(6, 3, 100), channels=NAMES)
    opener.open([tmp_path / "a.npz"])
    settle()
    choose(written(tmp_path / "y.txt", "left\nright\n" * 3))
    opener.dialog.choose_labels.click()
    opener.dialog.rate.textEdited.emit("100")
    opener.dialog.choices["axes"].setCurrentText("trials,channels,samples")
    accept()
    assert workspace.trials.counts() == {"left": 3, "right": 3}
    opener.open([tmp_path / "b.npz"])
    settle()
    assert workspace.recordings[1].event_counts() == {"unlabelled": 6}


def test_a_channel_and_a_bad_trial_are_taken_back(opener, workspace, settle, accept, tmp_path):
    signals = [(name, row, 250, "uV") for name, row in zip([*NAMES, "ear"], noise(4, 5000), strict=True)]
    notes = [(4 * n, 0, "ab"[n % 2]) for n in range(4)] + [(1, 1, "BAD_muscle")]
    opener.open([write_edf(tmp_path / "a.edf", signals, notes)])
    settle()
    assert workspace.trials.X.shape[:2] == (3, 3)
    opener.reopen(workspace.recordings[0])
    settle()
    opener.dialog.left_out.item(0).setCheckState(Qt.CheckState.Checked)
    opener.dialog.heed.click()
    accept()
    assert workspace.trials.X.shape[:2] == (4, 4)
