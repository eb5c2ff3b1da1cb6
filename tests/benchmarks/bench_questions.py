"""Yes/no questions made of real runs, each with a switch trained on the person's other runs.

python tests/benchmarks/bench_questions.py FOLDER
"""

import sys
from pathlib import Path

import numpy as np

from eegsieve.pipeline import read, train_switch
from eegsieve.pipeline.choosing.tally import ChoiceTally, Pick
from eegsieve.pipeline.eeg.choices import NOTHING, Turn
from eegsieve.pipeline.live.choices.scoring import scorer_for

GRASP, REST = "OVTK_GDF_Right", "OVTK_GDF_Tongue"
TURNS, EVERY = 16, 4


def scored_trials(model, run):
    """Whether each trial is a grasp, with its score. The whole run goes through the scorer, in its order."""
    scorer, cues = scorer_for(model, run.channels, run.sfreq), [e for e in run.events if e.label in (GRASP, REST)]
    for cue in cues:
        scorer.light(Turn(cue.sample, (cue.label,)))
    return scorer, [(each.turn.lit == (GRASP,), each.score) for each in scorer.feed(run.read())]


def asked(scorer, wanted, turns):
    evidence = scorer.evidence(("yes", "no"), 0.99)
    for option, score in turns:
        if score is not None:
            evidence.add([option], score)
    return Pick(wanted, evidence.picked, evidence.turns)


def picks_of(model, run):
    scorer, trials = scored_trials(model, run)
    for start in range(0, len(trials) - TURNS + 1, EVERY):
        for wanted, other in (("yes", "no"), ("no", "yes")):
            yield asked(scorer, wanted, [(wanted if acts else other, s) for acts, s in trials[start : start + TURNS]])
    resting = [score for acts, score in trials if not acts]
    for start in range(len(resting) - TURNS + 1):
        yield asked(scorer, NOTHING, zip(("yes", "no") * (TURNS // 2), resting[start : start + TURNS], strict=True))


def figures(paths):
    runs, picks = list(map(read, paths)), []
    for run in runs:
        others = [other for other in runs if other is not run]
        picks += picks_of(train_switch(others, {GRASP: "grasp", REST: "rest"}, (0.5, 4), rest="rest"), run)
    tally = ChoiceTally.of(picks)
    return tally.share(tally.right), tally.share(tally.wrong), tally.unasked / tally.ignored, tally.median_turns


if __name__ == "__main__":
    files, rows = sorted(Path(sys.argv[1]).glob("switch/*.edf")), []
    print("| Person | Right | Wrong | Unasked | Median turns |")
    for person in sorted({path.name[:3] for path in files}):
        rows.append(figures([path for path in files if path.name.startswith(person)]))
        print(f"| {person} | {' | '.join(f'{value:.3g}' for value in rows[-1])} |", flush=True)
    print(f"| Mean | {' | '.join(f'{value:.3g}' for value in np.mean(rows, axis=0))} |")
