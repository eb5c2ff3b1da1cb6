"""One or two named lines over an axis."""

import math
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from ...pipeline.views.model_internals import Curves
from .. import theme
from ..basics import column
from .plot import Legend, Plot, dashed

_MOST_PLOTS = 12


class CurvePlot(QWidget):
    def __init__(self, *, log_x: bool = False, log_y: bool = False) -> None:
        super().__init__()
        self.plot, self._legend = Plot(), Legend()
        self.plot.setLogMode(log_x, log_y)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._log_x, self._log_y = log_x, log_y
        self.lines: list[pg.PlotDataItem] = []
        self._mark = pg.InfiniteLine()
        self.setLayout(column(self._legend, self.plot, spacing=0, margins=0))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.plot.restyled.connect(self._colour)

    def set_curves(self, curves: Curves, mark: float | None = None) -> None:
        """`mark` is a place on the x axis to draw a line at."""
        self.plot.clear()
        self.plot.set_labels(curves.x_label, curves.y_label)
        self.lines = [self.plot.plot(curves.x, y, antialias=True, connect="finite") for y in curves.lines.values()]
        self._legend.set_entries([(name, partial(self._ink, i)) for i, name in enumerate(curves.lines)])
        self._legend.setVisible(len(self.lines) > 1)
        if self._log_x:
            self.plot.getAxis("bottom").setTicks(_log_ticks(curves.x))
        if self._log_y:
            self.plot.getAxis("left").setTicks(_log_ticks(np.concatenate([*curves.lines.values()])))
        if mark is not None:
            self._mark.setValue(math.log10(mark) if self._log_x else mark)
            self.plot.addItem(self._mark)
        self._colour()

    def _ink(self, index: int) -> QColor:
        """Lines are no classes, so they do without the classes' colours. The last one stands out."""
        return theme.muted() if index < len(self.lines) - 1 else theme.mood_colour("bad" if index else "good")

    def _colour(self) -> None:
        for index, line in enumerate(self.lines):
            line.setPen(pg.mkPen(self._ink(index), width=2 if len(line.xData) < 400 else 1))
        self._mark.setPen(dashed(theme.ink()))


class CurveGrid(QWidget):
    """A small plot for each line, where they would be a tangle in one."""

    def __init__(self) -> None:
        super().__init__()
        self.plots: list[CurvePlot] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)

    def set_curves(self, curves: Curves) -> None:
        for plot in self.plots:
            self._grid.removeWidget(plot)
            plot.hide()
            plot.deleteLater()
        lines = list(curves.lines.items())[:_MOST_PLOTS]
        self.plots, columns = [CurvePlot() for _ in lines], math.ceil(math.sqrt(len(lines)))
        for index, (plot, (name, y)) in enumerate(zip(self.plots, lines, strict=True)):
            plot.set_curves(Curves(curves.x_label, f"{curves.y_label}, {name.lower()}", curves.x, {name: y}))
            self._grid.addWidget(plot, *divmod(index, columns))


def _log_ticks(values: np.ndarray) -> list[list[tuple[float, str]]] | None:
    """Plain numbers, few enough not to run into each other as pyqtgraph's do."""
    if not len(values := values[np.isfinite(values) & (values > 0)]):
        return None
    low, high = values.min(), values.max()
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    for times in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), np.arange(1, 10, 0.25)):
        if len(ticks := [t for p in powers for m in times if low <= (t := m * 10.0**p) <= high]) > 2:
            break
    ticks = ticks[:: len(ticks) // 7 + 1] or [low]
    return [[(math.log10(tick), f"{tick:.4g}") for tick in ticks], []]
