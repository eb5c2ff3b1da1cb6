"""Runs that do not go with the others, and would get a good participant written off."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..base.errors import Notice
from ..base.wording import listed
from ..eeg.trials import Trials
from .band_levels import BandLevels
from .folds import Folding
from .results import Result
from .statistics import confusion_of, p_best_of, p_told_apart, score

_SUSPECT = 0.03  # the p of so few hits in one run, at which swapping its classes back is tried
_MOST_TRIED = 3
_CONFIRMED = 0.01  # the p of the score after that, over every swap and method that there was to choose from
_MENDED = 0.7  # of the run's own trials that must then be right
_OTHER_REFERENCE = 5.0  # times the share of the power that all electrodes have in common
_LEAST_COMMON = 0.02  # an average reference leaves nothing in common, and a ratio needs something

Validate = Callable[[str, Trials], np.ndarray]  # from a method and relabelled trials to held-out probabilities


def _name_of_part(trials: Trials, part: int) -> str:
    """Its file, and its place there if the file holds several runs."""
    run = trials.run[trials.part == part][0]
    name = trials.run_names[run] if run < len(trials.run_names) else f"run {run + 1}"
    if not (any(trials.run_starts) and trials.run_starts[run]):
        return name
    onset = trials.onset[trials.part == part][0]
    return f"run {np.searchsorted(trials.run_starts[run], onset, 'right') + 1} of {name}"


def references_differ(one: float, other: float) -> bool:
    """From the power that all electrodes have in common, over the power of the rest, in each of two signals."""
    less, more = sorted([one + _LEAST_COMMON, other + _LEAST_COMMON])
    return more > _OTHER_REFERENCE * less


def other_reference(trials: Trials, levels: BandLevels) -> Notice | None:
    """Warns if what all electrodes have in common is far stronger in some runs than in others."""
    parts, part = np.unique(trials.part, return_inverse=True)
    if len(parts) < 2 or len(trials.channels) < 3:
        return None
    common = np.array([np.median(levels.common[part == index]) for index in range(len(parts))])
    order = np.argsort(common)
    widest = int(np.diff(np.log(common[order] + _LEAST_COMMON)).argmax())
    if not references_differ(*common[order[widest : widest + 2]]):
        return None
    fewer = min(np.split(order, [widest + 1]), key=len)
    names = listed([_name_of_part(trials, number) for number in parts[np.sort(fewer)].tolist()], 3)
    return Notice(
        "reference",
        f"The reference in {names} seems to differ from the rest: what all electrodes share has changed. "
        "Compare again with the average reference (--reference average), or leave that out.",
    )


@dataclass(frozen=True)
class _Swap:
    p: float  # of so few hits by luck
    method: str
    part: int
    pair: tuple[int, int]  # of classes

    def among(self, trials: Trials) -> np.ndarray:
        return (trials.part == self.part) & np.isin(trials.y, self.pair)

    def undone(self, trials: Trials) -> Trials:
        return replace(trials, y=np.where(self.among(trials), sum(self.pair) - trials.y, trials.y))


def swapped_codes(trials: Trials, folding: Folding, results: Sequence[Result], validate: Validate) -> Notice | None:
    """Warns if a run scores far below chance, and all is well once two of its classes change places.

    A swapped run drags the others down too, so the low score alone would often name the wrong one.
    """
    if trials.are_flashes or len(parts := np.unique(trials.part)) < 2:
        return None
    swaps, mended = _swaps(trials, folding, results), []
    suspects = {(swap.part, swap.pair): swap for swap in reversed(swaps) if swap.p < _SUSPECT}
    for swap in sorted(suspects.values(), key=lambda swap: swap.p)[:_MOST_TRIED]:
        undone, own = swap.undone(trials), np.intersect1d(np.flatnonzero(swap.among(trials)), folding.tested)
        probabilities = validate(swap.method, undone)
        scores = score(probabilities, undone, folding)
        hits = np.mean(probabilities[own].argmax(axis=1) == undone.y[own])
        if hits >= _MENDED and p_best_of(scores.p_chance, len(swaps)) < _CONFIRMED:
            mended.append((scores.balanced_accuracy, swap))
    if not mended:
        return None
    share, swap = max(mended, key=lambda found: found[0])
    # Of two runs, either may be the one.
    named = parts.tolist() if len(parts) == 2 else [swap.part]
    where = " or ".join(_name_of_part(trials, part) for part in named)
    first, second = (trials.classes[label] for label in swap.pair)
    return Notice(
        "swapped_codes",
        f"The score in {where} is far below chance, so its codes for “{first}” and “{second}” may be swapped. "
        f"Swapped back, {swap.method} would get {share:.0%} over all runs. Check that run's events, or leave it out.",
    )


def _swaps(trials: Trials, folding: Folding, results: Sequence[Result]) -> list[_Swap]:
    """For every method, tested run and pair of classes; the likeliest first."""
    tested, swaps = folding.tested, []
    part = trials.part[tested]
    for number in np.unique(part).tolist():
        own = tested[part == number]
        worth = len(np.unique(trials.units[own])) / len(own)
        for result in results:
            confusion = confusion_of(trials.y[own], result.probabilities[own])
            for a, b in combinations(range(len(trials.classes)), 2):
                swaps.append(_Swap(p_told_apart(confusion[np.ix_([a, b], [b, a])], worth), result.name, number, (a, b)))
    return sorted(swaps, key=lambda swap: swap.p)
