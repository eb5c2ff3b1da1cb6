"""A model's score on signal that it was not trained on. Its file, and `Model.score`, hold this as a dictionary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..base.errors import Notice
from ..evaluate.results import HEADLINES, Verdict


@dataclass(frozen=True)
class KeyFigure:
    value: str  # such as "85%"
    meaning: str  # such as "of commands caught"


@dataclass(frozen=True, kw_only=True)
class HeldOut:
    """As it stands, this is of a model that was never scored."""

    verdict: Verdict | None = None
    share: float | None = None  # of the trials that were right, or of the commands that were caught
    interval: tuple[float, float] | None = None  # 95 %
    false_per_minute: float | None = None
    scheme: str = ""  # of the folds
    warnings: tuple[Notice, ...] = ()

    @property
    def level(self) -> str:
        return self.verdict.level if self.verdict else "uncertain"

    @property
    def figures(self) -> tuple[KeyFigure, ...]:
        """Three at most, the most telling first."""
        return ()

    @property
    def brief(self) -> str:
        if self.verdict is None:
            return "not scored"
        figures = " and ".join(f"{figure.value} {figure.meaning}" for figure in self.figures[:2])
        return f"{self.verdict.headline.lower()}, {figures}"


@dataclass(frozen=True, kw_only=True)
class HeldOutTrials(HeldOut):
    chance: float
    on_later_days: bool = False

    @property
    def figures(self) -> tuple[KeyFigure, ...]:
        right = KeyFigure(f"{self.share:.0%}", "right on later days" if self.on_later_days else "right")
        return right, KeyFigure(f"{self.chance:.0%}", "by chance")


@dataclass(frozen=True, kw_only=True)
class HeldOutCommands(HeldOut):
    delay: float | None = None  # seconds from a cue to its command
    curve: Sequence[Mapping[str, float]] = ()  # hits and false commands at each threshold

    @property
    def figures(self) -> tuple[KeyFigure, ...]:
        caught = KeyFigure(f"{self.share:.0%}", "of commands caught")
        false = KeyFigure(f"{self.false_per_minute:.1f}", "false commands a minute")
        if self.delay is None:
            return caught, false
        return caught, false, KeyFigure(f"{self.delay:.1f} s", "for a command")


def held_out_from(score: Mapping[str, Any]) -> HeldOut:
    if not score.get("verdict"):
        return HeldOut()
    figures = score.get("later_days") or score
    shared: dict[str, Any] = {
        "verdict": _verdict(score["verdict"]),
        "interval": tuple(figures["interval"]) if figures.get("interval") else None,
        "scheme": score.get("cv", ""),
        "warnings": tuple(Notice(each["code"], each["message"]) for each in score.get("warnings", ())),
    }
    if "hit_rate" in score:
        return HeldOutCommands(
            share=float(score["hit_rate"] or 0),
            false_per_minute=float(score["false_per_minute"] or 0),
            delay=score.get("delay"),
            curve=score.get("curve", ()),
            **shared,
        )
    share, chance = float(figures["accuracy"]), float(score["chance"])
    return HeldOutTrials(share=share, chance=chance, on_later_days=figures is not score, **shared)


def _verdict(stored: Mapping[str, Any]) -> Verdict:
    headline = HEADLINES[stored["level"]]
    return Verdict(stored["level"], headline, stored["message"].removeprefix(f"{headline}. "))
