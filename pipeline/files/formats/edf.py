"""EDF, BDF and GDF through MNE, after a look at the header for what MNE passes over.

It reads a cut-off file without a word, takes units that it does not know for volts, resamples the EEG to
the rate of the fastest channel, and closes the gaps of a discontinuous EDF+.
"""

import math
import re
import struct
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from ...base.progress import checkpoint
from ...eeg.recording import Passband
from ..channel_roles import Role, is_electrode, microvolts_in, role_of
from ..clock import gap_notice
from ..contents import Contents
from ..export_marks import ELECTRODE_MARK
from ..inquiry import Inquiry
from ..limits import MAX_CHANNELS, check_channels, check_duration, check_whole, damaged, parsing
from ..markers import label_of, sorted_out, timed_events
from ..text import decoded
from .mne_readers import QUIET, of_raw

_BLOCK = 256  # bytes of header for the file, and as many for each signal
_NOT_VOLTAGE = re.compile(r"%|g|mg|bpm|hz|.?c|deg.*|k?ohms?|mmhg|cmh2o|m/s.*|l/.*|s|ms|bool.*", re.IGNORECASE)
_ANNOTATION = re.compile(rb"([+-]\d{1,12}(?:\.\d*)?)(?:\x15(\d{1,12}(?:\.\d*)?))?\x14([^\0]*)")
_GDF_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}


@dataclass(frozen=True)
class _Header:
    names: list[str]
    units: list[str]
    counts: list[int]  # each signal's samples in a record
    sizes: list[int]  # and its bytes
    records: int  # −1 if the writer never came back to say
    discontinuous: bool = False
    filters: tuple[str, ...] = ()  # such as `HP:0.1Hz LP:75Hz`

    @property
    def length(self) -> int:
        return _BLOCK * (len(self.names) + 1)


def read_edf(path: Path, inquiry: Inquiry) -> Contents:
    with path.open("rb") as file:
        start = file.read(_BLOCK * (MAX_CHANNELS + 1))
    kind = path.suffix[1:].upper()
    with parsing(path, kind):
        header = _gdf_header(path, start) if kind == "GDF" else _edf_header(path, start, 2 + (kind == "BDF"))
        check_whole(path, header.length + max(header.records, 1) * sum(header.sizes))
        if kind == "GDF":
            _check_gdf_events(path, header, float(start[4:8]))
        raw = _open(path, kind, _unwanted(header))
        check_duration(path, raw.n_times / raw.info["sfreq"])
        # MNE has no public way to say which signals it kept, and what it took their units for.
        kept, gains = raw._raw_extras[0]["sel"], np.array(raw._raw_extras[0]["units"], float)
        units = [header.units[signal] for signal in kept]
        scales = [microvolts_in(u) or (None if gain == 1 else gain * 1e6) for u, gain in zip(units, gains, strict=True)]
        roles = [Role.OTHER if _NOT_VOLTAGE.fullmatch(unit) else None for unit in units]
        if header.discontinuous:
            contents = _with_gaps(of_raw(raw.set_annotations(None), inquiry, scales, gains, roles), path, header)
        else:
            contents = of_raw(raw, inquiry, scales, gains, roles)
    if ELECTRODE_MARK.encode() in start[: header.length]:
        contents = replace(contents, electrodes=contents.names)
    return replace(contents, passband=_passband(header, raw.info["sfreq"])) if header.filters else contents


def _open(path: Path, kind: str, unwanted: list[str]) -> Any:
    if kind == "GDF":
        return mne.io.read_raw_gdf(path, exclude=unwanted, **QUIET)
    reader = mne.io.read_raw_bdf if kind == "BDF" else mne.io.read_raw_edf
    raw = reader(path, exclude=unwanted, encoding="latin1", **QUIET)  # which no byte can upset
    texts = set(raw.annotations.description)
    raw.annotations.rename({text: decoded(text.encode("latin1")) for text in texts}, **QUIET)
    return raw


def _edf_header(path: Path, start: bytes, width: int) -> _Header:
    count = _checked_count(path, start, int(start[252:256].strip(b"\0")))
    counts = [int(field) for field in _fields(start, count, 216, 8)]
    names, units = _fields(start, count, 0, 16), _fields(start, count, 96, 8)
    records = int(start[236:244].strip(b"\0"))
    filters = tuple(_fields(start, count, 136, 80))
    return _Header(names, units, counts, [width * n for n in counts], records, start[195:197] == b"+D", filters)


