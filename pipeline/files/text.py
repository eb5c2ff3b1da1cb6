"""Text as people save it: any byte-order mark, UTF-16 without one, legacy code pages, any line end."""

import codecs
import locale
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from ..base.errors import InputError, Notice

MAX_CHARACTERS = 64 << 20
_SNIFFED = 1 << 16  # bytes
_WIDE = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
_UNLIKELY = re.compile(r"[^\0-\x7fµ°àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ]|[^\0-\x7f]{3}", re.IGNORECASE)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


_WESTERN = "eegsieve.western"  # bytes that are not UTF-8 are read in Windows' Western code page
codecs.register_error(_WESTERN, _as_western)


def read_text(path: str | Path, code_page: str = "") -> str:
    """The whole of a small text file, with `\\n` for every line end."""
    try:
        with open_text(path, code_page) as file:
            text = file.read(MAX_CHARACTERS + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{Path(path).name} is too large for a file of this kind. Is it the right file?")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def open_text(path: str | Path, code_page: str = "") -> TextIO:
    """`code_page` is the user's word on a file that is not Unicode."""
    with Path(path).open("rb") as file:
        encoding = encoding_of(file.read(_SNIFFED))
    if code_page and _in_a_code_page(path):
        encoding = code_page
    return Path(path).open(encoding=encoding, errors=_WESTERN if encoding.startswith("utf-8") else "replace")


def code_page_notices(path: Path, words: Iterable[str]) -> list[Notice]:
    """A file does not say which code page it is in, but words that no Western language has are likely garbled."""
    doubtful = next((word for word in words if _UNLIKELY.search(word)), "")
    if not doubtful or not _in_a_code_page(path):
        return []
    message = f"{path.name} is not Unicode. If “{doubtful}” is garbled, give its encoding (--encoding)."
    return [Notice("encoding", message)]


def _in_a_code_page(path: str | Path) -> bool:
    with Path(path).open("rb") as file:
        block = file.read(_SNIFFED)
        if encoding_of(block) in _WIDE:
            return False
        while block and block.isascii():
            block = file.read(_SNIFFED)
        return not _is_utf8(block + file.read(_SNIFFED))


def _is_utf8(content: bytes) -> bool:
    """A few stray bytes aside. Text in a code page is seldom valid UTF-8 by chance."""
    if content.isascii():
        return True
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(content)
    strays = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - strays >= strays


def decoded(content: bytes) -> str:
    """Text from inside a binary file."""
    return content.decode("utf-8", errors=_WESTERN)


def unreadable(path: str | Path, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError(f"There is no file {path}. Check the name and the folder.")
    return InputError(f"Cannot read {path}: {error.strerror or error}. Check the file and its permissions.")


def encoding_of(start: bytes) -> str:
    """The encoding of a file that begins with these bytes."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[:1024:2], start[1:1024:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    if _is_utf8(start):
        return "utf-8"
    own = codecs.lookup(locale.getencoding()).name  # a file in a code page was most likely saved on this computer
    return "cp1252" if own in ("ascii", "utf-8") else own
