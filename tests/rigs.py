"""A pretend headset on a pretend clock, so that hours of faults can be staged in a moment."""

import numpy as np

from eegsieve.pipeline.acquire.acquisition import Acquisition
from eegsieve.pipeline.acquire.protocol import Protocol, Task
from eegsieve.pipeline.acquire.runs.session import Session
from eegsieve.pipeline.acquire.runs.storage import new_run
from eegsieve.pipeline.acquire.sources.source import Chunk, Device, Source
from eegsieve.pipeline.base.errors import InputError

SFREQ = 250.0
CHANNELS = ("Fp1", "Fp2", "F7", "F8", "C3", "C4", "Cz")


def brief(trials=3, names=("left", "right"), **changes):
    timing = {"prepare_seconds": 0.5, "task_seconds": 2.0, "rest_seconds": 0.5} | changes
    return Protocol("Brief", tuple(map(Task, names)), trials, **timing)


class PretendHeadset(Source):
    """Measures in step with `time`. Its last channel counts the samples that it has measured."""

    def __init__(self, burst=0.02, rate=SFREQ):
        self.time, self.burst, self.rate = 0.0, burst, rate
        self.lost = range(0)  # the samples that never arrive
        self.reports_gaps = False
        self.trouble = None  # "silent" or "throws"
        self.spoil = lambda values, ticks: None
        self.is_open, self.opened = False, 0
        self._next, self._rng = 0, np.random.default_rng(0)

    def open(self):
        assert not self.is_open, "the board was never released"
        if self.trouble:
            raise InputError("The headset is off. Switch it on.")
        self.is_open, self.opened, self._next = True, self.opened + 1, int(self.time * self.rate)
        return Device("Pretend headset", SFREQ, CHANNELS, limit=1e6)

    def close(self):
        self.is_open = False

    def read(self, most):
        if self.trouble == "throws":
            raise OSError("the dongle was pulled")
        stop = self._next if self.trouble else int(self.time // self.burst * self.burst * self.rate)
        ticks, self._next = np.arange(self._next, stop), max(stop, self._next)
        ticks = ticks[(ticks < self.lost.start) | (ticks >= self.lost.stop)]
        values = np.vstack([self._rng.normal(0, 5, (len(CHANNELS) - 1, len(ticks))), ticks])
        self.spoil(values, ticks)
        gaps = np.flatnonzero(ticks == self.lost.stop).tolist() if self.lost and self.reports_gaps else []
        return Chunk(values, tuple(gaps))


class Rig:
    pace = 0.01  # seconds from one round of the thread to the next

    def __init__(self, headset=None, source=None, **options):
        """`headset` keeps the time. It is also the source, unless another is given."""
        self.headset, self.links = headset or PretendHeadset(), []
        source = source or self.headset
        options.setdefault("asleep", lambda: 0.0)  # or a step of this computer's clock would make a gap
        self.acquisition = Acquisition(source, self.links.append, clock=lambda: self.headset.time, **options)
        self.device = self.acquisition.open()
        self.statuses = []  # with the time of each

    def record(self, folder, protocol=None, recorder=None, **options):
        recorder = recorder or new_run(folder, self.device, protocol or brief(), seed=0)
        self.session = Session(recorder, self.device, self._note, **options)
        self.acquisition.add(self.session)
        return self.session

    def tell(self, order):
        self.acquisition.tell(self.session, order)
        self.run(0.01)

    def run(self, seconds=600.0, until=lambda: False):
        end = self.headset.time + seconds
        while self.headset.time < end and not until():
            self.headset.time += self.pace
            self.acquisition.step()

    def until_trial(self, number):
        """Until half a second into that trial, counting from 1."""
        self.run(until=lambda: len(self.session.run.trials) >= number)
        self.run(0.5)

    def finish(self):
        self.run(until=lambda: self.session.done)
        assert self.session.done
        return self.session.status()

    def _note(self, status):
        self.statuses.append((self.headset.time, status))


def eye_swing(at, rows=(0, 1), signs=(1, 1), size=200):
    """A `spoil` that adds a 0.3 s bump at each of these samples."""

    def spoil(values, ticks):
        for start in at:
            bump = size * np.sin(np.pi * np.clip((ticks - start) / 75, 0, 1)) ** 2
            values[list(rows)] += np.outer(signs, bump)

    return spoil


def brisk_rig(**options):
    """With a fifth of the rounds, for tests in which the moment of a cue is not the point."""
    rig = Rig(PretendHeadset(burst=0.1), **options)
    rig.pace = 0.05
    return rig
