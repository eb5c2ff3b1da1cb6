"""What each device's text file leaves unsaid. A function recognises one device and names its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError, Notice
from ..clock import USUAL_RATES, measured_rate
from ..contents import numbered
from ..inquiry import Inquiry
from ..roles import Role, role_of
from .sheet import Sheet

_NEUROSKY_COUNT = 1.8 / 4096 / 2000 * 1e6  # µV: a 12-bit converter over 1.8 V, behind a gain of 2000
_UNICORN_CAP = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
_RATE = re.compile(
    r"\b(?:sampl\w*[ _]?(?:rate|freq\w*)|sfreq|srate|fs)\b[^\d\n]{0,12}(\d{1,6}(?:[.,]\d+)?) ?(k?)", re.I
)


@dataclass(frozen=True)
class Dialect:
    names: Sequence[str]  # of every column; empty where the file has none
    eeg: Sequence[int] | None = None  # the columns that are EEG, if the device settles it
    sfreq: float | None = None
    rates: Sequence[float] = USUAL_RATES  # those that the clock may stand for
    scale: float | None = None  # µV in one unit
    too_slow: str = ""  # the remedy for a file with far too few rows a second
    blank_start: bool = False  # a first row of zeros is no measurement
    notices: Sequence[Notice] = ()


def dialect_of(sheet: Sheet, inquiry: Inquiry) -> Dialect:
    for device in (_openbci, _openvibe, _mind_monitor, _unicorn, _neurosky, _brainflow):
        if dialect := device(sheet, inquiry):
            return dialect
    names = [re.sub(r"^EEG\.", "", name) for name in sheet.header] or [""] * sheet.width
    return Dialect(names, sfreq=_stated_rate(sheet))


def _stated_rate(sheet: Sheet) -> float | None:
    if match := _RATE.search(sheet.preamble.rpartition("\n")[0] if sheet.header else sheet.preamble):
        return float(match[1].replace(",", ".")) * (1000 if match[2] else 1)
    for column, name in enumerate(sheet.header):
        if _RATE.match(name + " 1") and len(rates := sheet.glimpse(column)) and rates[0] > 0:
            return float(rates[0])
    return None


def _lower(sheet: Sheet) -> list[str]:
    return [" ".join(name.lower().split()) for name in sheet.header]


def _openbci(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """The GUI's files: a packet counter, the channels, and then columns that differ from version to version."""
    named = sum(name.startswith("exg channel") for name in _lower(sheet))
    if not named and not re.search("openbci raw", sheet.preamble, re.IGNORECASE):
        return None
    sfreq = _stated_rate(sheet)
    stated = re.search(r"number of channels\D{0,5}(\d{1,3})", sheet.preamble, re.IGNORECASE)
    fitting = 4 if sfreq == 200 or sheet.width < 9 else 8 if sheet.width < 17 else 16
    count = min(named or (int(stated[1]) if stated else fitting), sheet.width - 1)
    rest = range(count + 1, sheet.width)
    names = (
        [sheet.header[c] for c in rest]
        if named
        else ["time" if _is_time(sheet, c) else "other" for c in rest]
    )
    names = ["counter", *numbered(count), *names]
    return Dialect(names, range(1, count + 1), sfreq, scale=1.0, blank_start=True)


def _is_time(sheet: Sheet, column: int) -> bool:
    values = sheet.glimpse(column)
    return sheet.kinds[column] == "clock" or (len(values) > 0 and np.mean(values > 1e9) > 0.5)


