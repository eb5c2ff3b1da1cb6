"""A table of samples in text, from a device or from anywhere else."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from ....base.errors import InputError, Notice
from ....base.file_kinds import TRIAL_COLUMNS
from ....eeg.recording import ArraySignal, Event
from ...channel_roles import Role, is_electrode, microvolts_in, role_of, sort_channels, split_unit
from ...clock import measured_rate, nominal_rate
from ...contents import Contents, day_of
from ...inquiry import Inquiry
from ...limits import MIN_RATE, can_time_by, check_channels
from ...lost_samples import mended
from ...markers import holds_codes, run_starts
from ...text import code_page_notices
from .cells import kind_of
from .columns import read_columns, seconds_in
from .devices import Dialect, dialect_of
from .labels import label_events
from .repeats import Columns, without_repeats
from .sheet import Sheet, sniff

_SECONDS = {
    **dict.fromkeys(("s", "sec", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis"), 1e-3),
    **dict.fromkeys(("us", "μs"), 1e-6),
}
_CHANNEL = re.compile(r"(ch(an(nel)?)?|eeg|exg)(\b|[\d_])", re.IGNORECASE)
_SIGNALS = (Role.EEG, Role.EOG)


def read_table(path: Path, inquiry: Inquiry) -> Contents:
    code_page = inquiry.taken["encoding"] = inquiry.answers.get("encoding", "")
    sheet = sniff(path, code_page)
    inquiry.describe("table", [name.casefold() for name in sheet.header], sheet.width)
    dialect = dialect_of(sheet, inquiry)
    names = [name or f"Column {column + 1}" for column, name in enumerate(dialect.names)]
    roles = [_role(sheet, dialect, column) for column in range(sheet.width)]
    if Role.EEG not in roles:  # EXG1 is an auxiliary input only beside other channels
        roles = [Role.EEG if name.lower().startswith("exg") else r for name, r in zip(names, roles, strict=True)]
    kept = [column for column, name in enumerate(names) if inquiry.keeps(name) and sheet.kinds[column] == "number"]
    columns, notices = _read(sheet, names, roles, kept, inquiry)
    roles = _by_content(roles, columns, dialect)
    columns, repeat_notices = without_repeats(columns, roles)
    columns, marked_rows = _samples_only(columns, roles, dialect)
    times, clock_notices = _times(sheet, columns, roles, names)
    sfreq = dialect.sfreq or _rate(times, dialect, inquiry)
    events, roles, label_notices = label_events(names, roles, columns, inquiry, times, sfreq)
    contents = _signals(columns, names, roles, kept, dialect, inquiry)
    notices = [*dialect.notices, *notices, *repeat_notices, *clock_notices, *label_notices]
    if not code_page:
        notices += code_page_notices(path, [*(event.label for event in events), *contents.names])
    contents = replace(contents, sfreq=sfreq, events=[*events, *marked_rows], notices=notices, day=_day(times))
    contents = replace(contents, rate_from_clock=bool(sfreq and not dialect.sfreq))
    counter = _first(columns, roles, Role.COUNTER)
    return _with_clock(contents, times, counter, inquiry.answers.get("sfreq", sfreq))


def _role(sheet: Sheet, dialect: Dialect, column: int) -> Role:
    name, kind = dialect.names[column], sheet.kinds[column]
    role = role_of(name)
    if dialect.eeg is not None and (column in dialect.eeg or role is Role.EEG):
        return Role.EEG if column in dialect.eeg else Role.OTHER
    if kind == "clock":
        return Role.TIME
    if kind == "text" and role in (Role.TIME, Role.COUNTER):
        return Role.OTHER
    if role is Role.EEG and not _names_a_channel(name):
        return {"text": Role.LABEL, "empty": Role.MARKER}.get(kind, role)
    return Role.LABEL if name.lower() == "y" and "x" not in map(str.lower, dialect.names) else role


def _read(
    sheet: Sheet, names: Sequence[str], roles: Sequence[Role], kept: Sequence[int], inquiry: Inquiry
) -> tuple[dict[int, np.ndarray], list[Notice]]:
    """Only the columns that are of use: text takes long to read."""
    asked = inquiry.answers.get("label_column", "").casefold()
    clocks = sorted((c for c, role in enumerate(roles) if role is Role.TIME), key=lambda c: sheet.kinds[c] != "number")
    wanted = [
        column
        for column, role in enumerate(roles)
        if role not in (Role.OTHER, Role.TIME)
        or column in (*clocks[:1], *kept)
        or names[column].casefold() in (asked, "event date", "event duration")
    ]
    if not any(roles[column] in _SIGNALS for column in wanted):
        raise InputError(
            f"{sheet.path.name} has no column of EEG, only {', '.join(names[:12])}. "
            "Open the recording itself, with this as its file of labels (--labels), "
            "or name the columns after their electrodes."
        )
    numeric = (*_SIGNALS, Role.COUNTER)
    numbers = [c for c in wanted if roles[c] in numeric or c in kept or (c in clocks and sheet.kinds[c] != "clock")]
    return read_columns(sheet, numbers, [column for column in wanted if column not in numbers])


def _by_content(roles: Sequence[Role], columns: Columns, dialect: Dialect) -> list[Role]:
    """Clocks, counters and labels that no name gives away."""
    found = list(roles)
    for column, name in enumerate(dialect.names):
        if roles[column] is not Role.EEG or dialect.eeg is not None or _names_a_channel(name):
            continue
        values = columns[column][np.abs(columns[column]) < 1e20]
        steps = np.diff(values)
        if len(steps) < 16 or not steps.any():
            continue
        kinds = len(np.unique(values)) if not np.any(values % 1) else np.inf
        if (kinds <= 64 and holds_codes(values)) or (kinds <= 8 and len(roles) == 1):
            found[column] = Role.LABEL
        elif np.mean(np.isin(steps, (0, 1, 2))) > 0.9 and values[0] < 1e9:
            found[column] = Role.COUNTER
        elif np.mean(steps >= 0) > 0.99:
            found[column] = Role.TIME
    return found


def _names_a_channel(name: str) -> bool:
    return is_electrode(split_unit(name)[0]) or bool(_CHANNEL.match(name))


def _samples_only(columns: Columns, roles: Sequence[Role], dialect: Dialect) -> tuple[Columns, list[Event]]:
    """Without the rows that only carry a marker, or only stand in for the header; and those markers."""
    eeg = [values for column, values in columns.items() if roles[column] is Role.EEG]
    if not eeg or len(eeg[0]) < 2:
        return columns, []
    dropped, events = np.zeros(len(eeg[0]), bool), []
    empty = np.flatnonzero(np.all([np.isnan(values) for values in eeg], axis=0))
    for texts in (values for column, values in columns.items() if roles[column] is Role.MARKER):
        marked = [row for row in empty if kind_of(texts[row]) == "text"]
        dropped[marked] = True
        events += [Event(int(row), texts[row].strip()) for row in marked]
    if dialect.blank_start and not any(values[0] for values in eeg):
        clock = _first(columns, roles, Role.TIME)
        dropped[0] = clock is not None and clock[0] == 0
        for values in eeg:
            values[0] = values[1]  # a step of many millivolts would ring through every filter
    if not dropped.any():
        return columns, []
    place = np.minimum(np.cumsum(~dropped), np.sum(~dropped) - 1)
    events = [replace(event, sample=int(place[event.sample])) for event in events]
    return {column: values[~dropped] for column, values in columns.items()}, events


def _first(columns: Columns, roles: Sequence[Role], role: Role) -> np.ndarray | None:
    return next((values for column, values in columns.items() if roles[column] is role), None)


def _times(
    sheet: Sheet, columns: Columns, roles: Sequence[Role], names: Sequence[str]
) -> tuple[np.ndarray | None, list[Notice]]:
    """The time of each row in seconds, if a column gives it."""
    column = next((column for column in columns if roles[column] is Role.TIME), None)
    if column is None or len(columns[column]) < 3:
        return None, []
    as_text = columns[column].dtype == object
    times = seconds_in(columns[column]) if as_text else columns[column]
    known = np.flatnonzero(np.abs(times) < 1e20)
    if len(known) < max(len(times) / 2, 3):
        return None, []
    if len(known) < len(times):
        times = np.interp(np.arange(len(times)), known, times[known])
    if as_text:
        return times, []
    stated = split_unit(names[column])[1] or names[column].replace("_", " ").split()[-1]
    if unit := _SECONDS.get(stated.casefold()) or _unit_of_unix_time(times[len(times) // 2]):
        return times * unit, []
    return _in_plausible_unit(times, names[column])


def _unit_of_unix_time(time: float) -> float | None:
    return next((unit for unit in (1.0, 1e-3, 1e-6, 1e-9) if _is_unix_time(time * unit)), None)


def _is_unix_time(seconds: float) -> bool:
    return 9e8 < seconds < 4e9  # the years 1998 to 2096


def _in_plausible_unit(times: np.ndarray, name: str) -> tuple[np.ndarray | None, list[Notice]]:
    rate = measured_rate(times)
    if not rate > 0 or rate == 1:  # steps of 1 may be milliseconds, seconds or just the numbers of the rows
        return None, []
    for unit, word in ((1e-3, "milliseconds"), (1e-6, "microseconds")):
        if 50 <= rate / unit < 5000:
            message = f"“{name}” is taken to be in {word}. If not, give the rate (--sfreq)."
            return times * unit, [Notice("rate", message)]
    return times, []


def _rate(times: np.ndarray | None, dialect: Dialect, inquiry: Inquiry) -> float | None:
    if times is None or not (measured := measured_rate(times)) > 0:
        return None
    if measured < MIN_RATE and dialect.too_slow:
        rows = "one row" if round(measured, 1) == 1 else f"{measured:.2g} rows"
        raise InputError(f"{inquiry.path.name} has {rows} a second, too few for EEG. {dialect.too_slow}")
    if (rate := nominal_rate(times, dialect.rates)) is None:
        inquiry.ask_rate(f"has an uneven clock that says {measured:.4g} Hz, which is no usual rate.")
    return rate


def _signals(
    columns: Columns,
    names: Sequence[str],
    roles: Sequence[Role],
    kept: Sequence[int],
    dialect: Dialect,
    inquiry: Inquiry,
) -> Contents:
    rows = [column for column in columns if roles[column] in _SIGNALS or column in kept]
    check_channels(inquiry.path, len(rows))
    if not rows:
        raise InputError(
            f"{inquiry.path.name} has no column that varies as EEG does. "
            "If it holds labels, open the recording alone and choose this as its file of labels (--labels)."
        )
    scales = [microvolts_in(split_unit(names[row])[1]) for row in rows]
    bare = [
        f"Channel {number}" if not dialect.names[row] else split_unit(names[row])[0] if scale else names[row]
        for number, (row, scale) in enumerate(zip(rows, scales, strict=True), start=1)
    ]
    signal = ArraySignal(np.array([columns[row] for row in rows]))
    others = [column for column, role in enumerate(roles) if role is Role.OTHER and column not in rows]
    named = [names[column] for column in others if names[column] != "other"]
    return Contents(
        signal,
        bare,
        scales=[scale or dialect.scale for scale in scales],
        roles=[roles[row] for row in rows],
        electrodes=bare if list(names[:3]) == TRIAL_COLUMNS else (),
        left_out=sort_channels(named, [Role.OTHER] * len(named)),
    )


def _day(times: np.ndarray | None) -> str:
    """By this computer's time zone, so that midnight in Greenwich divides no sitting."""
    return day_of(datetime.fromtimestamp(times[0])) if times is not None and _is_unix_time(times[0]) else ""


def _with_clock(
    contents: Contents, times: np.ndarray | None, counter: np.ndarray | None, sfreq: float | None
) -> Contents:
    if not sfreq or not can_time_by(sfreq):
        return contents
    if times is not None and (trials := _ready_cut(contents, times, sfreq)):
        return trials
    return mended(replace(contents, times=times), sfreq, times, counter)


def _ready_cut(contents: Contents, times: np.ndarray, sfreq: float) -> Contents | None:
    """The rows as labelled trials of one length, if the clock starts again with each."""
    starts = run_starts(np.r_[0, np.cumsum(np.diff(times) < 0)])
    length = len(times) // len(starts)
    labels = {event.sample: event.label for event in contents.events}
    one_label_each = list(labels) == list(range(0, len(times), length))
    if len(starts) < 2 or not one_label_each or np.ptp(times[starts]) > 0.5 / sfreq:
        return None
    first = round(times[0] * sfreq)
    events = [Event(start - first, label) for start, label in labels.items()]
    return replace(contents, events=events, breaks=list(labels), trial=(first, first + length))
