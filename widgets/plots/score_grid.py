"""A score for every electrode and band, with those that are kept marked."""

import math
from collections.abc import Collection, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from .. import theme
from ..basics import plain_tip
from ..painting import CENTRE, RIGHT, write
from .colour_scale import ColourScale, bar_width, ink_on

_WIDEST_CELL, _TALLEST_CELL, _LONGEST_NAME = 110, 90, 90


class ScoreGrid(QWidget):
    """Electrodes run from left to right, and frequencies upwards."""

    clicked = Signal(str, int, bool)  # the electrode, the band, and whether Ctrl or Shift was held

    def __init__(self) -> None:
        super().__init__()
        self._channels: Sequence[str] = ()
        self._bands: Sequence[str] = ()
        self._scale = ColourScale()
        self._selected: tuple[Collection[str], Collection[int]] = ((), ())
        self.scores: np.ndarray = np.zeros((0, 0))
        self.kept: np.ndarray = np.zeros((0, 0), dtype=bool)
        self.setMouseTracking(True)
        self.setMinimumSize(300, 160)
        self.setAccessibleName("Scores by electrode and frequency")

    def set_scores(self, channels: Sequence[str], bands: Sequence[str], scores: np.ndarray, scale: ColourScale) -> None:
        self._channels, self._bands, self.scores, self._scale = channels, bands, scores, scale
        self.set_kept(np.zeros(scores.shape, dtype=bool))

    def set_kept(self, kept: np.ndarray) -> None:
        self.kept = kept
        self.update()

    def set_selected(self, channels: Collection[str], bands: Collection[int]) -> None:
        self._selected = (channels, bands)
        self.update()

    def cell(self, channel: int, band: int) -> QRectF:
        return self._cell(self._area(), channel, band)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (cell := self._cell_at(event.position())):
            self.clicked.emit(self._channels[cell[0]], cell[1], event.modifiers() != Qt.KeyboardModifier.NoModifier)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        cell = self._cell_at(event.position())
        text = f"{self._channels[cell[0]]}, {self._bands[cell[1]]} Hz: {self.scores[cell]:.3g}" if cell else ""
        self.setToolTip(plain_tip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.scores.size:
            return
        area = self._area()
        with QPainter(self) as painter:
            # Enlarged here, since programs that show SVG would blur the cells.
            painter.drawImage(area, self._scale.image(self.scores.T[::-1]).scaled(area.size().toSize()))
            painter.setPen(theme.muted())
            painter.drawRect(area)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._scale.draw_bar(painter, QRectF(area.right() + 6, area.top(), bar_width(self), area.height()))
            self._draw_kept(painter, area)
            self._draw_bands(painter, area)
            self._draw_channels(painter, area)

    def _area(self) -> QRectF:
        metrics, (channels, bands) = self.fontMetrics(), self.scores.shape
        left = max(map(metrics.horizontalAdvance, self._bands)) + metrics.height() + 20
        room = QRectF(self.rect()).adjusted(left, 8, -bar_width(self) - 6, -self._name_length() - 10)
        width, height = min(room.width(), _WIDEST_CELL * channels), min(room.height(), _TALLEST_CELL * bands)
        return QRectF(round(room.center().x() - width / 2), round(room.center().y() - height / 2), width, height)

    def _name_length(self) -> float:
        return min(1.2 * max(map(self.fontMetrics().horizontalAdvance, self._channels)), _LONGEST_NAME)

    def _cell(self, area: QRectF, channel: int, band: int) -> QRectF:
        width, height = area.width() / len(self._channels), area.height() / len(self._bands)
        return QRectF(area.left() + channel * width, area.bottom() - (band + 1) * height, width, height)

    def _cell_at(self, point: QPointF) -> tuple[int, int] | None:
        if not self.scores.size or not (area := self._area()).adjusted(0, 1, -1, 0).contains(point):
            return None
        cell = self._cell(area, 0, 0)
        return int((point.x() - area.left()) / cell.width()), int((area.bottom() - point.y()) / cell.height())

    def _draw_kept(self, painter: QPainter, area: QRectF) -> None:
        cell = self._cell(area, 0, 0)
        radius = min(max(min(cell.width(), cell.height()) / 4, 1.2), 5)
        painter.setPen(Qt.PenStyle.NoPen)
        colours = self._scale.rgb(self.scores[self.kept]).tolist()
        for (channel, band), under in zip(np.argwhere(self.kept).tolist(), colours, strict=True):
            painter.setBrush(ink_on(QColor(*under)))
            painter.drawEllipse(self._cell(area, channel, band).center(), radius, radius)

    def _draw_bands(self, painter: QPainter, area: QRectF) -> None:
        line = self.fontMetrics().height()
        width = max(map(self.fontMetrics().horizontalAdvance, self._bands))
        for band in range(0, len(self._bands), math.ceil(line / self._cell(area, 0, 0).height())):
            box = QRectF(area.left() - width - 9, self._cell(area, 0, band).center().y() - line / 2, width, line)
            write(painter, box, self._bands[band], RIGHT)
        for band in self._selected[1]:
            cell = self._cell(area, 0, band)
            painter.fillRect(QRectF(area.left() - 5, cell.top(), 3, cell.height()), theme.accent())
        painter.save()
        painter.translate(area.left() - width - line - 16, area.center().y())
        painter.rotate(-90)
        write(painter, QRectF(-100, 0, 200, line), "Frequency (Hz)", CENTRE)
        painter.restore()

    def _draw_channels(self, painter: QPainter, area: QRectF) -> None:
        width, length, font = self._cell(area, 0, 0).width(), self._name_length(), painter.font()
        font.setPointSizeF(font.pointSizeF() * min(max(1.3 * width / self.fontMetrics().height(), 0.7), 1))
        painter.setFont(font)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(theme.accent(), 2))
        for channel, name in enumerate(self._channels):
            if name in self._selected[0]:
                painter.drawRect(QRectF(self._cell(area, channel, 0).left(), area.top(), width, area.height()))
        for channel, place in self.name_places(1.3 * QFontMetricsF(font).capHeight() / width).items():
            name, x = self._channels[channel], area.left() + (place + 0.5) * width
            ink = theme.ink() if self._matters(channel) or not self.kept.any() else theme.muted()
            painter.save()
            painter.setPen(ink)
            painter.drawLine(
                QPointF(area.left() + (channel + 0.5) * width, area.bottom()), QPointF(x, area.bottom() + 5)
            )
            painter.translate(x, area.bottom() + 7)
            if length <= width:
                write(painter, QRectF(-width / 2, 0, width, 16), name, CENTRE, ink)
            else:
                painter.rotate(-90)
                write(painter, QRectF(-length, -10, length, 20), name, RIGHT, ink)
            painter.restore()

    def name_places(self, apart: float) -> dict[int, float]:
        """Where each channel's name stands, in columns, if names must be `apart` columns from each other.

        Those that are selected or have something kept move aside for each other. The others fill the gaps.
        """
        count, best = len(self._channels), np.where(self.kept, self.scores, 0).max(axis=1)
        order = sorted(range(count), key=lambda i: (self._channels[i] not in self._selected[0], -best[i]))
        first = sorted([channel for channel in order if self._matters(channel)][: int((count - 1) / apart) + 1])
        places = {}
        if first:
            steps = apart * np.arange(len(first))
            slack = first - steps  # must never fall, or two names are too close
            pushed = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
            nearest = np.clip(pushed, 0, count - 1 - steps[-1]) + steps
            places = dict(zip(first, nearest.tolist(), strict=True))
        for channel in range(count):
            if channel not in places and all(abs(channel - place) >= apart for place in places.values()):
                places[channel] = channel
        return places

    def _matters(self, channel: int) -> bool:
        return self._channels[channel] in self._selected[0] or bool(self.kept[channel].any())
