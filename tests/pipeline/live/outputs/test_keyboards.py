"""X11 is tried for real. Windows and macOS have stand-ins, which follow how pynput's source calls those systems."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest
from keyboards import wait_for

from eegsieve.pipeline.base.errors import InputError
from eegsieve.pipeline.live.outputs import keyboard
from eegsieve.pipeline.live.outputs.keyboards import macos, windows
from eegsieve.pipeline.live.outputs.outputs import Outputs

TEXT = "1aZ éЖж\b"


@pytest.fixture
def outputs(monkeypatch):
    monkeypatch.setattr(keyboard, "HOLD_SECONDS", 0.0)
    failures = []
    made = Outputs(on_failure=failures.append)
    made.failures = failures
    yield made
    made.turn_off()


@pytest.fixture
def x_server(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("XDG_SESSION_TYPE", raising=False)
    from Xlib.display import Display

    with closing(Display()) as other:
        yield other


def tap(other, code):
    for kind in (2, 3):  # press and release
        other.xtest_fake_input(kind, code)
    other.sync()


@pytest.mark.skipif(not (shutil.which("xev") and shutil.which("setxkbmap")), reason="there is no xev")
@pytest.mark.parametrize("layout", ["fr", "ru", "us,ru"])
def test_x11_types_the_same_in_any_layout_and_leaves_it_as_it_was(x_server, outputs, tmp_path, layout):
    subprocess.run(["setxkbmap", layout, "-option", "grp:sclk_toggle"], check=True)
    tap(x_server, 78)  # Scroll Lock, which goes over to the second layout
    before, log = x_server.get_keyboard_mapping(8, 248), tmp_path / "xev"

    def typed():
        found = re.findall(r"XmbLookupString gives \d bytes: \((.*?)\)", log.read_text(errors="replace"))
        return bytes.fromhex(" ".join(found)).decode()

    command = ["stdbuf", "-oL", "xev", "-root", "-event", "keyboard"]
    with log.open("w") as file, subprocess.Popen(command, stdout=file, env=os.environ | {"LC_ALL": "C.UTF-8"}) as xev:
        try:
            wait_for(lambda: x_server.screen().root.get_attributes().all_event_masks & 1)
            outputs.turn_on_keys({})()
            outputs.send_text(TEXT)
            wait_for(lambda: "\b" in typed())
        finally:
            xev.terminate()
    tap(x_server, 96)  # F12
    wait_for(lambda: not outputs.on)
    assert typed() == TEXT and not outputs.failures
    assert x_server.get_keyboard_mapping(8, 248) == before and not any(x_server.query_keymap())


def test_x11_hears_the_stop_key_while_a_game_has_seized_the_keyboard(x_server, outputs):
    outputs.turn_on_keys({})()
    with pytest.raises(InputError, match="has taken F12"):
        Outputs().turn_on_keys({})()
    x_server.screen().root.grab_keyboard(False, 1, 1, 0)
    x_server.xtest_fake_input(2, 96)
    x_server.sync()
    wait_for(lambda: not outputs.on)
    assert not outputs.failures


class User32:
    """The program in front has the layout, which gives each character's shift state and virtual key."""

    def __init__(self, layout):
        self.layout, self.down, self.units, self.polled, self.is_blocked = layout, set(), [], [], False
        self.GetForegroundWindow = lambda: 1
        self.GetWindowThreadProcessId = lambda window, process: 7
        self.GetKeyboardLayout = lambda thread: "theirs" if thread == 7 else "ours"
        self.GetKeyState = lambda code: 0
        self.MapVirtualKeyExW = lambda code, kind, layout: code
        self.GetAsyncKeyState = lambda code: -0x8000 if code in self.down else 0

    def VkKeyScanExW(self, character, layout):
        return self.layout.get(character, -1) if layout == "theirs" else ord(character.upper())

    def SendInput(self, count, inputs, size):
        if self.is_blocked or size != (40 if ctypes.sizeof(ctypes.c_void_p) == 8 else 28):
            return 0
        key = inputs.contents.key
        if key.flags & 2:
            self.down.discard(key.code)
            return 1
        self.down.add(key.code)
        self.polled.append(key.code)
        characters = {code: character for character, code in self.layout.items()} | {0x20: " ", 0x08: "\b"}
        self.units += chr(key.scan) if key.flags & 4 else characters.get(key.code + 0x100 * (0x10 in self.down), "")
        return 1


FRENCH = {"&": 0x31, "1": 0x131, "é": 0x32, "a": 0x41, "z": 0x5A, "Z": 0x15A, "€": 0x645}
RUSSIAN = {"1": 0x31, "ф": 0x41, "Я": 0x15A, "ж": 0xBA, "Ж": 0x1BA}


def on_windows(monkeypatch, layout):
    user = User32(layout)
    monkeypatch.setattr(windows, "_load_user32", lambda: user)
    monkeypatch.setattr(keyboard, "open_keyboard", windows.WindowsKeyboard)
    return user


