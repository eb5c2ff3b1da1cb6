"""Steering the simulated person, for trying Live without a headset."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QPushButton, QWidget

from ....pipeline.acquire.sources.simulator import SimulatedPerson
from ....pipeline.acquire.sources.virtual import SimulatorSource
from ....pipeline.sitting.state import Activity
from ....widgets.basics import column, label, panel, row
from ....widgets.pickers import narrow_combo
from ...sitting.driver import Driver

_ARTIFACTS = {"blink": "Blink", "look": "Look around", "clench": "Clench the jaw", "pop": "Pop an electrode"}


class SimulatedPanel(QWidget):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver, self._headset = driver, driver.headset
        self._classes: tuple[str, ...] = ()
        self.thought, self.disturb = narrow_combo("What the simulated person imagines"), QPushButton("Disturb")
        self.next_day = QCheckBox("It is the next day")
        self.next_day.setToolTip("The cap sits a little elsewhere, and gains and alpha differ")
        menu = QMenu(self)
        for kind, text in _ARTIFACTS.items():
            menu.addAction(text, partial(self._tell, partial(SimulatedPerson.make, artifact=kind)))
        self.disturb.setMenu(menu)
        self.extras = panel(row(self.next_day, self.disturb))
        self.wish = QLineEdit("Yes", placeholderText="nothing")
        self._saying = panel(row(label("Wants to say"), self.wish))
        self.wish.setToolTip(
            "An answer, a phrase or a word to spell. If it is empty, the simulated person does not answer."
        )
        for signal in (self.wish.textChanged, self.wish.returnPressed, self._headset.changed):
            signal.connect(self._set_wish)
        self.setLayout(column(self.thought, self._saying, self.extras, margins=0))
        self.thought.currentIndexChanged.connect(self.think)
        self.next_day.toggled.connect(self._set_day)
        self._headset.changed.connect(self._set_day)
        driver.changed.connect(self._draw)
        self._draw()

    def _draw(self) -> None:
        state = self._driver.state
        self.setVisible(bool(state.model and self._headset.device) and self._headset.address.kind == "simulator")
        if state.model and state.model.classes != self._classes:
            self._classes = state.model.classes
            self.thought.clear()
            self.thought.addItem("Imagines nothing")
            for name in self._classes:
                self.thought.addItem(f"Imagines {name}", name)
        if state.activity != Activity.USING:
            self.thought.setCurrentIndex(0)
        self.thought.setVisible(state.activity == Activity.USING)
        self._saying.setVisible(state.activity == Activity.CONVERSING)

    def _set_wish(self) -> None:
        if (acquisition := self._headset.acquisition) and isinstance(acquisition.source, SimulatorSource):
            acquisition.post(partial(setattr, acquisition.source, "wish", self.wish.text().strip()))

    def think(self) -> None:
        self._tell(partial(SimulatedPerson.think, task=self.thought.currentData()))

    def _set_day(self) -> None:
        self._tell(partial(SimulatedPerson.begin_day, day=int(self.next_day.isChecked())))

    def _tell(self, order: Callable[[SimulatedPerson], object]) -> None:
        acquisition = self._headset.acquisition
        if acquisition and isinstance(acquisition.source, SimulatorSource):
            acquisition.post(partial(order, acquisition.source.person))
