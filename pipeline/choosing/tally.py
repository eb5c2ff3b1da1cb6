"""Right, wrong, unanswered and unasked. The four are always kept apart: a wrong word does more harm than none."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..base.wording import counted
from ..eeg.choices import NOTHING, Choice, Turn
from .evidence import Evidence

_ENOUGH_RIGHT, _BEARABLE = 0.7, 0.05  # shares of the choices


@dataclass(frozen=True)
class Pick:
    """What came of one choice."""

    wanted: str | None
    picked: str | None
    turns: int  # that were used
    took: float = 0.0  # seconds from its first turn until the last that was used had been scored

    @property
    def outcome(self) -> str:
        """Empty if what was wanted is not known."""
        if self.wanted is None:
            return ""
        if self.wanted == NOTHING:
            return "quiet" if self.picked is None else "unasked"
        if self.picked is None:
            return "unanswered"
        return "right" if self.picked == self.wanted else "wrong"


def pick_from(
    choice: Choice, scored: Iterable[tuple[Turn, float | None]], evidence: Evidence, sfreq: float, reach: float
) -> Pick:
    """What fresh `evidence` makes of a choice's turns. `reach` is the seconds from a turn until it can be scored."""
    first = last = choice.turns[0].sample
    for turn, score in scored:
        if score is not None and evidence.picked is None:
            evidence.add(turn.lit, score)
            last = turn.sample
    return Pick(choice.wanted, evidence.picked, evidence.turns, (last - first) / sfreq + reach)


@dataclass(frozen=True)
class ChoiceTally:
    right: int = 0
    wrong: int = 0
    unanswered: int = 0
    unasked: int = 0
    ignored: int = 0  # the choices that were to get no answer
    median_turns: float | None = None  # of all that were asked, answered or not
    median_seconds: float | None = None

    @classmethod
    def of(cls, picks: Iterable[Pick]) -> "ChoiceTally":
        picks = list(picks)
        count = [pick.outcome for pick in picks].count
        asked = [pick for pick in picks if pick.wanted != NOTHING]
        return cls(
            *map(count, ("right", "wrong", "unanswered", "unasked")),
            ignored=count("quiet") + count("unasked"),
            median_turns=float(np.median([pick.turns for pick in asked])) if asked else None,
            median_seconds=float(np.median([pick.took for pick in asked])) if asked else None,
        )

    @property
    def asked(self) -> int:
        return self.right + self.wrong + self.unanswered

    @property
    def is_good(self) -> bool:
        are_errors_rare = self.share(self.wrong) <= _BEARABLE and self.unasked <= _BEARABLE * self.ignored
        return self.share(self.right) >= _ENOUGH_RIGHT and are_errors_rare

    @property
    def mood(self) -> str:
        return "bad" if self.wrong or self.unasked else "good" if self.is_good else "warn"

    @property
    def advice(self) -> str:
        """For the operator, after a few known questions."""
        if self.wrong or self.unasked:
            return "Do not trust today's answers. Check the electrodes, and that the task is understood."
        return "So few cannot rule out an error." if self.is_good else "Expect many questions to go unanswered."

    def share(self, count: int) -> float:
        """Of those that were asked."""
        return count / max(self.asked, 1)

    def sentence(self) -> str:
        sentences = []
        if self.asked:
            sentences.append(
                f"Of {counted(self.asked, 'choice')} with a known answer, {self.right} right, {self.wrong} wrong and "
                f"{self.unanswered} unanswered, typically after {self.median_seconds:.0f} s."
            )
        if self.ignored:
            sentences.append(f"Of {self.ignored} to be ignored, {self.unasked} got an answer unasked.")
        return " ".join(sentences) or "No choice had a known answer, so there is no score."

    def forecast(self) -> str:
        """The same for questions that were made up of held-out trials, whose number means nothing."""
        right, wrong, unanswered = map(self.share, (self.right, self.wrong, self.unanswered))
        return (
            f"Yes/no questions would be about {right:.0%} right, {wrong:.0%} wrong and {unanswered:.0%} unanswered, "
            f"typically after {self.median_seconds:.0f} s. If they did not answer, "
            f"{self.unasked / max(self.ignored, 1):.0%} would get an answer unasked."
        )

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "ChoiceTally":
        counts = [int(stored[key]) for key in ("right", "wrong", "unanswered", "unasked", "ignored")]
        turns, seconds = (float(stored[key] or 0) for key in ("median_turns", "median_seconds"))
        return cls(*counts, median_turns=turns, median_seconds=seconds)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)
