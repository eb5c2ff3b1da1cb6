"""Editing a protocol's tasks, wording, timing, counts and breaks."""

from dataclasses import astuple
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...pipeline.acquire.protocol import LIMITS, Protocol, Task
from ...pipeline.base.errors import InputError
from ..basics import Banner, Dialog, answer_buttons, button, column, label, row

_NUMBERS = {
    "prepare_seconds": ("Instruction, until the first beep", " s"),
    "task_seconds": ("Task, until the second beep", " s"),
    "rest_seconds": ("Rest", " s"),
    "rest_varies": ("Rests are longer by up to", " s"),
    "trials_per_task": ("Trials of each task", ""),
    "practice_trials": ("Practice trials of each", ""),
    "break_every": ("A break after every", " trials"),
    "break_seconds": ("Each break lasts", " s"),
}
_COLUMNS = ("Class", "Instruction, shown and spoken", "Symbol")


class ProtocolEditor(Dialog):
    chosen = Signal(object)
    save_requested = Signal(object)

    def __init__(self, protocol: Protocol, parent: QWidget) -> None:
        super().__init__(parent, "Protocol")
        self.name, self.tasks, self.verdict = (QLineEdit(protocol.name), QTableWidget(0, len(_COLUMNS)), Banner())
        self.numbers = {key: _spin_box(key, getattr(protocol, key)) for key in _NUMBERS}
        self.opening = QLineEdit(protocol.opening, placeholderText="An explanation, shown and spoken at the start")
        self.opening.setCursorPosition(0)
        self.keep_blinks = QCheckBox("Keep trials with a blink, as a switch needs")
        self.screening = QCheckBox("This run is for choosing tasks")
        self.keep_blinks.setChecked(protocol.keep_blinks)
        self.screening.setChecked(protocol.screening)
        self.save = button("Save as a file…", lambda: self.save_requested.emit(self.protocol()))
        self.answers = answer_buttons(self)
        self._lay_out()
        for task in protocol.tasks:
            self._add(task)
        for changed in (
            self.name.textChanged,
            self.tasks.itemChanged,
            *(n.valueChanged for n in self.numbers.values()),
        ):
            changed.connect(self._check)
        self._check()

    def protocol(self) -> Protocol:
        cells = [[self.tasks.item(r, c) for c in range(len(_COLUMNS))] for r in range(self.tasks.rowCount())]
        words = [[" ".join(cell.text().split()) if cell else "" for cell in line] for line in cells]
        numbers: dict[str, Any] = {key: box.value() for key, box in self.numbers.items()}
        numbers |= {"keep_blinks": self.keep_blinks.isChecked(), "screening": self.screening.isChecked()}
        numbers["opening"] = " ".join(self.opening.text().split())
        return Protocol(self.name.text().strip() or "Untitled", tuple(Task(*line) for line in words), **numbers)

    def accept(self) -> None:
        self.setFocus()  # which commits a cell that is being typed in
        if self._check():
            self.chosen.emit(self.protocol())
            super().accept()

    def _lay_out(self) -> None:
        self.tasks.setHorizontalHeaderLabels(_COLUMNS)
        self.tasks.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.tasks.setColumnWidth(0, 130)
        self.tasks.setColumnWidth(2, 70)
        self.tasks.verticalHeader().hide()
        self.tasks.setTabKeyNavigation(False)
        self.tasks.setAccessibleName("Tasks")
        self.add, self.remove = button("Add a task", self._add_new), button("Remove it", self._remove)
        for other in (self.add, self.remove, self.save):
            other.setAutoDefault(False)
        heading, forms = QFormLayout(), (QFormLayout(), QFormLayout())
        heading.addRow("Name", self.name)
        heading.addRow("Opening", self.opening)
        for index, (key, (title, _)) in enumerate(_NUMBERS.items()):
            forms[index // 4].addRow(title, self.numbers[key])
        forms[0].addRow(self.keep_blinks)
        forms[1].addRow(self.screening)
        hint = label("{number} in an instruction becomes a new number each time.", muted=True)
        tools = row(self.add, self.remove, None, hint)
        self.setLayout(column(heading, self.tasks, tools, row(*forms), self.verdict, row(self.save, self.answers)))
        self.resize(720, 560)

    def _add(self, task: Task) -> None:
        line = self.tasks.rowCount()
        self.tasks.insertRow(line)
        for index, text in enumerate(astuple(task)):
            self.tasks.setItem(line, index, QTableWidgetItem(text))

    def _add_new(self) -> None:
        self._add(Task(f"task {self.tasks.rowCount() + 1}"))
        self.tasks.setCurrentCell(self.tasks.rowCount() - 1, 0)
        self.tasks.setFocus()

    def _remove(self) -> None:
        self.tasks.removeRow(self.tasks.currentRow())
        self._check()

    def _check(self) -> bool:
        try:
            self.verdict.say(self.protocol().summary())
            sound = True
        except InputError as error:
            self.verdict.say(str(error), "bad")
            sound = False
        self.save.setEnabled(sound)
        self.answers.button(QDialogButtonBox.StandardButton.Ok).setEnabled(sound)
        return sound


def _spin_box(key: str, value: float) -> QSpinBox | QDoubleSpinBox:
    least, most = LIMITS[key]
    if isinstance(least, int):
        box = QSpinBox(minimum=least, maximum=int(most), value=int(value))
        box.setSpecialValueText("never" if key == "break_every" else "")
    else:
        box = QDoubleSpinBox(decimals=2, minimum=least, maximum=most, singleStep=0.5, value=value)
    box.setSuffix(_NUMBERS[key][1])
    return box
