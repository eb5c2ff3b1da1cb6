"""Above the tabs: whose data and model are in use, how far the sitting is, and whatever must stay in sight."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ...widgets.basics import Banner, button, column
from ...widgets.guide_bar import GuideBar

if TYPE_CHECKING:
    from ..sitting.driver import Driver


class Guide(QWidget):
    def __init__(self, show_home: Callable[[], object]) -> None:
        super().__init__()
        self.who = button("‹ Participants", show_home, "Back to the participants")
        self.pause, self.turn_off = button(""), button("")
        self.bar, self.running, self.outputs = GuideBar(self.who), Banner(self.pause), Banner(self.turn_off)
        self.setLayout(column(self.outputs, self.running, spacing=0, margins=0))

    def follow(self, driver: "Driver") -> None:
        from ...pipeline.live.outputs.keyboard import STOP_KEY_LABEL
        from ...pipeline.sitting import words
        from ...pipeline.sitting.steps import milestones

        def draw() -> None:
            state, runs = driver.state, driver.runs
            self.who.setText(f"‹ {state.code or 'Participants'}")
            self.bar.whose.setText(words.in_use(state))
            self.bar.show_steps(milestones(state) if state.is_guided else {})
            self.outputs.say(words.outputs_on(state, driver.sitting.outputs.on), "warn")
            self.running.say("", "bad", f"●  {runs.status.progress}" if runs.is_running and runs.status else "")
            self.pause.setText(runs.pause_label)

        self.turn_off.setText(f"Turn off ({STOP_KEY_LABEL})")
        self.turn_off.clicked.connect(lambda: driver.sitting.turn_off())
        self.pause.clicked.connect(driver.runs.toggle_pause)
        driver.changed.connect(draw)
        driver.runs.advanced.connect(draw)
        draw()
