"""The step that a tab leads with, and the message about what happened last."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from ...pipeline.sitting.state import Activity, Aim
from ...pipeline.sitting.steps import Offer, step_towards
from ...widgets.basics import Banner, More, column
from ...widgets.sitting.step_view import StepView
from ..sitting.driver import Driver


class Lead(QWidget):
    """It also folds `more` away when a guided sitting begins, and unfolds it when that ends."""

    def __init__(self, driver: Driver, aim: Aim, more: More, perform: Callable[[Offer], object] | None = None) -> None:
        super().__init__()
        self._driver, self._aim, self._more = driver, aim, more
        self.step, self.message = StepView(), Banner()
        self.setLayout(column(self.step, self.message, margins=0))
        self.step.chosen.connect(perform or driver.perform)
        driver.changed.connect(self._draw)
        self._draw()

    def _draw(self) -> None:
        state = self._driver.state
        self.step.show_step(step_towards(self._aim, state))
        # During any other run, the bar above the tabs speaks.
        self.step.setVisible(not self._driver.runs.is_running or state.activity == Activity.CONVERSING)
        self.message.say(*self._driver.message)
        self._more.fold_for(state.is_guided and state.participant)
