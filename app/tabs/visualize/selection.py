"""Channel selection: the electrodes and bands that beat luck, and those that two methods would keep."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from ....pipeline.base.tables import Table
from ....pipeline.eeg.montage import Position
from ....pipeline.eeg.trials import Trials
from ....pipeline.methods.plan import RECORDED, Plan
from ....pipeline.views.model_internals import Curves
from ....pipeline.views.plain_words import FISHER, FOLD
from ....pipeline.views.scores import Band, BandScores, Pick, Ranking, band_scores, coordinate_ranking
from ....pipeline.views.survey import NOTHING, Look, Survey, look_at, survey_of
from ....widgets.basics import button, column, label, panel, row
from ....widgets.pick_list import BADGE_KEY, PickList, badges_for
from ....widgets.pickers import Choice, labelled, set_quietly
from ....widgets.plots.colour_scale import ColourScale
from ....widgets.plots.curve_plot import CurvePlot
from ....widgets.plots.score_grid import ScoreGrid
from ....widgets.scalp.scalp_map import ScalpMap
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .view import View

_KINDS = (
    ("Differences beyond luck", survey_of),
    ("Kept by the method acsfc", band_scores),
    ("Ranked spectrum", coordinate_ranking),
)
_RANKING = (
    "Dots mark the coordinates that are kept. The paper's importance grows with a coordinate's variance, whatever "
    "the classes do: where the two curves on the left run together, it owes nothing to them. The others show "
    "how the classes overlap (lower is better) and separate (higher is better) as coordinates are added, best first, "
    "up to the dashed line. All is measured on the training trials, and promises no accuracy."
)


class SelectionView(View):
    title = "Channel selection"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self._table: Callable[[], Table] | None = None
        self._bands: Sequence[Band] = ()
        self._positions: dict[str, Position] = {}
        self.kind, self.pair, self.spatial = Choice(_KINDS), self.pair_choice(), self.spatial_choice()
        self.grid, self.head, self.picks = ScoreGrid(), ScalpMap(bar=False), PickList()
        self.cs, self.pi = CurvePlot(log_x=True, log_y=True), CurvePlot(log_x=True)
        self.baseline = CurvePlot(log_x=True)
        self.slider, self._share = QSlider(Qt.Orientation.Horizontal), label()
        self.slider.setRange(0, 100)
        self.slider.setFixedWidth(240)
        self._share.setMinimumWidth(self.fontMetrics().horizontalAdvance("100 %") + 4)
        self.send = button("Send to Train", focus.send_threshold, "Make this the threshold of the method acsfc")
        self._threshold = panel(row(labelled("Threshold", self.slider), self._share, self.send))
        self._curves = panel(row(self.baseline, self.cs, self.pi))
        left = column(self.grid, self._curves, shares={self.grid: 3, self._curves: 2})
        right = column(self.head, self.picks, shares={self.head: 3, self.picks: 2})
        content = row(left, right, shares={left: 7, right: 3})
        self.arrange(content, labelled("Show", self.kind), self.spatial, self.pair, None, self._threshold)
        self.kind.chosen.connect(self.refresh)
        self.slider.valueChanged.connect(lambda percent: focus.set_threshold(percent / 100))
        self.grid.clicked.connect(self._cell_clicked)
        self.head.clicked.connect(focus.click_electrode)
        self.picks.picked.connect(focus.set_electrodes)

    def tables(self) -> dict[str, Callable[[], Table]]:
        return {self.title: self._table, "Kept electrodes": self.picks.table} if self._table else {}

    def show_trials(self, trials: Trials) -> None:
        kind = self.kind.value
        self.offer_pairs(self.pair, trials, "All classes", kind is not coordinate_ranking)
        self.offer_filters(self.spatial, trials, kind is survey_of)
        self._threshold.setVisible(kind is band_scores)
        set_quietly(self.slider, round(self.focus.threshold * 100))
        self._share.setText(f"{self.slider.value()} %")
        self.send.setEnabled(not self.focus.threshold_is_sent)
        plan = self.plan_for("coordinate-lda" if kind is coordinate_ranking else "acsfc")
        spatial = self.focus.spatial if kind is survey_of else None
        if not (answer := self.computed(_scored, kind, trials, plan, spatial)):
            return
        scores, look, self._positions = answer
        self.focus.set_look(look)
        self._curves.setVisible(kind is coordinate_ranking)
        if kind is survey_of:
            self.picks.set_picks(self._show_survey(scores, look), self.focus.electrodes, "Bands", "Best J")
            self.head.set_badges({})
        else:
            picks = self._show_scores(scores) if kind is band_scores else self._show_ranking(scores, look)
            self.picks.set_picks(picks, self.focus.electrodes)
            self.head.set_badges(badges_for(picks))
        self.grid.set_selected(self.focus.electrodes, _rows_of(self.focus.band, self._bands))
        self.head.set_selected(self.focus.electrodes)

    def _show_survey(self, survey: Survey, look: Look) -> list[Pick]:
        pair, spatial = self.pair.value, look.spatial
        scores = survey.of(spatial, pair)
        if self.is_new((survey, spatial, pair)):
            self._set_fisher(survey.layout.channels, survey.bands, scores, survey.luck)
            self.grid.set_kept(scores > survey.luck)
        self._table = lambda: survey.table(spatial, pair)
        picks = survey.picks(spatial, pair)
        finding = f"The classes differ by more than luck at {len(picks)} of {len(scores)} electrodes"
        self.figure.describe(
            f"{finding if picks else NOTHING} ({spatial})",
            "Dots and diamonds mark what beats luck. The head shows each electrode's best band. "
            f"{FISHER} {survey.note()}",
        )
        return picks

    def _show_scores(self, scores: BandScores) -> list[Pick]:
        threshold, pair = self.focus.threshold, self.pair.value
        if self.is_new((scores, pair)):
            self._set_fisher(scores.channels, scores.bands, scores.of(pair), scores.luck)
        kept = scores.kept(threshold, pair)
        self.grid.set_kept(kept)
        self._table = lambda: scores.table(threshold, pair)
        best = "the best score of some pair of classes" if len(scores.pairs) > 1 and not pair else "the best score"
        is_recorded = self.workspace.plan.reference == RECORDED
        signals = "in the signals as recorded" if is_recorded else "under the reference that Train uses"
        sure = np.sum(scores.of(pair)[kept] > scores.luck)
        self.figure.describe(
            f"{_kept(kept, 'features')}; {sure or 'none'} of those features {'beats' if sure < 2 else 'beat'} luck",
            f"Dots mark features above {threshold:.0%} of {best}, {signals}. The head shows the best "
            f"band. {FISHER} Luck alone gives J up to {scores.luck:.2g}; a diamond marks more. {BADGE_KEY} {FOLD}",
        )
        return scores.picks(threshold, pair)

    def _show_ranking(self, ranking: Ranking, look: Look) -> list[Pick]:
        if self.is_new(ranking):
            freqs, counts = ranking.freqs.tolist(), np.arange(1, len(ranking.cs) + 1)
            self._bands, self._table = [(freq - 0.5, freq + 0.5) for freq in freqs], ranking.table
            labels = [f"{freq:.3g}" for freq in freqs]
            self._set_scores(ranking.channels, labels, ranking.relative(ranking.importance), "Importance (Y, 0 to 1)")
            self.grid.set_kept(ranking.kept)
            lines = {"Shuffled": ranking.baseline, "True labels": ranking.importance}
            lines = {name: ranking.best_first(ranking.relative(values)) for name, values in lines.items()}
            self.baseline.set_curves(Curves("Rank", "Importance", counts, lines), int(ranking.kept.sum()))
            for plot, name, values in (
                (self.cs, "Overlap (CS)", ranking.cs),
                (self.pi, "Separation (PI)", ranking.pi),
            ):
                plot.set_curves(Curves("Coordinates", name, counts, {name: values}), int(ranking.kept.sum()))
            doubt = "" if look.found else f". {NOTHING}, so this ranking may be luck too"
            self.figure.describe(f"{_kept(ranking.kept, 'coordinates')}. {ranking.finding}{doubt}", _RANKING)
        return ranking.picks()

    def _set_fisher(self, channels: Sequence[str], bands: Sequence[Band], scores: np.ndarray, luck: float) -> None:
        self._bands = bands
        self._set_scores(channels, [f"{low:g}–{high:g}" for low, high in bands], scores, "Difference (J)", luck)

    def _set_scores(
        self, channels: Sequence[str], labels: list[str], scores: np.ndarray, name: str, luck: float = 0.0
    ) -> None:
        self.grid.set_scores(channels, labels, scores, ColourScale.fitting(scores, label=name, luck=luck))
        self.head.set_map(self._positions, dict(zip(channels, scores.max(axis=1).tolist(), strict=True)), luck=luck)

    def _cell_clicked(self, name: str, band: int, extend: bool) -> None:
        # While Train follows the band, a look at one cell must not narrow what it trains on.
        if not self.focus.trains_on_band:
            self.focus.set_band(*self._bands[band])
        self.focus.click_electrode(name, extend)


def _scored(
    kind: Callable[..., object], trials: Trials, plan: Plan, spatial: str | None
) -> tuple[object, Look, dict[str, Position]]:
    scores = survey_of(trials) if kind is survey_of else kind(trials, plan)
    return scores, look_at(trials, spatial=spatial), trials.layout.positions


def _rows_of(band: Band, bands: Sequence[Band]) -> list[int]:
    """The row that is this band, or else those that overlap it."""
    if band in bands:
        return [bands.index(band)]
    return [row for row, (low, high) in enumerate(bands) if low < band[1] and high > band[0]]


def _kept(kept: np.ndarray, what: str) -> str:
    return f"Keeps {kept.sum()} of {kept.size} {what}, on {kept.any(axis=1).sum()} of {len(kept)} electrodes"
