"""What a fitted method has learnt about each electrode, as plain arrays."""

import numpy as np

from ..eeg.trials import Trials
from ..methods.decoder import Decoder
from ..methods.fisher import fisher_scores


def patterns(decoder: Decoder) -> np.ndarray | None:
    """(patterns, channels) of its spatial filters, under its reference; None if it has none."""
    found = getattr(decoder.reduction, "patterns_", None)
    if found is None:
        return None
    return found.T.copy() if decoder.columns is None else found.T[decoder.columns]


def channel_scores(decoder: Decoder, F: np.ndarray, trials: Trials) -> np.ndarray | None:
    """(channels,): how well each tells the classes of these trials apart, as the method sees it. Higher is better.

    None for a method whose features are of no single electrode and that has no patterns either.
    """
    reduction = decoder.reduction
    if hasattr(reduction, "importance_"):
        return reduction.importance_.max(axis=1)
    if hasattr(reduction, "kept_"):
        return fisher_scores(F, trials.y).max(axis=(0, 2))
    if getattr(reduction, "per_channel", False):
        return fisher_scores(reduction.transform(F), trials.y).max(axis=0)
    if hasattr(reduction, "log_powers"):
        scores = np.zeros(len(trials.channels))
        scores[reduction.channels_] = fisher_scores(reduction.log_powers(F), trials.y).max(axis=(0, 1, 2))
        return scores
    if (found := patterns(decoder)) is None:
        return None
    shares = found**2 / np.sum(found**2, axis=1, keepdims=True)
    return fisher_scores(decoder.reduced(F), trials.y).max(axis=0) @ shares
