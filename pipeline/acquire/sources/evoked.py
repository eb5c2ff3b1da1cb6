"""The simulated person's responses to flashes.

Every flash gives a small wave over the back of the head. One that is attended to adds a dip there at a fifth of a
second, and then the P300 over the crown. Both differ in size and time from flash to flash.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...eeg.montage import Position

Spread = Callable[[Sequence[Position], float], np.ndarray]  # (channels, sources), for sources of some reach

_BACK, _CROWN = ((-0.45, -0.75), (0.45, -0.75)), ((0.0, -0.25),)
_LASTS = 1.2  # seconds


class EvokedResponses:
    def __init__(self, sfreq: float, size: float, rng: np.random.Generator) -> None:
        """`size` is the P300's mean height in µV."""
        self.lag = 0.0  # seconds, as another screen would add
        self._sfreq, self._size, self._rng = sfreq, size, rng
        self._flashes: list[tuple[float, float, float]] = []  # the sample, the attention, and the P300's delay

    def add(self, sample: int, is_attended: bool) -> None:
        attention = max(self._rng.normal(1, 0.3), 0) if is_attended else 0.0
        self._flashes.append((sample + self.lag * self._sfreq, attention, self._rng.normal(0.34, 0.025)))

    def at(self, ticks: np.ndarray, spread: Spread) -> np.ndarray | float:
        """(channels, ticks) in µV."""
        self._flashes = [flash for flash in self._flashes if flash[0] + _LASTS * self._sfreq > ticks[0]]
        if not self._flashes:
            return 0.0
        back, crown = np.zeros((2, len(ticks)))
        for sample, attention, delay in self._flashes:
            time = (ticks - sample) / self._sfreq
            attended = 0.5 * _bump(time, 0.27, 0.02) - _bump(time, 0.2, 0.022)
            back += 0.2 * _bump(time, 0.11, 0.015) + attention * attended
            crown += attention * _bump(time, delay, 0.06)
        behind = spread(_BACK, 0.3).sum(axis=1, keepdims=True)
        return self._size * (0.9 * behind * back + spread(_CROWN, 0.45) * crown)


def _bump(time: np.ndarray, middle: float, width: float) -> np.ndarray:
    return np.exp(-0.5 * ((time - middle) / width) ** 2) * (time > 0)
