"""Beeps, tones and speech, where this computer has them."""

import importlib
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QObject, QProcess, QProcessEnvironment, Signal

START_PITCH, STOP_PITCH = 1000.0, 500.0  # Hz
BEEP_SECONDS = 0.15
_BETWEEN = 0.08  # seconds of silence between two tones
_FADE = 0.005  # seconds; an abrupt edge would click
_TAIL = 0.2  # seconds of silence, since some systems drop the end of a sound
# Programs that speak their standard input, for a computer on which Qt finds no voice.
# With --stdin, espeak-ng sometimes goes on to say a stray syllable after a short word.
_SPEAKING_PROGRAMS = {"espeak-ng": [], "espeak": [], "flite": [], "festival": ["--tts"]}
_NOT_MARKUP = str.maketrans("<>[]", "    ")  # some engines read these as orders


def has_speaker() -> bool:
    return _speaker() is not None


def load_libraries() -> None:
    """The slow part of making a `Sound`, for a job to do first."""
    for name in ("QtMultimedia", "QtTextToSpeech"):
        with suppress(ImportError):
            importlib.import_module(f"PySide6.{name}")


class Sound(QObject):
    changed = Signal()  # a speaker came or went

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._buffer = QBuffer(self)
        self._sink: Any = None
        self._voice = _voice(self)
        with suppress(ImportError):
            from PySide6.QtMultimedia import QMediaDevices

            QMediaDevices(self).audioOutputsChanged.connect(self._find_voice)

    @property
    def has_voice(self) -> bool:
        return self._voice is not None

    @property
    def missing(self) -> str:
        """What the participant will not hear, if anything."""
        if not has_speaker():
            return "This computer has no sound, so nothing beeps and nothing is spoken."
        if self._voice:
            return ""
        remedy = "Install espeak-ng" if sys.platform.startswith("linux") else "Add one in the system's settings"
        return f"There is no voice, so nothing is spoken. Options are tones: high for Yes, low for No. {remedy}."

    def beep(self, pitch: float) -> None:
        self.play([pitch])

    def play(self, pitches: Sequence[float], seconds: float = BEEP_SECONDS) -> None:
        """Tones of these pitches in Hz, one after the other."""
        # The speaker is looked up each time, since headphones come and go.
        if (speaker := _speaker()) is None:
            return
        from PySide6.QtMultimedia import QAudioFormat, QAudioSink

        self._end_tones()
        form = speaker.preferredFormat()
        form.setSampleFormat(QAudioFormat.SampleFormat.Int16)
        self._buffer.setData(_tones(pitches, seconds, form.sampleRate()).repeat(form.channelCount()).tobytes())
        self._buffer.open(QIODevice.OpenModeFlag.ReadOnly)
        self._sink = QAudioSink(speaker, form, self)
        self._sink.start(self._buffer)

    def speak(self, text: str) -> None:
        if self._voice:
            self._voice.say(text.translate(_NOT_MARKUP))

    def hush(self) -> None:
        if self._voice:
            self._voice.stop()

    def close(self) -> None:
        self.hush()
        self._end_tones()

    def _find_voice(self) -> None:
        self._voice = self._voice or _voice(self)
        self.changed.emit()

    def _end_tones(self) -> None:
        if self._sink:
            self._sink.reset()
            self._sink.deleteLater()
            self._sink = None
        self._buffer.close()


class _SpeakingProgram(QProcess):
    def say(self, text: str) -> None:
        self.stop()
        self.start()
        self.write(f"{text}\n".encode())
        self.closeWriteChannel()

    def stop(self) -> None:
        if self.state() != QProcess.ProcessState.NotRunning:
            self.kill()
            self.waitForFinished(500)


def _tones(pitches: Sequence[float], seconds: float, rate: int) -> np.ndarray:
    time = np.arange(round((seconds + _BETWEEN) * rate)) / rate
    loudness = 12_000 * np.clip(np.minimum(time, seconds - time) / _FADE, 0, 1)
    tones = [loudness * np.sin(2 * np.pi * pitch * time) for pitch in pitches]
    return np.concatenate([*tones, np.zeros(round(_TAIL * rate))]).astype(np.int16)


def _speaker() -> Any:
    try:
        from PySide6.QtMultimedia import QMediaDevices
    except ImportError:
        return None
    speaker = QMediaDevices.defaultAudioOutput()
    return None if speaker.isNull() else speaker


def _voice(parent: QObject) -> Any:
    return (_qt_voice(parent) or _program_voice(parent)) if _speaker() else None


def _qt_voice(parent: QObject) -> Any:
    try:
        from PySide6.QtTextToSpeech import QTextToSpeech
    except ImportError:
        return None
    for engine in QTextToSpeech.availableEngines():
        if engine != "mock":
            voice = QTextToSpeech(engine, parent)
            if voice.state() != QTextToSpeech.State.Error and voice.availableVoices():
                return voice
    return None


def _program_voice(parent: QObject) -> _SpeakingProgram | None:
    for name, arguments in _SPEAKING_PROGRAMS.items():
        if path := shutil.which(name):
            program = _SpeakingProgram(parent)
            program.setProgram(path)
            program.setArguments(arguments)
            if getattr(sys, "frozen", False):  # a bundle's own libraries may not suit this computer's programs
                environment = QProcessEnvironment.systemEnvironment()
                environment.insert("LD_LIBRARY_PATH", environment.value("LD_LIBRARY_PATH_ORIG"))
                program.setProcessEnvironment(environment)
            return program
    return None
