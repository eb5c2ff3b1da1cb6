"""The shape of a table of numbers in text: its delimiter, its decimal mark, its header and where its rows begin."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..limits import MAX_CHANNELS
from ..roles import microvolts_in
from ..text import open_text

DELIMITERS = ("\t", ";", ",", "|", " ")
MISSING = ("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-")
_SNIFFED = 1 << 19  # characters
_ROWS = 200
_NUMBER = re.compile(
    r"[-+−]?((\d{1,3}([., '’\xa0\u202f]\d{3})+|\d+)([.,]\d*)?|[.,]\d+|inf)(e[-+]?\d+)?", re.IGNORECASE
)
_CLOCK = re.compile(r"(\S+[ T])?\d\d?:\d\d(:\d\d)?([.,]\d+)?( ?[AP]M|Z| ?[-+]\d\d:?\d\d)?", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    path: Path
    delimiter: str
    decimal: str
    preamble: str  # the lines above the rows
    header: tuple[str, ...]  # empty if there is none
    skipped: int  # lines before the first row
    kinds: tuple[str, ...]  # of each column: number, clock, text or empty
    sample: tuple[tuple[str, ...], ...]  # the first rows

    @property
    def width(self) -> int:
        return len(self.kinds)

    def glimpse(self, column: int) -> np.ndarray:
        """The numbers in the first rows of a column."""
        return np.array([number_in(row[column], self.decimal) for row in self.sample if column < len(row)])


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def number_in(cell: str, decimal: str) -> float:
    """A number as people write it, or NaN."""
    if kind_of(cell := cell.strip()) != "number":
        return np.nan
    plain = re.sub(r"[ '’\xa0\u202f]", "", cell.replace("−", "-"))
    grouping = "." if decimal == "," else ","
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{decimal}\d*)?", plain):
        plain = plain.replace(grouping, "")
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        return np.nan


def kind_of(cell: str) -> str:
    if cell.lower() in MISSING:
        return "empty"
    if len(cell) > 64:
        return "text"
    return "number" if _NUMBER.fullmatch(cell) else "clock" if _CLOCK.fullmatch(cell) else "text"


def sniff(path: Path) -> Sheet:
    with open_text(path) as file:
        start = file.read(_SNIFFED)
    lines = start.lstrip("\ufeff").rstrip("\0\x1a").split("\n")
    if len(start) == _SNIFFED:
        lines.pop()
    filled = [line for line in lines if re.search(r"\d", line)]
    body = filled[len(filled) // 2 :][:_ROWS]
    delimiter = max(DELIMITERS, key=lambda delimiter: _fit(body[:40], delimiter))
    rows = [split(line, delimiter) for line in body]
    _check_width(path, max(map(len, rows), default=start.count(",") + start.count("\t")))
    kinds = _kinds(rows)
    if "number" not in kinds or start.count("\0") > len(start) / 2:
        raise InputError(
            f"{path.name} holds no table of samples, nor any other format that EEG Sieve knows. "
            "Export the recording as EDF, or as text with one row a sample and one column a channel."
        )
    if len(kinds) == 2 and delimiter == "," and _is_one_column(lines, body):
        delimiter, kinds = ";", ["number"]
    return _sheet(path, lines, delimiter, kinds)


def _check_width(path: Path, width: int) -> None:
    if width > 2 * MAX_CHANNELS:
        raise InputError(
            f"{path.name} has {width} columns or more, and the limit is {MAX_CHANNELS} channels. "
            "Save it with one row a sample and one column a channel."
        )


def _fit(lines: Sequence[str], delimiter: str) -> float:
    """The share of cells that are numbers, among the lines that this delimiter divides."""
    rows = [[kind_of(cell) for cell in split(line, delimiter)] for line in lines]
    shares = [
        (row.count("number") + row.count("clock")) / max(len(row) - row.count("empty"), 1)
        for row in rows
        if len(row) > 1
    ]
    return sum(shares) / max(len(rows), 1)


def _is_one_column(lines: Sequence[str], body: Sequence[str]) -> bool:
    """Whether `1,5` is one number: so it is under a heading of one word."""
    return bool(re.fullmatch(r"[^\W\d]\w*", lines[0].strip())) and all(
        re.fullmatch(r"-?\d+(,\d+)?", x) for x in body
    )


def _kinds(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = Counter(map(len, rows))
    width = max((width for width, count in widths.items() if count >= len(rows) / 5), default=0)
    kinds = []
    for column in range(width):
        found = Counter(kind_of(row[column]) for row in rows if column < len(row))
        del found["empty"]
        kinds.append(found.most_common(1)[0][0] if found else "empty")
    return kinds


def _sheet(path: Path, lines: Sequence[str], delimiter: str, kinds: list[str]) -> Sheet:
    first = next((i for i, line in enumerate(lines) if _is_row(split(line, delimiter), kinds)), len(lines))
    above = [split(line.lstrip("#% "), delimiter) for line in lines[:first]]
    header = _header(above, sum(kind != "empty" for kind in kinds))
    sample = [tuple(split(line, delimiter)) for line in lines[first : first + 10 * _ROWS] if line.strip()]
    if not header and sample and _only_counts(sample[0]):
        first, sample = first + 1, sample[1:]
    if header and len(header) == len(kinds) - 1 and kinds[-1] != "empty" and _numbers_rows(sample):
        header.insert(0, "index")  # R leaves the column of row numbers without a heading
    while header and not header[-1]:
        header.pop()
    while len(kinds) > len(header) and kinds[-1] == "empty" and header:
        kinds.pop()
    _check_width(path, len(header))
    kinds += ["empty"] * (len(header) - len(kinds))
    header += [""] * (len(kinds) - len(header)) if header else []
    preamble = "\n".join(lines[:first])
    return Sheet(
        path, delimiter, _decimal(sample), preamble, tuple(header), first, tuple(kinds), tuple(sample)
    )


def _is_row(cells: Sequence[str], kinds: Sequence[str]) -> bool:
    found = [
        kind_of(cell) if cell.lower() != "nan" else "number"
        for cell, kind in zip(cells, kinds, strict=False)
        if kind == "number"
    ]
    return "text" not in found and found.count("number") > kinds.count("number") / 2


def _header(above: Sequence[list[str]], filled: int) -> list[str]:
    """The last line that names most columns, with the units from a line of them below it."""
    wide = [
        cells
        for cells in above
        if sum(map(bool, cells)) > filled / 2 and any(map(str.isalpha, "".join(cells)))
    ]
    if len(wide) > 1 and any(microvolts_in(cell.strip("()[]")) for cell in wide[-1]):
        units = [cell.strip("()[]") for cell in wide[-1]] + [""] * len(wide[-2])
        return [f"{name} ({unit})" if unit else name for name, unit in zip(wide[-2], units, strict=False)]
    return list(wide[-1]) if wide else []


def _only_counts(cells: Sequence[str]) -> bool:
    """Whether a row is 0, 1, 2…, as pandas heads columns that have no names."""
    counts = [cell for cell in cells if cell]
    return len(counts) > 2 and any(counts == [str(first + i) for i in range(len(counts))] for first in (0, 1))


def _numbers_rows(sample: Sequence[Sequence[str]]) -> bool:
    return [row[0] for row in sample[:3]] == ["1", "2", "3"]


def _decimal(sample: Sequence[Sequence[str]]) -> str:
    """The last mark in a number is the decimal one, unless three digits follow it and others settle the matter."""
    clear, doubtful = Counter[str](), Counter[str]()
    for cell in (cell for row in sample[:_ROWS] for cell in row if kind_of(cell) == "number"):
        if marks := re.findall(r"[.,]", cell):
            grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", cell)
            (doubtful if grouped else clear)[marks[-1]] += 1
    return (clear or doubtful or Counter(".")).most_common(1)[0][0]
