"""Does what a step offers. Tabs draw the sitting, and hand what the user chose to `perform`."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from ...pipeline.acquire.protocol import Protocol
from ...pipeline.acquire.runs.session import Status
from ...pipeline.evaluate.results import Comparison
from ...pipeline.live.outputs.keyboard import STOP_KEY
from ...pipeline.roads import IMAGERY
from ...pipeline.sitting.state import Activity, Aim
from ...pipeline.sitting.steps import Action, Offer, other_road
from ..services.jobs import Jobs
from ..services.messages import offer
from ..services.settings import remember
from ..services.workspace import Workspace
from ..services.workspace_file import WorkspaceFile
from .context import Context
from .conversation import Conversation
from .deciding import Deciding
from .headset import Headset
from .participants import Participants
from .runs import Runs
from .today import Today
from .training import Training


class Driver(Context):
    def __init__(self, workspace: Workspace, jobs: Jobs, file: WorkspaceFile, window: QWidget) -> None:
        super().__init__(workspace, jobs, window)
        self.headset = Headset(self)
        self.runs, self.training = Runs(self, self.headset), Training(self, self.headset)
        self.today = Today(self, self.headset)
        self.deciding = Deciding(self, self.headset, self.runs, self.training)
        self.conversation = Conversation(self, self.headset, self.runs)
        self.participants = Participants(self, self.headset, self.training, file)
        self.runs.ended.connect(self._after_a_run)
        for each in (window, self.headset.stage.screen):
            QShortcut(QKeySequence(STOP_KEY), each, lambda: self.sitting.turn_off())

    def perform(self, chosen: Offer) -> None:
        do = partial(self._try, self._handlers()[chosen.action])
        if chosen.question:
            offer(self.window, chosen.question, chosen.label, do, risky=True)
        else:
            do()

    def choose_protocol(self, protocol: Protocol) -> None:
        remember("record/protocol", protocol.as_json())
        self.change(protocol=protocol.as_json())
        self.choose_road(IMAGERY)

    def choose_road(self, name: str) -> None:
        with self.refusing():
            self.sitting.choose_road(name)
            self.turn_to(Aim.RECORD)

    def report(self) -> None:
        from ..report.saving import Reporter  # late, since it brings the plots

        def keep(comparison: Comparison) -> None:
            if self.workspace.work.is_current(comparison):
                self.workspace.set_results(comparison, comparison.best)

        Reporter(self.window, self.jobs, keep).report(self.workspace.work, self.state.model, self.state.model_path)

    def may_close(self) -> bool:
        """During a run: pause, ask, and close the window again if the operator means it."""
        if not self.runs.is_running or self.runs.may_be_left or self.state.activity == Activity.CONVERSING:
            return True
        self.runs.pause()
        text = "The run is paused. All of it is saved, and a run of tasks can be continued at the next start."
        offer(self.window, text, "Close EEG Sieve", self._close_window, decline="Back to the run", risky=True)
        return False

    def close(self) -> None:
        super().close()
        self.headset.shutdown()

    def _close_window(self) -> None:
        self.runs.may_be_left = True
        self.window.close()

    def _handlers(self) -> dict[Action, Callable[[], object]]:
        state = self.state
        return {
            Action.CAN_SEE: partial(self.sitting.note_sight, True),
            Action.CANNOT_SEE: partial(self.sitting.note_sight, False),
            Action.NOT_PHOTOSENSITIVE: partial(self.sitting.note_photosensitivity, False),
            Action.PHOTOSENSITIVE: partial(self.sitting.note_photosensitivity, True),
            Action.TRY_OTHER_ROAD: lambda: (road := other_road(state)) and self.choose_road(road.name),
            Action.CONVERSE: partial(self._run, Activity.CONVERSING, self.conversation.start),
            Action.CONNECT: lambda: self.headset.connect_to(self.headset.address),
            Action.RECORD: partial(self._run, Activity.RECORDING, self.runs.calibrate),
            Action.CONTINUE_RUN: self.runs.continue_unfinished,
            Action.LEAVE_RUN: partial(self.runs.leave_unfinished, self._check),
            Action.GO_TO_RECORD: partial(self.turn_to, Aim.RECORD),
            Action.GO_TO_CHECK: partial(self.turn_to, Aim.CHECK),
            Action.GO_TO_USE: partial(self.turn_to, Aim.USE),
            Action.TRAIN: self.training.train,
            Action.RECORD_PROMISING: lambda: self._record_next(state.assessment and state.assessment.promising),
            Action.TRY_OTHER_TASKS: lambda: self._record_next(state.road.other_tasks()),
            Action.KEEP_MODEL: self.training.use_assessed,
            Action.OPEN_MODEL: self.training.ask_for_model,
            Action.BORROW_MODEL: self.sitting.allow_borrowing,
            Action.CHECK_TODAY: partial(self._if_fit, self.today.begin),
            Action.SKIP_TODAY: partial(self._accept_today, ()),
            Action.GO_ON_WITHOUT: lambda: self._accept_today(state.today.dispensable if state.today else ()),
            Action.START: partial(self._if_fit, self.deciding.start),
            Action.PRACTISE: partial(self._run, Activity.PRACTISING, self.deciding.practise),
            Action.TOP_UP: partial(self._run, Activity.PRACTISING, self.deciding.top_up),
            Action.STOP: self._stop,
        }

    def _try(self, handler: Callable[[], object]) -> None:
        self.say("")
        with self.refusing():
            handler()

    def _run(self, activity: Activity, begin: Callable[[], object]) -> None:
        """Begin a run once it is known whose it is. Their record may tell of a risk that nobody was warned of."""
        was_warned = self.state.setup.photosensitive

        def go_on() -> None:
            state = self.state
            if state.would_flash(activity) and state.setup.photosensitive and not was_warned:
                self.say(f"{state.code}'s record says that flashes may give them a seizure. Nothing was begun.", "bad")
            elif activity == Activity.RECORDING:
                begin()
            else:
                self._if_fit(begin)

        self.participants.once_named(partial(self._try, go_on))

    def _record_next(self, protocol: Protocol | None) -> None:
        if protocol:
            self.choose_protocol(protocol)

    def _after_a_run(self, status: Status, activity: Activity) -> None:
        if activity == Activity.RECORDING and any(status.accepted.values()):
            self.runs.open(status.path, lambda: self.state.unfinished or self._check())

    def _check(self) -> None:
        self.turn_to(Aim.CHECK)
        self.training.train()

    def _if_fit(self, go_on: Callable[[], object]) -> None:
        """Go on if the source has what the model needs."""
        model, device = self.state.model, self.headset.device
        if model and device:
            model.rows_in(device.channels)
            if notice := model.rate_notice(device.sfreq):
                self.say(notice.message)
            go_on()

    def _accept_today(self, without: tuple[str, ...]) -> None:
        self.today.stop()
        self.sitting.accept_today(without)

    def _stop(self) -> None:
        self.today.stop()
        self.deciding.stop()
        self.runs.stop()
