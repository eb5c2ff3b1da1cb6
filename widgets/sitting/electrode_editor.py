"""Naming a device's channels after the electrodes on them, and choosing which to record."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from ...pipeline.eeg.montage import name_key
from ..basics import Banner, Dialog, answer_buttons, button, check_state, column, label, row


class ElectrodeEditor(Dialog):
    chosen = Signal(list, list)  # every channel's name, and whether each is recorded

    def __init__(self, names: Sequence[str], recorded: Collection[str], parent: QWidget) -> None:
        super().__init__(parent, "Electrodes")
        self.table, self.problem = QTableWidget(len(names), 1), Banner()
        self.table.setAccessibleName("Electrodes")
        self.table.setTabKeyNavigation(False)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self._items = [QTableWidgetItem(name) for name in names]
        for index, item in enumerate(self._items):
            item.setCheckState(check_state(item.text() in recorded))
            self.table.setItem(index, 0, item)
        answers = answer_buttons(self)
        every = button("Tick all", self._tick_all)
        every.setAutoDefault(False)
        advice = "Type each channel's electrode, such as C3. The names are remembered. Ticked ones are recorded."
        self.setLayout(column(label(advice, wrap=True), self.table, self.problem, row(every, answers)))
        self.resize(340, 520)

    def accept(self) -> None:
        self.setFocus()  # which commits a name that is being typed
        names = [item.text().strip() for item in self._items]
        ticks = [item.checkState() == Qt.CheckState.Checked for item in self._items]
        if not all(names) or len(set(map(name_key, names))) < len(names):
            self.problem.say("A name is empty or is used twice. Give each channel its own.", "bad")
        elif not any(ticks):
            self.problem.say("Nothing would be recorded. Tick at least one electrode.", "bad")
        else:
            self.chosen.emit(names, ticks)
            super().accept()

    def _tick_all(self) -> None:
        for item in self._items:
            item.setCheckState(Qt.CheckState.Checked)
