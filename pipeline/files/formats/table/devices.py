"""What each device's text file leaves unsaid. A function recognises one device and names its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....base.brainflow_loader import brainflow
from ....base.errors import InputError, Notice
from ...channel_roles import UNICORN_CAP, Role, is_electrode, role_of
from ...clock import USUAL_RATES, measured_rate
from ...contents import numbered
from ...export_marks import FEATURES_MARK, exported_features
from ...inquiry import Inquiry
from .sheet import Sheet

_NEUROSKY_COUNT = 1.8 / 4096 / 2000 * 1e6  # µV: a 12-bit converter over 1.8 V, behind a gain of 2000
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
    if FEATURES_MARK in sheet.header:
        raise exported_features(sheet.path)
    for device in (_emotiv, _openbci, _openvibe, _mind_monitor, _neurosky, _brainflow, _unicorn):
        if dialect := device(sheet, inquiry):
            return dialect
    names = [re.sub(r"^EEG\.", "", name) for name in sheet.header] or [""] * sheet.width
    return Dialect(names, sfreq=_stated_rate(sheet))


def _stated_rate(sheet: Sheet) -> float | None:
    if match := _RATE.search(sheet.preamble):
        return float(match[1].replace(",", ".")) * (1000 if match[2] else 1)
    for column, name in enumerate(sheet.header):
        if _RATE.match(name + " 1") and len(rates := sheet.glimpse(column)) and rates[0] > 0:
            return float(rates[0])
    return None


def _lower(sheet: Sheet) -> list[str]:
    return [" ".join(name.lower().split()) for name in sheet.header]


def _emotiv(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """TestBench and Xavier describe the file in its first line: `title:…, sampling:128, labels:COUNTER AF3 …`."""
    first = f"{sheet.preamble}\n{','.join(sheet.header)}"
    labels = re.search(r"\blabels: *([^,;\n]+)", first, re.IGNORECASE)
    names = labels[1].replace('"', "").split() if labels else []
    eeg = [column for column, name in enumerate(names[: sheet.width]) if is_electrode(name)]
    if not eeg:
        return None
    # Its time is split into seconds and milliseconds, and says no more than its counter.
    names = ["other" if role_of(name) is Role.TIME else name for name in names] + ["other"] * sheet.width
    rate = re.search(r"\bsampling: *(\d{1,6})", first, re.IGNORECASE)
    return Dialect(names[: sheet.width], eeg, float(rate[1]) if rate else _stated_rate(sheet), scale=1.0)


def _openbci(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """The GUI's files: a packet counter, the channels, and then columns that differ between versions."""
    sfreq = _stated_rate(sheet)
    if eeg := [column for column, name in enumerate(_lower(sheet)) if re.fullmatch(r"exg channel \d\d?", name)]:
        names = [f"Channel {int(name[-2:]) + 1}" if c in eeg else name for c, name in enumerate(sheet.header)]
    elif re.search("openbci raw", sheet.preamble, re.IGNORECASE):
        stated = re.search(r"number of channels\D{0,5}(\d{1,3})", sheet.preamble, re.IGNORECASE)
        fitting = 4 if sfreq == 200 or sheet.width < 9 else 8 if sheet.width < 17 else 16
        eeg = range(1, min((int(stated[1]) if stated else fitting) + 1, sheet.width))
        rest = ["time" if _is_time(sheet, column) else "other" for column in range(len(eeg) + 1, sheet.width)]
        names = ["counter", *numbered(len(eeg)), *rest]
    else:
        return None
    return Dialect(names, eeg, sfreq, scale=1.0, blank_start=True)


def _is_time(sheet: Sheet, column: int) -> bool:
    values = sheet.glimpse(column)
    return sheet.kinds[column] == "clock" or bool(np.sum(values > 1e9) > len(values) / 2)


