"""Help ▸ Check this computer."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QFrame, QScrollArea, QWidget

from ...pipeline.acquire.checks.headset_report import Finding
from ...pipeline.live.outputs.keyboard import STOP_KEY_LABEL
from ...pipeline.sitting import computer_check
from ...widgets.basics import Banner, button, column, label, panel, row
from ...widgets.sitting.findings_dialog import findings_grid
from ..services import sound
from ..services.computer_check import SoundCheck, check_screens
from ..services.jobs import Jobs
from ..services.settings import recordings_folder
from ..services.workspace import Workspace


class ComputerCheck(QDialog):
    def __init__(self, parent: QWidget, jobs: Jobs) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check this computer")
        self._jobs = jobs
        self._sound: SoundCheck | None = None
        self.findings: list[Finding] = []
        self.banner = Banner()
        self.view = QScrollArea(widgetResizable=True)
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.again = button("Check again", self.check)
        self.stop_key = button(f"Try {STOP_KEY_LABEL}", self._try_stop_key, "The key that stops a switch's keys")
        self.network = button("Try the network", self._try_network, "Send an empty LSL stream, and search for streams")
        self.copy = button("Copy the report", self._copy)
        self.note = label("The report names no person, folder or computer.", muted=True, wrap=True)
        self._actions = (self.again, self.stop_key, self.network, self.copy)
        for each in self._actions:
            each.setAutoDefault(False)
        self.setLayout(
            column(self.banner, self.view, self.note, row(*self._actions, None, button("Close", self.accept)))
        )
        line = self.fontMetrics().height()
        self.resize(46 * line, min(36 * line, 660))
        self.finished.connect(self._end)

    def check(self) -> None:
        folder = recordings_folder()

        def work() -> list[Finding]:
            sound.load_libraries()
            return computer_check.check_system(folder)

        self._start("Checking. Listen for a beep and a sentence.", work, self._add_sound_and_screens)

    def _add_sound_and_screens(self, found: Sequence[Finding]) -> None:
        self._sound = self._sound or SoundCheck(self)
        self.findings = [*self._sound.play(), check_screens(), *found]

    def _try_stop_key(self) -> None:
        prompt = f"Press {STOP_KEY_LABEL} within {computer_check.STOP_KEY_SECONDS} seconds."
        self._start(prompt, partial(computer_check.check_keys, wait_for_stop_key=True), self._replace)

    def _try_network(self) -> None:
        self._start("Searching for streams.", partial(computer_check.check_lsl, use_network=True), self._replace)

    def _replace(self, new: Finding) -> None:
        self.findings = [new if each.topic == new.topic else each for each in self.findings]

    def _start(self, prompt: str, work: Callable[[], object], done: Callable[..., object]) -> None:
        self.banner.say(prompt)
        for each in self._actions:
            each.setEnabled(False)
        self._jobs.start("Checking this computer", work, done, ended=self._show, key=self)

    def _show(self) -> None:
        result = computer_check.conclusion(self.findings)
        self.banner.say(result.text if self.findings else "The check did not finish.", result.mood)
        self.view.setWidget(panel(findings_grid(self.findings), 6))
        for each in self._actions:
            each.setEnabled(each is self.again or bool(self.findings))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(computer_check.report_text(self.findings))
        self.note.setText("Copied. The report names no person, folder or computer.")

    def _end(self) -> None:
        self._jobs.cancel(self)
        if self._sound:
            self._sound.close()


def check_computer(window: QWidget, _: Workspace, jobs: Jobs) -> None:
    """The dialog is kept, since its job may end after it was closed."""
    dialog = window.findChild(ComputerCheck) or ComputerCheck(window, jobs)
    dialog.open()
    dialog.check()
