"""What the participant is asked to do, and the file that holds it."""

import json
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from ...resources import FOLDER
from ..base.errors import InputError
from ..base.writing import replacing
from ..files.text import read_text

FORMAT = "eegsieve-protocol"
VERSION = 2
_FIRST = ("left-right", "switch", "screening", "arrows", "mental-tasks")
BUILT_IN = tuple(dict.fromkeys([*_FIRST, *sorted(path.stem for path in (FOLDER / "protocols").glob("*.json"))]))
_ARROWS = {"left": "←", "right": "→"}
LIMITS = {
    "trials_per_task": (1, 1000),
    "prepare_seconds": (0.5, 600.0),
    "task_seconds": (1.0, 600.0),
    "rest_seconds": (0.5, 600.0),
    "rest_varies": (0.0, 600.0),
    "practice_trials": (0, 20),
    "break_every": (0, 1000),
    "break_seconds": (1.0, 3600.0),
}


@dataclass(frozen=True)
class Task:
    name: str  # the class
    instruction: str = ""  # shown and spoken before the trial; each {number} becomes a new two-digit number
    symbol: str = ""  # shown during the trial, in place of the fixation mark


@dataclass(frozen=True)
class Protocol:
    name: str
    tasks: tuple[Task, ...]
    trials_per_task: int = 20
    prepare_seconds: float = 2.0
    task_seconds: float = 4.0
    rest_seconds: float = 1.5
    break_every: int = 0  # accepted trials; 0 for no breaks
    break_seconds: float = 30.0
    rest_varies: float = 0.0  # each rest is longer by up to this many seconds, so that no cue can be foreseen
    opening: str = ""  # an explanation, shown and spoken before the first trial
    practice_trials: int = 0  # of each task; they come first, and do not count
    keep_blinks: bool = False  # mark trials with a blink or a look, but do not repeat them
    screening: bool = False  # its run serves to choose tasks, so it cannot also score them

    def __post_init__(self) -> None:
        words = [self.name, self.opening, *(text for task in self.tasks for text in asdict(task).values())]
        if not all(isinstance(text, str) and _is_writable(text) for text in words):
            raise InputError("A name, an instruction or a symbol is not plain text. Type it in double quotes.")
        if not self.tasks or len(set(self.classes)) < len(self.tasks):
            raise InputError("A protocol needs at least one task, and a different name for each.")
        if not all(name and name == " ".join(name.split()) for name in self.classes):
            raise InputError("A task's name is empty, or has a line break or spare spaces. Give it a plain one.")
        if not isinstance(self.keep_blinks, bool) or not isinstance(self.screening, bool):
            raise InputError("keep_blinks or screening is neither true nor false. Write it without quotes.")
        for name, (least, most) in LIMITS.items():
            value, whole = getattr(self, name), isinstance(least, int)
            if type(value) not in (int, type(least)) or not least <= value <= most:
                kind = "whole number" if whole else "number"
                raise InputError(f"{name} is {value!r}. Make it a {kind} from {least:g} to {most:g}.")

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(task.name for task in self.tasks)

    @property
    def trials(self) -> int:
        return self.trials_per_task * len(self.tasks)

    @property
    def trial_seconds(self) -> float:
        return self.prepare_seconds + self.task_seconds + self.rest_seconds + self.rest_varies / 2

    @property
    def opening_seconds(self) -> float:
        """Time enough to hear the opening, or to read it slowly."""
        return 2 + len(self.opening.split()) / 2 if self.opening else 0.0

    @property
    def window(self) -> tuple[float, float]:
        """The part of a trial to analyse: all but the response to the beep."""
        return 0.5, float(self.task_seconds)

    def seconds_left(self, accepted: int = 0) -> float:
        """The time that the rest of the run takes, if no trial is repeated."""
        every = self.break_every or math.inf
        breaks = max((self.trials - 1) // every - accepted // every, 0)
        return max(self.trials - accepted, 0) * self.trial_seconds + breaks * self.break_seconds

    def of_tasks(self, names: Sequence[str]) -> "Protocol":
        """With only these tasks. One that it lacks gets its name as its instruction."""
        known = {task.name: task for task in self.tasks}
        return replace(self, tasks=tuple(known.get(name) or Task(name, name, _ARROWS.get(name, "")) for name in names))

    @property
    def minutes(self) -> int:
        briefing = self.opening_seconds + self.practice_trials * len(self.tasks) * self.trial_seconds
        return math.ceil((briefing + self.seconds_left()) / 60)

    def summary(self) -> str:
        classes = ", ".join(self.classes)
        return f"{self.trials_per_task} × {self.task_seconds:g} s each of {classes}. About {self.minutes} min."

    def as_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "version": VERSION, **asdict(self), "tasks": list(map(asdict, self.tasks))}

    def save(self, path: Path) -> None:
        with replacing(path) as draft:
            draft.write_text(json.dumps(self.as_json(), indent=2, ensure_ascii=False) + "\n", encoding="utf-8")


