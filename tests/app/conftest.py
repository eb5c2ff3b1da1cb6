import itertools
import secrets

import pytest
from PySide6.QtCore import QCoreApplication, QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from eegsieve.app.services import sound
from eegsieve.app.services.jobs import Jobs
from eegsieve.app.services.workspace import Workspace
from eegsieve.app.services.workspace_file import WorkspaceFile
from eegsieve.app.sitting.driver import Driver
from eegsieve.widgets.picture_dialog import PictureDialog


@pytest.fixture(autouse=True)
def fresh_settings(tmp_path_factory):
    QCoreApplication.setOrganizationName("eegsieve-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path_factory.mktemp("ini")))


@pytest.fixture
def jobs(qtbot):
    """Background jobs. An error that nobody took fails the test."""
    made, errors = Jobs(), []
    made.failed.connect(errors.append)
    yield made
    made.close(patience=30)
    assert not errors


@pytest.fixture
def workspace(jobs):
    return Workspace(jobs)


@pytest.fixture
def new_driver(qtbot, jobs, quiet_room):
    """Each call is like a new start of the program, without its window."""
    made = []

    def make(workspace=None):
        qtbot.addWidget(window := QWidget())
        workspace = workspace or Workspace(jobs)
        file = WorkspaceFile(workspace, jobs, window, lambda _, go_on: go_on())
        made.append(Driver(workspace, jobs, file, window))
        return made[-1]

    yield make
    for driver in made:
        driver.close()


@pytest.fixture
def driver(new_driver, workspace):
    return new_driver(workspace)


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    """The simulated people, and the order of their cues, are the same in every run of a test."""
    seeds = itertools.count(1)
    monkeypatch.setattr(secrets, "randbits", lambda _: next(seeds))


@pytest.fixture
def settle(qtbot, jobs):
    """Waits until every job has ended."""
    return lambda: qtbot.waitUntil(lambda: jobs.idle, timeout=120_000)


@pytest.fixture
def wait(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def quiet_room(monkeypatch, tmp_path):
    """No beep sounds, and runs are recorded into the test's own folder."""
    monkeypatch.setattr(sound, "_speaker", lambda: None)
    QSettings().setValue("record/folder", str(tmp_path))


@pytest.fixture
def choose(monkeypatch):
    """Makes the system's file dialogs answer with these paths."""

    def answer(*paths):
        names = [str(path) for path in paths]
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (names, ""))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (names[0], ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: names[0])
        monkeypatch.setattr(PictureDialog, "open", lambda dialog: dialog.accept())

    return answer
