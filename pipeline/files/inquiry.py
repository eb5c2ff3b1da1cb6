"""What a file does not say about itself, and the user's answers."""

import codecs
import copy
import hashlib
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from ..base.errors import InputError, Notice
from ..eeg.montage import name_key
from .channel_roles import microvolts_in
from .limits import MAX_RATE, MIN_RATE

TOPICS = (
    *("sfreq", "units", "names", "label_column", "axes", "part"),
    *("labels", "positions", "keep", "bad_marks", "encoding"),
)
NONE = "none"  # the answer for no labels, or no positions
_ONLY_FOR = {
    "label_column": "a column of labels is for tables, arrays, XDF and trigger channels",
    "axes": "axes is for arrays",
    "part": "a part is for files with several arrays or streams, and for BrainFlow's tables",
    "positions": "positions is for arrays of continuous EEG",
    "encoding": "an encoding is for tables in text",
}
UNITS = {"uV": 1.0, "mV": 1e3, "V": 1e6}


class Question(InputError):
    """The file cannot be opened until `topic` is answered."""

    def __init__(self, topic: str, problem: str, remedy: str) -> None:
        super().__init__(f"{problem} {remedy}")
        self.topic, self.problem, self.remedy = topic, problem, remedy

    def __reduce__(self) -> tuple[type, tuple[str, str, str]]:
        return Question, (self.topic, self.problem, self.remedy)


class Inquiry:
    """Goes through a reader with the answers, and notes what could be asked about this file."""

    def __init__(self, path: Path, answers: Mapping[str, Any]) -> None:
        self.path = path
        self.answers = {topic: _checked(topic, said) for topic, said in answers.items() if said is not None}
        self.offered: dict[str, tuple[str, ...]] = {}
        self.taken: dict[str, Any] = {}  # what was used, whether answered or worked out
        self.variables: dict[str, str] = {}  # of a file of arrays: each one's name, and what it holds
        self.left_out: dict[str, str] = {}  # the channels that are not used unless they are kept, and why
        self.label_counts: set[int] = set()  # of the lists in the file of labels
        self.layout = ""  # equal for files that would raise the same questions

    def describe(self, *traits: object) -> None:
        """Say what sets this file's layout apart. The first description counts."""
        self.layout = self.layout or hashlib.sha256(ascii(traits).encode()).hexdigest()[:20]

    def choose(self, topic: str, options: Sequence[str], evident: str | None, problem: str) -> str:
        """The option that was answered, or else the evident one. If there is neither, ask."""
        self.offered[topic] = tuple(options)
        chosen = evident
        if (answer := self.answers.get(topic)) is not None:
            alike = [option for option in options if _loosely(option) == _loosely(answer)]
            chosen = answer if answer in options else next(iter(alike), None)
            problem = f"has nothing that fits “{answer}”."
        if chosen is None:
            remedy = f"Choose with {flag(topic)}: {' | '.join(options[:40])}."
            raise Question(topic, f"{self.path.name} {problem}", remedy)
        self.taken[topic] = chosen
        return chosen

    def about(self, other: Path) -> "Inquiry":
        """For one of the files in a folder. What is offered and taken there is noted here."""
        inquiry = copy.copy(self)
        inquiry.path = other
        return inquiry

    def keeps(self, name: str) -> bool:
        return name_key(name) in map(name_key, self.answers.get("keep", ()))

    def unused(self) -> list[Notice]:
        """For the answers to what this file never asked."""
        idle = [topic for topic in self.answers if topic in _ONLY_FOR and topic not in self.taken]
        return [
            Notice("unused", f"The choice of {_ONLY_FOR[topic]}, so it has no effect ({flag(topic)}).")
            for topic in idle
        ]

    def ask_rate(self, problem: str = "does not say how many samples it has a second.") -> float:
        if "sfreq" not in self.answers:
            raise Question("sfreq", f"{self.path.name} {problem}", "Give the rate with --sfreq HZ.")
        return self.answers["sfreq"]


def flag(topic: str) -> str:
    return "--" + topic.replace("_", "-")


def _loosely(text: str) -> str:
    return "".join(text.casefold().replace("_", " ").split())


def _checked(topic: str, answer: Any) -> Any:
    if topic not in TOPICS:
        raise InputError(f"Files are not asked for “{topic}”. Choose from {', '.join(TOPICS)}.")
    if topic == "sfreq":
        if not (isinstance(answer, Real) and MIN_RATE <= float(answer) <= MAX_RATE):
            raise InputError(f"A rate of {answer} Hz is not possible. Give {MIN_RATE} to {MAX_RATE} Hz.")
        return float(answer)
    if topic == "units":
        for unit, size in UNITS.items():
            if size == microvolts_in(str(answer)):
                return unit
        raise InputError(f"There is no unit “{answer}”. Choose uV, mV or V.")
    if topic == "bad_marks" and answer not in ("heed", "ignore"):
        raise InputError(f"A file's bad marks cannot be “{answer}”. Choose heed or ignore.")
    if topic == "labels":
        return str(Path(str(answer)).absolute())
    if topic == "encoding":
        return _encoding(str(answer))
    if topic in ("names", "keep"):
        return [str(name).strip() for name in (answer.split(",") if isinstance(answer, str) else answer)]
    return str(answer)


def _encoding(name: str) -> str:
    try:
        b"\xff".decode(name, "replace")  # which also refuses the codecs that give no text
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding “{name}”. Give one such as cp1250, cp1251 or shift_jis.") from None
    return codecs.lookup(name).name