@pytest.mark.parametrize("layout", [FRENCH, RUSSIAN])
def test_windows_types_by_the_layout_of_the_program_in_front(monkeypatch, outputs, layout):
    user = on_windows(monkeypatch, layout)
    outputs.turn_on_keys({})()
    outputs.send_text(f"€𠮷{TEXT}")
    wait_for(lambda: "\b" in user.units and not user.down)
    assert "".join(user.units).encode("utf-16", "surrogatepass").decode("utf-16") == f"€𠮷{TEXT}"
    assert 0x31 in user.polled
    user.down.add(0x7B)
    wait_for(lambda: not outputs.on)


def test_windows_keys_stay_off_if_none_can_be_heard(monkeypatch, outputs):
    on_windows(monkeypatch, FRENCH).is_blocked = True
    monkeypatch.setattr(windows, "_PROBE_SECONDS", 0)
    with pytest.raises(InputError, match="hear F12"):
        outputs.turn_on_keys({})()
    assert not outputs.on


class Quartz:
    """A tap is None without permission, and is served only by the run loop of the thread that it was added to."""

    kCGSessionEventTap, kCGHeadInsertEventTap, kCGEventTapOptionListenOnly, kCGHIDEventTap = 1, 0, 1, 0
    kCGEventKeyDown, kCGKeyboardEventKeycode, kCFRunLoopDefaultMode, kCFRunLoopRunHandledSource = 10, 9, "default", 4

    def __init__(self):
        self.may_post = self.may_listen = self.is_enabled = True
        self.session, self.posted, self.pending = {}, [], []
        self.CGPreflightPostEventAccess = self.CGRequestPostEventAccess = lambda: self.may_post
        self.CGSessionCopyCurrentDictionary = lambda: self.session
        self.CGEventMaskBit = lambda kind: 1 << kind
        self.CFMachPortCreateRunLoopSource = lambda allocator, tap, order: tap
        self.CFRunLoopGetCurrent = threading.current_thread
        self.CFRunLoopAddSource = lambda loop, source, mode: vars(self).update(loop=loop, callback=source)
        self.CGEventTapIsEnabled = lambda tap: self.is_enabled
        self.CGEventTapEnable = lambda tap, on: setattr(self, "is_enabled", on and self.may_listen)
        self.CFMachPortInvalidate = self.CGEventSetFlags = lambda *_: None
        self.CGEventGetIntegerValueField = lambda event, field: event
        self.CGEventCreateKeyboardEvent = lambda source, code, down: SimpleNamespace(code=code, down=down, text="")
        self.CGEventKeyboardSetUnicodeString = lambda event, length, text: setattr(event, "text", text[:length])
        self.CGEventPost = lambda where, event: self.posted.append(event)

    def CGEventTapCreate(self, where, place, options, mask, callback, context):
        return callback if self.may_listen else None

    def CFRunLoopRunInMode(self, mode, seconds, once):
        if self.pending and self.is_enabled and self.loop is threading.current_thread():
            self.callback(None, self.kCGEventKeyDown, self.pending.pop(0), None)
            return self.kCFRunLoopRunHandledSource
        return 3


@pytest.fixture
def quartz(monkeypatch):
    monkeypatch.setitem(sys.modules, "Quartz", made := Quartz())
    monkeypatch.setattr(keyboard, "open_keyboard", macos.MacKeyboard)
    monkeypatch.setenv("TERM_PROGRAM", "Apple_Terminal")
    return made


def test_macos_types_without_asking_for_the_layout_and_hears_f12_after_a_slow_moment(quartz, outputs):
    outputs.turn_on_keys({})()
    outputs.send_text("1wЖ\b")
    wait_for(lambda: len(quartz.posted) == 8)
    pressed = [(event.code, event.text) for event in quartz.posted if event.down]
    assert pressed == [(0x12, "1"), (0x0D, "w"), (0, "Ж"), (0x33, "")]
    quartz.is_enabled = False
    quartz.pending += [0x00, 0x6F]
    wait_for(lambda: not outputs.on)
    assert not outputs.failures


@pytest.mark.parametrize(("lacks", "page"), [("may_post", "Accessibility"), ("may_listen", "Input Monitoring")])
def test_macos_keys_stay_off_without_permission_and_terminal_is_named(quartz, outputs, lacks, page):
    setattr(quartz, lacks, False)
    with pytest.raises(InputError, match=f"Turn on Terminal in .*{page}"):
        outputs.turn_on_keys({})()
    assert not outputs.on


def test_macos_keys_go_off_when_a_password_field_hides_the_stop_key(quartz, outputs):
    outputs.turn_on_keys({})()
    quartz.session = {"kCGSSessionSecureInputPID": 321}
    wait_for(lambda: outputs.failures)
    assert "hiding the keyboard" in str(outputs.failures[0]) and not outputs.on
