"""Why a board would not connect, and what to do about it. The remedy depends on how the board is attached."""

import ctypes
import sys
from collections.abc import Sequence

from ...base.wording import listed
from .boards import Board, Port, look_up, title_of

# What BrainFlow's drivers link against on Linux, and the Debian package that has it.
_LIBRARIES = {
    **dict.fromkeys(("unicorn", "enophone", "explore-*"), ("libbluetooth.so.3", "libbluetooth3")),
    "ant-neuro-*": ("libusb-1.0.so.0", "libusb-1.0-0"),
}
_BY_CODE = {
    "ANOTHER_BOARD_IS_CREATED_ERROR": "It is connected already. Disconnect it first.",
    "PORT_ALREADY_OPEN_ERROR": "Close the other program that uses this port.",
    "INVALID_ARGUMENTS_ERROR": "Check the connection settings.",
    "UNSUPPORTED_BOARD_ERROR": "BrainFlow does not support it on this system.",
}
_NO_PORT = {
    Port.SERIAL: "Plug in the dongle, choose its port, and close other programs that use it. "
    "On Linux, join the group `dialout`.",
    Port.BLUETOOTH: "No Bluetooth adapter answers. Switch Bluetooth on or plug in an adapter, "
    "and allow EEG Sieve to use it.",
}
_NO_ANSWER = {
    Port.SERIAL: "Switch it off and on, charge it, and check that the port is its dongle's.",
    Port.BLUETOOTH: "Switch it on, charge it, and close other programs that use it, on phones too. "
    "If it is slow to be found, raise the timeout.",
    Port.PAIRED: "Pair it in the system's Bluetooth settings, switch it on, and close other programs that use it.",
    Port.USB: "Check its USB cable and its driver, and close other programs that use it. "
    "On Linux, its maker's udev rule must be installed.",
    Port.NETWORK: "Switch it on, join the same network, and let EEG Sieve through the firewall.",
    Port.NONE: "Check the connection settings.",
}


def remedy(board: Board, code: str) -> str:
    """`code` is the name of BrainFlow's exit code."""
    if (needed := look_up(_LIBRARIES, board.key)) and is_missing(needed[0]):
        advice = f"Its driver needs {needed[0]}, which is missing. Install it (on Debian or Ubuntu, {needed[1]})."
        return f"{advice} Then pair the headset." if board.port == Port.PAIRED else advice
    if code == "UNABLE_TO_OPEN_PORT_ERROR" and board.port in _NO_PORT:
        return _NO_PORT[board.port]
    return _BY_CODE.get(code, _NO_ANSWER[board.port])


def complaint(log: Sequence[tuple[str, str]]) -> str:
    """The first error in BrainFlow's own words, as a sentence to append; later ones only follow from it."""
    errors = [text for level, text in log if level in ("error", "critical")]
    return f" BrainFlow says: “{errors[0][:120]}”." if errors else ""


def missing_libraries() -> dict[str, tuple[str, str]]:
    """For each system library that a driver needs and this computer lacks: its Debian package, and those boards."""
    missing = {}
    for library, package in dict.fromkeys(_LIBRARIES.values()):
        if is_missing(library):
            names = [key.removesuffix("-*") for key, needed in _LIBRARIES.items() if needed[0] == library]
            missing[library] = (package, listed([title_of(name) for name in names], len(names)))
    return missing


def is_missing(library: str) -> bool:
    try:
        if sys.platform.startswith("linux"):
            ctypes.CDLL(library)
    except OSError:
        return True
    return False
