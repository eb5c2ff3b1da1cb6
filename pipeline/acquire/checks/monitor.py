"""What the operator watches: the last seconds of the signal, and each electrode's quality."""

import threading
import time

import numpy as np

from ...eeg import quality
from ...eeg.streaming import CausalFilter, Ring
from ..sources.source import Device
from .reception import Reception, ReceptionMeter

SECONDS = 5.0
_BAND = (1.0, 70.0)
_REMEMBERED = 30.0  # seconds over which losses are counted
_JUDGE_EVERY = 0.5  # seconds on the wall


class Monitor(ReceptionMeter):
    """Filters for display only. Its attributes and `traces` may be used from any thread."""

    def __init__(self, device: Device) -> None:
        super().__init__(device, _REMEMBERED)
        self.quality, self.recent = quality.Quality(), Reception()
        self.notch = True
        self.mains: float | None = None  # as last detected
        self._device = device
        self._raw = Ring(len(device.channels), round(quality.SECONDS * device.sfreq))
        self._shown = Ring(len(device.channels), round(SECONDS * device.sfreq))
        self._filter, self._notched = CausalFilter(device.sfreq, _BAND), None
        self._lock = threading.Lock()
        self._judged_at = -np.inf

    def traces(self) -> tuple[np.ndarray, int]:
        """The latest samples, and how many there have been in all."""
        with self._lock:
            return self._shown.latest(self._shown.count), self._shown.count

    def feed(self, values: np.ndarray) -> None:
        super().feed(values)
        self._raw.add(values)
        self._judge()
        if (notch := self.mains if self.notch else None) != self._notched:
            self._filter, self._notched = CausalFilter(self._device.sfreq, _BAND, notch), notch
        filtered = self._filter(values)
        with self._lock:
            self._shown.add(filtered)

    def _judge(self) -> None:
        sfreq = self._device.sfreq
        if self._raw.count >= quality.SECONDS * sfreq and time.monotonic() - self._judged_at > _JUDGE_EVERY:
            self._judged_at = time.monotonic()
            self.recent = self.reception()
            self.quality = quality.assess(self._raw.latest(self._raw.count), sfreq, self._device.limit)
            self.mains = self.quality.mains or self.mains
