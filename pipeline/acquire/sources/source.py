"""What every source of EEG looks like."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...eeg.losses import Loss
from ...eeg.montage import name_key, standard_name
from ...files.channel_roles import Channel, is_electrode, left_out_text
from ..cues import Cue


@dataclass(frozen=True)
class Device:
    name: str
    sfreq: float
    channels: tuple[str, ...]
    limit: float = np.inf  # µV at which the amplifier saturates, where that is known
    simulated: bool = False  # no person follows the cues
    has_impedance: bool = False
    burst_advice: str = ""  # what to do if its samples come in bursts
    identity: str = ""  # which one of its kind it is, where that is known
    sent: tuple[Channel, ...] = ()  # all that it sends, with what is not recorded
    caution: str = ""  # what the operator should know about this connection

    @property
    def left_out(self) -> str:
        return left_out_text(self.sent)


@dataclass(frozen=True)
class Chunk:
    values: np.ndarray  # (channels, samples) in µV
    gaps: tuple[int, ...] = ()  # the columns that follow a loss of unknown length
    age: float = 0.0  # seconds since the last column was measured, where the source knows
    losses: tuple[Loss, ...] = ()  # those whose length is known


class SourceEnded(Exception):
    """There is no more to come, and that is no fault."""


class Namesake(InputError):
    """The device has gone, and another of its name is there. Only the user knows whether it is on the same person.

    After `accept`, the source opens that one.
    """

    def __init__(self, message: str, accept: Callable[[], object]) -> None:
        super().__init__(message)
        self.accept = accept


class Source(ABC):
    """Used by one thread at a time. It can be opened again after it was closed."""

    virtual = False  # it makes its samples when asked, so they are never late, and it can be sped up
    reconnects = True
    dropout_advice = "Check its battery and its cable or dongle."

    @abstractmethod
    def open(self) -> Device:
        """Connect, or raise an InputError that says what to try."""

    @abstractmethod
    def read(self, most: int) -> Chunk:
        """What has arrived, without waiting. Only a virtual source keeps to `most` samples."""

    def close(self) -> None:
        """Let go of the device. Never raises, and may be called at any time."""
        return

    def expect(self, tasks: Sequence[str]) -> None:
        """Only the simulator cares what will be cued, and what is."""
        return

    def follow(self, cue: Cue) -> None:
        return

    def impedances(self) -> list[float]:
        """Each electrode's impedance in kΩ, as the device measures it. The EEG stops meanwhile."""
        raise InputError("This device does not measure impedance. Go by the signal quality instead.")


def names_to_keep(settings: Mapping[str, str]) -> list[str]:
    """The channels that the user says are EEG after all."""
    return [name.strip() for name in settings.get("keep", "").split(",") if name.strip()]


def electrodes_of(labels: Sequence[str], sent: Sequence[Channel]) -> tuple[list[int], tuple[str, ...]]:
    """The rows to record, and their names. Rows without a label are Ch1, Ch2… unless they were recognised."""
    rows = [row for row, channel in enumerate(sent) if not channel.reason]
    names = [labels[row] or (sent[row].name if is_electrode(sent[row].name) else "") for row in rows]
    return rows, distinct_names(names)


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    """Channel names in standard spelling, on one line, none empty and no two alike."""
    found: dict[str, str] = {}
    for number, given in enumerate(names, 1):
        name = standard_name(" ".join(given.split())) or f"Ch{number}"
        while name_key(name) in found:
            name += f"-{number}"
        found[name_key(name)] = name
    return tuple(found.values())
