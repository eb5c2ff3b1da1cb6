"""Tables that lie beside a recording: its events, and in BIDS its channels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from ...base.errors import InputError, Notice
from ...base.wording import listed
from ...eeg.montage import name_key
from ...eeg.recording import Event
from ..channel_roles import Role, split_unit
from ..choosing_channels import roles_in
from ..contents import Contents
from ..formats.table.cells import DELIMITERS, kind_of, number_in, split
from ..inquiry import NONE, Inquiry
from ..lost_samples import after_bridges
from ..markers import label_of, sorted_out, timed_events, usual_spellings
from ..text import code_page_notices, read_text

_TIMES = ("onset", "time", "timestamp", "start", "seconds")
_FIRST_SAMPLE = {"sample": 0, "position": 0, "latency": 1}  # EEGLAB counts from 1
_PLACES = (*_TIMES, *(f"{name} ms" for name in _TIMES), *_FIRST_SAMPLE)
_LABELS = (
    *("trial type", "label", "class", "condition", "event", "description", "marker"),
    *("value", "type", "code", "identifier", "id", "trigger", "name"),
)
_DURATIONS = ("duration", "duration ms")
_BIDS_ROLES = {"EEG": None, "ECOG": None, "SEEG": None, "EOG": Role.EOG, "HEOG": Role.EOG, "VEOG": Role.EOG}
_IMPLANTED = ("ECOG", "SEEG")
Row = dict[str, str]


def with_tables(contents: Contents, inquiry: Inquiry) -> Contents:
    path = inquiry.path
    if subject := re.match(r"sub-([A-Za-z0-9]+)_", path.name):
        contents = replace(contents, participant=subject[1])
    if table := _beside(path, "channels"):
        contents = _with_channels(contents, table)
    if table := _beside(path, "events"):
        contents = with_events(contents, table, inquiry)
    return contents


def lists_events(table: Path) -> bool:
    """Whether a table says when its events are."""
    try:
        _header(table, read_text(table).split("\n"), _PLACES)
    except InputError:
        return False
    return True


def is_table_beside(path: Path) -> bool:
    return bool(re.search(r"[-_. ](events|channels)\.(tsv|csv|txt)$", path.name, re.IGNORECASE))


def stem_of(path: Path) -> str:
    """What the names of all the files of one recording begin with."""
    return re.sub(r"(_i?eeg|_raw)?\.\w+(\.gz)?$", "", path.name)


def _beside(path: Path, subject: str) -> Path | None:
    pattern = re.compile(rf"{re.escape(stem_of(path))}(_i?eeg|_raw)?[-_. ]{subject}\.(tsv|csv|txt)", re.IGNORECASE)
    try:
        return max((other for other in path.parent.iterdir() if pattern.fullmatch(other.name)), default=None)
    except OSError:  # a folder may let its files be read and not be listed
        return None


def _rows(table: Path, needed: Sequence[str], code_page: str = "") -> dict[int, Row]:
    """The rows by their line numbers, under a header that has one of the `needed` names."""
    lines = read_text(table, code_page).split("\n")
    first, delimiter, header = _header(table, lines, needed)
    rows = {}
    for number, line in enumerate(lines[first + 1 :], start=first + 2):
        cells = split(line, delimiter)
        is_remark = line.startswith("# ") or (len(cells) == 1 and kind_of(cells[0]) == "text")
        if any(cells) and not is_remark and list(map(_heading, cells)) != header:
            rows[number] = dict(zip(header, cells + [""] * len(header), strict=False))
    return rows


def _header(table: Path, lines: Sequence[str], needed: Sequence[str]) -> tuple[int, str, list[str]]:
    for (index, line), delimiter in product(enumerate(lines[:100]), DELIMITERS):
        header = [_heading(cell) for cell in split(line.lstrip("#% "), delimiter)]
        is_title = delimiter == " " and not set(header) & set(_LABELS)  # such as “Start of day 2”
        if set(header) & set(needed) and not is_title:
            return index, delimiter, header
    raise InputError(f"{table.name} has no header with “{needed[0]}”. Add one, or move the file away.")


def _heading(cell: str) -> str:
    name, unit = split_unit(" ".join(re.split(r"[\s_-]+", cell.casefold())))
    return f"{name} ms" if unit == "ms" else name.removesuffix(" s")


def _filled(row: Row, names: Sequence[str]) -> str:
    """The first of these columns that has a value in this row."""
    return next((name for name in names if row.get(name, "").lower() not in ("", "-", "n/a", "na", "nan")), "")


def with_events(contents: Contents, table: Path, inquiry: Inquiry) -> Contents:
    """The table's events in place of the recording's own."""
    sfreq = inquiry.answers.get("sfreq", contents.sfreq)
    if contents.trial or not (sfreq and 1 <= sfreq < 1e6):
        return contents
    code_page = inquiry.taken["encoding"] = inquiry.answers.get("encoding", "")
    rows = _rows(table, _PLACES, code_page)
    columns, notices = _label_columns(table, list(rows.values()), inquiry)
    if not columns:
        return contents
    whole = {line: row for line, row in rows.items() if _filled(row, _PLACES) and _filled(row, columns)}
    events, breaks = sorted_out(_events(table, whole, columns, contents, sfreq))
    notices = [*contents.notices, *notices]
    if not code_page:
        notices += code_page_notices(table, (event.label for event in events))
    if lacking := [str(line) for line in rows if line not in whole]:
        lines = listed(lacking, 8)
        notices.append(Notice("events", f"Lines of {table.name} without a time or a label are left out: {lines}."))
    if events and contents.events and not contents.participant:  # in BIDS that is the rule
        notices.append(Notice("events", f"Its events are taken from {table.name}, in place of its own."))
    return replace(contents, events=events or contents.events, breaks=[*contents.breaks, *breaks], notices=notices)


def _label_columns(table: Path, rows: Sequence[Row], inquiry: Inquiry) -> tuple[list[str], list[Notice]]:
    """The columns that name an event, of which the first that is filled in a row counts."""
    headings = [name for name in (rows[0] if rows else ()) if name and name not in (*_PLACES, *_DURATIONS)]
    usual = [name for name in _LABELS if name in headings]
    if rows and not headings:
        raise InputError(f"{table.name} does not say what its events are. Head the column of labels “trial_type”.")
    if not rows:
        return [], []
    kinds = {name: len({row[name] for row in rows if _filled(row, [name])}) for name in usual}
    telling = [name for name in usual if 1 < kinds[name] <= len(rows) / 2]
    evident = telling[0] if telling and kinds[usual[0]] == 1 else next(iter(usual), None)
    if evident and "label_column" in inquiry.offered:  # the answer is for the recording's own reader
        return [evident, *usual], []
    problem = f"has its events in {table.name}, which has no column “trial_type”."
    options = {name.replace(" ", "_"): name for name in headings} | {NONE: ""}
    chosen = options[inquiry.choose("label_column", list(options), evident and evident.replace(" ", "_"), problem)]
    if not chosen:
        return [], []
    if "label_column" in inquiry.answers:
        return list(dict.fromkeys([chosen, *usual])), []
    finer = [name for name in telling if kinds[name] > kinds[chosen] > 0]
    message = f"Its events are named by “{chosen}”. “{', '.join(finer[:1])}” tells more of them apart (--label-column)."
    return list(dict.fromkeys([chosen, *usual])), [Notice("labels", message)] if finer else []


def _events(table: Path, rows: dict[int, Row], columns: Sequence[str], contents: Contents, sfreq: float) -> list[Event]:
    labels = {line: label_of(row[_filled(row, columns)]) for line, row in rows.items()}
    spelled = usual_spellings(Counter(labels.values()))
    timed, counted = [], []
    for line, row in rows.items():
        place, length = _filled(row, _PLACES), _filled(row, _DURATIONS)
        at, label = _number(table, line, row, place), spelled[labels[line]]
        seconds = max(_number(table, line, row, length), 0) if length else 0.0
        if place in _FIRST_SAMPLE:
            counted.append(
                Event(after_bridges(round(at) - _FIRST_SAMPLE[place], contents.bridged), label, round(seconds * sfreq))
            )
        elif contents.times is None:
            counted.append(Event(round(at * sfreq), label, round(seconds * sfreq)))
        else:
            timed.append((at, label, seconds))
    if (times := contents.times) is None:
        return counted
    on_its_clock = times[0] > 60 and all(at >= times[0] - 60 for at, _, _ in timed)  # else from the start
    return counted + timed_events(timed, times if on_its_clock else times - times[0], sfreq)


def _number(table: Path, line: int, row: Row, name: str) -> float:
    if not abs(value := number_in(row[name])) < 1e13:
        raise InputError(f"Line {line} of {table.name} has “{row[name][:40]}” for its {name}. Write a number there.")
    return value / 1000 if name.endswith(" ms") else value


def _with_channels(contents: Contents, table: Path) -> Contents:
    rows = {name_key(row["name"]): row for row in _rows(table, ["name"]).values()}
    roles, bad = roles_in(contents), list(contents.bad_channels)
    for index, name in enumerate(contents.names):
        row = rows.get(name_key(name), {})
        if _filled(row, ["type"]):
            roles[index] = _BIDS_ROLES.get(row["type"].upper(), Role.OTHER) or roles[index]
        if row.get("status", "").lower() == "bad" and name not in bad:
            bad.append(name)
    implanted = [name for name in contents.names if rows.get(name_key(name), {}).get("type", "").upper() in _IMPLANTED]
    return replace(contents, roles=roles, bad_channels=bad, electrodes={*contents.electrodes, *implanted})
