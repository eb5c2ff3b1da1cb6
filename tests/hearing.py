"""A sound server of the test's own, and an ear on its silent speaker."""

import shutil
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest

RATE = 22_050  # espeak-ng's own


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


class Room:
    def __init__(self, home, stack):
        self._tape, self._stack = home / "tape", stack

    def plug_in_a_speaker(self):
        # A speaker that rewinds lays the start of a sound over silence that the ear has heard already.
        speaker = ("module-null-sink", f"rate={RATE}", "norewinds=1")
        subprocess.run(["pactl", "load-module", *speaker], check=True, capture_output=True)
        form = ("--channels=1", f"--rate={RATE}", "--format=s16le", "--latency-msec=50")
        tape = self._stack.enter_context(self._tape.open("wb"))
        self._stack.enter_context(running(["parec", "-d", "null.monitor", *form], stdout=tape))
        while not len(self.heard()):
            time.sleep(0.02)

    def heard(self):
        content = self._tape.read_bytes()
        return np.frombuffer(content[: len(content) // 2 * 2], "<i2").astype(float)


@contextmanager
def room(monkeypatch):
    """Without a speaker at first. This process and its children use it."""
    if not all(map(shutil.which, ("pulseaudio", "parec", "pactl"))):
        pytest.skip("PulseAudio is not installed")
    pytest.importorskip("PySide6.QtMultimedia", reason="Qt's sound library does not load", exc_type=ImportError)
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        socket = home / "socket"
        for name in ("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "PIPEWIRE_RUNTIME_DIR"):
            monkeypatch.setenv(name, str(home))
        monkeypatch.setenv("PULSE_SERVER", f"unix:{socket}")
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:")
        module = f"--load=module-native-protocol-unix auth-anonymous=1 socket={socket}"
        server = stack.enter_context(running(["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", module]))
        while not socket.exists():
            assert server.poll() is None, "PulseAudio did not start"
            time.sleep(0.02)
        yield Room(home, stack)
