"""Choosing, editing, opening and saving a protocol."""

from contextlib import suppress

from PySide6.QtWidgets import QWidget

from ....pipeline.acquire.protocol import BUILT_IN, Protocol, load_protocol, protocol_from
from ....pipeline.roads import ROADS
from ....widgets.basics import button, column, label, panel, row
from ....widgets.pickers import Choice, narrow_combo
from ....widgets.sitting.protocol_editor import ProtocolEditor
from ...services.messages import ask_to_open, ask_to_save
from ...services.settings import remember, remembered
from ...sitting.driver import Driver
from ..headset.tab import SlowFlashes

_KINDS = "Protocols (*.json)"
_OWN = "record/own_protocols"


class ProtocolPanel(QWidget):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver = driver
        self._protocols: list[Protocol] = []
        self.choice, self.summary = narrow_combo("Protocol"), label(muted=True, wrap=True)
        for protocol in (*map(load_protocol, BUILT_IN), *_own_protocols()):
            self._list(protocol)
        self.edit = button("Edit…", self._edit, "Change tasks, wording, timing and breaks, and save them as a file")
        self.open = button("Open…", self._open, "Use a protocol file")
        self.buttons = panel(row(self.edit, self.open))
        self.road = Choice(((road.title, name) for name, road in ROADS.items()), letters=8)
        self.road.setAccessibleName("The road")
        self.slow = SlowFlashes(driver)
        self._tasks = panel(column(self.choice, self.buttons))
        self.setLayout(column(self.road, self._tasks, self.slow, self.summary, margins=0))
        self.road.chosen.connect(lambda: driver.choose_road(self.road.value))
        self.choice.activated.connect(lambda index: driver.choose_protocol(self._protocols[index]))
        driver.changed.connect(self._draw)
        self._draw()

    def use(self, protocol: Protocol) -> None:
        if protocol not in self._protocols:
            own = dict.fromkeys([*_own_protocols(), protocol])  # another window may have added some
            remember(_OWN, [each.as_json() for each in own])
        self._driver.choose_protocol(protocol)

    def _draw(self) -> None:
        setup, protocol = self._driver.state.setup, self._driver.state.protocol
        self.road.set_value(setup.road)
        self.slow.setVisible(self._driver.state.road.is_flashing)
        self._tasks.setVisible(isinstance(protocol, Protocol))
        self.summary.setText(protocol.summary())
        if isinstance(protocol, Protocol):
            if protocol not in self._protocols:
                self._list(protocol)
            self.choice.setCurrentIndex(self._protocols.index(protocol))

    def _list(self, protocol: Protocol) -> None:
        earlier = sum(protocol.name == other.name for other in self._protocols)
        self._protocols.append(protocol)
        self.choice.addItem(protocol.name + {0: "", 1: " (edited)"}.get(earlier, f" (edit {earlier})"))

    def _edit(self) -> None:
        editor = ProtocolEditor(self._protocols[self.choice.currentIndex()], self)
        editor.chosen.connect(self.use)
        editor.save_requested.connect(self._save)
        editor.open()

    def _open(self) -> None:
        if paths := ask_to_open(self, "Open a protocol", _KINDS):
            self._driver.jobs.start("Opening the protocol", lambda: load_protocol(paths[0]), self.use)

    def _save(self, protocol: Protocol) -> None:
        if path := ask_to_save(self, "Save the protocol", "protocol.json", _KINDS):
            self._driver.jobs.start("Saving the protocol", lambda: protocol.save(path))


def _own_protocols() -> list[Protocol]:
    """Every protocol that was edited or opened on this computer."""
    with suppress(ValueError):
        return [protocol_from(each) for each in remembered(_OWN, list)]
    return []
