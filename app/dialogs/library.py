"""The library of earlier participants in the window: choose it, add to it, remove from it."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSettings, QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ...pipeline import library
from ...pipeline.base.errors import InputError, Notice
from ...widgets.basics import Banner, button, column, label, row
from ...widgets.pickers import labelled
from ..services.jobs import Jobs
from ..services.messages import ask_for_folder, offer
from ..services.workspace import Workspace

_PURPOSE = (
    "Automatic can borrow from people who did the same task before. The library is a folder of figures "
    "derived from their trials, under codes and without raw EEG. The person under test is never used."
)

Change = Callable[[], tuple[str, Sequence[Notice]]]  # says what it did


class LibraryDialog(QDialog):
    def __init__(self, workspace: Workspace, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace, self._jobs, self._busy = workspace, jobs, False
        self.folder = QLineEdit(readOnly=True, placeholderText="An empty folder starts a new library")
        self.choose_button = button("Choose…", self._choose)
        self.borrow = QCheckBox("Let Automatic &borrow from this library")
        self.entries = QTreeWidget()
        self.code = QLineEdit(placeholderText="such as P07; never a name", maxLength=40)
        self.add_button = button("&Add the open recordings", self._add, "With the classes and window now chosen")
        self.remove_button = button("&Remove…", self._ask_to_remove)
        self.banner = Banner()
        self._arrange()
        self.borrow.toggled.connect(self._lend)
        for signal in (self.code.textChanged, self.entries.itemSelectionChanged, workspace.trials_changed):
            signal.connect(self._enable)
        self.code.returnPressed.connect(self.add_button.click)
        workspace.begun_anew.connect(self._suggest_code)
        self._suggest_code()
        self._open(workspace.plan.library or str(QSettings().value("library", "")), bool(workspace.plan.library))

    def _suggest_code(self) -> None:
        self.code.setText(min({recording.participant for recording in self._workspace.recordings} - {""}, default=""))

    def _arrange(self) -> None:
        self.setWindowTitle("Library of earlier participants")
        self.folder.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it cannot be typed in
        self.entries.setAccessibleName("Participants in the library")
        self.entries.setRootIsDecorated(False)
        self.entries.setHeaderHidden(True)
        self.entries.header().setMinimumSectionSize(7 * self.fontMetrics().height())
        self.entries.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        layout = column(
            label(_PURPOSE, wrap=True),
            row(labelled("Folder", self.folder), self.choose_button),
            self.borrow,
            self.entries,
            self.banner,
            row(labelled("Participant's code", self.code), self.add_button),
            row(self.remove_button, None, button("Close", self.accept)),
        )
        self.setLayout(layout)
        for push in self.findChildren(QPushButton):
            push.setAutoDefault(False)  # or Enter in the code would also press the first of them
        self.resize(680, 480)

    def _choose(self) -> None:
        if folder := ask_for_folder(self, "Choose the library's folder"):
            QSettings().setValue("library", str(folder))
            self._open(str(folder), True)
            self._lend()

    def _open(self, folder: str, borrowing: bool) -> None:
        self.folder.setText(folder)
        self.entries.clear()
        with QSignalBlocker(self.borrow):
            self.borrow.setChecked(borrowing)
        if folder:
            self._change("Reading the library", lambda: ("", ()))
        self._enable()

    def _lend(self) -> None:
        self._workspace.change_plan(library=self.folder.text() if self.borrow.isChecked() else "")

    def _add(self) -> None:
        folder, code = self.folder.text(), self.code.text().strip()
        trials, recordings = self._workspace.trials, self._workspace.recordings
        if trials is None:
            return

        def add() -> tuple[str, Sequence[Notice]]:
            return f"Added {code}.", library.add(folder, code, trials, recordings)[1]

        self._change("Adding to the library", add)

    def _ask_to_remove(self) -> None:
        folder, code = self.folder.text(), self.entries.selectedItems()[0].data(0, Qt.ItemDataRole.UserRole)

        def remove() -> tuple[str, Sequence[Notice]]:
            library.remove(folder, code)
            return f"Removed {code}.", ()

        text = f"Remove all of {code}'s entries from the library? Their recordings are not touched."
        offer(self, text, "Remove", lambda: self._change("Removing from the library", remove), risky=True)

    def _change(self, title: str, change: Change) -> None:
        """Make the change in a job, and then list the library anew."""
        folder = self.folder.text()

        def work() -> tuple[Any, ...]:
            done, notices = change()
            found, damaged = library.entries(folder)
            return found, library.listing(found), done, dict.fromkeys([*notices, *damaged])

        self._busy = True
        self._enable()
        self._jobs.start(title, work, self._show, refused=self._refuse, ended=self._end, key=self)

    def _show(self, outcome: tuple[Any, ...]) -> None:
        found, table, done, notices = outcome
        self.entries.clear()
        self.entries.setHeaderLabels(table.columns)
        self.entries.setHeaderHidden(False)
        for entry, cells in zip(found, table.rows, strict=True):
            item = QTreeWidgetItem(self.entries, list(map(str, cells)))
            item.setData(0, Qt.ItemDataRole.UserRole, entry.participant)
        words = " ".join([done, *(notice.message for notice in notices)]).strip()
        self.banner.say(words, "warn" if notices else "good")

    def _refuse(self, error: InputError) -> None:
        self.banner.say(str(error), "bad")

    def _end(self) -> None:
        self._busy = False
        self._enable()

    def _enable(self) -> None:
        ready = bool(self.folder.text()) and not self._busy
        self.borrow.setEnabled(bool(self.folder.text()))
        self.choose_button.setEnabled(not self._busy)
        self.add_button.setEnabled(ready and bool(self.code.text().strip()) and self._workspace.trials is not None)
        self.remove_button.setEnabled(ready and bool(self.entries.selectedItems()))


def show_library(parent: QWidget, workspace: Workspace, jobs: Jobs) -> None:
    LibraryDialog(workspace, jobs, parent).show()
