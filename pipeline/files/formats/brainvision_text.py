"""BrainVision's samples as text, with a line for each sample or for each channel. MNE reads only some of these."""

import re
from pathlib import Path

import numpy as np

from ...base.progress import checkpoint
from ..limits import check_memory
from ..text import open_text


def setting(header: str, key: str) -> str:
    match = re.search(rf"^{key}[ \t]*=(.*)", header, re.MULTILINE | re.IGNORECASE)
    return match[1].strip() if match else ""


def text_samples(path: Path, header: str, channels: int) -> np.ndarray:
    """(channels, samples), as the file has the numbers. Raises ValueError if they do not fit the header."""
    check_memory(path, 4 * path.stat().st_size)
    skipped_lines, skipped_columns = (int(setting(header, key) or 0) for key in ("SkipLines", "SkipColumns"))
    comma = "." if setting(header, "DecimalSymbol") == "," else " "
    by_channel = setting(header, "DataOrientation").upper() == "VECTORIZED"
    rows = []
    with open_text(path) as file:
        for number, line in enumerate(file):
            checkpoint()
            cells = line.replace(",", comma).replace(";", " ").strip("\ufeff\x1a\0").split()
            if number >= skipped_lines and cells:
                rows.append(_numbers(cells, skipped_columns, f"line {number + 1} of {path.name}"))
    # A channel's name may have a space and a number in it, as `EEG 1` has, so the values are counted from the end.
    width = int(setting(header, "DataPoints") or min(map(len, rows))) if by_channel else channels
    if any(not width <= len(row) <= width + skipped_columns for row in rows) or (by_channel and len(rows) != channels):
        raise ValueError(f"the lines of {path.name} are not those that its header describes")
    values = np.array([row[-width:] for row in rows])
    return values if by_channel else values.T


def _numbers(cells: list[str], skipped: int, place: str) -> np.ndarray:
    while skipped and skipped < len(cells) and re.match(r"(?!nan$)[^\W\d]", cells[skipped], re.IGNORECASE):
        skipped += 1  # the second word of a name
    try:
        return np.array(cells[skipped:], float)
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from error
