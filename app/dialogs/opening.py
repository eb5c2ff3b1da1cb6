"""Opening recordings in the background, and asking about those that do not say enough."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from ...pipeline.base.progress import portion
from ...pipeline.eeg.recording import Recording
from ...pipeline.files.import_preview import Answers, Attempt, attempt, previewed, remembering, worth_remembering
from ...pipeline.files.labels.label_files import LABEL_ENDINGS
from ...pipeline.files.reading import ENDINGS
from ...widgets.basics import TYPING_PAUSE
from ..services.jobs import Jobs
from ..services.messages import ask_for_folder, ask_to_open, tell
from ..services.settings import remember, remembered
from ..services.workspace import Workspace
from ..services.workspace_file import Admit

if TYPE_CHECKING:
    from ...widgets.import_dialog import ImportDialog

_PATTERNS = [*(f"*{ending}" for ending in ENDINGS), "signal1.bin"]  # which stands for the EGI folder that it lies in
KINDS = f"Recordings ({' '.join(_PATTERNS)});;All files (*)"
_LABEL_KINDS = f"Labels ({' '.join(f'*{ending}' for ending in LABEL_ENDINGS)});;All files (*)"
_SETTING = "import/answers"
_MOST_PROBLEMS = 6


class Opener(QObject):
    def __init__(self, workspace: Workspace, jobs: Jobs, parent: QWidget, admit: Admit) -> None:
        super().__init__(parent)
        self._admit = admit
        self._workspace, self._jobs, self._window = workspace, jobs, parent
        self.dialog: ImportDialog | None = None
        self._waiting: list[Attempt] = []  # for their turn in the dialog
        self._typing = QTimer(self, singleShot=True, interval=TYPING_PAUSE)
        self._typing.timeout.connect(self._try_answers)

    def open(self, paths: Sequence[str | Path]) -> None:
        if paths:
            known = _answers_by_layout()
            self._jobs.start("Opening", lambda: _attempts(paths, known), self._take)

    def ask_for_folder(self) -> None:
        if folder := ask_for_folder(self._window, "Open a folder with a folder for each class"):
            self.open([folder])

    def reopen(self, recording: Recording) -> None:
        """Show the import dialog for a recording that is open, to change its rate, unit, names or labels."""
        if (path := recording.path) is None:
            tell(self._window, f"{recording.name} does not come from a file, so there is nothing to import.")
            return
        self._jobs.start("Opening", lambda: [previewed(attempt(path, recording.answers))], self._queue)

    def _take(self, attempts: Sequence[Attempt]) -> None:
        """One bad file does not keep the others from opening."""
        self.add([each.recording for each in attempts if each.recording])
        if problems := [each.problem for each in attempts if each.problem and not each.topic]:
            if len(problems) > _MOST_PROBLEMS:
                problems[_MOST_PROBLEMS:] = [f"{len(problems) - _MOST_PROBLEMS} more files cannot be opened."]
            tell(self._window, "\n\n".join(problems))
        self._queue([each for each in attempts if each.topic])

    def add(self, recordings: Sequence[Recording]) -> None:
        if recordings:
            self._admit(recordings, lambda: self._workspace.add(recordings))

    def _queue(self, attempts: Sequence[Attempt]) -> None:
        self._waiting += attempts
        if self.dialog or not self._waiting:
            return
        from ...widgets.import_dialog import ImportDialog

        first = self._waiting.pop(0)
        self.dialog = dialog = ImportDialog(first, self._window)
        dialog.remember.setChecked(bool(first.topic) or first.layout in _answers_by_layout())
        dialog.edited.connect(self._edited)
        dialog.labels_wanted.connect(lambda: _ask_for_labels(dialog))
        dialog.finished.connect(lambda accepted: self._answered(dialog, bool(accepted)))
        dialog.open()

    def _edited(self) -> None:
        self._jobs.cancel(self)
        self._typing.start()

    def _try_answers(self) -> None:
        if dialog := self.dialog:
            path, answers = dialog.attempt.path, dialog.answers
            self._jobs.start("Opening", lambda: previewed(attempt(path, answers)), dialog.show_attempt, key=self)

    def _answered(self, dialog: "ImportDialog", accepted: bool) -> None:
        """Waiting files of the same layout go the same way: they are opened, or all given up."""
        self._typing.stop()
        self._jobs.cancel(self)
        self.dialog, tried = None, dialog.attempt
        alike = [
            each
            for each in self._waiting
            if each.layout == tried.layout and (dialog.remember.isChecked() or not accepted)
        ]
        self._waiting = [each for each in self._waiting if each not in alike]
        if accepted and tried.recording:
            _remember_answers(tried.layout, worth_remembering(tried.answers) if dialog.remember.isChecked() else {})
            self.add([tried.recording])
            self.open([each.path for each in alike])
        self._queue([])


def _ask_for_labels(dialog: "ImportDialog") -> None:
    if paths := ask_to_open(dialog, "Choose the file of labels", _LABEL_KINDS):
        dialog.set_labels(paths[0])


def _attempts(paths: Sequence[str | Path], known: Mapping[str, Answers]) -> list[Attempt]:
    attempts = []
    for index, path in enumerate(paths):
        with portion(index, len(paths), Path(path).name):
            tried = remembering(path, known)
            attempts.append(previewed(tried) if tried.topic else tried)
    return attempts


def _answers_by_layout() -> dict[str, Any]:
    return {layout: said for layout, said in remembered(_SETTING, dict).items() if isinstance(said, dict)}


def _remember_answers(layout: str, answers: Answers) -> None:
    stored = {**_answers_by_layout(), layout: answers}
    remember(_SETTING, {key: said for key, said in stored.items() if said})
