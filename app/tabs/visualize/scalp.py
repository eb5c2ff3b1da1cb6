"""The scalp map: where on the head the classes differ, and which electrodes are kept."""

from collections.abc import Callable
from typing import Any

from ....pipeline.base.tables import Table
from ....pipeline.eeg.trials import Trials
from ....pipeline.views import scalp
from ....pipeline.views.decision_pattern import decision_maps
from ....pipeline.views.plain_words import FISHER, FOLD, unplaced
from ....pipeline.views.scalp import Maps
from ....pipeline.views.scores import picks_of
from ....widgets.basics import column, label, panel, row
from ....widgets.pick_list import BADGE_KEY, PickList, badges_for
from ....widgets.pickers import Choice, labelled
from ....widgets.scalp.scalp_grid import MOST_HEADS, ScalpGrid
from ....widgets.scalp.scalp_map import ScalpMap
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .placing import Placing
from .view import View

_OF_A_FOLD = (scalp.pattern_maps, scalp.artifact_maps)
_OF_ELECTRODES = (scalp.fisher_map, scalp.difference_map, decision_maps)  # the others show sources


class ScalpView(View):
    title = "Scalp map"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self.maps: Maps | None = None
        self.kind, self.pair, self.fold = Choice(letters=22), self.pair_choice(), self.fold_choice()
        self.head, self.heads, self.picks = ScalpMap(), ScalpGrid(), PickList()
        self.band, self.placing = self.band_picker(), Placing(workspace, self.head)
        self.spatial = self.spatial_choice()
        self._kept_by = label(wrap=True)
        side = panel(column(self._kept_by, self.picks))
        side.setMaximumWidth(17 * self.fontMetrics().height())
        both = row(self.head, side, shares={self.head: 5, side: 2})
        self._single = panel(both)
        choices = row(labelled("Show", self.kind), self.spatial, self.band, self.pair, self.fold, None)
        self.arrange(column(self._single, self.heads), column(choices, row(self.placing, None)))
        self.kind.chosen.connect(self.refresh)
        self.picks.picked.connect(focus.set_electrodes)
        for heads in (self.head, self.heads):
            heads.clicked.connect(focus.click_electrode)

    def tables(self) -> dict[str, Callable[[], Table]]:
        if not self.maps:
            return {}
        return {self.title: self.maps.table} | (
            {} if self._single.isHidden() else {"Listed electrodes": self.picks.table}
        )

    def show_trials(self, trials: Trials) -> None:
        self.kind.offer(self._kinds(trials))
        kind = self.kind.value
        of_a_fold, of_classes = kind in _OF_A_FOLD, kind not in (*_OF_A_FOLD, decision_maps)
        self.offer_pairs(self.pair, trials, "" if kind is scalp.difference_map else "All classes", of_classes)
        self.offer_filters(self.spatial, trials, kind in _OF_ELECTRODES)
        self.offer_folds(self.fold, of_a_fold)
        self.band.setVisible(not of_a_fold)
        if (arguments := self._arguments(kind, trials)) and (maps := self.computed(kind, *arguments)):
            self._draw(maps, kind)

    def say(self, text: str) -> None:
        super().say(text)
        self.placing.offer([], False)

    def _kinds(self, trials: Trials) -> list[tuple[str, Any]]:
        kinds: list[tuple[str, Any]] = [
            ("Class difference", scalp.fisher_map),
            ("Difference in band power", scalp.difference_map),
            (f"What {self.method} relies on", decision_maps),
        ]
        if len(trials.channels) > 1:
            kinds.append(("Sources (CSP patterns)", scalp.csp_maps))
        if (chosen := self.workspace.chosen) and chosen.decoders:
            if scalp.has_patterns(chosen.decoders[0].reduction):
                kinds.append((f"Patterns of {chosen.name}", scalp.pattern_maps))
            if scalp.has_artifacts(chosen.decoders[0].reduction):
                kinds.append(("Removed ICA components", scalp.artifact_maps))
        return kinds

    def _arguments(self, kind: object, trials: Trials) -> tuple[Any, ...] | None:
        band, spatial, comparison = self.focus.own_band, self.focus.spatial, self.workspace.comparison
        if kind in _OF_A_FOLD and comparison:
            return comparison.trials, self.workspace.chosen, self.fold.value
        if kind is decision_maps:
            return (*outcome, band, spatial) if (outcome := self.outcome(trials)) else None
        if kind is scalp.csp_maps:
            return trials, band, self.plan_for("csp"), self.pair.value
        return trials, band, spatial, self.pair.value

    def _draw(self, maps: Maps, kind: object) -> None:
        single = kind in _OF_ELECTRODES and len(maps.titles) == 1
        self._single.setVisible(single)
        self.heads.setVisible(not single)
        if self.is_new(maps):
            self.maps = maps
            (self.head.show_map if single else self.heads.set_maps)(maps)
        if maps.look:
            self.focus.set_look(maps.look)
        self.head.set_selected(self.focus.electrodes)
        self.heads.set_selected(self.focus.electrodes)
        missing = [name for name in maps.channels if name not in maps.positions]
        self.placing.offer(missing, single)
        if single:
            self._show_picks(maps)
        sentences = (
            self.staleness.strip() if kind in _OF_A_FOLD else "",
            "Seen from above.",
            FISHER if kind is scalp.fisher_map else "",
            maps.note,
            FOLD if kind in _OF_A_FOLD else "",
            f"{BADGE_KEY} {FOLD}" if single and self.head.badges else "",
            f"The first {MOST_HEADS} are shown." if len(maps.titles) > MOST_HEADS else "",
            unplaced(missing),
        )
        self.figure.describe(maps.headline, " ".join(filter(None, sentences)))
        if not maps.titles:
            self.say(f"{self.staleness}In this round of testing, no component looked like eyes, muscle or mains.")

    def _show_picks(self, maps: Maps) -> None:
        chosen = self.workspace.chosen
        if chosen and self.workspace.results_are_current and (picks := picks_of(chosen, maps.channels)):
            self._kept_by.setText(f"Kept by {chosen.name} in the comparison")
            self.picks.set_picks(picks, self.focus.electrodes)
            self.head.set_badges(badges_for(picks))
        else:
            picks = maps.beyond_luck()
            self._kept_by.setText("Electrodes beyond luck" if picks else "No electrode is beyond luck.")
            self.picks.set_picks(picks, self.focus.electrodes, score="dB" if maps.signed else "Fisher's J")
            self.head.set_badges({})
