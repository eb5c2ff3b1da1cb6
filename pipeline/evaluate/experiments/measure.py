"""The one measure of the experiments' tables and charts: balanced accuracy, on which the verdict rests.

Its chance level is one over the number of classes, however unequal they are.
"""

from ..results import Comparison, Result
from ..statistics import balanced_trials, independent_trials, wilson_interval

ACCURACY = "Held-out balanced accuracy"
EACH_ALIKE = "Balanced accuracy counts each class alike."
WHISKERS = "Whiskers are 95 % intervals."


def balanced(name: str) -> str:
    """The heading of a column of balanced accuracies."""
    return f"{name} (balanced)"


def accuracy_of(result: Result) -> float | None:
    return result.scores.balanced_accuracy if result.scores else None


def interval_of(result: Result, comparison: Comparison) -> list[float] | None:
    """The 95 % interval of the balanced accuracy."""
    if not (scores := result.scores):
        return None
    worth = independent_trials(comparison.trials, comparison.folding) / scores.confusion.sum()
    return list(wilson_interval(scores.balanced_accuracy, float(worth * balanced_trials(scores.confusion))))
