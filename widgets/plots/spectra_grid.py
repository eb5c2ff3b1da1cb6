"""A row for each electrode: the classes' spectra, then each class's change over time."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from ...pipeline.views.spectra import Spectra
from ...pipeline.views.time_frequency import Changes
from ..basics import column, panel, row
from .change_plot import ChangePlot
from .colour_scale import ColourBar, ColourScale
from .plot import Legend
from .spectrum_plot import Band, SpectrumPlot

MOST_MAPS = 6  # in a row
_LIMITS = (50.0, 100.0)  # % at the ends of the colour bar; power cannot fall by more than 100


class SpectraGrid(QWidget):
    band_dragged = Signal(float, float)
    box_dragged = Signal(tuple, tuple)  # the window and the band

    def __init__(self) -> None:
        super().__init__()
        self.spectra: list[SpectrumPlot] = []
        self.maps: list[list[ChangePlot]] = []
        self._legends: list[Legend] = []
        self._bar, self._sheet, self._key = ColourBar(), QWidget(), Legend()
        self._layout = row(self._sheet, self._bar)
        self.setLayout(column(self._layout, self._key, shares={self._layout: 1}, spacing=0, margins=0))

    def set_data(self, spectra: Spectra, changes: Changes, highest: float) -> None:
        rows, columns = len(spectra.panels), min(len(spectra.classes), MOST_MAPS)
        if (rows, columns + 1) != (len(self.spectra), len(self._legends)):
            self._build(rows, columns)
        scale = _scale_for(changes.percent)
        self._bar.set_scale(scale)
        self._name_classes(spectra.classes)
        time = "Time from the cue (s)" if changes.baseline and columns < 4 else "Time (s)"
        for index, (name, plot, maps) in enumerate(zip(spectra.panels, self.spectra, self.maps, strict=True)):
            last = index == rows - 1
            plot.set_labels("Frequency (Hz)" if last else "", "dB re 1 µV²/Hz" if rows < 4 else "dB")
            plot.set_heading(name)
            plot.set_spectra(spectra, index, highest)
            for across, change in enumerate(maps):
                frequency = "Frequency (Hz)" if rows < 4 else "Hz"
                change.set_labels(time if last else "", "" if across else frequency)
                change.getAxis("left").setStyle(showValues=across == 0)
                change.set_change(changes.times, changes.freqs, changes.percent[index, across], scale)

    def set_shaded(self, bands: Sequence[Sequence[Band]]) -> None:
        for plot, own in zip(self.spectra, bands, strict=True):
            plot.set_shaded(own)

    def set_marks(self, window: tuple[float, float], band: Band) -> None:
        for plot, maps in zip(self.spectra, self.maps, strict=True):
            plot.set_band(band)
            for change in maps:
                change.set_box(window, band)

    def _name_classes(self, classes: Sequence[str]) -> None:
        """Over the spectra there is room for two names; more get a line of their own."""
        self._key.set_classes(classes)
        self._key.setVisible(len(classes) > 2)
        self._legends[0].set_classes(classes if len(classes) <= 2 else ())
        for index, legend in enumerate(self._legends[1:]):
            legend.set_entries(self._key.entries[index : index + 1])

    def _build(self, rows: int, columns: int) -> None:
        self._legends = [Legend() for _ in range(columns + 1)]
        self.spectra = [SpectrumPlot() for _ in range(rows)]
        self.maps = [[ChangePlot() for _ in range(columns)] for _ in range(rows)]
        grid = QGridLayout()
        grid.setSpacing(0)
        for across, legend in enumerate(self._legends):
            grid.addWidget(legend, 0, across)
            grid.setColumnStretch(across, {0: 110 + 35 * columns, 1: 100 + 11 * columns}.get(across, 100))
        for index, (plot, maps) in enumerate(zip(self.spectra, self.maps, strict=True)):
            plot.band_dragged.connect(self.band_dragged)
            for change in maps:
                change.dragged.connect(self.box_dragged)
            grid.setRowStretch(index + 1, 100 + 4 * rows * (index == rows - 1))
            for across, part in enumerate((plot, *maps)):
                part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
                part.setMinimumHeight(80)
                grid.addWidget(part, index + 1, across)
        old, self._sheet = self._sheet, panel(grid)
        self._layout.replaceWidget(old, self._sheet)
        self._sheet.show()
        old.hide()
        old.deleteLater()


def _scale_for(percent: np.ndarray) -> ColourScale:
    known = np.abs(percent[np.isfinite(percent)])
    limit = np.clip(np.percentile(known, 99.5) if len(known) else 0, *_LIMITS)
    return ColourScale(float(np.ceil(limit / 10) * 10), True, "Change of power (%)")
