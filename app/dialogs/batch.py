"""Comparing methods over a whole study from the window."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QProgressBar,
    QTabWidget,
    QWidget,
)

from ...pipeline.base.errors import InputError, Notice
from ...pipeline.base.tables import Table
from ...pipeline.base.wording import listed
from ...pipeline.cohorts.batch import Batch, run_batch
from ...pipeline.cohorts.cohort import Cohort
from ...pipeline.cohorts.discovery import ParticipantFiles, find_participants
from ...pipeline.cohorts.experiments import run_experiment
from ...pipeline.eeg.selection import Selection
from ...pipeline.evaluate.experiments import EXPERIMENTS, Finding
from ...pipeline.files.import_preview import worth_remembering
from ...pipeline.methods.catalogue import CATALOGUE, OUTSIDE
from ...widgets.basics import TYPING_PAUSE, Banner, Dialog, button, column, label, row, without_flags
from ...widgets.findings_view import FindingsView
from ...widgets.pickers import TickList
from ...widgets.table_view import TableView
from ..services.findings import draw_in_jobs
from ..services.jobs import Job, Jobs
from ..services.messages import ask_for_folder, open_outside
from ..services.workspace import Workspace


class BatchDialog(Dialog):
    """Runs the workspace's classes, window and settings on every participant in a folder."""

    def __init__(self, workspace: Workspace, jobs: Jobs, parent: QWidget | None = None) -> None:
        super().__init__(parent, "Compare over a whole study")
        self._workspace, self._jobs = workspace, jobs
        self._job: Job | None = None
        self._people: list[ParticipantFiles] = []
        self._search_key = object()
        self._typing = QTimer(self, singleShot=True, interval=TYPING_PAUSE)
        self._typing.timeout.connect(self._search)
        self.folder, self.pattern, self.out = QLineEdit(), QLineEdit(), QLineEdit()
        self.found, self.trials = label(muted=True, wrap=True), label(wrap=True)
        self.methods, self.progress, self.banner = TickList(6 * self.fontMetrics().height()), QProgressBar(), Banner()
        self.summary, self.tests, self.warnings = TableView(sortable=False), TableView(), QPlainTextEdit(readOnly=True)
        self.summary.set_table(Table(("Participant", "Accuracy"), []))
        self.tests.set_table(Cohort((), ()).tests())
        self.task, self.findings, self._pages = QComboBox(), FindingsView(), QTabWidget()
        draw_in_jobs(self.findings.chart, jobs)
        self.start_button = button("&Compare", self.start, primary=True)
        self.cancel_button = button("Cancel", lambda: jobs.cancel(self), "Those who are done are kept.")
        self._show_button = button("&Show the files", self._show_files)
        self._inputs = self._form()
        self._lay_out()
        jobs.changed.connect(self._refresh)
        workspace.trials_changed.connect(self._refresh)
        titles = {name: f"{method.title}. {method.summary}" for name, method in CATALOGUE.items()}
        self._offer(titles | dict.fromkeys(workspace.plan.outside, OUTSIDE.summary))

    def _form(self) -> QWidget:
        self.pattern.setPlaceholderText("empty for BIDS; else such as {participant}R*.edf")
        self.task.addItem("Compare the methods that are ticked", "")
        for name, experiment in EXPERIMENTS.items():
            self.task.addItem(f"The experiment of {experiment.authors}", name)
        self.task.currentIndexChanged.connect(self._refresh)
        self.methods.itemChanged.connect(self._refresh)
        for entry in (self.folder, self.pattern, self.out):
            entry.textChanged.connect(self._edited)
        inputs = QWidget()
        form = self._rows = QFormLayout(inputs)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Recordings are in", row(self.folder, self._chooser(self.folder, "Recordings are in")))
        form.addRow("File &pattern", self.pattern)
        form.addRow("", self.found)
        form.addRow("Results go to", row(self.out, self._chooser(self.out, "Results go to")))
        form.addRow("Trials", self.trials)
        form.addRow("&For each person", self.task)
        form.addRow("&Methods", self.methods)
        return inputs

    def _chooser(self, entry: QLineEdit, title: str) -> QWidget:
        entry.setAccessibleName(title)
        made = button("Choose…", lambda: entry.setText(str(ask_for_folder(self, title) or entry.text())))
        made.setAutoDefault(False)
        return made

    def _lay_out(self) -> None:
        pages, titles = self._pages, ("Accuracy", "Wilcoxon tests", "Tables and figures", "Warnings")
        for page, title in zip((self.summary, self.tests, self.findings, self.warnings), titles, strict=True):
            pages.addTab(page, title)
        self._turn_to(self.summary, self.tests)
        self.start_button.setDefault(True)
        actions = row(self.start_button, self.progress, self.cancel_button, None)
        layout = column(
            self._inputs,
            actions,
            self.banner,
            pages,
            row(self._show_button, None, button("Close", self.reject)),
            shares={pages: 1},
        )
        self.setLayout(layout)
        self.resize(820, 660)

    def start(self) -> None:
        workspace, experiment = self._workspace, self.task.currentData()
        methods = tuple(self.methods.ticked) or workspace.usual_methods
        plan = replace(workspace.plan, methods=methods, test_runs=(), permutations=0)
        answers = worth_remembering(workspace.recordings[0].answers) if workspace.recordings else {}
        batch = Batch(_path(self.folder), self._out(), self.pattern.text().strip(), self._selection(), plan, answers)
        self.banner.say("")
        self._job = self._jobs.start(
            "Comparing the study",
            lambda: run_experiment(batch, experiment)[0] if experiment else _tables(run_batch(batch)),
            self._show_findings if experiment else self._show,
            refused=lambda error: self.banner.say(str(error), "bad"),
            ended=self._ended,
            key=self,
        )
        self._refresh()

    def done(self, result: int) -> None:
        self._typing.stop()
        self._job = None
        self._jobs.cancel(self)
        self._jobs.cancel(self._search_key)
        super().done(result)

    def _out(self) -> Path:
        return _path(self.out) if self.out.text().strip() else _path(self.folder) / "derivatives" / "eegsieve"

    def _selection(self) -> Selection:
        """Without what was said of single files and trials."""
        none = frozenset()
        return replace(self._workspace.selection, whole_files={}, excluded_trials=none, restored_trials=none)

    def _offer(self, titles: dict[str, str]) -> None:
        """The study is taken to be like the recordings that are open."""
        workspace = self._workspace
        compared = workspace.comparison.plan.methods if workspace.comparison else workspace.usual_methods
        self.methods.offer({name: titles.get(name, "") for name in (*titles, *compared)}, compared)

    def _edited(self) -> None:
        self._jobs.cancel(self._search_key)
        self._people = []
        self.out.setPlaceholderText(str(self._out()) if self.folder.text().strip() else "")
        self._typing.start()
        self._refresh()

    def _search(self) -> None:
        folder, pattern, out = _path(self.folder), self.pattern.text().strip(), self._out()
        if self.folder.text().strip():
            self._jobs.start(
                "Looking for recordings",
                lambda: find_participants(folder, pattern, out),
                self._show_people,
                refused=self._show_nobody,
                key=self._search_key,
            )

    def _show_people(self, people: list[ParticipantFiles]) -> None:
        self._people = people
        codes = listed([f"{person.code} ({len(person.files)})" for person in people], 8)
        self.found.setText(f"{len(people)} found, with their number of files: {codes}")
        self._refresh()

    def _show_nobody(self, error: InputError) -> None:
        self.found.setText(without_flags(str(error)))

    def _refresh(self) -> None:
        job = self._job
        self._inputs.setEnabled(job is None)
        self._rows.setRowVisible(self.methods, not self.task.currentData())
        self.start_button.setEnabled(
            job is None and bool(self._people and (self.task.currentData() or self.methods.ticked))
        )
        self._show_button.setEnabled(bool(self.summary.table.rows or self.findings.current))
        self.progress.setVisible(job is not None)
        self.cancel_button.setVisible(job is not None)
        if job:
            self.progress.setValue(round(100 * job.fraction))
            self.progress.setFormat(job.detail or "Starting")
        self.trials.setText(_described(self._selection()))

    def _ended(self) -> None:
        if self._job and self._job.cancel.is_set():
            self.banner.say("Stopped. Compare again to go on with those who are left.")
        self._job = None

    def _show(self, found: tuple[Table, Table, list[str]]) -> None:
        summary, tests, warnings = found
        self.summary.set_table(summary)
        self.tests.set_table(tests)
        self._turn_to(self.summary, self.tests)
        self._show_warnings(warnings)

    def _show_findings(self, findings: list[Finding]) -> None:
        self.findings.set_findings(findings)
        self._turn_to(self.findings)
        self._show_warnings([found.message for found in findings if isinstance(found, Notice)])

    def _turn_to(self, *pages: QWidget) -> None:
        for index in range(self._pages.count()):
            self._pages.setTabVisible(index, self._pages.widget(index) in (*pages, self.warnings))
        self._pages.setCurrentWidget(pages[0])

    def _show_warnings(self, warnings: list[str]) -> None:
        self.warnings.setPlainText("\n\n".join(warnings) or "None.")
        if warnings:
            more = " See Warnings for more." if len(warnings) > 1 else ""
            self.banner.say(warnings[0][:200] + more, "warn")
        else:
            self.banner.say("Done. The tables and the figures are saved.", "good")

    def _show_files(self) -> None:
        open_outside(self, self._out())


def _path(entry: QLineEdit) -> Path:
    return Path(entry.text().strip())


def _tables(cohort: Cohort) -> tuple[Table, Table, list[str]]:
    return cohort.summary(), cohort.tests(), [warning.message for warning in cohort.warnings()]


def _described(selection: Selection) -> str:
    if not selection.classes:
        return "As each file says. To choose the classes, open one of the recordings and name them in the data panel."
    classes = ", ".join(name if code == name else f"{name} ({code})" for code, name in selection.classes.items())
    window = f"; {selection.window[0]:g} to {selection.window[1]:g} s" if selection.window else ""
    without = f"; without {', '.join(sorted(selection.excluded_channels))}" if selection.excluded_channels else ""
    return f"{classes}{window}{without}, as in the data panel"


def show_batch(parent: QWidget, workspace: Workspace, jobs: Jobs) -> None:
    BatchDialog(workspace, jobs, parent).show()
