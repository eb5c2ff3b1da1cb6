"""Waiting and memory beside another release, in turns, each in a fresh process, with a check that the scores agree.

python tests/benchmarks/bench_release.py DATA RELEASE [--rounds 3] [--only default,all,permutations,switch,memory]

DATA has eegmmidb/ and switch/ in it, and `import eegsieve` finds the other release in the folder RELEASE.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from eegsieve.pipeline import cut_trials, read, train_switch
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import USUAL_METHODS, Plan

# fmt: off
EARLIER_METHODS = (
    "auto", "tangent", "acsfc", "all-bands", "csp", "cssp", "sbcsp", "fbcsp", "speccsp", "sparse-csp", "bandpower",
    "ica-csp", "coordinate-lda", "spectra-lda", "bottleneck", "embedding", "dct",
)
# fmt: on
SAME_SCORES = 1e-4  # the most that rounding may move a probability, a threshold or a rate
PEAK_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes


def probabilities(trials, methods):
    return {result.name: result.probabilities.tolist() for result in compare_trials(trials, Plan(methods)).results}


def three_runs(data):
    runs = [read(data / "eegmmidb" / f"S007R{run:02}.edf") for run in (4, 8, 12)]
    return cut_trials(runs, {"T1": "left", "T2": "right"}, (0.5, 3.5))


def default_comparison(data):
    return probabilities(three_runs(data), USUAL_METHODS)


def all_methods(data):
    return probabilities(three_runs(data), EARLIER_METHODS)


def permutations(data):
    results = compare_trials(three_runs(data), Plan(USUAL_METHODS, permutations=200)).results
    return {result.name: result.null_accuracies.tolist() for result in results}


def switch(data):
    runs = [read(path) for path in sorted((data / "switch").glob("P01*.edf"))]
    model = train_switch(runs, {"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}, (0.5, 4), rest="rest")
    curve = [[point[key] for key in sorted(point)] for point in model.score["curve"]]
    return {"threshold": model.control.threshold, "curve": curve, "weights": model.decoder.classifier.weights_.tolist()}


def thousand_trials(path):
    return probabilities(cut_trials(read(path)), ("auto",))


def write_thousand_trials(path):
    """64 channels of 3 s at 160 Hz in single precision, which is 123 MB. One channel is stronger in one class."""
    rng, y = np.random.default_rng(0), np.arange(1000) % 2
    X = 10 * rng.standard_normal((1000, 64, 480), dtype=np.float32)
    X[y == 1, 0] *= 1.1
    np.savez(path, X=X, y=y, sfreq=160.0, channels=[f"E{row}" for row in range(64)])


WORK = {
    "default": default_comparison,
    "all": all_methods,
    "permutations": permutations,
    "switch": switch,
    "memory": thousand_trials,
}


def measure(work, source):
    """From reading the files to the scores."""
    start, start_cpu = time.perf_counter(), time.process_time()
    scores = WORK[work](Path(source))
    cost = {"wall s": time.perf_counter() - start, "CPU s": time.process_time() - start_cpu}
    cost["peak MB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * PEAK_UNIT / 1e6
    return {"cost": cost, "scores": scores}


def measured(work, source, release=None):
    """With as many threads as a user has."""
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    if release:
        environment["PYTHONPATH"] = str(release)
    command = [sys.executable, "-P", __file__, "--measure", work, source]
    return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def side_by_side(work, source, release, rounds):
    """Rows with the least cost of each, and the largest difference in each kind of score."""
    turns = [(measured(work, source, release), measured(work, source)) for _ in range(rounds)]
    theirs, ours = zip(*turns, strict=True)
    rows = []
    for unit in ours[0]["cost"]:
        before, now = (min(turn["cost"][unit] for turn in side) for side in (theirs, ours))
        rows.append([work, unit, before, now, before / now, now / before])
    scores = ours[0]["scores"].items()
    return rows, {name: np.abs(np.subtract(values, theirs[0]["scores"][name])).max() for name, values in scores}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("release", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default=",".join(WORK))
    args = parser.parse_args()
    if not (args.release / "eegsieve").is_dir():
        parser.error(f"There is no eegsieve in {args.release}.")
    agree = True
    for work in args.only.split(","):
        with TemporaryDirectory() as folder:
            source = Path(folder) / "trials.npz" if work == "memory" else args.data
            if work == "memory":
                write_thousand_trials(source)
            rows, differences = side_by_side(work, source, args.release, args.rounds)
        print(Table(["Work", "Cost", "Release", "Now", "Times less", "Share"], rows).aligned())
        print("Scores differ by", ", ".join(f"{size:.0e} ({name})" for name, size in differences.items()), flush=True)
        agree &= all(size <= SAME_SCORES for size in differences.values())
    sys.exit(None if agree else "The scores do not agree.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(*sys.argv[2:])))
    else:
        main()
