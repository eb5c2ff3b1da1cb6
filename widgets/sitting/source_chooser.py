"""Choosing a source, with only the fields that it needs."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...pipeline.acquire.sources.addresses import Address
from ...pipeline.acquire.sources.boards import Board
from ..basics import button, column, label, panel, plain_tip, row
from ..pickers import narrow_combo
from .board_form import BoardForm
from .stream_form import StreamForm

KINDS = {
    "simulator": "Simulated person",
    "brainflow": "Headset (BrainFlow)",
    "lsl": "Stream (LSL)",
    "replay": "Replay a file",
}
SPEEDS = (1, 5, 20, 100)


class SourceChooser(QWidget):
    kind_chosen = Signal(str)
    search_requested = Signal()  # for streams or for serial ports, as the kind has it
    file_requested = Signal()
    speed_chosen = Signal(float)
    disconnect_requested = Signal()

    def __init__(self, remembered: Callable[[str], Mapping[str, str]] = lambda board: {}) -> None:
        """`remembered` gives the settings that a board last had."""
        super().__init__()
        self._remembered = remembered
        self.kind, self.board = narrow_combo("Source"), narrow_combo("Headset")
        self.stream, self.speed = narrow_combo("Stream", editable=True), narrow_combo("Speed")
        self.port, self.units = narrow_combo("Serial port", editable=True), narrow_combo("Units")
        self.file = button("Choose a file…", self.file_requested.emit)
        self.search = button("Find", self.search_requested.emit, "Search this computer and its network")
        self.disconnect_button = button("Disconnect", self.disconnect_requested.emit)
        self.state = label(muted=True, wrap=True)
        self._wanted = Address("simulator")
        self._path = ""
        ports = button("Find", self.search_requested.emit, "List the serial ports again")
        self.board_form = BoardForm(self.port, panel(row(self.port, ports)))
        self.stream_form = StreamForm(self.stream, self.search, self.units)
        self._lay_out()
        self.kind.currentIndexChanged.connect(self._show_kind)
        self.board.currentIndexChanged.connect(self._show_fields)
        self.speed.activated.connect(lambda: self.speed_chosen.emit(self.speed.currentData()))
        self._show_kind()

    def address(self) -> Address:
        kind, board = self.kind.currentData(), self._board()
        if kind == "brainflow" and board:
            return Address(kind, board.key, self.board_form.settings())
        if kind == "lsl":
            return self.stream_form.address()
        return Address(kind, self._path if kind == "replay" else "")

    def set_address(self, address: Address) -> None:
        self._wanted = address
        if address.kind == "lsl":
            self.stream_form.set_address(address)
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
        typed = self.port.currentText()
        self.port.clear()
        self.port.addItems(ports)
        if typed and (typed in ports or not ports):
            self.port.setCurrentText(typed)

    def show_state(self, text: str, *, connected: bool, locked: bool, speed: float) -> None:
        self.state.setText(text)
        self.state.setVisible(bool(text))
        self.disconnect_button.setVisible(connected and not locked)
        self.speed.setCurrentIndex(max(self.speed.findData(speed), 0))
        self.kind.setVisible(not connected)
        self._details.setVisible(not connected)

    def _lay_out(self) -> None:
        for kind, title in KINDS.items():
            self.kind.addItem(title, kind)
        for speed in SPEEDS:
            self.speed.addItem("Real time" if speed == 1 else f"{speed} × as fast", float(speed))
        for wide in (self.port, self.stream):
            wide.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        boards = panel(column(self.board, self.board_form))
        self._pages = {"brainflow": boards, "lsl": self.stream_form, "replay": self.file}
        self._details = panel(column(*self._pages.values()))
        self.setLayout(column(self.kind, self._details, self.state, row(self.speed, self.disconnect_button), margins=0))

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
        if board := self._board():
            is_wanted = board.key == self._wanted.target
            self.board_form.show_board(board, self._wanted.settings if is_wanted else self._remembered(board.key))
