"""Each electrode's quality on a head, with the same in words below."""

import math
from collections.abc import Mapping
from itertools import combinations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from ...pipeline.base.wording import listed
from ...pipeline.eeg.montage import Position
from ...pipeline.eeg.quality import FLAT, GOOD, MAINS, NOISY, RAILED, REMEDIES
from .. import theme
from ..basics import column, label, plain_tip
from .head import Head

_MOODS = {GOOD: "good", MAINS: "warn", NOISY: "warn", FLAT: "bad", RAILED: "bad"}
_MOODS |= {"as before": "good", "swapped": "warn", "dead": "bad"}  # today beside the calibration
_MOST_NAMED = 6


class QualityHead(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._dots = _Dots()
        self.summary = label(wrap=True)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(self._dots, self.summary, shares={self._dots: 1}, margins=0))

    def set_positions(self, positions: Mapping[str, Position]) -> None:
        self._dots.positions = positions
        self._dots.spacing = min((math.dist(*pair) for pair in combinations(positions.values(), 2)), default=1)
        self._dots.update()

    def mark(self, words: Mapping[str, str]) -> None:
        """Colour the electrodes, and leave the summary to the caller."""
        self._dots.words = words
        self._dots.update()

    def set_words(self, words: Mapping[str, str]) -> None:
        """Each electrode's word; empty until there is enough signal."""
        self.mark(words)
        faults = {word: [name for name in words if words[name] == word] for word in REMEDIES}
        lines = [
            f"{word.capitalize()}: {listed(names, _MOST_NAMED)} ({REMEDIES[word]})"
            for word, names in faults.items()
            if names
        ]
        good = sum(word == GOOD for word in words.values())
        self.summary.setText("\n".join([f"{good} of {len(words)} electrodes good", *lines]) if words else "")


class _Dots(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.positions: Mapping[str, Position] = {}
        self.words: Mapping[str, str] = {}
        self.spacing = 1.0
        self.setMinimumSize(130, 130)
        self.setMouseTracking(True)
        self.setAccessibleName("Signal quality on the head")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        name = self._head().electrode_at(event.position(), self.positions)
        tip = name and plain_tip(f"{name}: {self.words.get(name, 'not judged')}")
        QToolTip.showText(event.globalPosition().toPoint(), tip, self)

    def paintEvent(self, event: QPaintEvent) -> None:
        head = self._head()
        radius = min(max(0.52 * self.spacing * head.radius, 4), 14)
        with QPainter(self) as painter:
            head.draw(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPixelSize(round(0.82 * radius))
            painter.setFont(font)
            for name, position in self.positions.items():
                centre, mood = head.point(position), _MOODS.get(self.words.get(name, ""))
                box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.mood_colour(mood) if mood else QColor(150, 155, 163))
                # Faults are square, for those who cannot tell the colours apart.
                corner = 2 if mood in ("warn", "bad") else radius
                painter.drawRoundedRect(box, corner, corner)
                if radius >= 9:
                    painter.setPen(theme.paper())
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)

    def _head(self) -> Head:
        return Head.within(QRectF(self.rect()), self.positions.values())
