"""Which sample a device is measuring now, and whether some never arrived."""

from collections import deque

import numpy as np

_MEMORY = 5.0  # seconds; short enough to follow a device whose clock runs fast or slow
_LATE = 0.3  # seconds behind the best delivery, for _PERSISTS seconds, mean that samples were lost
_PERSISTS = 1.0
_BURST = 0.2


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
        return len(self._sizes) == self._sizes.maxlen and bool(np.median(self._sizes) > _BURST * self._sfreq)

    def sample_at(self, time: float) -> int:
        return round((time - self._lags[0][1]) * self._sfreq) if self._lags else self._received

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


class StampGaps:
    """Finds lost samples in timestamps. Jitter makes stamps jump both ways, and a loss only forwards."""

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._last: float | None = None
        self._count = 0
        self._ahead = 0.0  # seconds by which the stamps have fallen back since they last jumped
        self._jitter = 0.0

    def __call__(self, stamps: np.ndarray) -> tuple[int, ...]:
        if not len(stamps):
            return ()
        excess = np.diff(stamps, prepend=stamps[0] - 1 / self._sfreq if self._last is None else self._last)
        excess -= 1 / self._sfreq
        self._last = float(stamps[-1])
        odd = np.flatnonzero(np.abs(excess) > 0.5 / self._sfreq).tolist()
        gaps = [index for index in odd if self._is_gap(excess[index], index)]
        self._count += len(stamps)
        self._jitter *= 0.5 ** (len(stamps) / self._sfreq / 30)
        return tuple(gaps)

    def _is_gap(self, excess: float, index: int) -> bool:
        self._ahead = self._ahead - excess if excess < 0 else 0.0
        self._jitter = max(self._jitter, self._ahead)
        return self._count + index > self._sfreq and excess > 0.03 + 2 * self._jitter
