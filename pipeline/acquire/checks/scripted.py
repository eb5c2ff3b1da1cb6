"""A fixed row of cues, with the signal that was measured during each."""

from collections.abc import Callable, Sequence

import numpy as np

from ..cues import Cue
from ..listener import Listener
from ..sources.source import Device

Script = Sequence[tuple[Cue, float]]  # each cue, and its seconds


class Scripted(Listener):
    """Gives each cue to `on_cue`, and calls `conclude` when the signal of the last has arrived."""

    def __init__(self, device: Device, script: Script, on_cue: Callable[[Cue], object]) -> None:
        self.device = device
        self.seconds = sum(seconds for _, seconds in script)
        self._script, self._on_cue = list(script), on_cue
        self._starts: list[tuple[Cue, int]] = []
        self._chunks: list[np.ndarray] = []
        self._received = self._ends = 0

    @property
    def progress(self) -> float:
        """From 0 to 1. Any thread may ask."""
        return min(self._received / self.device.sfreq / self.seconds, 1.0)

    def feed(self, values: np.ndarray) -> None:
        self._chunks.append(values)
        self._received += values.shape[1]

    def due(self) -> int:
        return self._ends

    def tick(self, now: int) -> None:
        if self._script and now >= self._ends:
            self.cue, seconds = self._script.pop(0)
            self._ends = now + round(seconds * self.device.sfreq)
            self._starts.append((self.cue, now))
            self._on_cue(self.cue)
        elif not self._script and self._received >= self._ends:
            self.conclude(np.hstack(self._chunks))
            self.done = True

    def cancel(self, now: int = 0) -> None:
        """Leave without a result."""
        self.done = True

    def starts_of(self, cue: Cue) -> list[int]:
        return [start for each, start in self._starts if each == cue]

    def conclude(self, values: np.ndarray) -> None:
        raise NotImplementedError
