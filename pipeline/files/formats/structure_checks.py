"""A walk over the structure of MATLAB and FIF files, whose parsers trust what they read.

SciPy's crashes the process on an element of the wrong type, and MNE's follows a tag that points backwards
until the memory is full.
"""

import gzip
import math
import struct
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path

from ...base.progress import checkpoint
from ..limits import check_memory

_BYTE_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # the types of MATLAB's other elements
_CELL, _STRUCT, _OBJECT, _SPARSE, _LAST_NUMERIC = 1, 2, 3, 5, 15  # the classes of its matrices
_COMPLEX = 1 << 11
_SHORT_TAG = 4096  # bytes


def check_fif(path: Path) -> None:
    """Raises ValueError unless every tag is whole and leads forwards."""
    list(fif_tags(path))


def fif_tags(path: Path, kinds: Collection[int] = ()) -> Iterator[tuple[int, bytes]]:
    """The kind and the content of each short tag of these kinds. All the others are checked on the way."""
    with (gzip.open if path.suffix.lower() == ".gz" else open)(path, "rb") as file:
        while len(header := file.read(16)) == 16:
            checkpoint()
            kind, size, following = struct.unpack(">i4xii", header)
            if size < 0 or 0 < following < file.tell():
                raise ValueError("a tag points backwards")
            if kind in kinds and size <= _SHORT_TAG:
                yield kind, file.read(size)
            elif size and not (file.seek(size - 1, 1) and file.read(1)):
                raise ValueError("a tag promises more than it holds")
            if following < 0:
                return
            file.seek(following or file.tell())


def check_matlab(path: Path) -> None:
    """Raises ValueError for a version 5 to 7 file that is not sound. Others are left to their parsers."""
    check_memory(path, path.stat().st_size)
    with path.open("rb") as file:
        if not (order := _BYTE_ORDERS.get(file.read(128)[124:])):
            return
        content = memoryview(file.read())
    total = 0
    for kind, element in _elements(content, order):
        if kind == _COMPRESSED:
            (size,) = struct.unpack(f"{order}4xI", zlib.decompressobj().decompress(element[:4096], 8))
            check_memory(path, total := total + size)
            unpacked = zlib.decompressobj().decompress(element, size + 16)
            kind, element = next(_elements(memoryview(unpacked), order))
        _check_matrix(kind, element, order)


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind >> 16:  # a small element shares its tag's eight bytes
            yield kind & 0xFFFF, content[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
        elif at + 8 + size > len(content):
            raise ValueError("an element promises more than it holds")
        else:
            yield kind, content[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(kind: int, content: memoryview, order: str) -> None:
    checkpoint()
    parts = list(_elements(content, order))
    if kind != _MATRIX or not _is_whole(parts, order):
        raise ValueError("a variable is not what it says it is")
    for inner, part in parts:
        if inner not in _PLAIN:
            _check_matrix(inner, part, order)


def _is_whole(parts: list[tuple[int, memoryview]], order: str) -> bool:
    """After its flags, shape and name, a matrix must have the elements that its class calls for."""
    if not parts:
        return True
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    family, kinds = flags & 0xFF, [kind for kind, _ in parts[3:]]
    if family > _LAST_NUMERIC:  # functions and opaque objects, which have no shape
        return True
    count = math.prod(struct.unpack(f"{order}{len(parts[1][1]) // 4}i", parts[1][1]))
    if family == _CELL:
        return kinds.count(_MATRIX) == count
    if family in (_STRUCT, _OBJECT):
        (_, width), (_, names) = parts[1 + family : 3 + family]
        fields = len(names) // struct.unpack(f"{order}i", width)[0]
        return kinds.count(_MATRIX) == count * fields and (fields > 0 or count < 1 << 16)
    return len(kinds) >= (3 if family == _SPARSE else 1) + bool(flags & _COMPLEX) and set(kinds) <= _PLAIN
