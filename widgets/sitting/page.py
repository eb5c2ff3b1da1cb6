"""A page of options, as the participant sees it."""

import math

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ...pipeline.acquire.cues import Page
from ...pipeline.choosing.pace import columns_for
from .scenes import FAINT, GOLD, GROUND, INK, write

FLASH = QColor("#ffe9a8")  # bright, and far from the saturated red that provokes most
MOST_LIT = 0.026  # of the screen: under a quarter of ten degrees of view, by WCAG's measure
_TILE, _LIT, _DIM = QColor("#22262c"), QColor("#2f7fcb"), QColor("#9aa1ac")
_TITLE = 0.16  # of the height


def draw_page(painter: QPainter, screen: QRectF, page: Page) -> None:
    head = QRectF(screen.left() + 0.04 * screen.width(), screen.top(), 0.92 * screen.width(), _TITLE * screen.height())
    words = page.title if page.typed is None else f"{page.typed[-40:]}_"
    write(painter, head, words, 0.45 * head.height())
    tiles = _tiles(screen.adjusted(0, head.height(), 0, -0.03 * screen.height()), len(page.labels))
    for place, (tile, label) in enumerate(zip(tiles, page.labels, strict=True)):
        is_lit = place in page.lit and not page.flash_seconds
        painter.setPen(QPen(GOLD, 0.03 * tile.height()) if place == page.target else Qt.PenStyle.NoPen)
        painter.setBrush(GOLD if place == page.chosen else _LIT if is_lit else _TILE)
        painter.drawRoundedRect(tile, 0.06 * tile.height(), 0.06 * tile.height())
        colour = GROUND if place == page.chosen else INK if is_lit else FAINT if page.is_ignored else _DIM
        _label(painter, tile, label, colour)
    for place in page.lit if page.flash_seconds else ():
        area = MOST_LIT * screen.width() * screen.height() / len(page.lit)
        _flash(painter, tiles[place], page.labels[place], area)


def _tiles(area: QRectF, count: int) -> list[QRectF]:
    columns = columns_for(count)
    rows = math.ceil(count / columns)
    width, height = (
        min(0.94 * area.width() / columns, 0.34 * area.width()),
        min(area.height() / rows, area.height() / 2),
    )
    left, top = area.center().x() - columns * width / 2, area.center().y() - rows * height / 2
    cells = (
        QRectF(left + place % columns * width, top + place // columns * height, width, height) for place in range(count)
    )
    margin = 0.05 * min(width, height)
    return [cell.adjusted(margin, margin, -margin, -margin) for cell in cells]


def _label(painter: QPainter, tile: QRectF, label: str, colour: QColor) -> None:
    margin = 0.05 * tile.height()
    size = min((0.6 if len(label) == 1 else 0.38) * tile.height(), 0.2 * tile.width() * (2 if len(label) == 1 else 1))
    write(painter, tile.adjusted(margin, margin, -margin, -margin), label, size, colour)


def _flash(painter: QPainter, tile: QRectF, label: str, area: float) -> None:
    """A patch behind the middle of the label."""
    shape = 1.0 if len(label) <= 1 else 2.4
    patch = QRectF(tile.topLeft(), QSizeF(math.sqrt(area * shape), math.sqrt(area / shape)).boundedTo(tile.size()))
    patch.moveCenter(tile.center())
    painter.save()
    painter.fillRect(patch, FLASH)
    painter.setClipRect(patch)
    _label(painter, tile, label, GROUND)
    painter.restore()
