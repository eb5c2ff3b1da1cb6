"""Raw EEG to move through with the mouse or the keys."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetricsF, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from ...pipeline.eeg.selection import TrialKey
from ...pipeline.views.traces import Stretch, TrialMark
from .. import theme
from ..basics import plain_tip
from .trace_page import Sheet, TracePage, Viewport

SHORTEST, LONGEST = 0.5, 120.0  # seconds on a page
FINEST, COARSEST = 1e-7, 1e9  # µV a row; files in the wrong unit must be readable too
_MOST_VALUES = 12e6  # on a page
_STEP = 1.25
_REST_MS = 150
_Key, _Modifier = Qt.Key, Qt.KeyboardModifier


class TraceBrowser(QWidget):
    moved = Signal()  # the viewport changed
    channel_clicked = Signal(str, bool)  # its name, and whether Ctrl or Shift was held
    channel_toggled = Signal(str)
    trial_clicked = Signal(object)  # a TrialMark
    trial_toggled = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.sheet, self.view = Sheet(), Viewport()
        self.stretch: Stretch | None = None
        self._selected: Collection[str] = ()
        self._trial: TrialKey | None = None
        self._grip: tuple[QPointF, float] | None = None  # where the mouse went down, and the start then
        self._dragged = False
        self._moving = QTimer(self, singleShot=True, interval=_REST_MS)
        self._moving.timeout.connect(self.update)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setMinimumSize(320, 160)
        self.setAccessibleName("Raw EEG")

    @property
    def page(self) -> TracePage:
        return TracePage(QRectF(self.rect()), QFontMetricsF(self.font()), self.sheet, self.view)

    def set_sheet(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.look()

    def set_stretch(self, stretch: Stretch | None) -> None:
        self.stretch = stretch
        self.update()

    def set_selected(self, channels: Collection[str], trial: TrialKey | None) -> None:
        self._selected, self._trial = channels, trial
        self.update()

    def look(self, **changes: Any) -> None:
        """Change fields of the viewport, as far as the recording allows."""
        view, sheet = replace(self.view, **changes), self.sheet
        longest = min(LONGEST, _MOST_VALUES / sheet.sfreq / max(len(sheet.names), 1))
        seconds = max(min(view.seconds, longest), SHORTEST)
        view = replace(
            view,
            start=max(min(view.start, sheet.seconds - seconds), 0),
            seconds=seconds,
            microvolts=min(max(view.microvolts, FINEST), COARSEST),
            first_row=max(min(view.first_row, len(sheet.names) - view.rows), 0),
        )
        if view != self.view:
            self.view = view
            self._moving.start()
            self.moved.emit()
        self.update()

    def fit_gain(self, spread: float) -> None:
        """A gain at which traces of this standard deviation just stay apart."""
        roomy = len(self.page.rows) < 8
        self.look(microvolts=float(f"{spread * (12 if roomy else 6):.1g}"))

    def reveal_trial(self, mark: TrialMark) -> None:
        if mark.start < self.view.start or mark.stop > self.view.stop:
            self.look(start=(mark.start + mark.stop - self.view.seconds) / 2)

    def reveal_row(self, row: int) -> None:
        self.look(first_row=min(max(self.view.first_row, row - self.view.rows + 1), row))

    def paintEvent(self, event: QPaintEvent) -> None:
        page = self.page
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper())
            # Smooth lines take several times as long, and nobody sees them on a page that moves.
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, not self._moving.isActive())
            page.draw_ground(painter, self._trial)
            if self.stretch:
                # Any pen but the thinnest is many times slower, so only an enlarged picture gets one.
                enlarged = painter.deviceTransform().m11() > self.devicePixelRatio()
                page.draw_traces(painter, self.stretch, self._selected, 0.7 if enlarged else 0)
            page.draw_labels(painter, self._selected)

    def wheelEvent(self, event: QWheelEvent) -> None:
        page, delta = self.page, event.angleDelta()
        notches = (delta.y() or delta.x()) / 120
        if event.modifiers() & _Modifier.ControlModifier:
            self._zoom(_STEP**-notches, page.time_at(event.position().x()))
        elif event.modifiers() & _Modifier.ShiftModifier:
            self._amplify(_STEP**notches)
        elif event.position().x() < page.area.left():
            self.look(first_row=self.view.first_row - round(3 * notches))
        else:
            self._scroll(-notches / 10)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        middle = self.view.start + self.view.seconds / 2
        actions: dict[int, Callable[[], object]] = {
            _Key.Key_Left: lambda: self._scroll(-0.1),
            _Key.Key_Right: lambda: self._scroll(0.1),
            _Key.Key_PageUp: lambda: self._scroll(-1),
            _Key.Key_PageDown: lambda: self._scroll(1),
            _Key.Key_Home: lambda: self.look(start=0),
            _Key.Key_End: lambda: self.look(start=self.sheet.seconds),
            _Key.Key_Plus: lambda: self._amplify(_STEP),
            _Key.Key_Equal: lambda: self._amplify(_STEP),
            _Key.Key_Minus: lambda: self._amplify(1 / _STEP),
            _Key.Key_I: lambda: self._zoom(1 / _STEP, middle),
            _Key.Key_O: lambda: self._zoom(_STEP, middle),
            _Key.Key_Up: lambda: self._step_channel(-1),
            _Key.Key_Down: lambda: self._step_channel(1),
            _Key.Key_P: lambda: self._step_trial(-1),
            _Key.Key_N: lambda: self._step_trial(1),
            _Key.Key_Space: self._toggle_channel,
            _Key.Key_X: self._toggle_trial,
        }
        if action := actions.get(event.key()):
            action()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._grip, self._dragged = (event.position(), self.view.start), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._grip:
            self.setToolTip(plain_tip(self._under(event.position(), False)[0]))
        elif abs(shift := (event.position() - self._grip[0]).x()) > 4 or self._dragged:
            self._dragged = True
            self.look(start=self._grip[1] - shift / self.page.area.width() * self.view.seconds)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._grip = self._grip and not self._dragged, None
        if clicked:
            self._under(event.position(), event.modifiers() != _Modifier.NoModifier)[1]()

    def _under(self, point: QPointF, extend: bool) -> tuple[str, Callable[[], object]]:
        """What a click here does, in words and in deed."""
        page = self.page
        if point.x() < page.area.left():
            if (row := page.row_at(point.y())) is not None and row < self.sheet.eeg:
                name = self.sheet.names[row]
                if point.x() > page.channel_box(row).right() + 4:
                    return f"Select {name}", lambda: self.channel_clicked.emit(name, extend)
                verb = "Restore" if name in self.sheet.excluded else "Exclude"
                return f"{verb} {name}", lambda: self.channel_toggled.emit(name)
        elif point.x() < page.area.right() and (mark := page.trial_at(point.x())):
            if page.has_box(mark) and page.trial_box(mark).adjusted(-4, -4, 4, 4).contains(point):
                verb = "Exclude" if mark.ticked else "Restore"
                return f"{verb} this trial", lambda: self.trial_toggled.emit(mark)
            return mark.title if point.y() < page.area.top() else "", lambda: self.trial_clicked.emit(mark)
        return "", lambda: None

    def _scroll(self, pages: float) -> None:
        self.look(start=self.view.start + pages * self.view.seconds)

    def _amplify(self, factor: float) -> None:
        self.look(microvolts=self.view.microvolts / factor)

    def _zoom(self, factor: float, about: float) -> None:
        before = self.view
        self.look(seconds=before.seconds * factor)
        self.look(start=about - (about - before.start) * self.view.seconds / before.seconds)

    def _current_row(self) -> int | None:
        rows = [self.sheet.names.index(name) for name in self._selected if name in self.sheet.names]
        return rows[-1] if rows else None

    def _current_trial(self) -> TrialMark | None:
        return next((mark for mark in self.page.trials() if mark.key == self._trial), None)

    def _step_channel(self, step: int) -> None:
        row = self.view.first_row if (current := self._current_row()) is None else current + step
        if 0 <= row < self.sheet.eeg:
            self.channel_clicked.emit(self.sheet.names[row], False)

    def _step_trial(self, step: int) -> None:
        trials = self.sheet.trials
        if current := self._current_trial():
            index = current.number - 1 + step
        else:
            index = sum(mark.start < self.view.start for mark in trials) - (step < 0)
        if 0 <= index < len(trials):
            self.trial_clicked.emit(trials[index])

    def _toggle_channel(self) -> None:
        if (row := self._current_row()) is not None:
            self.channel_toggled.emit(self.sheet.names[row])

    def _toggle_trial(self) -> None:
        if mark := self._current_trial():
            self.trial_toggled.emit(mark)
