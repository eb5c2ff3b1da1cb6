"""Naming a source, and making it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...base.errors import InputError
from ...eeg.montage import TEN_TWENTY, positions_of
from ...files.reading import read
from .board_source import BoardSource
from .boards import board_named
from .lsl import LslSource
from .simulator import SimulatedPerson, Traits
from .source import Source
from .virtual import ReplaySource, SimulatorSource

FORMS = "simulator, replay:FILE, brainflow:BOARD or lsl:NAME"


@dataclass(frozen=True)
class Address:
    kind: str  # simulator, replay, brainflow or lsl
    target: str = ""  # the file, the board or the stream
    settings: Mapping[str, Any] = field(default_factory=dict)  # a board's or a stream's, or a file's answers

    @classmethod
    def parse(cls, text: str) -> "Address":
        kind, _, target = text.partition(":")
        if text != "simulator" and not (kind in ("replay", "brainflow", "lsl") and target):
            raise InputError(f"There is no source {text!r}. Give {FORMS}.")
        return cls(kind, target)


def address_from(stored: Mapping[str, Any]) -> Address | None:
    try:
        return Address(**stored)
    except TypeError:
        return None


def make_source(
    address: Address, *, speed: float = 1.0, seed: int = 0, channels: Sequence[str] = (), sfreq: float = 250.0
) -> Source:
    """The source, not yet opened. The simulator wears the 10–20 cap and any further `channels`."""
    if address.kind == "brainflow":
        return BoardSource(board_named(address.target), address.settings)
    if address.kind == "lsl":
        return LslSource(address.target, address.settings)
    if address.kind == "replay":
        if not address.target:
            raise InputError("No file is chosen. Choose the recording to replay.")
        return ReplaySource(read(address.target, **address.settings), speed)

    cap = tuple(positions_of([*TEN_TWENTY, *channels]))
    # Someone who was asked not to blink does so less often.
    return SimulatorSource(SimulatedPerson(Traits(cap, sfreq, blinks_per_minute=2.0), seed), speed)
