"""Tables that lie beside a recording: its events, and in BIDS its channels."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, Notice
from ..montage import name_key
from ..recording import Event
from .assembling import roles_in
from .contents import Contents
from .inquiry import Inquiry
from .markers import label_of, sorted_out, timed_events
from .roles import Role, split_unit
from .table.sheet import DELIMITERS, kind_of, number_in, split
from .text import read_text

_TIMES = ("onset", "time", "timestamp", "start", "seconds")
_SAMPLES = ("sample", "latency", "position")
_LABELS = (
    "trial type",
    "label",
    "class",
    "condition",
    "event",
    "type",
    "description",
    "marker",
    "value",
    "code",
    "identifier",
)
_BIDS_ROLES = {"EEG": None, "ECOG": None, "SEEG": None, "EOG": Role.EOG, "HEOG": Role.EOG, "VEOG": Role.EOG}
Row = dict[str, str]


def with_tables(contents: Contents, inquiry: Inquiry) -> Contents:
    path = inquiry.path
    if subject := re.match(r"sub-([A-Za-z0-9]+)_", path.name):
        contents = replace(contents, participant=subject[1])
    if channels := _beside(path, "channels"):
        contents = _with_channels(contents, channels)
    sfreq = inquiry.answers.get("sfreq", contents.sfreq)
    if sfreq and 1 <= sfreq < 1e6 and not contents.trial and (table := _beside(path, "events")):
        events, breaks = sorted_out(_events(table, contents, sfreq))
        notice = Notice("events", f"Its events are taken from {table.name}, in place of its own.")
        notices = [*contents.notices, *[notice] * bool(contents.events and events and not subject)]
        return replace(
            contents, events=events or contents.events, breaks=[*contents.breaks, *breaks], notices=notices
        )
    return contents


def is_table_beside(path: Path) -> bool:
    return bool(re.search(r"[-_. ](events|channels)\.(tsv|csv|txt)$", path.name, re.IGNORECASE))


def _beside(path: Path, subject: str) -> Path | None:
    stem = re.sub(r"\.\w+(\.gz)?$", "", path.name)
    stems = "|".join(map(re.escape, {stem, re.sub(r"_(i?eeg|raw)$", "", stem)}))
    pattern = re.compile(rf"({stems})[-_. ]{subject}\.(tsv|csv|txt)", re.IGNORECASE)
    try:
        return max((other for other in path.parent.iterdir() if pattern.fullmatch(other.name)), default=None)
    except OSError:  # a folder may let its files be read and not be listed
        return None


def _rows(table: Path, *needed: Collection[str]) -> Iterator[tuple[int, Row]]:
    """Each row under the header with its line number. The header has one of each group of `needed` names."""
    lines = read_text(table).split("\n")
    for first, line in enumerate(lines[:100]):
        for delimiter in DELIMITERS:
            header = [_heading(cell) for cell in split(line.lstrip("#% "), delimiter)]
            if all(set(header) & set(names) for names in needed):
                rows = [split(line, delimiter) for line in lines[first + 1 :]]
                for number, cells in enumerate(rows, start=first + 2):
                    if any(cells) and not cells[0].startswith("#") and list(map(_heading, cells)) != header:
                        yield number, dict(zip(header, cells, strict=False))
                return
    wanted = " and ".join(f"“{next(iter(names)).replace(' ', '_')}”" for names in needed)
    raise InputError(f"{table.name} has no header with {wanted}. Add one, or move the file away.")


def _heading(cell: str) -> str:
    name, unit = split_unit(" ".join(re.split(r"[\s_-]+", cell.casefold())))
    return f"{name} ms" if unit == "ms" else name.removesuffix(" s")


def _first(row: Row, names: Sequence[str]) -> str:
    return next((name for name in names if kind_of(row.get(name, "")) != "empty"), "")


def _events(table: Path, contents: Contents, sfreq: float) -> list[Event]:
    timed, counted = [], []
    places = (*_TIMES, *(f"{name} ms" for name in _TIMES), *_SAMPLES)
    for line, row in _rows(table, places):
        place, kind = _first(row, places), _first(row, _LABELS)
        if not place or (not kind and any(name in row for name in _LABELS)):
            continue
        if not kind and len(row) < 3 and "duration" in row:
            continue  # a line that is cut off
        label, at = label_of(row[kind]) if kind else "event", _number(table, line, row, place)
        length = _first(row, ("duration", "duration ms"))
        seconds = max(_number(table, line, row, length), 0) if length else 0.0
        if place in _SAMPLES:
            counted.append(
                Event(round(at) - (place == "latency"), label, round(seconds * sfreq))
            )  # EEGLAB counts from 1
        else:
            timed.append((at, label, seconds))
    if contents.times is None:
        return counted + [
            Event(round(at * sfreq), label, round(seconds * sfreq)) for at, label, seconds in timed
        ]
    on_its_clock = all(at >= contents.times[0] - 60 for at, _, _ in timed) and contents.times[0] > 60
    return counted + timed_events(timed, contents.times - (0 if on_its_clock else contents.times[0]), sfreq)


def _number(table: Path, line: int, row: Row, name: str) -> float:
    cell = row[name]
    value = number_in(cell, "," if cell.rfind(",") > cell.rfind(".") else ".")
    if not abs(value) < 1e13:
        raise InputError(
            f"Line {line} of {table.name} has “{cell[:40]}” for its {name}. Write a number there."
        )
    return value / 1000 if name.endswith(" ms") else value


def _with_channels(contents: Contents, table: Path) -> Contents:
    rows = {name_key(row.get("name", "")): row for _, row in _rows(table, ["name"])}
    described = [rows.get(name_key(name), {}) for name in contents.names]
    types = [row.get("type", "").upper() if _first(row, ["type"]) else "EEG" for row in described]
    roles = [
        _BIDS_ROLES.get(kind, Role.OTHER) or role
        for kind, role in zip(types, roles_in(contents), strict=True)
    ]
    bad = [
        name
        for name, row in zip(contents.names, described, strict=True)
        if row.get("status", "").lower() == "bad"
    ]
    notice = Notice(
        "bad_channel", f"{table.name} marks {', '.join(bad)} as bad. Leave them out if you agree."
    )
    return replace(contents, roles=roles, notices=[*contents.notices, *[notice] * bool(bad)])
