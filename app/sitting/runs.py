"""Recording a run, from opening its files to having it in the workspace."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ...pipeline.acquire.cues import Cue, Phase
from ...pipeline.acquire.protocol import ChoiceProtocol, Protocol
from ...pipeline.acquire.runs.session import Session, Status
from ...pipeline.acquire.runs.storage import continued_run, leave_run
from ...pipeline.acquire.sources.source import Device, SourceEnded
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...pipeline.evaluate.learning import enough_trials
from ...pipeline.files.reading import read
from ...pipeline.files.runs.recorder import Recorder
from ...pipeline.live.choices.session import ChoiceSession
from ...pipeline.participants.record import new_run_of
from ...pipeline.roads import IMAGERY, ROADS
from ...pipeline.roads.road import Road
from ...pipeline.sitting.state import Activity
from .context import Context
from .headset import Headset

AnySession = Session | ChoiceSession
NewSession = Callable[[Recorder, Device], AnySession]
_LOST = Cue(Phase.PAUSED, "The connection is lost. Please wait.")
_SKIPPABLE = {Phase.BREAK: "End the break", Phase.OPENING: "Skip the opening"}


class Runs(QObject):
    began = Signal()
    advanced = Signal()  # its status or its advice
    ended = Signal(object, Activity)  # the last Status

    def __init__(self, context: Context, headset: Headset) -> None:
        super().__init__(context)
        self._context, self._headset = context, headset
        self._session: AnySession | None = None
        self.on_status = context.relay(self._show)  # for a session to call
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
        return "Resume" if self.status.paused else _SKIPPABLE.get(self.status.cue.phase, "Pause")

    def calibrate(self) -> None:
        state = self._context.state
        self.record(state.protocol, Activity.RECORDING, partial(self._session_of, state.road))

    def record_cued(self, protocol: Protocol, window: tuple[float, float]) -> None:
        self.record(protocol, Activity.PRACTISING, partial(self._session_of, ROADS[IMAGERY]), window)

    def record(
        self,
        protocol: Protocol | ChoiceProtocol,
        activity: Activity,
        new_session: NewSession,
        window: tuple[float, float] | None = None,
    ) -> None:
        state = self._context.state
        assert state.participant
        channels = state.setup.only if activity == Activity.RECORDING else ()
        self._prepare(partial(new_run_of, state.participant, protocol, channels, window), activity, new_session)

    def continue_unfinished(self) -> None:
        if header := self._context.state.unfinished:
            self._prepare(partial(continued_run, header), Activity.RECORDING, partial(self._session_of, ROADS[IMAGERY]))

    def leave_unfinished(self, then: Callable[[], object]) -> None:
        if header := self._context.state.unfinished:
            self._context.sitting.set_unfinished(None)
            work = partial(leave_run, header)
            self._context.jobs.start("Closing the run", work, lambda _: self.open(header, then), essential=True)

    def open(self, header: Path, then: Callable[[], object]) -> None:
        """Into the workspace, unless it holds no trial or somebody else is sitting by now."""
        context, participant = self._context, self._context.state.participant

        def add(run: Recording) -> None:
            if context.state.participant == participant and run.classes.keys() & run.event_counts():
                context.workspace.add([run])
                then()

        context.jobs.start("Opening the run", partial(read, header), add, refused=context.refuse)

    def order(self, order: Callable[[Session, int], object]) -> None:
        """About the trials of a run that has some."""
        if isinstance(self._session, Session):
            self._headset.tell(self._session, partial(order, self._session))

    def pause(self) -> None:
        if self._session:
            self._headset.tell(self._session, self._session.pause)

    def stop(self) -> None:
        if self._session:
            self._headset.tell(self._session, self._session.stop)

    def toggle_pause(self) -> None:
        self.may_be_left = False
        if self.pause_label == "Pause":
            self.pause()
        elif self._session:
            self._headset.stage.open_screen()
            self._headset.tell(self._session, self._session.resume)

    def _session_of(self, road: Road, recorder: Recorder, device: Device) -> AnySession:
        headset = self._headset
        headset.expect(recorder.sidecar.classes)
        headset.stage.open_screen()
        return road.session(recorder, device, self._context.state.setup, self.on_status, headset.rule, headset.is_real)

    def _prepare(self, open_files: Callable[[Device], Recorder], activity: Activity, new_session: NewSession) -> None:
        """The files are opened in a job, since a disk can be slow."""
        context, device = self._context, self._headset.device
        context.sitting.begin(activity)
        assert device
        context.jobs.start(
            "Preparing the run",
            partial(open_files, device),
            lambda recorder: self._begin(new_session(recorder, device)),
            refused=context.refuse,
            ended=lambda: self.is_running or context.sitting.end(activity),
            essential=True,
        )

    def _begin(self, session: AnySession) -> None:
        self._session, self.status, self.advice, self.may_be_left = session, None, "", False
        if self._context.state.activity == Activity.RECORDING:
            self._context.sitting.set_unfinished(None)
        self._headset.keep_in_setup()
        self.began.emit()
        self._headset.add(session)

    def _show(self, status: Status) -> None:
        was, self.status = self.status, status
        is_flash = status.cue.phase == Phase.FLASH and not status.ended
        if status.ended:
            self._end(status)
        elif (was is None or status.cue != was.cue) and not (is_flash and self._headset.stage.muted):
            self._present(status)  # a source that is sped up must never flash
        if was and not status.ended and status.accepted != was.accepted:
            self._end_if_enough(status)
        if not is_flash:  # nothing may hold up the next
            self.advanced.emit()

    def _present(self, status: Status) -> None:
        cue, jobs, session = status.cue, self._context.jobs, self._session
        assert session
        self._headset.stage.present(cue, lambda was_shown: self._confirm(session, cue, was_shown))
        if cue.phase == Phase.BREAK:
            work = partial(_advice, status.path)
            jobs.start("Judging the trials so far", work, self._advise, refused=self._advise, key=self)
        elif cue.phase == Phase.PREPARE and not self._headset.stage.muted:
            jobs.cancel(self)  # it would compete with the cues

    def _confirm(self, session: AnySession, cue: Cue, was_shown: bool) -> None:
        order = session.not_shown if isinstance(session, ChoiceSession) and not was_shown else session.shown
        self._headset.tell(session, partial(order, cue.serial))

    def _end_if_enough(self, status: Status) -> None:
        state, session = self._context.state, self._session
        if state.activity == Activity.RECORDING and isinstance(session, ChoiceSession):
            self._context.jobs.start(
                "Judging the choices so far",
                partial(state.road.is_enough, status.path, sum(status.accepted.values())),
                lambda is_enough: is_enough and self._headset.tell(session, session.complete),
                refused=lambda error: None,
                key=self,
            )

    def _advise(self, advice: object) -> None:
        self.advice = str(advice)
        self.advanced.emit()

    def _end(self, status: Status) -> None:
        context, activity = self._context, self._context.state.activity
        can_go_on, self._session = isinstance(self._session, Session), None
        context.jobs.cancel(self)
        is_done = status.cue.phase == Phase.DONE
        self._headset.stage.finish(status.cue if is_done else status.cause and _LOST)
        is_cut_short = not is_done and not isinstance(status.cause, SourceEnded)
        if activity == Activity.RECORDING and can_go_on and is_cut_short and any(status.accepted.values()):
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
