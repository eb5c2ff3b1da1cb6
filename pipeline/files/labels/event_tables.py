"""Tables that lie beside a recording: its events, and in BIDS its channels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...base.errors import InputError, Notice
from ...base.wording import listed
from ...eeg.recording import Event
from ..contents import Contents
from ..formats.arrays.variables import ARRAY_ENDINGS
from ..formats.table.cells import kind_of, number_in
from ..inquiry import NONE, Inquiry
from ..limits import can_time_by
from ..lost_samples import after_bridges
from ..markers import joins_in, label_of, sorted_out, usual_spellings
from ..text import code_page_notices, read_text
from .bids import entities, inherited_table
from .channel_tables import with_channels
from .event_lists import Listed, listed_events
from .event_times import placed
from .table_rows import LABELS, Row, filled, header_of, rows_of

_TIMES = ("onset", "time", "timestamp", "start", "seconds")
_FIRST_SAMPLE = {"sample": 0, "position": 0, "latency": 1}  # EEGLAB counts from 1
_PLACES = (*_TIMES, *(f"{name} ms" for name in _TIMES), *_FIRST_SAMPLE)
_DURATIONS = ("duration", "duration ms")
_DISAGREEMENT = 0.06  # seconds; an onset that was rounded to a tenth is nearer to its sample than this
_CRAMMED = 10  # onsets that span so many times less than their samples do are in another unit


def with_tables(contents: Contents, inquiry: Inquiry) -> Contents:
    path = inquiry.path
    if subject := re.match(r"sub-([A-Za-z0-9]+)_", path.name):
        contents = replace(contents, participant=subject[1], task=entities(path).get("task", ""))
    if table := table_of(path, "channels"):
        contents = with_channels(contents, table)
    if table := table_of(path, "events"):
        return with_events(contents, table, inquiry)
    if not contents.events and "labels" not in inquiry.answers and (table := _beside(path, "intervalMarker")):
        return with_events(contents, table, inquiry)  # Emotiv's
    return contents


def table_of(recording: Path, subject: str) -> Path | None:
    """Its table of `events` or of `channels`: the one that is named like it, or the one that it inherits in BIDS."""
    return _beside(recording, subject) or inherited_table(recording, subject)


def is_table_beside(path: Path) -> bool:
    return bool(re.search(r"[-_. ](events|channels|intervalMarker)\.(tsv|csv|txt)$", path.name, re.IGNORECASE))


def stem_of(path: Path) -> str:
    """What the names of all the files of one recording begin with."""
    return re.sub(r"(_i?eeg|_raw)?\.\w+(\.gz)?$", "", path.name)


def _beside(path: Path, subject: str) -> Path | None:
    pattern = re.compile(rf"{re.escape(stem_of(path))}(_i?eeg|_raw)?[-_. ]{subject}\.(tsv|csv|txt)", re.IGNORECASE)
    try:
        return max((other for other in path.parent.iterdir() if pattern.fullmatch(other.name)), default=None)
    except OSError:  # a folder may let its files be read and not be listed
        return None


def with_listed_events(contents: Contents, file: Path, inquiry: Inquiry) -> Contents | None:
    """With the file's events in place of the recording's own. None if the file does not say when they are."""
    code_page = inquiry.answers.get("encoding", "")
    sfreq = _rate(contents, inquiry)
    if sfreq and (found := listed_events(file, contents, sfreq, code_page)):
        inquiry.taken["encoding"] = code_page
        return _replaced(contents, file, *found)
    if file.suffix.lower() in ARRAY_ENDINGS:
        return None
    try:
        header_of(file, read_text(file).split("\n"), _PLACES)
    except InputError:
        return None
    return with_events(contents, file, inquiry)


def with_events(contents: Contents, table: Path, inquiry: Inquiry) -> Contents:
    """The table's events in place of the recording's own."""
    sfreq = _rate(contents, inquiry)
    if contents.trial or not sfreq:
        return contents
    code_page = inquiry.taken["encoding"] = inquiry.answers.get("encoding", "")
    rows = {line: _in_usual_terms(row) for line, row in rows_of(table, _PLACES, code_page).items()}
    columns, notices = _label_columns(table, list(rows.values()), inquiry)
    if not columns:
        return contents
    whole = {line: row for line, row in rows.items() if filled(row, _PLACES) and filled(row, columns)}
    events, of_times = _events(table, whole, columns, contents, sfreq)
    if not code_page:
        notices += code_page_notices(table, (event.label for event in events))
    if lacking := [str(line) for line in rows if line not in whole]:
        lines = listed(lacking, 8)
        notices.append(Notice("events", f"Lines of {table.name} without a time or a label are left out: {lines}."))
    return _replaced(contents, table, events, [*notices, *of_times])


def _rate(contents: Contents, inquiry: Inquiry) -> float | None:
    """None if it has yet to be asked for."""
    sfreq = inquiry.answers.get("sfreq", contents.sfreq)
    return sfreq if sfreq and can_time_by(sfreq) else None


def _replaced(contents: Contents, file: Path, listed_there: Sequence[Event], notices: Sequence[Notice]) -> Contents:
    events, breaks = sorted_out(listed_there)
    if events and contents.events and not contents.participant:  # in BIDS that is the rule
        notices = [*notices, Notice("events", f"Its events are taken from {file.name}, in place of its own.")]
    return replace(
        contents,
        events=events or contents.events,
        breaks=[*contents.breaks, *breaks],
        run_starts=[*contents.run_starts, *joins_in(listed_there, contents.signal.samples)],
    ).noting(*notices)


def _in_usual_terms(row: Row) -> Row:
    """Emotiv's `latency` is in seconds from the start, where EEGLAB's counts samples."""
    if "latency" not in row or "marker value" not in row:
        return row
    return {"onset": row["latency"]} | {name: cell for name, cell in row.items() if name not in _PLACES}


def _label_columns(table: Path, rows: Sequence[Row], inquiry: Inquiry) -> tuple[list[str], list[Notice]]:
    """The columns that name an event, of which the first that is filled in a row counts."""
    headings = [name for name in (rows[0] if rows else ()) if name and name not in (*_PLACES, *_DURATIONS)]
    usual = [name for name in LABELS if name in headings]
    if rows and not headings:
        raise InputError(f"{table.name} does not say what its events are. Head the column of labels “trial_type”.")
    if not rows:
        return [], []
    kinds = {name: len({row[name] for row in rows if filled(row, [name])}) for name in usual}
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


def _events(table: Path, rows: dict[int, Row], columns: Sequence[str], contents: Contents, sfreq: float) -> Listed:
    labels = {line: label_of(row[filled(row, columns)]) for line, row in rows.items()}
    spelled = usual_spellings(Counter(labels.values()))
    timed, counted = {}, {}
    for line, row in rows.items():
        place, length, label = filled(row, _PLACES), filled(row, _DURATIONS), spelled[labels[line]]
        seconds = max(_number(table, line, row, length), 0) if length else 0.0
        if place not in _FIRST_SAMPLE:
            timed[line] = (label, seconds)
            place = "sample" if abs(number_in(row.get("sample", ""))) < 1e13 else ""
        if place:
            sample = round(_number(table, line, row, place)) - _FIRST_SAMPLE[place]
            counted[line] = Event(after_bridges(sample, contents.bridged), label, round(seconds * sfreq))
    times, dated = _times(table, {line: rows[line] for line in timed})
    stamped = any(filled(rows[line], _PLACES).startswith("time") for line in timed)
    marks = [(time, *rest) for time, rest in zip(times, timed.values(), strict=True)]
    events, notices = placed(marks, contents, sfreq, table, stamped=stamped, dated=dated)
    by_time = dict(zip(timed, events, strict=True))
    events, contradictions = _reconciled(table, by_time, counted, contents.signal.samples, sfreq)
    return events, [*notices, *contradictions]


def _times(table: Path, rows: dict[int, Row]) -> tuple[list[float], bool]:
    """Each row's time in seconds, and whether these are dates, as in the annotations that MNE saves."""
    cells = [row[filled(row, _PLACES)] for row in rows.values()]
    if cells and all(kind_of(cell) == "clock" or re.fullmatch(r"\d{4}-\d\d-\d\d", cell) for cell in cells):
        times = _clock_readings(cells)
        if np.isfinite(times).all():
            return times.tolist(), True
    times = [_number(table, line, row, filled(row, _PLACES)) for line, row in rows.items()]
    of_mne = re.match(r"# MNE-Annotations\s+(?:# orig_time : (.*))?", read_text(table))
    zero = float(np.nan_to_num(_clock_readings([of_mne[1]])[0])) if of_mne and of_mne[1] else 0.0
    return [zero + time for time in times], bool(of_mne)


