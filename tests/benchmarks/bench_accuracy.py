"""Accuracy of `auto`, its library and its electrode budget, with MNE and pyRiemann on the same folds.

python tests/benchmarks/bench_accuracy.py [FOLDER OF REAL RECORDINGS]

The people in SET_ASIDE guided no choice in `auto`. Whoever tunes it on them must set others aside.
"""

import os
import re
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
from mne.decoding import CSP
from pyriemann.channelselection import ElectrodeSelection
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from eegsieve.pipeline import library
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.budget import electrode_budget
from eegsieve.pipeline.evaluate.folds import Fold, make_folds
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.decoder import features_of
from eegsieve.pipeline.methods.plan import Plan

SET_ASIDE = ("P07", "P09", "B07", "B09")
HANDS = Selection({"T1": "left", "T2": "right"}, window=(0.5, 3.5))
REST = Selection({"T0": "rest", "T1": "imagery", "T2": "imagery"}, window=(0.5, 3.5))
GRASP = Selection({"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}, window=(0.5, 3.5))
GRAZ = Selection(window=(0.5, 4))
OPENBCI = Selection({"2": "left", "3": "right"}, window=(0.5, 4))
OPENBCI_NAMES = ["C3", "C4", "Cz", "FC1", "FC2", "FC5", "FC6", "CP1", "CP2", "CP5", "CP6", *["-"] * 5]

PEERS = {
    "MNE CSP": lambda: make_pipeline(CSP(6, log=True), LinearDiscriminantAnalysis()),
    "pyRiemann": lambda: make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression()),
}
METHODS = ("auto", "csp", "tangent", *PEERS)
WITH_LIBRARY, ON_EIGHT, PEER_ON_EIGHT = "auto, library", "auto, 8", "pyRiemann, 8"


def peer_on_eight():
    return make_pipeline(Covariances("oas"), ElectrodeSelection(8), TangentSpace(), LogisticRegression())


def peer(make, trials, folds):
    X = mne.filter.filter_data(trials.X, trials.sfreq, 8, 30, method="iir")
    hits = [make().fit(X[f.train], trials.y[f.train]).predict(X[f.test]) == trials.y[f.test] for f in folds]
    return np.concatenate(hits).mean()


def decisions(method, trials, folds, prior=None):
    """How sure the method was of each test trial, and whether it was right."""
    decoder = decoder_for(method, trials, Plan(), prior)
    F = features_of(decoder.features, trials.X)
    given = np.vstack([decoder.fitted(F[f.train], trials.y[f.train]).probabilities(F[f.test]) for f in folds])
    return given.max(axis=1), given.argmax(axis=1) == np.concatenate([trials.y[f.test] for f in folds])


def accuracies(trials, folds):
    ours = {name: decisions(name, trials, folds)[1].mean() for name in METHODS if name not in PEERS}
    return ours | {name: peer(make, trials, folds) for name, make in PEERS.items()}


def one_sitting(trials, folder):
    folds = make_folds(trials, Plan()).folds
    row = accuracies(trials, folds)
    row[WITH_LIBRARY] = decisions("auto", trials, folds, library.borrow(folder, trials))[1].mean()
    if len(trials.channels) > 8:
        row[ON_EIGHT] = electrode_budget(trials, Plan(), [8]).curve[0].accuracy
    if len(trials.channels) > 8 and "left" in trials.classes:  # it takes minutes, so one task will do
        row[PEER_ON_EIGHT] = peer(peer_on_eight, trials, folds)
    return row, decisions("auto", trials, folds)


def one_set(sittings, selection):
    """Each person's mean accuracies, and `auto`'s decisions. The library holds the others' first sittings."""
    rows, decided = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        for code, (first, *_) in sittings.items():
            if code not in SET_ASIDE:
                library.add(folder, code, cut(first, selection), first)
        for code, own in sittings.items():
            each = [[replace(run, participant=code) for run in sitting] for sitting in own]
            scores, made = zip(*(one_sitting(cut(sitting, selection), folder) for sitting in each), strict=True)
            rows[code], decided[code] = mean_of(scores), np.hstack(made)
    return rows, decided


def people(folder, pattern):
    """Each person's recordings. A file's name begins with its person's code."""
    found = defaultdict(list)
    for path in sorted(folder.glob(pattern)):
        found[re.split("[R_]", path.name)[0]].append(read(path))
    return found


def within_a_sitting(data):
    physionet = {
        code: [[run for run in runs if run.path.stem.endswith(("04", "08", "12"))]]
        for code, runs in people(data / "eegmmidb", "*.edf").items()
    }
    switch = {code: [runs] for code, runs in people(data / "switch", "*.edf").items()}
    graz = {code: [[day] for day in days] for code, days in people(data / "days/graz", "*.npz").items()}
    sets = {
        "PhysioNet, left/right": one_set(physionet, HANDS),
        "PhysioNet, imagery/rest": one_set(physionet, REST),
        "OpenBCI, grasp/rest": one_set(switch, GRASP),
        "Graz 2b, left/right": one_set(graz, GRAZ),
    }
    show("Within a sitting, all people", {name: mean_of(rows.values()) for name, (rows, _) in sets.items()})
    aside = {code: rows[code] for rows, _ in sets.values() for code in rows if code in SET_ASIDE}
    show("Within a sitting, the people set aside", aside | {"Mean": mean_of(aside.values())})
    calibration(*np.hstack([made[code] for _, made in sets.values() for code in made if code in SET_ASIDE]))


def on_later_days(data):
    def tested_from(first_run, trials):
        return accuracies(
            trials, [Fold(np.flatnonzero(trials.run < first_run), np.flatnonzero(trials.run >= first_run))]
        )

    graz = {code: tested_from(3, cut(days, GRAZ)) for code, days in people(data / "days/graz", "*.npz").items()}
    runs = [read(path, names=OPENBCI_NAMES) for path in sorted(data.glob("days/openbci/*.xdf"))]
    rows = {
        "Graz 2b, sittings 1-3 to 4 and 5": mean_of(graz.values()),
        "the same, the people set aside": mean_of([graz[code] for code in graz if code in SET_ASIDE]),
        "OpenBCI, day 1 to day 2": tested_from(6, cut(runs, OPENBCI)),
        "OpenBCI, day 2 to day 1": tested_from(5, cut(runs[6:] + runs[:6], OPENBCI)),
    }
    show("On another day, without adapting", rows)


def single_people(data):
    def scored(paths, selection, test_runs=()):
        trials = cut([read(data / path) for path in paths], selection)
        return accuracies(trials, make_folds(trials, Plan(test_runs=test_runs)).folds)

    biosig = Selection({"769": "left", "770": "right"}, window=(0.5, 3.5))
    rows = {
        "graz, train to test": scored(["graz/train.npz", "graz/test.npz"], Selection(), test_runs=(1,)),
        "BioSig, 5 blocks": scored(["formats/biosig_left_right.gdf"], biosig),
        "S001 fists/feet": scored([f"eegmmidb/S001R{run}.edf" for run in ("06", "10", "14")], HANDS),
        "graz, four classes": scored(["graz/four_classes.npz"], Selection()),
    }
    show("Single people", rows)


def mean_of(rows):
    """Of the columns that all rows have."""
    rows = list(rows)
    return {name: np.mean([row[name] for row in rows]) for name in rows[0] if all(name in row for row in rows)}


def show(title, rows):
    columns = list(max(rows.values(), key=len))
    cells = [[name, *(row.get(column, "") for column in columns)] for name, row in rows.items()]
    print(Table(("Data", *columns), cells, title).aligned(), end="\n\n", flush=True)


def calibration(sureness, hits):
    tenths, rows = np.minimum(sureness * 10, 9).astype(int), []
    for tenth in np.unique(tenths):
        some = tenths == tenth
        rows.append(
            [f"{tenth / 10:.1f} to {(tenth + 1) / 10:.1f}", some.sum(), sureness[some].mean(), hits[some].mean()]
        )
    title = "Calibration of auto, the people set aside"
    print(Table(("Probability", "Trials", "Said", "Right"), rows, title).aligned(), end="\n\n")


if __name__ == "__main__":
    mne.set_log_level("ERROR")
    usual = os.environ.get("EEGSIEVE_DATA") or Path(__file__).resolve().parents[3] / "shared" / "data"
    data = Path(sys.argv[1] if len(sys.argv) > 1 else usual)
    within_a_sitting(data)
    on_later_days(data)
    single_people(data)
