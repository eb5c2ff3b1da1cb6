"""What a file itself marks as bad: stretches, trials and channels."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import Notice
from ...base.wording import counted, listed
from ...eeg.recording import BadSpan, Event
from ..contents import Contents
from ..inquiry import Inquiry
from ..markers import GRAZ_CLASSES, GRAZ_NEW_TRIAL, GRAZ_REJECTED, GRAZ_UNKNOWN_CUE, MARKED_BAD

_BAD = re.compile(r"BAD|(?i:bad[_ /:-].*)")  # MNE's convention. A plain `bad` may be a class, unless it lasts.
_BAD_IF_LASTING = re.compile(r"bad|(\w+[_ ])?art[ie]facts?([_ /:-].*)?", re.IGNORECASE)
_GDF_ARTIFACTS = {str(code) for code in range(0x101, 0x10A)}
_CUES = {*GRAZ_CLASSES, GRAZ_UNKNOWN_CUE}


def with_bad_marks(contents: Contents, inquiry: Inquiry) -> Contents:
    """With the marks found and named, or without them all if the user says so. It can be done again."""
    events = _with_graz_rejections(sorted(contents.events, key=lambda event: event.sample))
    spans = sorted({*contents.bad_spans, *_spans(events, inquiry.path.suffix.lower() == ".gdf")})
    channels = [name for name in contents.bad_channels if not inquiry.keeps(name)]
    rejected = sum(event.rejected == MARKED_BAD for event in events)
    if spans or rejected or contents.bad_channels:
        inquiry.offered["bad_marks"] = ("heed", "ignore")
    if inquiry.answers.get("bad_marks") == "ignore":
        events = [replace(event, rejected="") if event.rejected == MARKED_BAD else event for event in events]
        return replace(contents, events=events, bad_spans=(), bad_channels=())
    notices = _notices(spans, rejected, channels)
    others = [notice for notice in contents.notices if notice.code != "bad_marks" and notice not in notices]
    return replace(contents, events=events, bad_spans=spans, bad_channels=channels, notices=[*others, *notices])


def _notices(spans: Sequence[BadSpan], rejected: int, channels: Sequence[str]) -> list[Notice]:
    notices, choice = [], "unless you ignore its bad marks (--bad-marks ignore)"
    if channels:
        notices.append(
            Notice("bad_channel", f"It marks {listed(channels, 16)} as bad. Left out of the trials, {choice}.")
        )
    if spans:
        kinds = listed(list(dict.fromkeys(span.label for span in spans)), 4)
        message = f"It marks {counted(len(spans), 'span')} as bad ({kinds}). Trials there are left out, {choice}."
        notices.append(Notice("bad_marks", message))
    if rejected:
        notices.append(Notice("bad_marks", f"It marks {counted(rejected, 'trial')} as rejected. Left out, {choice}."))
    return notices


def _spans(events: Sequence[Event], is_gdf: bool) -> list[BadSpan]:
    labels = {event.label for event in events}
    has_opposite = any(label.lower().startswith("good") for label in labels)  # then both are classes
    always = {label for label in labels if _BAD.fullmatch(label) and (label[:3] == "BAD" or not has_opposite)}
    if_lasting = {label for label in labels if _BAD_IF_LASTING.fullmatch(label) and not has_opposite}
    if is_gdf:
        if_lasting |= _GDF_ARTIFACTS
    return [
        BadSpan(event.sample, event.sample + max(event.length, 1), event.label)
        for event in events
        if not event.rejected and (event.label in always or (event.label in if_lasting and event.length))
    ]


def _with_graz_rejections(events: list[Event]) -> list[Event]:
    """Code 1023 rejects the trial in which it stands. Where no code starts the trials, that is the next cue's."""
    flags = [event.sample for event in events if event.label == GRAZ_REJECTED]
    cues = [event.sample for event in events if event.label in _CUES]
    if not flags or not cues:
        return events
    if starts := [event.sample for event in events if event.label == GRAZ_NEW_TRIAL]:
        in_flagged = np.isin(np.searchsorted(starts, cues, "right"), np.searchsorted(starts, flags, "right"))
        flagged = set(np.array(cues)[in_flagged].tolist())
    else:
        flagged = {cues[index] for index in np.searchsorted(cues, flags) if index < len(cues)}
    return [
        replace(event, rejected=event.rejected or MARKED_BAD)
        if event.label in _CUES and event.sample in flagged
        else event
        for event in events
    ]
