"""The papers' methods under each reference: python tests/benchmarks/bench_references.py FOLDER [METHOD…]"""

import sys
from pathlib import Path

import numpy as np

from eegsieve.pipeline import cut_trials, read
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.statistics import score
from eegsieve.pipeline.evaluate.validation import Validator
from eegsieve.pipeline.methods.catalogue import CATALOGUE
from eegsieve.pipeline.methods.plan import AVERAGE, LAPLACIAN, RECORDED, Plan

REFERENCES = (RECORDED, AVERAGE, LAPLACIAN)


def people(folder):
    for first in sorted((folder / "eegmmidb").glob("S*R04.edf")):
        runs = [read(first.with_name(first.name.replace("R04", f"R{run:02}"))) for run in (4, 8, 12)]
        yield cut_trials(runs, {"T1": "left", "T2": "right"}, (0.5, 3.5))


def accuracy(trials, method, reference):
    plan = Plan(reference=reference)
    folding = make_folds(trials, plan)
    return score(Validator(trials).validate(method, plan, folding).probabilities, trials, folding).accuracy


if __name__ == "__main__":
    everybody = list(people(Path(sys.argv[1])))
    print(f"| Method, {len(everybody)} people | {' | '.join(REFERENCES)} |")
    for method in sys.argv[2:] or [name for name, each in CATALOGUE.items() if each.is_from_a_paper]:
        means = [np.mean([accuracy(trials, method, reference) for trials in everybody]) for reference in REFERENCES]
        print(f"| `{method}` | {' | '.join(f'{mean:.2f}' for mean in means)} |", flush=True)
