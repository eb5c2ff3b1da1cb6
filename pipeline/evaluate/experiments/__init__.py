"""Each paper's experiment, with its settings, on the user's own trials. One module a paper."""

from . import acsfc, bottleneck, csp_family, ranking, trees
from .experiment import Experiment, ExperimentRun
from .findings import Chart, Finding

__all__ = ["EXPERIMENTS", "Chart", "Experiment", "ExperimentRun", "Finding"]

EXPERIMENTS = {paper.EXPERIMENT.name: paper.EXPERIMENT for paper in (acsfc, csp_family, ranking, bottleneck, trees)}
