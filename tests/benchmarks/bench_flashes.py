"""Choosing by flashes on real people, beside pyRiemann, and how fast it is.

python tests/benchmarks/bench_flashes.py FOLDER [choices] [days] [auc] [speed] [hour]
"""

import sys
import time
import tracemalloc
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

from eegsieve.pipeline import Chooser, cut_trials, read, train_choices
from eegsieve.pipeline.choosing.tally import ChoiceTally
from eegsieve.pipeline.eeg.recording import ArraySignal
from eegsieve.pipeline.evaluate.folds import make_folds
from eegsieve.pipeline.evaluate.validation import Validator
from eegsieve.pipeline.live.choices.replaying import replay_choices
from eegsieve.pipeline.methods.plan import Plan

DATA = Path(sys.argv[1]) / "flashes"
opened = cache(read)


@cache
def model_of(path):
    return train_choices(opened(path))


def pairs(kind):
    """Each run with the same day's other one."""
    runs = sorted((DATA / kind).iterdir())
    return [(runs[index], runs[index ^ 1]) for index in range(len(runs))]


def tally(cases, **options):
    replays = (replay_choices(model, [run], **options).choices for model, run in cases)
    return ChoiceTally.of(choice.pick for choices in replays for choice in choices)


def late(run, seconds):
    return replace(run, signal=ArraySignal(np.roll(run.read(eog=True), round(seconds * run.sfreq), axis=1)))


def choices():
    for kind in ("menu", "speller", "bci2000"):
        print(kind, tally((model_of(one), opened(other)) for one, other in pairs(kind)))
    shifted = [
        (one, late(opened(other), s)) for k in ("menu", "speller") for one, other in pairs(k) for s in (3.3, 7.1)
    ]
    found = tally((model_of(one), run) for one, run in shifted)
    print(f"Shifted by seconds: {found.right + found.wrong + found.unasked} picks in {found.asked + found.ignored}")
    levels = [train_choices(run).held_out.level for _, run in shifted[::2]]
    print(f"Shifted by seconds: {levels.count('usable')} of {len(levels)} verdicts are usable")


def days():
    model = train_choices([opened(path) for path in sorted(DATA.glob("menu/A_day-1*"))])
    later = [opened(path) for path in sorted(DATA.glob("menu/A_day-[23]*"))]
    print("Day 1 on days 2 and 3:", tally((model, run) for run in later))
    for lag in (-0.05, 0.05):
        cases = [(model, late(run, lag)) for run in later]
        print(f"  {1000 * lag:+.0f} ms, before the check:", tally(cases))
        checked = [replay_choices(model, [run], check_lag=True).choices for _, run in cases]
        fresh = [[each.pick for each in found if each.pick.wanted != "-"][2:] for found in checked]
        ignored = [each.pick for found in checked for each in found if each.pick.wanted == "-"]
        print(
            "  after it, without its own two choices:", ChoiceTally.of([*ignored, *(p for own in fresh for p in own)])
        )


def peer(estimator="lwf"):
    """Ledoit and Wolf's covariance is the more accurate, and the plain `scm` the faster."""
    return make_pipeline(XdawnCovariances(3, estimator=estimator), TangentSpace(), LogisticRegression(max_iter=1000))


def for_the_peer(run, trials):
    """As MNE's users would give it: the continuous signal filtered to 1–20 Hz, cut, and decimated to about 64 Hz."""
    whole = signal.sosfiltfilt(signal.butter(4, (1, 20), "bandpass", fs=run.sfreq, output="sos"), run.read())
    rows, step = [run.channels.index(name) for name in trials.channels], round(run.sfreq / 64)
    return np.array([whole[rows, onset : onset + trials.X.shape[2] : step] for onset in trials.onset])


def both_aucs(kind):
    if kind != "oddball":
        for one, other in pairs(kind):
            train, test = (cut_trials(opened(path)) for path in (one, other))
            ours = model_of(one).predict_proba(test)[:, 1]
            theirs = (
                peer().fit(for_the_peer(opened(one), train), train.y).predict_proba(for_the_peer(opened(other), test))
            )
            yield roc_auc_score(test.y, ours), roc_auc_score(test.y, theirs[:, 1])
        return
    for path in sorted((DATA / kind).iterdir()):
        trials = cut_trials(opened(path))
        folding, X, theirs = make_folds(trials, Plan()), for_the_peer(opened(path), trials), np.zeros(len(trials))
        for fold in folding.folds:
            theirs[fold.test] = peer().fit(X[fold.train], trials.y[fold.train]).predict_proba(X[fold.test])[:, 1]
        ours = Validator(trials).validate("evoked", Plan(), folding).probabilities[:, 1]
        yield roc_auc_score(trials.y, ours), roc_auc_score(trials.y, theirs)


def auc():
    means = {kind: np.mean(list(both_aucs(kind)), axis=0) for kind in ("menu", "speller", "oddball")}
    for kind, (ours, theirs) in (means | {"mean": np.mean(list(means.values()), axis=0)}).items():
        print(f"AUC on {kind}: evoked {ours:.3f}, pyRiemann {theirs:.3f}, difference {ours - theirs:+.3f}")


def seconds(work):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(3))


def speed():
    run = opened(path := pairs("speller")[2][0])
    trials = cut_trials(run)
    folding, X = make_folds(trials, Plan()), for_the_peer(run, trials)
    theirs = seconds(
        lambda: [peer("scm").fit(X[f.train], trials.y[f.train]).predict_proba(X[f.test]) for f in folding.folds]
    )
    ours = seconds(lambda: Validator(trials).validate("evoked", Plan(), folding))
    print(f"Cross-validating {len(trials)} flashes: {ours:.3f} s, {theirs / ours:.1f} times as fast as pyRiemann")
    print(f"From the file to the verdict: {seconds(lambda: train_choices(read(path))):.2f} s")
    print(f"One flash, with its evidence: {seconds(lambda: flash(model_of(path), 1000)):.2f} ms")


def flash(model, count):
    chooser, rng, options = Chooser(model), np.random.default_rng(0), list("abcdefg")
    for number in range(count):
        if number % 84 == 0:
            chooser.ask(options)
        chooser.light(options[number % 7])
        chooser.feed(rng.normal(0, 10, (len(model.channels), round(0.15 * model.sfreq))))


def hour():
    model = model_of(pairs("menu")[0][0])
    for count in (2400, 24_000):
        start = time.process_time()
        tracemalloc.start()
        flash(model, count)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{count} flashes: {time.process_time() - start:.1f} s while tracing memory, and {peak:.2f} MB at most")


if __name__ == "__main__":
    for part in (choices, days, auc, speed, hour):
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            part()