def _openvibe(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    names = _lower(sheet)
    if not names or not (first := re.fullmatch(r"time: ?(\d{1,6}(?:\.\d+)?)(.*)", names[0])):
        return None
    if first[2].strip() != "hz":
        raise InputError(
            f"{sheet.path.name} holds OpenViBE's features or spectra, not a signal. "
            "Connect the CSV File Writer to the signal itself."
        )
    signals = range(2, names.index("event id") if "event id" in names else sheet.width)
    eeg = [column for column in signals if role_of(names[column]) in (Role.EEG, Role.TIME)]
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
    cap = {f"eeg {number}": name for number, name in enumerate(UNICORN_CAP, start=1)}
    if {*cap, "battery level", "counter"} <= set(names := _lower(sheet)):
        names = [cap.get(lower, name) for lower, name in zip(names, sheet.header, strict=True)]
    elif not sheet.header and 17 <= sheet.width <= 19 and _counts_and_validates(sheet):
        names = [*UNICORN_CAP, *["other"] * 7, "counter", "other", *["other", "trigger"][19 - sheet.width :]]
    else:
        return None
    return Dialect(names, [names.index(name) for name in UNICORN_CAP], 250.0, scale=1.0)


def _counts_and_validates(sheet: Sheet) -> bool:
    counter, valid = sheet.glimpse(15), sheet.glimpse(16)
    return bool(np.sum(np.diff(counter) == 1) > 0.8 * len(counter) and np.sum(valid == 1) > 0.9 * len(valid))


def _neurosky(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """NeuroView's log of the raw wave: the time of arrival and the converter's count."""
    names = _lower(sheet)
    if "time" not in names or "value" not in names or sheet.kinds.count("number") != 2:
        return None
    rate = measured_rate(sheet.glimpse(names.index("time")))
    if np.any(sheet.glimpse(names.index("value")) % 1) or not (440 < rate < 560 or 0.44 < rate < 0.56):
        return None
    message = f"Its values are taken as a NeuroSky headset's counts, of {_NEUROSKY_COUNT:.2f} µV each (--units)."
    notices = [] if "units" in inquiry.answers else [Notice("units", message)]
    return Dialect(sheet.header, [names.index("value")], rates=(512,), scale=_NEUROSKY_COUNT, notices=notices)


def _brainflow(sheet: Sheet, inquiry: Inquiry) -> Dialect | None:
    """No header: the board follows from the number of columns, the place of the UNIX time, and the rate."""
    width = sheet.width - (sheet.kinds[-1] == "empty")
    clocks = [c for c in range(max(width - 2, 2), width) if not sheet.header and _is_time(sheet, c)]
    if not clocks or sheet.kinds[clocks[0]] != "number":
        return None
    rate = measured_rate(sheet.glimpse(clocks[0]))
    boards = {
        name: board
        for name, board in _boards().items()
        if board["timestamp_channel"] == clocks[0] and board["num_rows"] - width in (0, 1)
    }
    for tolerance in (0.25, 0.015):
        boards = {name: b for name, b in boards.items() if abs(rate / b["sampling_rate"] - 1) < tolerance} or boards
    if not boards:
        return None
    if "part" in inquiry.answers or len({tuple(board["eeg_channels"]) for board in boards.values()}) > 1:
        chosen = inquiry.choose("part", list(boards), None, "could be from several of BrainFlow's boards.")
        boards = {chosen: boards[chosen]}
    return _board_dialect(boards, sheet.width)


def _board_dialect(boards: dict[str, Any], width: int) -> Dialect:
    board = next(iter(boards.values()))
    eeg, names = board["eeg_channels"], ["other"] * max(board["num_rows"], width)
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
        shim = brainflow()
    except InputError:  # its native library is missing, so the file is read as a plain table
        return {}
    real = [board for board in shim.BoardIds if board >= shim.BoardIds.SYNTHETIC_BOARD]
    described = {board.name: shim.BoardShim.get_board_descr(board.value) for board in real}
    return {name.lower().replace("_board", ""): board for name, board in described.items() if "eeg_channels" in board}
