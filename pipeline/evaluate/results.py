"""What a comparison found."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..base.errors import Notice
from ..base.tables import Table
from ..base.wording import listed
from ..choosing.tally import ChoiceTally
from ..eeg.trials import Trials
from ..methods.decoder import Decoder
from ..methods.plan import Plan
from .folds import Folding
from .statistics import ALPHA, Measure, Scores, chance_level, confusion_of


@dataclass(frozen=True, eq=False)
class Result:
    """One method's outcome. If it could not run, `problem` says why and `scores` is None."""

    name: str
    problem: str = ""
    probabilities: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))  # held out; NaN if untested
    decoders: tuple[Decoder, ...] = ()  # fitted, one a fold; none of an outside method, whose code is never kept
    seconds: float = 0.0
    sample_accuracy: float | None = None
    scores: Scores | None = None
    note: str = ""
    without_frontal: Scores | None = None  # when the eyes give the class away
    null_accuracies: np.ndarray | None = None  # balanced, from a permutation test
    p_best: float | None = None  # that it differs from the best method, allowing for the number of methods
    features_in: int | None = None  # how many numbers its reduction gets
    outside_features: int | None = None  # `features` of an outside method, if it tells

    @property
    def accuracy(self) -> float:
        return self.scores.accuracy if self.scores else float("nan")

    @property
    def features(self) -> int:
        """How many numbers the classifier got, in the median fold; all, for an outside method that does not tell."""
        if not self.decoders:
            return self.outside_features or self.features_in or 0
        return round(float(np.median([decoder.feature_count for decoder in self.decoders])))

    def channel_use(self, count: int) -> np.ndarray:
        """(folds, channels): true where that fold's decoder needs the channel."""
        if not self.decoders:
            return np.ones((1, count), dtype=bool)
        return np.array([np.isin(np.arange(count), decoder.needed_channels(count)) for decoder in self.decoders])

    def electrodes(self, count: int) -> int:
        """How many channels the median fold needs."""
        return round(float(np.median(self.channel_use(count).sum(axis=1))))

    def usual_channels(self, channels: tuple[str, ...]) -> list[str]:
        """The channels that the folds chose most often, as many as the median fold needs."""
        often = np.argsort(-self.channel_use(len(channels)).sum(axis=0), kind="stable")
        return [channels[row] for row in sorted(often[: self.electrodes(len(channels))])]

    @property
    def p_chance(self) -> float:
        """From the permutation test if there was one."""
        if self.scores and self.null_accuracies is not None:
            return permutation_p(self.scores.balanced_accuracy, self.null_accuracies)
        return self.scores.p_chance if self.scores else 1.0

    @property
    def beats_chance(self) -> bool:
        return self.p_chance < ALPHA

    @property
    def survives(self) -> bool | None:
        """Whether it beats chance without the frontal electrodes; None if that was not asked."""
        return self.without_frontal and self.without_frontal.p_chance < ALPHA

    @property
    def as_good_as_best(self) -> bool:
        """Not shown to be worse, which with few trials says little."""
        return self.p_best is not None and self.p_best >= ALPHA

    @property
    def against_best(self) -> str | None:
        """Whether it is worse than the best method, in words that never take a lack of evidence for a tie."""
        if self.p_best is None:
            return None
        return "not shown" if self.as_good_as_best else "yes"


def permutation_p(accuracy: float, null_accuracies: np.ndarray) -> float:
    return float((1 + np.sum(null_accuracies >= accuracy - 1e-12)) / (1 + len(null_accuracies)))


HEADLINES = {"usable": "Usable", "uncertain": "Uncertain", "chance": "No better than chance"}


@dataclass(frozen=True)
class Verdict:
    level: str  # "usable", "uncertain" or "chance"
    headline: str
    message: str
    method: str = ""  # the one that it rests on
    p: float = 1.0  # that its score is luck, allowing for the choice among methods
    more_trials: int | None = None  # about how many would settle it
    choices: ChoiceTally | None = None  # if it rests on whole choices

    @classmethod
    def of(cls, level: str, message: str) -> "Verdict":
        return cls(level, HEADLINES[level], message.strip())

    @property
    def mood(self) -> str:
        return {"usable": "good", "uncertain": "warn", "chance": "bad"}[self.level]

    @property
    def sentence(self) -> str:
        return f"{self.headline}. {self.message}"

    def as_json(self) -> dict[str, Any]:
        return {"level": self.level, "message": self.sentence}


