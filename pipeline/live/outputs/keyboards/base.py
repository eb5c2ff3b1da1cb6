"""The keys that can be pressed, and what every system's keyboard looks like."""

import string
import sys
from typing import Protocol

STOP_KEY = "F12"
STOP_KEY_LABEL = f"Fn+{STOP_KEY}" if sys.platform == "darwin" else STOP_KEY  # alone, a Mac's F12 turns up the volume
NAMED_KEYS = ("space", "enter", "tab", "backspace", "left", "right", "up", "down", *(f"f{n}" for n in range(1, 12)))
KEY_NAMES = (*NAMED_KEYS, *string.digits, *string.ascii_lowercase)


class Keyboard(Protocol):
    """Made, used and closed on one thread, which is not the main one. It opens only if the stop key can be heard."""

    def press(self, key: str) -> None:
        """Push down one of NAMED_KEYS, or whatever types this one character in the layout of the moment."""

    def release(self) -> None:
        """Let go of all that is down."""

    def was_stop_pressed(self) -> bool:
        """Since this was last asked. Raises an InputError if the stop key can no longer be heard."""
        ...

    def is_focus_ours(self) -> bool:
        """Whether EEG Sieve itself would get a key, as far as the system tells."""
        ...

    def close(self) -> None: ...
