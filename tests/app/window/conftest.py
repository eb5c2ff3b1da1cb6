import threading

import numpy as np
import pytest
from clicking import User
from made_up import CHANNELS, easy
from PySide6.QtWidgets import QMessageBox

from eegsieve.app.sitting import headset
from eegsieve.app.window.main_window import MainWindow
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource


@pytest.fixture
def start(qtbot, quiet_room):
    """Starts the program, as often as a test likes."""
    threads, users = set(threading.enumerate()), []

    def started():
        window = MainWindow()
        window.resize(1366, 700)
        window.show()
        users.append(User(qtbot, window))
        return users[-1]

    yield started
    for user in users:
        assert not [box.text() for box in user.window.findChildren(QMessageBox) if box.isVisible()]
        if user.window.isVisible():
            user.quit()
        user.window.deleteLater()
    qtbot.waitUntil(lambda: set(threading.enumerate()) <= threads, timeout=30_000)


@pytest.fixture
def user(start):
    return start()


@pytest.fixture
def file(tmp_path):
    """Trials of someone who also looks at the cue."""
    trials = easy(channels=("F7", "F8", *CHANNELS), gaze=150.0)
    np.savez(tmp_path / "person.npz", X=trials.X, y=trials.y, sfreq=100, channels=trials.channels)
    return tmp_path / "person.npz"


CAP = ("Fp1", "Fp2", "F3", "F4", "C3", "Cz", "C4", "P3", "P4")


@pytest.fixture
def person(monkeypatch):
    """An able simulated person on a fast clock. Change `traits` to change who connects next."""

    class Stage:
        traits, seed = Traits(CAP, 125.0, effect=0.95, blinks_per_minute=6), 0

    def source(address, **_):
        Stage.seed += 1
        return SimulatorSource(SimulatedPerson(Stage.traits, Stage.seed))

    monkeypatch.setattr(headset, "make_source", source)
    start = headset.Headset._start
    monkeypatch.setattr(
        headset.Headset, "_start", lambda self, made: (setattr(self, "speed", 150.0), start(self, made))
    )
    return Stage
