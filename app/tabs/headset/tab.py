"""What the Record and Live tabs have in common."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QLabel, QStackedWidget, QWidget

from ....pipeline.sitting.state import Activity, Aim
from ....pipeline.sitting.steps import Action, Offer
from ....widgets.basics import Banner, More, Part, button, column, label, panel, row, scrolling
from ...sitting.driver import Driver
from ..lead import Lead
from .run_control import RunControl
from .source_panel import SourcePanel


class HeadsetTab(QWidget):
    """The settings on the left give way to the run's controls while this tab records one."""

    def __init__(self, driver: Driver, aim: Aim, records: Activity, more: str) -> None:
        super().__init__()
        self.driver, self.headset, self.workspace = driver, driver.headset, driver.workspace
        self.source, self.control = SourcePanel(driver), RunControl(driver, records)
        self.more, self.trouble = More(more), Banner()
        self.lead = Lead(driver, aim, self.more, self._perform)
        self._side = QStackedWidget()
        self.headset.changed.connect(self._show_trouble)
        driver.runs.advanced.connect(self._show_side)

    def lay_out(self, settings: Sequence[Part], views: Sequence[Part], folded: QWidget) -> None:
        """The last view takes the spare room. `folded` holds the settings that a sitting seldom needs."""
        self._side.addWidget(scrolling(panel(column(*settings, self.more, folded, None), 2), sideways=False))
        self.more.add(folded)
        self._side.addWidget(self.control)
        self._side.setFixedWidth(19 * self.fontMetrics().height())
        main = column(*views, shares={views[-1]: 1})
        body = row(self._side, main, spacing=12)
        self.setLayout(column(self.lead, self.trouble, self.control.question, body, shares={body: 1}))
        self._show_trouble()
        self._show_side()

    def participant_view(self) -> QWidget:
        stage = self.headset.stage
        tip = "Full screen, on the second monitor if there is one. Escape closes it."
        missing = label(stage.missing, muted=True, wrap=True)
        stage.sound_changed.connect(missing.setText)
        preview, show = stage.preview(), button("Show the participant's screen", stage.open_screen, tip)
        return panel(column(preview, show, missing, shares={preview: 1}))

    def _perform(self, chosen: Offer) -> None:
        if chosen.action == Action.CONNECT:
            self.headset.address = self.source.chosen_address()
        self.driver.perform(chosen)

    def _show_trouble(self) -> None:
        self.trouble.say(self.headset.problem, "bad")

    def _show_side(self) -> None:
        self._side.setCurrentIndex(self.control.is_mine)


def heading(text: str) -> QLabel:
    made = label(text, bold=True)
    made.setContentsMargins(0, 6, 0, 0)
    return made


class SlowFlashes(QCheckBox):
    def __init__(self, driver: Driver) -> None:
        super().__init__("Slow flashes")
        self._driver = driver
        self.setToolTip("Under three flashes a second on the whole screen. Choices take twice as long.")
        self.clicked.connect(lambda on: driver.change(slow=on))
        driver.changed.connect(self._draw)
        self._draw()

    def _draw(self) -> None:
        self.setChecked(self._driver.state.setup.slow)
