"""Pairs of tasks, each with its accuracy and how sure that is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent

from .. import theme
from .plot import Plot, dashed


class Row(NamedTuple):
    name: str
    accuracy: float
    interval: tuple[float, float]
    chance: float
    stands_out: bool  # from luck


class PairChart(Plot):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Accuracy (%)")
        self.getViewBox().invertY()
        self._rows: Sequence[Row] = ()
        self._marked = 0
        self.restyled.connect(self._draw)

    def set_rows(self, rows: Sequence[Row], marked: int) -> None:
        self._rows, self._marked = rows, marked
        self._draw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self.point_under(event)
        if 0 <= (index := round(at.y())) < len(self._rows):
            self.picked.emit(index)

    def _draw(self) -> None:
        self.clear()
        pen, placing = dashed(theme.muted()), {"position": 0.03, "color": theme.muted()}
        levels = {row.chance for row in self._rows}
        if len(levels) == 1:
            self.addItem(pg.InfiniteLine(100 * min(levels), 90, pen, label="chance", labelOpts=placing))
        for index, (_, accuracy, interval, chance, stands_out) in enumerate(self._rows):
            if len(levels) > 1:
                self.addItem(pg.PlotCurveItem(np.full(2, 100 * chance), index + np.array([-0.45, 0.45]), pen=pen))
            colour = theme.accent() if stands_out else theme.muted()
            self.addItem(pg.PlotCurveItem(100 * np.array(interval), np.full(2, index), pen=pg.mkPen(colour, width=2)))
            brush = colour if stands_out else theme.paper()
            self.addItem(
                pg.ScatterPlotItem([100 * accuracy], [index], size=10, brush=brush, pen=pg.mkPen(colour, width=2))
            )
            if index == self._marked:
                self.addItem(
                    pg.ScatterPlotItem([100 * accuracy], [index], size=20, brush=None, pen=pg.mkPen(theme.ink()))
                )
        names = [row.name[:40] for row in self._rows]
        self.getAxis("left").setTicks([list(enumerate(names))])
        self.getAxis("left").setWidth(max(map(self.fontMetrics().horizontalAdvance, names), default=0) + 14)
        self.setXRange(0, 100, padding=0.03)
        self.setYRange(-1, len(self._rows) - 0.4, padding=0)
