"""Taking up a participant: their runs, their latest model, their saved work and the way they are set up."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ...pipeline.base.errors import InputError
from ...pipeline.eeg.selection import Selection
from ...pipeline.files.reading import read
from ...pipeline.methods.plan import Plan
from ...pipeline.model.trained import Model, load_model
from ...pipeline.participants.folder import WORKSPACE, Participant, Setup
from ...pipeline.participants.history import History, each_readable, history_of
from ...pipeline.participants.workspace import SavedWorkspace, load_workspace
from ..services.jobs import Jobs
from ..services.messages import show_error, tell
from ..services.sitting import recordings_folder
from ..services.workspace import Workspace
from ..services.workspace_file import Keeper


@dataclass(frozen=True)
class _Opened:
    history: History
    work: SavedWorkspace
    model: Model | None
    problems: list[str]
    may_save: bool  # false if their saved work could not be read, and so must not be replaced


class Participants(QObject):
    def __init__(self, workspace: Workspace, jobs: Jobs, keeper: Keeper, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._jobs, self._keeper, self._window = workspace, jobs, keeper, window
        self._sitting, self._may_save = workspace.sitting, False
        self._leaving: tuple[Path | None, bool, tuple[str, ...]] | None = None  # while the next one is opened
        self._sitting.code_given.connect(self._follow_code)
        self._sitting.setup_changed.connect(self._note_setup)
        workspace.begun_anew.connect(self._follow_recordings)

    def open(self, participant: Participant, then: Callable[[Setup], object] = lambda setup: None) -> None:
        if self._sitting.state.run and participant.folder != self._sitting.state.folder:
            tell(self._window, "A run is being recorded. Finish or stop it first.")
        else:
            self._keeper.before_closing(partial(self._load, participant, then))

    def _load(self, participant: Participant, then: Callable[[Setup], object]) -> None:
        if participant.folder != self._sitting.state.folder:
            self._leaving = self._leaving or (self._sitting.state.folder, self._may_save, self._sitting.phrases)
            self._turn_to(participant.folder, may_save=False)
        work, show = partial(_opened, participant), partial(self._show, then)
        self._jobs.start(f"Opening {participant.code}", work, show, ended=self._turn_back, key=self)

    def _turn_to(self, folder: Path | None, may_save: bool, phrases: tuple[str, ...] = ()) -> None:
        self._may_save, self._sitting.phrases = may_save, phrases
        self._sitting.update(folder=folder)

    def _turn_back(self) -> None:
        """If the opening was cancelled or failed, the last person's runs are still on the screen."""
        if leaving := self._leaving:
            self._leaving = None
            self._turn_to(*leaving)

    def _show(self, then: Callable[[Setup], object], opened: _Opened) -> None:
        history, setup = opened.history, opened.history.last_setup()
        self._leaving = None
        self._turn_to(history.participant.folder, opened.may_save, setup.phrases)
        self._keeper.restore(opened.work)
        self._follow_recordings(restored=True)
        self._workspace.set_model(opened.model, history.models[-1].path if opened.model else None)
        then(setup)
        if opened.problems:
            tell(self._window, "\n\n".join(opened.problems[:4]))

    def _follow_code(self, code: str) -> None:
        """A code that is typed in a tab brings up the runs and the model, and leaves the setup as the user has it."""
        with suppress(InputError):
            participant = Participant.of(recordings_folder(), code)
            if participant.folder == self._sitting.state.folder:
                return
            if participant.folder.is_dir():
                self.open(participant)
            else:
                self._turn_to(participant.folder, may_save=True)
                if self._workspace.folder:
                    self._workspace.close_all()

    def _follow_recordings(self, restored: bool = False) -> None:
        """Their work is kept in their folder. Opening somebody else's files puts them aside."""
        state, workspace = self._sitting.state, self._workspace
        if state.folder and workspace.folder == state.folder and self._may_save:
            if restored or not (state.folder / WORKSPACE).exists():  # a fresh start must not replace saved work
                self._keeper.keep_at(state.folder / WORKSPACE)
        elif workspace.recordings and workspace.folder != state.folder and not state.busy:
            self._turn_to(None, may_save=False)

    def _note_setup(self, changes: dict[str, Any]) -> None:
        if folder := self._sitting.state.folder:
            try:
                participant = Participant(folder)
                participant.save_setup(replace(participant.setup() or Setup(), **changes))
            except InputError as error:
                show_error(self._window, error)


def _opened(participant: Participant) -> _Opened:
    history, problems = history_of(participant), []
    if not participant.folder.is_dir():
        participant.save_setup(Setup())
    work, may_save = SavedWorkspace([], Selection(), Plan()), True
    if (path := participant.folder / WORKSPACE).is_file():
        try:
            work = load_workspace(path)
        except InputError as error:
            may_save = False
            problems.append(str(error))
    known = {recording.path for recording in work.recordings}
    runs = history.working_runs()
    newest = max((index for index, run in enumerate(runs) if run.resolve() in known), default=-1)
    if newer := runs[newest + 1 :]:  # recorded since, perhaps from the command line or on another computer
        kept = list(work.recordings) if newest >= 0 else []
        selection = work.selection if kept else Selection()
        work = SavedWorkspace(
            [*kept, *each_readable(read, newer, problems)], selection, replace(work.plan, test_runs=())
        )
    models = each_readable(load_model, [each.path for each in history.models[-1:]], problems)
    return _Opened(history, work, models[0] if models else None, problems, may_save)
