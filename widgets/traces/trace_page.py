"""One page of EEG: where everything on it lies, and how it is painted."""

import math
from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from ...pipeline.eeg.selection import TrialKey
from ...pipeline.views.traces import Stretch, TrialMark, decimated
from .. import theme
from ..painting import CENTRE, LEFT, RIGHT, faded, round_below, round_step, write

_FARTHEST = 5  # rows that a trace may stray from its own, so that a loose electrode cannot hide the rest
_BOX = 11  # the side of a tick box


@dataclass(frozen=True)
class Sheet:
    """A recording, but for its samples. Times are in seconds and in order."""

    names: Sequence[str] = ()
    eeg: int = 0  # how many of the names are EEG; the rest are EOG
    sfreq: float = 1.0
    seconds: float = 1.0
    trials: Sequence[TrialMark] = ()
    events: Sequence[tuple[float, str]] = ()
    blinks: Sequence[float] = ()
    gaps: Sequence[float] = ()
    excluded: Collection[str] = ()


@dataclass(frozen=True)
class Viewport:
    start: float = 0.0
    seconds: float = 10.0
    microvolts: float = 100.0  # from one row to the next
    first_row: int = 0
    rows: int = 32

    @property
    def stop(self) -> float:
        return self.start + self.seconds


class TracePage:
    def __init__(self, size: QRectF, metrics: QFontMetricsF, sheet: Sheet, view: Viewport) -> None:
        self.sheet, self.view, self._line = sheet, view, metrics.height()
        self.rows = range(view.first_row, min(view.first_row + view.rows, len(sheet.names)))
        widest = max((metrics.horizontalAdvance(sheet.names[row]) for row in self.rows), default=0)
        names, scale = min(max(widest * 1.15, 36), 130) + _BOX + 22, metrics.horizontalAdvance("0.002 µV")
        self.area = size.adjusted(names, self._line + 12, -scale - 16, -self._line - 8)
        # The last line is left for the flags of blinks and gaps.
        self.pitch = (self.area.height() - self._line) / (len(self.rows) + 0.4)

    def x(self, seconds: float) -> float:
        return self.area.left() + (seconds - self.view.start) / self.view.seconds * self.area.width()

    def y(self, row: int) -> float:
        return self.area.top() + (row - self.rows.start + 0.8) * self.pitch

    def time_at(self, x: float) -> float:
        return self.view.start + (x - self.area.left()) / self.area.width() * self.view.seconds

    def row_at(self, y: float) -> int | None:
        row = self.rows.start + round((y - self.area.top()) / self.pitch - 0.8)
        return row if row in self.rows and y >= self.area.top() else None

    def trials(self) -> Sequence[TrialMark]:
        trials = self.sheet.trials
        first = bisect_left(trials, self.view.start, key=lambda mark: mark.stop)
        return trials[first : bisect_left(trials, self.view.stop, key=lambda mark: mark.start)]

    def trial_at(self, x: float) -> TrialMark | None:
        return next((m for m in reversed(self.trials()) if m.start <= self.time_at(x) < m.stop), None)

    def heading(self, mark: TrialMark) -> QRectF:
        """It ends where the next trial begins, or the shading of flashes would pile up into one dark block."""
        following = self.sheet.trials[mark.number : mark.number + 1]
        return self._above(mark.start, min([mark.stop, *(each.start for each in following)]))

    def has_box(self, mark: TrialMark) -> bool:
        """Whether its heading has room for a tick box."""
        return self.heading(mark).width() > _BOX + 8

    def trial_box(self, mark: TrialMark) -> QRectF:
        return QRectF(self.heading(mark).left() + 5, self.heading(mark).center().y() - _BOX / 2, _BOX, _BOX)

    def channel_box(self, row: int) -> QRectF:
        side = min(_BOX, self.pitch - 2)
        return QRectF(8, self.y(row) - side / 2, side, side)

    def draw_ground(self, painter: QPainter, chosen: TrialKey | None) -> None:
        """What lies under the traces: the time axis, the trials, the events and the gaps."""
        self._draw_time_axis(painter)
        for mark in self.trials():
            self._draw_trial(painter, mark)
        for mark in (mark for mark in self.trials() if mark.key == chosen):
            painter.setPen(QPen(theme.class_colour(mark.name), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self._above(mark.start, mark.stop).adjusted(0, 0, 0, self.area.height()))
        events = self.sheet.events
        first, last = (bisect_left(events, (at, "")) for at in (self.view.start, self.view.stop))
        free = -math.inf
        for at, text in events[first:last]:
            free = self._draw_moment(painter, at, text, QPen(theme.muted(), 1, Qt.PenStyle.DotLine), free)
        for at in self._showing(self.sheet.gaps):
            self._draw_moment(painter, at, "", QPen(theme.mood_colour("bad"), 1, Qt.PenStyle.DashLine), 0)

    def draw_traces(self, painter: QPainter, stretch: Stretch, selected: Collection[str], width: float) -> None:
        sfreq, view = self.sheet.sfreq, self.view
        part = stretch.part(math.floor(view.start * sfreq), math.ceil(view.stop * sfreq) + 1)
        pixels = self.area.width() * painter.deviceTransform().m11()
        showing = Stretch(part.start, part.values[self.rows.start : self.rows.stop])
        samples, values = decimated(showing, int(view.seconds * sfreq / pixels))
        if len(samples) < 2:
            return
        heights = np.clip(values / view.microvolts, -_FARTHEST, _FARTHEST) * self.pitch
        xs = self.x(0) + samples * (self.area.width() / view.seconds / sfreq)
        painter.save()
        painter.setClipRect(self.area)
        for row, height in zip(self.rows, heights, strict=True):
            painter.setPen(QPen(self._colour(row, selected), width))
            _draw_line(painter, xs, self.y(row) - height)
        painter.restore()

    def draw_labels(self, painter: QPainter, selected: Collection[str]) -> None:
        """What lies over and beside the traces: blinks, gaps, the scale bar and the channels' names."""
        flags = ((self.sheet.blinks, "blink", theme.ink()), (self.sheet.gaps, "gap", theme.mood_colour("bad")))
        for times, text, colour in flags:
            free = -math.inf
            for at in self._showing(times):
                free = self._draw_flag(painter, self.x(at), text, colour, free)
        self._draw_scale(painter)
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * min(max(self.pitch * 1.25 / self._line, 0.7), 1))
        every = math.ceil(8.5 / self.pitch)
        for row in self.rows[::every]:
            name, box = self.sheet.names[row], self.channel_box(row)
            font.setBold(name in selected)
            font.setStrikeOut(name in self.sheet.excluded)
            painter.setFont(font)
            colour = theme.muted() if name in self.sheet.excluded else self._colour(row, selected, 1)
            write(
                painter, QRectF(_BOX + 12, box.center().y() - 20, self.area.left() - _BOX - 18, 40), name, RIGHT, colour
            )
            if row < self.sheet.eeg and every == 1:
                _draw_box(painter, box, name not in self.sheet.excluded)

    def _above(self, start: float, stop: float) -> QRectF:
        """The room over the traces between these times."""
        left, right = max(self.x(start), self.area.left()), min(self.x(stop), self.area.right())
        return QRectF(left, 6, right - left, self.area.top() - 6)

    def _showing(self, times: Sequence[float]) -> Sequence[float]:
        return times[bisect_left(times, self.view.start) : bisect_left(times, self.view.stop)]

    def _colour(self, row: int, selected: Collection[str], strength: float = 0.85) -> QColor:
        name = self.sheet.names[row]
        if name in self.sheet.excluded:
            strength = 0.25
        elif row >= self.sheet.eeg:
            strength = 0.6
        ink = (theme.accent().lighter(140) if theme.is_dark() else theme.accent()) if name in selected else None
        return _mixed(ink or theme.ink(), strength)

    def _draw_time_axis(self, painter: QPainter) -> None:
        area, step = self.area, round_step(self.view.seconds * 70 / self.area.width())
        for tick in range(math.ceil(self.view.start / step), math.floor(self.view.stop / step) + 1):
            x = round(self.x(tick * step))
            painter.fillRect(QRectF(x, area.top(), 1, area.height() + 4), _mixed(theme.ink(), 0.08))
            write(painter, QRectF(x - 40, area.bottom() + 4, 80, self._line), f"{tick * step:.8g} s", CENTRE)
        painter.fillRect(QRectF(area.left(), area.bottom(), area.width(), 1), theme.muted())

    def _draw_trial(self, painter: QPainter, mark: TrialMark) -> None:
        if (heading := self.heading(mark)).width() <= 0:
            return
        body = QRectF(heading.left(), self.area.top(), heading.width(), self.area.height())
        colour = theme.muted() if mark.unused else theme.class_colour(mark.name)
        if mark.unused:
            painter.fillRect(body, QBrush(faded(colour, 0.3), Qt.BrushStyle.BDiagPattern))
        else:
            painter.fillRect(body, faded(colour, 0.1))
        painter.fillRect(heading, faded(colour, 0.32))
        if mark.start > self.view.start:  # or trials that adjoin would merge
            painter.fillRect(QRectF(heading.left(), heading.top(), 1, heading.height() + body.height()), colour)
        if self.has_box(mark):
            _draw_box(painter, self.trial_box(mark), mark.ticked)
            room = heading.adjusted(_BOX + 11, 0, -3, 0)
            fits = painter.fontMetrics().horizontalAdvance(mark.title) <= room.width()
            write(painter, room, mark.title if fits else mark.name, LEFT)

    def _draw_moment(self, painter: QPainter, at: float, text: str, pen: QPen, free: float) -> float:
        """A line, and its text if nothing is written there yet. Gives where the next text may start."""
        x, area = round(self.x(at)) + 0.5, self.area
        painter.setPen(pen)
        painter.drawLine(QLineF(x, 6, x, area.bottom()))
        until = next((self.x(mark.start) for mark in self.trials() if mark.stop > at), area.right())
        width = min(painter.fontMetrics().horizontalAdvance(text) + 1, 160)
        if x < free or x + 3 + width > until:
            return free
        write(painter, QRectF(x + 3, 6, width, area.top() - 6), text, LEFT, theme.muted())
        return x + width + 6

    def _draw_flag(self, painter: QPainter, x: float, text: str, colour: QColor, free: float) -> float:
        bottom = self.area.bottom()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([QPointF(x, bottom - 9), QPointF(x - 5, bottom), QPointF(x + 5, bottom)])
        box = QRectF(x + 6, bottom - self._line, painter.fontMetrics().horizontalAdvance(text) + 4, self._line)
        if x < free or box.right() > self.area.right():
            return free
        painter.fillRect(box, faded(theme.paper(), 0.85))
        write(painter, box, text, CENTRE, colour)
        return box.right()

    def _draw_scale(self, painter: QPainter) -> None:
        microvolts = round_below(self.view.microvolts * min(max(self.pitch, 45), 90) / self.pitch)
        height = microvolts / self.view.microvolts * self.pitch
        bar = QRectF(self.area.right() + 7, self.area.bottom() - height, 2, height)
        painter.fillRect(bar, theme.ink())
        write(painter, bar.adjusted(6, -10, 90, 10), f"{microvolts:g} µV", LEFT)


