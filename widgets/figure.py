"""A drawing with the words that it needs to stand alone."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLayout, QSizePolicy, QWidget

from .basics import column, label, panel


class Figure(QWidget):
    def __init__(self, content: QWidget | QLayout) -> None:
        super().__init__()
        self.title, self.caption = label(bold=True, wrap=True, scale=1.1), label(muted=True, wrap=True)
        self.caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for words in (self.title, self.caption):  # a long name without spaces must not widen the window
            words.setMinimumWidth(1)
        content = panel(content) if isinstance(content, QLayout) else content
        content.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        layout = column(self.title, content, self.caption)
        layout.setStretch(1, 1)
        layout.setContentsMargins(12, 8, 12, 8)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.describe("", "")

    def describe(self, title: str, caption: str, hint: str = "") -> None:
        """`hint` says what the user can do here, and stays out of a saved picture."""
        self._lasting = caption
        for words, text in ((self.title, title), (self.caption, f"{caption} {hint}".strip())):
            words.setText(text)
            words.setVisible(bool(text))

    @contextmanager
    def exporting(self) -> Iterator[None]:
        whole = self.caption.text()
        self.caption.setMinimumHeight(self.caption.height())  # so that nothing moves
        self.caption.setText(self._lasting)
        try:
            yield
        finally:
            self.caption.setText(whole)
            self.caption.setMinimumHeight(0)
