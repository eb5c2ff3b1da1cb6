"""The operator's controls while a run is being recorded."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget

from ....pipeline.acquire.runs.protocol_run import BLINK, GAZE, LOST
from ....pipeline.acquire.runs.session import Session
from ....pipeline.sitting.state import Activity
from ....widgets.basics import Banner, button, column, label, row
from ....widgets.sitting.run_progress import RunProgress
from ...sitting.driver import Driver


class RunControl(QWidget):
    """For the runs of one activity. `question` is a banner for the tab to place where there is room."""

    def __init__(self, driver: Driver, activity: Activity) -> None:
        super().__init__()
        self._driver, self._runs, self._activity = driver, driver.runs, activity
        self._keys: list[QAction] = []
        order = self._runs.order
        self.progress, self.advice = RunProgress(), label(wrap=True)
        self.pause = self._keyed("Pause", "P", self._runs.toggle_pause, "The trial under way is repeated")
        self.reject = self._keyed("Reject", "R", partial(self._overrule, True), "The chosen trial, or the latest")
        self.restore = self._keyed("Restore", "U", partial(self._overrule, False), "Accept it after all")
        self.stop = button("Stop", self._runs.stop, "Everything so far is kept")
        self.relax = button("Relax the rule", partial(order, Session.relax), "Reject only larger ones")
        self.keep = button("Keep marked trials", partial(order, Session.keep_marked), "Stop rejecting for this")
        self.retry = button("Try again", partial(order, Session.carry_on))
        self.question = Banner(self.relax, self.keep, self.retry)
        layout = column(
            self.progress, self.advice, row(self.reject, self.restore), row(self.pause, self.stop), margins=0
        )
        self.setLayout(layout)
        self._runs.advanced.connect(self._draw)
        driver.deciding.decided.connect(self._draw)
        self._draw()

    @property
    def is_mine(self) -> bool:
        return self._runs.is_running and self._driver.state.activity == self._activity

    def _keyed(self, text: str, key: str, act: Callable[[], object], tip: str) -> QPushButton:
        """A button whose key works in the participant's window too, which may cover the only monitor."""
        action = QAction(self, shortcut=QKeySequence(key), enabled=False, autoRepeat=False)
        action.triggered.connect(lambda: act())
        self.addAction(action)
        self._driver.headset.stage.screen.addAction(action)
        self._keys.append(action)
        return button(f"{text} ({key})", act, tip)

    def _overrule(self, rejected: bool) -> None:
        if (index := self.progress.selected) >= 0:
            self._runs.order(lambda session, _: session.overrule(index, rejected))

    def _draw(self) -> None:
        status, scored = self._runs.status, self._driver.deciding.progress
        for action in self._keys:
            action.setEnabled(self.is_mine)
        if not (self.is_mine and status):
            self.question.say("")
            return
        self.progress.set_counts(status.accepted, status.wanted, status.seconds_left)
        self.progress.set_trials(status.trials, scored.outcomes if scored else ())
        for control in (self.reject, self.restore, self.progress.trials):
            control.setEnabled(bool(status.trials))
        self.advice.setText(self._runs.advice)
        self.pause.setText(f"{self._runs.pause_label} (P)")
        self.keep.setVisible(status.stuck != LOST)
        self.relax.setVisible(status.stuck in (BLINK, GAZE))
        self.question.say(status.stuck and f"Paused: trial after trial was rejected ({status.stuck}).", "warn")
