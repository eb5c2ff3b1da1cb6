"""From numbers to colours, and the bar that explains them."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from .. import theme
from ..painting import round_step

# For light and for dark. Zero is close to the paper, and lightness alone tells more from less.
_RISING = ("#fbfaf3 #fcdf8e #f29040 #c0303f #54123f", "#23252d #4d2a6e #b2396b #f48b40 #fcf0a4")
_SIGNED = ("#134b8c #6aacd2 #f7f7f7 #e8876a #96132a", "#b5e0ff #2e68a3 #25272d #a34138 #ffd0b5")


@dataclass(frozen=True)
class ColourScale:
    limit: float = 1.0
    signed: bool = False  # from −limit to limit, rather than from 0
    label: str = ""
    luck: float = 0.0  # marked on the bar

    @classmethod
    def fitting(cls, values: np.ndarray, signed: bool = False, label: str = "", luck: float = 0.0) -> "ColourScale":
        """It reaches well beyond luck, or the peak of mere noise would get the strongest colour."""
        peak = float(np.abs(values[np.isfinite(values)]).max(initial=0))
        return cls(max(peak, 2 * luck) or 1.0, signed, label, luck)

    @property
    def low(self) -> float:
        return -self.limit if self.signed else 0.0

    def rgb(self, values: np.ndarray) -> np.ndarray:
        names = (_SIGNED if self.signed else _RISING)[theme.is_dark()].split()
        stops = np.array([list(bytes.fromhex(name[1:])) for name in names])
        at = np.linspace(self.low, self.limit, len(stops))
        return np.stack([np.interp(np.nan_to_num(values), at, part) for part in stops.T], -1).astype(np.uint8)

    def colour(self, value: float) -> QColor:
        return QColor(*self.rgb(np.array(value)).tolist())

    def image(self, values: np.ndarray, opacity: np.ndarray | float = 1.0) -> QImage:
        """One pixel a value, the first row at the top."""
        alpha = np.broadcast_to(np.multiply(opacity, 255), values.shape).astype(np.uint8)
        pixels, (height, width) = np.dstack([self.rgb(values), alpha]).tobytes(), values.shape
        return QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()

    def ticks(self) -> list[float]:
        step = round_step((self.limit - self.low) / 6)
        return [i * step for i in range(math.ceil(self.low / step), math.floor(self.limit / step) + 1)]

    def _texts(self, apart: float) -> dict[float, str]:
        """Beside the bar. The numbers make way for the level of luck."""
        texts = {tick: f"{tick:.3g}".replace("-", "−") for tick in self.ticks()}
        if not self.luck:
            return texts
        return {tick: text for tick, text in texts.items() if abs(tick - self.luck) > apart} | {self.luck: "luck"}

    def draw_bar(self, painter: QPainter, area: QRectF) -> None:
        """An upright bar with its numbers and its label, in an area of `bar_width`."""
        line = painter.fontMetrics().height()
        height = min(area.height() - 2 * line, 16.0 * line)
        bar = QRectF(area.left() + 6, area.center().y() - height / 2, 12, height)
        painter.save()
        painter.drawImage(bar, self.image(np.linspace(self.limit, self.low, 256)[:, None].repeat(8, 1)))
        painter.setPen(theme.muted())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(bar)
        painter.setPen(theme.ink())
        texts = self._texts(line / height * (self.limit - self.low))
        for tick, text in texts.items():
            y = bar.bottom() - height * (tick - self.low) / (self.limit - self.low)
            painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y))
            painter.drawText(QPointF(bar.right() + 6, y + 0.3 * line), text)
        widest = max(map(painter.fontMetrics().horizontalAdvance, texts.values()))
        painter.translate(min(bar.right() + 12 + widest, area.right() - line), area.bottom())
        painter.rotate(-90)
        label = painter.fontMetrics().elidedText(self.label, Qt.TextElideMode.ElideMiddle, int(area.height()))
        painter.drawText(QRectF(0, 0, area.height(), line), Qt.AlignmentFlag.AlignCenter, label)
        painter.restore()


def bar_width(widget: QWidget) -> int:
    metrics = widget.fontMetrics()
    return 30 + metrics.horizontalAdvance("−0.05") + metrics.height()


def ink_on(background: QColor) -> QColor:
    """Black or white, whichever reads better."""
    luma = 0.3 * background.redF() + 0.59 * background.greenF() + 0.11 * background.blueF()
    return QColor("#14171b" if luma > 0.5 else "#ffffff")


class ColourBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._scale = ColourScale()
        self.setFixedWidth(bar_width(self))

    def set_scale(self, scale: ColourScale) -> None:
        self._scale = scale
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._scale.draw_bar(painter, QRectF(self.rect()))
