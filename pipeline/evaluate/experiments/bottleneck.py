"""Teli and Anderson's grid: four classifiers on lagged samples, as they are and through a bottleneck network."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from ...base.errors import NotApplicable, Notice
from ...base.parallel import parallel_map
from ...base.progress import portion
from ...base.wording import listed
from ...eeg.montage import NEAREST_THE_EYES
from ...eeg.trials import Trials
from ...methods.building import decoder_for
from ...methods.classify.svm import Svm
from ...methods.features.signals import blinking, is_above_the_eyes
from ...methods.plan import Plan
from ..folds import Fold, make_folds
from ..validation import Validator
from . import bottleneck_charts as charts
from .bottleneck_charts import JUDGES, Outcome, Point
from .experiment import Experiment, People, mean_of, score_table, shared, stacked, with_defaults
from .findings import Finding
from .measure import balanced

_LAGS = (1, 10, 20, 50, 100)
_NETWORK_LAGS = {"scg": (10, 20, 50, 100), "lm": (10, 20)}
_SIZES = (1, 2, 3, 4, 5, 6, 10, 20)
_ITERATIONS = {"scg": 500, "lm": 200}
_SVM_ROWS = 4000  # its time grows with their square
_AT_ONCE = 2  # points of the grid between one table and the next
_SCORES = [balanced(judge.upper()) for judge in JUDGES]
_COLUMNS = ("Input", "Lags", "Bottleneck", *_SCORES, "Reconstruction error", "Substitutions")


def _plan(trials: Trials, plan: Plan) -> Plan:
    plan = shared(plan, ("embedding", "bottleneck"), "lags", "eye_limit", "classifier_rows")
    plan = replace(plan, band=plan.band or (0.1, 100.0))  # their amplifier's
    return with_defaults(plan, {"embedding.eye_limit": 100, "lda.shrinkage": 0, "qda.shrinkage": 0})


def _findings(trials: Trials, plan: Plan) -> Iterator[Finding]:
    grid, (folds, where) = _grid(trials, plan), _folds(trials, plan)
    F, notices = _without_blinks(trials, plan, folds)
    yield from notices
    bench, outcomes = _Bench(trials, plan, F, folds), []
    title = f"Share of single samples right, and the network's error, {where}"
    for _, group in groupby(grid, lambda point: (point.trainer, point.lags) if point.trainer else None):
        points = list(group)
        for start in range(0, len(points), _AT_ONCE):
            some = points[start : start + _AT_ONCE]
            with portion(len(outcomes) / len(some), len(grid) / len(some), some[0].description):
                outcomes += parallel_map(bench.outcome, some)
            yield score_table(_COLUMNS, list(map(_record, outcomes)), title)
        yield from charts.so_far(outcomes, trials)


def _grid(trials: Trials, plan: Plan) -> list[Point]:
    """A setting that the user gives fixes that dimension."""

    def tried(name: str, usual: Sequence[Any]) -> Sequence[Any]:
        return [plan.settings[key]] if (key := f"bottleneck.{name}") in plan.settings else usual

    grid = [Point("", lags, 0) for lags in tried("lags", _LAGS)]
    for trainer in tried("trainer", tuple(_NETWORK_LAGS)):
        grid += [
            Point(trainer, n, size) for n in tried("lags", _NETWORK_LAGS[trainer]) for size in tried("size", _SIZES)
        ]
    if not (grid := [point for point in grid if 2 * point.lags <= trials.X.shape[2]]):
        raise NotApplicable(f"The window has only {trials.X.shape[2]} samples. Choose at most half as many lags.")
    return grid


def _folds(trials: Trials, plan: Plan) -> tuple[Sequence[Fold], str]:
    """As in the paper, the last trials are the test, unless the user asks for folds."""
    folding = make_folds(trials, plan)
    if plan.cv or plan.folds or plan.test_runs:
        return folding.folds, f"held out: {folding.description}"
    return folding.folds[-1:], f"in the last {len(folding.folds[-1].test)} trials"


def _without_blinks(trials: Trials, plan: Plan, folds: Sequence[Fold]) -> tuple[dict[Fold, np.ndarray], list[Notice]]:
    """The filtered signal under each fold's reference, with NaN where the eyes pass the limit.

    No model is kept, so the EOG can serve.
    """
    unlimited = replace(plan, settings={**plan.settings, "embedding.eye_limit": 0})
    validator = Validator(trials)
    F = {fold: validator.ready_for(fold.train, "embedding", unlimited, None)[1] for fold in folds}
    if not (limit := plan.settings["embedding.eye_limit"]):
        return F, []
    signals = dict(
        zip((*trials.channels, *trials.eog_names), (*trials.X.swapaxes(0, 1), *trials.eog.swapaxes(0, 1)), strict=False)
    )
    names = [name for name in trials.eog_names if name not in NEAREST_THE_EYES] or list(
        filter(is_above_the_eyes, signals)
    )
    if not names:
        return F, [Notice("eye_rule", "The paper's eye rule dropped nothing: there is no EOG, Fp or AF channel.")]
    holes = blinking(np.stack([signals[name] for name in names], axis=1), trials.sfreq, limit)
    message = (
        f"The paper's eye rule dropped {holes.mean():.1%} of the samples, where {listed(names, 4)} passed {limit:g} µV."
    )
    holed = {id(each): np.where(holes, np.nan, each) for each in F.values()}  # folds of one reference share theirs
    return {fold: holed[id(each)] for fold, each in F.items()}, [Notice("eye_rule", message)]


@dataclass(frozen=True, eq=False)
class _Bench:
    """Tries points of the grid on the same signal and folds."""

    trials: Trials
    plan: Plan
    F: Mapping[Fold, np.ndarray]
    folds: Sequence[Fold]

    def outcome(self, point: Point) -> Outcome:
        try:
            each = [self._in_fold(point, fold) for fold in self.folds]
        except NotApplicable as error:
            return Outcome(point, problem=str(error))
        votes = {judge: np.sum([outcome.votes[judge] for outcome in each], axis=0) for judge in JUDGES}
        if not votes[JUDGES[0]].sum(axis=1).all():
            return Outcome(point, problem="Every test sample of a class was dropped as a blink. Raise the eye limit.")
        return replace(each[-1], votes=votes, error=mean_of([outcome.error for outcome in each]))

    def _in_fold(self, point: Point, fold: Fold) -> Outcome:
        (reduction, judges), y = self._steps(point), self.trials.y
        training, test = self.F[fold][fold.train], self.F[fold][fold.test]
        if not _whole_runs(test, point.lags):
            raise NotApplicable("Every test sample was dropped as a blink. Raise the eye limit.")
        reduced, held_out = reduction.fit_transform(training, y[fold.train]), reduction.transform(test)
        truth = np.eye(len(self.trials.classes))[y[fold.test]]
        votes = {
            name: truth.T @ judge.fit(reduced, y[fold.train]).assess(held_out)[1] for name, judge in judges.items()
        }
        rows = {name.upper(): judge.rows_ for name, judge in judges.items()}
        outcome = Outcome(point, votes, rows, _whole_runs(training, point.lags))
        mixing = (reduction.embedding_ if point.trainer else reduction).mixing_
        outcome = replace(outcome, components=mixing.shape[1] if mixing.shape[1] < len(mixing) else 0)
        if not point.trainer:
            return outcome
        cleanest = test[np.isnan(test[:, 0]).sum(axis=1).argmin()]
        signals = np.array([cleanest[0, point.lags - 1 :], reduction.reconstruct(cleanest[None])[0, 0]])
        rows = {"network": reduction.rows_, **rows}
        return replace(outcome, rows=rows, error=reduction.error(test), signals=signals)

    def _steps(self, point: Point) -> tuple[Any, dict[str, Any]]:
        """The reduction, and the classifiers by name."""
        method = "bottleneck" if point.trainer else "embedding"
        settings = {**self.plan.settings, f"{method}.lags": point.lags}
        if point.trainer:
            settings |= {"bottleneck.trainer": point.trainer, "bottleneck.size": point.size}
            settings.setdefault("bottleneck.iterations", _ITERATIONS[point.trainer])
        decoders = {
            name: decoder_for(f"{method}:{name}", self.trials, replace(self.plan, settings=settings)) for name in JUDGES
        }
        judges = {name: decoder.classifier for name, decoder in decoders.items()}
        # No model is kept, so the SVM may have its real support vectors.
        real = Svm(judges["svm"].classifier.c)
        judges["svm"].set_params(classifier=real, rows=settings.get(f"{method}.classifier_rows") or _SVM_ROWS)
        return decoders["svm"].reduction, judges


def _whole_runs(F: np.ndarray, lags: int) -> int:
    """How many runs of `lags` samples span no hole."""
    return int(np.lib.stride_tricks.sliding_window_view(np.isfinite(F[:, 0]), lags, axis=1).all(axis=2).sum())


def _record(outcome: Outcome) -> dict[str, Any]:
    point = outcome.point
    source = f"reduced by {point.trainer.upper()}" if point.trainer else outcome.stand_in or "unreduced"
    shares = [outcome.shares.get(judge) for judge in JUDGES]
    cells = (source, point.lags, point.size or None, *shares, outcome.error, outcome.problem or outcome.substitutions)
    plain = {judge.upper(): outcome.plain_shares.get(judge) for judge in JUDGES}
    return dict(zip(_COLUMNS, cells, strict=True)) | plain


def _over_people(people: People) -> Iterator[Finding]:
    yield stacked(people, _COLUMNS, "Share of held-out single samples right, and the network's error")


EXPERIMENT = Experiment(
    "bottleneck",
    "Teli and Anderson",
    "Does a bottleneck network help, by lags and size? Takes minutes.",
    _plan,
    _findings,
    _over_people,
    slow=True,
)
