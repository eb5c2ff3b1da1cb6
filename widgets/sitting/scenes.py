"""What a switch shows the participant: a bubble that grows with the evidence, and stars.

Both are drawn about the origin, in `unit`s of about a twentieth of the screen's height.
"""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF, QRadialGradient

from ..painting import faded

GROUND, INK, FAINT = QColor("#16181c"), QColor("#e7e9ec"), QColor("#767c86")
GOLD = QColor("#f5c84c")
RING = 3.2  # units


def write(painter: QPainter, area: QRectF, text: str, size: float, colour: QColor = INK) -> None:
    """Centred, and smaller if it would not fit."""
    flags, font = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, painter.font()
    painter.setPen(colour)  # without a pen, text has no size
    for pixels in range(round(size), 5, -1):
        font.setPixelSize(pixels)
        painter.setFont(font)
        if area.adjusted(-1, -1, 1, 1).contains(painter.boundingRect(area, flags, text)):
            break
    painter.drawText(area, flags, text)


def draw_bubble(painter: QPainter, unit: float, level: float | None, colour: QColor, fired: bool) -> None:
    """It touches the ring at the threshold. Without a level there is only the ring."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(GOLD if fired else FAINT, unit / (3 if fired else 10)))
    painter.drawEllipse(QPointF(), RING * unit, RING * unit)
    if level is None:
        return
    radius = RING * unit * (0.25 + 0.75 * min(max(level, 0), 1))
    sheen = QRadialGradient(QPointF(-0.3 * radius, -0.35 * radius), 1.4 * radius)
    sheen.setColorAt(0, faded(colour.lighter(170), 0.75))
    sheen.setColorAt(1, faded(colour, 0.35))
    painter.setPen(QPen(colour.lighter(140), unit / 14))
    painter.setBrush(sheen)
    painter.drawEllipse(QPointF(), radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_stars(painter: QPainter, unit: float, count: int) -> None:
    """In rows of ten above the ring."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(GOLD)
    for index in range(min(count, 30)):
        line, place = divmod(index, 10)
        centre = QPointF(place - (min(count - 10 * line, 10) - 1) / 2, -RING - 1 - line) * unit
        corners = ((0.42 if i % 2 == 0 else 0.18, math.pi * i / 5) for i in range(10))
        painter.drawPolygon(QPolygonF([centre + QPointF(math.sin(a), -math.cos(a)) * r * unit for r, a in corners]))
    painter.setBrush(Qt.BrushStyle.NoBrush)
