"""Trials as points, each class with its colour and its ellipse."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from ...pipeline.views.projection import Projection
from .. import theme
from ..basics import plain_tip
from .plot import Plot, dashed

_CROWD = 600  # points, beyond which they would hide each other


class CloudPlot(Plot):
    selected = Signal(int)  # a point, by the arrow keys
    opened = Signal(int)  # by a click, or Enter

    def __init__(self) -> None:
        super().__init__()
        self.projection: Projection | None = None
        self._current: Sequence[int] = ()
        self._ellipses: list[QGraphicsPolygonItem] = []
        self.points = pg.ScatterPlotItem(hoverable=True, tip=self._tip)
        self._ring = pg.ScatterPlotItem(size=22, brush=None)
        self._boundary = pg.InfiniteLine(0)
        for item in (self._boundary, self._ring, self.points):
            self.addItem(item)
        self.points.sigClicked.connect(lambda _, spots, event: self.opened.emit(int(spots[0].data())))
        self.restyled.connect(self._colour)

    def set_projection(self, projection: Projection) -> None:
        self.projection = projection
        self.set_labels(*projection.labels)
        self._boundary.setVisible(projection.kind == "decision" and len(projection.trials.classes) == 2)
        for item in self._ellipses:
            self.removeItem(item)
        outlines = [projection.ellipse(label) for label in range(len(projection.trials.classes))]
        self._ellipses = [QGraphicsPolygonItem(QPolygonF([QPointF(*at) for at in line])) for line in outlines]
        count = len(projection.points)
        for item in self._ellipses:
            item.setZValue(1 if count > _CROWD else -1)
            self.addItem(item)
        size = float(np.interp(count, (60, _CROWD, 5 * _CROWD), (11, 6, 4.5)))
        order = np.argsort(_opacities(projection)[projection.y], kind="stable")  # the rare class on top
        self.points.setData(pos=projection.points[order], size=size, data=order, hoverSize=size + 5)
        everything = np.vstack([projection.points, *outlines])
        (left, bottom), (right, top) = everything.min(axis=0), everything.max(axis=0)
        self.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.05)
        self.set_current(())
        self._colour()

    def set_current(self, points: Sequence[int]) -> None:
        self._current = points
        if self.projection:
            self._ring.setData(pos=self.projection.points[list(points)])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        if self.projection and (step := steps.get(event.key())):
            order = np.argsort(self.projection.points[:, 0]).tolist()[::step]
            after = max((order.index(point) for point in self._current), default=-1)
            self.selected.emit(order[(after + 1) % len(order)])
        elif self._current and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit(self._current[0])
        else:
            event.ignore()

    def _tip(self, data: int, **_: Any) -> str:
        if not self.projection:
            return ""
        trials, trial = self.projection.trials, self.projection.index[data]
        name, seconds = trials.classes[trials.y[trial]], trials.resampled_onset[trial] / trials.sfreq
        return plain_tip(f"{name}, at {seconds:.1f} s of recording {trials.run[trial] + 1}")

    def _colour(self) -> None:
        if not self.projection:
            return
        classes = self.projection.trials.classes
        theme.keep_apart(classes)
        for name, item in zip(classes, self._ellipses, strict=True):
            item.setPen(pg.mkPen(theme.class_colour(name), width=1.5))
            item.setBrush(theme.class_colour(name, 0.1))
        opacities = _opacities(self.projection).tolist()
        brushes = [pg.mkBrush(theme.class_colour(*each)) for each in zip(classes, opacities, strict=True)]
        self.points.setBrush([brushes[label] for label in self.projection.y[self.points.data["data"].astype(int)]])
        self.points.setPen(pg.mkPen(None if len(self.projection.points) > _CROWD else theme.paper()))
        self._boundary.setPen(dashed(theme.muted()))
        self._ring.setPen(pg.mkPen(theme.ink(), width=2))


def _opacities(projection: Projection) -> np.ndarray:
    """For each class. One with over twice the trials of the rarest is fainter."""
    sizes = np.maximum(np.bincount(projection.y, minlength=len(projection.trials.classes)), 1)
    return np.where(sizes > 2 * sizes.min(), 0.4, 0.9) if len(set(projection.y)) > 1 else np.full(len(sizes), 0.9)
