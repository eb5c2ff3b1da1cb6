"""A decider on a running source."""

import time
from collections.abc import Callable

import numpy as np

from ..acquire.listener import Listener
from ..acquire.sources.source import Device
from ..eeg.blinks import EyeRule
from ..model.trained import Model
from .decider import Decider, Decision
from .tuning import Tuning
from .windows import GAP

_SILENT = 0.75  # seconds


class LiveDecoder(Listener):
    """`decider.tuning` may be replaced from any thread. `act` gets each decision first, with its age in seconds."""

    def __init__(
        self,
        model: Model,
        device: Device,
        on_decision: Callable[[Decision], object],
        on_end: Callable[[Exception | None], object] = lambda cause: None,
        *,
        tuning: Tuning | None = None,
        rule: EyeRule | None = None,
        act: Callable[[Decision, float], object] = lambda decision, age: None,
    ) -> None:
        self._act = act
        self.decider = Decider(model, device.channels, device.sfreq, tuning, rule=rule, limit=device.limit)
        self._sfreq, self._on_decision, self._on_end = device.sfreq, on_decision, on_end
        self._waiting: list[np.ndarray] = []  # until it is known whether they hold a gap
        self._received, self._silent = 0, False

    def feed(self, values: np.ndarray) -> None:
        self._waiting.append(values)
        self._received += values.shape[1]
        self._silent = False

    def gap(self, sample: int, until: int) -> None:
        self.decider.gap(sample)

    def due(self) -> int:
        return self.decider.due

    def tick(self, now: int) -> None:
        if self._received >= self.decider.due:
            values, self._waiting = np.hstack(self._waiting), []
            began = time.monotonic()
            *earlier, newest = self.decider.feed(values)
            # After a burst only the newest window is of use, and any command.
            for decision in [*(each for each in earlier if each.command), newest]:
                self._act(decision, (now - decision.sample) / self._sfreq + time.monotonic() - began)
                self._on_decision(decision)
        elif now - self._received > _SILENT * self._sfreq:
            self.stalled(True)

    def stalled(self, stalled: bool) -> None:
        """Whoever acts on the decisions must not go on acting on the last one."""
        if stalled and not self._silent:
            self._silent = True
            nothing = Decision(self._received, None, GAP)
            self._act(nothing, 0.0)
            self._on_decision(nothing)

    def stop(self, now: int = 0) -> None:
        self.end(None)

    def end(self, cause: Exception | None) -> None:
        self.done = True
        self._on_end(cause)
