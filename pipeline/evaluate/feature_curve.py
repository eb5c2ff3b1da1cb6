"""Accuracy as a method keeps fewer features, and the fewest that will do."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ..base.errors import NotApplicable, Notice
from ..base.parallel import parallel_map
from ..base.progress import portion
from ..base.tables import Table
from ..base.wording import counted
from ..eeg.trials import Trials
from ..methods.building import why_all_features
from ..methods.catalogue import split_name
from ..methods.plan import Plan
from .budget import TOLERANCE, smallest_enough
from .comparison import borrowed, checked_plan, reference_notices
from .confounds import confounds
from .folds import Fold, Folding, make_folds
from .statistics import Measure, confusion_of
from .validation import Validator

_COUNTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024, 4096)


@dataclass(frozen=True)
class FeaturePoint:
    count: int  # at most, in each fold
    accuracy: float  # held out, in the curve's measure, each fold having ranked the features for itself
    interval: tuple[float, float]
    electrodes: int  # that the median fold needs


@dataclass(frozen=True, eq=False)
class FeatureCurve:
    trials: Trials
    plan: Plan
    folding: Folding
    points: tuple[FeaturePoint, ...]  # from the fewest up to all that the method keeps
    warnings: tuple[Notice, ...] = ()

    @property
    def measure(self) -> Measure:
        return Measure.of(self.trials, self.folding)

    @property
    def enough(self) -> FeaturePoint | None:
        """The smallest that is about as good as all; None if the task is not decoded."""
        return smallest_enough(self.points, self.measure.chance, self.measure.trials)

    @property
    def headline(self) -> str:
        enough, whole, method = self.enough, self.points[-1], self.plan.methods[0]
        if enough is None:
            return f"{method} does not beat chance, so its features cannot be ranked"
        if enough is whole:
            return f"No fewer features come within {TOLERANCE * 100:.0f} points of all that {method} keeps"
        verb = "is" if enough.count == 1 else "are"
        return f"{enough.count} of the {whole.count} features of {method} {verb} about as good as all"

    def describe(self, point: FeaturePoint) -> str:
        whole = self.points[-1]
        against = "" if point is whole else f", against {whole.accuracy:.0%} with all"
        return (
            f"With {counted(point.count, 'feature')} from {counted(point.electrodes, 'electrode')}: "
            f"{point.accuracy:.0%}{against}. Each test round ranks the features by Fisher's J without its test trials. "
            "The highest point owes something to luck."
        )

    def table(self) -> Table:
        rows = [[point.count, point.accuracy, *point.interval, point.electrodes] for point in self.points]
        return Table(("Features", self.measure.column, "Low", "High", "Electrodes"), rows)

    def summary(self) -> dict[str, Any]:
        return {
            "method": self.plan.methods[0],
            "balanced": self.measure.is_balanced,
            "chance": self.measure.chance,
            "curve": [asdict(point) for point in self.points],
            "recommended": (self.enough or self.points[-1]).count,
        }


def with_plain_classifier(name: str, plan: Plan) -> str:
    """`auto`'s own classifier needs all its features, so its curve is that of `auto:lda`."""
    method, classifier = split_name(name, plan.outside)
    return "auto:lda" if method.is_auto and not classifier else name


def feature_curve(trials: Trials, plan: Plan, method: str) -> FeatureCurve:
    """Cross-validate the method with its best 1, 2, 3… features. No test trial helps to rank them."""
    plan, folding = checked_plan(replace(plan, methods=(method,), most_features=0)), make_folds(trials, plan)
    if why := why_all_features(method, plan):
        raise NotApplicable(why)
    validator, measure = Validator(trials), Measure.of(trials, folding)
    with portion(0, 5, "Preparing"):
        prior, notices = borrowed(trials, plan), reference_notices(trials, plan, folding)
        ready = {fold: validator.ready_for(fold.train, method, plan, prior) for fold in folding.folds}

    def tested(fold: Fold) -> list[tuple[int, int, np.ndarray]]:
        """For each count, until one keeps all: the features, the electrodes and the confusion."""
        (decoder, F), found = ready[fold], []
        for fitted in decoder.fitted_with(F[fold.train], trials.y[fold.train], (*_COUNTS, 0)):
            confusion = confusion_of(trials.y[fold.test], fitted.probabilities(F[fold.test]))
            found.append((fitted.feature_count, len(fitted.needed_channels(len(trials.channels))), confusion))
            if fitted.columns is None:
                break
        return found

    def point(count: int | None, index: int) -> FeaturePoint:
        features, electrodes, confusions = zip(*(own[min(index, len(own) - 1)] for own in by_fold), strict=True)
        confusion = np.sum(confusions, axis=0)
        scores = measure.share(confusion), measure.interval(confusion)
        return FeaturePoint(count or _median(features), *scores, _median(electrodes))

    with portion(0.25, 1.25, "Taking features away"):
        by_fold = parallel_map(tested, folding.folds)
    whole = point(None, -1)
    if whole.count == 1 and split_name(method, plan.outside)[0].is_for_evoked:
        raise NotApplicable(f"{method} ends in a single score, so it has no features to spare. Choose xdawn instead.")
    fewer = [point(count, index) for index, count in enumerate(_COUNTS) if count < whole.count]
    return FeatureCurve(
        trials, plan, folding, (*fewer, whole), (*confounds(trials, folding), *notices, *folding.notices)
    )


def _median(counts: tuple[int, ...]) -> int:
    return round(float(np.median(counts)))
