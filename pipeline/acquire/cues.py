"""What the participant sees and hears at one moment."""

from dataclasses import dataclass
from enum import StrEnum


class Phase(StrEnum):
    OPENING = "opening"
    READY = "ready"
    PREPARE = "prepare"
    TASK = "task"
    REST = "rest"
    BREAK = "break"
    PAUSED = "paused"
    DONE = "done"
    BLINK = "blink"
    WAIT = "wait"  # the next four are of choices
    ASK = "ask"
    FLASH = "flash"
    ANSWER = "answer"


@dataclass(frozen=True)
class Page:
    """The options of a choice, by their places. It holds nothing of the evidence, which could steer the person."""

    title: str
    labels: tuple[str, ...]
    lit: tuple[int, ...] = ()
    target: int | None = None  # that they were told to choose
    is_ignored: bool = False  # they were told to choose nothing
    chosen: int | None = None
    typed: str | None = None  # a speller's text so far
    flash_seconds: float = 0.0  # for which the lit ones show; 0 for as long as the cue lasts


@dataclass(frozen=True)
class Cue:
    phase: Phase
    text: str = ""
    task: str = ""
    symbol: str = ""
    serial: int = 0  # counts the cues of one run
    page: Page | None = None
