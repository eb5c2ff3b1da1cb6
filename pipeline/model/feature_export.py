"""Fitting a method in order to export what it reduces the trials to."""

from pathlib import Path

from ..base.errors import InputError, Notice
from ..eeg.trials import Trials
from ..files.export.trials import write_features
from ..methods.building import decoder_for
from ..methods.decoder import features_of
from ..methods.plan import Plan


def save_features(trials: Trials, method: str, plan: Plan, path: Path) -> list[Notice]:
    if method in plan.outside:
        raise InputError(f"{method} is an outside method, whose features stay its own. Export the trials instead.")
    counts = trials.counts()
    if len(counts) < 2 or min(counts.values()) < 2:
        raise InputError("A reduction needs two classes or more, with several trials each. Choose more events.")
    decoder = decoder_for(method, trials, plan)
    F = features_of(decoder.features, trials.X)
    fitted = decoder.fitted(F, trials.y)
    return write_features(trials, method, fitted.reduced(F), fitted.feature_names(trials.channels), path)
