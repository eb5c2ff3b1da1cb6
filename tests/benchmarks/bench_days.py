"""Accuracy on later days, with and without adapting, beside pyRiemann's re-centred tangent space.

python tests/benchmarks/bench_days.py FOLDER [the Graz people, such as B01 B03]
python tests/benchmarks/bench_days.py FOLDER --changes      a signal that changes within the day
"""

import sys
from pathlib import Path

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.geometry.base import invsqrtm
from pyriemann.geometry.geodesic import geodesic_riemann
from pyriemann.geometry.mean import mean_riemann
from pyriemann.geometry.tangentspace import tangent_space
from scipy import signal
from sklearn.linear_model import LogisticRegression

from eegsieve.pipeline import cut_trials, read
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.training import train_model

sys.path.insert(0, str(Path(__file__).parents[1]))
import changes
from made_up import eegmmidb

METHODS = ("auto", "tangent", "csp")
NAMES = "C3,C4,Cz,FC1,FC2,FC5,FC6,CP1,CP2,CP5,CP6,-,-,-,-,-"
LATER = (2, 3, 4)  # of the second day's five runs
CHANGES = {
    "nothing": [],
    "gains from run 3": [(changes.gains, LATER)],
    "mixing from run 3": [(changes.mixing, LATER)],
    "spikes in run 2": [(changes.spikes, (1,))],
    "all three": [(changes.spikes, (1,)), (changes.gains, LATER), (changes.mixing, (3, 4))],
    "amplifier from run 3": [(changes.amplifier, LATER)],
    "reference in runs 2 and 4": [(changes.reference, (1, 3))],
    "loose electrode in runs 2 and 3": [(changes.loose_electrode, (1, 2))],
}
SEEDS = (10, 11, 12)


def ours(trials, tests):
    """Accuracy without adapting, accuracy with, and mean confidence with, for each method."""
    plain, adapted = (compare_trials(trials, Plan(METHODS, test_runs=tests, adapt=adapt)) for adapt in (False, True))
    pairs = zip(plain.results, adapted.results, strict=True)
    return [[a.accuracy, b.accuracy, np.nanmean(b.probabilities.max(axis=1))] for a, b in pairs]


def peer(trials, tests):
    """Each training day is re-centred on its mean, and each test day on the mean of its trials so far."""
    sos = signal.butter(4, (8, 30), "bandpass", fs=trials.sfreq, output="sos")
    C, tested = Covariances("oas").transform(signal.sosfiltfilt(sos, trials.X)), np.isin(trials.run, tests)
    centres = np.empty_like(C)
    for day in np.unique(trials.day):
        if (own := (trials.day == day) & ~tested).any():
            centres[own] = mean_riemann(C[own])
        for count, index in enumerate(np.flatnonzero((trials.day == day) & tested)):
            centres[index] = geodesic_riemann(centres[index - 1], C[index], 1 / (count + 1)) if count else C[index]
    identity, found = np.eye(C.shape[1]), []
    for whiteners in (invsqrtm(mean_riemann(C[~tested])), np.array([invsqrtm(centre) for centre in centres])):
        F = tangent_space(whiteners @ C @ whiteners, identity)
        p = LogisticRegression(max_iter=500).fit(F[~tested], trials.y[~tested]).predict_proba(F[tested])
        found.append(np.mean(p.argmax(axis=1) == trials.y[tested]))
    return [*found, p.max(axis=1).mean()]


def show(name, cases):
    found = np.array([[*ours(*case), peer(*case)] for case in cases])
    print(f"{name}: without adapting, with, and mean confidence with")
    for method, row in zip((*METHODS, "pyRiemann"), found.mean(axis=0), strict=True):
        print(f"  {method:<10}", *(f"{value:.3f}" for value in row))
    print("  auto with adapting, case by case:", found[:, 0, 1].round(2), flush=True)


def show_changes(trials):
    """The second day's runs through one adapter, and each through one of its own."""
    runs = [trials.take(trials.run == run) for run in np.unique(trials.run[trials.day == 1])]
    y = np.concatenate([run.y for run in runs])

    def accuracy(model, parts):
        rows = model.rows_in(trials.channels)
        return np.mean(np.vstack([model.adapter().in_turn(X[:, rows]) for X in parts]).argmax(axis=1) == y)

    models = [train_model(trials.take(trials.day == 0), method) for method in METHODS]
    print(f"{'OpenBCI, day 2: together, apart':<34}" + "".join(f"{method:<14}" for method in METHODS))
    for name, plan in CHANGES.items():
        days = [changes.changed([run.X for run in runs], plan, seed) for seed in (SEEDS if plan else SEEDS[:1])]
        found = [[(accuracy(m, [np.concatenate(day)]), accuracy(m, day)) for m in models] for day in days]
        print(f"{name:<34}" + "".join("{:.3f} {:.3f}   ".format(*pair) for pair in np.mean(found, axis=0)), flush=True)


if __name__ == "__main__":
    folder, days = Path(sys.argv[1]), Path(sys.argv[1], "days")
    openbci = cut_trials([read(path, names=NAMES) for path in sorted(days.glob("openbci/*.xdf"))], ["2", "3"], (0.5, 4))
    if "--changes" in sys.argv:
        sys.exit(show_changes(openbci))
    people = sys.argv[2:] or sorted({path.name[:3] for path in days.glob("graz/*.npz")})
    graz = [cut_trials([read(path) for path in sorted(days.glob(f"graz/{code}*"))], None, (0.5, 4)) for code in people]
    show("Graz, sittings 1–3 → 4 and 5", [(trials, (3, 4)) for trials in graz])
    show("OpenBCI, day 1 → 2", [(openbci, tuple(np.unique(openbci.run[openbci.day == 1])))])
    hands = (eegmmidb(folder, person, (4, 8, 12)) for person in range(1, 24, 2))
    show("Within a sitting: eegmmidb, each run in turn", [(trials, (run,)) for trials in hands for run in range(3)])
