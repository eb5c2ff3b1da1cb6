"""The log of a conversation: a file beside its run with one JSON object a line, which only grows."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ...base.tables import Table
from ...base.wording import counted, listed
from ...choosing.evidence import USUAL_SURE
from ...choosing.questions import NO_ANSWER, Answer, Kind
from ...choosing.spelling import SPEAK
from ...choosing.tally import ChoiceTally, Pick
from ...eeg.choices import NOTHING
from ...files.text import read_text

FORMAT, VERSION = "eegsieve-conversation", 1
ENDING = ".answers.jsonl"
_KINDS = {"sample": int, "turns": int, "seconds": float, "sure": float, "lag": float, "when": str, "options": dict}


@dataclass(frozen=True)
class Heading:
    """What a replay needs to give the same answers."""

    model: str = ""  # its identity; empty in a calibration
    adapt: bool = False
    without: tuple[str, ...] = ()


@dataclass(frozen=True)
class Entry:
    when: str  # ISO date and time of the answer
    kind: str
    question: str
    answer: str  # in words; empty for none
    picked: str | None
    wanted: str | None
    options: Mapping[str, str]  # code → text
    sample: int  # of its `ask` event
    turns: int
    seconds: float
    sure: float = USUAL_SURE
    prior: Mapping[str, float] | None = None
    lag: float = 0.0
    note: str = ""
    typed: str | None = None  # what the speller held before

    @classmethod
    def of(cls, answer: Answer, sample: int, sure: float, lag: float) -> "Entry":
        question, picked = answer.question, answer.picked
        return cls(
            *(answer.when, question.kind, question.text, answer.text if picked else ""),
            picked=picked.code if picked else None,
            wanted=question.wanted,
            options={option.code: option.label for option in question.options},
            sample=sample,
            turns=answer.turns,
            seconds=round(answer.seconds, 2),
            sure=sure,
            prior=question.weights(),
            lag=lag,
            note=answer.note,
            typed=question.typed,
        )

    @property
    def is_worth_showing(self) -> bool:
        """A page that waits in silence leaves many that are not."""
        return self.picked is not None or self.kind not in (Kind.PHRASE, Kind.LETTER)


@dataclass(frozen=True)
class Log:
    run: Path  # its header
    heading: Heading = field(default_factory=Heading)
    entries: tuple[Entry, ...] = ()

    @property
    def is_conversation(self) -> bool:
        return bool(self.heading.model)

    @property
    def reliability(self) -> ChoiceTally:
        checks = [entry for entry in self.entries if entry.kind == Kind.CHECK and not entry.note]
        return ChoiceTally.of(Pick(entry.wanted, entry.picked, entry.turns, entry.seconds) for entry in checks)

    @property
    def has_targets(self) -> bool:
        """Whether a model can learn from its run."""
        return not self.is_conversation and any(entry.wanted != NOTHING and not entry.note for entry in self.entries)

    def summary(self) -> str:
        if not self.is_conversation:
            return counted(len(self.entries), "choice")
        own = [entry for entry in self.entries if entry.is_worth_showing and entry.wanted is None]
        said = [entry.answer or NO_ANSWER for entry in own if entry.kind != Kind.LETTER or entry.picked == SPEAK]
        return f"{counted(len(said), 'answer')}: {listed(said, 6)}" if said else "no answer of their own"

    def table(self) -> Table:
        rows = [
            [entry.when[11:19], _asked(entry), entry.answer or NO_ANSWER, round(entry.seconds), entry.note]
            for entry in self.entries
            if entry.is_worth_showing and entry.kind != Kind.LAG
        ]
        return Table(("Time", "Question", "Answer", "Seconds", "Note"), rows)


def _asked(entry: Entry) -> str:
    own = {Kind.PHRASE: "Their phrases", Kind.LETTER: f"Spelling: {entry.typed or ''}".strip()}
    if entry.kind in own:
        return own[Kind(entry.kind)]
    text = entry.question or "Asked aloud"
    return f"Again: {text}" if entry.kind == Kind.AGAIN else text


def log_path(run: Path) -> Path:
    return run.with_name(run.stem + ENDING)


def append(run: Path, heading: Heading, entry: Entry) -> None:
    """It is on the disk when this returns."""
    path = log_path(run)
    try:
        first = [] if path.exists() else [{"format": FORMAT, "version": VERSION, **asdict(heading)}]
        lines = [*first, asdict(entry)]
        with path.open("a", encoding="utf-8", newline="\n") as file:
            file.write("".join(json.dumps(line, ensure_ascii=False) + "\n" for line in lines))
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise InputError(
            f"Cannot write {path.name}: {error.strerror}. Make room on the disk, and ask again."
        ) from error


def read_log(run: Path) -> Log | None:
    """None if the run has none. Half a last line, as a crash leaves it, is passed over."""
    if not (path := log_path(run)).is_file():
        return None
    try:
        first, *others = _objects(read_text(path))
        if first["version"] <= VERSION:
            heading = Heading(str(first["model"]), bool(first["adapt"]), tuple(first["without"]))
            return Log(run, heading, tuple(map(_entry, others)))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path.name} is damaged, so its answers are not shown. Restore it from a copy.") from error
    raise InputError(f"{path.name} was written by a newer EEG Sieve. Update to read it.")


def _objects(text: str) -> Iterator[Any]:
    lines = [line for line in text.split("\n") if line.strip()]
    for number, line in enumerate(lines, 1):
        try:
            yield json.loads(line)
        except ValueError:
            if number < len(lines):
                raise


def _entry(stored: Mapping[str, Any]) -> Entry:
    entry = Entry(**{key: _KINDS[key](value) if key in _KINDS else value for key, value in stored.items()})
    if not math.isfinite(entry.seconds + entry.sure + entry.lag):
        raise ValueError("a number is not finite")
    return entry
