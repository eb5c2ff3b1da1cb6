"""The formats of clinical and research amplifiers that MNE reads, each with what MNE needs to be told."""

import math
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

import mne
import numpy as np

from ...base.errors import InputError, Notice
from ...eeg.recording import Signal
from ..contents import Contents
from ..inquiry import Inquiry
from ..limits import check_channels, check_memory, check_whole, damaged, parsing
from ..markers import MARKED_BAD
from ..text import read_text
from .ant_neuro import read_ant
from .companions import companion
from .mne_readers import QUIET, of_epochs, of_raw

_MFF_PARTS = ("info.xml", "info1.xml", "signal1.bin", "epochs.xml", "sensorLayout.xml")
_NIHON_HEADER = 0x1800  # bytes
_EXIMIA_FRAME = 64 * 2  # bytes
_PERSYST_FILE = re.compile(r"^File=(.*)", re.MULTILINE | re.IGNORECASE)
_EVENT_SIZES = {1: 8, 2: 19, 3: 19}  # bytes, for each type of Neuroscan's table of events


@dataclass(frozen=True, eq=False)
class _InBlocks:
    """MNE reads a stretch wrongly if it begins inside one of a Nihon Kohden file's blocks and ends in another."""

    source: Signal
    edges: list[int]

    @property
    def samples(self) -> int:
        return self.source.samples

    def read(self, start: int, stop: int) -> np.ndarray:
        cuts = [start, *(edge for edge in self.edges if start < edge < stop), stop]
        return np.hstack([self.source.read(*stretch) for stretch in pairwise(cuts)])


def read_clinical(kind: str, path: Path, inquiry: Inquiry) -> Contents:
    reader, package = _READERS[kind]
    if package and not find_spec(package):
        raise InputError(f"{path.name} is in {kind}'s format, which needs the package {package}. Install it with pip.")
    with parsing(path, f"{kind}'s format"), np.errstate(all="ignore"):
        return reader(path, inquiry)


def _in_microvolts(raw: Any, inquiry: Inquiry) -> Contents:
    check_channels(inquiry.path, len(raw.ch_names))
    return of_raw(raw, inquiry, [1.0] * len(raw.ch_names))


def _nihon_kohden(path: Path, inquiry: Inquiry) -> Contents:
    if path.stat().st_size < _NIHON_HEADER:
        raise damaged(path, "it is a Nihon Kohden recording that ends inside its header, so its samples are missing")
    raw = mne.io.read_raw_nihon(path, encoding="latin1", **QUIET)
    check_whole(path, 2 * len(raw.ch_names) * raw.n_times)
    # MNE takes FZ, CZ and PZ for something else because of their Z, and the analogue Mark inputs for codes.
    kinds = {name: "misc" if re.match(r"Mark|\$", name) else "eeg" for name in raw.ch_names}
    raw.set_channel_types(kinds, on_unit_change="ignore", **QUIET)
    raw.drop_channels([name for name in raw.ch_names if name.startswith("Mark")])
    blocks = raw._raw_extras[0]["header"]["controlblocks"][0]["datablocks"]
    edges = np.cumsum([block["n_samples"] for block in blocks]).tolist()
    contents = _in_microvolts(raw, inquiry)
    parts = {".21E": "its own channel names", ".LOG": "its events"}
    notices = [
        Notice("part", f"{path.with_suffix(ending).name} is missing, and with it {held}. Put that file beside it.")
        for ending, held in parts.items()
        if not path.with_suffix(ending).exists()
    ]
    return replace(contents, signal=_InBlocks(contents.signal, edges), breaks=edges, notices=notices)


def _persyst(path: Path, inquiry: Inquiry) -> Contents:
    header = read_text(path)
    named = next(iter(_PERSYST_FILE.findall(header)), "").strip()
    samples = companion(path, named) or companion(path, f"{path.stem}.dat")
    samples = samples or _missing(Path(PureWindowsPath(named).name or f"{path.stem}.dat"))
    if path.suffix == ".lay" and samples.name == Path(named).name:
        return _in_microvolts(mne.io.read_raw_persyst(path, **QUIET), inquiry)
    # MNE cannot be told where the samples are. It gets a corrected header, and a blank file of the same size.
    with TemporaryDirectory() as folder:
        Path(folder, "a.lay").write_text(_PERSYST_FILE.sub("File=a.dat", header), errors="replace")
        with Path(folder, "a.dat").open("wb") as blank:
            blank.truncate(samples.stat().st_size)
        raw = mne.io.read_raw_persyst(Path(folder, "a.lay"), **QUIET)
    raw.filenames = [samples]
    return _in_microvolts(raw, inquiry)


