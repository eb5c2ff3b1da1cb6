"""A value at each electrode, drawn as a map on a head."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ...pipeline.eeg.montage import Position
from ...pipeline.views.interpolation import surface_over
from ...pipeline.views.scalp import Maps
from .. import theme
from ..basics import plain_tip
from ..painting import faded
from ..plots.colour_scale import ColourScale, bar_width, ink_on
from .head import Head

_FARTHEST = 1.2  # head radii from the vertex at which an electrode can be placed
_PIXELS = 640
_HATCHING = 9  # pixels from one line to the next


@dataclass(frozen=True)
class Badge:
    """Makes an electrode stand out: a disc with a short text, ringed as far round as `share`."""

    text: str = ""
    share: float = 1.0
    faint: bool = False


class ScalpMap(QWidget):
    clicked = Signal(str, bool)  # an electrode, and whether Ctrl or Shift was held
    placed = Signal(str, float, float)  # after `begin_placing`

    def __init__(self, *, bar: bool = True, names: bool = True) -> None:
        super().__init__()
        self._has_bar, self._has_names = bar, names
        self._positions: Mapping[str, Position] = {}
        self._values: Mapping[str, float] = {}
        self.sure: Collection[str] | None = None  # the electrodes that are beyond luck, if that was tested
        self._scale = ColourScale()
        self._images: dict[bool, QImage] = {}  # by scheme
        self._places: tuple[Position, ...] = ()  # of the values
        self._placing = ""
        self.badges: Mapping[str, Badge] = {}
        self.selected: Collection[str] = ()
        self.setMouseTracking(True)
        self.setMinimumSize(110 + bar * bar_width(self), 110)
        self.setAccessibleName("Scalp map")

    def set_map(
        self,
        positions: Mapping[str, Position],
        values: Mapping[str, float] | None = None,
        label: str = "",
        *,
        signed: bool = False,
        luck: float = 0.0,
    ) -> None:
        """Without values there is only the head with its electrodes. `signed` centres the colours on zero.

        Electrodes with a value above `luck` are marked.
        """
        self._positions = positions
        self._values = {n: v for n, v in (values or {}).items() if n in positions and math.isfinite(v)}
        self._scale = ColourScale.fitting(np.array(list(self._values.values())), signed, label, luck)
        self.sure = {name for name, value in self._values.items() if abs(value) > luck} if luck else None
        self._places = tuple(positions[name] for name in self._values)
        self._images = {}
        self.update()

    def show_map(self, maps: Maps, index: int = 0) -> None:
        """One of several maps, in the colours that they share."""
        self.set_map(maps.positions, maps.of(index))
        self._scale = scale_of(maps)
        if maps.luck or maps.evidence is not None:
            self.sure = {name for name, sure in zip(maps.channels, maps.sure(index), strict=True) if sure}

    def set_badges(self, badges: Mapping[str, Badge]) -> None:
        self.badges = badges
        self.update()

    def set_selected(self, names: Collection[str]) -> None:
        self.selected = names
        self.update()

    def begin_placing(self, name: str) -> None:
        """The next click says where this electrode is. An empty name calls that off."""
        self._placing = name
        self.setCursor(Qt.CursorShape.CrossCursor if name else Qt.CursorShape.ArrowCursor)

    @property
    def head(self) -> Head:
        area = QRectF(self.rect()).adjusted(0, 0, -self._bar_room(), 0)
        return Head.within(area, self._positions.values())

    def sizeHint(self) -> QSize:
        return QSize(320, 260)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        name = self.head.electrode_at(event.position(), self._positions)
        self.setToolTip(plain_tip(f"{name}: {self._values[name]:.3g}" if name in self._values else name))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = self.head.position(event.position())
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if (name := self._placing) and math.hypot(*position) <= _FARTHEST:
            self.begin_placing("")
            self.placed.emit(name, *position)
        elif name := self.head.electrode_at(event.position(), self._positions):
            self.clicked.emit(name, event.modifiers() != Qt.KeyboardModifier.NoModifier)

    def paintEvent(self, event: QPaintEvent) -> None:
        head = self.head
        with QPainter(self) as painter:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            if self._values:
                painter.drawImage(self._map_area(head), self._image())
                if self.sure is not None and not self.sure:
                    _draw_hatching(painter, self._map_area(head))
            head.draw(painter)
            if room := self._bar_room():
                left = min(self.width() - room, head.point((1.3, 0)).x())
                self._scale.draw_bar(painter, QRectF(left, 0, room, self.height()))
            self._draw_electrodes(painter, head)

    def _bar_room(self) -> int:
        return bar_width(self) if self._has_bar and self._values else 0

    def _map_area(self, head: Head) -> QRectF:
        reach = surface_over(self._places).reach
        return QRectF(head.point((-reach, reach)), head.point((reach, -reach)))

    def _image(self) -> QImage:
        if theme.is_dark() not in self._images:
            surface = surface_over(self._places)
            coarse = self._scale.image(surface.through(np.array(list(self._values.values()))), surface.known)
            self._images[theme.is_dark()] = _round(coarse)
        return self._images[theme.is_dark()]

    def _draw_electrodes(self, painter: QPainter, head: Head) -> None:
        spacing = head.radius * _spacing(self._positions)
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * float(np.interp(spacing, (36, 48, 70, 120), (0.75, 1, 1, 1.25))))
        painter.setFont(font)
        badge = float(np.clip(0.42 * spacing, 4, 0.85 * painter.fontMetrics().height()))
        dot = float(np.clip(spacing / 16, 1.2, 3))
        diamond, sure = 2 + 1.8 * dot, self.sure or ()
        taken: dict[str, QRectF] = {}
        for name, position in self._positions.items():
            at, size = head.point(position), badge if name in self.badges else dot
            if name in self.badges:
                _draw_badge(painter, at, size, self.badges[name])
                if name in sure:
                    _draw_diamond(painter, at + QPointF(size, -size), diamond)
            elif name in sure:
                size = diamond
                _draw_diamond(painter, at, size)
            else:
                _draw_disc(painter, at, size, self._ink_at(head, at))
            if name in self.selected:
                size += 4
                _draw_ring(painter, at, size, QPen(theme.paper(), 4.5))
                _draw_ring(painter, at, size, QPen(theme.accent(), 2.5))
            taken[name] = QRectF(at.x() - size, at.y() - size, 2 * size, 2 * size)
        if self._has_names:
            self._draw_names(painter, head, taken, spacing)

    def _draw_names(self, painter: QPainter, head: Head, discs: Mapping[str, QRectF], spacing: float) -> None:
        """As many names as fit, those that matter first."""
        metrics = painter.fontMetrics()
        matters = discs.keys() & {*self.selected, *self.badges, *(self.sure or ())}
        taken = [discs[name] for name in matters]
        for name in sorted(
            discs, key=lambda n: (n not in self.selected, n not in matters, -abs(self._values.get(n, 0)))
        ):
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 90)
            box = QRectF(0, 0, metrics.horizontalAdvance(text) + 2, metrics.capHeight() + 4)
            box.moveCenter(QPointF(discs[name].center().x(), discs[name].bottom() + box.height() / 2 + 1))
            is_unclear = name not in matters and (
                box.width() > 1.3 * spacing or any(map(box.intersects, discs.values()))
            )
            if not (is_unclear or any(map(box.intersects, taken))):
                taken.append(box)
                painter.setPen(self._ink_at(head, box.center()))
                painter.drawText(QPointF(box.left() + 1, box.bottom() - 2), text)

    def _ink_at(self, head: Head, point: QPointF) -> QColor:
        if not self._values or not (area := self._map_area(head)).contains(point):
            return theme.ink()
        under = self._image().pixelColor(((point - area.topLeft()) * ((_PIXELS - 1) / area.width())).toPoint())
        return ink_on(under) if under.alpha() > 128 else theme.ink()


def scale_of(maps: Maps) -> ColourScale:
    return ColourScale.fitting(np.append(maps.values, maps.reach), maps.signed, maps.label, maps.luck)


def _round(square: QImage) -> QImage:
    """Enlarged, and cut to a disc with a smooth edge, which clipping would not give."""
    size = (_PIXELS, _PIXELS)
    disc = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    disc.fill(Qt.GlobalColor.transparent)
    with QPainter(disc) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(square.scaled(*size, mode=Qt.TransformationMode.SmoothTransformation))
        painter.drawEllipse(disc.rect())
    return disc


def _spacing(positions: Mapping[str, Position]) -> float:
    """The usual distance between neighbours, in head radii."""
    places = np.array([complex(*position) for position in positions.values()])
    if len(places) < 2:
        return 0.4
    return min(float(np.median(np.sort(np.abs(places[:, None] - places))[:, 1])), 0.4)


def _draw_disc(painter: QPainter, at: QPointF, radius: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(at, radius, radius)


def _draw_diamond(painter: QPainter, at: QPointF, radius: float) -> None:
    """White with a black edge, which shows on any colour."""
    painter.setPen(QPen(Qt.GlobalColor.black, 1))
    painter.setBrush(Qt.GlobalColor.white)
    painter.drawPolygon([at + QPointF(*corner) * radius for corner in ((1, 0), (0, 1), (-1, 0), (0, -1))])


def _draw_hatching(painter: QPainter, disc: QRectF) -> None:
    """Slanting lines, between which the colours stay true."""
    radius, along, across = disc.width() / 2, QPointF(1, -1) / math.sqrt(2), QPointF(1, 1) / math.sqrt(2)
    painter.setPen(QPen(faded(theme.muted(), 0.55), 1))
    for offset in np.arange(-radius, radius, _HATCHING).tolist():
        middle, half = disc.center() + across * offset, along * math.sqrt(max(radius**2 - offset**2, 0))
        painter.drawLine(middle - half, middle + half)


def _draw_ring(painter: QPainter, at: QPointF, radius: float, pen: QPen, share: float = 1.0) -> None:
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.setPen(pen)
    box = QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius)
    painter.drawArc(box, 90 * 16, -round(share * 360 * 16))


def _draw_badge(painter: QPainter, at: QPointF, radius: float, badge: Badge) -> None:
    _draw_disc(painter, at, radius, faded(theme.paper(), 0.7 if badge.faint else 1))
    _draw_ring(painter, at, radius - 0.5, QPen(theme.muted(), 0.6))
    _draw_ring(painter, at, radius - 1, QPen(theme.ink(), min(radius / 4, 2.5)), badge.share)
    if painter.fontMetrics().horizontalAdvance(badge.text) < 2 * radius - 3:
        painter.drawText(QRectF(at.x() - 20, at.y() - 20, 40, 40), Qt.AlignmentFlag.AlignCenter, badge.text)
