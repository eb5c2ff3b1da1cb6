"""Scores, their uncertainty, and tests."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..eeg.trials import Trials
from .folds import Folding

ALPHA = 0.05
_ABOUT_EQUAL = 1.25  # the commonest class over the rarest

# In cross-validation each trial helps to judge the trials that judge it, so hits are not independent. For a
# linear rule without signal, that multiplies the variance of the accuracy by up to this factor.
FOLD_DEPENDENCE = 1 + 2 / np.pi


@dataclass(frozen=True, eq=False)
class Scores:
    accuracy: float
    interval: tuple[float, float]  # 95 %
    balanced_accuracy: float
    kappa: float
    auc: float
    bits_per_minute: float
    p_chance: float  # of such a balanced accuracy by luck, for this method taken alone
    confusion: np.ndarray  # (true class, predicted class)


@dataclass(frozen=True)
class Measure:
    """The one score that verdicts, tables and charts show: accuracy, or with unequal classes balanced accuracy."""

    is_balanced: bool
    chance: float
    trials: float  # how many independent ones it rests on

    @classmethod
    def of(cls, trials: Trials, folding: Folding) -> "Measure":
        tested, n = np.bincount(trials.y[folding.tested]), independent_trials(trials, folding)
        if all(sizes.max() <= _ABOUT_EQUAL * sizes.min() for sizes in (tested, np.bincount(trials.y))):
            return cls(False, chance_level(trials, folding), n)
        return cls(True, 1 / len(trials.classes), n / tested.sum() * balanced_trials(np.diag(tested)))

    @property
    def column(self) -> str:
        """Its heading in a saved table."""
        return "Balanced" if self.is_balanced else "Accuracy"

    @property
    def remark(self) -> str:
        return "The classes are unequal, so these scores count each class alike." if self.is_balanced else ""

    def share(self, confusion: np.ndarray) -> float:
        return balanced_accuracy(confusion) if self.is_balanced else float(np.trace(confusion) / confusion.sum())

    def interval(self, confusion: np.ndarray) -> tuple[float, float]:
        """95 %"""
        return wilson_interval(self.share(confusion), self.trials)


def score(probabilities: np.ndarray, trials: Trials, folding: Folding) -> Scores:
    """`probabilities` is (trials, classes); the rows of trials that no fold tested are ignored."""
    tested, count = folding.tested, len(trials.classes)
    truth, probabilities = trials.y[tested], probabilities[tested]
    confusion = confusion_of(truth, probabilities)
    n = independent_trials(trials, folding)
    accuracy, balanced = float(np.trace(confusion) / len(tested)), balanced_accuracy(confusion)
    return Scores(
        accuracy,
        wilson_interval(accuracy, n),
        balanced,
        _kappa(confusion),
        float(np.mean([_auc(probabilities[:, label], truth == label) for label in range(count)])),
        bits_per_minute(balanced, count, max(trials.window[1], trials.seconds)),
        p_told_apart(confusion, n / len(tested)),
        confusion,
    )


def confusion_of(truth: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    count = probabilities.shape[1]
    return np.bincount(truth * count + probabilities.argmax(axis=1), minlength=count**2).reshape(count, count)


def balanced_accuracy(confusion: np.ndarray) -> float:
    return float(np.mean(np.diag(confusion) / np.maximum(confusion.sum(axis=1), 1)))


def balanced_trials(confusion: np.ndarray) -> float:
    """How many trials of equal classes would give as sure a balanced accuracy."""
    return float(len(confusion) ** 2 / np.sum(1 / np.maximum(confusion.sum(axis=1), 1)))


def p_told_apart(confusion: np.ndarray, worth: float) -> float:
    """The chance of such a balanced accuracy by luck, if each trial is `worth` that much of an independent one.

    Plain accuracy would reward always answering with the commonest class, and punish a method that does not.
    """
    return p_above(balanced_accuracy(confusion), 1 / len(confusion), worth * balanced_trials(confusion))


def chance_level(trials: Trials, folding: Folding) -> float:
    """What always answering with the commonest class would score."""
    truth = trials.y[folding.tested]
    return float(np.bincount(truth).max() / len(truth))


def independent_trials(trials: Trials, folding: Folding) -> float:
    """How many independent trials the tested ones are worth. The slices or copies of one trial count once."""
    judge_each_other = len(folding.folds) > 1 and folding.scheme != "days"
    return len(np.unique(trials.units[folding.tested])) / (FOLD_DEPENDENCE if judge_each_other else 1)


def wilson_interval(accuracy: float, n: float) -> tuple[float, float]:
    z = float(special.ndtri(1 - ALPHA / 2))
    middle = accuracy + z**2 / (2 * n)
    reach = z * np.sqrt(accuracy * (1 - accuracy) / n + z**2 / (4 * n**2))
    low, high = (np.array([middle - reach, middle + reach]) / (1 + z**2 / n)).tolist()
    return min(max(low, 0.0), accuracy), max(min(high, 1.0), accuracy)


def p_above(accuracy: float, chance: float, n: float) -> float:
    """The binomial chance of at least this accuracy in n trials; n need not be whole."""
    hits = accuracy * n
    return float(special.betainc(hits, n - hits + 1, chance)) if hits > 0 else 1.0


def p_best_of(p: float, count: int) -> float:
    """Šidák's correction, for the best of `count` tries."""
    return 1 - (1 - p) ** count


