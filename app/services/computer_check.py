"""Trying the speaker, the voice and the screens. This needs the GUI thread."""

import sys

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QGuiApplication

from ...pipeline.acquire.checks.headset_report import Finding
from .sound import START_PITCH, Sound, has_speaker

SECONDS_TO_PLAY = 3.0
_PAUSE_MS = 500  # between the beep and the words


class SoundCheck(QObject):
    """It plays while the event loop runs, until it is closed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._sound = Sound(self)

    def play(self) -> list[Finding]:
        if not has_speaker():
            remedy = "Plug in a speaker or headphones, and choose them in the system's sound settings."
            if sys.platform.startswith("linux"):
                remedy += " PulseAudio or PipeWire must be running."
            silent = Finding("Sound", "warn", "No speaker was found, so cues do not beep.", remedy)
            return [silent, Finding("Speech", "info", "It cannot be tried without a speaker.")]
        self._sound.beep(START_PITCH)
        beep = Finding("Sound", "good", "A beep was played.", "If you heard none, check the volume and the speaker.")
        if missing := self._sound.missing:
            text, _, remedy = missing.partition(". ")
            return [beep, Finding("Speech", "warn", f"{text}." if remedy else text, remedy)]
        QTimer.singleShot(_PAUSE_MS, self, lambda: self._sound.speak("This computer can speak."))
        return [beep, Finding("Speech", "good", "“This computer can speak” was spoken.")]

    def close(self) -> None:
        self._sound.close()


def check_screens() -> Finding:
    screens = QGuiApplication.screens()
    sizes = "; ".join(
        f"{each.size().width()}×{each.size().height()} at {each.refreshRate():.0f} Hz" for each in screens
    )
    if len(screens) > 1:
        return Finding("Screens", "good", f"The participant can have a screen of their own ({sizes}).")
    remedy = "To keep your controls in sight, plug in a second one, and set it to extend the desktop, not to mirror it."
    return Finding("Screens", "info", f"There is one ({sizes}), which the participant's cues will cover.", remedy)
