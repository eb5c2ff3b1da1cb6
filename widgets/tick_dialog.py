"""A dialog for ticking some of many names."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from .basics import button, column, label, row


class TickDialog(QDialog):
    chosen = Signal(list)  # the indices that are ticked

    def __init__(
        self,
        parent: QWidget,
        question: str,
        names: Sequence[str],
        ticked: Collection[int],
        shortcuts: Mapping[str, Collection[int]] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("EEG Sieve")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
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
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._answer)
        self.setLayout(column(label(question, wrap=True), self.list, row(*quick, None, buttons)))
        self.resize(620, 420)

    def _tick(self, indices: Collection[int]) -> None:
        for index, item in enumerate(self._items):
            item.setCheckState(Qt.CheckState.Checked if index in indices else Qt.CheckState.Unchecked)

    def _answer(self) -> None:
        self.chosen.emit([i for i, item in enumerate(self._items) if item.checkState() == Qt.CheckState.Checked])
