"""Where decisions and commands go besides the screen. Everything is off at each start."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from ....pipeline.acquire.sources.lsl import OUTLET_NAME, DecisionOutlet
from ....pipeline.base.errors import InputError
from ....pipeline.live.decider import Decision
from ....pipeline.live.outputs.keyboard import KEYS, STOP_KEY, WARNING, Keyboard, open_keyboard
from ....pipeline.live.outputs.lsl import MARKERS_NAME, MarkerOutlet
from ....pipeline.model.trained import Model
from ....widgets.basics import column, plain_tip, row
from ....widgets.pickers import Choice
from ...services.jobs import Jobs
from ...services.sitting import Sitting

_TOO_LATE = 1.0  # seconds after which a key would surprise


class OutputPanel(QWidget):
    refused = Signal(Exception)
    _stop_pressed = Signal()

    def __init__(self, jobs: Jobs, sitting: Sitting) -> None:
        super().__init__()
        self._jobs, self._sitting, self._model = jobs, sitting, None
        self._decisions: DecisionOutlet | None = None
        self._markers: MarkerOutlet | None = None
        self._keyboard: Keyboard | None = None
        self.key_of: dict[str, Choice] = {}
        self.keys, self.markers = QCheckBox("Press a key"), QCheckBox("Send commands to LSL")
        self.send, self._choices = QCheckBox("Send decisions to LSL"), QHBoxLayout()
        self.keys.setToolTip(plain_tip(f"In whichever other program has the focus. {WARNING}"))
        for tick, name in ((self.send, OUTLET_NAME), (self.markers, MARKERS_NAME)):
            tick.setToolTip(plain_tip(f"As the stream “{name}”, which anyone on this network can read"))
        layout = column(row(self.keys, self._choices, None), row(self.markers, self.send, None))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.keys.toggled.connect(self._switch_keys)
        self.markers.toggled.connect(self._switch_markers)
        self.send.toggled.connect(self._switch_decisions)
        self._stop_pressed.connect(self.turn_off, Qt.ConnectionType.QueuedConnection)
        sitting.outputs_off_requested.connect(self.turn_off)

    def stop_key_for(self, window: QWidget) -> None:
        """Let the stop key work there even while this tab is hidden."""
        QShortcut(QKeySequence(STOP_KEY), window, self.turn_off, context=Qt.ShortcutContext.WindowShortcut)

    def set_model(self, model: Model | None) -> None:
        self.turn_off()
        self._model = model
        for choice in self.key_of.values():
            choice.deleteLater()
        self.key_of = {}
        for index, name in enumerate(model.classes[:-1] if model and model.control else ()):
            self.key_of[name] = choice = Choice((f"{name[:12]}: {key}", key) for key in KEYS)
            choice.setCurrentIndex(index)
            choice.setAccessibleName(f"The key for {name}")
            choice.chosen.connect(self._report)
            self._choices.addWidget(choice)
        self.send.setEnabled(model is not None)
        for tick in (self.keys, self.markers):
            tick.setVisible(bool(self.key_of))

    def turn_off(self) -> None:
        for tick in (self.keys, self.markers, self.send):
            tick.setChecked(False)

    def stream(self, decision: Decision) -> None:
        """On the acquisition thread, so that a busy window delays nobody."""
        if outlet := self._decisions:
            outlet.send(decision.smoothed, decision.label)
        if decision.command and (markers := self._markers):
            markers.send(decision.command)

    def press(self, command: str, given_at: float) -> None:
        is_ours = QGuiApplication.applicationState() == Qt.ApplicationState.ApplicationActive
        if self._keyboard and not is_ours and time.monotonic() - given_at < _TOO_LATE:
            self._keyboard.press(self.key_of[command].value)

    def _switch_keys(self, on: bool) -> None:
        if self._keyboard:
            self._keyboard.close()
        self._keyboard = None
        try:
            self._keyboard = open_keyboard(self._stop_pressed.emit) if on else None
        except InputError as error:
            self.keys.setChecked(False)
            self.refused.emit(error)
        self._report()

    def _switch_markers(self, on: bool) -> None:
        self._open("_markers", self.markers, MarkerOutlet if on else None)

    def _switch_decisions(self, on: bool) -> None:
        self._open(
            "_decisions", self.send, partial(DecisionOutlet, self._model.classes) if on and self._model else None
        )

    def _open(self, name: str, tick: QCheckBox, make: Callable[[], object] | None) -> None:
        def refuse(error: Exception) -> None:
            tick.setChecked(False)
            self.refused.emit(error)

        setattr(self, name, None)
        self._jobs.cancel(tick)
        if make:
            self._jobs.start("Opening the LSL stream", make, partial(setattr, self, name), refused=refuse, key=tick)
        self._report()

    def _report(self) -> None:
        words = []
        if self._keyboard:
            keys = ", ".join(f"“{name}” presses {choice.value}" for name, choice in self.key_of.items())
            words.append(f"{keys} in the program that has the focus, never in EEG Sieve.")
        if self.markers.isChecked() or self.send.isChecked():
            words.append("Sending to LSL.")
        self._sitting.update(outputs=" ".join([*words, WARNING]) if words else "")
