"""Which tasks work for this person: every pair, and every switch against rest."""

from typing import Any

from PySide6.QtCore import Signal

from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.statistics import ALPHA
from ....pipeline.evaluate.task_pairs import task_pairs
from ....pipeline.methods.plan import Plan
from ....pipeline.roads.imagery import TASKS
from ....widgets.basics import button
from ....widgets.pickers import Choice, labelled
from ....widgets.plots.pair_chart import PairChart, Row
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .question import QuestionPanel

_KEY = "A filled dot beats luck, allowing for the number of pairs; a line is a 95 % interval."


class TaskPanel(QuestionPanel):
    record_requested = Signal(list)
    title = TASKS
    question = "Left against right hand does not work for everyone. Record the screening protocol, and see what does."
    action = "Compare the tasks"
    not_for_flashes = "This compares imagined tasks. With flashes there is only one task: attending to an option."

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs)
        self.chart, self.pair = PairChart(), Choice(letters=18)
        self.record_button = button("Record more of these", self.record_more, "Go to Record with these two")
        self.chart.picked.connect(self.pair.setCurrentIndex)
        self.pair.currentIndexChanged.connect(self._show_pair)
        self.arrange(self.chart, labelled("Tasks", self.pair), self.record_button)

    def record_more(self) -> None:
        self.record_requested.emit(list(self.answer.points[self.pair.value].tasks))

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        return task_pairs(trials, plan)

    def draw(self) -> None:
        pairs = self.answer.points
        self.pair.offer((pair.name, index) for index, pair in enumerate(pairs))
        self.pair.set_value(pairs.index(self.answer.suggested))
        alike = " Both tasks of a pair count alike." if all(pair.chance == 1 / 2 for pair in pairs) else ""
        self.figure.describe(self.answer.headline, f"{self.answer.advice}{alike} {_KEY}")
        self._show_pair()

    def _show_pair(self) -> None:
        pairs = self.answer.points if self.answer else ()
        names = [f"switch: {pair.tasks[0]}" if pair.is_switch else pair.name for pair in pairs]
        named = zip(names, pairs, strict=True)
        rows = [Row(name, pair.accuracy, pair.interval, pair.chance, pair.p < ALPHA) for name, pair in named]
        self.chart.set_rows(rows, self.pair.currentIndex())
