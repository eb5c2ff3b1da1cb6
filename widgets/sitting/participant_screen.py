"""What the participant looks at. Everything stays near the centre, so that the eyes stay put."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QCloseEvent,
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QOpenGLContext,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QWidget

from ...pipeline.acquire.cues import Cue, Page, Phase
from ...pipeline.choosing.pace import FlashGuard
from ...pipeline.live.feedback import Feedback
from .. import theme
from .page import draw_page
from .scenes import FAINT, GROUND, INK, draw_bubble, draw_stars, write


class CueView(QWidget):
    """Dark in either scheme: glare makes people blink."""

    def __init__(self) -> None:
        super().__init__()
        self.cue: Cue | None = None
        self.feedback: Feedback | None = None
        self.setMinimumSize(160, 110)
        self.setAccessibleName("What the participant sees")

    def present(self, cue: Cue | None, feedback: Feedback | None) -> None:
        self.cue, self.feedback = cue, feedback
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        cue = self.cue or Cue(Phase.REST)
        unit = min(self.width() / 30, self.height() / 20) if self.height() > 300 else self.height() / 13
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), GROUND)
            if cue.page:
                draw_page(painter, QRectF(self.rect()), self._visible_part(cue.page))
                return
            painter.translate(self.width() / 2, self.height() / 2)
            width = min(self.width() - unit, 20 * unit)
            area = QRectF(-width / 2, -self.height() / 2, width, self.height())
            if cue.phase not in (Phase.TASK, Phase.REST, Phase.WAIT):
                write(painter, area, cue.text, 1.15 * unit)
            else:
                self._draw_trial(painter, cue, unit, width)

    def _visible_part(self, page: Page) -> Page:
        """Only the participant's own screen flashes."""
        return replace(page, lit=()) if page.flash_seconds else page

    def _draw_trial(self, painter: QPainter, cue: Cue, unit: float, width: float) -> None:
        feedback, in_task = self.feedback, cue.phase == Phase.TASK
        if feedback and feedback.is_switch:
            leader = feedback.levels.index(max(feedback.levels)) if feedback.levels else 0
            draw_bubble(
                painter, unit, feedback.level, theme.class_colour(feedback.classes[leader]), bool(feedback.label)
            )
            draw_stars(painter, unit, feedback.stars)
        elif feedback and (self.cue is None or in_task):
            _draw_feedback(painter, feedback, unit)
        if in_task and cue.symbol:
            write(painter, QRectF(-8 * unit, -2.1 * unit, 16 * unit, 4 * unit), cue.symbol, 3 * unit)
        else:
            painter.setPen(QPen(INK if in_task or not self.cue else FAINT, unit / 8))
            reach = 0.6 * unit
            painter.drawLines([QLineF(-reach, 0, reach, 0), QLineF(0, -reach, 0, reach)])
            if in_task:  # without sound, this ring is the only sign to begin
                painter.drawEllipse(QPointF(), 1.2 * unit, 1.2 * unit)
        # In a cued trial the only words are the instruction: the model's guess would pass for one.
        words = (cue.text if not cue.symbol else "") if self.cue else feedback and feedback.label
        write(painter, QRectF(-width / 2, 3.5 * unit, width, 2.6 * unit), words or "", 0.9 * unit)


def _draw_feedback(painter: QPainter, feedback: Feedback, unit: float) -> None:
    """A ring round the fixation mark, with an arc for each class that thickens with its probability."""
    count = len(feedback.classes)
    for index, name in enumerate(feedback.classes):
        share = feedback.probabilities[index] if feedback.probabilities else 0.0
        width = (0.08 + 1.2 * share) * unit
        radius = 2 * unit + width / 2
        colour = theme.class_colour(name, 1.0 if name == feedback.label else 0.4).lighter(120)
        painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.FlatCap))
        start = 180 - 360 * (index + 0.45) / count  # the first class is on the left
        painter.drawArc(QRectF(-radius, -radius, 2 * radius, 2 * radius), round(16 * start), 16 * 324 // count)


def _opengl_widget(parent: QWidget) -> Any:
    """One pixel of it is enough to make Qt draw the whole window that way. None where there is no OpenGL."""
    try:
        from PySide6.QtOpenGLWidgets import QOpenGLWidget
    except ImportError:
        return None
    if QGuiApplication.platformName() == "offscreen" or not QOpenGLContext().create():
        return None
    widget = QOpenGLWidget(parent)
    widget.resize(1, 1)
    return widget


class ParticipantScreen(CueView):
    """A window of its own. Escape closes it, and a double click leaves or enters full screen."""

    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("EEG Sieve: participant")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.resize(800, 500)
        self._guard, self._is_lit = FlashGuard(), False
        self._dark = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._dark.timeout.connect(self._go_dark)
        self._swapper: QWidget | None = None
        self._on_swap: Callable[[bool], object] | None = None

    def follow_the_monitor(self) -> None:
        """With OpenGL a frame is swapped in step with the monitor, and says when. Call this before it is shown."""
        if self._swapper is None and not self.isVisible() and (swapper := _opengl_widget(self)):
            swapper.frameSwapped.connect(self._swapped)
            self._swapper = swapper

    def draw_now(self, on_shown: Callable[[bool], object]) -> None:
        """`on_shown` is called once the cue is on the screen, or with False if it is a flash that could not be."""
        page = self.cue and self.cue.page
        is_flash = bool(page and page.flash_seconds and page.lit)
        self._is_lit = bool(is_flash and page and self.isVisible() and self._guard.allows(page.lit, time.monotonic()))
        self._on_swap = None
        if not (page and self._is_lit):
            self.repaint()
            on_shown(not is_flash)
            return
        self._on_swap = on_shown
        self._dark.start(round(1000 * page.flash_seconds))
        self.repaint()
        if self._swapper is None:
            self._swapped()

    def _visible_part(self, page: Page) -> Page:
        return page if self._is_lit else super()._visible_part(page)

    def _swapped(self) -> None:
        self._report(True)

    def _report(self, was_shown: bool) -> None:
        on_swap, self._on_swap = self._on_swap, None
        if on_swap:
            on_swap(was_shown)

    def _go_dark(self) -> None:
        self._is_lit = False
        self._report(False)  # if no frame came
        self.update()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)
