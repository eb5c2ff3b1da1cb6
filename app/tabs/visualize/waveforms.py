"""Waveforms: what follows an event on average, and where and when the classes differ."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker

from ....pipeline.base.tables import Table
from ....pipeline.eeg.trials import Trials
from ....pipeline.views.plain_words import unplaced
from ....pipeline.views.spectra import MOST_PANELS
from ....pipeline.views.waveforms import Contrast, averages_of
from ....widgets.basics import button
from ....widgets.pickers import ElectrodePicker, labelled, number_box
from ....widgets.scalp.waveform_sheet import WaveformSheet
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .placing import Placing
from .view import View

_HINT = "Click or drag in a plot to choose the moment."


class WaveformView(View):
    title = "Waveforms"

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__(workspace, jobs, focus)
        self._own_moment: float | None = None  # seconds; None lets the data choose
        self.sheet, self.electrodes, self.pair = WaveformSheet(), ElectrodePicker(), self.pair_choice()
        self.moment, self.placing = number_box(0, 0, " ms", 0), Placing(workspace, self.sheet.head)
        self.clearest = button("Clearest", partial(self._choose, None), "Go to where the classes differ most")
        self.arrange(
            self.sheet,
            labelled("Electrodes", self.electrodes),
            self.pair,
            labelled("Moment", self.moment),
            self.clearest,
            None,
            self.placing,
        )
        self.electrodes.picked.connect(focus.set_electrodes)
        self.sheet.head.clicked.connect(focus.click_electrode)
        self.sheet.moment_picked.connect(self._choose)
        self.moment.valueChanged.connect(lambda milliseconds: self._choose(milliseconds / 1000))
        workspace.recordings_changed.connect(partial(self._choose, None))

    def tables(self) -> dict[str, Callable[[], Table]]:
        if not (contrast := self.sheet.contrast):
            return {}
        at_the_moment = contrast.map_at(self._time_in(contrast))
        return {self.title: contrast.averages.table, "Differences": contrast.table, "Scalp map": at_the_moment.table}

    def show_trials(self, trials: Trials) -> None:
        self.offer_pairs(self.pair, trials, "Most different pair", True)
        if not (averages := self.computed(averages_of, trials)):
            return
        contrast = averages.contrast(self.pair.value)
        electrodes = self.focus.electrodes_among(trials.channels) or contrast.best_electrodes
        self.electrodes.set_electrodes(trials.channels, electrodes)
        if self.is_new((contrast, electrodes)):
            self.sheet.set_contrast(contrast, electrodes)
        self._show_moment()
        missing = [name for name in trials.channels if name not in trials.layout.positions]
        self.placing.offer(missing, True)
        some = f"The first {MOST_PANELS} electrodes have a plot." if len(electrodes) > MOST_PANELS else ""
        caption = " ".join(filter(None, (contrast.caption, some, unplaced(missing, "Not on the head"))))
        self.figure.describe(contrast.headline, caption, _HINT)

    def say(self, text: str) -> None:
        super().say(text)
        self.placing.offer([], False)

    def _time_in(self, contrast: Contrast) -> float:
        wanted = contrast.peak_time if self._own_moment is None else self._own_moment
        return float(contrast.averages.times[contrast.index_of(wanted)])

    def _choose(self, moment: float | None) -> None:
        self._own_moment = moment
        self._show_moment()

    def _show_moment(self) -> None:
        self.clearest.setEnabled(self._own_moment is not None)
        if not (contrast := self.sheet.contrast):
            return
        time, milliseconds = self._time_in(contrast), 1000 * contrast.averages.times
        self.sheet.set_moment(time)
        with QSignalBlocker(self.moment):
            self.moment.setRange(milliseconds[0], milliseconds[-1])
            self.moment.setSingleStep(round(milliseconds[1] - milliseconds[0]))
            self.moment.setValue(1000 * time)
