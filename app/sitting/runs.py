"""Recording a run, from opening its files to having it in the workspace."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ...pipeline.acquire.cues import Phase
from ...pipeline.acquire.protocol import Protocol
from ...pipeline.acquire.runs.session import Session, Status
from ...pipeline.acquire.runs.storage import continued_run, leave_run
from ...pipeline.acquire.sources.source import Device, SourceEnded
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...pipeline.evaluate.learning import enough_trials
from ...pipeline.files.reading import read
from ...pipeline.files.runs.recorder import Recorder
from ...pipeline.participants.record import new_run_of
from ...pipeline.sitting.state import Activity
from .context import Context
from .headset import Headset

SKIPPABLE = {Phase.BREAK: "End the break", Phase.OPENING: "Skip the opening"}


class Runs(QObject):
    began = Signal()
    advanced = Signal()  # its status or its advice
    ended = Signal(object, Activity)  # the last Status

    def __init__(self, context: Context, headset: Headset) -> None:
        super().__init__(context)
        self._context, self._headset = context, headset
        self._session: Session | None = None
        self.status: Status | None = None
        self.advice = ""  # in a break, on whether there are enough trials
        self.may_be_left = False  # the operator has agreed to quit in this pause
        headset.stage.screen.closed.connect(self.pause)

    @property
    def is_running(self) -> bool:
        return self._session is not None

    @property
    def pause_label(self) -> str:
        if self.status is None:
            return "Pause"
        return "Resume" if self.status.paused else SKIPPABLE.get(self.status.cue.phase, "Pause")

    def record(self, protocol: Protocol, activity: Activity, window: tuple[float, float] | None = None) -> None:
        state = self._context.state
        assert state.participant
        channels = state.setup.only if activity == Activity.RECORDING else ()
        self._prepare(partial(new_run_of, state.participant, protocol, channels, window), activity)

    def continue_unfinished(self) -> None:
        if header := self._context.state.unfinished:
            self._prepare(partial(continued_run, header), Activity.RECORDING)

    def leave_unfinished(self, then: Callable[[], object]) -> None:
        if header := self._context.state.unfinished:
            self._context.sitting.set_unfinished(None)
            work = partial(leave_run, header)
            self._context.jobs.start("Closing the run", work, lambda _: self.open(header, then), essential=True)

    def open(self, header: Path, then: Callable[[], object]) -> None:
        """Into the workspace, unless it holds no trial or somebody else is sitting by now."""
        context, participant = self._context, self._context.state.participant

        def add(run: Recording) -> None:
            if context.state.participant == participant and any(not event.rejected for event in run.events):
                context.workspace.add([run])
                then()

        context.jobs.start("Opening the run", partial(read, header), add, refused=context.refuse)

    def order(self, order: Callable[[Session, int], object]) -> None:
        if self._session:
            self._headset.tell(self._session, partial(order, self._session))

    def pause(self) -> None:
        self.order(Session.pause)

    def toggle_pause(self) -> None:
        self.may_be_left = False
        if self.pause_label == "Pause":
            self.pause()
        elif self.is_running:
            self._headset.stage.open_screen()
            self.order(Session.resume)

    def _prepare(self, open_files: Callable[[Device], Recorder], activity: Activity) -> None:
        """The files are opened in a job, since a disk can be slow."""
        context, device = self._context, self._headset.device
        context.sitting.begin(activity)
        assert device
        context.jobs.start(
            "Preparing the run",
            partial(open_files, device),
            partial(self._begin, device),
            refused=context.refuse,
            ended=lambda: self.is_running or context.sitting.end(activity),
            essential=True,
        )

    def _begin(self, device: Device, recorder: Recorder) -> None:
        context, headset = self._context, self._headset
        is_real = headset.acquisition is not None and not headset.acquisition.source.virtual
        on_status = context.relay(self._show)
        self._session = Session(recorder, device, on_status, rule=headset.rule, attended=True, confirming=is_real)
        self.status, self.advice, self.may_be_left = None, "", False
        context.sitting.set_unfinished(None)
        headset.keep_in_setup()
        headset.expect(recorder.sidecar.classes)
        headset.stage.open_screen()
        self.began.emit()
        headset.add(self._session)

    def _show(self, status: Status) -> None:
        was, self.status = self.status, status
        if status.ended:
            self._end(status)
        elif was is None or status.cue != was.cue:
            self._present(status)
        self.advanced.emit()

    def _present(self, status: Status) -> None:
        cue, jobs = status.cue, self._context.jobs
        self._headset.stage.present(cue)
        self.order(lambda session, now: session.shown(cue.serial, now))
        if cue.phase == Phase.BREAK:
            work = partial(_advice, status.path)
            jobs.start("Judging the trials so far", work, self._advise, refused=self._advise, key=self)
        elif cue.phase == Phase.PREPARE and not self._headset.stage.muted:
            jobs.cancel(self)  # it would compete with the cues

    def _advise(self, advice: object) -> None:
        self.advice = str(advice)
        self.advanced.emit()

    def _end(self, status: Status) -> None:
        context, activity = self._context, self._context.state.activity
        self._session = None
        context.jobs.cancel(self)
        self._headset.stage.finish(status.cue if status.cue.phase == Phase.DONE else None)
        is_cut_short = status.cue.phase != Phase.DONE and not isinstance(status.cause, SourceEnded)
        if activity == Activity.RECORDING and is_cut_short and any(status.accepted.values()):
            context.sitting.set_unfinished(status.path)
        context.sitting.end(activity)
        # If the source is the cause, the headset is about to say so.
        if status.cause and self._headset.acquisition and not self._headset.acquisition.ended:
            context.refuse(status.cause)
        else:
            context.say(status.summary, "warn" if status.notices else "good")
        self.ended.emit(status, activity)


def _advice(path: Path) -> str:
    return enough_trials(cut([read(path)], Selection()))