def _passband(header: _Header, sfreq: float) -> Passband:
    """The weakest filters of the EEG. MNE gives the strongest of all signals, which may be those of an EMG."""
    eeg = [text for name, text in zip(header.names, header.filters, strict=True) if is_electrode(name)]
    eeg = eeg or [text for name, text in zip(header.names, header.filters, strict=True) if role_of(name) is Role.EEG]
    highpass = min((_cutoff(text, "HP") for text in eeg), default=0.0)
    lowpass = max((_cutoff(text, "LP") or math.inf for text in eeg), default=math.inf)
    return Passband(highpass, lowpass if lowpass < sfreq / 2 else math.inf) if highpass < lowpass else Passband()


def _cutoff(filters: str, kind: str) -> float:
    """In Hz; 0 if it is not stated. Some state a high-pass by its time constant."""
    match = re.search(rf"{kind}\W*?(\d*[.,]?\d+) *(s|k)?", filters, re.IGNORECASE)
    if not match or not (value := float(match[1].replace(",", "."))):
        return 0.0
    return {"s": 1 / (2 * math.pi * value), "k": 1000 * value}.get((match[2] or "").lower(), value)


def _gdf_header(path: Path, start: bytes) -> _Header:
    first_version = float(start[4:8]) < 1.9
    count = _checked_count(path, start, struct.unpack_from("<I" if first_version else "<H", start, 252)[0])
    counts = list(struct.unpack_from(f"<{count}I", start, _BLOCK + 216 * count))
    types = struct.unpack_from(f"<{count}I", start, _BLOCK + 220 * count)
    sizes = [n * _GDF_WIDTHS.get(kind, 1) for n, kind in zip(counts, types, strict=True)]
    units = _fields(start, count, 96, 8 if first_version else 6)
    return _Header(_fields(start, count, 0, 16), units, counts, sizes, struct.unpack_from("<q", start, 236)[0])


def _check_gdf_events(path: Path, header: _Header, version: float) -> None:
    """MNE makes room for as many events as the table after the samples claims."""
    with path.open("rb") as file:
        table = file.seek(header.length + max(header.records, 0) * sum(header.sizes))
        start = file.read(8)
    if len(start) == 8 and start[0] in (1, 3):
        check_whole(path, table + 6 * int.from_bytes(start[4:] if version < 1.94 else start[1:4], "little"))


def _checked_count(path: Path, start: bytes, count: int) -> int:
    check_channels(path, count)
    if count < 1 or len(start) < _BLOCK * (count + 1):
        raise damaged(path, f"its header is not that of {count} channels")
    return count


def _fields(start: bytes, count: int, offset: int, width: int) -> list[str]:
    first = _BLOCK + offset * count
    return [decoded(start[at : at + width]).strip(" \0") for at in range(first, first + width * count, width)]


def _unwanted(header: _Header) -> list[str]:
    """The signals that are of no use at the rate of the EEG."""
    signals = [(name, n) for name, n in zip(header.names, header.counts, strict=True) if "Annotations" not in name]
    eeg = [n for name, n in signals if is_electrode(name)] or [n for name, n in signals if role_of(name) is Role.EEG]
    rate = max(eeg, default=max(header.counts))
    slow_ones_serve = (Role.EOG, Role.MARKER)
    return [name for name, n in signals if n > rate or (n < rate and role_of(name) not in slow_ones_serve)]


def _with_gaps(contents: Contents, path: Path, header: _Header) -> Contents:
    """Each record of a discontinuous file says when it begins, and the annotations go by that clock."""
    starts, marks = [], []
    places = [(sum(header.sizes[:i]), header.sizes[i]) for i, name in enumerate(header.names) if "Annotations" in name]
    records = (path.stat().st_size - header.length) // sum(header.sizes)
    with path.open("rb") as file:
        for record in range(records):
            checkpoint()
            found = []
            for offset, size in places:
                file.seek(header.length + record * sum(header.sizes) + offset)
                found += _ANNOTATION.findall(file.read(size))
            starts.append(float(found[0][0]))
            for time, seconds, texts in found:
                marks += [(float(time), label_of(decoded(t)), float(seconds or 0)) for t in texts.split(b"\x14") if t]
    sfreq, stride = contents.sfreq or 1.0, contents.signal.samples // records
    losses = np.abs(np.diff(starts) - stride / sfreq)
    gaps = np.flatnonzero(losses > 1.5 / sfreq)
    events, breaks = sorted_out(timed_events(marks, np.array(starts), sfreq, stride))
    breaks += ((gaps + 1) * stride).tolist()
    return replace(contents, events=[*contents.events, *events], breaks=breaks, notices=gap_notice(losses[gaps]))
