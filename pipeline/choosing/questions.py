"""What is asked, and what came of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from ..eeg.choices import NOTHING

NO_ANSWER = "No answer"
NO_BASIS = "An answer can be wrong. It is no basis for consent or for a medical decision."


class Kind(StrEnum):
    """These are stored in a conversation's log."""

    QUESTION = "question"
    AGAIN = "again"
    CHECK = "check"  # of today's reliability
    LAG = "lag"
    CALIBRATION = "calibration"
    PHRASE = "phrase"
    LETTER = "letter"


NEVER_ANSWERED = (Kind.CALIBRATION, Kind.LAG)  # they take all their turns, and only teach or measure


@dataclass(frozen=True)
class Option:
    code: str  # short, and without spaces or a plus
    label: str  # as it is shown; empty for a place that only fills the page
    said: str = ""  # when it is picked
    sent: str = ""  # to the outputs that are on

    @classmethod
    def of_phrase(cls, code: str, phrase: str) -> "Option":
        return cls(code, phrase, phrase, f"{phrase} ")


YES_NO = (Option.of_phrase("yes", "Yes"), Option.of_phrase("no", "No"))


def options_of(phrases: Sequence[str]) -> tuple[Option, ...]:
    return tuple(Option.of_phrase(f"p{number}", phrase) for number, phrase in enumerate(phrases, 1))


@dataclass(frozen=True)
class Question:
    kind: Kind
    text: str
    options: tuple[Option, ...]
    wanted: str | None = None  # the code that the person is told to choose, or NOTHING
    prior: Mapping[str, float] | None = None
    caution: float = 1.0  # times fewer errors than the setting allows
    typed: str | None = None  # what a speller holds so far

    @property
    def is_their_own(self) -> bool:
        """It runs without the operator, and waits in silence."""
        return self.kind in (Kind.PHRASE, Kind.LETTER)

    def option(self, code: str | None) -> Option | None:
        return next((option for option in self.options if option.code == code), None)

    def weights(self) -> dict[str, float] | None:
        """Rounded as the log keeps them. A blank place cannot be picked."""
        if self.prior is None and all(option.label for option in self.options):
            return None
        given = self.prior or {}
        return {each.code: round(given.get(each.code, 1.0), 4) if each.label else 0.0 for each in self.options}


@dataclass(frozen=True)
class Answer:
    question: Question
    picked: Option | None
    turns: int  # that counted
    seconds: float  # that it took
    when: str  # ISO date and time
    note: str = ""  # why there is none, if the person is not the cause

    @property
    def text(self) -> str:
        return self.picked.said or self.picked.label if self.picked else NO_ANSWER


def instruction(wanted: Option | None) -> tuple[str, str]:
    """The words and the code for a question whose answer is given. None asks for no answer."""
    if wanted is None:
        return "Choose nothing this time. Let your mind wander.", NOTHING
    return f"Choose {wanted.label}", wanted.code
