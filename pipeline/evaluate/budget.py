"""Accuracy against the number of electrodes, and the fewest that will do."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeVar

import numpy as np
from scipy.optimize import isotonic_regression

from ..base.errors import InputError, Notice
from ..base.parallel import parallel_map
from ..base.progress import portion
from ..base.tables import Table
from ..eeg.trials import Trials
from ..methods.plan import Plan
from .comparison import borrowed, checked_plan, reference_notices
from .confounds import confounds
from .elimination import LADDER, method_for, recorded_features, shrinking_subsets
from .folds import Fold, Folding, make_folds
from .statistics import ALPHA, Measure, chance_level, confusion_of, p_above, score

TOLERANCE = 0.03  # of accuracy: a set within this of all electrodes is about as good
STEADY = 0.75


@dataclass(frozen=True)
class Point:
    count: int
    accuracy: float  # held out, each fold having chosen its own electrodes
    interval: tuple[float, float]
    channels: tuple[str, ...]  # chosen from all the trials: the ones to put on
    by_fold: tuple[tuple[str, ...], ...]  # the electrodes that each fold chose
    probabilities: np.ndarray = field(compare=False)  # held out, as for `accuracy`

    @property
    def votes(self) -> dict[str, float]:
        """For each electrode that any fold chose, the share of folds that did."""
        counts = Counter(name for chosen in self.by_fold for name in chosen)
        return {name: count / len(self.by_fold) for name, count in counts.items()}

    @property
    def stability(self) -> float:
        """The share of `channels` that the average fold chose too."""
        return float(np.mean([self.votes.get(name, 0.0) for name in self.channels]))

    def summary(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("count", "accuracy", "interval", "channels", "stability")}


@dataclass(frozen=True, eq=False)
class Budget:
    trials: Trials
    plan: Plan
    folding: Folding
    curve: tuple[Point, ...]  # the counts that were asked for, from the fewest up
    whole: Point  # all the electrodes
    enough: Point | None  # the smallest that is about as good as all; None if the task is not decoded
    warnings: tuple[Notice, ...]

    @property
    def method(self) -> str:
        return self.plan.methods[0]

    @property
    def recommended(self) -> tuple[str, ...]:
        return (self.enough or self.whole).channels

    @property
    def chance(self) -> float:
        return chance_level(self.trials, self.folding)

    @property
    def measure(self) -> Measure:
        return Measure.of(self.trials, self.folding)

    def shown(self, point: Point) -> Point:
        """With its score in the measure that people see."""
        tested, measure = self.folding.tested, self.measure
        confusion = confusion_of(self.trials.y[tested], point.probabilities[tested])
        return replace(point, accuracy=measure.share(confusion), interval=measure.interval(confusion))

    @property
    def headline(self) -> str:
        if self.enough is None:
            return "Keep all electrodes for now"
        if self.enough is self.whole:
            return "Every electrode is worth keeping" if self.enough.count > 1 else "There is only one electrode"
        verb = "is" if self.enough.count == 1 else "are"
        return f"{self.enough.count} of {self.whole.count} electrodes {verb} about as good as all"

    @property
    def advice(self) -> str:
        point, whole = self.enough, self.whole
        if point is None:
            return "Nothing beats chance yet, so the electrodes cannot be ranked. Record more trials."
        if point is whole:
            of_all = self.shown(whole).accuracy
            return f"No smaller set came within {TOLERANCE * 100:.0f} points of the {of_all:.0%} of all."
        return self.describe(point)

    def describe(self, point: Point) -> str:
        accuracy, of_all = self._in_words(point), self._in_words(self.whole)
        if point is self.whole:
            return f"All electrodes give {accuracy}."
        names = ", ".join(point.channels) if point.count <= 16 else f"These {point.count}"
        steadiness = "steady" if point.stability >= STEADY else "not steady, so others may do as well"
        return (
            f"{names}: {accuracy}, against {of_all} with all. "
            f"The test rounds agree on {point.stability:.0%} of them: the choice is {steadiness}."
        )

    def _in_words(self, point: Point) -> str:
        auc = f" (AUC {self._for_flashes(point)['auc']:.2f})" if self.trials.are_flashes else ""
        return f"{self.shown(point).accuracy:.0%}{auc}"

    def summary(self) -> dict[str, Any]:
        """The object that `eegsieve electrodes --json` prints."""
        return {
            "trials": len(self.folding.tested),
            "chance": self.chance,
            "method": self.method,
            "curve": [point.summary() | self._for_flashes(point) for point in self.curve],
            "all": self.whole.summary() | self._for_flashes(self.whole),
            "recommended": self.recommended,
        }

    def _for_flashes(self, point: Point) -> dict[str, float]:
        return {"auc": score(point.probabilities, self.trials, self.folding).auc} if self.trials.are_flashes else {}

    def table(self) -> Table:
        def row(point: Point) -> list[object]:
            names = "all" if point is self.whole else " ".join(point.channels)
            shown = self.shown(point)
            return [
                point.count,
                shown.accuracy,
                *shown.interval,
                *self._for_flashes(point).values(),
                point.stability,
                names,
            ]

        points = [*(point for point in self.curve if point is not self.whole), self.whole]
        scores = (self.measure.column, "Low", "High", *(["AUC"] if self.trials.are_flashes else []))
        return Table(("Electrodes", *scores, "Stability", "Which"), list(map(row, points)))


def electrode_budget(trials: Trials, plan: Plan, counts: Iterable[int] | None = None) -> Budget:
    """Cross-validate the usual method on each count of electrodes, and on all. No test trial helps to choose them."""
    plan, folding = checked_plan(replace(plan, methods=(method_for(trials),))), make_folds(trials, plan)
    asked, too_many = _counts(counts, len(trials.channels))
    counts = sorted(asked | {len(trials.channels)})
    with portion(0, 5, "Preparing"):
        prior, notices = borrowed(trials, plan), reference_notices(trials, plan, folding)
        F = recorded_features(trials, plan.band)
    probabilities = {count: np.full((len(trials), len(trials.classes)), np.nan) for count in counts}

    def choose(fold: Fold) -> dict[int, tuple[str, ...]]:
        chosen = {}
        for subset in shrinking_subsets(F, trials, fold.train, counts, plan, prior):
            chosen[len(subset.rows)] = tuple(trials.channels[row] for row in subset.rows)
            if len(fold.test):
                probabilities[len(subset.rows)][fold.test] = subset.probabilities(F[fold.test])
        return chosen

    everything = Fold(np.flatnonzero(~np.isin(trials.run, plan.test_runs)), np.empty(0, int))
    with portion(0.25, 1.25, "Taking electrodes away"):
        *by_fold, final = parallel_map(choose, (*folding.folds, everything))
    curve = []
    for count in counts:
        scores, chosen = score(probabilities[count], trials, folding), tuple(fold[count] for fold in by_fold)
        curve.append(Point(count, scores.accuracy, scores.interval, final[count], chosen, probabilities[count]))
    doubts = confounds(trials, folding)
    warnings = (*doubts, *too_many, *notices, *folding.notices, *trials.notices, *(prior.notices if prior else ()))
    budget = Budget(trials, plan, folding, tuple(it for it in curve if it.count in asked), curve[-1], None, warnings)
    enough = smallest_enough(list(map(budget.shown, curve)), budget.measure.chance, budget.measure.trials)
    return replace(budget, enough=enough and curve[counts.index(enough.count)])


class _HasAccuracy(Protocol):
    @property
    def accuracy(self) -> float: ...


Scored = TypeVar("Scored", bound=_HasAccuracy)


def smallest_enough(curve: Sequence[Scored], chance: float, trials: float) -> Scored | None:
    """A point must also pass on the rising curve that fits best, so that one lucky score is not enough."""
    accuracies = np.array([point.accuracy for point in curve])
    for point, sure in zip(curve, np.minimum(accuracies, isotonic_regression(accuracies).x), strict=True):
        if sure >= accuracies[-1] - TOLERANCE - 1e-9 and p_above(sure, chance, trials) < ALPHA:
            return point
    return None


def _counts(asked: Iterable[int] | None, channels: int) -> tuple[set[int], tuple[Notice, ...]]:
    if asked is None:
        return {min(count, channels) for count in (*LADDER, channels)}, ()
    counts = set(asked)
    if min(counts, default=0) < 1:
        raise InputError("A count of electrodes must be 1 or more. Give counts such as 2,4,8.")
    notice = Notice("counts", f"There are only {channels} electrodes, so no count goes beyond that.")
    return {min(count, channels) for count in counts}, (notice,) if max(counts) > channels else ()
