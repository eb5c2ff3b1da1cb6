"""The cells of a line of text, and numbers as people write them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

DELIMITERS = ("\t", ";", ",", "|", " ")
MISSING = ("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-")
_NUMBER = re.compile(r"[-+]?((\d{1,3}([., '’]\d{3})+|\d+)([.,]\d*)?|[.,]\d+|inf)(e[-+]?\d+)?", re.IGNORECASE)
_CLOCK = re.compile(r"(\S+[ T])?\d\d?:\d\d(:\d\d)?([.,]\d+)?( ?[AP]M|Z| ?[-+]\d\d:?\d\d)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?!\1)([.,]\d*)?")


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def kind_of(cell: str) -> str:
    """`number`, `clock`, `text` or `empty`."""
    if cell.lower() in MISSING:
        return "empty"
    if len(cell) > 64:
        return "text"
    return "number" if _NUMBER.fullmatch(_plain(cell)) else "clock" if _CLOCK.fullmatch(cell) else "text"


def number_in(cell: str, grouping: str = "") -> float:
    """The number, or NaN. A lone point or comma is the decimal mark, unless it is the table's `grouping` mark."""
    if kind_of(cell := cell.strip()) != "number":
        return float("nan")
    plain = re.sub(r"[ '’]", "", _plain(cell))
    if (grouped := _GROUPED.fullmatch(plain)) and (grouped[2] or grouped[3] or grouped[1] == grouping):
        plain = plain.replace(grouped[1], "")
    try:
        return float(plain.replace(",", "."))
    except ValueError:
        return float("nan")


def marks_in(cells: Iterable[str]) -> tuple[str, str]:
    """A table's decimal mark, and the one that groups its thousands if some number shows that beyond doubt."""
    marks = Counter[str]()
    for cell in cells:
        if (grouped := _GROUPED.fullmatch(cell)) and (grouped[2] or grouped[3]):
            return "," if grouped[1] == "." else ".", grouped[1]
        if kind_of(cell) == "number":
            marks.update(mark for mark in ".," if mark in cell)
    return "," if marks[","] > marks["."] else ".", ""


def _plain(cell: str) -> str:
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
