"""Pressing keys in other programs, and hearing the one key that stops it."""

import sys
import threading
import time
import unicodedata
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import closing
from typing import TYPE_CHECKING

from ...base.errors import InputError
from .keyboards.base import KEY_NAMES, STOP_KEY, STOP_KEY_LABEL, Keyboard

if TYPE_CHECKING:
    from ..decider import Decision

__all__ = ["KEY_NAMES", "STOP_KEY", "STOP_KEY_LABEL", "KeyOutput", "are_keys_on"]

HOLD_SECONDS = 0.07  # a program that polls the keyboard misses a shorter press
_POLL_SECONDS = 0.01
_CLOSE_SECONDS = 2.0  # a display that hangs must not hang the window
_THREAD_NAME = "Keys"
_KEY_OF_CHARACTER = {" ": "space", "\b": "backspace", "\n": "enter", "\t": "tab"}


class KeyOutput:
    """Presses a key for each command that has one, and types texts.

    One thread both presses and listens, so no key can be pressed once the listening has ended. It calls `on_stop` for
    the stop key with None, and with the reason if it cannot go on. `is_in_front` says whether EEG Sieve has the focus.
    """

    def __init__(
        self, keys: Mapping[str, str], on_stop: Callable[[InputError | None], object], is_in_front: Callable[[], bool]
    ) -> None:
        self._keys = dict(keys)
        self._on_stop = on_stop
        self._is_in_front = is_in_front
        self._waiting: deque[str] = deque()
        self._closing = threading.Event()
        opened: Future[None] = Future()
        self._thread = threading.Thread(target=self._run, args=(opened,), name=_THREAD_NAME, daemon=True)
        self._thread.start()
        opened.result()

    def send(self, decision: "Decision") -> None:
        if decision.command and (key := self._keys.get(decision.command)):
            self._waiting.append(key)

    def send_text(self, text: str) -> None:
        typable = [each for each in text if each in _KEY_OF_CHARACTER or unicodedata.category(each) not in ("Cc", "Cs")]
        self._waiting.extend([_KEY_OF_CHARACTER.get(each, each) for each in typable])

    def close(self) -> None:
        """A key that is down is let go, and those that wait are dropped."""
        self._closing.set()
        if self._thread is not threading.current_thread():  # the stop key closes it from there
            self._thread.join(_CLOSE_SECONDS)

    def _run(self, opened: Future[None]) -> None:
        failure = None
        try:
            with closing(open_keyboard()) as keyboard:
                keyboard.was_stop_pressed()  # raises if it cannot be heard
                opened.set_result(None)
                self._press_until_stopped(keyboard)
        except Exception as error:
            failure = _explained(error)
        if not opened.done():
            opened.set_exception(failure)
        elif not self._closing.is_set():
            self._on_stop(failure)

    def _press_until_stopped(self, keyboard: Keyboard) -> None:
        while self._listen(keyboard, _POLL_SECONDS):
            if not self._waiting:
                continue
            if self._is_in_front() or keyboard.is_focus_ours():
                self._waiting.clear()
                continue
            try:
                keyboard.press(self._waiting.popleft())
                if not self._listen(keyboard, HOLD_SECONDS):
                    return
            finally:
                keyboard.release()

    def _listen(self, keyboard: Keyboard, seconds: float) -> bool:
        """Whether that time went by without a reason to stop."""
        deadline = time.monotonic() + seconds
        while not (self._closing.wait(_POLL_SECONDS) or keyboard.was_stop_pressed()):
            if time.monotonic() >= deadline:
                return not self._closing.is_set()
        return False


def are_keys_on() -> bool:
    """Anywhere in this program. The stop key may then be taken, and cannot be tried."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


def open_keyboard() -> Keyboard:
    if sys.platform == "darwin":
        from .keyboards.macos import MacKeyboard

        return MacKeyboard()
    if sys.platform == "win32":
        from .keyboards.windows import WindowsKeyboard

        return WindowsKeyboard()
    from .keyboards.x11 import X11Keyboard

    return X11Keyboard()


def _explained(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    failure = InputError(f"Keys are off, because the system failed them ({error}). Try again, or send LSL markers.")
    failure.__cause__ = error
    return failure
