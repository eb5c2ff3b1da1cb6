"""What the participant looks at. Everything stays near the centre, so that the eyes stay put."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ...pipeline.acquire.cues import Cue, Phase
from ...pipeline.live.feedback import Feedback
from .. import theme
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
            painter.translate(self.width() / 2, self.height() / 2)
            width = min(self.width() - unit, 20 * unit)
            area = QRectF(-width / 2, -self.height() / 2, width, self.height())
            if cue.phase not in (Phase.TASK, Phase.REST):
                write(painter, area, cue.text, 1.15 * unit)
            else:
                self._draw_trial(painter, cue, unit, width)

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


class ParticipantScreen(CueView):
    """A window of its own. Escape closes it, and a double click leaves or enters full screen."""

    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("EEG Sieve: participant")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.resize(800, 500)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)