@dataclass(frozen=True)
class ChoiceProtocol:
    """For a run of choices, whose turns are decided as it goes and are kept as events."""

    name: str
    classes: tuple[str, ...]
    window: tuple[float, float]
    seconds: float  # that it may last
    about: str = ""

    @property
    def minutes(self) -> int:
        return math.ceil(self.seconds / 60)

    def seconds_left(self) -> float:
        return self.seconds

    def summary(self) -> str:
        return self.about

    def as_json(self) -> dict[str, Any]:
        return {"name": self.name}


CONVERSATION = ChoiceProtocol("Conversation", (), (0.5, 4.0), 1800.0)


def has_tasks(stored: Mapping[str, Any]) -> bool:
    """Whether a run's protocol is one of cued tasks, rather than of choices."""
    return "tasks" in stored


def _is_writable(text: str) -> bool:
    return not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text)


def load_protocol(name: str | Path) -> Protocol:
    """A built-in protocol by its name, or a file."""
    path = FOLDER / "protocols" / f"{name}.json" if name in BUILT_IN else Path(name)
    if not path.exists():
        raise InputError(f"There is no protocol {name}. Give a file, or one of {', '.join(BUILT_IN)}.")
    text = read_text(path)
    try:
        return protocol_from(json.loads(text))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path.name} is not valid JSON at line {error.lineno}, column {error.colno}. "
            "Check the commas and the straight double quotes there."
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name}: {error}") from error


def protocol_from(content: Any) -> Protocol:
    if not isinstance(content, Mapping) or content.get("format") != FORMAT:
        raise InputError("This is not a protocol. Save one from the protocol editor, and start from that.")
    if str(content.get("version")).removesuffix(".0") not in ("1", "2"):
        raise InputError("This protocol is not of version 1 or 2. Update EEG Sieve to open a newer one.")
    given = _entries({k: v for k, v in content.items() if k not in ("format", "version")}, Protocol)
    if not isinstance(given.get("tasks"), list):
        raise InputError('The protocol has no list of tasks. Add "tasks": [{"name": "left"}, …].')
    tasks = tuple(Task(**_entries(task, Task)) for task in given.pop("tasks"))
    return Protocol(tasks=tasks, **given)


def _entries(content: Any, kind: type) -> dict[str, Any]:
    """The entries as a person typed them, tidied. A misspelt key must not pass for a missing one."""
    known = [each.name for each in fields(kind)]
    if not isinstance(content, Mapping) or "name" not in content:
        raise InputError(f'A {kind.__name__.lower()} has no name. Write it as {{"name": "…", …}}.')
    if unknown := [key for key in content if key not in known]:
        raise InputError(f"There is no setting {unknown[0]!r}. The settings are {', '.join(known)}.")
    return {key: _tidied(key, value) for key, value in content.items()}


def _tidied(key: str, value: Any) -> Any:
    if isinstance(value, str):
        value = " ".join(unicodedata.normalize("NFC", value).split())
        if key in LIMITS and re.fullmatch(r"\d+(\.\d+)?", value):
            value = float(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value
