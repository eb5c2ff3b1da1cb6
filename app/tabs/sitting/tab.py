"""What the Record and Live tabs have in common: a source, a participant, and runs that are recorded."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QStackedWidget, QWidget

from ....pipeline.acquire.protocol import Protocol
from ....pipeline.acquire.runs.session import Status
from ....pipeline.acquire.runs.storage import new_run
from ....pipeline.acquire.sources.source import Device
from ....pipeline.base.errors import InputError
from ....pipeline.files.runs.recorder import Recorder
from ....pipeline.participants.folder import Participant
from ....pipeline.participants.history import history_of
from ....widgets.basics import Banner, EmptyView, Part, button, column, label, panel, row
from ...services.jobs import Jobs
from ...services.sitting import recordings_folder
from ...services.workspace import Workspace
from .destination import Destination
from .headset import Headset
from .run_control import RunControl
from .signal_view import SignalView
from .source_panel import SourcePanel


class SittingTab(QWidget):
    """The steps on the left give way to the run's controls while one is recorded."""

    taken = ""  # what to say while the other tab has the source

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self.workspace, self.jobs = workspace, jobs
        self.headset = Headset.of(workspace, jobs)
        self.source, self.destination = (
            SourcePanel(self.headset, workspace, jobs),
            Destination(self.headset, workspace.sitting),
        )
        self.control = RunControl(self.headset, jobs, workspace.sitting)
        self.trouble, self.message = Banner(), Banner()  # with the source; about all else
        self._connect = button("Connect", self.source.toggle, primary=True)
        self._side = QStackedWidget()
        self.control.began.connect(lambda: self._side.setCurrentIndex(1))
        self.control.ended.connect(self._run_ended)
        self._folder: Path | None = None
        self._follow_participant()
        self.headset.changed.connect(self._show_trouble)
        self.headset.changed.connect(self._report)
        workspace.sitting.changed.connect(self._follow_participant)

    def may_close(self) -> bool:
        return self.control.may_close()

    def shutdown(self) -> None:
        self.headset.shutdown()

    def lay_out(self, steps: Sequence[Part], views: Sequence[QWidget]) -> None:
        """The last view takes the spare room."""
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(content := panel(column(*steps), 2))
        for backdrop in (content, scroll.viewport()):
            backdrop.setAutoFillBackground(False)
        self._side.addWidget(scroll)
        self._side.addWidget(self.control)
        self._side.setFixedWidth(19 * self.fontMetrics().height())
        main = column(self.trouble, self.control.question, self.message, *views)
        main.setStretch(main.count() - 1, 1)
        layout = row(self._side, main)
        layout.setSpacing(12)
        self.setLayout(layout)
        self._show_trouble()

    def signal_view(self, advice: str, *beside: QWidget) -> SignalView:
        return SignalView(self.headset, EmptyView(advice, self._connect), *beside)

    def participant_view(self) -> QWidget:
        stage = self.headset.stage
        tip = "Full screen, on the second monitor if there is one. Escape closes it."
        preview = stage.preview()
        preview.setFixedHeight(9 * self.fontMetrics().height())
        missing = label(stage.missing, muted=True, wrap=True)
        stage.sound_changed.connect(missing.setText)
        show = button("Show the participant's screen", lambda: stage.open_screen(self), tip)
        return panel(column(preview, show, missing))

    def record(self, protocol: Protocol, **options: Any) -> None:
        """Begin a new run. `options` are those of `new_run`."""
        try:
            code = self.destination.participant()
        except InputError as error:
            self.refuse(error)
            self.destination.code.setFocus()
            return
        self.message.say("")
        participant = Participant.of(recordings_folder(), code)
        self.workspace.sitting.code_given.emit(participant.code)
        self.control.record(partial(_new_run_of, participant, protocol, options), self.refuse)

    def refuse(self, error: Exception) -> None:
        self.message.say(str(error), "bad")

    def participant_changed(self) -> None:
        """Put away what was said of the last one."""
        self.message.say("")

    def _follow_participant(self) -> None:
        state = self.workspace.sitting.state
        if state.folder != self._folder:
            self._folder = state.folder
            self.headset.set_participant(state.code)
            if self.layout():
                self.participant_changed()

    def _report(self) -> None:
        headset = self.headset
        busy = headset.connecting or headset.reconnecting or headset.user is not None
        self.workspace.sitting.update(connected=headset.device is not None, busy=busy)

    def _show_trouble(self) -> None:
        problem, user = self.headset.problem, self.headset.user
        if not problem and isinstance(user, QWidget) and not self.isAncestorOf(user):
            self.trouble.say(self.taken)
        else:
            self.trouble.say(problem, "bad")
        self._connect.setEnabled(not self.headset.connecting)

    def _run_ended(self, status: Status) -> None:
        self._side.setCurrentIndex(0)
        # If the source is the cause, `trouble` is about to say so.
        if status.cause and self.headset.acquisition and not self.headset.acquisition.ended:
            self.refuse(status.cause)


def heading(text: str) -> QLabel:
    made = label(text, bold=True)
    made.setContentsMargins(0, 6, 0, 0)
    return made


def _new_run_of(participant: Participant, protocol: Protocol, options: dict[str, Any], device: Device) -> Recorder:
    """A simulated run would take the place of a real person's runs, headset and model at the next sitting."""
    if device.simulated and any(not run.sidecar.simulated for run in history_of(participant).runs):
        raise InputError(
            f"{participant.code} has real runs, and this source is not a person. Use another code, such as SIM1."
        )
    return new_run(participant.folder.parent, device, protocol, participant=participant.code, **options)