def _neuroscan(path: Path, inquiry: Inquiry) -> Contents:
    with path.open("rb") as file:
        channels, samples, events = struct.unpack_from("<370xH492xi18xI", file.read(900))  # the last is an offset
        check_channels(path, channels)
        check_whole(path, events)
        stored = events - file.seek(900 + 75 * channels)
        start = np.frombuffer(file.read(min(max(stored, 0), 1 << 18) // 4 * 4), "<i2").reshape(-1, 2)
    if not channels or not len(start):
        raise damaged(path, "it is not a continuous Neuroscan recording, or holds no samples")
    width = stored / max(channels * samples, 1)
    if width not in (2, 4):  # the header's count is often wrong. The upper half of a 32-bit sample hardly moves.
        low, high = np.abs(start.astype(float)).mean(axis=0)
        width = 4 if low > 8 * high else 2
    # By the old header's layout, MNE would take every channel with a name of five letters for bad.
    raw = mne.io.read_raw_cnt(path, data_format=f"int{8 * width:.0f}", recompute_n_samples=True, header="new", **QUIET)
    notices = []
    if 0 < samples < raw.n_times:
        notices = _cut_to_count(raw, samples, _is_event_table(path, 900 + channels * (75 + int(width) * samples)))
    # Its places are those on the screen.
    return replace(_in_microvolts(raw, inquiry), points={}, electrodes=(), notices=notices)


def _cut_to_count(raw: Any, samples: int, signal_ends: bool) -> list[Notice]:
    """A file that was clipped keeps old bytes after its samples. But events there show that the header miscounts."""
    surplus = (raw.n_times - samples) / raw.info["sfreq"]
    if not signal_ends and np.any(raw.annotations.onset > (samples + 1) / raw.info["sfreq"]):
        return []
    raw.crop(tmax=(samples - 1) / raw.info["sfreq"], **QUIET)
    message = f"It has room for {surplus:.3g} s more than its header counts. That is taken for no signal, and left out."
    return [] if signal_ends else [Notice("damaged", message)]


def _is_event_table(path: Path, offset: int) -> bool:
    with path.open("rb") as file:
        file.seek(offset)
        kind, size, start = struct.unpack("<Bll", file.read(9).ljust(9, b"\xff"))
    return kind in _EVENT_SIZES and size >= 0 and size % _EVENT_SIZES[kind] == 0 and start == 0


def _curry(path: Path, inquiry: Inquiry) -> Contents:
    check_memory(path, path.stat().st_size)  # its reader loads the samples to count them
    headers = [path.with_suffix(ending) for ending in (".cdt.dpa", ".cdt.dpo", ".dap")]
    header = read_text(next((each for each in headers if each.exists()), None) or _missing(headers[0]))
    stated = dict(re.findall(r"^\s*Num(Samples|Channels|Trials)\s*=\s*(\d{1,18})", header, re.MULTILINE))
    check_channels(path, int(stated.get("Channels", 0)))
    check_whole(path, 2 * math.prod(map(int, stated.values())))
    opened: Any = mne.io.read_raw_curry(path, **QUIET)
    if isinstance(opened, mne.io.BaseRaw):
        return _in_microvolts(opened, inquiry)
    contents = of_epochs(opened.drop_bad(**QUIET), path, 1.0)
    accepted = zip(contents.events, opened.metadata["accept"], strict=True)
    return replace(contents, events=[replace(event, rejected="" if good else MARKED_BAD) for event, good in accepted])


def _missing(part: Path) -> Path:
    raise FileNotFoundError(2, "", part)


def _egi_folder(path: Path, inquiry: Inquiry) -> Contents:
    if missing := [name for name in _MFF_PARTS if not (path / name).is_file()]:
        raise InputError(
            f"{path.name} is an EGI recording that lacks {', '.join(missing)}. Copy the whole folder again."
        )
    return _egi(path, inquiry)


def _egi_file(path: Path, inquiry: Inquiry) -> Contents:
    with path.open("rb") as file:
        version, channels, samples, codes = struct.unpack(">i18xH6xIH", file.read(36))
    if version % 2:
        raise InputError(f"{path.name} holds EGI's segments. Export the continuous recording from Net Station.")
    check_channels(path, channels + codes)
    check_whole(path, {2: 2, 4: 4, 6: 8}[version] * (channels + codes) * samples)
    return _egi(path, inquiry)


def _egi(path: Path, inquiry: Inquiry) -> Contents:
    """Each kind of event comes as annotations, and again as a channel of ones."""
    raw = mne.io.read_raw_egi(path, **QUIET)
    raw.drop_channels([raw.ch_names[row] for row, kind in enumerate(raw.get_channel_types()) if kind == "stim"])
    return _in_microvolts(raw, inquiry)


def _nedf(path: Path, inquiry: Inquiry) -> Contents:
    """It is loaded whole, since MNE fails on a stretch that begins inside one of its records."""
    raw = mne.io.read_raw_nedf(path, **QUIET)
    check_whole(path, 3 * len(raw.ch_names) * raw.n_times)
    check_memory(path, 8 * len(raw.ch_names) * raw.n_times)
    return _in_microvolts(raw.load_data(**QUIET), inquiry)


def _eximia(path: Path, inquiry: Inquiry) -> Contents:
    """The file has no header. MNE gives its numbers in µV where it promises volts."""
    if path.stat().st_size % _EXIMIA_FRAME:
        raise damaged(path, "its length is not that of eXimia's 64 channels")
    raw = mne.io.read_raw_eximia(path, **QUIET)
    return of_raw(raw, inquiry, [1.0] * len(raw.ch_names), np.ones(len(raw.ch_names)))


def _nicolet(path: Path, inquiry: Inquiry) -> Contents:
    raw = mne.io.read_raw_nicolet(path, "eeg", **QUIET)
    check_whole(path, 2 * len(raw.ch_names) * raw.n_times)
    return _in_microvolts(raw, inquiry)


# Each with the package that it needs.
_READERS: dict[str, tuple[Callable[[Path, Inquiry], Contents], str]] = {
    "Nihon Kohden": (_nihon_kohden, ""),
    "Persyst": (_persyst, ""),
    "Neuroscan": (_neuroscan, ""),
    "ANT Neuro": (read_ant, "antio"),
    "Curry": (_curry, "curryreader"),
    "EGI MFF": (_egi_folder, "mffpy"),
    "EGI": (_egi_file, ""),
    "Neuroelectrics": (_nedf, "defusedxml"),
    "eXimia": (_eximia, ""),
    "Nicolet": (_nicolet, ""),
}