def _openvibe(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    names = _lower(sheet)
    if not names or not (first := re.fullmatch(r"time: ?(\d{1,6}(?:\.\d+)?)(.*)", names[0])):
        return None
    if first[2].strip() != "hz":
        raise InputError(
            f"{sheet.path.name} holds OpenViBE's features or spectra, not a signal. "
            "Connect the CSV File Writer to the signal itself."
        )
    eeg = [c for c in range(2, sheet.width) if role_of(names[c]) in (Role.EEG, Role.TIME)]
    return Dialect(["time (s)", "other", *sheet.header[2:]], eeg, float(first[1]))


def _mind_monitor(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    names = _lower(sheet)
    if "raw_tp9" not in names and "delta_tp9" not in names:
        return None
    remedy = "In Mind Monitor's settings, set Recording Interval to Constant, which records the raw EEG."
    eeg = [column for column, name in enumerate(names) if name.startswith("raw_")]
    if not eeg:
        raise InputError(f"{sheet.path.name} holds band powers only. {remedy}")
    names = [name[4:] if column in eeg else name for column, name in enumerate(sheet.header)]
    return Dialect(names, eeg, rates=(220, 256, 500), scale=1.0, too_slow=remedy)


def _unicorn(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """Eight channels, six of motion, the battery, a counter and a validation flag. It has one rate."""
    if sheet.header:
        names = list(sheet.header)
        if _lower(sheet)[:8] != [f"eeg {n}" for n in range(1, 9)] or "validation indicator" not in _lower(
            sheet
        ):
            return None
    elif (
        17 <= sheet.width <= 19
        and _counts_and_validates(sheet)
        and not _is_time(sheet, min(17, sheet.width - 1))
    ):
        names = [*[""] * 8, *["other"] * 7, "counter", "other", *["other", "trigger"][19 - sheet.width :]]
    else:
        return None
    return Dialect([*_UNICORN_CAP, *names[8:]], range(8), 250.0, scale=1.0)


def _counts_and_validates(sheet: Sheet) -> bool:
    counter, valid = sheet.glimpse(15), sheet.glimpse(16)
    return len(valid) > 1 and np.mean(np.diff(counter) == 1) > 0.9 and np.mean(valid == 1) > 0.9


def _neurosky(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """NeuroView's log of the raw wave: the time of arrival and the converter's count."""
    if _lower(sheet) != ["time", "value"]:
        return None
    times, counts = sheet.glimpse(0), sheet.glimpse(1)
    counts = counts[np.isfinite(counts)]
    if np.any(counts % 1) or not 440 < measured_rate(times[np.isfinite(times)]) < 560:
        return None
    message = (
        f"Its values are taken as a NeuroSky headset's counts, of {_NEUROSKY_COUNT:.2f} µV each (--units)."
    )
    notices = [] if "units" in inquiry.answers else [Notice("units", message)]
    return Dialect(["time", "Value"], [1], rates=(512,), scale=_NEUROSKY_COUNT, notices=notices)


def _brainflow(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """No header: the board follows from the number of columns, the place of the UNIX time, and the rate."""
    clocks = [
        c for c in range(max(sheet.width - 2, 2), sheet.width) if not sheet.header and _is_time(sheet, c)
    ]
    if not clocks or sheet.kinds[clocks[0]] != "number":
        return None
    times = sheet.glimpse(clocks[0])
    rate = measured_rate(times[np.isfinite(times)])
    boards = {
        name: board
        for name, board in _boards().items()
        if board["timestamp_channel"] == clocks[0] and board["num_rows"] - sheet.width in (0, 1)
    }
    boards = {name: b for name, b in boards.items() if 0.75 < rate / b["sampling_rate"] < 1.15} or boards
    if not boards:
        return None
    if "part" in inquiry.answers or len({tuple(board["eeg_channels"]) for board in boards.values()}) > 1:
        chosen = inquiry.choose("part", list(boards), None, "could be from several of BrainFlow's boards.")
        boards = {chosen: boards[chosen]}
    return _board_dialect(boards, sheet.width)


def _board_dialect(boards: dict[str, Any], width: int) -> Dialect:
    board = next(iter(boards.values()))
    eeg, names = board["eeg_channels"], ["other"] * board["num_rows"]
    # A Cyton's wires go wherever the user puts them.
    caps = {"" if "cyton" in name else alike.get("eeg_names", "") for name, alike in boards.items()}
    cap = caps.pop().split(",") if len(caps) == 1 else []
    for column, name in zip(eeg, cap if len(cap) == len(eeg) else numbered(len(eeg)), strict=True):
        names[column] = name
    for key, name in (("package_num", "counter"), ("timestamp", "time"), ("marker", "marker")):
        if f"{key}_channel" in board:
            names[board[f"{key}_channel"]] = name
    rates = [alike["sampling_rate"] for alike in boards.values()]
    return Dialect(names[:width], eeg, rates=(*rates, *USUAL_RATES), scale=1.0)


def _boards() -> dict[str, Any]:
    """BrainFlow's own description of each board that has EEG. Nothing is connected to."""
    try:
        from brainflow.board_shim import BoardIds, BoardShim

        described = {
            b.name: BoardShim.get_board_descr(b.value)
            for b in BoardIds
            if b.value >= BoardIds.SYNTHETIC_BOARD.value
        }
    except (ImportError, OSError):  # its native library is missing, so the file is read as a plain table
        return {}
    return {
        name.lower().replace("_board", ""): board
        for name, board in described.items()
        if "eeg_channels" in board
    }
