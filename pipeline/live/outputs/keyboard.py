"""Pressing keys in other programs, and hearing the one key that stops it.

pynput does this on Windows and macOS. On Linux it would need a compiler to install, so its own back end,
python-xlib, is used directly.
"""

import os
import string
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from ...base.errors import InputError

if TYPE_CHECKING:
    from ..decider import Decision

STOP_KEY = "F12"
_X_NAMES = {
    **{"space": "space", "enter": "Return", "tab": "Tab", "backspace": "BackSpace"},
    **{arrow: arrow.capitalize() for arrow in ("left", "right", "up", "down")},
    **{f"f{number}": f"F{number}" for number in range(1, 12)},
    **{letter: letter for letter in string.digits + string.ascii_lowercase},
}
KEY_NAMES = tuple(_X_NAMES)


class KeyOutput:
    """Presses a key for each command that has one."""

    def __init__(self, keys: Mapping[str, str], on_stop: Callable[[], object]) -> None:
        self._keys, self._keyboard = dict(keys), open_keyboard(on_stop)

    def send(self, decision: "Decision") -> None:
        if decision.command and (key := self._keys.get(decision.command)):
            self._keyboard.press(key)

    def close(self) -> None:
        self._keyboard.close()


class Keyboard(Protocol):
    def press(self, key: str) -> bool:
        """Press and release one of KEY_NAMES. False if EEG Sieve itself would have got it."""
        ...

    def close(self) -> None: ...


def open_keyboard(on_stop: Callable[[], object]) -> Keyboard:
    """`on_stop` is called on another thread when STOP_KEY is pressed, in whatever program."""
    return _X11(on_stop) if sys.platform.startswith("linux") else _Pynput(on_stop)


class _X11:
    def __init__(self, on_stop: Callable[[], object]) -> None:
        if os.environ.get("XDG_SESSION_TYPE") == "wayland":
            raise InputError(
                "Wayland lets no program press keys in another. Log in with an X11 (Xorg) session, or send LSL markers."
            )
        from Xlib import XK, X, display, error

        try:
            self._screen: Any = display.Display()
        except (error.DisplayError, error.ConnectionClosedError, OSError) as cause:
            raise InputError("Keys need an X11 display, and there is none. Send LSL markers instead.") from cause
        self._codes = {
            key: self._screen.keysym_to_keycode(XK.string_to_keysym(name))
            for key, name in (_X_NAMES | {STOP_KEY: STOP_KEY}).items()
        }
        taken, root = error.CatchError(error.BadAccess), self._screen.screen().root
        for locks in (0, X.LockMask, X.Mod2Mask, X.LockMask | X.Mod2Mask):  # Caps Lock and Num Lock
            root.grab_key(self._codes[STOP_KEY], locks, True, X.GrabModeAsync, X.GrabModeAsync, onerror=taken)
        self._screen.sync()
        if taken.get_error() or not self._screen.has_extension("XTEST"):
            self._screen.close()
            raise InputError(
                f"Another program has taken {STOP_KEY}, which must be free to stop the keys, or this display "
                "forbids pressing them. Close that program, or send LSL markers."
            )
        self._closing, self._lock = threading.Event(), threading.Lock()
        self._listener = threading.Thread(target=self._listen, args=(on_stop,), name="Stop key", daemon=True)
        self._listener.start()

    def press(self, key: str) -> bool:
        from Xlib import X

        with self._lock:
            if self._closing.is_set() or self._is_ours(self._screen.get_input_focus().focus):
                return False
            for kind in (X.KeyPress, X.KeyRelease):
                self._screen.xtest_fake_input(kind, self._codes[key])
            self._screen.sync()
        return True

    def close(self) -> None:
        self._closing.set()
        if self._listener is not threading.current_thread():  # the stop key closes it from there
            self._listener.join()

    def _is_ours(self, window: Any) -> bool:
        """Whether it belongs to this or another EEG Sieve. A window that has gone counts too."""
        from Xlib.error import XError

        with suppress(XError):
            while not isinstance(window, int) and window != self._screen.screen().root:
                if "eegsieve" in map(str.lower, window.get_wm_class() or ()):
                    return True
                window = window.query_tree().parent
            return False
        return True

    def _listen(self, on_stop: Callable[[], object]) -> None:
        from Xlib import X

        while not self._closing.wait(0.02):
            with self._lock:
                events = [self._screen.next_event() for _ in range(self._screen.pending_events())]
            if any(event.type == X.KeyPress for event in events):
                on_stop()
        with self._lock:
            self._screen.close()


class _Pynput:
    """It cannot tell who has the focus, so the window checks that."""

    def __init__(self, on_stop: Callable[[], object]) -> None:
        self._library = keyboard = import_module("pynput.keyboard")
        self._keyboard = keyboard.Controller()

        def pressed(key: object) -> None:
            if key == keyboard.Key.f12:
                on_stop()

        self._listener = keyboard.Listener(on_press=pressed)
        self._listener.start()
        self._listener.wait()
        if sys.platform == "darwin" and not self._listener.IS_TRUSTED:
            self.close()
            raise InputError(
                "macOS must allow this first. Turn on EEG Sieve in System Settings, Privacy & Security, Accessibility."
            )

    def press(self, key: str) -> bool:
        self._keyboard.tap(key if len(key) == 1 else self._library.Key[key])
        return True

    def close(self) -> None:
        self._listener.stop()
