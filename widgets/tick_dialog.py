"""A dialog for ticking some of many names."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from .basics import Dialog, answer_buttons, button, check_state, column, label, row


class TickDialog(Dialog):
    chosen = Signal(list)  # the indices that are ticked

    def __init__(
        self,
        parent: QWidget,
        question: str,
        names: Sequence[str],
        ticked: Collection[int],
        shortcuts: Mapping[str, Collection[int]] | None = None,
    ) -> None:
        super().__init__(parent, "EEG Sieve")
        self.list = QListWidget()
        self.list.setWrapping(True)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setSpacing(1)
        self._items = [QListWidgetItem(f"{name}    ", self.list) for name in names]
        self._tick(ticked)
        groups = {"All": range(len(names)), "None": (), **(shortcuts or {})}
        quick = [button(text, partial(self._tick, indices)) for text, indices in groups.items()]
        for shortcut in quick:
            shortcut.setAutoDefault(False)
        buttons = answer_buttons(self)
        self.accepted.connect(self._answer)
        self.setLayout(column(label(question, wrap=True), self.list, row(*quick, None, buttons)))
        self.resize(620, 420)

    def _tick(self, indices: Collection[int]) -> None:
        for index, item in enumerate(self._items):
            item.setCheckState(check_state(index in indices))

    def _answer(self) -> None:
        self.chosen.emit([i for i, item in enumerate(self._items) if item.checkState() == Qt.CheckState.Checked])
