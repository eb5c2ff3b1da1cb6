import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from eegsieve.app.sitting.stage import Stage
from eegsieve.pipeline.acquire.cues import Cue, Phase

RATE = 48_000
# A trial's two beeps, by way of the stage. It then waits for the test to end it.
TRIAL = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from eegsieve.app.tabs.sitting.stage import Stage
from eegsieve.pipeline.acquire.cues import Cue, Phase

app = QApplication([])
stage = Stage(app)
stage.prepare()
stage.present(Cue(Phase.TASK))
QTimer.singleShot(1500, lambda: stage.present(Cue(Phase.REST)))
app.exec()
"""


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def beeps_in(sound):
    """The pitch and the length of each stretch of sound that has ended."""
    loud = np.flatnonzero(np.abs(sound) > 1000)
    for group in np.split(loud, np.flatnonzero(np.diff(loud) > 0.5 * RATE) + 1):
        if len(group) and group[-1] < len(sound) - 0.3 * RATE:
            beep = sound[group[0] : group[-1]]
            freqs, power = signal.periodogram(beep, RATE, nfft=RATE)
            # A busy machine can leave holes of silence, which are not part of the length.
            yield freqs[power.argmax()], np.count_nonzero(beep) / RATE


@pytest.mark.skipif(not (shutil.which("pulseaudio") and shutil.which("parec")), reason="PulseAudio is not installed")
def test_the_beeps_really_sound():
    pytest.importorskip("PySide6.QtMultimedia", reason="Qt's sound library does not load", exc_type=ImportError)
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        socket = home / "socket"
        places = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "PIPEWIRE_RUNTIME_DIR"), str(home))
        env = os.environ | places | {"PULSE_SERVER": f"unix:{socket}", "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
        modules = (f"module-null-sink rate={RATE}", f"module-native-protocol-unix auth-anonymous=1 socket={socket}")
        server = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", *(f"--load={m}" for m in modules)]
        pulse = stack.enter_context(running(server, env=env))
        while not socket.exists():
            assert pulse.poll() is None, "PulseAudio did not start"
            time.sleep(0.02)
        listen = [
            "parec",
            "-d",
            "null.monitor",
            "--channels=1",
            f"--rate={RATE}",
            "--format=s16le",
            "--latency-msec=50",
        ]
        ear = stack.enter_context(running(listen, env=env, stdout=subprocess.PIPE)).stdout
        heard = ear.read(2)
        stack.enter_context(running([sys.executable, "-c", TRIAL], env=env))
        beeps = []
        while len(beeps) < 2 and len(heard) < 2 * RATE * 60 and (more := ear.read(RATE)):
            heard += more
            beeps = list(beeps_in(np.frombuffer(heard, "<i2").astype(float)))
    assert [pitch for pitch, _ in beeps] == pytest.approx([1000, 500], abs=10)
    assert [length for _, length in beeps] == pytest.approx([0.15, 0.15], abs=0.02)


def test_the_task_is_spoken_until_its_beep(qapp, monkeypatch):
    speech = pytest.importorskip("PySide6.QtTextToSpeech", reason="Qt's speech does not load", exc_type=ImportError)
    voice = speech.QTextToSpeech("mock")
    monkeypatch.setattr("eegsieve.app.services.sound._voice", lambda parent: voice)
    monkeypatch.setattr("eegsieve.app.services.sound._speaker", lambda: None)
    stage = Stage(qapp)
    stage.prepare()
    stage.present(Cue(Phase.PREPARE, "Left hand"))
    assert voice.state() == voice.State.Speaking
    stage.present(Cue(Phase.TASK, "Left hand"))
    assert voice.state() == voice.State.Ready
    stage.deleteLater()
