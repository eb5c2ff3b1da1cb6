"""From evidence to single commands."""

import math
from collections.abc import Sequence

import numpy as np

from ..model.control import MOST_EVIDENCE, STEP, Control


class Trigger:
    """Evidence accumulates until it reaches the threshold. It must then fall back before it counts again.

    Given `thresholds`, it follows all of them side by side in place of the control's own, as a switch's curve needs.
    """

    def __init__(self, control: Control, commands: int, thresholds: Sequence[float] = ()) -> None:
        self._control = control
        self._thresholds = np.array(thresholds or [control.threshold])
        self._most = MOST_EVIDENCE * self._thresholds[:, None]
        self._release = control.release * self._thresholds
        self.levels = np.zeros((len(self._thresholds), commands))
        self._seconds: float | None = None
        self._fired_at = np.full(len(self._thresholds), -math.inf)
        self._is_held = np.zeros(len(self._thresholds), dtype=bool)  # from a command until its evidence has fallen back

    def step(self, evidence: Sequence[float] | None, seconds: float, repeat: float = 0.0) -> int | None:
        """The command that fires now at the first threshold, if any. `evidence` is None while the signal is bad."""
        return self.step_all(evidence, seconds, repeat).get(0)

    def step_all(self, evidence: Sequence[float] | None, seconds: float, repeat: float = 0.0) -> dict[int, int]:
        """The same, by the index of each threshold at which a command fires."""
        elapsed = STEP if self._seconds is None else seconds - self._seconds
        self._seconds = seconds
        if evidence is None:
            self.levels[~self._is_held] = 0  # not the others, or a burst of noise would let a held thought fire again
            return {}
        kept = math.exp(-elapsed / self._control.smoothing)
        self.levels = kept * self.levels + (1 - kept) * np.maximum(np.minimum(evidence, self._most), -self._most)
        best, waited = self.levels.max(axis=1), seconds - self._fired_at
        self._is_held &= (waited < self._control.pause) | (best >= self._release)
        is_free = ~self._is_held | (waited >= repeat) if repeat else ~self._is_held
        fired = (is_free & (best >= self._thresholds)).nonzero()[0].tolist()
        for index in fired:
            self._is_held[index], self._fired_at[index] = True, seconds
        return {index: int(self.levels[index].argmax()) for index in fired}
