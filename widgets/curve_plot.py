"""A few named lines over one axis."""

import math
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSizePolicy, QWidget

from ..pipeline.evaluate.views.inside import Curves
from . import theme
from .basics import column
from .plot import Legend, Plot


class CurvePlot(QWidget):
    def __init__(self, *, log_x: bool = False, log_y: bool = False) -> None:
        super().__init__()
        self.plot, self._legend = Plot(), Legend()
        self.plot.setLogMode(log_x, log_y)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._log_x = log_x
        self.lines: list[pg.PlotDataItem] = []
        self._mark = pg.InfiniteLine()
        layout = column(self._legend, self.plot)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.plot.restyled.connect(self._colour)

    def set_curves(self, curves: Curves, mark: float | None = None) -> None:
        """`mark` is a place on the x axis to draw a line at."""
        self.plot.clear()
        self.plot.set_labels(curves.x_label, curves.y_label)
        self.lines = [
            self.plot.plot(curves.x, y, antialias=True, connect="finite") for y in curves.lines.values()
        ]
        self._legend.set_entries([(name, partial(self._ink, i)) for i, name in enumerate(curves.lines)])
        self._legend.setVisible(len(self.lines) > 1)
        if self._log_x:
            decades = range(int(math.log10(curves.x[-1])) + 1)
            self.plot.getAxis("bottom").setTicks([[(power, f"{10**power}") for power in decades], []])
        if mark is not None:
            self._mark.setValue(math.log10(mark) if self._log_x else mark)
            self.plot.addItem(self._mark)
        self._colour()

    def _ink(self, index: int) -> QColor:
        """Lines are no classes, so one or two of them do without the classes' colours."""
        if len(self.lines) > 2:
            return theme.class_colour(index)
        return theme.muted() if index < len(self.lines) - 1 else theme.mood_colour("bad" if index else "good")

    def _colour(self) -> None:
        for index, line in enumerate(self.lines):
            line.setPen(pg.mkPen(self._ink(index), width=2 if len(line.xData) < 400 else 1))
        self._mark.setPen(pg.mkPen(theme.ink(), style=Qt.PenStyle.DashLine))
