"""Spectra and ERD/ERS: choose the band and the window by dragging."""

import math
from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox

from ....pipeline.base.tables import Table
from ....pipeline.eeg.selection import suggested_window
from ....pipeline.eeg.trials import Trials
from ....pipeline.views.rhythms import Rhythms, rhythms_of
from ....widgets.basics import column, plain_tip
from ....widgets.pickers import Choice, ElectrodePicker, labelled
from ....widgets.plots.spectra_grid import MOST_MAPS, SpectraGrid
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .view import View

_HIGHEST = (("45 Hz", 45.0), ("70 Hz", 70.0), ("All", math.inf))
_TIME_STEP = 0.05  # seconds, to which a dragged window is rounded
_HINT = "Drag the box or its edges to choose {}the band."
_TUNING = "Every method in Train uses this band. A band chosen on the same trials flatters the score."
_REFERENCE = (
    "Every method in Train uses this reference. With “Best spatial filter”, each test round chooses its own, so the "
    "score stays honest. Picking by hand the one that looks best flatters it."
)


class SpectraView(View):
    title = "Spectra"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self.rhythms: Rhythms | None = None
        self.grid, self.electrodes, self.highest = SpectraGrid(), ElectrodePicker(), Choice(_HIGHEST)
        self.band, self.train = self.band_picker(), QCheckBox("Train on this band")
        self.spatial = self.spatial_choice()
        self.train_reference = QCheckBox("Train on this reference")
        self.train_reference.setToolTip(plain_tip(_REFERENCE))
        self.train.setToolTip(plain_tip(_TUNING))
        self.arrange(
            self.grid,
            labelled("Electrodes", self.electrodes),
            self.spatial,
            self.band,
            column(self.train, self.train_reference, spacing=0),  # side by side they would not fit a small screen
            None,
            labelled("Up to", self.highest),
        )
        self.electrodes.picked.connect(focus.set_electrodes)
        self.highest.chosen.connect(self.refresh)
        self.train.clicked.connect(focus.train_on_band)
        self.train_reference.clicked.connect(focus.train_on_reference)
        self.grid.band_dragged.connect(focus.set_band)
        self.grid.box_dragged.connect(self._box_dragged)

    def tables(self) -> dict[str, Callable[[], Table]]:
        if not self.rhythms:
            return {}
        return {"Spectra": self.rhythms.spectra.table, "Change over time": self.rhythms.changes.table}

    def show_trials(self, trials: Trials) -> None:
        self.train.setChecked(self.focus.trains_on_band)
        self.offer_filters(self.spatial, trials)
        self.train_reference.setVisible(not self.spatial.isHidden())
        electrodes = self.focus.electrodes_among(trials.channels)
        highest = max(self.highest.value, self.focus.band[1])
        rhythms = self.computed(rhythms_of, self.workspace.recordings, trials, electrodes, self.focus.spatial, highest)
        self.electrodes.set_electrodes(trials.channels, rhythms.electrodes if rhythms else electrodes)
        if not rhythms:
            return
        if self.is_new(rhythms):
            self.rhythms = rhythms
            self.grid.set_data(rhythms.spectra, rhythms.changes, highest)
            self.grid.set_shaded(rhythms.telling)
        self.focus.set_look(rhythms.look)
        self.train_reference.setChecked(self.focus.trains_on_reference)
        self.grid.set_marks(self._window(trials), self.focus.band)
        hint = _TUNING if self.focus.trains_on_band else _HINT.format("the window and " if trials.events else "")
        self.figure.describe(rhythms.title, _caption(rhythms), hint)

    def _window(self, trials: Trials) -> tuple[float, float]:
        """The whole of it, also where it is sliced."""
        selection = self.workspace.selection
        if selection.whole_files:
            return trials.window
        return selection.window or suggested_window(self.workspace.recordings, trials.events)

    def _box_dragged(self, window: tuple[float, float], band: tuple[float, float]) -> None:
        if (trials := self.workspace.trials) and not self.workspace.selection.whole_files:
            before = self._window(trials)
            start, stop = (_snapped(now, then) for now, then in zip(window, before, strict=True))
            if start < stop and (start, stop) != before:
                self.workspace.select(window=(start, stop))
        self.focus.set_band(*band)


def _snapped(now: float, before: float) -> float:
    return before if abs(now - before) < _TIME_STEP / 2 else round(round(now / _TIME_STEP) * _TIME_STEP, 2)


def _caption(rhythms: Rhythms) -> str:
    some = f" Only the first {MOST_MAPS} classes have a map." if len(rhythms.spectra.classes) > MOST_MAPS else ""
    return f"{rhythms.caption}{some}"
