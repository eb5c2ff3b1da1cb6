"""The rows of a small table of events or channels, however it was saved."""

import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from ...base.errors import InputError
from ..channel_roles import split_unit
from ..formats.table.cells import DELIMITERS, kind_of, split
from ..text import read_text

LABELS = (
    *("trial type", "label", "class", "condition", "event", "description", "marker"),
    *("value", "type", "code", "identifier", "id", "trigger", "name"),
)
Row = dict[str, str]  # heading → cell


def rows_of(table: Path, needed: Sequence[str], code_page: str = "") -> dict[int, Row]:
    """The rows by their line numbers, under a header that has one of the `needed` names."""
    lines = read_text(table, code_page).split("\n")
    first, delimiter, header = header_of(table, lines, needed)
    rows = {}
    for number, line in enumerate(lines[first + 1 :], start=first + 2):
        cells = split(line, delimiter)
        is_remark = line.startswith("# ") or (len(cells) == 1 and kind_of(cells[0]) == "text")
        if any(cells) and not is_remark and list(map(_heading, cells)) != header:
            rows[number] = dict(zip(header, cells + [""] * len(header), strict=False))
    return rows


def header_of(table: Path, lines: Sequence[str], needed: Sequence[str]) -> tuple[int, str, list[str]]:
    for (index, line), delimiter in product(enumerate(lines[:100]), DELIMITERS):
        header = [_heading(cell) for cell in split(line.lstrip("#% "), delimiter)]
        is_title = delimiter == " " and not set(header) & set(LABELS)  # such as “Start of day 2”
        if set(header) & set(needed) and not is_title:
            return index, delimiter, header
    raise InputError(f"{table.name} has no header with “{needed[0]}”. Add one, or move the file away.")


def _heading(cell: str) -> str:
    name, unit = split_unit(" ".join(re.split(r"[\s_-]+", cell.casefold())))
    return f"{name} ms" if unit == "ms" else name.removesuffix(" s")


def filled(row: Row, names: Sequence[str]) -> str:
    """The first of these columns that has a value in this row."""
    return next((name for name in names if row.get(name, "").lower() not in ("", "-", "n/a", "na", "nan")), "")
