"""Keys on Linux, through the XTEST extension."""

import os
from contextlib import suppress
from typing import Any

from Xlib import XK, X, display, error

from ....base.errors import InputError
from .base import NAMED_KEYS, STOP_KEY

_SPELLINGS = {"space": "space", "enter": "Return", "backspace": "BackSpace"}
_KEYSYMS = {key: XK.string_to_keysym(_SPELLINGS.get(key, key.capitalize())) for key in NAMED_KEYS}
_UNICODE_KEYSYMS = 0x01000000  # beyond Latin-1, a character's keysym is this plus its code point
_GROUP_SHIFT = 13  # the bits of the state that say which of several layouts is in use


class X11Keyboard:
    def __init__(self) -> None:
        self._screen = _open_display()
        self._root = self._screen.screen().root
        self._stop_code = self._screen.keysym_to_keycode(XK.string_to_keysym(STOP_KEY))
        self._down: list[int] = []
        self._borrowed: dict[int, int] = {}  # keysyms by the unused key code that was given them, the oldest first
        if not (self._screen.has_extension("XTEST") and self._grab_stop_key()):
            self._screen.close()
            raise InputError(
                f"Another program has taken {STOP_KEY}, which must be free to stop the keys, or this display "
                "forbids pressing them. Close that program, or send LSL markers."
            )

    def press(self, key: str) -> None:
        for code in self._codes_for(_keysym(key)):
            self._down.append(code)
            self._screen.xtest_fake_input(X.KeyPress, code)
        self._screen.sync()

    def release(self) -> None:
        while self._down:
            self._screen.xtest_fake_input(X.KeyRelease, self._down.pop())
        self._screen.sync()

    def was_stop_pressed(self) -> bool:
        # No event comes while a menu or a game has seized the keyboard, so the key's state is read too.
        byte, bit = divmod(self._stop_code, 8)
        is_down = bool(self._screen.query_keymap()[byte] & 1 << bit)
        events = [self._screen.next_event() for _ in range(self._screen.pending_events())]
        return is_down or any(event.type == X.KeyPress for event in events)

    def is_focus_ours(self) -> bool:
        """Another EEG Sieve counts too, and so does a window that has gone."""
        window = self._screen.get_input_focus().focus
        with suppress(error.XError):
            while not isinstance(window, int) and window != self._root:
                if "eegsieve" in map(str.lower, window.get_wm_class() or ()):
                    return True
                window = window.query_tree().parent
            return False
        return True

    def close(self) -> None:
        layout = self._layout()
        for code, keysym in self._borrowed.items():
            if layout[code][0] == keysym:
                self._screen.change_keyboard_mapping(code, [(X.NoSymbol, X.NoSymbol)])
        self._screen.sync()
        self._screen.close()

    def _grab_stop_key(self) -> bool:
        if not self._stop_code:
            return False
        taken = error.CatchError(error.BadAccess)
        for locks in (0, X.LockMask, X.Mod2Mask, X.LockMask | X.Mod2Mask):  # Caps Lock and Num Lock
            for held in (locks, locks | X.ShiftMask):  # Shift is down while a capital is typed
                self._root.grab_key(self._stop_code, held, True, X.GrabModeAsync, X.GrabModeAsync, onerror=taken)
        self._screen.sync()
        return not taken.get_error()

    def _codes_for(self, keysym: int) -> list[int]:
        """The layout's own key where it has one, since some programs go by the key and not by what it types."""
        layout = self._layout()
        group = self._root.query_pointer().mask >> _GROUP_SHIFT & 3
        shift = [code for code, keysyms in layout.items() if keysyms[0] == XK.string_to_keysym("Shift_L")][:1]
        if keysym in _KEYSYMS.values():
            group = 0  # these are the same in all
        if group < 2:  # the table has a fixed place for the first two layouts only
            for level, modifiers in enumerate([[], shift] if shift else [[]]):
                for code, keysyms in layout.items():
                    if keysyms[2 * group + level] == keysym:
                        return [*modifiers, code]
        return [self._borrow(keysym, layout)]

    def _borrow(self, keysym: int, layout: dict[int, Any]) -> int:
        """Give it to an unused key. It stays there, because the other program looks it up only later."""
        self._borrowed = {code: given for code, given in self._borrowed.items() if layout[code][0] == given}
        candidates = [code for code, keysyms in layout.items() if not any(keysyms)] + list(self._borrowed)
        if not candidates:
            raise InputError("This keyboard layout lacks that character, and has no spare key. Choose another layout.")
        code = candidates[0]
        self._borrowed.pop(code, None)
        self._borrowed[code] = keysym
        self._screen.change_keyboard_mapping(code, [(keysym, keysym)])
        return code

    def _layout(self) -> dict[int, Any]:
        """Each key code's keysyms. It is read anew each time, since the user may change it."""
        first, last = self._screen.display.info.min_keycode, self._screen.display.info.max_keycode
        return dict(enumerate(self._screen.get_keyboard_mapping(first, last - first + 1), first))


def _open_display() -> Any:
    if os.environ.get("XDG_SESSION_TYPE") == "wayland":
        raise InputError(
            "Wayland lets no program press keys in another. Log in with an X11 (Xorg) session, or send LSL markers."
        )
    try:
        return display.Display()
    except (error.DisplayError, error.ConnectionClosedError, OSError) as cause:
        raise InputError("Keys need an X11 display, and there is none. Send LSL markers instead.") from cause


def _keysym(key: str) -> int:
    if key in _KEYSYMS:
        return _KEYSYMS[key]
    return ord(key) if ord(key) <= 0xFF else _UNICODE_KEYSYMS + ord(key)
