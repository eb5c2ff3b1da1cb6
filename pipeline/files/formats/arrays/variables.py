"""The variables in a NumPy or MATLAB file, by their dotted names, and finding one by what it might be called."""

import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ....base.errors import InputError
from ....base.optional import require
from ....base.progress import checkpoint
from ...limits import check_memory, parsing
from ...markers import label_of
from ..structure_checks import check_matlab

ARRAY_ENDINGS = (".mat", ".npy", ".npz")
LABEL_NAMES = ("y", "labels", "label", "classlabel", "targets", "target", "event.type", "markers", "marker", "stim")
POSITION_NAMES = ("pos", "trial", "trig", "event.latency", "trialstart", "trialstarts")
_RATE_NAMES = (
    *("sfreq", "fs", "srate", "samplingrate", "samplerate", "fsample"),
    *("samplingfrequency", "samplingfreq", "rate", "sr"),
)
_DEPTH = 5
_MOST_CELLS, _MOST_TRIALS = 400, 10_000
_MOST_COLUMNS = 70  # of a table whose columns can be pointed at
_WIDTHS = {"sparse": 0, "int8": 1, "uint8": 1, "logical": 1, "int16": 2, "uint16": 2, "int32": 4, "single": 4}


class Variables(dict[str, np.ndarray]):
    def near(self, signal: str, names: Sequence[str]) -> Iterator[tuple[str, np.ndarray]]:
        """The variables with one of these names: those in the signal's own structure first, then by name."""
        home = signal.rpartition(".")[0]
        own = [key for key in self if home and key.startswith(home + ".")]
        # One run's labels must never serve another's.
        shared = [key for key in self if key not in own and not re.search(r"\.\d+\.", key)]
        for keys in (own, shared):
            for name in names:
                yield from ((key, self[key]) for key in keys if key != signal and _is_called(key, name))

    def number(self, signal: str, names: Sequence[str]) -> float | None:
        numbers = (array for _, array in self.near(signal, names) if array.size == 1 and array.dtype.kind in "iuf")
        return next((float(array.item()) for array in numbers), None)

    def texts(self, signal: str, names: Sequence[str]) -> list[list[str]]:
        found = (array for _, array in self.near(signal, names) if array.dtype.kind in "US")
        return [[label_of(text) for text in array.ravel()] for array in found]

    def rate(self, signal: str) -> float | None:
        return self.number(signal, _RATE_NAMES)

    def with_columns(self) -> dict[str, np.ndarray]:
        """Also each column of a narrow table, as `events:1`, `events:2` and so on."""
        found = {}
        for key, array in self.items():
            found[key] = array
            if array.ndim == 2 and 1 < min(array.shape) <= _MOST_COLUMNS and len(found) < _MOST_TRIALS:
                columns = array.T if array.shape[0] >= array.shape[1] else array
                found |= {f"{key}:{number}": column for number, column in enumerate(columns, start=1)}
        return found


def description_of(array: np.ndarray) -> str:
    """Such as `20 × 3 × 300 numbers`, or `20: left, right, right, left…`."""
    if array.squeeze().ndim > 1 or not array.size:
        return f"{' × '.join(map(str, array.shape))} {'texts' if array.dtype.kind in 'US' else 'numbers'}"
    first = [f"{value:.6g}" if isinstance(value, float) else label_of(value)[:24] for value in array.flat[:4].tolist()]
    return first[0] if array.size == 1 else f"{array.size}: {', '.join(first)}{'…' if array.size > 4 else ''}"


def as_labels(array: np.ndarray) -> np.ndarray | None:
    """A list of labels, from a list or from one row of ones and zeros a class."""
    array = np.atleast_1d(array.squeeze())
    if array.ndim == 2 and array.size and array.dtype.kind in "biuf" and np.isin(array, (0, 1)).all():
        array = array if array.shape[0] < array.shape[1] else array.T
        return np.where(array.any(axis=0), array.argmax(axis=0) + 1, np.nan)
    return array if array.ndim == 1 and array.size else None


def last_name(key: str) -> str:
    return key.rpartition(".")[2].lower().replace("_", "")


def _is_called(key: str, name: str) -> bool:
    return f".{key}".lower().replace("_", "").endswith(f".{name}")


def load_variables(path: Path) -> Variables:
    check_memory(path, path.stat().st_size)
    loaded = _matlab(path) if path.suffix.lower() == ".mat" else _numpy(path)
    return Variables(item for name, value in loaded.items() if name[:2] != "__" for item in _flat(name, value))


def _numpy(path: Path) -> dict[str, Any]:
    with parsing(path, "a NumPy file"):
        if not zipfile.is_zipfile(path):
            with path.open("rb") as file:
                return {"X": _array(path, "X", file, path.stat().st_size)}
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
            check_memory(path, sum(member.file_size for member in members))
            arrays = {}
            for member in members:
                checkpoint()
                with archive.open(member) as file:
                    arrays[member.filename[:-4]] = _array(path, member.filename[:-4], file, member.file_size)
            return arrays


def _array(path: Path, name: str, file: Any, size: int) -> np.ndarray:
    npy = np.lib.format
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise InputError(
            f"“{name}” in {path.name} holds Python objects, which are not safe to load. "
            "Save it as numbers or as text, with .astype(str)."
        )
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError(f"the header of {name} promises more than it holds")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _matlab(path: Path) -> dict[str, Any]:
    require("pymatreader")
    import pymatreader

    with parsing(path, "a MATLAB file"):
        check_matlab(path)
        listed = pymatreader.whosmat(path)
        check_memory(path, sum(math.prod(shape) * _WIDTHS.get(kind, 8) for _, shape, kind in listed))
        return pymatreader.read_mat(path)


def _flat(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, np.ndarray]]:
    if depth > _DEPTH:
        return
    if isinstance(value, Mapping):
        parts = enumerate(runs, start=1) if (runs := _runs_in(value)) else value.items()
    elif (array := _plain(value)) is not None:
        yield name, _without_spare_axes(array)
        return
    elif isinstance(value, list | np.ndarray) and np.iterable(value) and len(value) <= _most_cells(name):
        parts = enumerate(value, start=1)
    else:
        return
    for key, part in parts:
        yield from _flat(f"{name}.{key}", part, depth + 1)


def _without_spare_axes(array: np.ndarray) -> np.ndarray:
    """Trials for a neural network have a fourth axis of length 1, as in (trials, 1, channels, samples)."""
    spare = [axis for axis, size in enumerate(array.shape) if size == 1]
    return array.squeeze(tuple(spare[::-1][: max(array.ndim - 3, 0)]))


def _most_cells(name: str) -> int:
    return _MOST_TRIALS if last_name(name) in ("trial", "time") else _MOST_CELLS  # FieldTrip's, a cell a trial


def _runs_in(fields: Mapping[str, Any]) -> list[dict[str, Any]]:
    """An array of structures arrives as one structure of lists. If each has its own positions, they are runs."""
    if not all(isinstance(values, list) for values in fields.values()) or len({*map(len, fields.values())}) != 1:
        return []
    places = [cell for name, cells in fields.items() if last_name(name) in POSITION_NAMES for cell in cells]
    if not any(isinstance(cell, np.ndarray) and cell.ndim == 1 and cell.size > 1 for cell in places):
        return []
    return [dict(zip(fields, run, strict=True)) for run in zip(*fields.values(), strict=True)]


def _plain(value: Any) -> np.ndarray | None:
    """An array of real numbers or of text, if that is what the value is."""
    try:
        array = np.asarray(value)
    except ValueError:  # cells of unequal sizes
        return None
    return array if array.dtype.kind in "biufUS" else None
