"""2D projections: every trial as a point."""

from collections.abc import Callable
from dataclasses import replace

from ....pipeline.base.tables import Table
from ....pipeline.eeg.selection import TrialKey
from ....pipeline.eeg.trials import Trials
from ....pipeline.methods.plan import Plan
from ....pipeline.views import projection as planes
from ....pipeline.views.projection import Projection
from ....pipeline.views.scalp import chance_note
from ....pipeline.views.scores import Band
from ....pipeline.views.survey import Look, hertz, look_at
from ....widgets.basics import column
from ....widgets.pickers import Choice, labelled
from ....widgets.plots.cloud_plot import CloudPlot
from ....widgets.plots.plot import Legend
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .view import View

_KINDS = (
    ("Spatial filters (CSP)", planes.project_csp),
    ("Bottleneck: power", planes.project_bottleneck_power),
    ("Bottleneck: mean code", planes.project_bottleneck_mean),
    ("Neutral view (PCA)", planes.project_pca),
)
_FOR_FLASHES = (("Neutral view (PCA)", planes.project_waveforms),)
_BOTTLENECKS = (planes.project_bottleneck_power, planes.project_bottleneck_mean)
_OF_THE_METHOD = (planes.project_decision, planes.project_result)
_SHOWN = {
    "decision": "Each trial is placed by a round of testing that never saw it.",
    "held out": "Each trial is placed by a projection that never saw it.",
    "training": "The projection was fitted to these very trials, and would separate noise too.",
    "unsupervised": "The projection itself never sees the classes.",
}
_CHOSEN = " What it is given was chosen on these same trials, which flatters it a little."
_FAINT = " A response is faint beside the rest of the EEG, so even a good one may not show here."
_NOT_THE_METHOD = " The method bottleneck is given every electrode, and has a score of its own in Train."


class ProjectionView(View):
    title = "Projection"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self._keys: list[TrialKey] = []  # of the points
        self.kind, self.band, self.spatial = Choice(letters=22), self.band_picker(), self.spatial_choice()
        self.held_out = Choice((("Held-out trials", True), ("Training trials", False)))
        self.held_out.setAccessibleName("Trials")
        self.cloud, self._legend = CloudPlot(), Legend()
        self.arrange(
            column(self._legend, self.cloud), labelled("Show", self.kind), self.spatial, self.band, self.held_out, None
        )
        for choice in (self.kind, self.held_out):
            choice.chosen.connect(self.refresh)
        self.cloud.selected.connect(lambda point: focus.set_trial(self._keys[point]))
        self.cloud.opened.connect(lambda point: focus.open_trial(self._keys[point]))

    def tables(self) -> dict[str, Callable[[], Table]]:
        return {self.title: self.cloud.projection.table} if self.cloud.projection else {}

    def show_trials(self, trials: Trials) -> None:
        names = (f"Decision of {self.method}", f"Features of {self.method}{'' if trials.are_flashes else ' (LDA)'}")
        self.kind.offer([*zip(names, _OF_THE_METHOD, strict=True), *(_FOR_FLASHES if trials.are_flashes else _KINDS)])
        kind = self.kind.value
        self.band.setVisible(kind not in _OF_THE_METHOD and not trials.are_flashes)
        self.held_out.setVisible(kind in (planes.project_result, planes.project_csp))
        self.offer_filters(self.spatial, trials, kind in (*_BOTTLENECKS, planes.project_pca))
        if kind in _OF_THE_METHOD:
            self._show_method(trials, kind)
        elif not trials.are_flashes:
            self._show_look(trials, kind)
        elif projection := self.computed(kind, trials, self.plan_for("evoked")):
            self._draw(projection, " of the waveforms", _FAINT)
        self.cloud.set_current([i for i, key in enumerate(self._keys) if key == self.focus.trial])

    def _show_method(self, trials: Trials, kind: Callable[..., Projection]) -> None:
        if not (outcome := self.outcome(trials)):
            return
        if kind is planes.project_decision:
            projection, note = self.computed(kind, *outcome), ""
        else:
            projection, note = self.computed(kind, *outcome, self.held_out.value), f" {chance_note(outcome[1])}"
        if projection:
            self._draw(projection, "", note)

    def _show_look(self, trials: Trials, kind: Callable[..., Projection]) -> None:
        focus, network = self.focus, kind in _BOTTLENECKS
        wishes = focus.own_band, focus.spatial, focus.electrodes_among(trials.channels) if network else ()
        plan = self.plan_for("bottleneck" if network else "lda")
        if answer := self.computed(_looked, kind, trials, *wishes, plan, self.held_out.value):
            projection, look = answer
            focus.set_look(look)
            given = hertz(look.band) if kind is planes.project_csp else look.setting
            note = _CHOSEN if look.found else ""
            if network:
                where = f"From {_some(look.electrodes)} alone"
                self._draw(projection, f" of {_some(look.electrodes)}, {given}", note + self._not_the_method(), where)
            else:
                self._draw(projection, f", {given}", note)

    def _not_the_method(self) -> str:
        comparison = self.workspace.comparison if self.workspace.results_are_current else None
        notes = [chance_note(each) for each in comparison.scored if each.name == "bottleneck"] if comparison else []
        return " ".join([_NOT_THE_METHOD, *notes])

    def _draw(self, projection: Projection, given: str, note: str, where: str = "") -> None:
        if self.is_new(projection):
            self._keys = projection.keys(self.workspace.recordings)
            self.cloud.set_projection(projection)
            self._legend.set_classes(projection.trials.classes)
        finding = projection.finding or ("Training trials" if projection.kind == "training" else "All trials")
        self.figure.describe(
            f"{where}, not the method's score. {finding}" if where else finding,
            f"{self.kind.currentText()}{given}. {_SHOWN[projection.kind]}{note} "
            f"Ellipses hold about two thirds of a class. {projection.quality}",
            "Click a point to see its EEG.",
        )


def _looked(
    kind: Callable[..., Projection],
    trials: Trials,
    band: Band | None,
    spatial: str | None,
    electrodes: tuple[str, ...],
    plan: Plan,
    held_out: bool,
) -> tuple[Projection, Look]:
    look = look_at(trials, band, spatial)
    look = replace(look, electrodes=electrodes or look.electrodes)
    return kind(trials, look.band, plan, held_out) if kind is planes.project_csp else kind(trials, look, plan), look


def _some(names: tuple[str, ...]) -> str:
    return " and ".join(names) if len(names) < 3 else f"{len(names)} electrodes"
