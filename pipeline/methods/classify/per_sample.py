"""Judging a trial by judging each of its samples."""

from typing import Any, Self

import numpy as np
from scipy.special import softmax

from ...base.errors import NotApplicable
from ...base.progress import checkpoint
from ..step import Step
from ..storing import stored_as

_MOST_VALUES = 16_000_000  # in the training rows together: 128 MB


@stored_as("per-sample")
class PerSample(Step):
    """Takes (trials, samples, features). Trains `classifier` on at most `rows` samples, drawn with `seed`.

    `rows_` is how many it got.
    """

    def __init__(self, classifier: Any, rows: int = 20_000, seed: int = 0) -> None:
        self.classifier = classifier
        self.rows = rows
        self.seed = seed

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        self.classes_ = np.unique(y)
        trial, sample = draw_samples(X, y, min(self.rows, _MOST_VALUES // X.shape[2]), self.seed)
        self.rows_ = len(trial)
        self.classifier_ = self.classifier.unfitted().fit(X[trial, sample], y[trial])
        return self

    def assess(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each trial and class: the probability, and how many of the trial's samples chose the class."""
        evidence, votes = np.zeros((2, len(X), len(self.classes_)))
        for i, trial in enumerate(X):
            checkpoint()
            if len(rows := trial[_whole(trial)]):
                judged = self.classifier_.evidence(rows)
                # Neighbouring samples are far from independent, so their evidence is averaged, not summed.
                evidence[i] = judged.mean(axis=0)
                votes[i] = np.bincount(judged.argmax(axis=1), minlength=len(self.classes_))
        return softmax(evidence, axis=-1), votes

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        return self.assess(X)[0]

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]


def draw_samples(X: np.ndarray, y: np.ndarray, count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The trial and the sample of at most `count` rows without a hole, equally many of each class.

    One sample says so little that, given unequal numbers, every sample would go to the commoner class.
    """
    places, rng = np.argwhere([_whole(trial) for trial in X]), np.random.default_rng(seed)
    by_class = [places[y[places[:, 0]] == label] for label in np.unique(y)]
    each = min(count // len(by_class), *map(len, by_class))
    if not each:
        raise NotApplicable("Every sample of a class was dropped as a blink. Raise the eye limit.")
    trial, sample = np.vstack([rng.choice(own, each, replace=False) for own in by_class]).T
    return trial, sample


def _whole(rows: np.ndarray) -> np.ndarray:
    return ~np.isnan(rows.sum(axis=1))
