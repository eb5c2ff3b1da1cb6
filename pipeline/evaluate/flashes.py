"""Judging flashes. One in several is a target and they overlap, so a share of right flashes says little."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from ..base.errors import Notice
from ..choosing.evidence import Evidence, log_odds
from ..choosing.tally import ChoiceTally, Pick, pick_from
from ..eeg.choices import FLASH_WINDOW, TARGET
from ..eeg.montage import positions_of
from ..eeg.trials import Trials
from ..methods.catalogue import split_name
from ..methods.features.waveforms import Waveforms
from ..methods.plan import Plan
from .doubts import doubt_about
from .results import HEADLINES, Comparison, Result, Verdict
from .statistics import ALPHA, FOLD_DEPENDENCE, p_best_of

FEWEST_CHOICES = 4  # with a known answer, for a verdict to rest on them
USABLE_AUC = 0.8  # about where ten flashes of each option give a sure choice
_BLINK_BAND = (0.5, 8.0)
_FRONT, _BACK = 0.3, -0.2  # on the head, from the crown: the F row and before it, the CP row and behind it
_BLINK_MICROVOLTS, _BLINK_RATIO, _BLINK_ERRORS = 12.0, 2.0, 5.0


def flash_verdict(comparison: Comparison, result: Result | None = None, ignored: Sequence[Pick] = ()) -> Verdict:
    """On whole choices where the trials belong to some, and otherwise on the AUC."""
    count = len(comparison.scored)
    is_picked = result is None and count > 1
    result = result or max(comparison.scored, key=_auc)
    assert result.scores
    who = f"The best, {result.name}," if is_picked else f"The method {result.name}"
    facts = f"{who} tells single held-out flashes apart with an AUC of {_auc(result):.2f}; chance is 0.50."
    p = comparison.p_by_permutation(result.scores) or p_best_of(_p_of_auc(comparison, result), count)
    tally = ChoiceTally.of([*held_out_picks(comparison, result), *ignored])
    if tally.asked < FEWEST_CHOICES:
        level, advice = _judged(comparison, p, _auc(result) >= USABLE_AUC, f"choosing needs about {USABLE_AUC:.2f}")
        return Verdict(level, HEADLINES[level], f"{facts} {advice}".strip(), result.name, p)
    needed = "it takes seven right in ten, and next to none wrong or unasked"
    level, advice = _judged(comparison, p, tally.is_good, needed)
    message = f"{tally.sentence()} {facts} {advice}".strip()
    return Verdict(level, HEADLINES[level], message, result.name, p, choices=tally)


def _judged(comparison: Comparison, p: float, is_enough: bool, needed: str) -> tuple[str, str]:
    if p >= ALPHA:
        return "chance", "Luck explains that. Check the signal, and that the person sees and counts the flashes."
    if doubt := doubt_about(comparison):
        return "uncertain", doubt
    return ("usable", "") if is_enough else ("uncertain", f"There is a response, but {needed}. Another run may help.")


def _auc(result: Result) -> float:
    return result.scores.auc if result.scores else 0.0


def _p_of_auc(comparison: Comparison, result: Result) -> float:
    """Mann and Whitney's test, widened since the folds judge each other."""
    sizes = np.bincount(comparison.trials.y[comparison.folding.tested])
    error = np.sqrt(FOLD_DEPENDENCE * (sizes.sum() + 1) / (12 * sizes.prod(dtype=float)))
    return float(special.ndtr((0.5 - _auc(result)) / error))


def held_out_picks(comparison: Comparison, result: Result) -> list[Pick]:
    """What the chooser makes of the held-out scores, for each choice that was tested."""
    trials, tested = comparison.trials, comparison.folding.tested
    if TARGET not in trials.classes:
        return []
    scores = log_odds(result.probabilities[tested], trials.classes.index(TARGET))
    picks = []
    for run, choices in enumerate(trials.run_choices):
        own = trials.run[tested] == run
        by_sample = dict(zip(trials.onset[tested][own].tolist(), scores[own].tolist(), strict=True))
        for choice in choices:
            scored = [(turn, by_sample[turn.sample]) for turn in choice.turns if turn.sample in by_sample]
            if choice.has_target and scored:
                evidence = Evidence(choice.options)
                picks.append(pick_from(choice, scored, evidence, trials.run_rates[run], trials.window[1]))
    return picks


def unsuited_to_flashes(trials: Trials, plan: Plan) -> Notice | None:
    has_method = any(name in plan.outside or split_name(name)[0].is_for_evoked for name in plan.methods)
    if has_method and trials.window[0] < FLASH_WINDOW[1] / 2 and trials.seconds <= 2 * FLASH_WINDOW[1]:
        return None
    start, stop = FLASH_WINDOW
    return Notice(
        "flashes",
        "These events come several a second, as flashes do. The methods evoked, xdawn and toeplitz suit those, "
        f"with a window from {start:g} to {stop:g} s (--methods evoked --window {start:g} {stop:g}).",
    )


def blinks_at_target(trials: Trials) -> Notice | None:
    """A response to a flash is as large at the back of the head as at the front. A blink is far larger at the front."""
    places = {**positions_of(trials.channels), **trials.placed}
    front = [row for row, name in enumerate(trials.channels) if name in places and places[name][1] > _FRONT]
    back = [row for row, name in enumerate(trials.channels) if name in places and places[name][1] < _BACK]
    eyes = np.concatenate([trials.X[:, front], trials.eog], axis=1)
    if not eyes.size or trials.seconds < FLASH_WINDOW[1] / 2:
        return None
    sizes = _clear_differences(eyes, trials)
    behind = _clear_differences(trials.X[:, back], trials).max() if back else _BLINK_MICROVOLTS
    if sizes.max() < max(_BLINK_MICROVOLTS, _BLINK_RATIO * behind):
        return None
    names = [*(trials.channels[row] for row in front), *trials.eog_names]
    return Notice(
        "blinks_at_target",
        f"The person seems to blink when their option flashes: the classes differ by {sizes.max():.0f} µV at "
        f"{names[sizes.argmax()] if sizes.argmax() < len(names) else 'the EOG'}, and far less farther back. "
        "A model that learns this fails someone who cannot blink at will.",
    )


def _clear_differences(X: np.ndarray, trials: Trials) -> np.ndarray:
    """For each channel, the largest difference of the two classes' mean waveforms that is no accident, in µV."""
    F = Waveforms(trials.sfreq, _BLINK_BAND)(X)
    first, second = F[trials.y == 0], F[trials.y == 1]
    difference = np.abs(first.mean(axis=0) - second.mean(axis=0))
    error = np.sqrt(first.var(axis=0) / len(first) + second.var(axis=0) / len(second))
    return np.where(difference > _BLINK_ERRORS * error, difference, 0).max(axis=1)
