"""Turning on the outputs: where decisions and commands go besides the screen."""

from PySide6.QtWidgets import QCheckBox, QWidget

from ....pipeline.live.outputs.keyboard import KEY_NAMES
from ....pipeline.live.outputs.lsl import DECISIONS_NAME, MARKERS_NAME
from ....pipeline.live.outputs.outputs import DECISIONS, KEYS, MARKERS, WARNING
from ....widgets.basics import column, plain_tip
from ....widgets.pickers import Choice
from ...sitting.driver import Driver


class OutputPanel(QWidget):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver = driver
        self.key_of: dict[str, Choice] = {}
        self.keys, self.markers = QCheckBox("Press a key"), QCheckBox("Send commands to LSL")
        self.send, self._choices = QCheckBox("Send decisions to LSL"), column()
        self._ticks = {KEYS: self.keys, MARKERS: self.markers, DECISIONS: self.send}
        self.keys.setToolTip(plain_tip(f"In whichever other program has the focus. {WARNING}"))
        for tick, name in ((self.send, DECISIONS_NAME), (self.markers, MARKERS_NAME)):
            tick.setToolTip(plain_tip(f"As the stream “{name}”, which anyone on this network can read"))
        self.setLayout(column(self.keys, self._choices, self.markers, self.send, margins=0))
        for kind, tick in self._ticks.items():
            tick.clicked.connect(lambda on, kind=kind: self._switch(kind, on))
        driver.changed.connect(self._draw)
        self._draw()

    def _switch(self, kind: str, on: bool) -> None:
        driver = self._driver
        driver.sitting.turn_off(kind)
        if on:
            with driver.refusing():
                opener = driver.sitting.turn_on(kind)
                driver.jobs.start(
                    "Turning on", opener, refused=driver.refuse, ended=driver.changed.emit, essential=True
                )

    def _draw(self) -> None:
        state = self._driver.state
        keys = state.setup.keys_for(state.model.commands if state.model else ())
        if list(keys) != list(self.key_of):
            self._list(list(keys))
        for command, key in keys.items():
            self.key_of[command].set_value(key)
        for kind, tick in self._ticks.items():
            tick.setChecked(kind in self._driver.sitting.outputs.on)
            tick.setEnabled(kind in state.possible_outputs)

    def _list(self, commands: list[str]) -> None:
        for choice in self.key_of.values():
            choice.deleteLater()
        self.key_of = {name: Choice((f"{name[:12]}: {key}", key) for key in KEY_NAMES) for name in commands}
        for name, choice in self.key_of.items():
            choice.setAccessibleName(f"The key for {name}")
            choice.chosen.connect(self._choose_keys)
            self._choices.addWidget(choice)

    def _choose_keys(self) -> None:
        chosen = {name: choice.value for name, choice in self.key_of.items()}
        self._driver.change(keys={**self._driver.state.setup.keys, **chosen})
        self._switch(KEYS, self.keys.isChecked())
