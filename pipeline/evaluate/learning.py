"""Accuracy against the number of training trials: do more trials still help?"""

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError, NotApplicable, Notice
from ..base.parallel import parallel_map
from ..base.progress import portion
from ..base.tables import Table
from ..eeg.trials import Trials
from ..methods.plan import Plan, usual_methods
from .comparison import borrowed, checked_plan, reference_notices
from .confounds import confounds
from .folds import MIN_PER_CLASS, Fold, Folding, make_folds
from .statistics import ALPHA, Measure, chance_level, confusion_of, independent_trials, p_above
from .validation import Validator, in_turn

SHARES = (0.25, 0.5, 0.75, 1.0)  # of each fold's training trials
DRAWS = 3
WORTHWHILE = 0.02  # of accuracy, for twice the trials
PLENTY = 0.95

_HEADLINES = {
    "unclear": "The classes cannot be told apart yet",
    "early": "It is too early to say whether more trials help",
    "rising": "More trials still help",
    "level": "More trials are unlikely to help much",
}


@dataclass(frozen=True)
class CurvePoint:
    trials: float  # to train on, in the average fold; the slices of one trial count once
    accuracy: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class LearningCurve:
    trials: Trials
    plan: Plan
    folding: Folding
    points: tuple[CurvePoint, ...]
    warnings: tuple[Notice, ...] = ()
    is_balanced: bool = False  # whether its points count each class alike

    @property
    def measure(self) -> Measure:
        if self.is_balanced:
            return Measure.of(self.trials, self.folding)
        return Measure(False, chance_level(self.trials, self.folding), independent_trials(self.trials, self.folding))

    @property
    def gain(self) -> float:
        """What twice the trials would add, if accuracy goes on as a − b/√trials."""
        if len(self.points) < 2:
            return 0.0
        shortfall, accuracy = np.array([(point.trials**-0.5, point.accuracy) for point in self.points]).T
        slope = -np.polyfit(shortfall, accuracy, 1, w=shortfall**-2)[0]  # the later points count more
        return float(np.clip(slope * shortfall[-1] * (1 - 0.5**0.5), 0, 1 - accuracy[-1]))

    @property
    def trend(self) -> str:
        """`unclear`, `early`, `rising` or `level`."""
        accuracy = self.points[-1].accuracy
        if p_above(accuracy, self.measure.chance, self.measure.trials) >= ALPHA:
            return "unclear"
        if len(self.points) < len(SHARES):
            return "early"
        return "rising" if self.gain >= WORTHWHILE and accuracy < PLENTY else "level"

    @property
    def headline(self) -> str:
        return _HEADLINES[self.trend]

    @property
    def advice(self) -> str:
        last = self.points[-1]
        so_far = "Accuracy is {:.0%} (likely {:.0%} to {:.0%})".format(last.accuracy, *last.interval)
        outlook = {
            "unclear": f"and chance is {self.measure.chance:.0%}; check the electrodes and the task, then go on",
            "early": "on very few trials",
            "rising": f"and twice the trials may add about {self.gain * 100:.0f} points",
            "level": "and has levelled off, though more trials would make the figure surer",
        }
        return f"{so_far} {outlook[self.trend]}."

    def table(self) -> Table:
        rows = [[round(point.trials), point.accuracy, *point.interval] for point in self.points]
        return Table(("Training trials", self.measure.column, "Low", "High"), rows)


def learning_curve(trials: Trials, plan: Plan, method: str = "") -> LearningCurve:
    """The plan's folds, each trained on random shares of its training trials and tested as usual."""
    method = method or usual_methods(trials.are_flashes)[0]
    plan, folding = checked_plan(replace(plan, methods=(method,))), make_folds(trials, plan)
    validator, measure = Validator(trials), Measure.of(trials, folding)
    spread = in_turn if method in plan.outside else parallel_map
    with portion(0, 5, "Preparing"):
        prior, notices = borrowed(trials, plan), reference_notices(trials, plan, folding)
        validator.ready_for(folding.folds[0].train, method, plan, prior)  # once, and not on every thread

    def tested(fold: Fold) -> np.ndarray:
        decoder, F = validator.ready_for(fold.train, method, plan, prior)
        fitted = decoder.fitted(F[fold.train], trials.y[fold.train])
        return confusion_of(trials.y[fold.test], fitted.probabilities(F[fold.test]))

    points, thinned = [], _thinned_folds(trials, folding, plan.seed)
    for index, folds in enumerate(thinned):
        try:
            with portion(index + 1, len(thinned) + 1, "Training on fewer trials"):
                confusion = np.sum(spread(tested, folds), axis=0)
        except NotApplicable:  # some methods need more trials than a small share has
            if folds is thinned[-1]:
                raise
            continue
        size = float(np.mean([len(np.unique(trials.units[fold.train])) for fold in folds]))
        points.append(CurvePoint(size, measure.share(confusion), measure.interval(confusion)))
    warnings = (*confounds(trials, folding), *notices, *folding.notices, *(prior.notices if prior else ()))
    return LearningCurve(trials, plan, folding, tuple(points), warnings, measure.is_balanced)


def enough_trials(trials: Trials) -> str:
    """Two sentences for the operator in a break."""
    try:
        make_folds(trials, Plan())
    except InputError:
        return f"{_HEADLINES['early']}. An estimate needs {MIN_PER_CLASS} good trials of each class."
    curve = learning_curve(trials, Plan())
    return f"{curve.headline}. {curve.advice}"


def _thinned_folds(trials: Trials, folding: Folding, seed: int) -> list[list[Fold]]:
    """For each share that leaves two trials of every class, its folds: several draws of each."""
    rng = np.random.default_rng(seed)

    def by_class(fold: Fold) -> list[np.ndarray]:
        groups, labels = trials.units[fold.train], trials.y[fold.train]
        return [np.unique(groups[labels == label]) for label in range(len(trials.classes))]

    def drawn(fold: Fold, share: float) -> Fold:
        kept = [rng.permutation(groups)[: round(share * len(groups))] for groups in by_class(fold)]
        return Fold(fold.train[np.isin(trials.units[fold.train], np.concatenate(kept))], fold.test)

    fewest = min(len(groups) for fold in folding.folds for groups in by_class(fold))
    shares = [share for share in SHARES[:-1] if 2 <= round(share * fewest) < fewest]
    partial = [[drawn(fold, share) for fold in folding.folds for _ in range(DRAWS)] for share in shares]
    return [*partial, list(folding.folds)]
