"""Record: from a connected source to a run on disk and in the data panel."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

from ....pipeline.acquire.cues import Phase
from ....pipeline.acquire.protocol import load_protocol, protocol_from
from ....pipeline.acquire.runs.session import Status
from ....pipeline.acquire.runs.storage import continued_run, leave_run, unfinished_runs
from ....pipeline.acquire.sources.addresses import Address
from ....pipeline.acquire.sources.source import SourceEnded
from ....pipeline.base.errors import InputError
from ....pipeline.eeg.recording import Recording
from ....pipeline.eeg.trials import rest_among
from ....pipeline.files.reading import read
from ....pipeline.participants.folder import Setup
from ....widgets.basics import Banner, button
from ...services.jobs import Jobs
from ...services.sitting import recordings_folder
from ...services.workspace import Workspace
from ..sitting.tab import SittingTab, heading
from .checks import ChecksPanel
from .protocols import ProtocolPanel


def interrupted_runs() -> list[Path]:
    """The headers of the runs that a crash, a fault or closing the window ended. Newest last."""
    return unfinished_runs(recordings_folder())


class RecordTab(SittingTab):
    compare_requested = Signal()

    taken = "The source is in use under Live. Press Stop there first."

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs)
        self._unfinished: Path | None = None
        self._how = ""  # it ended
        self._names: tuple[str, ...] = ()  # for the channels, once there are some
        self.checks, self.protocols = ChecksPanel(self.headset), ProtocolPanel(jobs)
        self.start = button("Start recording", self._start, primary=True)
        self.resume = button("Continue the run", self._continue, "Connect the same source first")
        self.leave = button("Leave it as it is", self._leave)
        self.train = button("Compare methods", self.compare_requested.emit)
        self.offer, self.result = Banner(self.resume, self.leave), Banner(self.train)
        steps = [
            *(heading("Source"), self.source, heading("Electrodes"), self.checks),
            *(heading("Protocol"), self.protocols, heading("Record")),
            *(self.destination, self.start, None),
        ]
        self.signal = self.signal_view(
            "Choose a source and connect. The simulated person needs no hardware.", self.participant_view()
        )
        self.lay_out(steps, [self.offer, self.result, self.signal])
        self.checks.said.connect(self.message.say)
        self.control.began.connect(self._began)
        self.control.ended.connect(self._ended)
        self.headset.changed.connect(self._refresh)
        self._refresh()
        self._offer_interrupted()

    def use_electrodes(self, names: Sequence[str]) -> None:
        """Record the next runs with only these."""
        self.checks.use_electrodes(names)
        self.workspace.sitting.setup_changed.emit({"only": tuple(names)})

    def use_tasks(self, names: Sequence[str]) -> None:
        """Record more of these: as a switch if one is rest, and with the instructions that they had."""
        earlier = [protocol_from(run.protocol) for run in self.workspace.recordings if run.protocol]
        tasks = (earlier[-1] if earlier else load_protocol("screening")).of_tasks(names).tasks
        timing = load_protocol("switch" if rest_among(names) else "left-right")
        opening = load_protocol("screening").opening.partition(". ")[2]
        self.protocols.use(replace(timing, name=" or ".join(names).capitalize(), tasks=tasks, opening=opening))
        self.workspace.sitting.tasks_chosen.emit()

    def use_screening(self) -> None:
        self.protocols.use(load_protocol("screening"))
        self.workspace.sitting.tasks_chosen.emit()

    def restore(self, setup: Setup) -> None:
        """Set the sitting up as the participant's last one was, and connect to their headset."""
        if self.headset.user is not None:
            return
        self.checks.use_electrodes(setup.only)
        self._names = setup.names
        with suppress(InputError, TypeError):
            self.protocols.use(protocol_from(setup.protocol) if setup.protocol else load_protocol("switch"))
            if setup.source and not (self.headset.device and self.headset.address == Address(**setup.source)):
                self.headset.connect_to(Address(**setup.source))
        self._refresh()

    def participant_changed(self) -> None:
        super().participant_changed()
        self.result.say("")
        if self._unfinished and self._unfinished.parent != self.workspace.sitting.state.folder:
            self._offer(None)
        self._offer_interrupted()

    def _refresh(self) -> None:
        self.start.setEnabled(self.headset.ready)
        self.resume.setEnabled(self.headset.ready)
        if self._unfinished:
            connect = "" if self.headset.device else " Connect its source to continue."
            self.offer.say(f"{self._unfinished.stem} {self._how}. Every finished trial is saved.{connect}", "warn")
        if self._names and (device := self.headset.device):
            names, self._names = self._names, ()
            if len(names) == len(device.channels):
                self.headset.rename(names)

    def _start(self) -> None:
        self.record(self.protocols.protocol, channels=self.checks.only)

    def _continue(self) -> None:
        if self._unfinished:
            self.message.say("")
            self.workspace.sitting.code_given.emit(self._unfinished.parent.name)
            self.control.record(partial(continued_run, self._unfinished), self.refuse)

    def _leave(self) -> None:
        if header := self._unfinished:
            self._offer(None)
            work = partial(leave_run, header)
            self.jobs.start("Closing the run", work, lambda _: self._left(header), refused=self.refuse)

    def _left(self, header: Path) -> None:
        self._open(header)
        self._offer_interrupted()

    def _offer_interrupted(self) -> None:
        folder = self.workspace.sitting.state.folder
        runs = [run for run in interrupted_runs() if folder in (None, run.parent)]
        if self.headset.user is None and runs:
            self._offer(runs[-1], "was interrupted")
            if folder or not any(recording.path for recording in self.workspace.recordings):
                self._open(runs[-1])

    def _offer(self, header: Path | None, what: str = "") -> None:
        self._unfinished, self._how = header, what
        self.offer.say("")
        self._refresh()

    def _open(self, header: Path, then: Callable[[], object] = lambda: None) -> None:
        def add(run: Recording) -> None:
            self._add(run)
            then()

        self.jobs.start("Opening the run", partial(read, header), add, refused=self.refuse)

    def _add(self, run: Recording) -> None:
        """A run that was continued may have classes that it lacked when it was first opened."""
        known = [each.event_counts() for each in self.workspace.recordings if each.key == run.key]
        self.workspace.add([run])
        if run.simulated and run.path == self._unfinished:
            self.headset.need(run.channels, run.sfreq)
        if known and (new := {label: label for label in run.event_counts() if label not in known[0]}):
            self.workspace.select(classes=new | dict(self.workspace.selection.classes))

    def _began(self) -> None:
        self._offer(None)
        self.result.say("")
        headset, protocol = self.headset, self.protocols.protocol.as_json()
        names = headset.device.channels if headset.device else ()
        setup = {"source": asdict(headset.address), "names": names, "only": headset.only, "protocol": protocol}
        self.workspace.sitting.setup_changed.emit(setup)

    def _ended(self, status: Status) -> None:
        if not status.path.exists():
            return
        self._open(status.path, self.workspace.sitting.run_recorded.emit)
        if status.cue.phase != Phase.DONE and not isinstance(status.cause, SourceEnded):
            self._offer(status.path, "was interrupted" if status.cause else "was stopped early")
        counts = ", ".join(f"{count} {name}" for name, count in status.accepted.items())
        rejected = sum(bool(trial.rejected) for trial in status.trials)
        words = [f"Accepted {counts}; rejected {rejected}.", *(notice.message for notice in status.notices)]
        self.result.say(" ".join(words), "warn" if status.notices else "good", f"Saved in {status.path}")
