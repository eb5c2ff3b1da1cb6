"""Plots along the time from an event, on which a moment is chosen by clicking or dragging."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainterPath, QPixmap, QTransform
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsPixmapItem

from ...pipeline.views.waveforms import Contrast
from .. import theme
from ..painting import faded
from .colour_scale import ColourScale
from .plot import Plot, dashed

_PIXELS = (960, 512)  # enlarged beforehand, since programs that show SVG would blur the rows
_WITHIN_LUCK = 0.45  # how opaque those cells are
_LONGEST_NAME = 80  # pixels


class MomentPlot(Plot):
    moment_picked = Signal(float)  # seconds

    def __init__(self) -> None:
        super().__init__()
        self._times, self._at = np.zeros(1), 0
        self.cursor_line = pg.InfiniteLine(0)
        self.cursor_line.setZValue(10)
        self.addItem(self.cursor_line, ignoreBounds=True)
        self.viewport().setCursor(Qt.CursorShape.SizeHorCursor)
        self.restyled.connect(self._colour)

    def set_moment(self, index: int) -> None:
        self._at = index
        self.cursor_line.setValue(1000 * self._times[index])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            at = self.point_under(event)
            self.moment_picked.emit(at.x() / 1000)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        if step := steps.get(event.key()):
            self.moment_picked.emit(self._times[np.clip(self._at + step, 0, len(self._times) - 1)])
        else:
            event.ignore()

    def _set_times(self, times: np.ndarray) -> np.ndarray:
        """Gives the edges between the moments, in ms."""
        self._times = times
        half = (times[1] - times[0]) / 2
        edges = 1000 * np.r_[times - half, times[-1] + half]
        self.setXRange(edges[0], edges[-1], padding=0)
        return edges

    def _colour(self) -> None:
        self.cursor_line.setPen(dashed(theme.ink(), width=1.5))


class WaveformPlot(MomentPlot):
    """The classes' averages at one electrode."""

    def __init__(self) -> None:
        super().__init__()
        self.curves: list[pg.PlotCurveItem] = []
        self._classes: Sequence[str] = ()
        self._fills: list[pg.FillBetweenItem] = []
        self._shades: list[pg.LinearRegionItem] = []
        self._zero = pg.InfiniteLine(0, angle=0)
        self.addItem(self._zero, ignoreBounds=True)

    def set_waveforms(self, contrast: Contrast, row: int, span: tuple[float, float]) -> None:
        """`span` is the µV that it shows."""
        for item in (*self.curves, *self._fills, *self._shades):
            self.removeItem(item)
        averages = contrast.averages
        self._classes, edges, times = averages.classes, self._set_times(averages.times), 1000 * averages.times
        means, margins = averages.mean[:, row], averages.margin[:, row]
        self.curves = [pg.PlotCurveItem(times, mean, antialias=True) for mean in means]
        self._fills = [
            pg.FillBetweenItem(pg.PlotCurveItem(times, mean - margin), pg.PlotCurveItem(times, mean + margin))
            for mean, margin in zip(means, margins, strict=True)
        ]
        stretches = edges[np.flatnonzero(np.diff(np.r_[0, contrast.sure[row], 0]))].reshape(-1, 2)
        self._shades = [pg.LinearRegionItem(ends, movable=False, pen=pg.mkPen(None)) for ends in stretches.tolist()]
        for item in (*self._shades, *self._fills, *self.curves):
            self.addItem(item)
        self.setYRange(*span, padding=0.04)
        self._colour()

    def _colour(self) -> None:
        super()._colour()
        self._zero.setPen(pg.mkPen(faded(theme.muted(), 0.5)))
        for name, curve, fill in zip(self._classes, self.curves, self._fills, strict=True):
            curve.setPen(pg.mkPen(theme.class_colour(name), width=2))
            fill.setBrush(theme.class_colour(name, 0.2))
        for item in self._shades:
            item.setBrush(faded(theme.ink(), 0.1))


class DifferencePlot(MomentPlot):
    """A row for each electrode, from the front of the head to the back. What beats luck is outlined."""

    def __init__(self) -> None:
        super().__init__()
        self.names: Sequence[str] = ()  # from the bottom up
        self._ranked: Sequence[int] = ()  # the rows, by their claim to a name
        self._t, self._sure, self._scale = np.zeros((1, 1)), np.zeros((1, 1), bool), ColourScale()
        self._image, self._outline = QGraphicsPixmapItem(), QGraphicsPathItem()
        for item in (self._image, self._outline):
            self.addItem(item, ignoreBounds=True)
        self.getViewBox().sigResized.connect(self._name_rows)

    def set_contrast(self, contrast: Contrast, scale: ColourScale, shown: Sequence[str]) -> None:
        """The electrodes that are `shown` keep their names when there is no room for all."""
        layout, edges = contrast.averages.layout, self._set_times(contrast.averages.times)
        forward = {name: y for name, (_, y) in layout.positions.items()}
        rows = sorted(range(len(layout.channels)), key=lambda row: (forward.get(layout.channels[row], -np.inf), -row))
        self.names = [layout.channels[row] for row in rows]
        self._t, self._sure, self._scale = contrast.t[rows], contrast.sure[rows], scale
        self._ranked = sorted(range(len(rows)), key=lambda at: (self.names[at] not in shown, -abs(self._t[at]).max()))
        self._image.setTransform(QTransform(np.ptp(edges) / _PIXELS[0], 0, 0, len(rows) / _PIXELS[1], edges[0], 0))
        self._outline.setPath(_outline_of(self._sure, edges))
        self.setYRange(0, len(rows), padding=0)
        self._name_rows()
        self._colour()

    def _name_rows(self) -> None:
        metrics, named = self.fontMetrics(), []
        apart = 1.4 * metrics.capHeight() * len(self.names) / max(self.getViewBox().height(), 1)
        for row in self._ranked:
            if all(abs(row - other) >= apart for other in named):
                named.append(row)
        short = {row: metrics.elidedText(self.names[row], Qt.TextElideMode.ElideLeft, _LONGEST_NAME) for row in named}
        axis = self.getAxis("left")
        axis.setStyle(hideOverlappingLabels=False)
        axis.setWidth(max(map(metrics.horizontalAdvance, short.values()), default=0) + 16)
        axis.setTicks([[(row + 0.5, name) for row, name in short.items()]])

    def _colour(self) -> None:
        super()._colour()
        image = self._scale.image(self._t, np.where(self._sure, 1, _WITHIN_LUCK))
        self._image.setPixmap(QPixmap.fromImage(image.scaled(*_PIXELS)))
        self._outline.setPen(pg.mkPen(theme.ink()))


def _outline_of(sure: np.ndarray, edges: np.ndarray) -> QPainterPath:
    """Lines between the cells (rows, moments) that are sure and those that are not."""
    path, padded = QPainterPath(), np.pad(sure, 1)
    for row, at in np.argwhere(np.diff(padded[1:-1], axis=1)).tolist():
        path.moveTo(edges[at], row)
        path.lineTo(edges[at], row + 1)
    for row, at in np.argwhere(np.diff(padded[:, 1:-1], axis=0)).tolist():
        path.moveTo(edges[at], row)
        path.lineTo(edges[at + 1], row)
    return path
