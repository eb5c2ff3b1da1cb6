"""Adding up the scores of a choice's turns, over its options and over "not answering".

If the person wants an option, the turns that light it score higher than the others. Neither the level nor the spread
of today's scores is taken on trust: both are integrated out, as in a sequential t-test. So a day on which everything
scores high gives no answer, and any model's scores will do, whatever their scale.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..base.errors import InputError

USUAL_SURE = 0.99
LEAST_SURE, MOST_SURE = 0.9, 0.99999
_SPREADS = np.geomspace(0.15, 3.0, 24)  # as shares of the spread of all the scores so far
_FIT = -np.log(_SPREADS) - (_SPREADS**-2 - 1) / 2  # each one's log likelihood a turn, if nobody is answering
_REST_WANDERS = 0.35  # spreads by which the level of rest differs from one run to the next
_MOST_FROM_LEVEL = np.log(5.0)  # the most that the level counts for, since today's rest may lie elsewhere


class Response(NamedTuple):
    sizes: tuple[float, ...]  # by how many spreads it may lift a score
    fewest: int  # turns of an option before it can be picked, since a score or two can be artifacts


ANY_RESPONSE = Response((0.7, 1.0, 1.5, 2.2, 3.3, 5.0), 3)
IMAGERY_RESPONSE = Response((1.0, 1.5, 2.2, 3.3), 2)  # it has few turns, so it cannot afford to look for every size


class Evidence:
    """For one choice. `rest` is the score of a turn without a response, where that is known.

    `prior` weighs the options against each other. It never lowers the odds of "not answering", so it cannot pick.
    """

    def __init__(
        self,
        options: Sequence[str],
        sure: float = USUAL_SURE,
        response: Response = ANY_RESPONSE,
        *,
        rest: float | None = None,
        prior: Mapping[str, float] | None = None,
    ) -> None:
        self.options, self._sure, self._rest = tuple(options), checked_sure(sure), rest
        self._responses, self._fewest = np.array(response.sizes)[:, None], response.fewest
        weights = np.array([prior.get(option, 0.0) if prior else 1.0 for option in self.options])
        count = len(self.options)
        # Not answering is as likely as all options but one together.
        self._odds = weights / weights.sum() * count / max(count - 1, 1)
        self.turns = 0
        self.picked: str | None = None
        self._first = self._sum = self._squares = 0.0  # of the scores, less the first so that nothing cancels
        self._lit, self._lit_sum = np.zeros(count), np.zeros(count)

    def add(self, lit: Collection[str], score: float) -> str | None:
        """Take in a turn. Gives the option that is now sure enough, if any; later turns change nothing."""
        if self.picked is None:
            self._take_in(np.array([option in lit for option in self.options]), score)
            if self._lit.min() > 0 and self._lit.max() >= self._fewest:
                chances = self.chances()
                best = int(chances.argmax())
                if chances[best] >= self._sure and self._lit[best] >= self._fewest:
                    self.picked = self.options[best]
        return self.picked

    def chances(self) -> np.ndarray:
        """Of each option. What they leave of 1 is the chance that the person is not answering."""
        odds = self._odds * self._likelihood_ratios()
        return odds / (1 + odds.sum())

    def _take_in(self, lit: np.ndarray, score: float) -> None:
        if not self.turns:
            self._first = score
        score -= self._first
        self.turns += 1
        self._sum += score
        self._squares += score**2
        self._lit += lit
        self._lit_sum += lit * score

    def _likelihood_ratios(self) -> np.ndarray:
        """Of each option against "not answering". The arrays are (options, responses, spreads)."""
        turns, mean = self.turns, self._sum / max(self.turns, 1)
        scatter = self._squares - turns * mean**2
        if turns < 2 or scatter <= 1e-12 * self._squares:
            return np.ones(len(self.options))
        spreads, silent = _SPREADS * math.sqrt(scatter / (turns - 1)), (turns - 1) * _FIT
        lit = self._lit[:, None, None]
        contrast = self._lit_sum[:, None, None] - lit * mean
        gain = self._responses * (contrast / spreads - self._responses * (lit * (1 - lit / turns) / 2))
        if self._rest is not None:
            gain = gain + self._from_the_level((self._first + mean - self._rest) / spreads, lit / turns)
        answering = np.exp(np.minimum(silent + gain, 600)).sum(axis=(1, 2))
        return answering / (len(self._responses) * np.exp(silent).sum())

    def _from_the_level(self, level: np.ndarray, share_lit: np.ndarray) -> np.ndarray:
        """Answering lifts the mean score part of the way from rest to acting. Not answering leaves it at either end."""
        variance = 1 / self.turns + _REST_WANDERS**2

        def fit(expected: np.ndarray | float) -> np.ndarray:
            return np.square(level - expected) / (-2 * variance)

        at_an_end = np.logaddexp(fit(0.0), fit(self._responses)) - math.log(2)
        return (fit(self._responses * share_lit) - at_an_end).clip(-_MOST_FROM_LEVEL, _MOST_FROM_LEVEL)


def log_odds(probabilities: np.ndarray, index: int) -> np.ndarray:
    """The score of that class, for the probabilities of two."""
    logs = np.log(np.maximum(probabilities, 1e-100))
    return logs[..., index] - logs[..., 1 - index]


def checked_sure(sure: float) -> float:
    if not LEAST_SURE <= sure <= MOST_SURE:
        raise InputError(f"An answer can be from {LEAST_SURE} to {MOST_SURE} sure (--sure). The usual is {USUAL_SURE}.")
    return float(sure)
