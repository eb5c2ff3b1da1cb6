"""What every tab works on: the open recordings, the selection, its trials, and what was learnt from them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QFileSystemWatcher, QObject, Signal

from ...pipeline.base.container import contents_of
from ...pipeline.base.errors import InputError
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection, fitted, following
from ...pipeline.eeg.trials import Trials
from ...pipeline.evaluate.work import Work
from ...pipeline.methods.plan import Plan, usual_methods
from ...pipeline.participants.ownership import owner_of
from .jobs import Jobs

if TYPE_CHECKING:
    from ...pipeline.evaluate.results import Comparison, Result


class Workspace(QObject):
    """Holds frozen values, which a job can take along. Changed through its methods, on the GUI thread."""

    recordings_changed = Signal()
    selection_changed = Signal()
    trials_changed = Signal()
    results_changed = Signal()  # the comparison, or which of its rows is chosen
    plan_changed = Signal()
    answers_changed = Signal()
    changed = Signal()  # the trials, the plan or any result
    recording_picked = Signal(object)  # the user wants to see it
    edited = Signal()  # the user made something that closing would lose
    begun_anew = Signal()  # what was open has made way for other recordings

    def __init__(self, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._undo: list[Selection] = []
        self._redo: list[Selection] = []
        self.recordings: tuple[Recording, ...] = ()
        self.selection = Selection()
        self.trials: Trials | None = None  # None while they are being cut, or when they cannot be
        self.problem = ""  # why they cannot be
        self.plan = Plan()
        self.comparison: Comparison | None = None
        self.chosen: Result | None = None
        self.answers: Mapping[str, Any] = {}  # other results, each with its `trials` and `plan`, by who shows them
        self.folder: Path | None = None  # of the participant whose runs are open
        # Whoever keeps the work safe puts a function here that goes on only once that is done.
        self.before_closing: Callable[[Callable[[], object]], object] = lambda go_on: go_on()
        self._library = QFileSystemWatcher(self)
        self._library.directoryChanged.connect(lambda: self.change_plan(library=self.plan.library))

        for signal in (self.trials_changed, self.results_changed, self.plan_changed, self.answers_changed):
            signal.connect(self.changed)

    @property
    def work(self) -> Work:
        return Work(
            self.recordings, self.selection, self.trials, self.problem, self.plan, self.comparison, self.answers
        )

    @property
    def results_are_current(self) -> bool:
        return self.work.is_current(self.comparison)

    @property
    def has_flashes(self) -> bool:
        return bool(self.trials and self.trials.are_flashes)

    @property
    def usual_methods(self) -> tuple[str, ...]:
        """For such trials as these, the default first."""
        return usual_methods(self.has_flashes)

    @property
    def has_cues(self) -> bool:
        """Whether events mark trials. A file's only event is a note, such as its length."""
        return any(len(recording.events) > 1 for recording in self.recordings)

    def file_name(self, what: str) -> str:
        """A name to save under that says whose it is. For a participant it is a path in their folder."""
        whose = [r.participant or r.path.stem for r in self.recordings if r.path]
        name = "_".join([*whose[:1], what])
        return str(self.folder / name) if self.folder else name

    def add(self, recordings: Sequence[Recording]) -> None:
        """Open recordings. One that is open already is replaced; the demo and other people's make way."""
        is_demo = not any(recording.path for recording in recordings)
        kept = {r.key: r for r in self.recordings if r.path and not (is_demo or all(map(r.is_of_another, recordings)))}
        merged = tuple((kept | {recording.key: recording for recording in recordings}).values())
        if kept:
            self.show(merged, following(self.selection, self.recordings, recordings))
        else:
            self.before_closing(lambda: self.show(merged, Selection()))

    def remove(self, recording: Recording) -> None:
        if others := [other for other in self.recordings if other is not recording]:
            self.show(others, self.selection)
        else:
            self.close_all()

    def close_all(self) -> None:
        self.before_closing(lambda: self.show([], Selection()))

    def show(self, recordings: Sequence[Recording], selection: Selection, trials: Trials | None = None) -> None:
        """Replace everything that is open. `trials` saves cutting them, if they are at hand."""
        tests = {self.recordings[run].key for run in self.plan.test_runs}
        anew = not {r.key for r in recordings} & {r.key for r in self.recordings}
        if anew:  # the results are somebody else's
            self.set_results(None)
            self.set_answers({})
        self.recordings, self.trials = tuple(recordings), None
        self.folder = owner.folder if (owner := owner_of(recordings)) else None
        self.change_plan(test_runs=tuple(run for run, r in enumerate(recordings) if r.key in tests))
        self.selection = fitted(selection, self.recordings)
        self._undo, self._redo = [], []
        self.recordings_changed.emit()
        self._selected(trials)
        if anew:
            self.begun_anew.emit()

    def select(self, **changes: Any) -> None:
        """Change fields of the selection, as one step that can be undone."""
        if (selection := replace(self.selection, **changes)) != self.selection:
            self._undo.append(self.selection)
            self.selection, self._redo = selection, []
            self._selected()
            self.edited.emit()

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    def change_plan(self, **changes: Any) -> None:
        if "library" in changes:
            changes["library_contents"] = self._watch(changes["library"])
        if (plan := replace(self.plan, **changes)) != self.plan:
            self.plan = plan
            self.plan_changed.emit()

    def set_results(self, comparison: "Comparison | None", chosen: "Result | None" = None) -> None:
        is_new = comparison is not None and comparison is not self.comparison
        self.comparison, self.chosen = comparison, chosen
        self.results_changed.emit()
        if is_new:
            self.edited.emit()

    def set_answers(self, answers: Mapping[str, Any]) -> None:
        self.answers = dict(answers)
        self.answers_changed.emit()

    def add_answer(self, name: str, answer: Any) -> None:
        self.set_answers({**self.answers, name: answer})
        self.edited.emit()

    def _watch(self, library: str) -> str:
        if watched := self._library.directories():
            self._library.removePaths(watched)
        if library:
            self._library.addPath(library)
        return contents_of(library)

    def _travel(self, source: list[Selection], target: list[Selection]) -> None:
        if source:
            target.append(self.selection)
            self.selection = source.pop()
            self._selected()
            self.edited.emit()

    def _selected(self, trials: Trials | None = None) -> None:
        recordings, selection = self.recordings, self.selection
        self._set_trials(trials)
        self.selection_changed.emit()
        self._jobs.cancel(self)
        if trials or not recordings:
            return
        if not (selection.classes or selection.whole_files):
            rows = "events" if self.has_cues else "files"
            self._set_trials(None, InputError(f"Under Classes, tick the {rows} that are your classes, and name them."))
            return
        self._jobs.start(
            "Cutting trials",
            lambda: cut(recordings, selection),
            self._set_trials,
            refused=lambda error: self._set_trials(None, error),
            ended=self._cutting_ended,
            key=self,
        )

    def _cutting_ended(self) -> None:
        if self.recordings and self.trials is None and not self.problem:
            self._set_trials(None, InputError("Cutting was stopped. Change the classes or the window to cut again."))

    def _set_trials(self, trials: Trials | None, problem: InputError | None = None) -> None:
        self.trials, self.problem = trials, str(problem or "")
        if trials and self.comparison is None and self.plan.methods == usual_methods(not trials.are_flashes)[:1]:
            self.change_plan(methods=usual_methods(trials.are_flashes)[:1])
        self.trials_changed.emit()
