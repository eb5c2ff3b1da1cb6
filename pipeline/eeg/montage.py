"""Electrode names and their places on the head."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np

# Seen from above: x to the right ear, y to the nose, Cz at 0, the nasion–inion circle at radius 1.
Position = tuple[float, float]

TEN_TWENTY = (
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz"),
    *("C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "O2"),
)
NEAREST_THE_EYES = ("Fp1", "Fp2", "AF7", "AF8", "F7", "F8")
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_ROWS = "N NFp Fp AFp AF AFF F FFC FFT FC FT FCC FTT C T CCP TTP CP TP CPP TPP P PPO PO POO O OI I A M"
_ROW_SPELLING = {row.upper(): row for row in _ROWS.split()}
_DECORATION = re.compile(r"^EEG[\s_:-]*|[\s_-]+(REF|LE|AR|AVG|A1|A2|M1|M2|A1A2)$", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """What a method may know about trials besides their samples."""

    sfreq: float
    channels: tuple[str, ...]
    placed: Mapping[str, Position] = field(default_factory=dict)

    @property
    def positions(self) -> dict[str, Position]:
        return positions_of(self.channels, self.placed)


@lru_cache(maxsize=4096)
def standard_name(name: str) -> str:
    """The 10–05 spelling of names like `Fc5.`, `EEG Fp1-REF` and `T3`. Other names stay as they are."""
    bare = _DECORATION.sub("", name.strip().rstrip(".")).upper()
    match = re.fullmatch(r"([A-Z]+?)(Z|\d{1,2}H?)", bare)
    if not match or match[1] not in _ROW_SPELLING:
        return name.strip()
    spelled = _ROW_SPELLING[match[1]] + match[2].lower()
    return _OLD_NAMES.get(spelled, spelled)


def name_key(name: str) -> str:
    """Equal for all spellings of one electrode."""
    return standard_name(name).casefold()


def match_channels(wanted: Iterable[str], offered: Sequence[str]) -> tuple[list[int], list[str]]:
    """Where in `offered` each wanted channel is, in any spelling, and the names that are not there."""
    index = {name_key(name): i for i, name in enumerate(offered)}
    found = [(name, offered.index(name) if name in offered else index.get(name_key(name))) for name in wanted]
    return [i for _, i in found if i is not None], [name for name, i in found if i is None]


def is_frontal(name: str) -> bool:
    """Whether the electrode is in the row nearest the eyes: Fp, AF, F7–F10 or FT7–FT10."""
    return bool(re.fullmatch(r"(N|NFp|Fp|AFp|AF)(z|\d+h?)|(F|FT)(7|8|9|10)h?", standard_name(name)))


def positions_of(channels: Iterable[str], placed: Mapping[str, Position] | None = None) -> dict[str, Position]:
    """The position of each channel that has one; `placed` wins over the standard."""
    known = {**_standard_positions(), **(placed or {})}
    return {name: known[name] for name in channels if name in known}


def flattened(point: Sequence[float]) -> Position:
    """A point on a head centred on the origin, projected so that distances from the vertex are kept."""
    x, y, z = point
    radius = np.arctan2(np.hypot(x, y), z) / (np.pi / 2)
    angle = np.arctan2(y, x)
    return float(radius * np.cos(angle)), float(radius * np.sin(angle))


@cache
def _standard_positions() -> dict[str, Position]:
    import mne

    points = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    off_the_cap = {
        **{"A1": (-1.1, 0.0), "A2": (1.1, 0.0), "M1": (-1.0, -0.42), "M2": (1.0, -0.42)},
        **{"Nz": (0.0, 1.0), "O9": flattened(points["I1"]), "O10": flattened(points["I2"])},
    }
    return {name: flattened(point) for name, point in points.items()} | off_the_cap
