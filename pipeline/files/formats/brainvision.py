"""BrainVision: a header, a file of samples and a file of markers."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from ...base.errors import Notice
from ...eeg.recording import Event
from ..channel_roles import Role, microvolts_in
from ..contents import Contents
from ..inquiry import Inquiry
from ..limits import check_channels, damaged, parsing
from ..markers import UNLABELLED
from ..text import read_text
from .brainvision_markers import add_markers
from .brainvision_text import setting, text_samples
from .companions import companion
from .mne_readers import QUIET, of_raw

_TIME_ZERO = "Time 0"  # the marker that a segment was cut around
_AS_BINARY = {"data_format": "BINARY", "binary_format": "INT_16", "data_orientation": "MULTIPLEXED"}


def read_brainvision(path: Path, inquiry: Inquiry) -> Contents:
    header = read_text(path)
    stated = {key: int(n) for key, n in re.findall(r"^(NumberOfChannels|DataPoints)=(\d{1,18})", header, re.M)}
    check_channels(path, stated.get("NumberOfChannels", 0))
    with parsing(path, "BrainVision"):
        samples, notices = _part(path, setting(header, "DataFile"))
        raw = _open(path, header, samples)
        if raw.n_times < (promised := stated.get("DataPoints", 0)):
            raise damaged(path, f"its header promises {promised:,} samples, but it holds {raw.n_times:,}")
        notices += _mark(raw, path, setting(header, "MarkerFile"))
        units = dict(re.findall(r"^Ch(\d+)=[^,\n]*,[^,\n]*,[^,\n]*,([^,\n]+)", header, re.M))
        scales = [microvolts_in(units.get(str(row + 1), "uV")) for row in range(len(raw.ch_names))]
        contents = of_raw(raw, inquiry, scales, roles=[None if scale else Role.OTHER for scale in scales])
    return _as_segments(replace(contents, notices=notices), header)


def _open(path: Path, header: str, samples: Path | None) -> Any:
    is_text = setting(header, "DataFormat").upper() == "ASCII"
    overrides: dict[str, Any] = {"marker_fname": False} | ({"data_fname": samples} if samples else {})
    overrides |= _AS_BINARY if is_text else {}  # of text, MNE reads only the header
    # Without a list, MNE takes every channel that has no position for something other than EEG.
    raw = mne.io.read_raw_brainvision(path, eog=[], misc=[], overrides=overrides, **QUIET)
    if not is_text:
        return raw
    gains = np.array([[channel["cal"] * channel["range"]] for channel in raw.info["chs"]])
    values = text_samples(Path(str(raw.filenames[0])), header, len(gains))
    return mne.io.RawArray(values * gains, raw.info, **QUIET)


def _as_segments(contents: Contents, header: str) -> Contents:
    """Analyzer's segments as ready-cut trials, each named by the marker at its time zero."""
    stated = setting(header, "SegmentDataPoints")
    length, samples = int(stated) if stated.isdecimal() else 0, contents.signal.samples
    if setting(header, "SegmentationType").upper() != "MARKERBASED" or not length or samples % length:
        return contents
    marks = [event for event in contents.events if event.label.startswith("BAD")]
    cues = [event for event in contents.events if not event.label.startswith("BAD")]
    zeros = {event.sample % length for event in cues if event.label == _TIME_ZERO}
    zeros = zeros or {event.sample % length for event in cues}
    if len(zeros) != 1:
        return contents
    zero = zeros.pop()
    labels: dict[int, list[str]] = {sample: [] for sample in range(zero, samples, length)}
    for event in cues:
        if event.sample in labels and event.label != _TIME_ZERO:
            labels[event.sample].append(event.label)
    events = [Event(sample, "/".join(names) or UNLABELLED) for sample, names in labels.items()]
    return replace(contents, events=[*events, *marks], breaks=range(0, samples, length), trial=(-zero, length - zero))


def _part(path: Path, named: str) -> tuple[Path | None, list[Notice]]:
    """The header names the other two files, and goes on naming them so after all three have been renamed."""
    if not named:
        return None, []
    stated, own = path.parent / named, companion(path, path.stem + Path(named).suffix)
    if not stated.is_file():
        return own or companion(path, named), []
    if not own or own.samefile(stated):
        return stated, []
    message = f"Its header points to {named}, which is read in place of {own.name}. Check that this is meant."
    return stated, [Notice("part", message)]


def _mark(raw: Any, path: Path, named: str) -> list[Notice]:
    markers, notices = _part(path, named)
    if markers:
        return notices + add_markers(raw, markers)
    message = f"Its markers are in {named}, which is missing. Put that file beside it."
    return [Notice("events", message)] if named else []
