"""Which sample a device is measuring now, and whether some never arrived."""

from collections import deque

import numpy as np

_MEMORY = 5.0  # seconds; short enough to follow a device whose clock runs fast or slow
_LATE = 0.3  # seconds behind the best delivery, for _PERSISTS seconds, mean that samples were lost
_PERSISTS = 1.0
LONG_BURST = 0.2  # seconds of signal in one delivery, beyond which feedback lags
_SLIPPED, _SLIP_SHOWS_IN = 0.025, 0.6  # seconds behind the best delivery, throughout so many seconds


class SampleClock:
    """Samples can arrive late, but never early. So the promptest recent delivery says where the device is."""

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._lags: deque[tuple[float, float]] = deque()  # (time, lag), with rising lags
        self._late: tuple[float, int] | None = None  # the time and the first sample of a run of late deliveries
        self._sizes: deque[int] = deque(maxlen=9)
        self._received = 0

    @property
    def bursty(self) -> bool:
        return len(self._sizes) == self._sizes.maxlen and bool(np.median(self._sizes) > LONG_BURST * self._sfreq)

    def sample_at(self, time: float) -> int:
        return round((time - self._lags[0][1]) * self._sfreq) if self._lags else self._received

    @property
    def is_in_doubt(self) -> bool:
        """Whether even the promptest recent delivery is behind, as after a short loss that no counter reported.

        `sample_at` is then off by as much, until the deliveries from before the loss are forgotten.
        """
        if not self._lags:
            return True
        recent = next(lag for time, lag in self._lags if time >= self._lags[-1][0] - _SLIP_SHOWS_IN)
        return recent - self._lags[0][1] > _SLIPPED

    def restart(self) -> None:
        """Call when samples are known to be lost."""
        self._lags.clear()
        self._late = None

    def delivered(self, received: int, time: float) -> int | None:
        """Note that `received` samples had been measured by `time`.

        If the deliveries have fallen behind for good, gives the sample before which some were lost. A packet
        counter of one byte cannot show that.
        """
        first, self._received = self._received, received
        self._sizes.append(received - first)
        lag, lost = time - received / self._sfreq, None
        if not self._lags or lag < self._lags[0][1] + _LATE:
            self._late = None
        elif self._late is None:
            self._late = (time, first)
        elif time - self._late[0] >= _PERSISTS:
            lost = self._late[1]
            self.restart()
        while self._lags and self._lags[-1][1] >= lag:
            self._lags.pop()
        self._lags.append((time, lag))
        while self._late is None and self._lags[0][0] < time - _MEMORY:
            self._lags.popleft()
        return lost
