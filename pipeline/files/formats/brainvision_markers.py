"""BrainVision's file of markers. MNE opens it in the computer's code page, and fails on a byte that is not in that."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import mne

from ...base.errors import Notice
from ...base.wording import listed
from ..text import read_text
from .mne_readers import QUIET

_MARKER = re.compile(r"Mk\d+=([^,]*),([^,]*), *(-?\d{1,15}) *, *(\d{0,15}).*", re.IGNORECASE)  # counting from 1
_STARTED = re.compile(r"^Mk\d+=New Segment,.*,(\d{20})\s*$", re.MULTILINE)


def add_markers(raw: Any, file: Path) -> list[Notice]:
    """Give MNE's recording the markers as annotations, and the date that the first segment has."""
    text, sfreq = read_text(file), raw.info["sfreq"]
    if not text.strip():
        return [Notice("events", f"Its markers are in {file.name}, which is empty. Copy that file again.")]
    if started := _STARTED.search(text):
        with suppress(ValueError):
            raw.set_meas_date(datetime.strptime(started[1], "%Y%m%d%H%M%S%f").replace(tzinfo=UTC))
    lines = enumerate(map(str.strip, text.split("\n")), start=1)
    found = {number: _MARKER.fullmatch(line) for number, line in lines if re.match(r"(?i)Mk\d", line)}
    markers = [match.groups() for match in found.values() if match]
    annotations = mne.Annotations(
        [(int(position) - 1) / sfreq for _, _, position, _ in markers],
        [int(size or 0) / sfreq for _, _, _, size in markers],
        [_label(kind, description) for kind, description, _, _ in markers],
    )
    raw.set_annotations(annotations, **QUIET)
    torn = [str(number) for number, match in found.items() if not match]
    return [Notice("damaged", f"Damaged lines of {file.name} are left out: {listed(torn, 8)}.")] if torn else []


def _label(kind: str, description: str) -> str:
    """`Stimulus` and `S  4` as `S4`; `Comment` and `left` as `left`."""
    if kind == "Bad Interval":
        description = f"BAD_{description or 'interval'}"
    elif kind == "New Segment" or not description:
        description = kind
    return re.sub(r"^([SR])\s+(\d+)$", r"\1\2", description).replace(r"\1", ",")