@dataclass(frozen=True, eq=False)
class Comparison:
    trials: Trials
    plan: Plan
    folding: Folding
    results: tuple[Result, ...] = ()
    verdict: Verdict | None = None  # None until every method has run
    warnings: tuple[Notice, ...] = ()
    later: "Comparison | None" = None  # the same methods, trained on earlier days and tested on later ones

    def on_later_days(self, result: Result) -> Result | None:
        return next((each for each in self.later.scored if each.name == result.name), None) if self.later else None

    @property
    def chance(self) -> float:
        """Of the plain accuracy. What is shown to people has `measure.chance`."""
        return chance_level(self.trials, self.folding)

    @cached_property
    def measure(self) -> Measure:
        return Measure.of(self.trials, self.folding)

    def shown(self, scores: Scores) -> tuple[float, float, float]:
        """The score that people see, and the ends of its interval."""
        return self.measure.share(scores.confusion), *self.measure.interval(scores.confusion)

    def share(self, result: Result) -> float:
        """That score alone; -1 for a method that could not run."""
        return self.measure.share(result.scores.confusion) if result.scores else -1.0

    def column(self, name: str) -> str:
        """The column of the table that has this figure in the measure that people see."""
        return _BALANCED.get(name, name) if self.measure.is_balanced else name

    @property
    def scored(self) -> list[Result]:
        return [result for result in self.results if result.scores]

    @property
    def best(self) -> Result | None:
        """The method that the verdict rests on, or else the highest so far."""
        named = [result for result in self.scored if self.verdict and result.name == self.verdict.method]
        return max(named or self.scored, key=self.share, default=None)

    @property
    def description(self) -> str:
        trials, (start, stop) = self.trials, self.trials.window
        counts = ", ".join(f"{name} ({count})" for name, count in trials.counts().items())
        return f"{counts}; {len(trials.channels)} channels; {start:g} to {stop:g} s; {self.folding.description}"

    @property
    def task_sets_tried(self) -> int:
        """Among how many sets of tasks these were picked, on the very trials that are tested."""
        return int(self.trials.choices[self.folding.tested].max())

    def p_by_permutation(self, scores: Scores) -> float | None:
        """That the best of all the methods scores so high by luck; None unless each had a permutation test."""
        nulls = [result.null_accuracies for result in self.scored]
        if any(null is None for null in nulls):
            return None
        return permutation_p(scores.balanced_accuracy, np.max(np.array(nulls), axis=0))

    @property
    def eyes_tell(self) -> bool:
        return self.warns("eye_confound") or self.warns("eye_movement")

    def warns(self, code: str) -> bool:
        return any(warning.code == code for warning in self.warnings)

    def accuracy_by_run(self, result: Result) -> dict[str, float]:
        """For each run that was tested, if the trials come from several."""
        trials, tested = self.trials, self.folding.tested
        if len(trials.run_names) < 2:
            return {}
        hits, runs = result.probabilities[tested].argmax(axis=1) == trials.y[tested], trials.run[tested]
        return {trials.run_names[run]: float(hits[runs == run].mean()) for run in np.unique(runs)}

    def run_by_run(self, result: Result | None = None) -> str:
        """The same as a sentence, by default for the best method."""
        result = result or self.best
        if not (result and result.scores and len(by_run := self.accuracy_by_run(result)) > 1):
            return ""
        if self.measure.is_balanced:
            by_run = {name: self._balanced_on(name, result) for name in by_run}
        return f"{result.name}, run by run: {listed([f'{name} {share:.0%}' for name, share in by_run.items()], 12)}."

    def _balanced_on(self, run_name: str, result: Result) -> float:
        """Over the classes that the run has."""
        tested = self.folding.tested
        own = tested[self.trials.run[tested] == self.trials.run_names.index(run_name)]
        confusion = confusion_of(self.trials.y[own], result.probabilities[own])
        sizes = confusion.sum(axis=1)
        return float(np.mean(np.diag(confusion)[sizes > 0] / sizes[sizes > 0]))

    def summary(self) -> dict[str, Any]:
        """The object that `eegsieve compare --json` prints."""
        verdict = self.verdict
        return {
            "trials": len(self.folding.tested),
            "chance": self.chance,
            "classes": self.trials.counts(),
            "window": list(self.trials.window),
            "cv": self.folding.scheme,
            "folds": len(self.folding.folds),
            "reference": self.plan.reference,
            "verdict": verdict
            and {
                **verdict.as_json(),
                "method": verdict.method,
                "p": verdict.p,
                "more_trials": verdict.more_trials,
                "rests_on": "later days" if self.later and self.later.scored else self.folding.scheme,
                "measure": "choices" if verdict.choices else "auc" if self.trials.are_flashes else "accuracy",
                **({"choices": verdict.choices.as_json()} if verdict.choices else {}),
            },
            "methods": [self.summary_of(result) for result in self.results],
            "warnings": [{"code": warning.code, "message": warning.message} for warning in self.warnings],
        }

    def summary_of(self, result: Result) -> dict[str, Any]:
        if not (scores := result.scores):
            blank = dict.fromkeys(("accuracy", "interval", "features_in", "features", "channels", "seconds"))
            return {"name": result.name, **blank, "error": result.problem}
        without, later = result.without_frontal, self.on_later_days(result)
        sometimes = {
            "sample_accuracy": result.sample_accuracy,
            "accuracy_without_frontal": without and without.accuracy,
            "survives_without_frontal": result.survives,
            "note": result.note or None,
            "later_days": later and later.scores and {"accuracy": later.accuracy, "interval": later.scores.interval},
            "accuracy_by_run": self.accuracy_by_run(result) or None,
            "balanced": self._balanced_summary(result),
            "outside": result.name in self.plan.outside or None,
        }
        return {
            "name": result.name,
            "accuracy": scores.accuracy,
            "interval": list(scores.interval),
            "features_in": result.features_in,
            "features": result.features,
            "channels": result.usual_channels(self.trials.channels),
            "seconds": result.seconds,
            "balanced_accuracy": scores.balanced_accuracy,
            "kappa": scores.kappa,
            "auc": scores.auc,
            "bits_per_minute": scores.bits_per_minute,
            "confusion": scores.confusion.tolist(),
            "p_chance": result.p_chance,
            "beats_chance": result.beats_chance,
            "p_best": result.p_best,
            "as_good_as_best": result.as_good_as_best,
            **{key: value for key, value in sometimes.items() if value is not None},
        }

    def _balanced_summary(self, result: Result) -> dict[str, Any] | None:
        """The figures of the verdict, if the classes are unequal: on later days, if it rests on those."""
        if self.later and (later := self.on_later_days(result)):
            return self.later._balanced_summary(later)
        if not (result.scores and self.measure.is_balanced):
            return None
        share, *interval = self.shown(result.scores)
        return {"accuracy": share, "interval": interval, "chance": self.measure.chance}

    def table(self) -> Table:
        """One row a method. Columns that no row fills are left out."""
        rows = [self._row(result) for result in self.results]
        columns = [name for name in COLUMNS if any(row.get(name) not in (None, "") for row in rows)]
        return Table(columns, [[row.get(name) for name in columns] for row in rows])

    def _row(self, result: Result) -> dict[str, Any]:
        if not (scores := result.scores):
            return {"Method": result.name, "Note": result.problem}
        later = self.on_later_days(result)
        without = result.without_frontal
        cells = (
            *(result.name, scores.accuracy, *scores.interval, later and later.accuracy, scores.balanced_accuracy),
            *(self.shown(scores)[1:] if self.measure.is_balanced else (None, None)),
            later.scores.balanced_accuracy if later and later.scores and self.measure.is_balanced else None,
            *(result.beats_chance, "is best" if result is self.best else result.against_best),
            without and without.accuracy,
            without.balanced_accuracy if without and self.measure.is_balanced else None,
            *(result.survives, result.features_in, result.features, result.electrodes(len(self.trials.channels))),
            *(result.seconds, scores.kappa, scores.auc, scores.bits_per_minute),
            *(result.sample_accuracy, result.p_chance, result.note),
        )
        return dict(zip(COLUMNS, cells, strict=True))


