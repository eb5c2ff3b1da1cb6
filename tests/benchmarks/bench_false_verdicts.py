"""How often real EEG with random labels is called usable, with each trait that can flatter or spoil a score added.

python tests/benchmarks/bench_false_verdicts.py FOLDER of real EEG [DRAWS a person]
"""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegsieve.pipeline import trials_from_array
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.features.filters import bandpass
from eegsieve.pipeline.methods.plan import Plan

sys.path.insert(0, str(Path(__file__).parents[1]))
from made_up import eegmmidb, with_muscle

CHANNELS = ("F7", "F8", "FC3", "FC4", "T7", "C3", "Cz", "C4", "T8", "CP3", "CP4", "Pz", "O1", "O2")


def as_shuffled_array(trials, X, y, rng):
    order = rng.permutation(len(y))
    return trials_from_array(X[order], y[order], trials.sfreq, trials.channels)


def overlapping(trials, rng):
    """Six windows of 2 s from each trial, each with its own baseline."""
    X = np.concatenate([trials.X[:, :, start : start + 320] for start in range(0, 161, 32)])
    return as_shuffled_array(trials, X - X.mean(axis=2, keepdims=True), np.tile(trials.y, 6), rng)


def repeated(trials, rng):
    return as_shuffled_array(trials, np.tile(trials.X, (3, 1, 1)), np.tile(trials.y, 3), rng)


def other_reference(trials, _):
    last = (trials.run == 2)[:, None, None]
    return replace(trials, X=trials.X - last * trials.X.mean(axis=1, keepdims=True))


TRAITS = {
    "none": lambda trials, _: trials,
    "muscle, 15 µV": lambda trials, rng: with_muscle(trials, 15, rng),
    "muscle, 5 µV": lambda trials, rng: with_muscle(trials, 5, rng),
    "muscle, 2 µV": lambda trials, rng: with_muscle(trials, 2, rng),
    "overlapping windows": overlapping,
    "repeated trials": repeated,
    "filtered to 7–30 Hz": lambda trials, _: replace(trials, X=bandpass(trials.X, trials.sfreq, (7, 30))),
    "joined runs": lambda trials, _: trials_from_array(trials.X, trials.y, 160, CHANNELS, runs=trials.run),
    "one run swapped": lambda trials, _: replace(trials, y=np.where(trials.run == 2, 1 - trials.y, trials.y)),
    "one run re-referenced": other_reference,
}

if __name__ == "__main__":
    people = [eegmmidb(Path(sys.argv[1]), person, (4, 8, 12)).pick(CHANNELS) for person in range(1, 24, 2)]
    draws = int(sys.argv[2]) if sys.argv[2:] else 5
    for name, trait in TRAITS.items():
        found = [
            compare_trials(trait(replace(trials, y=rng.permutation(trials.y)), rng), Plan(("csp", "tangent")))
            for person, trials in enumerate(people)
            for rng in np.random.default_rng(person).spawn(draws)
        ]
        usable = sum(comparison.verdict.level == "usable" for comparison in found)
        codes = Counter(code for comparison in found for code in {warning.code for warning in comparison.warnings})
        print(f"{name}: {usable} of {len(found)} usable; warnings {dict(codes)}", flush=True)