def _mixed(colour: QColor, strength: float) -> QColor:
    """Like `faded`, but opaque, which is quicker to draw."""
    paper = theme.paper()
    parts = ((colour.redF(), paper.redF()), (colour.greenF(), paper.greenF()), (colour.blueF(), paper.blueF()))
    red, green, blue = (strength * own + (1 - strength) * under for own, under in parts)
    return QColor.fromRgbF(red, green, blue)


def _draw_line(painter: QPainter, xs: np.ndarray, ys: np.ndarray) -> None:
    """The line stops where the signal is missing."""
    edges = np.flatnonzero(np.diff(np.isfinite(ys), prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2).tolist():
        line = create_qpolygonf(stop - start)
        points = ndarray_from_qpolygonf(line)
        points[:, 0], points[:, 1] = xs[start:stop], ys[start:stop]
        painter.drawPolyline(line)


def _draw_box(painter: QPainter, box: QRectF, ticked: bool) -> None:
    painter.setPen(QPen(theme.muted(), 1))
    painter.setBrush(theme.paper())
    painter.drawRoundedRect(box, 2, 2)
    if ticked:
        corners = ((0.22, 0.52), (0.43, 0.74), (0.8, 0.28))
        painter.setPen(QPen(theme.ink(), 1))
        painter.drawPolyline([box.topLeft() + QPointF(x, y) * box.width() for x, y in corners])
