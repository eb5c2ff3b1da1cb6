"""XDF, as LabRecorder writes it: one EEG stream, with the markers of all others mapped by their timestamps."""

import io
import logging
import re
import struct
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from ...base.errors import InputError, Notice
from ...base.progress import checkpoint, report
from ...eeg.recording import ArraySignal
from ..channel_roles import NO_SITE, Role, microvolts_in, sort_channels
from ..choosing_channels import unique
from ..clock import smoothed
from ..contents import Contents, day_of
from ..inquiry import Inquiry
from ..limits import can_time_by, check_channels, check_memory, damaged, parsing
from ..lost_samples import mended
from ..markers import events_of_codes, holds_codes
from .xdf_streams import channel_texts, is_markers, marker_events, text_in

_HEADER, _SAMPLES = 2, 3  # the tags of chunks
_WIDTHS = {1: "<B", 4: "<I", 8: "<Q"}

logging.getLogger("pyxdf").addHandler(logging.NullHandler())  # what it would print, the notices say


def read_xdf(path: Path, inquiry: Inquiry) -> Contents:
    streams, day, notices = _load(path)
    eeg = _eeg_stream(streams, inquiry)
    values, times = np.asarray(eeg["time_series"]).T, eeg["time_stamps"]
    if not np.all(np.abs(times) < 1e12):
        raise damaged(path, "its timestamps are not times")
    stated = float(text_in(eeg["info"], "nominal_srate"))
    names, roles, scales = _channels(eeg["info"], len(values), stated)
    contents = Contents(ArraySignal(values), names, stated, scales, roles, notices=notices, day=day)
    sfreq = inquiry.answers.get("sfreq", stated)
    if not can_time_by(sfreq):
        return contents
    rows = list(zip(names, roles, values, strict=True))
    own = {name: events_of_codes(row) for name, role, row in rows if role is Role.MARKER and holds_codes(row)}
    counter = next((row.astype(float) for _, role, row in rows if role is Role.COUNTER), None)
    contents = replace(contents, times=smoothed(times, sfreq))
    events, classes, choices = marker_events(streams, own, contents, sfreq, inquiry)
    return mended(replace(contents, events=events, classes=classes), sfreq, times, counter).noting(*choices)


def _load(path: Path) -> tuple[list[Any], str, list[Notice]]:
    check_memory(path, path.stat().st_size)
    content = path.read_bytes()
    whole = _whole_chunks(path, content)
    file = io.BytesIO(content[:whole])

    def on_chunk(values: Any, stamps: Any, header: Any, stream: int) -> tuple[Any, Any, Any]:
        report(file.tell() / whole, "Reading the streams")
        return values, stamps, header

    with parsing(path, "XDF"), np.errstate(all="ignore"):
        # Its own dejittering would spread a gap of up to 500 samples over the whole stream.
        streams, header = pyxdf.load_xdf(file, on_chunk=on_chunk, dejitter_timestamps=False)
    message = f"Its last {len(content) - whole:,} bytes are cut off or damaged. What comes before them is read."
    notices = [Notice("damaged", message)] if whole < len(content) else []
    return [stream for stream in streams if len(stream["time_stamps"])], _day(header), notices


def _day(header: Any) -> str:
    with suppress(ValueError):
        return day_of(datetime.fromisoformat(text_in((header or {}).get("info"), "datetime")[:10]))
    return ""


def _whole_chunks(path: Path, content: bytes) -> int:
    """Where the sound chunks end. pyxdf makes room for whatever a chunk claims to hold."""
    if not content.startswith(b"XDF:"):
        raise damaged(path, "it does not begin as XDF does")
    at, channels = 4, {}
    while at < len(content):
        checkpoint()
        try:
            length, body = _number(content, at)
            tag, stream = struct.unpack_from("<HI", content, body)
            claimed = _number(content, body + 6)[0] * (channels[stream] + 1) if tag == _SAMPLES else 0
        except (KeyError, IndexError, struct.error):
            break
        if not max(claimed, 2) <= length <= len(content) - body:
            break
        at = body + length
        if tag == _HEADER and (count := re.search(rb"<channel_count>\s*(\d{1,18})", content[body:at])):
            channels[stream] = int(count[1])
    return at


def _number(content: bytes, at: int) -> tuple[int, int]:
    """A number that begins with its own width, and where it ends."""
    return struct.unpack_from(_WIDTHS[content[at]], content, at + 1)[0], at + 1 + content[at]


def _eeg_stream(streams: list[Any], inquiry: Inquiry) -> Any:
    signals = [stream for stream in streams if not is_markers(stream) and len(stream["time_stamps"]) > 1]
    if not signals:
        raise InputError(f"{inquiry.path.name} has no stream of samples. Was the EEG ticked when it was recorded?")
    named = dict(zip(unique([text_in(stream["info"], "name") for stream in signals]), signals, strict=True))
    likely = [name for name, s in named.items() if text_in(s["info"], "type").upper() in ("EEG", "EXG")] or list(named)
    if len(named) > 1:
        inquiry.describe("xdf", sorted(named))
        evident = likely[0] if len(likely) == 1 else None
        likely = [inquiry.choose("part", list(named), evident, "has several streams that could be the EEG.")]
    check_channels(inquiry.path, np.shape(named[likely[0]]["time_series"])[1])
    return named[likely[0]]


def _channels(info: Any, count: int, sfreq: float) -> tuple[list[str], list[Role], list[float | None]]:
    """Those that are no site stay EEG here, to be left out where the user can take them back."""
    labels, types, units = (channel_texts(info, count, tag) for tag in ("label", "type", "unit"))
    channels = sort_channels(labels, types, sfreq=sfreq)
    roles = [Role.EEG if channel.reason == NO_SITE else channel.role for channel in channels]
    return [channel.name for channel in channels], roles, [microvolts_in(unit) for unit in units]
