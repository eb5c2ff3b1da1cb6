"""The controller that other programs get: a `Decider` that checks what it is given."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from ..base.arguments import as_samples, wrong_type
from ..base.errors import InputError
from ..files.limits import MAX_RATE, MIN_RATE
from ..model.trained import Model
from .decider import Decider, Decision
from .tuning import Tuning


class Controller:
    """Decides four times a second on a stream of EEG, exactly as Live and `eegsieve replay` do.

    `channels` and `sfreq` describe the stream, where it differs from the model. With `adapt` it follows the day's
    signal; unless told otherwise, a switch does and other models do not.
    """

    def __init__(
        self,
        model: Model,
        channels: Iterable[str] | None = None,
        sfreq: float | None = None,
        *,
        adapt: bool | None = None,
    ) -> None:
        self._channels, rate = checked_stream(model, channels, sfreq)
        self._decider = Decider(model, self._channels, rate, Tuning(adapt=adapt))
        self._fed = 0

    def feed(self, values: Any) -> list[Decision]:
        """The decisions that these samples complete. They are unfiltered µV, (channels, samples), of any length."""
        values = checked_chunk(values, self._channels)
        self._fed += values.shape[1]
        return self._decider.feed(values)

    def gap(self) -> None:
        """Say that samples were lost since the last `feed`. No window that spans the loss is judged."""
        self._decider.gap(self._fed)


def checked_stream(model: Model, channels: Iterable[str] | None, sfreq: float | None) -> tuple[tuple[str, ...], float]:
    """A program's channels and rate, or else the model's."""
    if not isinstance(model, Model):
        raise wrong_type(model, "a model", "Get one from `load_model`, `train` or `train_switch`.")
    if isinstance(channels, str) or not isinstance(channels, Iterable | None):
        raise wrong_type(channels, "a list of channel names")
    rate = model.sfreq if sfreq is None else sfreq
    if not (isinstance(rate, Real) and MIN_RATE <= float(rate) <= MAX_RATE):
        raise InputError(f"A rate of {rate!r} Hz is not possible. Give {MIN_RATE} to {MAX_RATE} Hz.")
    return model.channels if channels is None else tuple(map(str, channels)), float(rate)


def checked_chunk(values: Any, channels: tuple[str, ...]) -> np.ndarray:
    values = as_samples(values, "(channels, samples)")
    if values.ndim != 2 or len(values) != len(channels):
        raise InputError(
            f"The stream has {len(channels)} channels, but got an array of {values.shape}. "
            "Give it as (channels, samples), and name its channels when you make the controller or the chooser."
        )
    return values
