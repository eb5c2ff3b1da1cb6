"""The last seconds of every electrode, scrolling."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QResizeEvent

from .. import theme
from ..plots.plot import Plot

_REACH = 1.5  # rows; a loose electrode must not scribble over all the others


class LiveTraces(Plot):
    def __init__(self, seconds: float) -> None:
        super().__init__("Time (s)")
        self.setAntialiasing(False)
        self.microvolts = 100.0  # between rows
        self._names: Sequence[str] = ()
        self._curves: list[pg.PlotCurveItem] = []
        self.setXRange(-seconds, 0, padding=0)
        self._seconds = seconds
        self.restyled.connect(self._colour)

    def set_names(self, names: Sequence[str]) -> None:
        if list(names) == list(self._names):
            return
        self._names = names
        while len(self._curves) > len(names):
            self.removeItem(self._curves.pop())
        while len(self._curves) < len(names):
            self._curves.append(pg.PlotCurveItem(skipFiniteCheck=True, antialias=False))
            self.addItem(self._curves[-1], ignoreBounds=True)
        self.setYRange(-len(names), 1, padding=0)
        self._colour()
        self._name_rows()

    def show_samples(self, values: np.ndarray, sfreq: float, count: int) -> None:
        """`values` is (channels, samples) in µV, and ends with the stream's `count`th sample."""
        step = max(int(self._seconds * sfreq / max(self.width(), 1) + 0.5), 1)
        ago = np.arange(1 - values.shape[1], 1)
        if step > 2:
            # Bins are tied to the stream, not to the screen, or the traces would shimmer as they scroll.
            first = (values.shape[1] - count) % step
            edges = np.arange(first, values.shape[1], step)
            extremes = [each.reduceat(values, edges, axis=1) for each in (np.minimum, np.maximum)]
            values, ago = np.stack(extremes, axis=2).reshape(len(values), -1), ago[edges].repeat(2)
        heights, times = np.clip(values / self.microvolts, -_REACH, _REACH), ago / sfreq
        for row, (curve, height) in enumerate(zip(self._curves, heights, strict=True)):
            curve.setData(times, height - row)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if "_names" in vars(self):
            self._name_rows()

    def _name_rows(self) -> None:
        every = 1 + len(self._names) * self.fontMetrics().height() // max(self.height() - 50, 1)
        self.getAxis("left").setTicks([[(-row, name) for row, name in enumerate(self._names)][::every]])

    def _colour(self) -> None:
        for row, curve in enumerate(self._curves):
            curve.setPen(pg.mkPen(theme.accent().lighter(130) if row % 2 else theme.ink(), width=1))
