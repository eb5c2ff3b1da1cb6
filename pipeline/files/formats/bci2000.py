"""BCI2000's `.dat`: a text header, then each sample's channels and state vector.

MNE's reader leaves out the gains, the channel names and every state but one.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from ...eeg.recording import Event
from ..channel_roles import microvolts_in
from ..contents import Contents, day_of, numbered, pieces
from ..inquiry import Inquiry
from ..limits import check_channels, check_whole, damaged
from ..markers import events_of_states, holds_codes, run_starts
from ..text import decoded, unreadable
from .p3_speller import STATES, speller_events

_FIRST_LINE = re.compile(
    rb"(?:BCI2000V= *\S+ +)?HeaderLen= *(\d{1,12}) +SourceCh= *(\d{1,9}) +State[vV]ectorLen(?:gth)?= *(\d{1,5})"
    rb"(?: +DataFormat= *(\w+))?"
)
_FORMATS = {b"": "<i2", b"int16": "<i2", b"int32": "<i4", b"float32": "<f4"}
_BOOKKEEPING = re.compile(r".*Time|Running|Recording|__.*")
_MEASURED = re.compile(r"eye_?(track|link)|gaze|pupil|pos[XYZ]$|[XYZ]pos$|accel|gyro|glove|envelope", re.IGNORECASE)
_CODED = re.compile(r"code|target|trial|stim", re.IGNORECASE)
_MOST_VALUES = 256  # a state with more is a measurement, such as the place of a cursor
_FEW_VALUES = 16  # one with no more than these is a code, however it moves
_MAX_HEADER = 1 << 24


@dataclass(frozen=True, eq=False)
class _Frames:
    path: Path
    offset: int
    frame: np.dtype
    samples: int
    zeros: np.ndarray

    def frames(self, start: int, stop: int) -> np.ndarray:
        try:
            frames = np.fromfile(self.path, self.frame, stop - start, offset=self.offset + start * self.frame.itemsize)
        except OSError as error:
            raise unreadable(self.path, error) from error
        if len(frames) < stop - start:
            raise damaged(self.path, "it has become shorter since it was opened")
        return frames

    def read(self, start: int, stop: int) -> np.ndarray:
        return self.frames(start, stop)["signal"].T - self.zeros[:, None]


def is_bci2000(start: bytes) -> bool:
    return start.startswith((b"BCI2000V=", b"HeaderLen="))


def read_bci2000(path: Path, inquiry: Inquiry) -> Contents:
    with path.open("rb") as file:
        start = file.read(_MAX_HEADER)
    first = _FIRST_LINE.match(start)
    if not first or (first[4] or b"") not in _FORMATS or not int(first[2]):
        raise damaged(path, "its first line is not that of a BCI2000 file")
    length, channels, state_bytes = map(int, first.groups()[:3])
    check_channels(path, channels)
    check_whole(path, length)
    header = decoded(start[:length])
    frame = np.dtype([("signal", _FORMATS[first[4] or b""], (channels,)), ("states", "u1", (state_bytes,))])
    zeros = np.array([_quantity(word) or 0.0 for word in _list(header, "SourceChOffset", channels) or [""] * channels])
    signal = _Frames(path, length, frame, (path.stat().st_size - length) // frame.itemsize, zeros)
    rate = re.search(r"\sSamplingRate= *(\S+)", header)
    events, of_speller = [], {}
    for name, values in _states(signal, header):
        events += _state_changes(name, values)
        if name in STATES:
            of_speller[name] = values
    choices, notices = speller_events(header, of_speller)
    return Contents(
        signal,
        [unquote(name) for name in _list(header, "ChannelNames", channels)] or numbered(channels),
        _quantity(rate[1]) if rate else None,
        scales=[_quantity(word) for word in _list(header, "SourceChGain", channels)],
        events=[*events, *choices],
        notices=notices,
        day=_day(header),
    )


def _day(header: str) -> str:
    stored = re.search(r"\sStorageTime= *(\S+)", header)
    for form in ("%Y-%m-%dT%H:%M:%S", "%a %b %d %H:%M:%S %Y"):
        with suppress(ValueError):
            return day_of(datetime.strptime(unquote(stored[1]) if stored else "", form))
    return ""


def _list(header: str, name: str, count: int) -> list[str]:
    """The first `count` entries of a list parameter; none if it has fewer."""
    match = re.search(rf"\s{name}= *(?:(\d{{1,9}})|[{{\[]([^}}\]\n]*)[}}\]])([^\n]*)", header)
    if not match or (int(match[1]) if match[1] else len(match[2].split())) < count:
        return []
    entries = match[3].split()[:count]
    return entries if len(entries) == count else []


def _quantity(word: str) -> float | None:
    """A number with or without a unit, in Hz or µV."""
    match = re.fullmatch(r"([-+]?(?:\d{1,12}\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?)(\D*)", word)
    if not match:
        return None
    return float(match[1]) * (microvolts_in(match[2].replace("mu", "u")) or (1e3 if match[2] == "kHz" else 1))


def _states(signal: _Frames, header: str) -> Iterator[tuple[str, np.ndarray]]:
    """The name of each state that could mark events, with its value at each sample."""
    stretches = pieces(signal.samples, signal.frame.itemsize, "Reading the states")
    vectors = [signal.frames(*stretch)["states"].copy() for stretch in stretches]
    if not vectors:
        return
    vector = np.concatenate(vectors)
    for name, *place in re.findall(r"^(\w+) (\d\d?) \d+ (\d{1,5}) ([0-7])\s*$", header, re.MULTILINE):
        bits, byte, bit = map(int, place)
        if _BOOKKEEPING.fullmatch(name) or _MEASURED.search(name) or bits > 32:
            continue
        spanned = vector[:, byte : byte + (bit + bits + 7) // 8].astype(np.int64)
        yield name, (spanned @ 256 ** np.arange(spanned.shape[1]) >> bit) & ((1 << bits) - 1)


def _state_changes(name: str, values: np.ndarray) -> list[Event]:
    """An event such as `TargetCode:2` wherever a state takes a value other than 0."""
    levels = values[run_starts(values)]
    if not holds_codes(values) or len(np.unique(levels)) > _MOST_VALUES:
        return []
    if _wanders(levels) and not _CODED.search(name):
        return []
    return [replace(event, label=f"{name}:{event.label}") for event in events_of_states(values)]


def _wanders(levels: np.ndarray) -> bool:
    """A measurement goes up and down in small steps. A code jumps or returns to 0, and a count only rises."""
    steps = np.diff(levels)
    if len(np.unique(levels)) <= _FEW_VALUES:
        return False
    return bool(np.mean(steps < 0) > 0.2 and np.median(np.abs(steps)) <= np.ptp(levels) / 8)
