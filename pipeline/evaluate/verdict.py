"""Will this work for this person tomorrow? The answer in plain words.

It rests on balanced accuracy, which is the plain one when the classes are equally common.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..base.wording import listed
from ..choosing.tally import Pick
from ..eeg.montage import is_frontal
from ..methods.catalogue import split_name
from .doubts import doubt_about
from .flashes import flash_verdict
from .results import HEADLINES, Comparison, Result, Verdict
from .statistics import (
    ALPHA,
    Scores,
    balanced_trials,
    independent_trials,
    p_above,
    p_best_of,
    p_told_apart,
    wilson_interval,
)
from .validation import adapts

USABLE_MARGIN = 0.4  # of the way from chance to perfect: the customary 70 % for two classes
EYE_BAND = 4.0  # Hz; below this, eye movement reaches every electrode
_FEW = 10  # trials a class, under which a poor score says little
_POWER = 0.84  # standard errors that a score must have to spare, to pass four times in five
_MOST_TRIALS = 2000


def verdict_on(comparison: Comparison, result: Result | None = None, ignored: Sequence[Pick] = ()) -> Verdict:
    """On one method, or else on the best that can be trusted. Either way it was picked from all of them.

    `ignored` is what the method's model made of flashes that were to get no answer.
    """
    if not comparison.scored:
        return Verdict("chance", "No result", "No method could run on these trials; each row says why.")
    if (later := comparison.later) and later.scored and (not result or comparison.on_later_days(result)):
        verdict = verdict_on(later, result and comparison.on_later_days(result), ignored)
        how = "adapting" if later.plan.adapt and adapts(verdict.method, later.plan) else "without adapting"
        return replace(verdict, message=f"Trained on earlier days and tested on later ones, {how}. {verdict.message}")
    if comparison.trials.are_flashes:
        return flash_verdict(comparison, result, ignored)
    if result:
        return _Case(comparison, result, is_best=False).verdict()
    cases = [_Case(comparison, each, is_best=len(comparison.scored) > 1) for each in comparison.scored]
    return max(cases, key=lambda case: (not case.eye_doubt, case.scores.balanced_accuracy)).verdict()


def _trusted(result: Result) -> Scores:
    """The lower of its scores with and without the frontal electrodes."""
    return min(filter(None, (result.scores, result.without_frontal)), key=lambda scores: scores.balanced_accuracy)


@dataclass(frozen=True)
class _Case:
    comparison: Comparison
    result: Result
    is_best: bool  # of several

    def verdict(self) -> Verdict:
        level, advice, more = self._judged()
        if more:
            advice += f" About {more} more trials would settle it."
        return Verdict(level, HEADLINES[level], f"{self._facts()} {advice}".strip(), self.result.name, self._p, more)

    def _judged(self) -> tuple[str, str, int | None]:
        score, chance, count = self.scores.balanced_accuracy, self._chance, len(self.comparison.scored)
        needed, sure = chance + USABLE_MARGIN * (1 - chance), self._p < ALPHA
        if not (sure and score >= needed) and (fault := self._faulty_run()):
            return "uncertain", fault, None
        if not sure and score < needed and (self._p > 0.5 or self.scores.p_chance > 0.15):
            if min(self.scores.confusion.sum(axis=1)) < _FEW:
                return ("uncertain", "There are too few trials to tell.", self._more_to_tell(needed, chance, count))
            return "chance", "Luck explains that. Check the signal, or try other tasks.", None
        if doubt := doubt_about(self.comparison) or self.eye_doubt:
            return "uncertain", doubt, None
        if sure and score >= needed:
            return (
                ("uncertain", pair, None)
                if (pair := self._confused_pair())
                else ("usable", f"{self._about_the_eyes()} {self._undecided()}".strip(), None)
            )
        if sure:
            why = f"That is better than chance, but control needs about {needed:.0%}."
            more = self._more_to_tell(needed, score, 1) if self._interval[1] > needed else None
        else:
            why = f"With {count} methods tried, that could still be luck." if count > 1 else "That could be luck."
            more = self._more_to_tell(self._without_luck(), chance, count)
        return "uncertain", why if more else f"{why} More trials alone are unlikely to help.", more

    @property
    def scores(self) -> Scores:
        return _trusted(self.result)

    @property
    def eye_doubt(self) -> str:
        if self.comparison.warns("eye_confound") and not self.result.without_frontal:
            return "But this may be eye movement. A run with electrodes farther from the eyes would settle it."
        plan = self.comparison.plan
        lowest = (plan.band or split_name(self.result.name, plan.outside)[0].band)[0]
        if self.comparison.eyes_tell and lowest < EYE_BAND:
            return (
                f"But this may be eye movement, which reaches every electrode below {EYE_BAND:g} Hz. "
                "A band that starts higher would settle it."
            )
        return ""

    @property
    def _chance(self) -> float:
        return 1 / len(self.comparison.trials.classes)

    @property
    def _worth(self) -> float:
        """How much of an independent trial each tested one is."""
        trials, folding = self.comparison.trials, self.comparison.folding
        return independent_trials(trials, folding) / len(folding.tested)

    @property
    def _interval(self) -> tuple[float, float]:
        return wilson_interval(self.scores.balanced_accuracy, self._worth * balanced_trials(self.scores.confusion))

    @property
    def _p(self) -> float:
        comparison = self.comparison
        p = comparison.p_by_permutation(self.scores) or p_best_of(self.scores.p_chance, len(comparison.scored))
        return p_best_of(p, comparison.task_sets_tried) if comparison.task_sets_tried > 1 else p

    def _facts(self) -> str:
        scores, sizes = self.scores, self.scores.confusion.sum(axis=1)
        who = f"The best, {self.result.name}," if self.is_best else self.result.name
        how = " without the electrodes near the eyes" if scores is not self.result.scores else ""
        how += ", counting each class alike" if self.comparison.measure.is_balanced else ""
        score, low, high = self.comparison.shown(scores)
        return (
            f"{who} got {score:.0%} of {sizes.sum()} held-out trials right{how} (likely {low:.0%} to {high:.0%}); "
            f"chance is {self.comparison.measure.chance:.0%}.{self._about_days()}"
        )

    def _about_days(self) -> str:
        trials, folding = self.comparison.trials, self.comparison.folding
        if not trials.day.any() or folding.scheme == "days":
            return ""
        if all(trials.day[fold.test].min() > trials.day[fold.train].max() for fold in folding.folds):
            return " They are of later days than those it was trained on."
        return " Training and testing mixed the days, so a new day may score lower."

    def _faulty_run(self) -> str:
        """A reason for a poor score that is neither luck nor the person."""
        if self.comparison.warns("swapped_codes"):
            return "But one run is far below chance, as if its codes were swapped. Put that right, and compare again."
        if self.comparison.warns("reference"):
            return "But the runs seem to differ in their reference. Put that right, and compare again."
        return ""

    def _confused_pair(self) -> str:
        """Telling rest from movement must not pass for telling one hand from the other."""
        classes = self.comparison.trials.classes
        for a, b in combinations(range(len(classes)), 2) if len(classes) > 2 else ():
            if p_told_apart(self.scores.confusion[np.ix_([a, b], [a, b])], self._worth) >= ALPHA:
                return (
                    f"But it has not shown that it tells “{classes[a]}” from “{classes[b]}”. Record more, or drop one."
                )
        return ""

    def _undecided(self) -> str:
        others = [result for result in self.comparison.scored if result is not self.result]
        open_cases = [result.name for result in others if result.as_good_as_best] if self.is_best else []
        return f"These trials do not show whether it is better than {listed(open_cases, 4)}." if open_cases else ""

    def _about_the_eyes(self) -> str:
        """What the eye warning means for this method."""
        if not self.comparison.warns("eye_confound"):
            return ""
        channels = self.comparison.trials.channels
        used = self.result.channel_use(len(channels)).any(axis=0)
        if any(is_frontal(name) for name in np.array(channels)[used]):
            if self.result.name in self.comparison.plan.outside:
                return "It is given the electrodes near the eyes too: leave them out before you rely on it."
            return "Its model still uses the electrodes near the eyes: leave them out before you export it."
        return f"The eye warning does not apply to {self.result.name}, which uses no electrode near the eyes."

    def _without_luck(self) -> float:
        """A winner's score is partly luck: expect it to fall halfway to the other methods' level."""
        level = np.median([_trusted(result).balanced_accuracy for result in self.comparison.scored])
        score = self.scores.balanced_accuracy
        return (score + float(np.clip(level, self._chance, score))) / 2

    def _more_to_tell(self, higher: float, lower: float, methods: int) -> int | None:
        """How many more trials, in tens, it takes to tell a score of `higher` from one of `lower`."""
        have = len(np.unique(self.comparison.trials.units[self.comparison.folding.tested]))
        for more in range(10, _MOST_TRIALS, 10):
            n = self._worth * balanced_trials(self.scores.confusion) * (1 + more / have)
            unlucky = higher - _POWER * np.sqrt(higher * (1 - higher) / n)
            if p_best_of(p_above(unlucky, lower, n), methods) < ALPHA:
                return more
        return None
