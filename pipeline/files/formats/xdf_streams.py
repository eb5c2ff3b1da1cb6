"""The descriptions of an XDF file's streams, and the events in those that carry markers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.errors import Notice
from ...base.wording import listed
from ...eeg.recording import Event
from ..channel_roles import Role, role_of
from ..contents import Contents
from ..inquiry import NONE, Inquiry
from ..limits import MIN_RATE
from ..markers import events_of_codes, label_of, timed_events

_RESPONSES = re.compile(r"key|mouse|button|resp|pad|joy|log", re.IGNORECASE)
_BOOKKEEPING = re.compile(r"time|stamp|index|count|duration", re.IGNORECASE)


def children(element: Any, tag: str) -> list[Any]:
    return (element.get(tag) if isinstance(element, dict) else None) or [None]


def text_in(element: Any, tag: str) -> str:
    text = children(element, tag)[0]
    return text.strip() if isinstance(text, str) else ""


def channel_texts(info: Any, count: int, tag: str) -> list[str]:
    """Each channel's label, type or unit; empty where the stream does not say."""
    groups = children(children(info, "desc")[0], "channels")
    described = [channel for group in groups for channel in children(group, "channel")]
    return [text_in(channel, tag) for channel in described] if len(described) == count else [""] * count


def is_markers(stream: Any) -> bool:
    irregular = not _keeps_its_rate(stream) and (not _stated_rate(stream) > 0 or len(stream["time_series"][0]) == 1)
    return irregular or _says_it_has_markers(stream["info"])


def _says_it_has_markers(info: Any) -> bool:
    return text_in(info, "channel_format") == "string" or role_of(text_in(info, "type")) is Role.MARKER


def _stated_rate(stream: Any) -> float:
    return float(text_in(stream["info"], "nominal_srate"))


def _keeps_its_rate(stream: Any) -> bool:
    """Many programs declare a rate for their markers, and still send one only when something happens."""
    rate, steps = _stated_rate(stream), np.diff(stream["time_stamps"])
    return rate > 0 and len(steps) > 0 and bool(np.median(steps) <= max(2 / rate, 1 / MIN_RATE))


def marker_events(
    streams: Sequence[Any], own: Mapping[str, list[Event]], contents: Contents, sfreq: float, inquiry: Inquiry
) -> tuple[list[Event], dict[str, str], list[Notice]]:
    """The events of all marker streams and of the EEG's `own` marker channels, and the classes if those are evident.

    One source has the cues. Where another uses the same code, its name is put in front: `keys/1`.
    """
    usual = {text_in(stream["info"], "name") or "markers": _columns(stream) for stream in streams if _has_marks(stream)}
    columns = {
        f"{name}:{column}": (name, at)
        for name, names in usual.items()
        if len(names) > 1
        for at, column in enumerate(names)
    }
    answer = inquiry.answers.get("label_column", "").casefold()
    picked = dict(place for option, place in columns.items() if option.casefold() == answer)
    sources = {name: list(events) for name, events in own.items() if events}
    for stream in filter(_has_marks, streams):  # a stream that was restarted comes twice under one name
        name = text_in(stream["info"], "name") or "markers"
        sources.setdefault(name, []).extend(
            timed_events(_marks(stream, picked.get(name)), np.asarray(contents.times), sfreq)
        )
    if not sources:
        return [], {}, []
    evident = max(sources, key=lambda name: (not _RESPONSES.search(name), _kinds(sources[name]) > 1))
    if answer in map(str.casefold, set(contents.names) - {*own, *sources}):  # a trigger channel, which is read later
        return _kept_apart(sources, evident)
    chosen = inquiry.choose("label_column", [*sources, *columns, NONE], evident, "")
    return ([], {}, []) if chosen == NONE else _kept_apart(sources, columns.get(chosen, (chosen,))[0])


def _kinds(events: Sequence[Event]) -> int:
    return len({event.label for event in events if not event.rejected})


def _kept_apart(sources: Mapping[str, list[Event]], cues: str) -> tuple[list[Event], dict[str, str], list[Notice]]:
    events, renamed = list(sources[cues]), {}
    for name in (name for name in sources if name != cues):
        labels, placed = {event.label for event in events}, {(event.sample, event.label) for event in events}
        for event in sources[name]:
            if event.label not in labels:
                events.append(event)
            elif (event.sample, event.label) not in placed:  # else one marker was sent both ways
                events.append(replace(event, label=renamed.setdefault((name, event.label), f"{name}/{event.label}")))
    if not renamed:
        return events, {}, []
    message = (
        f"Several streams use the same codes. “{cues}” is taken for the cues (--label-column), "
        f"and those of the others are called {listed(list(renamed.values()), 4)}."
    )
    labels = sorted({event.label for event in sources[cues]})
    return events, {label: label for label in labels} if len(labels) == 2 else {}, [Notice("labels", message)]


def _has_marks(stream: Any) -> bool:
    width = len(stream["time_series"][0])
    return is_markers(stream) and width > 0 and (width == 1 or _says_it_has_markers(stream["info"]))


def _columns(stream: Any) -> list[str]:
    labels = channel_texts(stream["info"], len(stream["time_series"][0]), "label")
    return [label or str(number) for number, label in enumerate(labels, start=1)]


def _marks(stream: Any, column: int | None) -> list[tuple[float, str, float]]:
    """The (time, label, seconds) of a marker stream, from that channel or else from the one with the codes."""
    info, times, names = stream["info"], stream["time_stamps"], _columns(stream)
    is_text = text_in(info, "channel_format") == "string"
    rows = np.array(stream["time_series"], object) if is_text else stream["time_series"]
    if column is None or column >= len(names):
        column = max(range(len(names)), key=lambda at: _likeness_to_codes(names[at], rows[:, at]))
    if not is_text and (_keeps_its_rate(stream) or (_stated_rate(stream) > 0 and _are_pulses(rows[:, column]))):
        labels = {event.sample: event.label for event in events_of_codes(rows[:, column])}
    else:
        labels = dict(enumerate(map(label_of, rows[:, column])))
    return [(times[at], label, 0.0) for at, label in labels.items() if label and np.isfinite(times[at])]


def _are_pulses(values: np.ndarray) -> bool:
    """Whether each of several codes is followed by a 0, which then is no class."""
    codes = values != 0
    return len(set(values[codes].tolist())) > 1 and not np.any(codes[:-1] & codes[1:])


def _likeness_to_codes(name: str, values: np.ndarray) -> tuple[bool, bool, bool]:
    """Codes come again, and differ. A time or an index never comes again."""
    kinds = len(set(values.tolist()))
    return not _BOOKKEEPING.search(name), kinds < len(values) or len(values) < 8, kinds > 1
