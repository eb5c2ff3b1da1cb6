"""Opening whatever the user brings (recordings, a workspace, a model), and saving the workspace."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from .jobs import Jobs
from .messages import ask_to_open, ask_to_save, tell
from .opening import KINDS, Opener
from .study import Study

if TYPE_CHECKING:
    from ..pipeline.workspace import Workspace

WORKSPACE, MODEL = ".eegstudy", ".eegsieve"
_WORKSPACES = f"Workspace (*{WORKSPACE})"
_RECENT = 10


class Documents(QObject):
    model_opened = Signal(object)  # its path
    said = Signal(str)

    def __init__(self, study: Study, jobs: Jobs, window: QWidget) -> None:
        super().__init__(window)
        self._study, self._jobs, self._window = study, jobs, window
        self._workspace: Path | None = None
        self.opener = Opener(study, jobs, window)
        self.opener.opened.connect(self._remember)
        study.recordings_changed.connect(self._forget_workspace)

    def ask(self) -> None:
        self.open(ask_to_open(self._window, "Open recordings", KINDS))

    def ask_for_workspace(self) -> None:
        self.open(ask_to_open(self._window, "Open a workspace", _WORKSPACES))

    def open(self, paths: Sequence[Path]) -> None:
        for path in paths:
            if path.suffix.lower() == WORKSPACE:
                self._open_workspace(path)
            elif path.suffix.lower() == MODEL:
                self.model_opened.emit(path)
        self.opener.open([path for path in paths if path.suffix.lower() not in (WORKSPACE, MODEL)])

    def save_workspace(self) -> None:
        if self._workspace:
            self._save(self._workspace)
        else:
            self.save_workspace_as()

    def save_workspace_as(self) -> None:
        name = self._study.file_name(f"study{WORKSPACE}")
        if path := ask_to_save(self._window, "Save the workspace", name, _WORKSPACES):
            self._save(path)

    def recent(self) -> list[Path]:
        return [Path(name) for name in str(QSettings().value("recent", "")).splitlines()]

    def _save(self, path: Path) -> None:
        study = self._study
        finished = study.results_are_current and study.comparison and study.comparison.verdict
        contents = (study.recordings, study.selection, study.plan, study.comparison if finished else None)

        def save() -> None:
            from ..pipeline.workspace import Workspace, save_workspace

            save_workspace(Workspace(*contents), path)

        without = " The results are out of date, and were left out." if study.comparison and not finished else ""
        self._jobs.start("Saving the workspace", save, lambda _: self._now_in(path, f"Saved {path}.{without}"))

    def _open_workspace(self, path: Path) -> None:
        def load() -> "Workspace":
            from ..pipeline.workspace import load_workspace

            return load_workspace(path)

        self._jobs.start(f"Opening {path.name}", load, lambda workspace: self._restore(workspace, path), key=self)

    def _restore(self, workspace: "Workspace", path: Path) -> None:
        comparison = workspace.comparison
        self._study.show(workspace.recordings, workspace.selection, comparison.trials if comparison else None)
        self._study.change_plan(**vars(workspace.plan))
        self._study.set_results(comparison, comparison.best if comparison else None)
        self._now_in(path, f"Opened {path}.")
        if workspace.notice:
            tell(self._window, f"{path.name} opened without its results. {workspace.notice}")

    def _now_in(self, path: Path, message: str) -> None:
        self._workspace = path
        self._remember([path])
        self.said.emit(message)

    def _forget_workspace(self) -> None:
        """With other files open, Save asks for a name rather than overwrite somebody else's study."""
        self._workspace = None

    def _remember(self, paths: Sequence[Path]) -> None:
        recent = dict.fromkeys([*(Path(path).resolve() for path in paths), *self.recent()])
        QSettings().setValue("recent", "\n".join(map(str, list(recent)[:_RECENT])))
