"""Will this work for this person tomorrow? The answer in plain words."""

from dataclasses import replace

import numpy as np

from .results import Comparison, Result, Verdict, permutation_p
from .statistics import ALPHA, Scores, independent_trials, p_above, p_best_of

USABLE_MARGIN = 0.4  # of the way from chance to perfect: the customary 70 % for two classes
_MOST_TRIALS = 2000


def verdict_on(comparison: Comparison) -> Verdict:
    if not comparison.scored:
        return Verdict("chance", "No result", "No method could run on these trials; each row says why.")
    best = max(comparison.scored, key=lambda result: _trusted(comparison, result).accuracy)
    scores, p = _trusted(comparison, best), _p_of_winner(comparison, best)
    chance = comparison.chance
    needed = chance + USABLE_MARGIN * (1 - chance)
    facts = _facts(comparison, best, scores)

    def verdict(level: str, headline: str, advice: str = "") -> Verdict:
        return Verdict(level, headline, " ".join(filter(None, [facts, advice])), best.name, p)

    if p >= ALPHA and (p > 0.5 or scores.p_chance > 0.15):
        return verdict(
            "chance", "No better than chance", "Luck explains that. Check the signal, or try other tasks."
        )
    if doubt := _doubt(comparison, best):
        return verdict("uncertain", "Uncertain", doubt)
    if p < ALPHA and scores.accuracy >= needed:
        return verdict("usable", "Usable", _ties(comparison, best))
    if p < ALPHA:
        why = f"That is better than chance, but control needs about {needed:.0%}."
        more = _more_to_tell(comparison, needed, scores.accuracy, 1) if scores.interval[1] > needed else None
    else:
        count = len(comparison.scored)
        why = (
            f"As the best of {count} methods, that could still be luck."
            if count > 1
            else "That could be luck."
        )
        more = _more_to_tell(comparison, _without_luck(comparison, scores.accuracy), chance, count)
    advice = (
        f"About {more} more trials would settle it." if more else "More trials alone are unlikely to help."
    )
    return replace(verdict("uncertain", "Uncertain", f"{why} {advice}"), more_trials=more)


def _trusted(comparison: Comparison, result: Result) -> Scores:
    """The lower of its scores with and without the frontal electrodes."""
    return min(filter(None, (result.scores, result.without_frontal)), key=lambda scores: scores.accuracy)


def _p_of_winner(comparison: Comparison, best: Result) -> float:
    scores, nulls = _trusted(comparison, best), [result.null_accuracies for result in comparison.scored]
    if all(null is not None for null in nulls):
        return permutation_p(scores.accuracy, np.max(np.array(nulls), axis=0))
    return p_best_of(scores.p_chance, len(nulls))


def _facts(comparison: Comparison, best: Result, scores: Scores) -> str:
    who = f"The best, {best.name}," if len(comparison.scored) > 1 else best.name
    how = " without the electrodes near the eyes" if scores is best.without_frontal else ""
    return (
        f"{who} got {scores.accuracy:.0%} of {len(comparison.folding.tested)} held-out trials right{how} "
        f"(likely {scores.interval[0]:.0%} to {scores.interval[1]:.0%}); chance is {comparison.chance:.0%}."
    )


def _doubt(comparison: Comparison, best: Result) -> str:
    """A reason to distrust any score, which more trials of the same kind would not remove."""
    if comparison.warns("time_confound"):
        return "But the classes were not mixed in time, so this may be drift. A run in random order would settle it."
    if comparison.warns("eye_confound") and not best.without_frontal and best.note.endswith(NOT_WITHOUT_EYES):
        return "But this may be eye movement. A run with electrodes farther from the eyes would settle it."
    if comparison.folding.scheme == "shuffled":
        return "But shuffled folds are optimistic. Folds that follow time would settle it."
    return ""


NOT_WITHOUT_EYES = "It cannot run without the electrodes near the eyes."


def _ties(comparison: Comparison, best: Result) -> str:
    tied = [result.name for result in comparison.scored if result.as_good_as_best and result is not best]
    if len(tied) > 5:
        return f"These trials cannot tell it from {len(tied)} of the others."
    return f"These trials cannot tell it from {', '.join(tied)}." if tied else ""


def _without_luck(comparison: Comparison, accuracy: float) -> float:
    """A winner's score is partly luck: expect it to fall halfway to the other methods' level."""
    level = np.median([_trusted(comparison, result).accuracy for result in comparison.scored])
    return float(accuracy + max(level, comparison.chance)) / 2


def _more_to_tell(comparison: Comparison, higher: float, lower: float, methods: int) -> int | None:
    """How many more trials, in tens, it takes to tell an accuracy of `higher` from one of `lower`."""
    have = len(np.unique(comparison.trials.group[comparison.folding.tested]))
    worth = independent_trials(comparison.trials, comparison.folding) / have
    for more in range(10, _MOST_TRIALS, 10):
        if p_best_of(p_above(higher, lower, (have + more) * worth), methods) < ALPHA:
            return more
    return None
