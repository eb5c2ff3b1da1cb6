"""All that a participant's folder holds, and their notes."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from ...pipeline.acquire.protocol import CONVERSATION
from ...pipeline.base.errors import InputError
from ...pipeline.choosing.questions import NO_BASIS
from ...pipeline.live.choices.log import Log
from ...pipeline.model.archive import SUFFIX
from ...pipeline.participants.folder import Participant, with_note
from ...pipeline.participants.history import MODEL, History, history_of
from ...widgets.basics import Banner, Dialog, button, column, label, row
from ...widgets.plots.plot import Legend
from ...widgets.plots.progress_plot import ProgressPlot
from ...widgets.table_view import TableView
from ..services.jobs import Jobs
from ..services.messages import open_outside, tell

_SAVE_AFTER = 800  # ms without a key in the notes


class HistoryView(QWidget):
    model_chosen = Signal(Path)  # to be the one in use

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.history: History | None = None
        self._unsaved: dict[Participant, tuple[str, str]] = {}  # notes that could not be written, and their `_noted`
        self._noted = ""  # the notes as they were last read or written
        self.title, self.summary, self.problems = label(bold=True, scale=1.6), label(muted=True), Banner()
        self.sit = button("Start a sitting", tip="With their headset, electrodes and protocol", primary=True)
        self.look = button("Open their runs", tip="Without connecting")
        self.report = button("Report…", tip="A PDF for the study file (Ctrl+P)")
        self.use = button("Use the selected model", self._use_selected, "From now on, in place of the one in use")
        self.new_note = QLineEdit(placeholderText="Add a note. No names: notes go into the report.")
        self.new_note.setAccessibleName("A new note")
        self.table, self.plot, self._legend = TableView(sortable=False), ProgressPlot(), Legend(ProgressPlot.MARKS)
        self.notes = QPlainTextEdit(placeholderText="Each note is kept with its date.")
        self.notes.setAccessibleName("Notes")
        self.notes.setTabChangesFocus(True)
        self._typing = QTimer(self, singleShot=True, interval=_SAVE_AFTER)
        self._lay_out()
        self._typing.timeout.connect(self.save_notes)
        self.notes.textChanged.connect(self._typing.start)
        self.new_note.editingFinished.connect(self._add_note)
        self.table.itemActivated.connect(self._open_report)
        self.table.itemSelectionChanged.connect(lambda: self.use.setVisible(self._selected(MODEL) is not None))

    def show_participant(self, participant: Participant) -> None:
        self._add_note()
        self.notes.setReadOnly(True)
        self._jobs.start(f"Reading {participant.code}", partial(history_of, participant), self._show, key=self)

    def hideEvent(self, event: QHideEvent) -> None:
        self._add_note()

    def _add_note(self) -> None:
        if note := self.new_note.text().strip():
            self.new_note.clear()
            self.notes.setPlainText(with_note(self.notes.toPlainText(), note))
        self.save_notes()

    def save_notes(self) -> None:
        """A few bytes, written at once so that quitting cannot lose them."""
        self._typing.stop()
        if self.history and (text := self.notes.toPlainText()) != self._noted:
            try:
                self._set_notes(self.history.participant.save_notes(text, self._noted))
                self._unsaved.pop(self.history.participant, None)
            except InputError as error:
                if self.history.participant not in self._unsaved:
                    tell(self, f"The notes on {self.history.participant.code} are not saved. {error}")
                self._unsaved[self.history.participant] = (text, self._noted)
                self.problems.say(str(error), "bad")

    def _set_notes(self, text: str) -> None:
        self._noted = text
        if text != self.notes.toPlainText():
            self.notes.setPlainText(text)

    def _lay_out(self) -> None:
        self._legend.set_entries(self.plot.legend())
        self._nothing_scored = label("Scores appear here once there is a model.", muted=True)
        progress = column(
            label("Progress", bold=True), self._nothing_scored, self.plot, self._legend, shares={self.plot: 1}
        )
        progress.setAlignment(Qt.AlignmentFlag.AlignTop)
        notes = column(label("Notes", bold=True), self.notes, self.new_note)
        lower = row(progress, notes, shares={progress: 3, notes: 2})
        heading = row(self.title, self.summary, None, self.sit)
        others = row(self.look, self.report, button("Show the folder", self._show_folder), None, self.use)
        layout = column(heading, self.problems, self.table, others, lower, shares={self.table: 1, lower: 1}, margins=0)
        self.setLayout(layout)

    def _show(self, history: History) -> None:
        self.history, progress = history, history.progress()
        self.title.setText(history.participant.code)
        self.summary.setText(history.summary())
        self.problems.say(" ".join(history.problems[:3]), "warn")
        self.table.set_table(history.table())
        self.table.setColumnWidth(3, 100)  # it stretches
        self.plot.set_progress(progress)
        self._nothing_scored.setVisible(not progress.rows)
        for part in (self.plot, self._legend):
            part.setVisible(bool(progress.rows))
        self._set_notes(history.notes)
        if history.participant in self._unsaved:
            text, self._noted = self._unsaved[history.participant]
            self.notes.setPlainText(text)
        self.notes.setReadOnly(False)
        self.use.hide()
        for control in (self.look, self.report):
            control.setEnabled(bool(history.working_runs()))

    def _show_folder(self) -> None:
        if self.history:
            open_outside(self, self.history.participant.folder)

    def _open_report(self) -> None:
        if path := self._selected("Report", ".pdf"):
            open_outside(self, path)
        elif self.history and (run := self._selected(CONVERSATION.name, ".vhdr")):
            for log in (log for log in self.history.conversations if log.run == run):
                show_log(self, log)

    def _use_selected(self) -> None:
        if path := self._selected(MODEL, SUFFIX):
            self.model_chosen.emit(path)

    def _selected(self, kind: str, ending: str = "") -> Path | None:
        names = [name for _, what, name, _ in self.table.as_sorted(only_selected=True).rows if what == kind]
        return self.history.participant.folder / f"{names[0]}{ending}" if self.history and names else None


def show_log(parent: QWidget, log: Log) -> None:
    dialog, table = Dialog(parent, log.run.stem), TableView(sortable=False)
    table.set_table(log.table())
    dialog.setLayout(column(table, label(NO_BASIS, muted=True, wrap=True)))
    dialog.resize(720, 400)
    dialog.show()
