"""What a reader finds in a file, before it is checked and becomes a Recording."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import numpy as np

from ..base.errors import Notice
from ..base.progress import report
from ..eeg.recording import ArraySignal, BadSpan, Event, Passband, Signal
from .channel_roles import Channel, Role

_PIECE = 1 << 22  # values


@dataclass(frozen=True, eq=False)
class Contents:
    signal: Signal  # a row for each name, with the numbers as the file has them
    names: Sequence[str]
    sfreq: float | None = None
    scales: Sequence[float | None] = ()  # for each row, the µV in one of its units, where the file says
    roles: Sequence[Role | None] = ()  # for each row, where the file says more than its name does
    events: Sequence[Event] = ()
    breaks: Sequence[int] = ()
    notices: Sequence[Notice] = ()
    times: np.ndarray | None = None  # of each sample in seconds, where the file has a clock
    points: Mapping[str, np.ndarray] = field(default_factory=dict)  # x to the right, y to the nose, z up
    classes: Mapping[str, str] = field(default_factory=dict)
    trial: tuple[int, int] | None = None  # of ready-cut trials: first and last + 1 sample, from time zero
    participant: str = ""
    day: str = ""
    electrodes: Collection[str] = ()  # names that the file shows to be EEG, although they are no known sites
    left_out: Sequence[Channel] = ()  # those that the reader has not even loaded
    bad_channels: Sequence[str] = ()
    bad_spans: Sequence[BadSpan] = ()  # besides those that its events mark
    run_starts: Sequence[int] = ()  # of the second and later runs, in a file that holds several
    bridged: Sequence[tuple[int, int]] = ()
    passband: Passband = field(default_factory=Passband)
    rate_from_clock: bool = False
    task: str = ""
    first_sample: int = 0  # MNE's number for it, which is not 0 in a file that was cropped
    start: float = 0.0  # the UNIX time of sample 0, by the header

    def noting(self, *notices: Notice) -> "Contents":
        return replace(self, notices=[*self.notices, *notices])


@dataclass(frozen=True, eq=False)
class _Joined:
    parts: Sequence[Signal]
    edges: np.ndarray  # where each part starts, and where the last one stops

    @property
    def samples(self) -> int:
        return int(self.edges[-1])

    def read(self, start: int, stop: int) -> np.ndarray:
        rows = [self.parts[0].read(0, 0)]
        for index in np.flatnonzero((self.edges[:-1] < stop) & (start < self.edges[1:])).tolist():
            first, end = self.edges[index : index + 2].tolist()
            rows.append(self.parts[index].read(max(start, first) - first, min(stop, end) - first))
        return np.hstack(rows)


def joined(parts: Sequence[Contents], lengths: Sequence[int] = ()) -> Contents:
    """Parts with the same channels, one after another with a break between them. `lengths` can shorten them."""
    edges = np.cumsum([0, *(lengths or [part.signal.samples for part in parts])])
    placed = list(zip(edges.tolist(), parts, strict=False))
    return replace(
        parts[0],
        signal=_Joined([part.signal for part in parts], edges),
        events=[replace(event, sample=at + event.sample) for at, part in placed for event in part.events],
        breaks=[at + sample for at, part in placed for sample in (0, *part.breaks)],
        notices=list(dict.fromkeys(notice for part in parts for notice in part.notices)),
        times=None,
        classes={label: name for part in parts for label, name in part.classes.items()},
        bad_channels=list(dict.fromkeys(name for part in parts for name in part.bad_channels)),
        bad_spans=[BadSpan(at + s.start, at + s.stop, s.label) for at, part in placed for s in part.bad_spans],
        run_starts=edges[1:-1].tolist(),
        bridged=[(at + start, count) for at, part in placed for start, count in part.bridged],
    )


def day_of(moment: datetime | None) -> str:
    """The ISO date. Programs that hide or never knew the date write New Year's Day, or a year long ago."""
    if moment is None or (moment.month, moment.day) == (1, 1) or not 1990 <= moment.year <= datetime.now(UTC).year:
        return ""
    return moment.date().isoformat()


def end_to_end(X: np.ndarray, labels: Sequence[str], names: Sequence[str], first: int = 0) -> Contents:
    """Ready-cut trials (trials, channels, samples), each beginning `first` samples after its time zero."""
    count, channels, length = X.shape
    starts = range(0, count * length, max(length, 1))
    return Contents(
        ArraySignal(X.transpose(1, 0, 2).reshape(channels, count * length)),
        names,
        events=[Event(start - first, label) for start, label in zip(starts, labels, strict=False)],
        breaks=starts[1:],
        trial=(first, first + length),
    )


def pieces(samples: int, rows: int, text: str) -> Iterator[tuple[int, int]]:
    """The start and stop of stretches that are small enough to hold, reporting progress."""
    size = max(_PIECE // max(rows, 1), 1)
    for start in range(0, samples, size):
        report(start / samples, text)
        yield start, min(start + size, samples)


def numbered(count: int) -> list[str]:
    return [f"Channel {number}" for number in range(1, count + 1)]
