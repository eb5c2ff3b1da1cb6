"""What the test of a headset found, and what to put right."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from ...pipeline.acquire.checks.headset_report import Finding
from .. import theme
from ..basics import Banner, Dialog, button, column, label, panel, row, without_flags

_WORDS = {"good": "Good", "warn": "Check", "bad": "Fault"}


class FindingsDialog(Dialog):
    save_requested = Signal()

    def __init__(self, device: str, result: Finding, findings: Sequence[Finding], parent: QWidget) -> None:
        super().__init__(parent, "Test of the headset")
        self.banner, self.note = Banner(), label("The file holds no EEG.", muted=True, wrap=True)
        self.banner.say(result.text, result.mood, device)
        self.save = button("Save for a bug report…", self.save_requested.emit)
        close = button("Close", self.accept)
        self.save.setAutoDefault(False)
        close.setDefault(True)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(table := panel(findings_grid(findings), 6))
        buttons = row(self.save, self.note, close, shares={self.note: 1})
        self.setLayout(column(self.banner, scroll, buttons))
        line = self.fontMetrics().height()
        self.resize(42 * line, min(table.heightForWidth(40 * line) + 8 * line, 660))


def findings_grid(findings: Sequence[Finding]) -> QGridLayout:
    grid, top = QGridLayout(), Qt.AlignmentFlag.AlignTop
    grid.setHorizontalSpacing(16)
    grid.setVerticalSpacing(10)
    for index, finding in enumerate(findings):
        words = column(label(finding.text, wrap=True))
        words.setSpacing(2)
        if finding.remedy:
            words.addWidget(label(without_flags(finding.remedy), muted=True, wrap=True))
        grid.addWidget(label(finding.topic, bold=True), index, 0, top)
        grid.addWidget(_grade(finding.mood), index, 1, top)
        grid.addLayout(words, index, 2)
    grid.setColumnStretch(2, 1)
    grid.setRowStretch(len(findings), 1)
    return grid


def _grade(mood: str) -> QLabel:
    made = label(_WORDS.get(mood, ""), bold=True)
    if mood in _WORDS:
        palette = made.palette()
        palette.setColor(QPalette.ColorRole.WindowText, theme.mood_colour(mood))
        made.setPalette(palette)
    return made