def bits_per_minute(accuracy: float, classes: int, seconds: float) -> float:
    """Wolpaw's rate, for one decision every `seconds`; nothing at or below chance."""
    if accuracy <= 1 / classes:
        return 0.0
    miss = 1 - accuracy
    nats = np.log(classes) + special.xlogy(accuracy, accuracy) + special.xlogy(miss, miss / (classes - 1))
    return float(nats / np.log(2) * 60 / seconds)


def p_better(first: np.ndarray, second: np.ndarray, trials: Trials, folding: Folding) -> float:
    """The chance that the first of two equally good methods would win so many of the trials on which they differ.

    This is McNemar's exact test, one-sided, with trials counted and weighted as in `Measure`.
    """
    gains, weights = _gains(first, second, trials, folding)
    if not gains.any():
        return 1.0
    wins, weights = weights[gains > 0].sum(), weights[gains != 0]
    differing = weights.sum() ** 2 / np.sum(weights**2)  # Kish's effective number
    return p_above(wins / weights.sum(), 0.5, independent_trials(trials, folding) / len(gains) * differing)


def _gains(first: np.ndarray, second: np.ndarray, trials: Trials, folding: Folding) -> tuple[np.ndarray, np.ndarray]:
    """For each tested unit, the first method's share of hits less the second's, and its weight in the measure."""
    tested = folding.tested
    gain = (first.argmax(axis=1) == trials.y).astype(float) - (second.argmax(axis=1) == trials.y)
    _, firsts, unit = np.unique(trials.units[tested], return_index=True, return_inverse=True)
    labels = trials.y[tested][firsts]
    weights = 1 / np.bincount(labels)[labels] if Measure.of(trials, folding).is_balanced else np.ones(len(labels))
    return np.bincount(unit, gain[tested]) / np.bincount(unit), weights


def paired_t_test(first: np.ndarray, second: np.ndarray, trials: Trials, folding: Folding) -> float:
    """A two-sided t-test on the hits of two methods' probabilities, trial by trial, as Bhalla and Agrawal ask.

    Nadeau and Bengio's factor widens the variance for the training trials that folds share.
    """
    gains, weights = _gains(first, second, trials, folding)
    gains = gains * weights / weights.mean()
    if len(gains) < 2 or not gains.any():
        return 1.0
    overlap = 1 + sum(len(f.test) / len(f.train) for f in folding.folds) if len(folding.folds) > 1 else 1
    t = abs(gains.mean()) / np.sqrt(overlap * gains.var(ddof=1) / len(gains) + 1e-300)
    return float(2 * special.stdtr(len(gains) - 1, -t))


def holm(p_values: Sequence[float]) -> np.ndarray:
    """Holm's correction for making several tests."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


# These two are ours because importing sklearn.metrics takes 0.6 s, and scipy.stats 0.4 s, which every command
# that scores would pay. The tests hold both to scikit-learn's values.
def _kappa(confusion: np.ndarray) -> float:
    total = confusion.sum()
    by_luck = confusion.sum(axis=1) @ confusion.sum(axis=0) / total**2
    return float((np.trace(confusion) / total - by_luck) / (1 - by_luck))


def _auc(scores: np.ndarray, members: np.ndarray) -> float:
    others = np.sort(scores[~members])
    below = np.searchsorted(others, scores[members], "left") + np.searchsorted(others, scores[members], "right")
    return float(below.mean() / (2 * len(others)))
