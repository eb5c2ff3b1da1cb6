"""The Train tab: the verdict on the runs so far, and behind it the methods and their results."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from PySide6.QtWidgets import QTabWidget, QWidget

from ....pipeline.evaluate.comparison import Comparer
from ....pipeline.evaluate.results import Comparison
from ....pipeline.roads.imagery import SWITCH, TASKS, protocol_of_tasks
from ....pipeline.sitting.state import Aim
from ....widgets.basics import FoldOut, More, button, column, label, panel, row
from ....widgets.sitting.verdict_card import VerdictCard
from ...services.messages import tell
from ...sitting.driver import Driver
from ..lead import Lead
from .answers import AnswersPanel
from .budget import BudgetPanel
from .experiments import ExperimentPanel
from .exporting import Exporter
from .features import FeaturePanel
from .learning import LearningPanel
from .methods import MethodList
from .results import ResultsPanel
from .settings import SettingsPanel
from .switch import SwitchPanel
from .task_pairs import TaskPanel

_PAGES = {
    "results": "Comparison",
    "switch": "Switch",
    "answers": "Answers",
    "tasks": "Which task?",
    "budget": "Fewer electrodes",
    "features": "Fewer features",
    "learning": "Enough trials?",
    "experiments": "Experiments",
}
_PAGE_OF_ANSWER = {SWITCH: "switch", TASKS: "tasks"}
T = TypeVar("T", bound=QWidget)


class TrainTab(QWidget):
    """The pages after the first are made when they are first wanted, since their plots are slow to make."""

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        workspace, jobs = driver.workspace, driver.jobs
        self._driver, self._workspace, self._jobs = driver, workspace, jobs
        self._comparer: Comparer | None = None
        self.more, self.card = More("Methods and details"), VerdictCard()
        self.lead = Lead(driver, Aim.CHECK, self.more)
        self.methods, self.settings = MethodList(workspace, jobs), SettingsPanel(workspace, jobs)
        self.compare_button = button("Compare", self.compare, "Test the ticked methods (Ctrl+Enter)", primary=True)
        self.exporter, self.results = Exporter(driver, self), ResultsPanel(workspace, jobs)
        self.pages, self._room = QTabWidget(), {name: column() for name in _PAGES}
        self._lay_out()
        self._connect()
        self._trials_changed()
        self._draw()

    @cached_property
    def switch(self) -> SwitchPanel:
        page = SwitchPanel(self._driver)
        page.save_requested.connect(self.exporter.save_as)
        page.use_requested.connect(lambda model: self.exporter.use(lambda: model))
        return self._placed("switch", page)

    @cached_property
    def answers(self) -> AnswersPanel:
        return self._placed("answers", AnswersPanel(self._driver, self.exporter))

    @cached_property
    def tasks(self) -> TaskPanel:
        page = TaskPanel(self._workspace, self._jobs)
        page.record_requested.connect(self._record_tasks)
        return self._placed("tasks", page)

    @cached_property
    def budget(self) -> BudgetPanel:
        page = BudgetPanel(self._workspace, self._jobs)
        page.export_requested.connect(self.exporter.export_on_fewer_electrodes)
        page.record_requested.connect(self._record_with)
        return self._placed("budget", page)

    @cached_property
    def features(self) -> FeaturePanel:
        page = FeaturePanel(self._workspace, self._jobs)
        page.export_requested.connect(self.exporter.export_with_fewer_features)
        return self._placed("features", page)

    @cached_property
    def learning(self) -> LearningPanel:
        return self._placed("learning", LearningPanel(self._workspace, self._jobs))

    @cached_property
    def experiments(self) -> ExperimentPanel:
        return self._placed("experiments", ExperimentPanel(self._workspace, self._jobs))

    def show_page(self, name: str) -> None:
        self.pages.setCurrentIndex(list(_PAGES).index(name))

    def compare(self, methods: tuple[str, ...] = ()) -> None:
        """By default those that are ticked."""
        trials, plan = self._workspace.trials, self._workspace.plan
        plan = replace(plan, methods=methods or plan.methods)
        if trials is None:
            tell(self, self._workspace.problem or "There are no trials yet. Open or record some first.")
            return
        comparer = self._comparer = self._comparer or Comparer(trials)
        self.more.setChecked(True)
        self.show_page("results")
        self.results.set_running(True)
        self._jobs.start(
            "Comparing",
            lambda: comparer.stages(plan),
            self._show,
            ended=lambda: self.results.set_running(False),
            key=self,
        )

    def _show(self, comparison: Comparison) -> None:
        self._workspace.set_results(comparison, comparison.best)

    def _trials_changed(self) -> None:
        self._comparer = None
        self._jobs.cancel(self)
        self.compare_button.setEnabled(self._workspace.trials is not None)

    def _draw(self) -> None:
        state = self._driver.state
        assessment = None if state.is_training else state.assessment
        self.lead.setVisible(state.is_guided)
        self.card.setVisible(not self.more.isChecked())
        self.card.show_verdict(assessment and assessment.verdict, assessment.figures if assessment else ())

    def _make_the_page_in_sight(self) -> None:
        if self.more.isChecked():
            getattr(self, list(_PAGES)[self.pages.currentIndex()])

    def _placed(self, name: str, page: T) -> T:
        self._room[name].addWidget(page)
        return page

    def _record_with(self, electrodes: Sequence[str]) -> None:
        self._driver.headset.use_electrodes(electrodes)
        self._driver.turn_to(Aim.RECORD)

    def _record_tasks(self, names: Sequence[str]) -> None:
        self._driver.choose_protocol(protocol_of_tasks(names, self._workspace.recordings))

    def _lay_out(self) -> None:
        self.fold_out = FoldOut("Settings", self.settings)
        choosing = column(
            row(label("Methods", bold=True), None, *self.methods.shortcuts),
            self.methods,
            self.methods.add_button,
            self.fold_out,
            self.compare_button,
            shares={self.methods: 1},
        )
        side = panel(choosing)
        side.setFixedWidth(21 * self.fontMetrics().horizontalAdvance("M") + 40)
        for name, title in _PAGES.items():
            self.pages.addTab(panel(self._room[name]), title)
        self._placed("results", self.results)
        details = panel(row(side, self.pages))
        layout = column(
            self.lead, self.card, self.more, details, shares={self.card: 1, details: 1}, margins=(8, 8, 8, 4)
        )
        self.setLayout(layout)
        self.more.add(details)

    def _connect(self) -> None:
        self._workspace.trials_changed.connect(self._trials_changed)
        self._driver.changed.connect(self._draw)
        self._driver.training.found.connect(lambda answer: self.show_page(_PAGE_OF_ANSWER.get(answer, "results")))
        self.more.toggled.connect(self._draw)
        self.methods.highlighted.connect(self.settings.show_method)
        self.results.compare_requested.connect(self.compare)
        self.results.export_requested.connect(self.exporter.export_chosen)
        self.results.use_requested.connect(self.exporter.use_chosen)
        self.results.report_requested.connect(self._driver.report)
        for signal in (self.more.toggled, self.pages.currentChanged):
            signal.connect(self._make_the_page_in_sight)
