"""Exporting a recording, the trials or their features from the window."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QFormLayout, QLineEdit, QMessageBox, QWidget

from ...pipeline.base.errors import Notice
from ...pipeline.eeg.recording import Recording
from ...pipeline.files.export.recordings import save_bids, save_recording
from ...pipeline.files.export.trials import save_trials
from ...pipeline.model.feature_export import save_features
from ...widgets.basics import Dialog, answer_buttons, column, label
from ..services.jobs import Jobs
from ..services.messages import ask_for_folder, ask_to_save, tell
from ..services.workspace import Workspace

_ARRAYS = "NumPy arrays (*.npz);;Table (*.csv)"
_FORMATS = {
    "EDF+, which most clinical software reads": "EDF+ (*.edf)",
    "FIF, for MNE": "FIF (*.fif)",
    "BIDS, a folder for sharing a study": "",
}
Written = tuple[Path, Sequence[Notice]]


class RecordingExport(Dialog):
    """Asks which recording, and in which format."""

    def __init__(self, recordings: Sequence[Recording], parent: QWidget) -> None:
        super().__init__(parent, "Export a recording")
        self._recordings = recordings
        self.which, self.kind, self.participant, self.task = (QComboBox(), QComboBox(), QLineEdit(), QLineEdit("bci"))
        self.which.addItems([recording.name for recording in recordings])
        self.kind.addItems(list(_FORMATS))
        self.participant.setPlaceholderText("a code such as P01, never a name")
        form = QFormLayout()
        form.addRow("&Recording", self.which)
        form.addRow("&Format", self.kind)
        form.addRow("&Participant", self.participant)
        form.addRow("&Task", self.task)
        buttons = answer_buttons(self, "NoButton")
        self._export = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        note = label(
            "Writes the EEG, the EOG and the events, without the names and dates in the file's header.",
            muted=True,
            wrap=True,
        )
        self.setLayout(column(form, note, buttons))
        self.which.currentIndexChanged.connect(lambda: self.participant.setText(self.recording.participant))
        for signal in (self.kind.currentIndexChanged, self.participant.textChanged, self.task.textChanged):
            signal.connect(self._refresh)
        self.participant.setText(self.recording.participant)
        self._refresh()

    @property
    def recording(self) -> Recording:
        return self._recordings[self.which.currentIndex()]

    @property
    def file_kind(self) -> str:
        """A filter for the file dialog; empty for BIDS."""
        return _FORMATS[self.kind.currentText()]

    def _refresh(self) -> None:
        codes = (self.participant, self.task)
        for field in codes:
            field.setEnabled(not self.file_kind)
        self._export.setEnabled(bool(self.file_kind) or all(f.text().isalnum() and f.text().isascii() for f in codes))


def export_recording(parent: QWidget, workspace: Workspace, jobs: Jobs) -> RecordingExport | None:
    if not workspace.recordings:
        tell(parent, "There is no recording to export. Open or record one first.")
        return None
    dialog = RecordingExport(workspace.recordings, parent)
    dialog.accepted.connect(lambda: _export_chosen(parent, jobs, dialog))
    dialog.open()
    return dialog


def _export_chosen(parent: QWidget, jobs: Jobs, dialog: RecordingExport) -> None:
    recording, kind = dialog.recording, dialog.file_kind
    participant, task = dialog.participant.text(), dialog.task.text()

    def write(path: Path) -> Written:
        return (path, save_recording(recording, path)) if kind else (save_bids(recording, path, participant, task), [])

    if kind:
        name = Path(recording.name).stem + ("_raw.fif" if "fif" in kind else "_export.edf")
        _start(parent, jobs, ask_to_save(parent, "Export the recording", name, kind), write)
    else:
        _start(parent, jobs, ask_for_folder(parent, "The folder of the BIDS data set"), write)


def export_trials(parent: QWidget, workspace: Workspace, jobs: Jobs) -> None:
    if (trials := workspace.trials) is None:
        tell(parent, workspace.problem or "There are no trials to export. Open a recording and choose its classes.")
        return

    def write(path: Path) -> Written:
        save_trials(trials, path)
        return path, []

    _start(parent, jobs, ask_to_save(parent, "Export the trials", "trials.npz", _ARRAYS), write)


def export_features(parent: QWidget, workspace: Workspace, jobs: Jobs) -> None:
    """Those of the method that is chosen in the Train tab, on the trials that it was compared on."""
    comparison, chosen = workspace.comparison, workspace.chosen
    if comparison is None or chosen is None or not workspace.results_are_current:
        tell(parent, "Features belong to a method. Compare the methods in the Train tab, and choose one there.")
        return

    def write(path: Path) -> Written:
        return path, save_features(comparison.trials, chosen.name, comparison.plan, path)

    name = f"{chosen.name.replace(':', '-')}-features.npz"
    _start(parent, jobs, ask_to_save(parent, "Export the features", name, _ARRAYS), write)


def _start(parent: QWidget, jobs: Jobs, path: Path | None, write: Callable[[Path], Written]) -> None:
    if path is None:
        return

    def done(written: Written) -> None:
        lines = [f"Wrote {written[0]}", *(notice.message for notice in written[1])]
        tell(parent, "\n\n".join(lines), QMessageBox.Icon.Information)

    jobs.start(f"Writing {path.name}", lambda: write(path), done)
