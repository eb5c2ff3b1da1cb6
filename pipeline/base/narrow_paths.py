"""Paths for libraries in C and C++ that take a file's name as bytes.

Python's bindings send those bytes as UTF-8, and Windows reads them in its own code page. The two agree only on ASCII,
so such a library finds nothing under `C:\\Users\\José`.
"""

import ctypes
import sys
from pathlib import Path

LONGEST_PATH_CHARS = 32_768


def narrow_path(path: Path | str) -> Path | None:
    """A name for `path` that such a library can open or create, or None if it has none.

    On Windows that is the short name (`C:\\Users\\JOS~1`), which some drives do not keep. The file need not exist yet.
    """
    path = Path(path).absolute()
    if sys.platform != "win32" or str(path).isascii():
        return path
    # Only what exists has a short name. The rest, and any ASCII ending, keeps the name that it has.
    known = next((part for part in (path, *path.parents) if not part.name.isascii()), path)
    short = _short_name(known)
    if short is None:
        return None
    narrow = Path(short) / path.relative_to(known)
    return narrow if str(narrow).isascii() else None


def _short_name(path: Path) -> str | None:
    name = ctypes.create_unicode_buffer(LONGEST_PATH_CHARS)
    kernel = ctypes.windll.kernel32  # pyright: ignore[reportAttributeAccessIssue]
    return name.value if kernel.GetShortPathNameW(str(path), name, len(name)) else None
