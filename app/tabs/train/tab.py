"""The Train tab: the verdict on the runs so far, and behind it the methods and their results."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QTabWidget, QWidget

from ....pipeline.evaluate.comparison import Comparer
from ....pipeline.evaluate.results import Comparison
from ....pipeline.roads.imagery import SWITCH, TASKS, protocol_of_tasks
from ....pipeline.roads.road import COMPARISON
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


class TrainTab(QWidget):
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
        self.switch, self.tasks = SwitchPanel(driver), TaskPanel(workspace, jobs)
        self.budget = BudgetPanel(workspace, jobs)
        self.features = FeaturePanel(workspace, jobs)
        self.learning = LearningPanel(workspace, jobs)
        self.experiments = ExperimentPanel(workspace, jobs)
        self.answers = AnswersPanel(driver, self.exporter)
        self._lay_out()
        self._connect()
        self._trials_changed()
        self._draw()

    def compare(self, methods: tuple[str, ...] = ()) -> None:
        """By default those that are ticked."""
        trials, plan = self._workspace.trials, self._workspace.plan
        plan = replace(plan, methods=methods or plan.methods)
        if trials is None:
            tell(self, self._workspace.problem or "There are no trials yet. Open or record some first.")
            return
        comparer = self._comparer = self._comparer or Comparer(trials)
        self.more.setChecked(True)
        self.pages.setCurrentWidget(self.results)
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

    def _show_page(self, answer: str) -> None:
        pages = {COMPARISON: self.results, SWITCH: self.switch, TASKS: self.tasks}
        self.pages.setCurrentWidget(pages.get(answer, self.results))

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
        )
        choosing.setStretch(1, 1)
        side = panel(choosing)
        side.setFixedWidth(21 * self.fontMetrics().horizontalAdvance("M") + 40)
        self.pages = QTabWidget()
        self.pages.addTab(self.results, "Comparison")
        self.pages.addTab(self.switch, "Switch")
        self.pages.addTab(self.answers, "Answers")
        self.pages.addTab(self.tasks, "Which task?")
        self.pages.addTab(self.budget, "Fewer electrodes")
        self.pages.addTab(self.features, "Fewer features")
        self.pages.addTab(self.learning, "Enough trials?")
        self.pages.addTab(self.experiments, "Experiments")
        details = panel(row(side, self.pages))
        layout = column(self.lead, self.card, self.more, details)
        layout.setStretch(1, 1)
        layout.setStretch(3, 1)
        layout.setContentsMargins(8, 8, 8, 4)
        self.setLayout(layout)
        self.more.add(details)

    def _connect(self) -> None:
        self._workspace.trials_changed.connect(self._trials_changed)
        self._driver.changed.connect(self._draw)
        self._driver.training.found.connect(self._show_page)
        self.more.toggled.connect(self._draw)
        self.methods.highlighted.connect(self.settings.show_method)
        self.results.compare_requested.connect(self.compare)
        self.results.export_requested.connect(self.exporter.export_chosen)
        self.results.use_requested.connect(self.exporter.use_chosen)
        self.results.report_requested.connect(self._driver.report)
        self.budget.export_requested.connect(self.exporter.export_within)
        self.features.export_requested.connect(self.exporter.export_keeping)
        self.budget.record_requested.connect(self._record_with)
        self.switch.save_requested.connect(self.exporter.save_as)
        self.switch.use_requested.connect(lambda model: self.exporter.use(lambda: model))
        self.tasks.record_requested.connect(self._record_tasks)
