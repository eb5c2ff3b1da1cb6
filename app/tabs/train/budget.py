"""How few electrodes are enough: the curve, the electrodes on a head, and what to do with them."""

from typing import Any

from PySide6.QtCore import Signal

from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.budget import electrode_budget
from ....pipeline.methods.plan import Plan
from ....widgets.basics import button, row
from ....widgets.pickers import labelled
from ....widgets.scalp.scalp_map import Badge, ScalpMap
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .question import CountPanel

_KEY = "A ring is as full as the share of test rounds that chose that electrode."


class BudgetPanel(CountPanel):
    record_requested = Signal(list)

    title = "Electrode budget"
    question = "Every electrode takes time to put on. See how accuracy changes as they are taken away."
    action = "Find the fewest electrodes"

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs, "Electrodes", "Train a model on these electrodes alone, and save it")
        self.head = ScalpMap(bar=False)
        self.record_button = button(
            "Record with these",
            lambda: self.record_requested.emit(self.channels),
            "Go to Record with only these electrodes",
        )
        both = row(self.plot, self.head, shares={self.plot: 4, self.head: 3})
        self.arrange(both, labelled("Electrodes", self.count), self.export_button, self.record_button)

    @property
    def channels(self) -> list[str]:
        return list(self.point.channels)

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        return electrode_budget(trials, plan)

    def draw(self) -> None:
        budget = self.answer
        self.head.set_map(positions := budget.trials.layout.positions)
        self.head.setVisible(bool(positions))
        self.offer_points(budget.curve, [*map(budget.shown, budget.curve)])

    def describe_point(self) -> None:
        budget, point = self.answer, self.point
        self.head.set_badges({name: Badge(share=point.votes.get(name, 0.0)) for name in point.channels})
        suggested = point is (budget.enough or budget.whole)
        caption = budget.advice if suggested else budget.describe(point)
        self.figure.describe(budget.headline, f"{caption} {_KEY}" if self.head.isVisibleTo(self.figure) else caption)
