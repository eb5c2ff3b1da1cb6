"""How quickly the Visualize tab answers, beside mne-qt-browser. Needs a screen of at least 1400 × 850.

A step runs from the key press until the view has really been painted with all its samples.
"""

import sys
import time
import warnings
from dataclasses import replace

import mne
import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from eegsieve.app.services.jobs import Jobs
from eegsieve.app.services.workspace import Workspace
from eegsieve.app.tabs.visualize.tab import RawView, SelectionView, VisualizeTab
from eegsieve.app.window.start import application
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.montage import standard_name
from eegsieve.pipeline.eeg.recording import Event
from eegsieve.pipeline.eeg.selection import Selection

SIZE = (1400, 850)
STEPS, ROUNDS = 40, 3


class Paints(QObject):
    def __init__(self, widget):
        super().__init__()
        self.count = 0
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


class Repeated:
    """A short signal over and over, so that two hours take no room."""

    def __init__(self, values, times):
        self.values, self.samples = values, values.shape[1] * times

    def read(self, start, stop):
        return self.values.take(np.arange(start, stop), axis=1, mode="wrap")


def lengthened(recording, times):
    events = [Event(e.sample + i * recording.samples, e.label) for i in range(times) for e in recording.events]
    return replace(recording, signal=Repeated(recording.read(), times), events=tuple(events))


def wait(done, nap=0.02, patience=120):
    deadline = time.monotonic() + patience
    while not done():
        QApplication.processEvents()
        time.sleep(nap)
        if time.monotonic() > deadline:
            sys.exit("A view was never painted.")


def timed(act, widgets, whole=lambda: True):
    """Milliseconds for each of STEPS steps."""
    counters, times = [Paints(widget) for widget in widgets], []
    for step in range(STEPS):
        start, before = time.perf_counter(), [counter.count for counter in counters]
        act(step)
        while not whole():
            QApplication.processEvents()
            before = [counter.count for counter in counters]
        wait(lambda before=before: all(c.count > count for c, count in zip(counters, before, strict=True)), 0)
        times.append(1000 * (time.perf_counter() - start))
    return times


def our_tab(recording, view):
    jobs = Jobs()
    workspace = Workspace(jobs)
    tab = VisualizeTab(workspace, jobs)
    tab.resize(*SIZE)
    tab.show()
    workspace.show([recording], Selection(window=(0.5, 1.5)))
    tab.show_view(view)
    QTest.qWaitForWindowExposed(tab)
    return tab, jobs


def our_scrolling(tab, ready):
    tab.show()
    QTest.qWaitForWindowExposed(tab)
    browser = tab.view.browser
    browser.look(rows=64, seconds=10, start=browser.sheet.seconds / 2 - 40)

    def whole():
        first, last = (round(seconds * browser.sheet.sfreq) for seconds in (browser.view.start, browser.view.stop))
        return browser.stretch and browser.stretch.start <= first and last <= browser.stretch.stop

    wait(lambda: ready() and whole())
    assert len(browser.page.rows) == 64
    times = timed(lambda _: QTest.keyClick(browser, Qt.Key.Key_Right), [browser], whole)
    tab.hide()
    return times


def their_scrolling(recording):
    info = mne.create_info(list(recording.channels), recording.sfreq, "eeg")
    raw = mne.io.RawArray(recording.read() * 1e-6, info)
    onsets, labels = zip(*((e.sample / recording.sfreq, e.label) for e in recording.events), strict=True)
    raw.set_annotations(mne.Annotations(onsets, 4, labels))
    figure = raw.plot(duration=10, n_channels=64, precompute=True, splash=False, scalings={"eeg": 40e-6})
    figure.resize(*SIZE)
    QTest.qWaitForWindowExposed(figure)
    wait(lambda: figure.mne.data_precomputed)
    QTest.qWait(300)
    times = timed(lambda _: QTest.keyClick(figure, Qt.Key.Key_Right), [figure.mne.view.viewport()])
    figure.close()
    return times


def slider(recording):
    tab, jobs = our_tab(recording, SelectionView)
    tab.view.kind.setCurrentText("Kept by the method acsfc")
    wait(lambda: jobs.idle)
    view = tab.view
    times = timed(lambda step: view.slider.setValue(step * 100 // STEPS), [view.grid, view.head])
    jobs.close()
    tab.close()
    return times


def main():
    app = application()
    if app.platformName() in ("offscreen", "minimal"):
        sys.exit("This counts real paints, so it needs a display; Xvfb will do.")
    warnings.filterwarnings("ignore", module="mne_qt_browser")
    mne.set_log_level("ERROR")
    mne.viz.set_browser_backend("qt")
    names = tuple(map(standard_name, mne.channels.make_standard_montage("biosemi64").ch_names))
    short = simulate(per_class=10, traits=Traits(channels=names))
    (brief, brief_jobs), (long, long_jobs) = (our_tab(lengthened(short, times), RawView) for times in (1, 60))
    meanwhile = our_scrolling(long, lambda: all(job.title == "Finding blinks" for job in long_jobs.running))
    brief.hide()
    wait(lambda: long_jobs.idle)
    cases = {
        "Scroll, mne-qt-browser, 2 minutes": lambda: their_scrolling(short),
        "Scroll, 2 minutes": lambda: our_scrolling(brief, lambda: brief_jobs.idle),
        "Scroll, 2 hours": lambda: our_scrolling(long, lambda: long_jobs.idle),
        "Threshold slider": lambda: slider(short),
    }
    times = {name: [] for name in cases}
    for _ in range(ROUNDS):  # in turns, so that a busy moment is unfair to none
        for name, case in cases.items():
            times[name] += case()
    times["Scroll, 2 hours, while its blinks are being found"] = meanwhile
    peer = np.median(next(iter(times.values())))
    rows = [
        (name, np.median(ms), np.percentile(ms, 95), np.median(ms) / peer if "Scroll" in name else None)
        for name, ms in times.items()
    ]
    title = "64 channels at 250 Hz, 10 s on a page of 1400 × 850"
    print(Table(("Step", "Median (ms)", "95 % (ms)", "To the peer"), rows, title).aligned())


if __name__ == "__main__":
    main()
