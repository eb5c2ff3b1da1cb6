"""How soon things start, and how the window answers while methods run. Needs a display.

python tests/benchmarks/bench_window.py [PROGRAM]    (a bundle's program, instead of this installation)
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from eegsieve.app.window.main_window import MainWindow
from eegsieve.app.window.start import application
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.methods.catalogue import CATALOGUE
from eegsieve.pipeline.model.training import train_model

ROWS = ("AF", "F", "FC", "C", "CP", "P", "PO", "FCC", "CCP")
CAP = (*(f"{row}{place}" for row in ROWS for place in "531z246"), "Oz")
PROGRAM = sys.argv[1:] or [sys.executable, "-m", "eegsieve.app"]


def seconds(command):
    """The median of five warm runs."""
    times = []
    for _ in range(6):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return float(np.median(times[1:]))


def until_on_screen():
    times = []
    for _ in range(4):
        start = time.perf_counter()
        with subprocess.Popen(PROGRAM, stderr=subprocess.DEVNULL) as window:
            search = ["xdotool", "search", "--onlyvisible", "--pid", str(window.pid)]
            while subprocess.run(search, capture_output=True).returncode and window.poll() is None:
                time.sleep(0.01)
            times.append(time.perf_counter() - start)
            window.kill()
    return float(np.median(times[1:]))


def run_until(done):
    """The gaps between the event loop's turns, in ms."""
    loop, ticks, timer = (QEventLoop(), [time.perf_counter()], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer))
    timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), done() and loop.quit()))
    timer.start()
    loop.exec()
    return 1000 * np.diff(ticks)


def responsiveness(window, name, **settings):
    """One run to the end, and one that is cancelled halfway."""
    workspace, train = window.workspace, window.tabs.train
    workspace.change_plan(methods=(name,), settings=settings, seed=0)
    train.compare()
    gaps = run_until(lambda: window.jobs.idle)
    workspace.change_plan(seed=1)
    train.compare()
    halfway = time.perf_counter() + gaps.sum() / 2000
    run_until(lambda: time.perf_counter() > halfway)
    window.jobs.cancel()
    stopping = run_until(lambda: window.jobs.idle).sum()
    return gaps, [
        " ".join([name, *settings.values()]),
        gaps.sum() / 1000,
        np.percentile(gaps, 99),
        gaps.max(),
        stopping,
    ]


if __name__ == "__main__":
    print(f"--help: {seconds([*PROGRAM, '--help']):.2f} s")
    if shutil.which("xdotool"):
        print(f"window on screen: {until_on_screen():.2f} s")
    if sys.argv[1:]:
        sys.exit()
    app, window = application(), MainWindow()
    window.show()
    window.workspace.show([simulate(per_class=23, traits=Traits(CAP, 160.0), task_seconds=3.5)], Selection())
    window.show_tab("train")
    run_until(lambda: window.jobs.idle)
    with tempfile.TemporaryDirectory() as folder:
        train_model(window.workspace.trials, "auto").save(path := Path(folder, "auto.eegsieve"))
        use = "import sys, numpy; from eegsieve.pipeline import load_model"
        use += "; m = load_model(sys.argv[1]); m.predict(numpy.ones((len(m.channels), m.samples)))"
        print(f"load a model and predict, in a new process: {seconds([sys.executable, '-c', use, path]):.2f} s")
    variants = [("ica-csp", {"ica-csp.algorithm": "sobi"}), ("ica-csp", {"ica-csp.algorithm": "fastica"})]
    variants += [("bottleneck", {"bottleneck.trainer": "lm"}), ("embedding:svm", {}), ("embedding:cart", {})]
    gaps, rows = zip(
        *(responsiveness(window, n, **s) for n, s in [*((n, {}) for n in CATALOGUE), *variants]), strict=True
    )
    columns = ["Method", "Seconds", "99 % of gaps (ms)", "Longest gap (ms)", "Cancel (ms)"]
    print(Table(columns, rows, "64 channels × 46 trials × 3 s").aligned())
    print(f"over all: 99 % of the gaps under {np.percentile(np.concatenate(gaps), 99):.0f} ms")
    window.close()
