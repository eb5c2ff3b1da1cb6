"""What can happen to a signal part-way through a day. Each change takes and gives (windows, channels, samples)."""

import numpy as np


def gains(X, rng):
    """Every electrode has become weaker or stronger."""
    return X * np.exp(rng.normal(0, 0.5, (X.shape[1], 1)))


def mixing(X, rng):
    """The cap has slipped, so each electrode picks up some of the others."""
    count = X.shape[1]
    return (np.eye(count) + rng.normal(0, 0.5 / np.sqrt(count), (count, count))) @ X


def spikes(X, rng):
    """Three electrodes pop about once a second."""
    pops = (rng.random(X.shape) < 0.008) * rng.normal(0, 30 * _size(X), X.shape)
    return X + pops * _some(X, 3, rng)


def amplifier(X, rng):
    return X * rng.choice([0.25, 4.0])


def reference(X, rng):
    return X - X[:, [rng.integers(X.shape[1])]] * 0.8


def loose_electrode(X, rng):
    return X + rng.normal(0, 6 * _size(X), X.shape) * _some(X, 1, rng)


def _size(X):
    """Of the rhythms, without the drift."""
    return np.median(np.abs(np.diff(X)))


def _some(X, count, rng):
    return (rng.permutation(X.shape[1]) < count)[:, None]


def changed(runs, plan, seed):
    """`plan` has, for each change, the runs that it lasts for."""
    runs = list(runs)
    for number, (change, during) in enumerate(plan):
        for run in during:
            runs[run] = change(runs[run], np.random.default_rng([seed, number]))
    return runs
