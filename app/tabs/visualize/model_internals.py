"""Inside the model that is chosen in Train: its tree, its spectral weights or its network."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QFrame, QScrollArea

from ....pipeline.base.tables import Table
from ....pipeline.eeg.trials import Trials
from ....pipeline.views import model_internals as inside
from ....pipeline.views.model_internals import NETWORK, TREE, WEIGHTS
from ....pipeline.views.traces import trial_keys
from ....widgets.basics import column, panel
from ....widgets.pickers import Choice, labelled
from ....widgets.plots.curve_plot import CurveGrid, CurvePlot
from ....widgets.plots.tree_diagram import TreeDiagram
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .view import View

_NAMES = {TREE: "Decision tree", WEIGHTS: "Spectral weights", NETWORK: "Bottleneck network"}
_CAPTIONS = {
    TREE: "Each bar shows the classes of the training trials that get there. Other rounds of testing grow other trees.",
    WEIGHTS: "How much each frequency counts towards the output of each spatial filter. They sum to 1.",
    NETWORK: "Above: the error while the network learns. Below: what the bottleneck leaves of the EEG.",
}


def parts_in(workspace: Workspace) -> list[str]:
    return inside.parts_of(workspace.chosen.decoders[0]) if workspace.chosen and workspace.chosen.decoders else []


class InsideView(View):
    title = "Inside the model"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self._tables: dict[str, Callable[[], Table]] = {}
        self.part, self.fold, self.electrode = Choice(), self.fold_choice(), Choice(letters=8)
        self.tree, self.weights = TreeDiagram(), CurveGrid()
        self.errors, self.signal = CurvePlot(log_y=True), CurvePlot()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(self.tree)
        self._parts = {TREE: scroller, WEIGHTS: self.weights, NETWORK: panel(column(self.errors, self.signal))}
        self._where = panel(labelled("Electrode", self.electrode))
        self.arrange(column(*self._parts.values()), labelled("Show", self.part), self.fold, self._where, None)
        self.part.chosen.connect(self.refresh)
        self.electrode.chosen.connect(lambda: focus.set_electrodes([self.electrode.value]))

    def tables(self) -> dict[str, Callable[[], Table]]:
        return self._tables

    def refresh(self) -> None:
        """The model's trials are its own, so it shows whatever has become of the selection."""
        if self.isVisible() and self.workspace.comparison and parts_in(self.workspace):
            self.show_trials(self.workspace.comparison.trials)

    def show_trials(self, trials: Trials) -> None:
        if not (chosen := self.workspace.chosen):
            return
        self.part.offer((_NAMES[part], part) for part in parts_in(self.workspace))
        self.offer_folds(self.fold, True)
        part, decoder = self.part.value, chosen.decoders[self.fold.value]
        for name, widget in self._parts.items():
            widget.setVisible(name == part)
        self._where.setVisible(part == NETWORK)
        about = f"{inside.about_tree(decoder, trials.channels)} " if part == TREE else ""
        self.figure.describe(
            f"{_NAMES[part]} ({chosen.name}, test round {self.fold.value + 1})",
            self.staleness + about.lstrip() + _CAPTIONS[part],
        )
        {TREE: self._show_tree, WEIGHTS: self._show_weights, NETWORK: self._show_network}[part](decoder, trials)

    def _show_tree(self, decoder: Any, trials: Trials) -> None:
        root = inside.tree_of(decoder, trials.channels)
        self.tree.set_tree(root, trials.classes)
        self._tables = {_NAMES[TREE]: lambda: inside.tree_table(root, trials.classes)}
        self.show_figure()

    def _show_weights(self, decoder: Any, trials: Trials) -> None:
        curves = inside.spectral_weights(decoder)
        if self.is_new(decoder):
            self.weights.set_curves(curves)
        self._tables = {_NAMES[WEIGHTS]: curves.table}
        self.show_figure()

    def _show_network(self, decoder: Any, trials: Trials) -> None:
        self.electrode.offer((name, name) for name in trials.channels)
        self.electrode.set_value((trials.channels[0], *self.focus.electrodes_among(trials.channels))[-1])
        trial = self._trial(trials)
        if signal := self.computed(inside.reconstruction, decoder, trials, trial, self.electrode.value):
            errors = inside.error_curve(decoder)
            self.errors.set_curves(errors)
            self.signal.set_curves(signal)
            self._tables = {"Error curve": errors.table, "Reconstruction": signal.table}

    def _trial(self, trials: Trials) -> int:
        """The selected one, or else the first that this fold held out."""
        keys = trial_keys(trials, self.workspace.recordings) if trials is self.workspace.trials else []
        if self.focus.trial in keys:
            return keys.index(self.focus.trial)
        return int(self.workspace.comparison.folding.folds[self.fold.value].test[0]) if self.workspace.comparison else 0
