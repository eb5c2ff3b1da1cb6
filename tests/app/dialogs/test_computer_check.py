import shutil
import socket
import sys
from types import SimpleNamespace

import pytest
from keyboards import Keys
from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QGuiApplication

from eegsieve.app.dialogs.computer_check import ComputerCheck
from eegsieve.app.services import computer_check as with_qt
from eegsieve.app.window.main_window import MainWindow
from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.sitting import computer_check


@pytest.fixture
def keys(monkeypatch):
    return Keys(monkeypatch)


def by_topic(findings):
    return {each.topic: each for each in findings}


def test_the_menu_checks_all_and_copies_a_report_that_names_nobody(
    qtbot, wait, keys, quiet_room, monkeypatch, tmp_path
):
    def no_brainflow():
        raise InputError(r"BrainFlow cannot be loaded (C:\Users\José (2)\a.dll. Not found). Install it again.")

    QSettings().setValue("record/folder", str(tmp_path / "José" / "OneDrive"))
    searches, resolve = [], computer_check.resolve
    monkeypatch.setattr(computer_check, "resolve", lambda seconds: searches.append(seconds) or resolve(seconds))
    monkeypatch.setattr(computer_check, "boards", no_brainflow)
    qtbot.addWidget(window := MainWindow())
    next(each for each in window.findChildren(QAction) if "Check this computer" in each.text()).trigger()
    dialog = window.findChild(ComputerCheck)
    wait(dialog.copy.isEnabled)
    found = by_topic(dialog.findings)
    assert list(found) == ["Sound", "Speech", "Screens", "Keys", "LSL", "Boards", "Files", "Data folder"]
    assert all(each.remedy for each in dialog.findings if each.mood in ("warn", "bad"))
    assert "cloud" in found["Data folder"].text and found["Boards"].remedy == "Install it again."
    assert not (searches or keys.pressed or keys.is_open or list(tmp_path.iterdir()))

    keys.is_stop_down = True
    for button in (dialog.network, dialog.stop_key):
        button.click()
        wait(dialog.copy.isEnabled)
    dialog.copy.click()
    report = QGuiApplication.clipboard().text()
    assert "sent and found" in report and "F12 was heard" in report
    assert "José" not in report and f" {socket.gethostname()} " not in report


def test_a_stop_key_that_is_not_heard_is_a_fault(keys, monkeypatch):
    monkeypatch.setattr(computer_check, "STOP_KEY_SECONDS", 0)
    assert computer_check.check_keys(wait_for_stop_key=True).mood == "bad"


@pytest.mark.parametrize(("missing", "mood"), [("", "good"), ("There is no voice. Add one.", "warn")])
def test_it_beeps_and_speaks(wait, monkeypatch, missing, mood):
    heard = []
    sound = SimpleNamespace(missing=missing, beep=heard.append, speak=heard.append)
    monkeypatch.setattr(with_qt, "Sound", lambda parent: sound)
    monkeypatch.setattr(with_qt, "has_speaker", lambda: True)
    check = with_qt.SoundCheck()
    assert [each.mood for each in check.play()] == ["good", mood]
    wait(lambda: len(heard) == (1 if missing else 2))


def test_a_folder_that_is_full_or_cannot_be_made_is_found(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    assert computer_check.check_folder(tmp_path / "file" / "runs").mood == "bad"
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=2e7))
    assert computer_check.check_folder(tmp_path).text == "Only 20 MB are free."


def test_the_command_outlives_a_qt_that_aborts_and_names_a_missing_reader(cli, keys, monkeypatch, tmp_path):
    monkeypatch.setenv("QT_QPA_PLATFORM", "none-such")
    monkeypatch.setitem(sys.modules, "pymatreader", None)
    report = cli("doctor", "--out", tmp_path, "--json").json
    found = {each["topic"]: each for each in report["findings"]}
    assert (report["result"], found["Window"]["mood"], found["Keys"]["mood"]) == ("bad", "bad", "good")
    assert "MATLAB" in found["Files"]["text"] and "Data folder" in found


def test_a_windowed_program_without_streams_runs_a_command(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        ran = cli("info", "nowhere.edf")
    assert ran.status == 2
