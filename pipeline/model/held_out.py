"""A model's score on signal that it was not trained on. Its file, and `Model.score`, hold this as a dictionary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..base.errors import Notice
from ..choosing.tally import ChoiceTally
from ..evaluate.doubts import DOUBTS
from ..evaluate.results import HEADLINES, Verdict
from ..evaluate.statistics import wilson_interval

_DOUBTS = (*DOUBTS, "screening")  # that no repeating removes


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
    questions: ChoiceTally | None = None  # how choices went, or would go
    rest_score: float | None = None  # of a turn in which the person rested

    @property
    def suits_questions(self) -> bool:
        """A weak decoder may, since a question is repeated until the answer is sure."""
        tally, is_doubted = self.questions, any(warning.code in _DOUBTS for warning in self.warnings)
        return tally is not None and tally.is_good and self.level != "chance" and not is_doubted

    @property
    def question_figures(self) -> tuple[KeyFigure, ...]:
        if (tally := self.questions) is None or not tally.asked:
            return ()
        right, wrong = (f"{tally.share(count):.0%}" for count in (tally.right, tally.wrong))
        time = KeyFigure(f"{tally.median_seconds:.0f} s", "for an answer")
        return KeyFigure(right, "of answers right"), KeyFigure(wrong, "wrong"), time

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


@dataclass(frozen=True, kw_only=True)
class HeldOutChoices(HeldOut):
    @property
    def figures(self) -> tuple[KeyFigure, ...]:
        return self.question_figures


@dataclass(frozen=True, kw_only=True)
class HeldOutFlashes(HeldOut):
    """Of flashes that belong to no choice."""

    auc: float

    @property
    def figures(self) -> tuple[KeyFigure, ...]:
        return KeyFigure(f"{self.auc:.2f}", "AUC of single flashes"), KeyFigure("0.50", "by chance")


def held_out_from(score: Mapping[str, Any]) -> HeldOut:
    if not score.get("verdict"):
        return HeldOut()
    figures = score.get("balanced") or score.get("later_days") or score
    shared: dict[str, Any] = {
        "verdict": _verdict(score["verdict"]),
        "interval": tuple(figures["interval"]) if figures.get("interval") else None,
        "scheme": score.get("cv", ""),
        "warnings": tuple(Notice(each["code"], each["message"]) for each in score.get("warnings", ())),
    }
    if stored := score.get("questions"):
        shared["questions"] = ChoiceTally.from_json(stored)
        shared["rest_score"] = None if stored.get("rest_score") is None else float(stored["rest_score"])
    if score["verdict"].get("measure") == "choices":
        tally = shared["questions"]
        shared["interval"] = wilson_interval(tally.share(tally.right), tally.asked)
        return HeldOutChoices(share=tally.share(tally.right), **shared)
    if score["verdict"].get("measure") == "auc":
        shared["interval"] = None
        return HeldOutFlashes(auc=float(score["auc"]), **shared)
    if "hit_rate" in score:
        return HeldOutCommands(
            share=float(score["hit_rate"] or 0),
            false_per_minute=float(score["false_per_minute"] or 0),
            delay=score.get("delay"),
            curve=score.get("curve", ()),
            **shared,
        )
    share, chance = float(figures["accuracy"]), float(figures.get("chance", score["chance"]))
    return HeldOutTrials(share=share, chance=chance, on_later_days=bool(score.get("later_days")), **shared)


def _verdict(stored: Mapping[str, Any]) -> Verdict:
    headline = HEADLINES[stored["level"]]
    return Verdict(stored["level"], headline, stored["message"].removeprefix(f"{headline}. "))
