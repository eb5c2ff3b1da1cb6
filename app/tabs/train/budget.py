"""How few electrodes are enough: the curve, the electrodes on a head, and what to do with them."""

from typing import Any

from PySide6.QtCore import Signal

from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.budget import electrode_budget
from ....pipeline.methods.plan import Plan
from ....widgets.basics import button, row
from ....widgets.pickers import Choice, labelled
from ....widgets.plots.accuracy_plot import AccuracyPlot
from ....widgets.scalp.scalp_map import Badge, ScalpMap
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .question import QuestionPanel

_KEY = "A ring is as full as the share of test rounds that chose that electrode."


class BudgetPanel(QuestionPanel):
    export_requested = Signal(object, object)  # the budget, and the chosen point of its curve
    record_requested = Signal(list)

    title = "Electrode budget"
    question = "Every electrode takes time to put on. See how accuracy changes as they are taken away."
    action = "Find the fewest electrodes"

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs)
        self.plot, self.head = AccuracyPlot("Electrodes", doubling=True), ScalpMap(bar=False)
        self.count = Choice()
        self.export_button = button(
            "Export model…",
            lambda: self.export_requested.emit(self.answer, self.point),
            "Train a model on these electrodes alone, and save it",
        )
        self.record_button = button(
            "Record with these",
            lambda: self.record_requested.emit(self.channels),
            "Go to Record with only these electrodes",
        )
        self.plot.picked.connect(self.count.setCurrentIndex)
        self.count.chosen.connect(self._show_point)
        self.changed.connect(lambda: self.export_button.setEnabled(self.is_current))
        both = row(self.plot, self.head)
        both.setStretch(0, 4)
        both.setStretch(1, 3)
        self.arrange(both, labelled("Electrodes", self.count), self.export_button, self.record_button)

    @property
    def point(self) -> Any:
        """The chosen point of the curve. Its accuracy allows for the choice of electrodes."""
        return self.answer.curve[self.count.value]

    @property
    def channels(self) -> list[str]:
        return list(self.point.channels)

    def work_out(self, trials: Trials, plan: Plan) -> Any:

        return electrode_budget(trials, plan)

    def draw(self) -> None:
        budget, curve = self.answer, self.answer.curve
        shown = map(budget.shown, curve)
        counts, accuracies, intervals = zip(*((p.count, p.accuracy, p.interval) for p in shown), strict=True)
        self.plot.set_curve(counts, accuracies, intervals, budget.measure.chance, budget.measure.is_balanced)
        self.head.set_map(positions := budget.trials.layout.positions)
        self.head.setVisible(bool(positions))
        self.count.offer(
            (f"{p.count} (enough)" if p is budget.enough else str(p.count), i) for i, p in enumerate(curve)
        )
        self.count.set_value(curve.index(budget.enough or budget.whole))
        self._show_point()

    def _show_point(self) -> None:
        budget, point = self.answer, self.point
        self.plot.mark(self.count.value)
        self.head.set_badges({name: Badge(share=point.votes.get(name, 0.0)) for name in point.channels})
        suggested = point is (budget.enough or budget.whole)
        caption = budget.advice if suggested else budget.describe(point)
        self.figure.describe(budget.headline, f"{caption} {_KEY}" if self.head.isVisibleTo(self.figure) else caption)