def _clock_readings(cells: Sequence[str]) -> np.ndarray:
    from ..formats.table.columns import seconds_in  # which brings pandas

    return seconds_in(np.array([cell.strip() for cell in cells], object))


def _reconciled(
    table: Path, by_time: dict[int, Event], by_sample: dict[int, Event], samples: int, sfreq: float
) -> Listed:
    """Where a line has both, the onset counts, as in BIDS, unless only the samples make sense."""
    both = [line for line in by_time if line in by_sample]
    timed, counted = (np.array([events[line].sample for line in both], float) for events in (by_time, by_sample))
    apart = np.abs(timed - counted) / sfreq
    if not np.any(wrong := apart > max(_DISAGREEMENT, 2 / sfreq)):
        return list((by_sample | by_time).values()), []
    lost = np.mean([bool(by_time[line].rejected) or not 0 <= by_time[line].sample < samples for line in both])
    senseless = lost > 0.5 or np.ptp(timed) * _CRAMMED < np.ptp(counted)
    only_samples = senseless and counted.min() >= 0 and counted.max() <= samples
    used = "The samples are used, since the onsets do not fit the signal" if only_samples else "The onsets are used"
    message = (
        f"In {table.name}, onset and sample disagree on {wrong.sum()} of {len(both)} lines, by up to "
        f"{apart.max():.3g} s. {used}. Correct or remove the column that is wrong."
    )
    events = by_time | by_sample if only_samples else by_sample | by_time
    return list(events.values()), [Notice("bids_table", message)]


def _number(table: Path, line: int, row: Row, name: str) -> float:
    if not abs(value := number_in(row[name])) < 1e13:
        raise InputError(f"Line {line} of {table.name} has “{row[name][:40]}” for its {name}. Write a number there.")
    return value / 1000 if name.endswith(" ms") else value
