"""Cross-validation against MNE and pyRiemann, on the same folds and threads, filtering included on both sides.

python tests/benchmarks/bench_compare.py [--peers-only] [--csp-only]
"""

import sys
import time
import tracemalloc

import mne
import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_predict
from sklearn.pipeline import make_pipeline

from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.methods.plan import Plan

SFREQ = 100.0
CSP_ONLY = "--csp-only" in sys.argv  # the other rows take minutes


def made_up(count=280, channels=118, samples=250, seed=0):
    """Mixed noise, in which two sources have a 11 Hz rhythm whose strength follows the class."""
    rng, y = np.random.default_rng(seed), np.arange(count) % 2
    sources = rng.normal(size=(count, channels, samples))
    strength = np.where(y[:, None] == [0, 1], 1.5, 1.0) * rng.lognormal(0, 0.15, (count, 2))
    phase = 2 * np.pi * (11 * np.arange(samples) / SFREQ + rng.random((count, 2, 1)))
    sources[:, :2] += strength[..., None] * np.sin(phase)
    mixing = np.eye(channels) + rng.normal(0, 0.3 / np.sqrt(channels), (channels, channels))
    return Trials.of(10 * mixing @ sources, y, SFREQ, [f"E{i}" for i in range(channels)])


def timed(work, repeats):
    """The result, and the least time of several."""
    times = []
    for _ in range(repeats):
        start, result = time.perf_counter(), work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def ours(trials, method, **settings):
    """The whole comparison: statistics and confound checks too."""
    return compare_trials(trials, Plan((method,), settings, folds=10)).results[0].accuracy


def theirs(trials, pipeline):
    filtered = signal.sosfiltfilt(signal.butter(4, (8, 30), "bandpass", fs=SFREQ, output="sos"), trials.X)
    folds = [(fold.train, fold.test) for fold in make_folds(trials, Plan(folds=10)).folds]
    return float(np.mean(cross_val_predict(pipeline, filtered, trials.y, cv=folds) == trials.y))


def against_peers(trials):
    lda = LinearDiscriminantAnalysis()
    csp = make_pipeline(Covariances(), CSP(6), lda)
    tuned = GridSearchCV(csp, {"csp__nfilter": [2, 4, 6, 8, 10]}, cv=5)
    tangent = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())
    cases = [
        ("CSP (6) + LDA", "csp", {}, "MNE", make_pipeline(mne.decoding.CSP(6), lda), 1, 45),
        ("CSP (6) + LDA", "csp", {}, "pyRiemann", csp, 5, 11),
        ("CSP tuned, 10 × 5-fold", "csp", {"csp.filters": 0}, "pyRiemann", tuned, 1, 25),
        ("Tangent space + LR", "tangent", {}, "pyRiemann", tangent, 1, 4),
    ]
    for work, method, settings, peer, pipeline, repeats, required in cases[: 2 if CSP_ONLY else None]:
        accuracy, seconds = timed(lambda m=method, s=settings: ours(trials, m, **s), repeats + 1)
        peer_accuracy, peer_seconds = timed(lambda p=pipeline: theirs(trials, p), repeats)
        yield [work, peer, seconds, peer_seconds, peer_seconds / seconds, required, accuracy, peer_accuracy]


def growth(method):
    costs = []
    for count in (280, 2800):
        trials = made_up(count)
        seconds = timed(lambda t=trials: ours(t, method), 2 if method == "csp" else 1)[1]
        tracemalloc.start()
        ours(trials, method)
        costs.append([seconds, (tracemalloc.get_traced_memory()[1] + trials.X.nbytes) / 2**20])
        tracemalloc.stop()
    return [method, *costs[1], *np.divide(costs[1], costs[0]).tolist()]


if __name__ == "__main__":
    mne.set_log_level("error")
    columns = ["Work", "Peer", "Seconds", "Peer's", "Times faster", "Required", "Accuracy", "Peer's accuracy"]
    print(Table(columns, list(against_peers(made_up())), "118 channels × 280 trials × 250 samples").aligned())
    if "--peers-only" not in sys.argv:
        columns = ["Method", "Seconds", "Peak MB", "Time ratio", "Memory ratio"]
        methods = ("csp",) if CSP_ONLY else ("csp", "tangent")
        print(Table(columns, [growth(name) for name in methods], "\n2800 trials, and against 280").aligned())
