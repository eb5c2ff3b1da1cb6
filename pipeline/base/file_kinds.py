"""What kind of result a file holds, going by its content. A recording is of no kind, so nothing replaces it."""

import csv
import re
import struct
from pathlib import Path

TRIAL_COLUMNS = ["trial", "class", "time (s)"]  # with which the CSV of exported trials begins
_GLIMPSE = 1 << 16  # bytes
_STARTS = {
    rb"\x89PNG": "picture",
    rb"%PDF": "PDF",
    rb"(<\?xml[^>]*>\s*)?(<!DOCTYPE[^>]*>\s*)?<svg": "drawing",
    rb"\x08.(\x12.{1,40}?)?(?i:eeg ?sieve)": "ONNX model",  # its version, then its producer's name
}
_FIRST_MEMBERS = {b"model.json": "model", b"workspace.json": "workspace", b"header.npy": "library entry"}
_JSON_FORMAT = rb'(?:\xef\xbb\xbf)?\s*\{\s*"format":\s*"?([\w-]+)'
_OF_SAMPLES = re.compile(r"time|sample|second", re.IGNORECASE)


def kind_of(path: Path) -> str:
    """Such as `model` or `table`; empty for a recording and for whatever is not known."""
    with path.open("rb") as file:
        start = file.read(_GLIMPSE)
        if start.startswith(b"PK") and len(start) > 30:
            name = start[30 : 30 + struct.unpack_from("<H", start, 26)[0]]
            file.seek(max(path.stat().st_size - _GLIMPSE, 0))  # the list of a zip's members comes last
            is_features = name == b"eegsieve_format.npy" and b"features.npy" in file.read()
            return "features" if is_features else _FIRST_MEMBERS.get(name, "")
    if stated := re.match(_JSON_FORMAT, start):
        return stated[1].decode()
    for pattern, kind in _STARTS.items():
        if re.match(pattern, start, re.DOTALL):
            return kind
    return "table" if _headings(path) else ""


def is_same_kind(old: Path, new: Path) -> bool:
    """Two tables are of one kind if they begin with the same heading and share most of the others."""
    kind = kind_of(old)
    if not kind or kind != kind_of(new):
        return False
    if kind != "table":
        return True
    before, after = _headings(old), _headings(new)
    return before[0] == after[0] and 2 * len({*before} & {*after}) >= min(len(before), len(after))


def _headings(path: Path) -> list[str]:
    """Those of a table of results. None for other files, and for tables that may hold a signal."""
    with path.open("rb") as file:
        lines = file.read(_GLIMPSE).decode("utf-8-sig", errors="replace").splitlines()
    if path.suffix.lower() != ".csv" or not lines or "\0" in lines[0]:
        return []
    headings, *rows = csv.reader(lines[:20])
    only_numbers = all(re.fullmatch(r"[-+.\deE]*|nan", cell) for row in rows for cell in row)
    is_trials = headings[:3] == TRIAL_COLUMNS
    is_signal = only_numbers and (len(headings) < 2 or bool(_OF_SAMPLES.match(headings[0])))
    return [] if is_trials or is_signal else headings
