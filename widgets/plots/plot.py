"""The plot that all others start from."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractGraphicsShapeItem, QSizePolicy, QWidget

from .. import theme
from ..painting import LEFT

Ink = Callable[[], QColor]  # asked anew for each scheme


class Plot(pg.PlotWidget):
    """Follows light and dark. Connect `restyled` to whatever gives the items their colours.

    The mouse neither pans nor zooms it unless `setMouseEnabled` says so.
    """

    restyled = Signal()

    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        super().__init__(enableMenu=False)
        self.hideButtons()
        self.setMouseEnabled(False, False)
        self.setAntialiasing(True)
        self.getPlotItem().layout.setContentsMargins(4, 10, 14, 4)
        self.setMinimumSize(160, 110)
        for side in ("bottom", "left"):
            # Only now: once there is a label, even turning this off scales the numbers by a thousand.
            self.getAxis(side).enableAutoSIPrefix(False)
        self._labels = (x_label, y_label)
        self._restyle()

    def set_labels(self, x_label: str, y_label: str) -> None:
        self._labels = (x_label, y_label)
        self.setAccessibleName(" against ".join(filter(None, (y_label, x_label))))
        for side, text in (("bottom", x_label), ("left", y_label)):
            axis = self.getAxis(side)
            axis.setLabel(plain(text), color=theme.ink().name())
            axis.showLabel(bool(text))
            axis.resizeEvent()  # which is where it centres its label

    def point_under(self, event: QMouseEvent) -> QPointF:
        """Where the mouse is, in the units of the axes."""
        return self.getViewBox().mapSceneToView(self.mapToScene(event.position().toPoint()))

    @contextmanager
    def exporting(self, sharpness: float) -> Iterator[None]:
        """For a picture with `sharpness` times the pixels, which would make lines that much thinner.

        Handles to drag are left out of it.
        """
        with ExitStack() as undo:
            undo.callback(self.set_labels, *self._labels)  # an axis gives its label the colour of a new pen
            for item in self.scene().items():
                if hasattr(item, "setExportMode"):  # or symbols would be stamped from a small bitmap
                    item.setExportMode(True, {"antialias": True})
                    undo.callback(item.setExportMode, False)
                for handle in item.getHandles() if isinstance(item, pg.ROI) else ():
                    undo.callback(handle.setOpacity, handle.opacity())
                    handle.setOpacity(0)
                if (pen := _pen_of(item)) and pen.isCosmetic() and sharpness != 1:
                    undo.callback(item.setPen, QPen(pen))
                    item.setPen(pg.mkPen(pen.color(), width=pen.widthF() * sharpness, style=pen.style()))
            self.set_labels(*self._labels)
            yield

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "_labels" in vars(self):
            self._restyle()
            self.restyled.emit()

    def _restyle(self) -> None:
        self.setBackground(theme.paper())
        for side in ("bottom", "left"):
            self.getAxis(side).setPen(theme.muted())
            self.getAxis(side).setTextPen(theme.ink())
            self.getAxis(side).setStyle(maxTickLevel=1, maxTextLevel=0, tickLength=4)
        self.set_labels(*self._labels)


def _pen_of(item: Any) -> QPen | None:
    if isinstance(item, pg.PlotCurveItem):
        return item.opts["pen"]
    if isinstance(item, pg.InfiniteLine | pg.ROI):
        return item.pen
    return item.pen() if isinstance(item, pg.AxisItem | QAbstractGraphicsShapeItem) else None


def dashed(colour: QColor, width: float = 1) -> QPen:
    return pg.mkPen(colour, width=width, style=Qt.PenStyle.DashLine)


def plain(text: str) -> str:
    """For pyqtgraph's labels, titles and legends, which read their text as markup."""
    return html.escape(text)


class Legend(QWidget):
    """One line of coloured dots with their names, which never covers the data."""

    def __init__(self, marks: Iterable[tuple[str, str]] = ()) -> None:
        """`marks` pairs names with a character to show in place of their dot."""
        super().__init__()
        self._marks = dict(marks)
        self.entries: Sequence[tuple[str, Ink]] = ()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height() + 6)

    def set_entries(self, entries: Sequence[tuple[str, Ink]]) -> None:
        self.entries = entries
        self.setAccessibleName(", ".join(name for name, _ in entries))
        self.update()

    def set_classes(self, names: Sequence[str]) -> None:
        theme.keep_apart(names)
        self.set_entries([(name, partial(theme.class_colour, name)) for name in names])

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, height, dot = self.fontMetrics(), self.height(), 9
        names = self._fitted(self.width() - len(self.entries) * 3 * dot)
        x = (self.width() - sum(metrics.horizontalAdvance(name) + 3 * dot for name in names)) / 2 + dot
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for name, (whole_name, colour) in zip(names, self.entries, strict=True):
                if mark := self._marks.get(whole_name):
                    painter.setPen(colour())
                    painter.drawText(QRectF(x - dot / 2, 0, 2 * dot, height), Qt.AlignmentFlag.AlignCenter, mark)
                else:
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(colour())
                    painter.drawEllipse(QRectF(x, (height - dot) / 2, dot, dot))
                painter.setPen(theme.ink())
                painter.drawText(QRectF(x + 1.5 * dot, 0, self.width(), height), LEFT, name)
                x += metrics.horizontalAdvance(name) + 3 * dot

    def _fitted(self, room: int) -> list[str]:
        """The names, the longest of them shortened until all fit."""
        metrics, names = self.fontMetrics(), [name for name, _ in self.entries]
        widths = sorted(map(metrics.horizontalAdvance, names))
        most = max(((room - sum(widths[:i])) // (len(widths) - i) for i in range(len(widths))), default=0)
        return [metrics.elidedText(name, Qt.TextElideMode.ElideRight, most + 1) for name in names]
