"""Opening a file of any kind."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..base.arguments import is_epochs, is_raw, wrong_type
from ..base.errors import InputError
from ..base.optional import require
from ..eeg.choices import with_flash_classes
from ..eeg.recording import Recording
from .assembling import assemble
from .class_folders import read_folder
from .contents import Contents
from .formats.bci2000 import is_bci2000, read_bci2000
from .formats.companions import companion
from .formats.split_fif import first_part
from .inquiry import Inquiry
from .labels.bad_marks import with_bad_marks
from .labels.event_tables import is_table_beside, with_tables
from .labels.label_files import label_counts, with_labels
from .labels.trigger_channels import with_trigger_channel
from .sidecar import read_sidecar, with_sidecar
from .text import unreadable

ENDINGS = (
    *(".edf", ".bdf", ".gdf", ".vhdr", ".ahdr", ".set", ".fif", ".fif.gz", ".xdf", ".dat"),
    *(".eeg", ".lay", ".cnt", ".cdt", ".mff", ".raw", ".nedf", ".nxe", ".data"),
    *(".csv", ".tsv", ".txt", ".npz", ".npy", ".mat"),
)
# The ending of a part of a recording, and those that the file to open may have.
_HEADERS = {
    **{".eeg": (".vhdr", ".ahdr"), ".vmrk": (".vhdr",), ".amrk": (".ahdr",), ".dat": (".vhdr", ".lay")},
    **{".fdt": (".set",), ".head": (".data",), ".dap": (".dat",), ".rs3": (".dat",)},
    **dict.fromkeys((".dpa", ".dpo", ".cef", ".ceo"), ("", ".dat")),
    **dict.fromkeys((".21e", ".pnt"), (".EEG", ".eeg")),
}
_IN_SMALL_LETTERS = (".vhdr", ".ahdr", ".cdt", ".data")
_CLINICAL = {".lay": "Persyst", ".cdt": "Curry", ".mff": "EGI MFF", ".nedf": "Neuroelectrics", ".nxe": "eXimia"}


def read(path: str | Path | Any, **answers: Any) -> Recording:
    """Open a recording, a folder of trials, or MNE's Raw or Epochs. Large recordings stay on the disk.

    `answers` give what the file does not say, as the options of the same names do: `sfreq`, `units`, `names`,
    `keep`, `label_column`, `labels`, `positions`, `axes`, `part`, `bad_marks` and `encoding`.
    Raises InputError, naming the answer if one is needed.
    """
    if is_raw(path) or is_epochs(path):
        return read_mne(path, answers)
    if not isinstance(path, str | os.PathLike):
        remedy = "Read several files one at a time; for arrays, use `trials_from_array`."
        raise wrong_type(path, "the name of a file, or MNE's Raw or Epochs", remedy)
    return read_with(Inquiry(located(Path(path)), answers))


def read_mne(source: Any, answers: Mapping[str, Any], number: int | None = None) -> Recording:
    """Like the readers of files, this one is imported when it is needed."""
    from .mne_objects import read_object

    return with_flash_classes(read_object(source, answers, number))


def read_with(inquiry: Inquiry) -> Recording:
    is_brainvision = inquiry.path.suffix.lower() == ".vhdr"
    try:
        inquiry.label_counts = label_counts(inquiry)
        contents = _contents(inquiry.path, inquiry)
        if is_brainvision:
            contents = _as_recorded(contents, inquiry.path)
        contents = with_trigger_channel(contents, inquiry)
        # Before the tables too, since one that replaces the file's events would take its marks along.
        contents = with_tables(with_bad_marks(contents, inquiry), inquiry)
        recording = assemble(with_labels(with_bad_marks(contents, inquiry), inquiry), inquiry)
    except OSError as error:
        raise unreadable(inquiry.path, error) from error
    return with_flash_classes(with_sidecar(recording) if is_brainvision else recording)


def located(path: str | Path) -> Path:
    """The file to open: for a part of a recording, its header."""
    path = Path(os.path.normpath(Path(path).absolute()))
    try:
        if path.parent.suffix.lower() == ".mff":
            return path.parent
        if path.name.lower().endswith((".fif", ".fif.gz")):
            return first_part(path)
        headers = (companion(path, path.stem + ending) for ending in _HEADERS.get(path.suffix.lower(), ()))
        return next(filter(None, headers), path)
    except OSError as error:
        raise unreadable(path, error) from error


def is_recording(path: Path) -> bool:
    """Going by its name."""
    return path.name[0] != "." and path.name.lower().endswith(ENDINGS) and not is_table_beside(path)


def _as_recorded(contents: Contents, header: Path) -> Contents:
    """What EEG Sieve recorded as an electrode is one, whatever the user called it."""
    with suppress(InputError):  # `with_sidecar` reports it
        if sidecar := read_sidecar(header):
            # The sidecar tells of these rejections too, and in a way that lets the user restore the trial.
            own = {(trial.sample, f"BAD_{trial.rejected}") for trial in sidecar.trials if trial.rejected}
            events = [event for event in contents.events if (event.sample, event.label) not in own]
            return replace(contents, electrodes=contents.names, events=events)
    return contents


def _contents(path: Path, inquiry: Inquiry) -> Contents:
    """Each reader is imported when it is needed, as most bring a large library with them."""
    if path.is_dir() and path.suffix.lower() != ".mff":
        return read_folder(inquiry, lambda file: located(file) if is_recording(file) else None, _contents)
    start = b"" if path.is_dir() else _first_bytes(path)
    match Path(path.name.lower().replace(".fif.gz", ".fif")).suffix:
        case ending if kind := _clinical_kind(path, ending, start):
            from .formats.clinical import read_clinical

            reader = partial(read_clinical, kind)
        case ".edf" | ".bdf" | ".gdf":
            from .formats.edf import read_edf as reader
        case ".fif":
            from .formats.mne_readers import read_fif as reader
        case ".vhdr" | ".ahdr":
            from .formats.brainvision import read_brainvision as reader
        case ".set":
            require("pymatreader")
            from .formats.eeglab import read_eeglab as reader
        case ".xdf":
            from .formats.xdf import read_xdf as reader
        case ".npz" | ".npy" | ".mat":
            from .formats.arrays.reader import read_arrays as reader
        case ending if ending in _HEADERS and ending != ".dat":
            header = path.with_suffix(_HEADERS[ending][0]).name
            raise InputError(f"{path.name} is only a part of a recording. Put {header} beside it, and open that.")
        case _ if is_bci2000(start):
            reader = read_bci2000
        case _:
            from .formats.table.samples import read_table as reader
    with _minding_capitals(path):
        return reader(path, inquiry)


@contextmanager
def _minding_capitals(path: Path) -> Iterator[None]:
    """Some of MNE's readers fail on a sound file whose ending is in capitals."""
    try:
        yield
    except InputError as error:
        ending = path.suffix.lower()
        if error.__cause__ is None or path.suffix == ending or ending not in _IN_SMALL_LETTERS:
            raise
        raise InputError(
            f"{path.name} cannot be read with its ending in capitals. "
            f"Rename it {path.stem}{ending}, and write the endings of its other files in small letters too."
        ) from error


def _clinical_kind(path: Path, ending: str, start: bytes) -> str:
    """Several makers share an ending, so the first bytes or the files beside it decide."""
    match ending:
        case ".eeg" if start.startswith((b"EEG-", b"QI-403A", b"DAE-")):
            return "Nihon Kohden"
        case ".cnt":
            return "ANT Neuro" if start.startswith((b"RIFF", b"RF64")) else "Neuroscan"
        case ".dat" if path.with_suffix(".dap").is_file():
            return "Curry"
        case ".data" if path.with_suffix(".head").is_file() or b"\0" in start or b"\xff" in start:
            return "Nicolet"
        case ".raw" if 2 <= int.from_bytes(start[:4], "big") <= 7:
            return "EGI"
    return _CLINICAL.get(ending, "")


def _first_bytes(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a file. Open a recording instead.")
    with path.open("rb") as file:
        start = file.read(16)
    if not start:
        raise InputError(f"{path.name} is empty. Copy or export it again.")
    if is_table_beside(path) and path.suffix.lower() == ".tsv":
        raise InputError(f"{path.name} only describes a recording. Open the recording beside it, which reads it too.")
    return start
