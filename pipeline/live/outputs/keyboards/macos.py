"""Keys on macOS, through Quartz events, which any thread may use. The layout is never asked for."""

import os
import sys
from importlib import import_module
from typing import Any

from ....base.errors import InputError
from .base import NAMED_KEYS, STOP_KEY_LABEL

# Virtual key codes, from Carbon's Events.h. Those of characters are places on a US keyboard.
_STOP_CODE = 0x6F
_NAMED_CODES = (0x31, 0x24, 0x30, 0x33, 0x7B, 0x7C, 0x7E, 0x7D)
_FUNCTION_CODES = (0x7A, 0x78, 0x63, 0x76, 0x60, 0x61, 0x62, 0x64, 0x65, 0x6D, 0x67)
_CODES = {
    **dict(zip(NAMED_KEYS, _NAMED_CODES + _FUNCTION_CODES, strict=True)),
    **{character: code for code, character in enumerate("asdfhgzxcv§bqweryt123465=97-80]ou[ip\rlj'k;\\,/nm.")},
}
_TERMINALS = {"Apple_Terminal": "Terminal", "iTerm.app": "iTerm", "vscode": "Visual Studio Code"}


class MacKeyboard:
    def __init__(self) -> None:
        self._quartz = quartz = import_module("Quartz")
        self._down: list[str] = []
        self._heard_stop = False
        if not (quartz.CGPreflightPostEventAccess() or quartz.CGRequestPostEventAccess()):
            raise _not_allowed("Accessibility")
        self._check_secure_input()
        self._tap = quartz.CGEventTapCreate(
            quartz.kCGSessionEventTap,
            quartz.kCGHeadInsertEventTap,
            quartz.kCGEventTapOptionListenOnly,
            quartz.CGEventMaskBit(quartz.kCGEventKeyDown),
            self._hear,
            None,
        )
        if self._tap is None:
            raise _not_allowed("Input Monitoring")
        source = quartz.CFMachPortCreateRunLoopSource(None, self._tap, 0)
        quartz.CFRunLoopAddSource(quartz.CFRunLoopGetCurrent(), source, quartz.kCFRunLoopDefaultMode)

    def press(self, key: str) -> None:
        self._down.append(key)
        self._post(key, is_down=True)

    def release(self) -> None:
        while self._down:
            self._post(self._down.pop(), is_down=False)

    def was_stop_pressed(self) -> bool:
        quartz = self._quartz
        self._check_secure_input()
        if not quartz.CGEventTapIsEnabled(self._tap):  # macOS turns off a tap that was slow to answer
            quartz.CGEventTapEnable(self._tap, True)
            if not quartz.CGEventTapIsEnabled(self._tap):
                raise _not_allowed("Input Monitoring")
        while quartz.CFRunLoopRunInMode(quartz.kCFRunLoopDefaultMode, 0, True) == quartz.kCFRunLoopRunHandledSource:
            pass
        return self._heard_stop

    def is_focus_ours(self) -> bool:
        return False  # only the main thread may ask, so the window does

    def close(self) -> None:
        self._quartz.CGEventTapEnable(self._tap, False)
        self._quartz.CFMachPortInvalidate(self._tap)

    def _hear(self, _proxy: Any, kind: int, event: Any, _context: Any) -> Any:
        quartz = self._quartz
        if kind == quartz.kCGEventKeyDown:
            self._heard_stop |= quartz.CGEventGetIntegerValueField(event, quartz.kCGKeyboardEventKeycode) == _STOP_CODE
        return event

    def _post(self, key: str, is_down: bool) -> None:
        quartz = self._quartz
        event = quartz.CGEventCreateKeyboardEvent(None, _CODES.get(key.lower(), 0), is_down)
        quartz.CGEventSetFlags(event, 0)
        if key not in NAMED_KEYS:  # the event carries its own text, so the layout has no say
            quartz.CGEventKeyboardSetUnicodeString(event, len(key.encode("utf-16-le")) // 2, key)
        quartz.CGEventPost(quartz.kCGHIDEventTap, event)

    def _check_secure_input(self) -> None:
        if (self._quartz.CGSessionCopyCurrentDictionary() or {}).get("kCGSSessionSecureInputPID"):
            raise InputError(
                f"A program is hiding the keyboard, so {STOP_KEY_LABEL} could not stop the keys. "
                "Leave any password field, and turn off Secure Keyboard Entry in Terminal's menu."
            )


def _not_allowed(permission: str) -> InputError:
    program = _listed_program()
    return InputError(
        f"macOS must allow this first. Turn on {program} in System Settings ▸ Privacy & Security ▸ {permission}, "
        f"then quit {program} and start it again."
    )


def _listed_program() -> str:
    """macOS gives permissions to the application that a program was started from."""
    if terminal := os.environ.get("TERM_PROGRAM"):
        return _TERMINALS.get(terminal, terminal)
    return "EEG Sieve" if getattr(sys, "frozen", False) else "the program that you started EEG Sieve from"
