"""A table of results, and its forms as text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .writing import replacing

_TINY = 0.0005  # anything less would be shown as 0.000


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    title: str = ""

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def aligned(self) -> str:
        """The table for a terminal."""
        lines = [self.columns, *zip(*map(shown_alike, zip(*self.rows, strict=True)), strict=True)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        text = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join([self.title, *text] if self.title else text)

    def delimited(self, delimiter: str = ",") -> str:
        """The table for a spreadsheet."""
        rows = [self.columns, *self.rows]
        return "".join(delimiter.join(map(_for_a_spreadsheet, row)) + "\r\n" for row in rows)

    def save(self, path: str | Path) -> None:
        # The byte-order mark makes Excel read UTF-8.
        with replacing(path) as draft:
            draft.write_text(self.delimited(), encoding="utf-8-sig", newline="")


def shown(cell: Any) -> str:
    """A cell as people read it."""
    if cell is None:
        return "–"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        if 0 < cell < _TINY:
            return "<0.001"
        return f"{cell:.3f}" if abs(cell) < 10 else f"{cell:.1f}"
    return str(cell)


def shown_alike(cells: Sequence[Any]) -> list[str]:
    """A column's cells. Its numbers have the same decimals, so that 2.8 does not stand as 2.800 beside 20.5."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    if not any(abs(number) > 1 for number in numbers):
        return list(map(shown, cells))
    decimals = 3 if any(_TINY <= abs(number) < 10 and number != round(number, 1) for number in numbers) else 1

    def alike(cell: Any) -> str:
        return f"{cell:.{decimals}f}" if isinstance(cell, float) and not 0 < cell < _TINY else shown(cell)

    return list(map(alike, cells))


def _for_a_spreadsheet(cell: Any) -> str:
    """Text stays text: it is never run as a formula, nor split, whichever delimiter the spreadsheet expects."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    if cell.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+]?\d+(\.\d+)?", cell):
        cell = "'" + cell
    return '"{}"'.format(cell.replace('"', '""')) if re.search(r'[",;\t\r\n]', cell) else cell
