"""Above, the averages at a few electrodes. Below, where and when they differ, and one moment on the head."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...pipeline.views.spectra import MOST_PANELS
from ...pipeline.views.waveforms import Contrast
from ..basics import column, label, panel, row
from ..plots.colour_scale import ColourBar, ColourScale
from ..plots.plot import Legend
from ..plots.waveform_plots import DifferencePlot, WaveformPlot
from .scalp_map import ScalpMap


class WaveformSheet(QWidget):
    moment_picked = Signal(float)  # seconds

    def __init__(self) -> None:
        super().__init__()
        self.contrast: Contrast | None = None
        self.waves = [WaveformPlot() for _ in range(MOST_PANELS)]
        self.differences, self.head = DifferencePlot(), ScalpMap()
        self._legend, self._bar, self._moment = Legend(), ColourBar(), label()
        self._moment.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._moment.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.scalp = panel(column(self._moment, self.head))
        for part in (*self.waves, self.differences, self.head):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for plot in (*self.waves, self.differences):
            plot.moment_picked.connect(self.moment_picked)
        below = row(self.differences, self._bar, self.scalp, shares={self.differences: 5, self.scalp: 3})
        above = row(*self.waves)
        self.setLayout(column(self._legend, above, below, shares={above: 4, below: 5}, spacing=0, margins=0))

    def set_contrast(self, contrast: Contrast, electrodes: Sequence[str]) -> None:
        """The first few of the electrodes get a plot each, all on one scale."""
        self.contrast, averages, electrodes = contrast, contrast.averages, electrodes[:MOST_PANELS]
        rows = [averages.layout.channels.index(name) for name in electrodes]
        span = (averages.mean - averages.margin)[:, rows].min(), (averages.mean + averages.margin)[:, rows].max()
        time = f"Time from the {averages.event} (ms)"
        self._legend.set_classes(averages.classes)
        counted = zip(self._legend.entries, averages.counts, strict=True)
        self._legend.set_entries([(f"{name} ({count})", ink) for (name, ink), count in counted])
        for index, plot in enumerate(self.waves):
            plot.setVisible(index < len(rows))
        for plot, name, channel in zip(self.waves, electrodes, rows, strict=False):
            plot.set_labels(time, f"{name} (µV)")
            plot.set_waveforms(contrast, channel, span)
        scale = ColourScale.fitting(contrast.t, True, "Difference (t)", averages.luck)
        self._bar.set_scale(scale)
        self.differences.set_labels(time, "")
        self.differences.set_contrast(contrast, scale, electrodes)
        self.head.set_selected(electrodes)

    def set_moment(self, time: float) -> None:
        if not self.contrast:
            return
        for plot in (*(plot for plot in self.waves if not plot.isHidden()), self.differences):
            plot.set_moment(self.contrast.index_of(time))
        maps = self.contrast.map_at(time)
        self.head.show_map(maps)
        self._moment.setText(maps.headline if maps.positions else "No electrode has a position yet.")
