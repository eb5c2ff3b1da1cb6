"""How few features the chosen method needs, and a model of that many."""

from typing import Any

from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.feature_curve import feature_curve, with_plain_classifier
from ....pipeline.methods.plan import Plan
from ....widgets.pickers import labelled
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .question import CountPanel


class FeaturePanel(CountPanel):
    title = "Feature curve"
    question = "See how accuracy changes as the method that is selected under Comparison keeps fewer features."
    action = "Find the fewest features"

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs, "Features kept", "Train the method with this many features, and save it")
        self.arrange(self.plot, labelled("Features", self.count), self.export_button)

    def method(self) -> str:
        chosen = self.workspace.chosen
        return with_plain_classifier(chosen.name if chosen else super().method(), self.workspace.plan)

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        return feature_curve(trials, plan, plan.methods[0])

    def draw(self) -> None:
        self.offer_points(self.answer.points, self.answer.points)

    def describe_point(self) -> None:
        self.figure.describe(self.answer.headline, f"{self.answer.describe(self.point)} {self.answer.measure.remark}")
