"""Whether more trials still help: the learning curve of the chosen method."""

from typing import Any

from ....pipeline.plan import Plan
from ....pipeline.trials import Trials
from ....widgets.plots.accuracy_plot import AccuracyPlot
from ...jobs import Jobs
from ...study import Study
from .question import QuestionPanel


class LearningPanel(QuestionPanel):
    title = "Learning curve"
    question = "Calibration is tiring. See whether accuracy is still rising with the number of trials."
    action = "Draw the learning curve"

    def __init__(self, study: Study, jobs: Jobs) -> None:
        super().__init__(study, jobs)
        self.plot = AccuracyPlot("Trials to train on")
        self.arrange(self.plot)

    def method(self) -> str:
        return self.study.chosen.name if self.study.chosen else super().method()

    def work_out(self, trials: Trials, plan: Plan) -> Any:
        from ....pipeline.evaluate.learning import learning_curve

        return learning_curve(trials, plan, plan.methods[0])

    def draw(self) -> None:
        curve = self.answer
        sizes, accuracies, intervals = zip(*((s.trials, s.accuracy, s.interval) for s in curve.steps), strict=True)
        self.plot.set_curve(sizes, accuracies, intervals, curve.chance)
        key = f"The curve is for {curve.plan.methods[0]}; the band is its 95 % interval."
        self.figure.describe(curve.headline, f"{curve.advice} {key}")
