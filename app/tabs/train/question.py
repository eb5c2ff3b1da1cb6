"""Panels that answer one question about the trials, when they are asked to."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from ....pipeline.base.errors import InputError
from ....pipeline.eeg.recording import Recording
from ....pipeline.eeg.trials import Trials
from ....pipeline.methods.plan import Plan
from ....widgets.basics import Banner, EmptyView, Part, button, column, panel, row
from ....widgets.figure import Figure
from ....widgets.pickers import Choice
from ....widgets.plots.accuracy_plot import AccuracyPlot, Score
from ...services.figures import save_view
from ...services.jobs import Jobs
from ...services.workspace import Workspace

_STALE = "Out of date: the trials or the settings have changed since this was worked out."


class QuestionPanel(QWidget):
    """A subclass works out an answer with a `headline`, `warnings` and a `table()`, and draws it."""

    changed = Signal()  # the answer, or whether it is current

    title = ""  # of the job and of a saved view; a workspace file keeps the answer under it
    question = ""
    action = ""
    not_for_flashes = ""  # why not, if it is not

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self.workspace, self._jobs = workspace, jobs
        self.answer: Any = None  # as it is drawn; the workspace keeps it
        self._busy, self._refusal = False, ""
        self.ask_button = button(self.action, self.ask, primary=True)
        self.again_button = button("Work it out again", self.ask)
        self.empty, self.banner = EmptyView("", self.ask_button), Banner(self.again_button)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)

    def arrange(self, content: QWidget | QLayout, *controls: Part) -> None:
        self.figure = Figure(content)
        self.save_button = button(
            "Save view…", lambda: save_view(self, self.figure, self.answer.table, self.workspace.file_name(self.title))
        )
        answer = column(self.banner, self.figure, row(*controls, None, self.save_button), shares={self.figure: 1})
        self._pages.addWidget(panel(answer, 6))
        self.setLayout(column(self._pages, margins=0))
        for signal in (self.workspace.trials_changed, self.workspace.plan_changed, self.workspace.results_changed):
            signal.connect(self._reconsider)
        self.workspace.answers_changed.connect(self._follow)
        self._follow()

    def method(self) -> str:
        return self.workspace.usual_methods[0]

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        """Runs in a job."""
        raise NotImplementedError

    def draw(self) -> None:
        raise NotImplementedError

    @property
    def is_current(self) -> bool:
        return self.workspace.work.is_current(self.answer) and self.answer.plan.methods == (self.method(),)

    def ask(self) -> None:
        if (trials := self.workspace.trials) is None:
            return
        self._busy, self._refusal, plan = True, "", self._own_plan()
        self._jobs.start(
            self.title,
            partial(self.work_out, trials, plan),
            partial(self._keep, self.workspace.recordings),
            refused=self._refuse,
            ended=self._end,
            key=self,
        )
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        unsuited = self.not_for_flashes if self.workspace.has_flashes else ""
        waiting = unsuited or self._refusal or self.workspace.problem or ("Working it out…" if self._busy else "")
        for asker in (self.ask_button, self.again_button):
            asker.setEnabled(self.workspace.trials is not None and not self._busy and not unsuited)
        self.empty.message.setText(waiting or self.question)
        self._pages.setCurrentIndex(self.answer is not None)
        if self.answer is not None:
            warnings = " ".join(warning.message for warning in self.answer.warnings)
            self.banner.say(waiting or (warnings if self.is_current else _STALE), "info" if self._busy else "warn")
            self.again_button.setVisible(not self.is_current)
        self.changed.emit()

    def _reconsider(self) -> None:
        self._refusal = ""
        self.refresh()

    def _own_plan(self) -> Plan:
        return replace(self.workspace.plan, methods=(self.method(),), permutations=0)

    def _keep(self, asked_of: Sequence[Recording], answer: Any) -> None:
        if set(asked_of) & set(self.workspace.recordings):  # or somebody else is open by now
            self.workspace.add_answer(self.title, answer)

    def _follow(self) -> None:
        answer = self.workspace.answers.get(self.title)
        is_new, self.answer = answer is not self.answer, answer
        if is_new and answer is not None:
            self.draw()
        self.refresh()

    def _refuse(self, error: InputError) -> None:
        self._refusal = str(error)

    def _end(self) -> None:
        self._busy = False
        self.refresh()


class CountPanel(QuestionPanel):
    """Asks how few of something are enough. A point of the curve can be chosen, and exported as a model."""

    export_requested = Signal(object, object)  # the answer, and the chosen point of its curve

    def __init__(self, workspace: Workspace, jobs: Jobs, counted: str, export_tip: str) -> None:
        super().__init__(workspace, jobs)
        self.plot, self.count = AccuracyPlot(counted, doubling=True), Choice()
        self.export_button = button("Export model…", self._export, export_tip)
        self.plot.picked.connect(self.count.setCurrentIndex)
        self.count.chosen.connect(self._show_point)
        self.changed.connect(lambda: self.export_button.setEnabled(self.is_current))

    @property
    def point(self) -> Any:
        return self.count.value

    def describe_point(self) -> None:
        raise NotImplementedError

    def offer_points(self, points: Sequence[Any], scores: Sequence[Score]) -> None:
        """The point that is enough is chosen, or else the last."""
        enough = self.answer.enough
        self.plot.set_curve([point.count for point in points], scores, self.answer.measure)
        self.count.offer((f"{each.count} (enough)" if each is enough else str(each.count), each) for each in points)
        self.count.set_value(enough or points[-1])
        self._show_point()

    def _show_point(self) -> None:
        self.plot.mark(self.count.currentIndex())
        self.describe_point()

    def _export(self) -> None:
        self.export_requested.emit(self.answer, self.point)
