"""Whose run it is, and where it is kept."""

from PySide6.QtCore import QSettings
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from ....pipeline.acquire.runs.storage import checked_code
from ....widgets.basics import button, label, plain_tip, row
from ...services.messages import ask_for_folder
from ...services.sitting import Sitting, recordings_folder
from .headset import Headset

_NOBODY = "SIM1"


class Destination(QWidget):
    """The code is not remembered, so that the next person is never filed under it."""

    def __init__(self, headset: Headset, sitting: Sitting) -> None:
        super().__init__()
        self._headset = headset
        self.code = QLineEdit()
        self.code.setPlaceholderText("code: P01")
        self.code.setToolTip("A code, never a name")
        self.folder = button("Folder…", self._choose_folder)
        title = label("Participant")
        title.setBuddy(self.code)
        layout = row(title, self.code, self.folder)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.code.setText(headset.participant)
        self.code.textChanged.connect(headset.set_participant)
        self.code.editingFinished.connect(lambda: sitting.code_given.emit(self.code.text()))
        headset.changed.connect(self._follow)

    def participant(self) -> str:
        """Raises an InputError unless there is a proper code. A simulated source needs none."""
        device = self._headset.device
        return checked_code(self.code.text().strip() or (_NOBODY if device and device.simulated else ""))

    def showEvent(self, event: QShowEvent) -> None:
        """Another tab may have changed it."""
        self._name_folder()

    def _follow(self) -> None:
        if self.code.text() != self._headset.participant:
            self.code.setText(self._headset.participant)
        self.code.setEnabled(self._headset.user is None)  # or the run's keys would be typed into it

    def _choose_folder(self) -> None:
        if folder := ask_for_folder(self, "Keep recordings in"):
            QSettings().setValue("record/folder", str(folder))
            self._name_folder()

    def _name_folder(self) -> None:
        self.folder.setToolTip(plain_tip(f"Each participant has a folder in {recordings_folder()}"))
