"""Charts of a comparison: accuracies with their intervals, accuracy against features, and a confusion matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from .. import theme
from ..painting import faded
from .accuracy_plot import accuracy_label
from .plot import Plot, dashed

_DOT = 7  # pixels


@dataclass(frozen=True)
class Point:
    name: str
    accuracy: float
    interval: tuple[float, float]
    features: int


class _ScoreChart(Plot):
    picked = Signal(str)

    def __init__(self, x_label: str) -> None:
        super().__init__(x_label, accuracy_label(False))
        self._x_label = x_label
        self.points: Sequence[Point] = ()
        self._chance, self._chosen = 0.5, ""
        self.restyled.connect(self._draw)

    def set_points(self, points: Sequence[Point], chance: float, chosen: str, balanced: bool = False) -> None:
        self.set_labels(self._x_label, accuracy_label(balanced))
        self.points, self._chance, self._chosen = points, chance, chosen
        self._draw()

    def _places(self) -> np.ndarray:
        raise NotImplementedError

    def _draw(self) -> None:
        self.clear()
        if not self.points:
            return
        x, y = self._places(), np.array([100 * point.accuracy for point in self.points])
        low, high = 100 * np.array([point.interval for point in self.points]).T
        self.addItem(pg.InfiniteLine(100 * self._chance, 0, dashed(theme.muted())))
        self.addItem(pg.ErrorBarItem(x=x, y=y, top=high - y, bottom=y - low, pen=faded(theme.muted(), 0.55)))
        brushes = [theme.accent() if point.name == self._chosen else theme.muted() for point in self.points]
        sizes = [12 if point.name == self._chosen else 8 for point in self.points]
        names = [point.name for point in self.points]
        dots = pg.ScatterPlotItem(x, y, size=sizes, brush=brushes, pen=None, data=names, hoverable=True, tip=_name)
        dots.sigClicked.connect(lambda _, spots: self.picked.emit(spots[0].data()), Qt.ConnectionType.QueuedConnection)
        self.addItem(dots)
        self.setYRange(max(min(low.min(), 100 * self._chance - 15), 0), 100, padding=0.05)


def _name(x: float, y: float, data: str) -> str:
    return f"{data}: {y:.0f} %"


class _SlantedAxis(pg.AxisItem):
    """Names that lean, so that seventeen fit."""

    names: Sequence[tuple[int, str]] = ()

    def drawPicture(self, p: QPainter, axisSpec: tuple, tickSpecs: list, textSpecs: list) -> None:
        super().drawPicture(p, axisSpec, tickSpecs, [])
        p.setPen(self.textPen())
        p.setClipping(False)
        for (_, name), (_, top, _) in zip(self.names, tickSpecs, strict=False):
            p.save()
            p.translate(top.x(), top.y() + 10)
            p.rotate(-40)
            p.drawText(QRectF(-200, -10, 200, 20), Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, name)
            p.restore()

    def set_names(self, names: Sequence[str], widest: int) -> None:
        self.names = list(enumerate(names))
        self.setTicks([self.names])
        self.setHeight(0.65 * widest + 20)


class AccuracyChart(_ScoreChart):
    def __init__(self) -> None:
        super().__init__("")
        self._axis = _SlantedAxis("bottom")
        self.setAxisItems({"bottom": self._axis})
        self._restyle()

    def _places(self) -> np.ndarray:
        names = [point.name for point in self.points]
        self._axis.set_names(names, max(map(self.fontMetrics().horizontalAdvance, names)))
        self.setXRange(-0.8, len(names) - 0.4, padding=0)
        return np.arange(len(names), dtype=float)


class FeatureChart(_ScoreChart):
    def __init__(self) -> None:
        super().__init__("Features out")
        self.names: dict[str, pg.TextItem] = {}
        self.getViewBox().sigResized.connect(self._place_names)

    def _draw(self) -> None:
        super()._draw()
        self.names = {}
        for point in sorted(self.points, key=lambda point: (point.name != self._chosen, -point.accuracy)):
            name = pg.TextItem(point.name[:20], theme.accent() if point.name == self._chosen else theme.ink())
            name.textItem.document().setDocumentMargin(0)
            name.setFont(self._small_font())
            name.setPos(np.log10(max(point.features, 1)), 100 * point.accuracy)
            self.addItem(name, ignoreBounds=True)
            self.names[point.name] = name
        self._place_names()

    def _small_font(self) -> QFont:
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        return font

    def _place_names(self) -> None:
        """Each beside its dot, the best first. One that finds no room is left to the tooltip."""
        view = self.getViewBox()
        dots = [view.mapViewToScene(name.pos()) for name in self.names.values()]
        taken = [QRectF(dot.x() - _DOT / 2, dot.y() - _DOT / 2, _DOT, _DOT) for dot in dots]
        room = view.sceneBoundingRect()
        for name, dot in zip(self.names.values(), dots, strict=True):
            size = name.textItem.boundingRect().size()
            boxes = (box for box in _boxes_around(dot, size) if room.contains(box))
            box = next((box for box in boxes if not any(map(box.intersects, taken))), None)
            name.setVisible(box is not None)
            if box is not None:
                name.setAnchor(((dot.x() - box.left()) / size.width(), (dot.y() - box.top()) / size.height()))
                taken.append(box)

    def _places(self) -> np.ndarray:
        x = np.log10([max(point.features, 1) for point in self.points])
        decades = max(int(np.ceil(x.max())), 1)
        self.getAxis("bottom").setTicks(
            [[(power, f"{10 ** (power - 3)}k" if power >= 3 else str(10**power)) for power in range(decades + 1)]]
        )
        self.setXRange(-0.2, decades + 0.4, padding=0)
        return x


def _boxes_around(dot: QPointF, size: QSizeF) -> Iterator[QRectF]:
    """Right, left, above, below, and then the corners."""
    sides = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -0.6), (1, 0.6), (-1, -0.6), (-1, 0.6))
    for across, down in sides:
        box = QRectF(QPointF(), size)
        box.moveCenter(dot + QPointF(across * (size.width() / 2 + _DOT), down * (size.height() / 2 + _DOT)))
        yield box


class ConfusionMatrix(QWidget):
    """Rows are the true classes, columns the decisions."""

    def __init__(self) -> None:
        super().__init__()
        self.classes: Sequence[str] = ()
        self.counts = np.zeros((0, 0), dtype=int)
        self.setMinimumSize(150, 110)

    def set_counts(self, classes: Sequence[str], counts: np.ndarray) -> None:
        self.classes, self.counts = classes, counts
        theme.keep_apart(classes)
        self.setAccessibleName(f"Confusion matrix of {', '.join(classes)}: {counts.tolist()}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (count := len(self.counts)):
            return
        line = self.fontMetrics().height() + 4
        left = line + min(max(map(self.fontMetrics().horizontalAdvance, self.classes)) + 10, self.width() // 3)
        width, height = (self.width() - left) / count, min((self.height() - 2 * line) / count, 70)
        with QPainter(self) as painter:
            for (true, decided), hits in np.ndenumerate(self.counts):
                cell, colour = (
                    QRectF(left + decided * width, 2 * line + true * height, width, height),
                    theme.class_colour(self.classes[int(true)]),
                )
                colour.setAlphaF(0.06 + 0.55 * hits / max(self.counts[true].sum(), 1))
                painter.fillRect(cell.adjusted(1, 1, -1, -1), colour)
                self._write(painter, cell, str(hits))
            for index, name in enumerate(self.classes):
                self._write(painter, QRectF(left + index * width, line, width, line), name)
                self._write(painter, QRectF(line, 2 * line + index * height, left - line, height), name)
            painter.setPen(theme.muted())
            self._write(painter, QRectF(left, 0, count * width, line), "Decided")
            painter.rotate(-90)
            self._write(painter, QRectF(-2 * line - count * height, 0, count * height, line), "True")

    def _write(self, painter: QPainter, place: QRectF, text: str) -> None:
        fitted = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(place.width()) - 2)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, fitted)