_BALANCED = {
    "Accuracy": "Balanced",
    "Low": "Balanced low",
    "High": "Balanced high",
    "Later days": "Balanced later days",
    "No frontal": "Balanced no frontal",
}
COLUMNS = {
    "Method": "",
    "Accuracy": "The share of held-out trials that it got right.",
    "Low": "The lower end of the accuracy's 95 % interval.",
    "High": "The upper end of the accuracy's 95 % interval.",
    "Later days": "The accuracy on each later day, after training on the days before it only.",
    "Balanced": "The accuracy if all classes were equally common.",
    "Balanced low": "The lower end of its 95 % interval.",
    "Balanced high": "The upper end of its 95 % interval.",
    "Balanced later days": "On each later day, after training on the days before it, counting each class alike.",
    "Beats chance": "For this method taken alone. The verdict also allows for picking the best of several.",
    "Worse than best": "“Not shown” means that these trials are too few to tell, not that it is as good.",
    "No frontal": "The accuracy without the electrodes near the eyes.",
    "Balanced no frontal": "Without the electrodes near the eyes, counting each class alike.",
    "Survives": "Whether it beats chance without the electrodes near the eyes.",
    "Features in": "How many numbers describe a trial before the method reduces them.",
    "Features": "Features out: how many numbers are left for the classifier.",
    "Electrodes": "How many electrodes it needs.",
    "Seconds": "The whole cross-validation, features included.",
    "Kappa": "Cohen's kappa: 0 is chance, 1 is perfect.",
    "AUC": "The area under the ROC curve: 0.5 is chance, 1 is perfect.",
    "Bits/min": "Wolpaw's rate, if one trial followed another without a pause.",
    "Per sample": "The accuracy on single samples rather than whole trials.",
    "p": "The probability of such a score by luck.",
    "Note": "",
}
