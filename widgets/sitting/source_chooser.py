"""Choosing a source, with only the fields that it needs."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSizePolicy, QWidget

from ...pipeline.acquire.addresses import Address
from ...pipeline.acquire.boards import Board, Field
from ...pipeline.acquire.lsl import UNITS
from ..basics import button, column, label, panel, plain_tip, row

KINDS = {
    "simulator": "Simulated person",
    "brainflow": "Headset (BrainFlow)",
    "lsl": "Stream (LSL)",
    "replay": "Replay a file",
}
SPEEDS = (1, 5, 20, 100)


def narrow_combo(name: str, *, editable: bool = False) -> QComboBox:
    """A list whose longest entry does not set the width of its panel."""
    made = QComboBox()
    made.setAccessibleName(name)
    made.setEditable(editable)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(8)
    return made


class SourceChooser(QWidget):
    kind_chosen = Signal(str)
    search_requested = Signal()  # for streams or for serial ports, as the kind has it
    file_requested = Signal()
    speed_chosen = Signal(float)
    connect_clicked = Signal()  # which disconnects when connected

    def __init__(self) -> None:
        super().__init__()
        self.kind, self.board = narrow_combo("Source"), narrow_combo("Headset")
        self.stream, self.speed = narrow_combo("Stream", editable=True), narrow_combo("Speed")
        self.port, self.units = narrow_combo("Serial port", editable=True), narrow_combo("Units")
        self.file = button("Choose a file…", self.file_requested.emit)
        self.search = button("Find", self.search_requested.emit, "Search this computer and its network")
        self.connect_button = button("Connect", self.connect_clicked.emit)
        self.state = label(muted=True, wrap=True)
        self._wanted = Address("simulator")
        self._path = ""
        self._entries: dict[str, QLineEdit] = {}
        self._form = QFormLayout()
        self._lay_out()
        self.kind.currentIndexChanged.connect(self._show_kind)
        self.board.currentIndexChanged.connect(self._show_fields)
        self.speed.activated.connect(lambda: self.speed_chosen.emit(self.speed.currentData()))
        self._show_kind()

    def address(self) -> Address:
        kind, board = self.kind.currentData(), self._board()
        if kind == "brainflow" and board:
            typed = {key: entry.text() for key, entry in self._entries.items()}
            return Address(kind, board.key, {f.key: typed.get(f.key, self.port.currentText()) for f in board.fields})
        if kind == "lsl":
            return Address(kind, self.stream.currentText(), {"units": self.units.currentData()})
        return Address(kind, self._path if kind == "replay" else "")

    def set_address(self, address: Address) -> None:
        self._wanted = address
        if address.kind == "lsl":
            self.stream.setCurrentText(address.target)
            self.units.setCurrentIndex(max(self.units.findData(address.settings.get("units")), 0))
        elif address.kind == "replay":
            self.set_file(address.target)
        self.kind.setCurrentIndex(max(self.kind.findData(address.kind), 0))
        self._select_wanted_board()

    def set_file(self, path: str) -> None:
        self._path = path
        name = self.fontMetrics().elidedText(Path(path).name, Qt.TextElideMode.ElideMiddle, 200)
        self.file.setText(name.replace("&", "&&") or "Choose a file…")
        self.file.setToolTip(plain_tip(path))

    def set_boards(self, boards: Sequence[Board]) -> None:
        self.board.clear()
        for board in boards:
            self.board.addItem(board.title, board)
        self._select_wanted_board()

    def set_ports(self, ports: Sequence[str]) -> None:
        _offer(self.port, ports)

    def set_streams(self, names: Sequence[str]) -> None:
        _offer(self.stream, names)

    def show_state(self, text: str, *, connected: bool, locked: bool, speed: float) -> None:
        self.state.setText(text)
        self.state.setVisible(bool(text))
        self.connect_button.setText("Disconnect" if connected else "Connect")
        self.connect_button.setEnabled(not locked)
        self.speed.setCurrentIndex(max(self.speed.findData(speed), 0))
        self.kind.setEnabled(not connected)
        self._details.setVisible(not connected)

    def _lay_out(self) -> None:
        for kind, title in KINDS.items():
            self.kind.addItem(title, kind)
        self.units.addItem("Units as the stream says", "")
        for unit in UNITS:
            self.units.addItem(f"The numbers are {unit.replace('u', 'µ')}", unit)
        for speed in SPEEDS:
            self.speed.addItem("Real time" if speed == 1 else f"{speed} × as fast", float(speed))
        ports = button("Find", self.search_requested.emit, "List the serial ports again")
        self._port_row, streams = (
            panel(row(self.port, ports)),
            panel(column(row(self.stream, self.search), self.units)),
        )
        for wide in (self.port, self.stream):
            wide.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._form.addRow("Serial port", self._port_row)
        self._pages = {"brainflow": panel(column(self.board, self._form)), "lsl": streams, "replay": self.file}
        self._details = panel(column(*self._pages.values()))
        layout = column(self.kind, self._details, row(self.speed, self.connect_button), self.state)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def _board(self) -> Board | None:
        return self.board.currentData()

    def _select_wanted_board(self) -> None:
        keys = [self.board.itemData(index).key for index in range(self.board.count())]
        wanted = self._wanted.target if self._wanted.target in keys else "cyton"
        if wanted in keys:
            self.board.setCurrentIndex(keys.index(wanted))
            self._show_fields()

    def _show_kind(self) -> None:
        kind = self.kind.currentData()
        for name, page in self._pages.items():
            page.setVisible(name == kind)
        self.speed.setVisible(kind in ("simulator", "replay"))
        self.kind_chosen.emit(kind)

    def _show_fields(self) -> None:
        while self._form.rowCount() > 1:
            self._form.removeRow(1)
        board = self._board()
        fields = board.fields if board else ()
        known = self._wanted.settings if board and board.key == self._wanted.target else {}
        typed = [field for field in fields if not (field.key == "serial_port" and field.required)]
        self._form.setRowVisible(0, len(typed) < len(fields))
        self.port.setCurrentText(known.get("serial_port") or self.port.currentText())
        self._entries = {field.key: self._add_entry(field, known.get(field.key, "")) for field in typed}

    def _add_entry(self, field: Field, text: str) -> QLineEdit:
        entry = QLineEdit(text)
        entry.setPlaceholderText(field.hint)
        self._form.addRow(field.title, entry)
        return entry


def _offer(combo: QComboBox, choices: Sequence[str]) -> None:
    typed = combo.currentText()
    combo.clear()
    combo.addItems(choices)
    if typed and (typed in choices or not choices):
        combo.setCurrentText(typed)
