"""A run's counts, its time left, and its trials with their verdicts."""

import math
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from ...pipeline.files.sidecar import CuedTrial
from .. import theme
from ..basics import column, label
from .class_bars import ClassBars


class RunProgress(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.counts, self.time_left, self.trials = ClassBars(), label(muted=True), QListWidget()
        self.trials.setAccessibleName("Trials")
        self.trials.setMinimumHeight(60)
        self.setLayout(column(self.counts, self.time_left, self.trials, shares={self.trials: 1}, margins=0))

    @property
    def selected(self) -> int:
        """The trial that the operator has picked, or else the latest."""
        return self.trials.currentRow() if self.trials.selectedItems() else self.trials.count() - 1

    def set_counts(self, accepted: Mapping[str, int], wanted: int, seconds_left: float) -> None:
        counts = accepted.values()
        self.counts.set_bars(list(accepted), [n / wanted for n in counts], [f"{n} / {wanted}" for n in counts])
        left = f"{math.ceil(seconds_left / 60)} min" if seconds_left > 90 else f"{seconds_left:.0f} s"
        self.time_left.setText(f"About {left} left")

    def set_trials(self, trials: Sequence[CuedTrial], outcomes: Sequence[str] = ()) -> None:
        """`outcomes` say how a model did on the first so many."""
        while self.trials.count() > len(trials):
            self.trials.takeItem(self.trials.count() - 1)
        new = len(trials) - self.trials.count()
        self.trials.addItems([""] * new)
        for index, trial in enumerate(trials):
            item, marks = self.trials.item(index), ", ".join(trial.marks)
            verdict = f"rejected: {trial.rejected}" if trial.rejected else marks and f"kept despite {marks}"
            verdict = "; ".join(filter(None, [*outcomes[index : index + 1], verdict]))
            text = f"{index + 1}.  {trial.task} – {verdict}" if verdict else f"{index + 1}.  {trial.task}"
            if item.text() != text:
                item.setText(text)
                item.setData(Qt.ItemDataRole.ForegroundRole, theme.mood_colour("bad") if trial.rejected else None)
        if new:
            # Or a key meant for the trial on screen would hit one that was picked long ago.
            self.trials.clearSelection()
            self.trials.scrollToBottom()
