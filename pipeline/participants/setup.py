"""A participant's own settings, and the file that holds them."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from itertools import groupby
from typing import Any

from ..acquire.protocol import Protocol, protocol_from
from ..base.errors import InputError
from ..choosing.evidence import USUAL_SURE, checked_sure
from ..choosing.spelling import ALPHABET, LANGUAGES, checked_alphabet, words_in
from ..live.outputs.keyboard import KEY_NAMES
from ..live.tuning import Tuning

FORMAT, VERSION = "eegsieve-participant", 2
MOST_PHRASES = 16  # in a set
_MOST_WORDS = 2000


@dataclass(frozen=True)
class Setup:
    source: Mapping[str, Any] = field(default_factory=dict)  # an `Address`
    names: tuple[str, ...] = ()  # of the device's channels
    only: tuple[str, ...] = ()  # the electrodes to record; all if empty
    protocol: Mapping[str, Any] = field(default_factory=dict)  # their tasks; if empty, the road's first
    phrases: tuple[str, ...] = ()  # an empty one divides two sets
    road: str = "imagery"
    model: str | None = None  # the file of the one in use; empty for none, and None in version 1
    false_per_minute: float = 1.0  # that a new switch is allowed
    tuning: Tuning = field(default_factory=Tuning)
    keys: Mapping[str, str] = field(default_factory=dict)  # command → key
    sure: float = USUAL_SURE  # that an answer must be
    can_see: bool | None = None  # the screen; None until the operator was asked
    photosensitive: bool | None = None  # or not known to be safe; None until the operator was asked
    slow: bool = False  # flashes
    alphabet: str = ALPHABET
    language: str = "en"  # of the suggested words
    words: tuple[str, ...] = ()  # that they have spelt, the latest last

    @property
    def phrase_sets(self) -> list[tuple[str, ...]]:
        return [tuple(phrases) for is_set, phrases in groupby(self.phrases, bool) if is_set]

    def with_words(self, text: str) -> tuple[str, ...]:
        return (*self.words, *words_in(text))[-_MOST_WORDS:]

    def chosen_protocol(self) -> Protocol | None:
        with suppress(InputError):
            return protocol_from(self.protocol)
        return None

    def keys_for(self, commands: Sequence[str]) -> dict[str, str]:
        """A command without a key of its own gets one of the first."""
        return {command: self.keys.get(command, usual) for command, usual in zip(commands, KEY_NAMES, strict=False)}

    def as_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "version": VERSION, **asdict(self)}


def phrases_from(text: str) -> tuple[str, ...]:
    """From one phrase a line, with empty lines between the sets."""
    sets = Setup(phrases=tuple(" ".join(line.split()) for line in text.splitlines())).phrase_sets
    sets = [tuple(dict.fromkeys(phrases)) for phrases in sets]
    if odd := [phrases for phrases in sets if not 2 <= len(phrases) <= MOST_PHRASES]:
        raise InputError(f"The set of “{odd[0][0]}” has {len(odd[0])}. Give each set 2 to {MOST_PHRASES} phrases.")
    return tuple(phrase for phrases in sets for phrase in (*phrases, ""))[:-1]


def setup_from(text: str, name: str) -> Setup:
    """`name` is what to call the file if it cannot be read."""
    try:
        content = json.loads(text)
        if content["version"] <= VERSION:
            given = [each.name for each in fields(Setup) if content.get(each.name) is not None]
            return _checked(Setup(**{key: _typed(key, content[key]) for key in given}))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{name} is damaged. Delete it, and set the sitting up anew.") from error
    raise InputError(f"{name} was written by a newer EEG Sieve. Update to use it.")


def _typed(key: str, value: Any) -> Any:
    usual = getattr(Setup(), key)
    if isinstance(usual, Tuning):
        return replace(Tuning(**value), without=())
    if isinstance(usual, tuple):
        return tuple(map(str, value))
    return value if usual is None else type(usual)(value)


def _checked(setup: Setup) -> Setup:
    if not set(setup.keys.values()) <= set(KEY_NAMES) or not 0 < setup.false_per_minute <= 30:
        raise ValueError("a setting is out of range")
    if setup.language not in LANGUAGES or not {setup.can_see, setup.photosensitive} <= {True, False, None}:
        raise ValueError("a setting is not one of those that are offered")
    checked_sure(setup.sure)
    checked_alphabet(setup.alphabet)
    if setup.model and any(separator in setup.model for separator in "/\\"):
        raise ValueError("the model in use lies in another folder")
    return setup
