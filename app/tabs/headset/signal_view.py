"""The headset's live traces and its electrodes' quality."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QStackedWidget, QWidget

from ....pipeline.acquire.awake import REFUSED
from ....pipeline.acquire.checks import monitor
from ....pipeline.acquire.sources.source import Device
from ....pipeline.eeg.montage import positions_of
from ....pipeline.eeg.quality import GOOD
from ....widgets.basics import Banner, EmptyView, column, label, panel, row
from ....widgets.pickers import narrow_combo
from ....widgets.scalp.quality_head import QualityHead
from ....widgets.traces.live_traces import LiveTraces
from ...sitting.driver import Driver

_FRAME_MS = 25
_SCALES = (20, 50, 100, 200, 500, 1000)


class SignalView(QStackedWidget):
    """`beside` goes next to the head. `details` holds the traces, for the tab to fold away."""

    def __init__(self, driver: Driver, *beside: QWidget) -> None:
        super().__init__()
        self._driver, self._headset = driver, driver.headset
        self._names: list[str] = []
        self._rows: list[int] = []
        self._count, self._judged = 0, object()
        self.traces, self.head = LiveTraces(monitor.SECONDS), QualityHead()
        self.notch, self.scale = QCheckBox(), narrow_combo("Microvolts between rows")
        self.notch.setChecked(True)
        self.notch.setToolTip("For display only. The file keeps the raw signal.")
        for microvolts in _SCALES:
            self.scale.addItem(f"{microvolts} µV", microvolts)
        self.scale.setCurrentIndex(_SCALES.index(100))
        self.delivery, self.warning = label(muted=True, wrap=True), Banner()
        self.details = panel(column(self.traces, row(self.notch, None, label("Between rows"), self.scale)))
        self._side = column(self.head, *beside, shares=dict.fromkeys((self.head, *beside), 1))
        views = row(self.details, self._side, shares={self.details: 5, self._side: 2})
        self.addWidget(EmptyView("No headset is connected. The simulated person needs no hardware."))
        self.addWidget(panel(column(self.warning, views, self.delivery)))
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._draw)
        for signal in (driver.changed, self._headset.changed):
            signal.connect(self._show_electrodes)
        self._show_electrodes()

    def make_room_for_traces(self, wanted: bool) -> None:
        self._side.setDirection(QBoxLayout.Direction.TopToBottom if wanted else QBoxLayout.Direction.LeftToRight)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _show_electrodes(self) -> None:
        device, self._rows = self._headset.device, self._headset.recorded_rows()
        self.setCurrentIndex(device is not None)
        if (names := [device.channels[row] for row in self._rows] if device else []) != self._names:
            self._names = names
            self.head.set_positions(positions_of(names))
        words = {name: word for name, word in self._driver.state.electrodes.items() if name in names}
        self.head.set_words(words)
        self.traces.set_names([name if words.get(name, GOOD) == GOOD else f"{name} {words[name]}" for name in names])

    def _draw(self) -> None:
        watcher, device = self._headset.monitor, self._headset.device
        if watcher is None or device is None:
            return
        if watcher.quality is not self._judged:
            self._judged = watcher.quality
            self._show_delivery(watcher, device)
        watcher.notch, self.traces.microvolts = self.notch.isChecked(), self.scale.currentData()
        values, count = watcher.traces()
        if count and count != self._count and self.traces.isVisible():
            self._count = count
            self.traces.show_samples(values[self._rows], device.sfreq, count)

    def _show_delivery(self, watcher: monitor.Monitor, device: Device) -> None:
        acquisition, recent, lines = self._headset.acquisition, watcher.recent, []
        if acquisition and not acquisition.source.virtual and recent.seconds:
            lines.append(recent.losses())
            if acquisition.bursty:
                lines.append(f"Samples arrive in bursts. Cues allow for that, but feedback lags. {device.burst_advice}")
            if self._headset.may_sleep:
                lines.append(REFUSED)
        self.delivery.setText(" ".join(lines))
        self.delivery.setVisible(bool(lines))
        self.warning.say(" ".join(notice.message for notice in recent.unit_notices()), "bad")
        self.notch.setText(f"Hide {watcher.mains:g} Hz mains hum" if watcher.mains else "No mains hum found")
        self.notch.setEnabled(watcher.mains is not None)
