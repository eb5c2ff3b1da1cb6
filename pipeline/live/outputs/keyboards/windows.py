"""Keys on Windows, through SendInput.

The stop key's state is read, not hooked: Windows drops a keyboard hook without a word when it is slow to answer.
"""

import ctypes
import os
import time
from ctypes import c_int16, c_int32, c_size_t, c_uint16, c_uint32, c_void_p, c_wchar
from typing import Any, ClassVar

from ....base.errors import InputError
from .base import NAMED_KEYS, STOP_KEY

# From WinUser.h
_SHIFT, _CAPS_LOCK, _F1, _F12, _F24 = 0x10, 0x14, 0x70, 0x7B, 0x87
_ARROWS = (0x25, 0x27, 0x26, 0x28)
_CODES = dict(zip(NAMED_KEYS, (0x20, 0x0D, 0x09, 0x08, *_ARROWS, *range(_F1, _F12)), strict=True))
_INPUT_KEYBOARD = 1
_EXTENDED, _KEY_UP, _UNICODE = 1, 2, 4
_IS_DOWN, _WAS_PRESSED = 0x8000, 1
_PROBE_SECONDS = 0.5


class _KeyInput(ctypes.Structure):
    _fields_: ClassVar = [
        ("code", c_uint16),
        ("scan", c_uint16),
        ("flags", c_uint32),
        ("time", c_uint32),
        ("extra", c_size_t),
    ]


class _Input(ctypes.Structure):
    """INPUT is a union, and Windows checks that it has the size of its largest member, the mouse's."""

    _fields_: ClassVar = [("kind", c_uint32), ("key", _KeyInput), ("padding", c_int32 * 2)]


class WindowsKeyboard:
    def __init__(self) -> None:
        self._user = _load_user32()
        self._down: list[_KeyInput] = []
        if not self._hears_own_key():
            raise InputError(
                f"Windows does not let EEG Sieve press keys or hear {STOP_KEY} just now. Unlock the screen, "
                "leave any program that runs as administrator, and try again."
            )
        self.was_stop_pressed()  # forgets a press from before

    def press(self, key: str) -> None:
        for stroke in self._strokes_for(key):
            self._push(stroke)

    def release(self) -> None:
        while self._down:
            stroke = self._down.pop()
            self._send(_KeyInput(stroke.code, stroke.scan, stroke.flags | _KEY_UP))

    def was_stop_pressed(self) -> bool:
        return bool(self._user.GetAsyncKeyState(_F12) & (_IS_DOWN | _WAS_PRESSED))

    def is_focus_ours(self) -> bool:
        process = c_uint32()
        self._user.GetWindowThreadProcessId(self._user.GetForegroundWindow(), ctypes.pointer(process))
        return process.value == os.getpid()

    def close(self) -> None:
        return

    def _hears_own_key(self) -> bool:
        """Tried with F24, which keyboards lack and programs ignore."""
        deadline = time.monotonic() + _PROBE_SECONDS
        self._push(self._stroke(_F24))
        while not (is_heard := self._user.GetAsyncKeyState(_F24) & _IS_DOWN) and time.monotonic() < deadline:
            time.sleep(0.01)
        self.release()
        return bool(is_heard)

    def _strokes_for(self, key: str) -> list[_KeyInput]:
        """The layout's own key where it has one, since programs that poll see no other."""
        if key in _CODES:
            return [self._stroke(_CODES[key])]
        units = memoryview(key.encode("utf-16-le")).cast("H")
        if len(units) == 1 and not self._user.GetKeyState(_CAPS_LOCK) & 1:
            modifiers, code = divmod(self._user.VkKeyScanExW(key, self._layout_in_front()), 0x100)
            if modifiers == 0:
                return [self._stroke(code)]
            if modifiers == 1:
                return [self._stroke(_SHIFT), self._stroke(code)]
        return [_KeyInput(0, unit, _UNICODE) for unit in units]

    def _layout_in_front(self) -> int:
        thread = self._user.GetWindowThreadProcessId(self._user.GetForegroundWindow(), None)
        return self._user.GetKeyboardLayout(thread)

    def _stroke(self, code: int) -> _KeyInput:
        scan = self._user.MapVirtualKeyExW(code, 0, self._layout_in_front())
        return _KeyInput(code, scan, _EXTENDED if code in _ARROWS else 0)

    def _push(self, stroke: _KeyInput) -> None:
        self._down.append(stroke)
        self._send(stroke)

    def _send(self, stroke: _KeyInput) -> None:
        self._user.SendInput(1, ctypes.pointer(_Input(_INPUT_KEYBOARD, stroke)), ctypes.sizeof(_Input))


def _load_user32() -> Any:
    user = ctypes.WinDLL("user32")  # pyright: ignore[reportAttributeAccessIssue]
    for name, result, arguments in (
        ("SendInput", c_uint32, [c_uint32, c_void_p, c_int32]),
        ("GetAsyncKeyState", c_int16, [c_int32]),
        ("GetKeyState", c_int16, [c_int32]),
        ("GetForegroundWindow", c_void_p, []),
        ("GetWindowThreadProcessId", c_uint32, [c_void_p, c_void_p]),
        ("GetKeyboardLayout", c_void_p, [c_uint32]),
        ("VkKeyScanExW", c_int16, [c_wchar, c_void_p]),
        ("MapVirtualKeyExW", c_uint32, [c_uint32, c_uint32, c_void_p]),
    ):
        function = getattr(user, name)
        function.restype = result
        function.argtypes = arguments
    return user
