"""One class's change of power over time and frequency, with a box to drag over it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPixmap, QTransform
from PySide6.QtWidgets import QGraphicsPixmapItem

from .. import theme
from ..painting import round_step
from .colour_scale import ColourScale
from .plot import Plot

_EDGES = ((0, 0.5), (1, 0.5), (0.5, 0), (0.5, 1))
_PIXELS = (480, 320)  # enlarged beforehand, since programs that show SVG smooth in their own ways


class ChangePlot(Plot):
    dragged = Signal(tuple, tuple)  # the window and the band

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(70, 70)
        self.percent, self._scale, self._extent = np.zeros((1, 1)), ColourScale(), QRectF()
        self._image = QGraphicsPixmapItem()
        self._image.setTransformationMode(Qt.TransformationMode.SmoothTransformation)
        self._cue = pg.InfiniteLine(0)
        self.box = pg.ROI((0, 0), (1, 1), rotatable=False)
        for x, y in _EDGES:
            handle = self.box.addScaleHandle((x, y), (1 - x, 1 - y))
            handle.setCursor(Qt.CursorShape.SizeVerCursor if x == 0.5 else Qt.CursorShape.SizeHorCursor)
        self.box.setCursor(Qt.CursorShape.SizeAllCursor)
        self.box.hide()
        for item in (self._image, self._cue, self.box):
            self.addItem(item, ignoreBounds=True)
        self.box.sigRegionChangeFinished.connect(self._dropped)
        self.restyled.connect(self._colour)
        self.getViewBox().sigResized.connect(self._space_ticks)
        self.getViewBox().sigXRangeChanged.connect(self._space_ticks)

    def set_change(self, times: np.ndarray, freqs: np.ndarray, percent: np.ndarray, scale: ColourScale) -> None:
        self.percent, self._scale = percent, scale
        (left, right), (low, high) = _extent(times), _extent(freqs)
        self._image.setTransform(QTransform((right - left) / _PIXELS[0], 0, 0, (high - low) / _PIXELS[1], left, low))
        self._extent = QRectF(left, low, right - left, high - low)
        self.setRange(self._extent, padding=0)
        self._colour()

    def set_box(self, window: tuple[float, float], band: tuple[float, float]) -> None:
        wanted = QRectF(window[0], band[0], window[1] - window[0], band[1] - band[0])
        self.box.maxBounds = self._extent.united(wanted)  # so that it cannot be dragged out of reach
        room = 0.03 * wanted.width()  # for the handles
        self.setRange(self._extent.united(wanted.adjusted(-room, 0, room, 0)), padding=0)
        with QSignalBlocker(self.box):
            self.box.setPos(wanted.topLeft())
            self.box.setSize((wanted.width(), wanted.height()))
        self.box.show()

    def _space_ticks(self) -> None:
        """pyqtgraph insists on three, which run into each other on a narrow map."""
        room = 2 * self.fontMetrics().horizontalAdvance("0.5") / max(self.getViewBox().width(), 1)
        self.getAxis("bottom").setTickSpacing(levels=[(round_step(room * self.viewRect().width()), 0)])

    def _dropped(self) -> None:
        (start, low), (seconds, width) = self.box.pos(), self.box.size()
        self.dragged.emit((start, start + seconds), (low, low + width))

    def _colour(self) -> None:
        image = self._scale.image(self.percent).scaled(*_PIXELS, mode=Qt.TransformationMode.SmoothTransformation)
        self._image.setPixmap(QPixmap.fromImage(image))
        self._cue.setPen(pg.mkPen(theme.ink(), style=Qt.PenStyle.DotLine))
        self.box.setPen(pg.mkPen(theme.ink(), width=1))
        self.box.hoverPen = pg.mkPen(theme.ink(), width=2)
        for handle in self.box.getHandles():
            handle.pen = handle.currentPen = pg.mkPen(theme.ink())
            handle.hoverPen = pg.mkPen(theme.accent(), width=3)


def _extent(centres: np.ndarray) -> tuple[float, float]:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return float(centres[0] - half), float(centres[-1] + half)
