"""An hour of 64 channels at 1000 Hz, sped up; and the frame rate of the live traces.

python tests/benchmarks/bench_recording.py [MINUTES]

The hour needs 1 GB in the temporary folder. Run this on a real display for an honest frame rate.
"""

import sys
import tempfile
import time
from pathlib import Path

import mne
import numpy as np
import psutil
from PySide6.QtCore import QEvent, QObject, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from eegsieve.app.window.main_window import MainWindow
from eegsieve.pipeline.acquire.acquisition import Acquisition
from eegsieve.pipeline.acquire.checks.monitor import Monitor
from eegsieve.pipeline.acquire.protocol import Protocol, Task
from eegsieve.pipeline.acquire.runs.session import Session
from eegsieve.pipeline.acquire.runs.storage import new_run
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.acquire.sources.source import Chunk, Device
from eegsieve.pipeline.acquire.sources.virtual import VirtualSource
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.montage import TEN_TWENTY

CAP = tuple(mne.channels.make_standard_montage("biosemi64").ch_names)


class CountingSource(VirtualSource):
    """Noise in chunks of 50 ms, with the sample's number on the last channel."""

    def __init__(self):
        super().__init__(Device("Counter", 1000.0, CAP), speed=1e6)
        self.sent, self._noise = 0, np.random.default_rng(0).normal(0, 10, (len(CAP), 10_007))

    def read(self, most):
        return super().read(min(most, 50))

    def _make(self, count):
        ticks = np.arange(self.sent, self.sent + count)
        self.sent += count
        return Chunk(np.vstack([self._noise[:-1, ticks % 10_007], ticks]))


def long_run(folder, minutes):
    acquisition = Acquisition(source := CountingSource())
    device = acquisition.open()
    protocol = Protocol("Long", (Task("a"), Task("b")), round(4 * minutes))  # 7.5 s a trial
    acquisition.add(Monitor(device))
    acquisition.add(session := Session(new_run(folder, device, protocol), device))
    memory, began = {}, time.perf_counter()
    while not session.done:
        acquisition.step()
        if (minute := source.sent // 60_000) not in memory:
            memory[minute] = psutil.Process().memory_info().rss / 1e6
    seconds = time.perf_counter() - began
    raw = mne.io.read_raw(session.recorder.header, verbose="error")
    counter = np.round(raw.get_data([len(CAP) - 1])[0] * 1e6)
    return [
        ("minutes recorded, 64 channels at 1000 Hz", source.sent / 60_000),
        ("samples lost or out of place", source.sent - int(np.sum(counter == np.arange(len(counter))))),
        ("times real time", source.sent / 1000 / seconds),
        ("memory after the first minute (MB)", memory[1]),
        ("memory at the end (MB)", memory[max(memory)]),
    ]


class Frames(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def frame_rate(folder, seconds=8):
    """The whole Record tab, while it records."""
    app = QApplication([])
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    QSettings().setValue("record/folder", str(folder))
    window = MainWindow()
    window.resize(1366, 700)
    window.show()
    window.show_tab("record")
    tab = window.tabs.record
    tab.headset.need([name for name in CAP if name not in TEN_TWENTY][:13], 500.0)
    tab.headset.connect_to(Address("simulator"))
    while not tab.driver.state.electrodes:
        app.processEvents()
        time.sleep(0.01)
    tab.lead.step.main.click()
    frames, channels = Frames(), len(tab.headset.device.channels)
    QTimer.singleShot(6000, lambda: tab.signal.traces.viewport().installEventFilter(frames))  # once it is full
    QTimer.singleShot(6000 + 1000 * seconds, app.exit)
    app.exec()
    tab.driver.close()
    return [(f"frames a second, {channels} channels at 500 Hz ({app.platformName()})", frames.count / seconds)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        rows = long_run(Path(scratch), float(sys.argv[1]) if sys.argv[1:] else 60) + frame_rate(Path(scratch))
    print(Table(("Recording", "measured"), rows).aligned())
