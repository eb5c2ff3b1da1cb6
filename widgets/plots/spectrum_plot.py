"""The classes' spectra at one electrode."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGraphicsRectItem, QGraphicsSimpleTextItem

from ...pipeline.views.scores import Band
from ...pipeline.views.spectra import Spectra
from .. import theme
from ..painting import faded
from .plot import Plot, dashed

LOWEST = 1.0  # Hz; below this a one-second segment says nothing
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)  # once the colours run out


class SpectrumPlot(Plot):
    band_dragged = Signal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.curves: list[pg.PlotCurveItem] = []
        self._classes: Sequence[str] = ()
        self._fills: list[pg.FillBetweenItem] = []
        self._shades: list[pg.LinearRegionItem] = []
        self.band = pg.LinearRegionItem(swapMode="sort")
        self.band.setZValue(-5)
        self.band.hide()
        for edge in self.band.lines:
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
        self.addItem(self.band, ignoreBounds=True)
        self.band.sigRegionChangeFinished.connect(lambda: self.band_dragged.emit(*self.band.getRegion()))
        self.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("−100") + 30)
        self._heading = self._corner_text()
        self.restyled.connect(self._colour)

    def set_heading(self, text: str) -> None:
        self._heading.setText(text)
        self._heading.setPos(-self._heading.boundingRect().width() - 4, 0)

    def set_spectra(self, spectra: Spectra, panel: int, highest: float) -> None:
        for item in (*self.curves, *self._fills):
            self.removeItem(item)
        self._classes = spectra.classes
        theme.keep_apart(spectra.classes)
        shown = (spectra.freqs >= min(LOWEST, spectra.freqs[-2])) & (spectra.freqs <= max(highest, spectra.freqs[2]))
        freqs, means = spectra.freqs[shown], spectra.mean[panel][:, shown]
        margins = np.nan_to_num(spectra.margin[panel][:, shown])
        self.curves = [pg.PlotCurveItem(freqs, mean, antialias=True, connect="finite") for mean in means]
        self._fills = [
            pg.FillBetweenItem(*(pg.PlotCurveItem(freqs, mean + side * margin, connect="finite") for side in (-1, 1)))
            for mean, margin in zip(means, margins, strict=True)
        ]
        for item in (*self._fills, *self.curves):
            self.addItem(item)
        self.setXRange(0, freqs[-1], padding=0)
        self.setYRange(np.nanmin(means) - 1, np.nanmax(means) + 1, padding=0.04)
        self.band.setBounds((0, freqs[-1]))
        self._colour()

    def set_band(self, band: Band) -> None:
        with QSignalBlocker(self.band):
            self.band.setRegion(band)
        self.band.show()

    def set_shaded(self, bands: Sequence[Band]) -> None:
        for item in self._shades:
            self.removeItem(item)
        self._shades = [pg.LinearRegionItem(band, movable=False, pen=pg.mkPen(None)) for band in bands]
        for item in self._shades:
            item.setZValue(-10)
            self.addItem(item, ignoreBounds=True)
        self._colour()

    def _corner_text(self) -> QGraphicsSimpleTextItem:
        """Top right, where a falling spectrum leaves room."""
        corner, font = QGraphicsRectItem(self.getViewBox()), self.font()
        corner.setPen(Qt.PenStyle.NoPen)
        self.getViewBox().sigResized.connect(lambda box: corner.setPos(box.width(), 0))
        font.setBold(True)
        text = QGraphicsSimpleTextItem(corner)
        text.setFont(font)
        return text

    def _colour(self) -> None:
        self._heading.setBrush(theme.ink())
        for index, (name, curve, fill) in enumerate(zip(self._classes, self.curves, self._fills, strict=True)):
            curve.setPen(pg.mkPen(theme.class_colour(name), width=2, style=_DASHES[index // 8 % 3]))
            fill.setBrush(theme.class_colour(name, 0.2))
        for item in self._shades:
            item.setBrush(faded(theme.ink(), 0.12))
        self.band.setBrush(faded(theme.accent(), 0.05))
        self.band.setHoverBrush(faded(theme.accent(), 0.12))
        for edge in self.band.lines:
            edge.setPen(dashed(theme.muted()))
            edge.setHoverPen(pg.mkPen(theme.accent(), width=3))
