"""BrainFlow's EEG boards, and what each needs to be told. BrainFlow itself is loaded on first use."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from fnmatch import fnmatchcase
from functools import cache
from typing import TypeVar

from ...base.brainflow_loader import brainflow
from ...base.errors import InputError

T = TypeVar("T")


class Port(Enum):
    """How a board reaches the computer."""

    SERIAL = auto()
    BLUETOOTH = auto()  # Low Energy, which needs no pairing
    PAIRED = auto()  # classic Bluetooth
    USB = auto()
    NETWORK = auto()
    NONE = auto()


@dataclass(frozen=True)
class Field:
    key: str  # as in BrainFlowInputParams, or one of ours: config, sfreq and keep
    title: str
    hint: str = ""
    required: bool = False
    default: str = ""


@dataclass(frozen=True)
class Board:
    key: str  # BrainFlow's name for it, in lower case with hyphens
    number: int
    title: str
    fields: tuple[Field, ...]
    more: tuple[Field, ...]  # what few people need
    port: Port


_PORT = Field("serial_port", "Serial port", "the dongle's port", required=True)
_MAC = Field("mac_address", "MAC address", "optional")
_SERIAL = Field("serial_number", "Device name", "optional; if several are near")
_HOST = Field("ip_address", "IP address", "optional")
_LOCAL_PORT = Field("ip_port", "Local port", "any free one, such as 6789", required=True)
_PLAYBACK = (
    Field("file", "File", "as BrainFlow saved it", required=True),
    Field("master_board", "Saved from", "a board, such as cyton", required=True),
)
# In these tables the first pattern that fits a board's key holds.
_FIELDS = {
    "synthetic": (),
    "playback-file": _PLAYBACK,
    "streaming": (
        Field("ip_address", "Multicast address", required=True),
        Field("ip_port", "Port", required=True),
        _PLAYBACK[1],
    ),
    "*-wifi": (_LOCAL_PORT, _HOST),
    "muse-*-bled": (_PORT, _SERIAL),
    "*-bled": (_PORT, _MAC),
    "ganglion": (_PORT, _MAC),
    **dict.fromkeys(("cyton*", "freeeeg*", "neuropawn*", "ironbci*"), (_PORT,)),
    "pieeg": (Field("serial_port", "SPI device", "optional"),),
    **dict.fromkeys(("brainbit", "unicorn", "notion-*", "crown"), (_SERIAL,)),
    **dict.fromkeys(("enophone", "explore-*"), (Field("mac_address", "MAC address", "needed on Linux"),)),
    "ant-neuro-*": (Field("serial_number", "Serial number", "optional; if several are plugged in"),),
    "callibri-*": (),
    "galea": (_HOST,),
    "biolistener": (_HOST, Field("ip_port", "Local port", "optional")),
    "*": (_MAC, _SERIAL),  # the rest use Bluetooth
}
_MORE = (
    Field("config", "Commands", "sent first, with ; between them"),
    Field("sfreq", "Rate in Hz", "only if it is shown wrongly"),
    Field("timeout", "Timeout in seconds", "for finding it"),
    Field("other_info", "Other info", "BrainFlow's other_info"),
    Field("keep", "Channels that were wrongly left out", "names, with commas between them"),
)
_DEFAULTS = {
    # BrainFlow would take every Ganglion for one with firmware 3, and decode an older one as garbage.
    "ganglion": {"other_info": "fw:auto"},
    "ganglion-native": {"other_info": "fw:auto"},
    "ant-neuro-ee-22?": {"config": "sampling_rate:500"},  # instead of 16 kHz
    "neuropawn*": {"config": "; ".join(f"chon_{n}_12; rldadd_{n}" for n in range(1, 9))},  # its channels start off
}
_PORTS = {
    **dict.fromkeys(("synthetic", "playback-file", "pieeg"), Port.NONE),
    **dict.fromkeys(("*-wifi", "streaming", "notion-*", "crown", "galea", "biolistener"), Port.NETWORK),
    **dict.fromkeys(("unicorn", "enophone", "explore-*"), Port.PAIRED),
    "ant-neuro-*": Port.USB,
}
_TITLES = {"synthetic": "Synthetic board (no hardware)", "playback-file": "Playback of a BrainFlow file"}
_SPELLING = {word.lower(): word for word in ("ANT", "BLED", "EE", "EEG", "FreeEEG32", "FreeEEG128", "IMU", "NTL")}


@cache
def boards() -> tuple[Board, ...]:
    """Every board with EEG channels that the installed BrainFlow knows, in alphabetical order."""
    library = brainflow()
    found = []
    for board in library.BoardIds:
        key = _key(board.name)
        if key != "no" and (board < 0 or library.BoardShim.get_board_descr(board).get("eeg_channels")):
            found.append(_board(key, board.value))
    return tuple(sorted(found, key=lambda board: board.key))


def board_named(name: str) -> Board:
    """By its key, by BrainFlow's spelling, or by its number."""
    for board in boards():
        if name.strip() == str(board.number) or _key(name) == board.key:
            return board
    raise InputError(f"There is no EEG board {name!r}. Choose from {', '.join(b.key for b in boards())}.")


def look_up(table: Mapping[str, T], key: str) -> T | None:
    return next((value for pattern, value in table.items() if fnmatchcase(key, pattern)), None)


def title_of(key: str) -> str:
    return _TITLES.get(key) or " ".join(_SPELLING.get(word, word.capitalize()) for word in key.split("-"))


def _board(key: str, number: int) -> Board:
    fields, defaults = look_up(_FIELDS, key) or (), look_up(_DEFAULTS, key) or {}
    more = tuple(replace(field, default=defaults.get(field.key, "")) for field in _MORE)
    port = look_up(_PORTS, key) or (Port.SERIAL if _PORT in fields else Port.BLUETOOTH)
    return Board(key, number, title_of(key), fields, more, port)


def _key(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace("-board", "")
