"""How a road gives its turns: how many options at once, in what order, and how fast."""

import math
from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .questions import Option, Question

MOST_FLASHES_A_SECOND = 3  # of one option, as WCAG 2.3.1 allows
FLASH_SECONDS, SLOW_FLASH_SECONDS = 0.15, 0.35  # at least, from one flash to the next
_BETWEEN_OWN_FLASHES = 0.4  # seconds; a response needs as long to recover
_RARE = 7  # an option flashes about one time in so many, since the response is to what is rare
_FEWEST_PLACES = 6
_APART = {1: (1,), 2: (0, 2), 3: (0, 2, 4), 4: (0, 2, 3, 5), 5: (0, 1, 2, 3, 5)}  # places in two rows of three
_FLASH_ROUNDS, _GROUPED_ROUNDS = 12, 15
FIXED_ROUNDS = 10  # of a choice that teaches or measures, and so never stops early
_MOST_SPOKEN = 4  # options in one turn of imagery


@dataclass(frozen=True)
class Pace:
    turn_seconds: float  # of imagining, or from one flash to the next
    is_flashing: bool = False

    @classmethod
    def of_flashes(cls, slow: bool = False) -> "Pace":
        return cls(SLOW_FLASH_SECONDS if slow else FLASH_SECONDS, is_flashing=True)

    @property
    def lit_seconds(self) -> float:
        return min(0.55 * self.turn_seconds, 0.12)

    @property
    def fixed_choice_seconds(self) -> float:
        """About; the screen adds a little to each flash."""
        return 3 + FIXED_ROUNDS * _RARE * (self.turn_seconds + 0.02)

    def filled(self, question: Question) -> Question:
        """With blank places, so that the wanted flash is rare among few options too."""
        if not self.is_flashing or len(question.options) >= _FEWEST_PLACES:
            return question
        placed = dict(zip(_APART[len(question.options)], question.options, strict=True))
        options = (placed.get(place) or Option(f"blank{place}", "") for place in range(_FEWEST_PLACES))
        return replace(question, options=tuple(options))

    def group_size(self, options: int) -> int:
        return max(options // _RARE if self.is_flashing else min(options // 2, _MOST_SPOKEN), 1)

    def turns_a_round(self, options: int) -> int:
        return math.ceil(options / self.group_size(options))

    def most_turns(self, options: int) -> int:
        if not self.is_flashing:
            return 16 + 8 * math.ceil(math.log2(options))
        return self.turns_a_round(options) * (_FLASH_ROUNDS if self.group_size(options) == 1 else _GROUPED_ROUNDS)

    def order(self, codes: Sequence[str], rng: np.random.Generator) -> "TurnOrder":
        if not self.is_flashing:
            return TurnOrder(codes, self.group_size(len(codes)), rng)
        dark_turns = math.ceil(_BETWEEN_OWN_FLASHES / self.turn_seconds) - 1
        return TurnOrder(codes, self.group_size(len(codes)), rng, dark_turns, columns_for(len(codes)))


class FlashGuard:
    """The last word on safety, by the wall's clock: whatever was planned, no place flashes too often."""

    def __init__(self) -> None:
        self._times: defaultdict[int, deque[float]] = defaultdict(lambda: deque(maxlen=MOST_FLASHES_A_SECOND))

    def allows(self, places: Sequence[int], now: float) -> bool:
        """If so, they count as flashed at this time in seconds."""
        recent = [self._times[place] for place in places]
        if any(len(times) == times.maxlen and now - times[0] <= 1 for times in recent):
            return False
        for times in recent:
            times.append(now)
        return True


def columns_for(places: int) -> int:
    return places if places <= 3 else math.ceil(math.sqrt(places))


class TurnOrder:
    """Each turn lights the options that have had the fewest, in new company each time. It never looks at the evidence.

    An option stays dark for `dark_turns` after its own. With `columns`, neighbours on the page never light together.
    """

    def __init__(
        self, codes: Sequence[str], size: int, rng: np.random.Generator, dark_turns: int = 0, columns: int = 0
    ) -> None:
        self._codes, self._size, self._rng, self._dark_turns = list(codes), size, rng, dark_turns
        count = len(codes)
        self._had, self._last = np.zeros(count, dtype=int), np.full(count, -np.inf)
        self._together = np.zeros((count, count), dtype=int)
        self._turn = 0
        self._clashes = np.eye(count, dtype=bool)
        if columns:
            row, column = np.divmod(np.arange(count), columns)
            self._clashes = (abs(row[:, None] - row) <= 1) & (abs(column[:, None] - column) <= 1)

    def next(self, not_with: Collection[str] = ()) -> tuple[str, ...]:
        free = (self._turn - self._last > self._dark_turns) & [code not in not_with for code in self._codes]
        chosen: list[int] = []
        company = np.zeros(len(free), dtype=int)  # how often each was lit with those chosen so far
        while len(chosen) < self._size and free.any():
            chosen.append(best := int(np.lexsort((self._rng.random(len(free)), company, self._had, ~free))[0]))
            free &= ~self._clashes[best]
            company += self._together[best]
        for index in chosen:
            self._had[index] += 1
            self._last[index] = self._turn
            self._together[index][chosen] += 1
        self._turn += 1
        return tuple(self._codes[index] for index in sorted(chosen))

    def give_again(self, lit: Collection[str]) -> None:
        """That turn did not count, so its options are owed another."""
        self._had[np.isin(self._codes, list(lit))] -= 1
