"""A row of buttons of which one is down: quieter than tabs within tabs."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QButtonGroup, QPushButton, QWidget

from .basics import row

_LOOKS = (
    "QPushButton { padding: 4px 12px; border: 1px solid transparent; border-radius: 5px }"
    "QPushButton:hover { background: rgba(128, 128, 128, 45) }"
    "QPushButton:checked { background: #0b68b4; color: white }"
    "QPushButton:focus { border-color: #7dbcf5 }"
)


class Switcher(QWidget):
    switched = Signal(int)

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        self.buttons = [QPushButton(title) for title in titles]
        self._group = QButtonGroup(self)
        for index, made in enumerate(self.buttons):
            made.setCheckable(True)
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            made.setShortcut(f"Alt+{index + 1}")
            made.setToolTip(made.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
            self._group.addButton(made, index)
        layout = row(*self.buttons)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        self._group.idClicked.connect(self.switched)
        self.setStyleSheet(_LOOKS)

    @property
    def current(self) -> int:
        return self._group.checkedId()

    def set_current(self, index: int) -> None:
        self.buttons[index].setChecked(True)

    def set_offered(self, index: int, offered: bool) -> None:
        self.buttons[index].setVisible(offered)
