"""The headset's live traces and its electrodes' quality."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

from ....pipeline.acquire.awake import REFUSED
from ....pipeline.acquire.checks import monitor
from ....pipeline.acquire.checks.reception import Reception
from ....pipeline.acquire.sources.source import Device
from ....pipeline.eeg.montage import positions_of
from ....pipeline.eeg.quality import GOOD, Quality
from ....widgets.basics import Banner, EmptyView, column, label, panel, row
from ....widgets.scalp.quality_head import QualityHead
from ....widgets.sitting.source_chooser import narrow_combo
from ....widgets.traces.live_traces import LiveTraces
from .headset import Headset

_FRAME_MS = 25
_SCALES = (20, 50, 100, 200, 500, 1000)


class SignalView(QStackedWidget):
    """Shows `empty` while nothing is connected. `beside` goes under the head."""

    def __init__(self, headset: Headset, empty: EmptyView, *beside: QWidget) -> None:
        super().__init__()
        self._headset = headset
        self._device: Device | None = None
        self._quality: Quality | None = None
        self._rows: list[int] = []
        self._count = 0
        self.traces, self.head = LiveTraces(monitor.SECONDS), QualityHead()
        self.notch, self.scale = QCheckBox(), narrow_combo("Microvolts between rows")
        self.notch.setChecked(True)
        self.notch.setToolTip("For display only. The file keeps the raw signal.")
        for microvolts in _SCALES:
            self.scale.addItem(f"{microvolts} µV", microvolts)
        self.scale.setCurrentIndex(_SCALES.index(100))
        self.delivery, self.warning = label(muted=True, wrap=True), Banner()
        side = panel(column(self.head, *beside))
        side.setFixedWidth(16 * self.fontMetrics().height())
        tools = row(self.notch, None, label("Between rows"), self.scale)
        self.addWidget(empty)
        self.addWidget(panel(row(column(self.warning, self.traces, tools, self.delivery), side)))
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._draw)
        headset.changed.connect(self._refresh)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _refresh(self) -> None:
        device, rows = self._headset.device, self._headset.recorded_rows()
        self.setCurrentIndex(device is not None)
        if self._headset.reconnecting:
            self.head.set_words({})
        if device and (device is not self._device or rows != self._rows):
            self.head.set_positions(positions_of([device.channels[row] for row in rows]))
            self._quality = None
        self._device, self._rows = device, rows

    def _draw(self) -> None:
        watcher, device = self._headset.monitor, self._device
        if watcher is None or device is None:
            return
        if watcher.quality is not self._quality:
            self._show_quality(watcher, device)
            self._show_delivery(watcher.recent, device)
        watcher.notch, self.traces.microvolts = self.notch.isChecked(), self.scale.currentData()
        values, count = watcher.traces()
        if count and count != self._count:
            self._count = count
            self.traces.show_samples(values[self._rows], device.sfreq, count)

    def _show_quality(self, watcher: monitor.Monitor, device: Device) -> None:
        self._quality = watcher.quality
        names = [device.channels[row] for row in self._rows]
        words = {device.channels[row]: self._quality.words[row] for row in self._rows if self._quality.words}
        self.head.set_words(words)
        faults = {name: word for name, word in words.items() if word != GOOD}
        self.traces.set_names([f"{name} {faults.get(name, '')}".strip() for name in names])
        self.notch.setText(f"Hide {watcher.mains:g} Hz mains hum" if watcher.mains else "No mains hum found")
        self.notch.setEnabled(watcher.mains is not None)

    def _show_delivery(self, recent: Reception, device: Device) -> None:
        acquisition, lines = self._headset.acquisition, []
        if acquisition and not acquisition.source.virtual and recent.seconds:
            lines.append(recent.losses())
            if acquisition.bursty:
                lines.append(f"Samples arrive in bursts. Cues allow for that, but feedback lags. {device.burst_advice}")
            if self._headset.may_sleep:
                lines.append(REFUSED)
        self.delivery.setText(" ".join(lines))
        self.delivery.setVisible(bool(lines))
        self.warning.say(" ".join(notice.message for notice in recent.unit_notices()), "bad")
