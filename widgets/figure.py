"""A drawing with the words that it needs to stand alone."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLayout, QScrollArea, QScrollBar, QSizePolicy, QWidget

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
        layout = column(self.title, content, self.caption, shares={content: 1}, spacing=4, margins=(12, 8, 12, 8))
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

    @property
    def words(self) -> str:
        """The title and the caption, as a saved picture has them."""
        return f"{self.title.text()}\n{self._lasting}".strip()

    @contextmanager
    def exporting(self, captioned: bool = True) -> Iterator[None]:
        """Without the hint and the scroll bars, and with room for all that would have to be scrolled to."""
        with ExitStack() as undo:
            undo.callback(self.caption.setText, self.caption.text())
            self.caption.setText(self._lasting)
            bars = [bar for bar in self.findChildren(QScrollBar) if bar.isVisible()]
            for part in bars if captioned else (*bars, self.title, self.caption):
                undo.callback(part.setVisible, not part.isHidden())
                part.hide()
            for area in self.findChildren(QScrollArea):
                if content := area.widget():
                    undo.callback(area.setMinimumSize, area.minimumSize())
                    area.setMinimumSize(content.minimumSize())
            yield
