"""The participant's side of a sitting: a screen, beeps and a voice."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ...pipeline.acquire.cues import Cue, Phase
from ...pipeline.choosing.tones import NO_ANSWER_TONES, TROUBLE_TONES, tones_of
from ...pipeline.live.feedback import Feedback
from ...widgets.sitting.participant_screen import CueView, ParticipantScreen
from ..services.sound import START_PITCH, STOP_PITCH, Sound

_TONE_SECONDS = 0.35


class Stage(QObject):
    sound_changed = Signal(str)  # with what the participant will not hear
    _changed = Signal(object, object)

    def __init__(self, operator: QWidget, parent: QObject) -> None:
        super().__init__(parent)
        self._operator = operator
        self.screen = ParticipantScreen()
        self.muted = False  # for a source that is sped up
        self._changed.connect(self.screen.present)
        self._sound: Sound | None = None

    def preview(self) -> CueView:
        """A small copy of the screen, for the operator."""
        view = CueView()
        self._changed.connect(view.present)
        return view

    def open_screen(self) -> None:
        """Fill another monitor than the operator's, or else that one. A screen that is open stays as it was put."""
        if self.screen.isVisible():
            return
        others = [screen for screen in QGuiApplication.screens() if screen is not self._operator.screen()]
        monitor = others[0] if others else self._operator.screen()
        self.screen.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating, bool(others))
        self.screen.follow_the_monitor()
        self.screen.setScreen(monitor)
        self.screen.move(monitor.geometry().topLeft())
        self.screen.showFullScreen()

    @property
    def has_own_monitor(self) -> bool:
        return len(QGuiApplication.screens()) > 1

    def take_own_monitor(self) -> None:
        if self.has_own_monitor:
            self.open_screen()

    def finish(self, last: Cue | None) -> None:
        """On the only monitor, the screen would hide what the operator now needs to read."""
        self.present(last)
        if not self.has_own_monitor:
            self.screen.hide()  # closing it would pause what comes next

    @property
    def missing(self) -> str:
        if self._sound and self._sound.missing:
            return self._sound.missing
        return "A source that is sped up is silent. Choose Real time to hear it." if self.muted else ""

    def set_muted(self, muted: bool) -> None:
        self.muted = muted
        self.sound_changed.emit(self.missing)

    def prepare(self) -> None:
        if self._sound is None:
            self._sound = Sound(self)
            self._sound.changed.connect(self.prepare)
        self.sound_changed.emit(self.missing)

    def present(self, cue: Cue | None, on_shown: Callable[[bool], object] = lambda was_shown: None) -> None:
        was = self.screen.cue
        self._changed.emit(cue, self.screen.feedback)
        self.screen.draw_now(on_shown)
        if self._sound and not self.muted:
            self._sound_out(self._sound, was, cue)

    def show_feedback(self, feedback: Feedback | None) -> None:
        self._changed.emit(self.screen.cue, feedback)

    def close(self) -> None:
        self.screen.close()
        if self._sound:
            self._sound.close()

    @staticmethod
    def _sound_out(sound: Sound, was: Cue | None, cue: Cue | None) -> None:
        if cue and cue.phase in (Phase.TASK, Phase.BLINK):
            sound.hush()
            sound.beep(START_PITCH)
            return
        if was and was.phase == Phase.TASK:
            sound.beep(STOP_PITCH)
        if cue and cue.text and sound.has_voice:
            sound.speak(cue.text)
        elif cue and (pitches := _in_tones(cue)):
            sound.play(pitches, _TONE_SECONDS)


def _in_tones(cue: Cue) -> Sequence[float]:
    page = cue.page
    if cue.phase == Phase.ANSWER:
        return tones_of(page.labels, [page.chosen] * 3) if page and page.chosen is not None else NO_ANSWER_TONES
    if cue.phase == Phase.PREPARE and page:
        return tones_of(page.labels, page.lit)
    return TROUBLE_TONES if cue.phase == Phase.PAUSED else ()
