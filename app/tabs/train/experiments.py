"""The five papers' experiments, each behind a button."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from ....pipeline.base.errors import InputError, Notice
from ....pipeline.evaluate.experiments import EXPERIMENTS, Experiment, ExperimentRun, Finding
from ....pipeline.evaluate.experiments.experiment import tables_in
from ....widgets.basics import Banner, FoldOut, button, column, label, panel, row
from ....widgets.findings_view import FindingsView
from ....widgets.pickers import Choice
from ...services.findings import draw_in_jobs, save_all, save_one
from ...services.jobs import Job, Jobs
from ...services.workspace import Workspace

_STALE = "Out of date: the trials or the settings have changed since this was run."
_STOPPED = "Stopped before the end. What was finished is shown."
_NOT_FOR_FLASHES = "These papers are about rhythms during imagined tasks, so their experiments do not suit flashes."


class ExperimentPanel(QWidget):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self._jobs = workspace, jobs
        self._growing: dict[str, ExperimentRun] = {}  # by the experiment's name, until the workspace keeps them
        self._running: dict[str, Job] = {}
        self._refusals: dict[str, str] = {}
        self.buttons = {name: button(e.authors, partial(self._start, e)) for name, e in EXPERIMENTS.items()}
        self.banner, self.papers = Banner(), Choice()
        self.papers.setAccessibleName("Paper")
        self.papers.chosen.connect(self._show)
        self.view = FindingsView(self.papers)
        draw_in_jobs(self.view.chart, jobs)
        self.save = button("Save this…", self._save, "A table as CSV; a figure as PNG, SVG or its numbers")
        self.save_all = button("Save all…", self._save_all, "This paper's tables and figures, into a folder")
        self._lay_out()
        for signal in (workspace.trials_changed, workspace.plan_changed, workspace.answers_changed):
            signal.connect(self._show)
        workspace.begun_anew.connect(self._forget)
        self._show()

    @property
    def runs(self) -> dict[str, ExperimentRun]:
        kept = {name: run for name, run in self._workspace.answers.items() if name in EXPERIMENTS}
        return kept | self._growing

    def _lay_out(self) -> None:
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        for index, (name, experiment) in enumerate(EXPERIMENTS.items()):
            grid.addWidget(self.buttons[name], index, 0)
            grid.addWidget(label(experiment.question, wrap=True), index, 1)
        self.choice = FoldOut("Run a paper's experiment, with its settings, on your own trials", panel(grid))
        self.choice.heading.setChecked(True)
        self._results = panel(column(self.view, row(None, self.save, self.save_all)))
        layout = column(self.choice, self.banner, self._results, shares={self._results: 1})
        layout.addStretch()
        self.setLayout(layout)

    def _start(self, experiment: Experiment) -> None:
        if (trials := self._workspace.trials) is None:
            return
        name, plan = experiment.name, self._workspace.plan
        self._growing[name] = ExperimentRun(trials, plan)
        self._refusals.pop(name, None)
        self._running[name] = self._jobs.start(
            experiment.authors,
            lambda: experiment.run(trials, plan),
            partial(self._found, name),
            refused=partial(self._refuse, name),
            ended=partial(self._end, name),
            key=(self, name),
        )
        self._list_papers()
        self.papers.set_value(name)
        self._show()
        self.choice.heading.setChecked(False)

    def _found(self, name: str, finding: Finding) -> None:
        self._growing[name] = self._growing[name].with_finding(finding)
        self._show()

    def _refuse(self, name: str, error: InputError) -> None:
        self._refusals[name] = str(error)

    def _end(self, name: str) -> None:
        job, run = self._running.pop(name), self._growing.get(name)
        if run and job.cancel.is_set():
            run = self._growing[name] = run.with_finding(Notice("stopped", _STOPPED))
        if run and tables_in(run.findings):  # one that found nothing does not replace an earlier one
            del self._growing[name]
            self._workspace.add_answer(name, run)
        self._show()

    def _forget(self) -> None:
        for job in self._running.values():
            self._jobs.cancel(job.key)
        self._growing, self._refusals = {}, {}
        self._show()

    def _list_papers(self) -> None:
        if len(self.runs) != self.papers.count():
            self.choice.heading.setChecked(not self.runs)  # the figures need the room
        self.papers.offer((EXPERIMENTS[name].authors, name) for name in self.runs)

    def _show(self) -> None:
        self._list_papers()
        name = self.papers.value
        run = self.runs.get(name)
        self.view.set_findings(run.findings if run else ())
        self._results.setVisible(run is not None)
        trials = self._workspace.trials
        unsuited = _NOT_FOR_FLASHES if self._workspace.has_flashes else ""
        self.banner.say(*self._message(name, run) if run and not unsuited else (unsuited, "info"))
        for control in (self.save, self.save_all):
            control.setEnabled(self.view.current is not None)
        for control in self.buttons.values():
            control.setEnabled(trials is not None and not unsuited)

    def _message(self, name: str, run: ExperimentRun) -> tuple[str, str]:
        """The banner's text and mood."""
        if name in self._refusals:
            return self._refusals[name], "bad"
        if not self._workspace.work.is_current(run):
            return _STALE, "warn"
        # The trials' own notices are in the data panel.
        notices = [found for found in run.findings if isinstance(found, Notice) and found not in run.trials.notices]
        working = ["Working. Tables and figures appear as they finish."] if name in self._running else []
        warns = any(notice.code not in ("eye_rule", "two_classes") for notice in notices)
        return " ".join([*working, *(notice.message for notice in notices)]), "warn" if warns else "info"

    def _save(self) -> None:
        if found := self.view.current:
            save_one(self, self._jobs, found, self.papers.value)

    def _save_all(self) -> None:
        name = self.papers.value
        save_all(self, self._jobs, self.runs[name].findings, name)
