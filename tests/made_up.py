"""Small sets of trials whose truth is known."""

from dataclasses import replace
from functools import cache

import numpy as np

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.methods.features.filters import bandpass

CHANNELS = ("F3", "F4", "C3", "Cz", "C4", "P3", "P4")
QUICK = {"bottleneck.iterations": 25, "bottleneck.rows": 300, "bottleneck.lags": 4, "embedding.lags": 4}


@cache
def easy(classes=("left", "right"), per_class=20, seed=0, channels=CHANNELS, **traits):
    """Short trials of a person with a strong effect."""
    traits = Traits(**{"channels": channels, "sfreq": 100.0, "effect": 0.85, "blinks_per_minute": 0} | traits)
    return cut([simulate(classes, per_class, traits, seed, task_seconds=2.5, rest_seconds=0.5)], Selection())


def noise(trials=40, channels=CHANNELS, samples=100, seed=0):
    """White noise, with two classes in random order."""
    rng = np.random.default_rng(seed)
    X = rng.normal(0, 10, (trials, len(channels), samples))
    return Trials.of(X, rng.permutation(np.arange(trials) % 2), 100.0, channels)


def drifting(seed, trials=45, channels=CHANNELS, samples=100):
    """No signal, but each channel's level and gain wander. Every fourth set has its classes in blocks."""
    rng = np.random.default_rng(seed)
    wander = np.cumsum(rng.normal(size=(2, trials, len(channels), 1)), axis=1)
    X = rng.normal(size=(len(channels),) * 2) @ rng.normal(0, 5, (trials, len(channels), samples))
    y = np.arange(trials) % 2
    y = np.sort(y) if seed % 4 == 0 else rng.permutation(y)
    return Trials.of(X * np.exp(0.08 * wander[0]) + 5 * wander[1], y, 100.0, channels)


def with_muscle(trials, microvolts, rng):
    """In the last class, noise from 20 Hz up as from the jaw: two sources, strongest at the sides of the head."""
    sources = bandpass(rng.normal(size=(len(trials), 2, trials.X.shape[2])), trials.sfreq, (20, 70))
    sources *= microvolts / sources.std() * rng.lognormal(0, 0.3, (len(trials), 1, 1))
    across = np.array([trials.layout.positions[name][0] for name in trials.channels])
    reach = np.exp(-np.abs(across[:, None] - [-0.8, 0.8]) / 0.5)
    return replace(trials, X=trials.X + (trials.y == trials.y.max())[:, None, None] * (reach @ sources))


def eegmmidb(data, person, runs, classes=("left", "right")):
    from eegsieve.pipeline import cut_trials, read

    recordings = [read(data / "eegmmidb" / f"S{person:03}R{run:02}.edf") for run in runs]
    return cut_trials(recordings, dict(zip(("T1", "T2"), classes, strict=True)), (0.5, 3.5))
