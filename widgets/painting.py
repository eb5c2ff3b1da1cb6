"""Small things that views which paint themselves have in common."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from . import theme

_MIDDLE = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute
LEFT = Qt.AlignmentFlag.AlignLeft | _MIDDLE
RIGHT = Qt.AlignmentFlag.AlignRight | _MIDDLE
CENTRE = Qt.AlignmentFlag.AlignCenter


def write(painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag, colour: QColor | None = None) -> None:
    """One line of plain text, shortened to fit."""
    text = painter.fontMetrics().elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, int(box.width()) + 1)
    painter.setPen(colour or theme.ink())
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)


def faded(colour: QColor, alpha: float) -> QColor:
    colour = QColor(colour)
    colour.setAlphaF(alpha)
    return colour


def round_step(least: float) -> float:
    """The next of … 0.5, 1, 2, 5, 10 …"""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * times for times in (1, 2, 5, 10, 20) if power * times >= least)


def round_below(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return next(power * times for times in (5, 2, 1, 0.5) if power * times <= most)
