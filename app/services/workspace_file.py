"""The workspace's file: whether it is modified, asking before it closes, and a copy in case of a crash."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from ...pipeline.eeg.recording import Recording
from .jobs import Jobs
from .messages import ask_to_keep, ask_to_save, offer, tell
from .recovery import SUFFIX, RecoveryFile, left_by_a_crash
from .workspace import Workspace

if TYPE_CHECKING:
    from ...pipeline.participants.workspace import SavedWorkspace

KINDS = f"Workspace (*{SUFFIX})"
_COPY_AFTER = 2000  # ms without a change

Then = Callable[[], object]
Admit = Callable[[Sequence[Recording], Then], object]  # goes on once these recordings may be opened


class WorkspaceFile(QObject):
    changed = Signal()  # whether it is modified
    stored = Signal(Path, str)  # it was saved or opened there, and what to say about that

    def __init__(self, workspace: Workspace, jobs: Jobs, window: QWidget, admit: Admit) -> None:
        super().__init__(window)
        self._admit = admit
        self._blank: Path | None = None  # a participant's file that holds no work yet, and so may be replaced
        self._workspace, self._jobs, self._window = workspace, jobs, window
        self.path: Path | None = None
        self._automatic = False  # it is saved at `path` without being asked to
        self._opening = object()  # stands for these recordings, so that a late save cannot claim the next
        self._edits = self._saved_edits = 0
        self._recovery, self._writing = RecoveryFile(), _InOrder()
        self._timer = QTimer(self, singleShot=True, interval=_COPY_AFTER)
        self._timer.timeout.connect(self._keep_a_copy)
        workspace.before_closing = self.before_closing
        workspace.edited.connect(self._count_edit)
        workspace.begun_anew.connect(self._begin_anew)
        for signal in (workspace.plan_changed, workspace.recordings_changed):
            signal.connect(lambda: self.path and self._count_edit())

    @property
    def modified(self) -> bool:
        """The demo is nobody's work."""
        return self._edits != self._saved_edits and any(r.path for r in self._workspace.recordings)

    @property
    def _automatic_path(self) -> Path | None:
        """Where it is saved without being asked to. Nowhere while somebody else's runs are open too."""
        return self.path if self._automatic and self.path and self.path.parent == self._workspace.folder else None

    def forget_participant(self) -> None:
        self._blank = None

    def save(self, then: Then | None = None) -> None:
        if self.path:
            self._save(self.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then | None = None) -> None:
        if path := ask_to_save(self._window, "Save the workspace", self._workspace.file_name(f"study{SUFFIX}"), KINDS):
            self._save(path, then)

    def before_closing(self, go_on: Then) -> None:
        def discard() -> None:
            self._mark_saved(self._edits)
            go_on()

        if not self.modified:
            go_on()
        elif path := self._automatic_path:
            self._save(path, go_on, failed=partial(self._ask, go_on, discard))
        else:
            self._ask(go_on, discard)

    def open(self, path: Path) -> None:
        self.before_closing(lambda: self._load(path, lambda: self._now_in(path, f"Opened {path}.")))

    def offer_recovery(self) -> None:
        if (found := left_by_a_crash()) is None:
            return

        def adopt() -> None:
            self._recovery.discard()
            self._recovery = found
            self._count_edit()

        text = "EEG Sieve ended last time before the exclusions and results were saved. It kept a copy of them."
        restore = partial(self.before_closing, partial(self._load, found.path, adopt))
        offer(self._window, text, "Restore", restore, decline="Not now", other=("Delete the copy", found.discard))

    def close(self) -> None:
        self._timer.stop()
        if self.modified:
            self._recovery.release()
        else:
            self._discard_the_copy()

    def restore(self, saved: "SavedWorkspace", saves_to: Path | None = None) -> None:
        """With `saves_to`, it is saved there from now on without being asked to."""
        workspace, comparison = self._workspace, saved.comparison
        workspace.show(saved.recordings, saved.selection, saved.trials)
        workspace.change_plan(**vars(saved.plan))
        workspace.set_results(comparison, comparison.best if comparison else None)
        workspace.set_answers(saved.answers)
        self._blank = saves_to
        self._begin_anew()

    def _ask(self, go_on: Then, discard: Then) -> None:
        names = self._workspace.recordings[0].participant or self._workspace.recordings[0].name
        text = f"Save the exclusions, class names and results of {names} as a workspace? The recordings are safe."
        ask_to_keep(self._window, text, partial(self.save_as if self._automatic else self.save, go_on), discard)

    def _count_edit(self) -> None:
        self._edits += 1
        self._timer.start()
        self.changed.emit()

    def _begin_anew(self) -> None:
        """With other files open, Save asks for a name rather than overwrite somebody else's workspace."""
        self.path, self._automatic, self._opening = self._blank, self._blank is not None, object()
        if self._workspace.recordings:  # a later fresh start must not replace this work
            self._blank = None
        self._mark_saved(self._edits)

    def _mark_saved(self, edits: int) -> None:
        self._saved_edits = edits
        if not self.modified:
            self._timer.stop()
            self._discard_the_copy()
        self.changed.emit()

    def _discard_the_copy(self) -> None:
        self._writing.run(self._writing.ticket(), self._recovery.path, self._recovery.discard)

    def _keep_a_copy(self) -> None:
        if self.modified and (path := self._automatic_path):
            self._save(path, quietly=True)
        elif self.modified and self._recovery.claim():
            self._jobs.start("Keeping a copy", self._saving_to(self._recovery.path), refused=lambda error: None)

    def _save(self, path: Path, then: Then | None = None, *, failed: Then | None = None, quietly: bool = False) -> None:
        workspace, opening, edits = self._workspace, self._opening, self._edits
        comparison = workspace.comparison
        left_out = comparison and not (comparison.verdict and workspace.work.is_of_these_trials(comparison))

        def saved(_: object) -> None:
            if opening is self._opening:
                self.path, self._automatic = path, self._automatic and path == self.path
                self._mark_saved(edits)
            if not quietly:
                note = " The results are out of date, and were left out." if left_out else ""
                self.stored.emit(path, f"Saved {path}.{note}")
            if then:
                then()

        refused = failed and (lambda error: failed())
        self._jobs.start("Saving the workspace", self._saving_to(path), saved, refused=refused, essential=True)

    def _saving_to(self, path: Path) -> Then:
        """A job's work, for the workspace as it is now."""
        work, ticket = self._workspace.work, self._writing.ticket()

        def save() -> None:
            from ...pipeline.participants.workspace import SavedWorkspace, save_workspace

            self._writing.run(ticket, path, partial(save_workspace, SavedWorkspace.of(work), path))

        return save

    def _load(self, path: Path, then: Then) -> None:
        def load() -> "SavedWorkspace":
            from ...pipeline.participants.workspace import load_workspace

            return load_workspace(path)

        def show(saved: "SavedWorkspace") -> None:
            self.restore(saved)
            then()
            if saved.notice:
                tell(self._window, f"The workspace opened without its results. {saved.notice}")

        self._jobs.start(
            "Opening the workspace", load, lambda saved: self._admit(saved.recordings, partial(show, saved)), key=self
        )

    def _now_in(self, path: Path, message: str) -> None:
        self.path = path
        self.stored.emit(path, message)


class _InOrder:
    """Keeps a slow write from landing on top of a later one to the same file."""

    def __init__(self) -> None:
        self._tickets = 0
        self._locks: dict[Path, threading.Lock] = {}
        self._latest: dict[Path, int] = {}

    def ticket(self) -> int:
        self._tickets += 1
        return self._tickets

    def run(self, ticket: int, path: Path, write: Then) -> None:
        with self._locks.setdefault(path, threading.Lock()):
            if ticket > self._latest.get(path, 0):
                write()
                self._latest[path] = ticket
