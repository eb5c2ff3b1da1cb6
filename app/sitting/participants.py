"""Changing who is sitting, and letting only their recordings in."""

from collections.abc import Callable, Sequence
from functools import partial

from ...pipeline.acquire.runs.storage import sidecar_of
from ...pipeline.base.errors import InputError
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...pipeline.participants.folder import WORKSPACE, Participant
from ...pipeline.participants.ownership import belongs_to
from ...pipeline.participants.record import Record, add_to_record, may_join, open_record
from ...pipeline.sitting.state import Activity
from ..services.messages import ask_for_code, ask_for_text, offer, tell
from ..services.settings import recordings_folder
from ..services.workspace_file import Then, WorkspaceFile
from .context import Context
from .headset import Headset
from .training import Training

_SIMULATED_CODE = "SIM1"
_MOST_PROBLEMS_TOLD = 4


class Participants:
    def __init__(self, context: Context, headset: Headset, training: Training, file: WorkspaceFile) -> None:
        self._context, self._headset, self._training, self._file = context, headset, training, file

    def take_up(self, participant: Participant, *, guided: bool, connect: bool, then: Then | None = None) -> None:
        """Without `then`, the tab of their next step is shown."""

        def seat(record: Record) -> None:
            self._context.sitting.take_up(record, guided=guided)
            if record.unfinished:
                sidecar = sidecar_of(record.unfinished)
                self._headset.need(sidecar.channels, sidecar.sfreq)
            elif record.model:
                self._headset.need(record.model.channels, record.model.sfreq)
            else:
                self._headset.need(record.setup.only)
            self._headset.take_up_setup(connect=connect)

        self._open(participant, seat, then or (lambda: self._context.turn_to(self._context.state.aim)))

    def ask_for_note(self) -> None:
        context, participant = self._context, self._context.state.participant
        if participant is None:
            tell(context.window, "A note belongs to a participant. Pick one first.")
            return

        def add(note: str) -> None:
            context.jobs.start("Saving the note", partial(participant.add_note, note), essential=True)

        ask_for_text(context.window, f"A note on {participant.code}", "No names: notes go into the report.", add)

    def once_named(self, then: Then) -> None:
        """A run needs somebody to be filed under. The code is never remembered, so that it is never the last one's."""
        device, window = self._headset.device, self._context.window

        def name(code: str) -> None:
            self._open(Participant.of(recordings_folder(), code), self._context.sitting.name, then)

        if self._context.state.participant:
            then()
        elif device and device.simulated:
            name(_SIMULATED_CODE)
        else:
            ask_for_code(window, "Whose run is it?", "A code such as P01, never a name.", name)

    def admit(self, recordings: Sequence[Recording], go_on: Then) -> None:
        """Go on to open these, once it is clear that they will not pass for the participant's."""
        window, participant = self._context.window, self._context.state.participant
        if participant is None or all(belongs_to(recording, participant) for recording in recordings):
            go_on()
            return
        code, alone = participant.code, partial(self._leave, go_on)
        if may_join(recordings, participant):
            text = f"Are these recordings {code}'s? If so, a copy goes into their folder. If not, {code} is put aside."
            add = partial(self._add, recordings, participant)
            offer(window, text, f"Add to {code}'s record", add, risky=True, other=("Open on their own", alone))
        else:
            offer(window, f"This is not from {code}'s record, so {code} is put aside.", "Open on its own", alone)

    def _add(self, recordings: Sequence[Recording], participant: Participant) -> None:
        context = self._context

        def show(added: list[Recording]) -> None:
            if context.state.participant == participant:
                context.workspace.add(added)

        work = partial(add_to_record, recordings, participant)
        context.jobs.start("Adding to the record", work, show, essential=True)

    def _leave(self, then: Then) -> None:
        def leave() -> None:
            self._forget()
            self._context.workspace.show([], Selection())
            self._context.sitting.leave()
            self._headset.take_up_setup(connect=False)
            then()

        self._when_free(leave)

    def _open(self, participant: Participant, seat: Callable[[Record], object], then: Then) -> None:
        context, sitting = self._context, self._context.sitting

        def show(record: Record) -> None:
            self._forget()
            self._file.restore(record.work, participant.folder / WORKSPACE if record.may_save else None)
            sitting.end(Activity.OPENING)
            seat(record)
            context.show_work()
            then()
            if record.problems:
                tell(context.window, "\n\n".join(record.problems[:_MOST_PROBLEMS_TOLD]))

        def load() -> None:
            sitting.begin(Activity.OPENING)
            work, end = partial(open_record, participant), partial(sitting.end, Activity.OPENING)
            context.jobs.start(f"Opening {participant.code}", work, show, ended=end)

        self._when_free(load)

    def _when_free(self, go_on: Then) -> None:
        """Once nothing is under way, and the last person's work is safe."""

        def if_idle(act: Then) -> None:
            try:
                self._context.sitting.require_idle()
            except InputError as error:
                tell(self._context.window, f"The participant cannot be changed. {error}")
            else:
                act()

        if_idle(partial(self._file.before_closing, partial(if_idle, go_on)))

    def _forget(self) -> None:
        self._training.forget()
        self._file.forget_participant()
        self._context.say("")
