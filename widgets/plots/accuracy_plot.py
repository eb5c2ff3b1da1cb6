"""Accuracy against a count, with its uncertainty and the level of chance."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from ...pipeline.evaluate.statistics import Measure
from .. import theme
from ..painting import faded
from .plot import Plot, dashed

_BELOW = [(0.5, 0), (0.5, 0)]  # the anchors that put a label under its line


class Score(Protocol):
    @property
    def accuracy(self) -> float: ...

    @property
    def interval(self) -> tuple[float, float]: ...


def accuracy_label(balanced: bool) -> str:
    return "Balanced (%)" if balanced else "Accuracy (%)"


class AccuracyPlot(Plot):
    """With `doubling`, equal steps along the axis double the count."""

    picked = Signal(int)  # the index of the point nearest to a click

    def __init__(self, x_label: str, *, doubling: bool = False) -> None:
        super().__init__(x_label, accuracy_label(False))
        self._x_label = x_label
        self._doubling = doubling
        self._x = self._y = np.empty(0)
        self._edges = pg.PlotCurveItem(), pg.PlotCurveItem()
        self._band = pg.FillBetweenItem(*self._edges)
        self._chance = pg.InfiniteLine(angle=0, label="chance", labelOpts={"position": 0.93, "anchors": _BELOW})
        self.line = pg.PlotDataItem(symbol="o", symbolSize=7, antialias=True)
        self.ring = pg.ScatterPlotItem(size=17, brush=None)
        for item in (self._band, self._chance, self.line, self.ring):
            self.addItem(item)
        self.restyled.connect(self._colour)
        self._colour()

    def set_curve(self, counts: Sequence[float], scores: Sequence[Score], measure: Measure) -> None:
        """The counts rise, and each has its score."""
        accuracies, intervals = [score.accuracy for score in scores], [score.interval for score in scores]
        self.set_labels(self._x_label, accuracy_label(measure.is_balanced))
        self._x = np.log2(counts) if self._doubling else np.array(counts, dtype=float)
        self._y, edges = 100 * np.array(accuracies), 100 * np.transpose(intervals)
        self.line.setData(self._x, self._y)
        for curve, edge in zip(self._edges, edges, strict=True):
            curve.setData(self._x, edge)
        self._chance.setValue(100 * measure.chance)
        self.ring.clear()
        ticks = []  # from the right, and only where there is room for the number
        for x, count in zip(self._x[::-1], counts[::-1], strict=True):
            if not ticks or ticks[-1][0] - x > 0.08 * np.ptp(self._x):
                ticks.append((x, f"{count:.0f}"))
        self.getAxis("bottom").setTicks([ticks])
        self.setXRange(self._x[0] - (0.3 if self._doubling else 1), self._x[-1] + (0.3 if self._doubling else 1))
        self.setYRange(max(min(edges.min(), 100 * measure.chance) - 8, 0), 100, padding=0.04)

    def mark(self, index: int) -> None:
        self.ring.setData([self._x[index]], [self._y[index]])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if len(self._x) and event.button() == Qt.MouseButton.LeftButton:
            at = self.point_under(event)
            self.picked.emit(int(np.abs(self._x - at.x()).argmin()))

    def _colour(self) -> None:
        self._band.setBrush(faded(theme.accent(), 0.16))
        self.line.setPen(pg.mkPen(theme.accent(), width=2))
        self.line.setSymbolPen(None)
        self.line.setSymbolBrush(theme.accent())
        self.ring.setPen(pg.mkPen(theme.ink(), width=2))
        self._chance.setPen(dashed(theme.muted()))
        self._chance.label.setColor(theme.muted())
