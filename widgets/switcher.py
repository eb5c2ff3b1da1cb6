"""A row of buttons of which one is down: quieter than tabs within tabs."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QWidget

from . import theme
from .basics import row
from .painting import CENTRE, faded, write


class _Pill(QAbstractButton):
    def __init__(self, title: str, shortcut: str) -> None:
        super().__init__()
        self.setText(title)
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setShortcut(shortcut)
        self.setToolTip(self.shortcut().toString(QKeySequence.SequenceFormat.NativeText))

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(0, self.text()) + QSize(26, 12)

    def paintEvent(self, event: QPaintEvent) -> None:
        box, down = QRectF(self.rect()).adjusted(1, 1, -1, -1), self.isChecked()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(faded(theme.ink(), 0.7 * self.hasFocus()), 1))
            painter.setBrush(theme.accent() if down else faded(theme.ink(), 0.1 * self.underMouse()))
            painter.drawRoundedRect(box, 5, 5)
            write(painter, box, self.text(), CENTRE, self.palette().highlightedText().color() if down else None)


class Switcher(QWidget):
    switched = Signal(int)

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        self.buttons = [_Pill(title, f"Alt+{number}") for number, title in enumerate(titles, 1)]
        self._group = QButtonGroup(self)
        for index, made in enumerate(self.buttons):
            self._group.addButton(made, index)
        self.setLayout(row(*self.buttons, spacing=2, margins=0))
        self._group.idClicked.connect(self.switched)

    @property
    def current(self) -> int:
        return self._group.checkedId()

    def set_current(self, index: int) -> None:
        self.buttons[index].setChecked(True)

    def set_offered(self, index: int, offered: bool) -> None:
        self.buttons[index].setVisible(offered)
