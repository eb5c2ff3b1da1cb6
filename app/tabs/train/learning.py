"""Whether more trials still help: the learning curve of the chosen method."""

from typing import Any

from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.learning import learning_curve
from ....pipeline.methods.plan import Plan
from ....widgets.plots.accuracy_plot import AccuracyPlot
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .question import QuestionPanel


class LearningPanel(QuestionPanel):
    title = "Learning curve"
    question = "Calibration is tiring. See whether accuracy is still rising with the number of trials."
    action = "Draw the learning curve"

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs)
        self.plot = AccuracyPlot("Trials to train on")
        self.arrange(self.plot)

    def method(self) -> str:
        return self.workspace.chosen.name if self.workspace.chosen else super().method()

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        return learning_curve(trials, plan, plan.methods[0])

    def draw(self) -> None:
        curve = self.answer
        self.plot.set_curve([point.trials for point in curve.points], curve.points, curve.measure)
        key = f"The curve is for {curve.plan.methods[0]}; the band is its 95 % interval."
        self.figure.describe(curve.headline, f"{curve.advice} {key} {curve.measure.remark}")
