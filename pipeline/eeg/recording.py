"""Continuous EEG with its events."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..base.errors import Notice
from .montage import Position

_DAY = re.compile(r"(?<![a-z])(?:day|ses|session|sitting)[-_ ]?(\d{1,8})", re.IGNORECASE)


class Signal(Protocol):
    """Rows of samples in µV, which may stay on disk until they are read. Safe to read from any thread."""

    @property
    def samples(self) -> int: ...

    def read(self, start: int, stop: int) -> np.ndarray:
        """(rows, stop − start), for 0 ≤ start ≤ stop ≤ samples."""
        ...


@dataclass(frozen=True, eq=False)
class ArraySignal:
    values: np.ndarray

    @property
    def samples(self) -> int:
        return self.values.shape[1]

    def read(self, start: int, stop: int) -> np.ndarray:
        return self.values[:, start:stop]


@dataclass(frozen=True)
class Event:
    sample: int
    label: str
    length: int = 0  # in samples; 0 when the file does not say
    rejected: str = ""  # the recorder's or the file's reason


class BadSpan(NamedTuple):
    """A stretch that the file marks as bad."""

    start: int
    stop: int
    label: str


class Passband(NamedTuple):
    """What earlier filters left of a signal, in Hz, as far as its header or MNE says."""

    highpass: float = 0.0
    lowpass: float = math.inf


@dataclass(frozen=True, eq=False)
class Recording:
    """One run. Ready-cut trials are laid end to end, with an event at each and a break between them.

    It has `channels`, `sfreq` (Hz), `seconds`, and `notices` of what was chosen or left out in reading it.
    """

    name: str
    signal: Signal  # the EEG rows, then the EOG rows
    sfreq: float
    channels: tuple[str, ...]  # EEG only, in standard spelling, no two alike
    events: tuple[Event, ...] = ()  # in time order
    eog: tuple[str, ...] = ()  # never features; they serve the blink and eye checks
    breaks: tuple[int, ...] = ()  # samples that do not follow the one before them in time
    path: Path | None = None
    notices: tuple[Notice, ...] = ()
    placed: Mapping[str, Position] = field(default_factory=dict)  # the file's, for names without a standard place
    classes: Mapping[str, str] = field(default_factory=dict)  # event label → class, where the file says
    window: tuple[float, float] | None = None  # the trial in seconds from its event, where the file says
    ready_cut: bool = False
    participant: str = ""  # a code, never a name
    simulated: bool = False
    day: str = ""  # the ISO date on which it was made, where the file says
    protocol: Mapping[str, Any] = field(default_factory=dict)  # of a run that EEG Sieve recorded
    device: str = ""
    left_out: Mapping[str, str] = field(default_factory=dict)  # the file's other channels, each with the reason
    bad_channels: tuple[str, ...] = ()  # of `channels`, those that the file marks as bad
    bad_spans: tuple[BadSpan, ...] = ()  # in time order
    run_starts: tuple[int, ...] = ()  # of the second and later runs, in a file that holds several
    bridged: tuple[tuple[int, int], ...] = ()  # the first sample and the length of each loss that was filled in
    answers: Mapping[str, Any] = field(default_factory=dict)  # what the reader was told, to read it again
    passband: Passband = field(default_factory=Passband)
    rate_from_clock: bool = False  # the file states no rate, so it was guessed from the timestamps
    task: str = ""  # of a BIDS run

    @property
    def key(self) -> str:
        """What a selection knows this recording by."""
        return str(self.path or self.name)

    @property
    def samples(self) -> int:
        """How many each channel has."""
        return self.signal.samples

    @property
    def seconds(self) -> float:
        """Its length, without the time lost in gaps."""
        return self.samples / self.sfreq

    def is_of_another(self, other: "Recording") -> bool:
        """Whether the two are known to be of different people."""
        codes = {code_key(self.participant), code_key(other.participant)} - {""}
        return self.simulated != other.simulated or len(codes) > 1

    def event_counts(self) -> dict[str, int]:
        """How often each event label occurs."""
        return dict(sorted(Counter(event.label for event in self.events).items()))

    def read(self, start: int = 0, stop: int | None = None, *, eog: bool = False) -> np.ndarray:
        """(channels, samples) in µV; with `eog`, the EOG rows follow. The range is clipped to fit."""
        stop = self.samples if stop is None else min(max(stop, 0), self.samples)
        rows = self.signal.read(min(max(start, 0), stop), stop)
        return rows if eog else rows[: len(self.channels)]


def code_key(code: str) -> str:
    """A participant's code is the same in capitals and in small letters, as folders are on most disks."""
    return code.casefold()


def told_apart(recordings: Sequence[Recording]) -> list[str]:
    """Their names, with as many folders in front as it takes: `day1/eeg.csv`, `day2/eeg.csv`."""

    def name(recording: Recording) -> str:
        namesakes = {r.path for r in recordings if r.name == recording.name and r.path} - {recording.path}
        if not (recording.path and namesakes):
            return recording.name
        parts = recording.path.parts
        depth = next(n for n in count(2) if all(other.parts[-n:] != parts[-n:] for other in namesakes))
        return Path(*parts[-depth:]).as_posix()

    return [name(recording) for recording in recordings]


def days_of(recordings: Sequence[Recording]) -> list[str]:
    """A label for each that sorts in time, from names such as `day-2` and `ses-02`, or else from the dates.

    They are all empty unless every recording's day is known.
    """
    numbers = [_DAY.findall(name) for name in told_apart(recordings)]
    if all(numbers):
        return [f"{int(found[-1]):08}" for found in numbers]
    return [recording.day if all(r.day for r in recordings) else "" for recording in recordings]
