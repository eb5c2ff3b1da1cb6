"""The short look at today's signal before a model is used."""

from collections.abc import Callable

import numpy as np

from ..acquire.checks.scripted import Scripted
from ..acquire.cues import Cue, Phase
from ..acquire.sources.source import Device
from ..base.errors import InputError
from ..model.today import Differences, differences
from ..model.trained import Model

SECONDS = 15.0


class TodayCheck(Scripted):
    """Gives the signal to `on_signal`, for `differences_in` to judge on another thread."""

    def __init__(
        self, device: Device, on_cue: Callable[[Cue], object], on_signal: Callable[[np.ndarray | Exception], object]
    ) -> None:
        script = [
            (Cue(Phase.PREPARE, "Rest for a moment, and look at the centre."), 3.0),
            (Cue(Phase.REST), SECONDS - 3),
        ]
        super().__init__(device, script, on_cue)
        self._on_signal = on_signal

    def conclude(self, values: np.ndarray) -> None:
        self._on_signal(values)

    def end(self, cause: Exception | None) -> None:
        self.done = True
        self._on_signal(cause or InputError("The signal stopped during the check. Try it again."))


def differences_in(values: np.ndarray, device: Device, model: Model) -> Differences:
    values, length = values[model.rows_in(device.channels)], round(model.seconds * device.sfreq)
    starts = range(0, values.shape[1] - length + 1, max(length // 2, 1))
    if not starts:
        raise InputError(f"The check is shorter than this model's window of {model.seconds:g} s. Go on without it.")
    return differences(model, model.resampled(np.array([values[:, start : start + length] for start in starts])))
