"""A verdict as a word and up to three large figures."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from ...pipeline.evaluate.results import Verdict
from ...pipeline.model.held_out import KeyFigure
from .. import theme
from ..basics import column, label, row, without_flags

_MOST_FIGURES = 3


class VerdictCard(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.word, self.message = label(bold=True, wrap=True, scale=2.4), label(muted=True, wrap=True)
        self.figures = [(label(bold=True, scale=3.2), label(wrap=True)) for _ in range(_MOST_FIGURES)]
        for each in (self.word, self.message, *(part for pair in self.figures for part in pair)):
            each.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        pairs = (column(*pair, spacing=0) for pair in self.figures)
        figures = row(None, *pairs, None, spacing=3 * self.fontMetrics().height())
        layout = column(
            None, self.word, figures, self.message, None, spacing=self.fontMetrics().height(), margins=(80, 0, 80, 0)
        )
        self.setLayout(layout)

    def show_verdict(self, verdict: Verdict | None, figures: Sequence[KeyFigure] = ()) -> None:
        self.word.setText(verdict.headline if verdict else "")
        self.message.setText(without_flags(verdict.message) if verdict else "")
        if verdict:
            palette = self.word.palette()
            palette.setColor(QPalette.ColorRole.WindowText, theme.mood_colour(verdict.mood))
            self.word.setPalette(palette)
        for index, (value, meaning) in enumerate(self.figures):
            figure = figures[index] if index < len(figures) else KeyFigure("", "")
            for part, text in ((value, figure.value), (meaning, figure.meaning)):
                part.setText(text)
                part.setVisible(bool(text))
