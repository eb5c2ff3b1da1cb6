"""Steering the simulated person, for trying Live without a headset."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidget

from ....pipeline.acquire.cues import Cue, Phase
from ....pipeline.acquire.sources.simulator import SimulatedPerson
from ....pipeline.acquire.sources.virtual import SimulatorSource
from ....widgets.basics import column, row
from ....widgets.sitting.source_chooser import narrow_combo
from ..sitting.headset import Headset

_ARTIFACTS = {"blink": "Blink", "look": "Look around", "clench": "Clench the jaw", "pop": "Pop an electrode"}


class SimulatedPanel(QWidget):
    def __init__(self, headset: Headset) -> None:
        super().__init__()
        self._headset, self._classes = headset, ()
        self.thought, self.disturb = narrow_combo("What the simulated person imagines"), QPushButton("Disturb")
        self.next_day = QCheckBox("It is the next day")
        self.next_day.setToolTip("The cap sits a little elsewhere, and gains and alpha differ")
        menu = QMenu(self)
        for kind, text in _ARTIFACTS.items():
            menu.addAction(text, partial(self._tell, partial(SimulatedPerson.make, artifact=kind)))
        self.disturb.setMenu(menu)
        layout = column(self.thought, row(self.next_day, self.disturb))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.thought.currentIndexChanged.connect(self.think)
        self.next_day.toggled.connect(self._set_day)
        headset.changed.connect(self._set_day)

    def set_classes(self, classes: Sequence[str]) -> None:
        self._classes = tuple(classes)
        self.thought.clear()
        self.thought.addItem("Imagines nothing")
        for name in classes:
            self.thought.addItem(f"Imagines {name}", name)

    def think(self) -> None:
        acquisition, task = self._headset.acquisition, self.thought.currentData()
        if acquisition and self.thought.isEnabled():
            acquisition.post(partial(acquisition.source.expect, self._classes))
            acquisition.post(
                partial(acquisition.source.follow, Cue(Phase.TASK, task=task) if task else Cue(Phase.REST))
            )

    def _set_day(self) -> None:
        self._tell(partial(SimulatedPerson.begin_day, day=int(self.next_day.isChecked())))

    def _tell(self, order: Callable[[SimulatedPerson], object]) -> None:
        acquisition = self._headset.acquisition
        if acquisition and isinstance(acquisition.source, SimulatorSource):
            acquisition.post(partial(order, acquisition.source.person))
