"""Choosing an LSL stream. Namesakes are listed with what tells them apart."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from ...pipeline.acquire.sources.addresses import Address
from ...pipeline.acquire.sources.lsl import UNITS
from ...pipeline.acquire.sources.streams import IDENTITY, Stream
from ..basics import FoldOut, column, label, panel, plain_tip, row


class StreamForm(QWidget):
    """A name may also be typed into `stream`."""

    def __init__(self, stream: QComboBox, search: QWidget, units: QComboBox) -> None:
        super().__init__()
        self._stream, self._units = stream, units
        self._choices: dict[str, tuple[str, Mapping[str, str]]] = {}  # by title: the name, and which of that name
        units.addItem("Units as the stream says", "")
        for unit in UNITS:
            units.addItem(f"The numbers are {unit.replace('u', 'µ')}", unit)
        self.keep = QLineEdit()
        self.keep.setPlaceholderText("names, with commas between them")
        title = label("Channels that were wrongly left out", wrap=True)
        title.setBuddy(self.keep)
        self.more = FoldOut("More settings", panel(column(title, self.keep)))
        self.setLayout(column(row(stream, search), units, self.more, margins=0))

    def address(self) -> Address:
        text = self._stream.currentText()
        name, which = self._choices.get(text, (text, {}))
        return Address("lsl", name, {"units": self._units.currentData(), "keep": self.keep.text(), **which})

    def set_address(self, address: Address) -> None:
        which = {key: address.settings[key] for key in IDENTITY if key in address.settings}
        self._stream.setCurrentText(self._titled(address.target, which))
        self._units.setCurrentIndex(max(self._units.findData(address.settings.get("units")), 0))
        self.keep.setText(address.settings.get("keep", ""))

    def set_streams(self, streams: Sequence[Stream]) -> None:
        chosen = self._stream.currentText()
        titles = [self._titled(each.name, each.settings_among(streams)) for each in streams]
        self._stream.clear()
        for index, (title, each) in enumerate(zip(titles, streams, strict=True)):
            self._stream.addItem(title)
            self._stream.setItemData(index, plain_tip(f"{each.kind} from {each.origin}"), Qt.ItemDataRole.ToolTipRole)
        self._stream.view().setMinimumWidth(self._stream.view().sizeHintForColumn(0) + 24)
        if chosen and (chosen in titles or not titles):
            self._stream.setCurrentText(chosen)

    def _titled(self, name: str, which: Mapping[str, str]) -> str:
        marks = [value[:8] if key == "uid" else value for key, value in which.items()]
        title = f"{name} ({', '.join(marks)})" if marks else name
        self._choices[title] = (name, which)
        return title
