import sys
import time

import hearing
import numpy as np
import pytest
from scipy import signal

from eegsieve.app.sitting.stage import Stage
from eegsieve.pipeline.acquire.cues import Cue, Page, Phase

RATE = hearing.RATE
# A trial's two beeps, by way of the stage. It then waits for the test to end it.
TRIAL = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget
from eegsieve.app.sitting.stage import Stage
from eegsieve.pipeline.acquire.cues import Cue, Phase

app = QApplication([])
stage = Stage(QWidget(), app)
stage.prepare()
stage.present(Cue(Phase.TASK))
QTimer.singleShot(1500, lambda: stage.present(Cue(Phase.REST)))
app.exec()
"""


def beeps_in(sound):
    """The pitch and the length of each stretch of sound that has ended."""
    loud = np.flatnonzero(np.abs(sound) > 1000)
    for group in np.split(loud, np.flatnonzero(np.diff(loud) > 0.5 * RATE) + 1):
        if len(group) and group[-1] < len(sound) - 0.3 * RATE:
            beep = sound[group[0] : group[-1]]
            freqs, power = signal.periodogram(beep, RATE, nfft=RATE)
            # A busy machine can leave holes of silence, which are not part of the length.
            yield freqs[power.argmax()], np.count_nonzero(beep) / RATE


def test_the_beeps_really_sound(monkeypatch):
    with hearing.room(monkeypatch) as room:
        room.plug_in_a_speaker()
        with hearing.running([sys.executable, "-c", TRIAL]):
            while len(beeps := list(beeps_in(room.heard()))) < 2 and len(room.heard()) < 60 * RATE:
                time.sleep(0.2)
    assert [pitch for pitch, _ in beeps] == pytest.approx([1000, 500], abs=10)
    assert [length for _, length in beeps] == pytest.approx([0.15, 0.15], abs=0.02)


def test_the_task_is_spoken_until_its_beep(parent, monkeypatch):
    speech = pytest.importorskip("PySide6.QtTextToSpeech", reason="Qt's speech does not load", exc_type=ImportError)
    voice = speech.QTextToSpeech("mock")
    monkeypatch.setattr("eegsieve.app.services.sound._voice", lambda parent: voice)
    monkeypatch.setattr("eegsieve.app.services.sound._speaker", lambda: None)
    stage = Stage(parent, parent)
    stage.prepare()
    stage.present(Cue(Phase.PREPARE, "Left hand"))
    assert voice.state() == voice.State.Speaking
    stage.present(Cue(Phase.TASK, "Left hand"))
    assert voice.state() == voice.State.Ready


def test_without_a_voice_each_option_has_its_tone_and_the_operator_is_told(parent, monkeypatch):
    played = []
    monkeypatch.setattr("eegsieve.app.services.sound._voice", lambda parent: None)
    monkeypatch.setattr("eegsieve.app.services.sound._speaker", object)
    monkeypatch.setattr("eegsieve.app.services.sound.Sound.play", lambda self, pitches, _: played.append(pitches[0]))
    stage = Stage(parent, parent)
    stage.prepare()
    for labels in (("Yes", "No"), ("No", "Yes")):
        for place, words in enumerate(labels):
            stage.present(Cue(Phase.PREPARE, words, page=Page("", labels, lit=(place,))))
    stage.present(Cue(Phase.ANSWER, "No answer"))
    yes, no, no_again, yes_again, nothing = played
    assert yes == yes_again > 2 * no == 2 * no_again and nothing not in (yes, no)
    assert "no voice" in stage.missing
