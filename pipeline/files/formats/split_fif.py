"""A FIF recording in several files, each of which names the next. MNE reads them all from the first."""

import re
import struct
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from ...base.errors import InputError
from .structure_checks import fif_tags

_ROLE, _FILE_NAME = 115, 118  # the kinds of tag that make up a reference to another file
_NEXT = struct.pack(">i", 2)  # its role
_BIDS_PART = re.compile(r"(?<=_split-)\d{1,6}(?=_)")
_MNE_PART = re.compile(r"-(\d{1,6})(?=\.(fif|gz)$)", re.IGNORECASE)


def first_part(path: Path) -> Path:
    """The file itself, unless the one that is numbered before it says that it goes on in this one."""
    with suppress(OSError, ValueError, EOFError):  # its reader reports what is wrong with it
        while (earlier := _numbered_before(path)) and earlier.is_file() and _next_part(earlier) == path:
            path = earlier
    return path


def check_parts(path: Path) -> None:
    """Raises ValueError unless every part is sound, and InputError if one is missing."""
    parts = [path]
    while following := _next_part(parts[-1]):
        if following in parts:
            raise ValueError("its parts go round in a circle")
        if not following.is_file():
            raise InputError(f"{path.name} goes on in {following.name}, which is missing. Put that file beside it.")
        parts.append(following)


def _numbered_before(path: Path) -> Path | None:
    """`split-01` comes before `split-02`, and `raw.fif` before `raw-1.fif`."""
    if (part := _BIDS_PART.search(path.name)) and int(part[0]):
        return path.with_name(_BIDS_PART.sub(f"{int(part[0]) - 1:0{len(part[0])}}", path.name))
    if part := _MNE_PART.search(path.name):
        return path.with_name(_MNE_PART.sub(f"-{int(part[1]) - 1}" if int(part[1]) > 1 else "", path.name))
    return None


def _next_part(path: Path) -> Path | None:
    role, following = b"", None
    for kind, content in fif_tags(path, (_ROLE, _FILE_NAME)):
        if kind == _ROLE:
            role = content
        elif role == _NEXT:
            following = path.with_name(PureWindowsPath(content.decode("latin1")).name)
    return following
