"""How few features the chosen method needs, and a model of that many."""

from typing import Any

from PySide6.QtCore import Signal

from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.feature_curve import FeaturePoint, feature_curve, with_plain_classifier
from ....pipeline.methods.plan import Plan
from ....widgets.basics import button
from ....widgets.pickers import Choice, labelled
from ....widgets.plots.accuracy_plot import AccuracyPlot
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .question import QuestionPanel


class FeaturePanel(QuestionPanel):
    export_requested = Signal(object, object)  # the curve, and its chosen point

    title = "Feature curve"
    question = "See how accuracy changes as the method that is selected under Comparison keeps fewer features."
    action = "Find the fewest features"

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs)
        self.plot, self.count = AccuracyPlot("Features kept", doubling=True), Choice()
        self.export_button = button(
            "Export model…",
            lambda: self.export_requested.emit(self.answer, self.point),
            "Train the method with this many features, and save it",
        )
        self.plot.picked.connect(self.count.setCurrentIndex)
        self.count.chosen.connect(self._show_point)
        self.changed.connect(lambda: self.export_button.setEnabled(self.is_current))
        self.arrange(self.plot, labelled("Features", self.count), self.export_button)

    @property
    def point(self) -> FeaturePoint:
        return self.answer.points[self.count.value]

    def method(self) -> str:
        chosen = self.workspace.chosen
        return with_plain_classifier(chosen.name if chosen else super().method(), self.workspace.plan)

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        return feature_curve(trials, plan, plan.methods[0])

    def draw(self) -> None:
        curve, points, enough = self.answer, self.answer.points, self.answer.enough
        counts, accuracies, intervals = zip(*((p.count, p.accuracy, p.interval) for p in points), strict=True)
        self.plot.set_curve(counts, accuracies, intervals, curve.measure.chance, curve.measure.is_balanced)
        self.count.offer((f"{p.count} (enough)" if p is enough else str(p.count), i) for i, p in enumerate(points))
        self.count.set_value(points.index(enough or points[-1]))
        self._show_point()

    def _show_point(self) -> None:
        self.plot.mark(self.count.value)
        self.figure.describe(self.answer.headline, f"{self.answer.describe(self.point)} {self.answer.measure.remark}")
