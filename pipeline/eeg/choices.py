"""Choices in a recording. They are ordinary events, so any format can carry them.

`ask` begins a choice, `ask/OPTION` one whose answer was given, and `ask/-` one that was to be ignored.
`lit/A+B` is a turn that lights those options.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .recording import Event, Recording

NOTHING = "-"  # what is wanted in a choice that is to be ignored
TARGET, OTHER = "target", "other"  # the classes of flashes
FLASH_WINDOW = (0.0, 0.8)  # seconds from a flash
_ASK, _LIT, _SKIPPED = "ask", "lit/", "skipped/"
_FLASHES_WITHIN = 0.6  # seconds from one to the next; slower turns are for imagery


@dataclass(frozen=True)
class Turn:
    sample: int
    lit: tuple[str, ...]


@dataclass(frozen=True)
class Choice:
    sample: int
    wanted: str | None  # None if that is not known
    turns: tuple[Turn, ...]

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(sorted({option for turn in self.turns for option in turn.lit}))

    @property
    def has_target(self) -> bool:
        return self.wanted not in (None, NOTHING)


def ask_label(wanted: str | None) -> str:
    return _ASK if wanted is None else f"{_ASK}/{wanted}"


def turn_label(lit: Collection[str], counts: bool = True) -> str:
    """A turn that does not count was shown, but late or on a bad signal."""
    return (_LIT if counts else _SKIPPED) + "+".join(lit)


def is_of_a_choice(label: str) -> bool:
    return label == _ASK or label.startswith((f"{_ASK}/", _LIT, _SKIPPED))


def choices_in(recording: Recording) -> list[Choice]:
    """In time order. A turn before the first `ask`, or one that was rejected, belongs to none."""
    found: list[tuple[Event, list[Turn]]] = []
    for event in sorted(recording.events, key=lambda event: (event.sample, event.label.startswith(_LIT))):
        if event.label.partition("/")[0] == _ASK:
            found.append((event, []))
        elif found and event.label.startswith(_LIT) and not event.rejected:
            found[-1][1].append(Turn(event.sample, tuple(filter(None, event.label.removeprefix(_LIT).split("+")))))
    return [Choice(ask.sample, ask.label.partition("/")[2] or None, tuple(turns)) for ask, turns in found]


def are_flashes(samples: Sequence[int], sfreq: float) -> bool:
    """Whether events at these samples come several a second."""
    gaps = [later - earlier for earlier, later in pairwise(sorted(set(samples)))]
    return len(gaps) >= 20 and bool(np.median(gaps) < _FLASHES_WITHIN * sfreq)


def labelled_turns(choices: Sequence[Choice], wanted: str, unwanted: str) -> list[Event]:
    """An event for each turn whose choice had a known answer."""
    known = [(turn, choice.wanted) for choice in choices if choice.has_target for turn in choice.turns]
    return [Event(turn.sample, wanted if answer in turn.lit else unwanted) for turn, answer in known]


def with_flash_classes(recording: Recording) -> Recording:
    """Flashes with a known answer also become `target` and `other` events, so that they can be trials like any."""
    choices = choices_in(recording)
    if not are_flashes([turn.sample for choice in choices for turn in choice.turns], recording.sfreq):
        return recording
    if not (flashes := labelled_turns(choices, TARGET, OTHER)):
        return recording
    events = [event for event in recording.events if event.label not in (TARGET, OTHER)]
    return replace(
        recording,
        events=tuple(sorted([*events, *flashes], key=lambda event: event.sample)),
        classes={OTHER: OTHER, TARGET: TARGET},
        window=FLASH_WINDOW,
    )
