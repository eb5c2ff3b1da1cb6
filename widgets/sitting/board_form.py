"""The settings of one BrainFlow board. What few people need is folded away."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ...pipeline.acquire.sources.boards import Board, Field
from ..basics import FoldOut, column, panel, plain_tip

_REST = Field("", "Other BrainFlow parameters", "name=value; name=value")


class BoardForm(QWidget):
    """`port_row` holds `port`, the list of serial ports, and shows for a board that needs one."""

    def __init__(self, port: QComboBox, port_row: QWidget) -> None:
        super().__init__()
        self.entries: dict[str, QLineEdit] = {}
        self._port, self._has_port = port, False
        self._main, self._more = QFormLayout(), QFormLayout()
        for form in (self._main, self._more):
            form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._main.addRow("Serial port", port_row)
        self.more = FoldOut("More settings", panel(self._more))
        self.setLayout(column(self._main, self.more, margins=0))

    def show_board(self, board: Board, known: Mapping[str, str]) -> None:
        for form, kept in ((self._main, 1), (self._more, 0)):
            while form.rowCount() > kept:
                form.removeRow(kept)
        typed = [field for field in board.fields if not (field.key == "serial_port" and field.required)]
        self._has_port = len(typed) < len(board.fields)
        self._main.setRowVisible(0, self._has_port)
        self._port.setCurrentText(known.get("serial_port") or self._port.currentText())
        own = {field.key for field in (*board.fields, *board.more)}
        texts = {**known, _REST.key: "; ".join(f"{key}={value}" for key, value in known.items() if key not in own)}
        self.entries = {
            field.key: _add_entry(form, field, texts.get(field.key, ""))
            for form, fields in ((self._main, typed), (self._more, (*board.more, _REST)))
            for field in fields
        }

    def settings(self) -> dict[str, str]:
        texts = {key: entry.text().strip() for key, entry in self.entries.items()}
        pairs = [part.partition("=") for part in texts.pop(_REST.key, "").split(";") if part.strip()]
        if self._has_port:
            texts["serial_port"] = self._port.currentText()
        return {key: text for key, text in texts.items() if text} | {key.strip(): text for key, _, text in pairs}


def _add_entry(form: QFormLayout, field: Field, text: str) -> QLineEdit:
    entry = QLineEdit(str(text) or field.default)
    entry.setCursorPosition(0)
    entry.setPlaceholderText(field.default or field.hint)
    entry.setToolTip(plain_tip(field.hint))
    form.addRow(field.title, entry)
    return entry
