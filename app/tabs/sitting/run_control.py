"""The operator's controls while a run is being recorded."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget

from ....pipeline.acquire.cues import Phase
from ....pipeline.acquire.runs.protocol_run import BLINK, GAZE, LOST
from ....pipeline.acquire.runs.session import Session, Status
from ....pipeline.acquire.sources.source import Device
from ....pipeline.base.errors import InputError
from ....pipeline.eeg.cutting import cut
from ....pipeline.eeg.selection import Selection
from ....pipeline.evaluate.learning import enough_trials
from ....pipeline.files.reading import read
from ....pipeline.files.runs.recorder import Recorder
from ....widgets.basics import Banner, button, column, label, row
from ....widgets.sitting.run_progress import RunProgress
from ...services.jobs import Jobs
from ...services.messages import offer
from ...services.sitting import Sitting
from .headset import Headset

_SKIPPABLE = {Phase.BREAK: "End the break", Phase.OPENING: "Skip the opening"}


class RunControl(QWidget):
    """`question` is a banner for the tab to place where there is room."""

    began = Signal()
    ended = Signal(object)  # the last Status

    def __init__(self, headset: Headset, jobs: Jobs, sitting: Sitting) -> None:
        super().__init__()
        self._headset, self._jobs, self._sitting = headset, jobs, sitting
        self._outcomes: Sequence[str] = ()
        self._session: Session | None = None
        self.status: Status | None = None
        self._may_close = False
        self._keys: list[QAction] = []
        self.title, self.progress, self.advice = label(bold=True, wrap=True), RunProgress(), label(wrap=True)
        self.pause = self._keyed("Pause", "P", self._toggle_pause, "The trial under way is repeated")
        self.reject = self._keyed("Reject", "R", partial(self._overrule, True), "The chosen trial, or the latest")
        self.restore = self._keyed("Restore", "U", partial(self._overrule, False), "Accept it after all")
        self.stop = button("Stop", partial(self._order, Session.stop), "Everything so far is kept")
        self.relax = button("Relax the rule", partial(self._order, Session.relax), "Reject only larger ones")
        self.keep = button("Keep marked trials", partial(self._order, Session.keep_marked), "Stop rejecting for this")
        self.retry = button("Try again", partial(self._order, Session.carry_on))
        self.question = Banner(self.relax, self.keep, self.retry)
        buttons = (row(self.reject, self.restore), row(self.pause, self.stop))
        layout = column(self.title, self.progress, self.advice, *buttons)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        sitting.pause_requested.connect(self._toggle_pause)

    @property
    def running(self) -> bool:
        return self._session is not None

    def record(self, open_files: Callable[[Device], Recorder], refused: Callable[[InputError], object]) -> None:
        """Open the files in a job, since a disk can be slow, and then begin."""
        device = self._headset.device
        if device is None:
            return
        self._headset.set_user(self)
        work, begin = partial(open_files, device), partial(self._begin, device)
        self._jobs.start("Preparing the run", work, begin, refused=refused, ended=self._leave_if_idle)

    def show_outcomes(self, outcomes: Sequence[str]) -> None:
        """How a model did on each trial so far."""
        self._outcomes = outcomes
        if self.status and self.running:
            self.progress.set_trials(self.status.trials, outcomes)

    def may_close(self) -> bool:
        """During a run: pause, ask, and close the window again if the operator means it."""
        if not self.running or self._may_close:
            return True
        self._order(Session.pause)
        text = "The run is paused. All of it is saved, and it can be continued at the next start."
        offer(self, text, "Close EEG Sieve", self._close_window, decline="Back to the run", risky=True)
        return False

    def _close_window(self) -> None:
        self._may_close = True  # until the run goes on, since the window may have a question of its own
        self.window().close()

    def _keyed(self, text: str, key: str, act: Callable[[], object], tip: str) -> QPushButton:
        """A button whose key works in the participant's window too, which may cover the only monitor."""
        action = QAction(self, shortcut=QKeySequence(key), enabled=False, autoRepeat=False)
        action.triggered.connect(lambda: act())
        self.addAction(action)
        self._headset.stage.screen.addAction(action)
        self._keys.append(action)
        return button(f"{text} ({key})", act, tip)

    def _begin(self, device: Device, recorder: Recorder) -> None:
        headset, acquisition = self._headset, self._headset.acquisition
        real = acquisition is not None and not acquisition.source.virtual
        on_status = headset.relay(self._show)
        self._session = Session(recorder, device, on_status, rule=headset.rule, attended=True, confirming=real)
        if acquisition:
            acquisition.post(partial(acquisition.source.expect, recorder.sidecar.classes))
        self.status, self._may_close, self._outcomes = None, False, ()
        self.title.setText(f"Recording {recorder.header.stem}")
        self.advice.hide()
        self._enable_keys(True)
        self.began.emit()
        self.pause.setFocus()
        headset.stage.take_own_monitor(self)
        headset.add(self._session)

    def _leave_if_idle(self) -> None:
        if not self.running and self._headset.user is self:
            self._headset.set_user(None)

    def _enable_keys(self, enabled: bool) -> None:
        for action in self._keys:
            action.setEnabled(enabled)

    def _order(self, order: Callable[[Session, int], object]) -> None:
        if self._session:
            self._headset.tell(self._session, partial(order, self._session))

    def _toggle_pause(self) -> None:
        self._may_close = False
        resting = self.status and (self.status.paused or self.status.cue.phase in _SKIPPABLE)
        self._order(Session.resume if resting else Session.pause)

    def _overrule(self, rejected: bool) -> None:
        if (index := self.progress.selected) >= 0:
            self._order(lambda session, _: session.overrule(index, rejected))

    def _show(self, status: Status) -> None:
        was, self.status = self.status, status
        if status.ended:
            self._end(status)
            return
        if was is None or status.cue != was.cue:
            self._present(status)
        self.progress.set_counts(status.accepted, status.wanted, status.seconds_left)
        self.progress.set_trials(status.trials, self._outcomes)
        pausing = "Resume" if status.paused else _SKIPPABLE.get(status.cue.phase, "Pause")
        self.pause.setText(f"{pausing} (P)")
        done, wanted = sum(status.accepted.values()), status.wanted * len(status.accepted)
        doing = "Paused" if status.paused or status.stuck else "Recording"
        self._sitting.update(run=f"{doing} {status.path.stem}: {done} of {wanted} trials", pause=pausing)
        self.keep.setVisible(status.stuck != LOST)
        self.relax.setVisible(status.stuck in (BLINK, GAZE))
        self.question.say(status.stuck and f"Paused: trial after trial was rejected ({status.stuck}).", "warn")

    def _present(self, status: Status) -> None:
        cue = status.cue
        self._headset.stage.present(cue)
        self._order(lambda session, now: session.shown(cue.serial, now))
        if cue.phase == Phase.BREAK:
            work = partial(_advice, status.path)
            self._jobs.start("Judging the trials so far", work, self._advise, refused=self._advise, key=self.advice)
        elif cue.phase == Phase.PREPARE and not self._headset.stage.muted:
            self._jobs.cancel(self.advice)  # it would compete with the cues

    def _advise(self, advice: object) -> None:
        self.advice.setText(str(advice))
        self.advice.show()

    def _end(self, status: Status) -> None:
        self._session = None
        self._sitting.update(run="", pause="")
        self._jobs.cancel(self.advice)
        self._enable_keys(False)
        self.question.say("")
        self._headset.stage.present(status.cue if status.cue.phase == Phase.DONE else None)
        if not self._headset.stage.has_own_monitor:  # it hides what the operator now needs to read
            self._headset.stage.screen.close()
        self._leave_if_idle()
        self.ended.emit(status)


def _advice(path: Path) -> str:

    return enough_trials(cut([read(path)], Selection()))
