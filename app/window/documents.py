"""Opening whatever the user brings: recordings, a workspace or a model."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from ..dialogs.opening import KINDS, Opener
from ..services import workspace_file
from ..services.jobs import Jobs
from ..services.messages import ask_to_open
from ..services.workspace import Workspace

MODEL = ".eegsieve"
_RECENT = 10


class Documents(QObject):
    model_opened = Signal(object)  # its path
    said = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs, window: QWidget, admit: workspace_file.Admit) -> None:
        super().__init__(window)
        self._window = window
        self.opener = Opener(workspace, jobs, window, admit)
        self.file = workspace_file.WorkspaceFile(workspace, jobs, window, admit)
        self.file.stored.connect(self._stored)
        workspace.recordings_changed.connect(lambda: self._remember([r.path for r in workspace.recordings if r.path]))

    def ask(self) -> None:
        self.open(ask_to_open(self._window, "Open recordings", KINDS))

    def ask_for_workspace(self) -> None:
        self.open(ask_to_open(self._window, "Open a workspace", workspace_file.KINDS))

    def open(self, paths: Sequence[Path]) -> None:
        for path in paths:
            if path.suffix.lower() == workspace_file.SUFFIX:
                self.file.open(path)
            elif path.suffix.lower() == MODEL:
                self.model_opened.emit(path)
        self.opener.open([path for path in paths if path.suffix.lower() not in (workspace_file.SUFFIX, MODEL)])

    def recent(self) -> list[Path]:
        return [Path(name) for name in str(QSettings().value("recent", "")).splitlines()]

    def _stored(self, path: Path, message: str) -> None:
        self._remember([path])
        self.said.emit(message)

    def _remember(self, paths: Sequence[Path]) -> None:
        recent = dict.fromkeys([*(path.resolve() for path in reversed(paths)), *self.recent()])
        QSettings().setValue("recent", "\n".join(map(str, list(recent)[:_RECENT])))
