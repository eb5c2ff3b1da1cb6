"""What a method relies on, as a pattern on the head.

Haufe and others (2014), "On the interpretation of weight vectors of linear models in multivariate neuroimaging":
weights also serve to cancel noise, so what shows a source is the covariance of the data with the output. That
needs only the held-out outputs, and so works for every method.
"""

from dataclasses import replace

import numpy as np

from ..eeg.trials import Trials
from ..evaluate.results import Comparison, Result
from .luck import correlations, luck_level, shuffled_correlation
from .scalp import LUCK_KEY, Maps, chance_note
from .scores import Band
from .survey import decibels, look_at, survey_of


def decision_maps(comparison: Comparison, result: Result, band: Band | None, spatial: str | None) -> Maps:
    """The change of power, in dB, with one standard deviation of a class's held-out probability.

    Two classes share one map. Without a band, the one that follows the decision best is taken.
    """
    trials, survey = comparison.trials, survey_of(comparison.trials)
    classes = trials.classes[:1] if len(trials.classes) == 2 else trials.classes
    tests = [fold.test for fold in comparison.folding.folds]
    outputs, fold = _by_trial(result.probabilities[:, : len(classes)], trials, tests)
    own = [decibels(trials, survey.filters, [band])] if band else []
    power = _by_trial(np.concatenate([survey.power, *own], axis=2), trials, tests)[0]
    related = correlations(power, outputs)
    evidence = np.abs(related) / (luck_level(shuffled_correlation(power, outputs, fold)) or 1)
    if not result.beats_chance:  # the output still follows the EEG, but the class does not
        evidence = np.zeros_like(evidence)
    look = survey.look(evidence.max(axis=0)[:, : len(survey.bands)], look_at(trials, spatial=spatial).spatial)
    at = (survey.filters.index(look.spatial), -1 if band else survey.bands.index(look.band))
    look, evidence = replace(look, band=band or look.band), evidence[:, *at]
    return Maps(
        trials.channels,
        trials.layout.positions,
        [f"As {result.name} leans to {name}" for name in classes],
        related[:, *at] * power[:, *at].std(axis=0),
        "Change of power (dB)",
        note=_note(result, classes),
        evidence=evidence,
        headline=f"{_finding(result, evidence)} ({look.setting})",
        look=look,
    )


def _by_trial(values: np.ndarray, trials: Trials, tests: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """A row for each tested trial, the mean of its slices, and its fold.

    Each fold has its own decoder with its own bias, so its mean is taken away.
    """
    parts = []
    for test in tests:
        groups = trials.group[test]
        means = np.array([values[test[groups == group]].mean(axis=0) for group in np.unique(groups)])
        parts.append(means - means.mean(axis=0))
    return np.concatenate(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])


def _finding(result: Result, evidence: np.ndarray) -> str:
    if not result.beats_chance:
        return f"{result.name} does not beat chance, so its pattern explains nothing"
    if evidence.max() <= 1:
        return f"No electrode's power follows the decision of {result.name} better than luck"
    return f"What {result.name} relies on"


def _note(result: Result, classes: tuple[str, ...]) -> str:
    towards = f"“{classes[0]}”" if len(classes) == 1 else "each class"
    return (
        f"Blue: power falls as the held-out decision leans to {towards}. Red: it rises. "
        f"{LUCK_KEY} {chance_note(result)}"
    )
