import itertools
import threading

import numpy as np
import pytest
from clicking import User
from made_up import CHANNELS, easy
from PySide6.QtWidgets import QMessageBox

from eegsieve.app.sitting import headset
from eegsieve.app.window.main_window import MainWindow
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.acquire.sources.source import Chunk
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource
from eegsieve.pipeline.sitting.state import Activity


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


class WaitingSource(SimulatorSource):
    """Its fast clock stands still while a cue waits for the screen or the operator for a job, and the person begins
    each run afresh. So a run is the same on any machine, and no verdict is left to luck."""

    def __init__(self, traits, seed):
        super().__init__(SimulatedPerson(traits, seed))
        self._seeds, self._cued = itertools.count(100 * seed), None

    def read(self, most):
        cued = next((each for each in list(self.acquisition._listeners) if each.cue), None)
        if cued not in (None, self._cued):
            fresh = SimulatedPerson(self.person.traits, next(self._seeds))
            vars(self.person).update(vars(fresh), loose=self.person.loose, _sites=self.person._sites)
        self._cued = cued
        context = self.headset._context
        waits_for_a_job = context.state.activity == Activity.NOTHING and not context.jobs.idle
        if waits_for_a_job or (cued and cued.due() is None):
            return Chunk(np.empty((len(self.person.traits.channels), 0)))
        return super().read(most)

    def open(self):
        self.acquisition = self.headset.acquisition
        return super().open()


@pytest.fixture
def person(monkeypatch):
    """An able simulated person on a fast clock. Change `traits` to change who connects next."""

    class Stage:
        traits, seed = Traits(CAP, 125.0, effect=0.95, blinks_per_minute=6), 0

    def source(address, **_):
        Stage.seed += 1
        return WaitingSource(Stage.traits, Stage.seed)

    def start(self, made, start=headset.Headset._start):
        self.speed, made.headset = 150.0, self
        start(self, made)

    monkeypatch.setattr(headset, "make_source", source)
    monkeypatch.setattr(headset.Headset, "_start", start)
    return Stage
