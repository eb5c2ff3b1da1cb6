"""Measuring by how much today's responses to flashes come later than the calibration's.

A constant lag is harmless, but another screen or cable changes it, and 50 ms of change spoils every score.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...eeg.choices import OTHER, TARGET, Choice, choices_in, labelled_turns
from ...eeg.recording import Event, Recording
from ...model.trained import Model
from .scoring import MOST_LAG, flash_scores

CHOICES = 2  # with a known answer, that a check takes
_STEP = 0.008  # seconds between the lags that are tried
_COARSE = 3  # steps, in the first pass
_CLEAR = 4.0  # standard errors by which targets must stand out at the best lag


@dataclass(frozen=True)
class Lag:
    seconds: float = 0.0
    is_clear: bool = True  # if not, nothing is corrected

    @property
    def sentence(self) -> str:
        if not self.is_clear:
            return "The two known choices showed no clear response. Check the electrodes and their view of the screen."
        if abs(self.seconds) < 2 * _STEP:
            return "Today's responses come at the usual time."
        way = "later" if self.seconds > 0 else "earlier"
        return f"Today's responses come {1000 * abs(self.seconds):.0f} ms {way} than usual, which is allowed for."


class LagCheck:
    """Holds the signal of a stream from sample `start` on, until it has seen enough choices."""

    def __init__(self, model: Model, channels: Sequence[str], sfreq: float, start: int) -> None:
        self._model, self._rows, self._sfreq, self._start = model, model.rows_in(channels), sfreq, start
        self._chunks: list[np.ndarray] = []
        self._choices: list[Choice] = []

    def feed(self, values: np.ndarray) -> None:
        self._chunks.append(values[self._rows])

    def add(self, choice: Choice) -> Lag | None:
        self._choices.append(choice)
        if len(self._choices) < CHOICES:
            return None
        flashes = [
            Event(each.sample - self._start, each.label) for each in labelled_turns(self._choices, TARGET, OTHER)
        ]
        return measure_lag(self._model, np.hstack(self._chunks), self._sfreq, flashes)


def measure_lag(model: Model, signal: np.ndarray, sfreq: float, flashes: Sequence[Event]) -> Lag:
    """`signal` holds the model's channels, and each of `flashes` is a target or another one in it."""
    length, most = round(model.seconds * sfreq), round(MOST_LAG / _STEP)
    start, room = round(model.window[0] * sfreq), round(MOST_LAG * sfreq) + 1
    inside = [each for each in flashes if room <= each.sample + start <= signal.shape[1] - length - room]
    is_target = np.array([each.label == TARGET for each in inside], dtype=bool)
    if is_target.sum() < 2 or is_target.all():
        return Lag(is_clear=False)
    windows = np.lib.stride_tricks.sliding_window_view(np.nan_to_num(signal), length, axis=1).swapaxes(0, 1)
    starts = np.array([each.sample + start for each in inside])

    def clearness(steps: int) -> float:
        scores = flash_scores(model, windows[starts + round(steps * _STEP * sfreq)])
        return float(np.corrcoef(scores, is_target)[0, 1] * np.sqrt(len(scores))) if np.ptp(scores) else 0.0

    found = {steps: clearness(steps) for steps in range(-most + 1, most, _COARSE)}
    best = max(found, key=found.__getitem__)
    found |= {steps: clearness(steps) for steps in (best - 1, best + 1)}
    best = max(found, key=found.__getitem__)
    return Lag(round(best * _STEP, 3)) if found[best] >= _CLEAR else Lag(is_clear=False)


def lag_in(model: Model, recording: Recording) -> Lag:
    """From the recording's first choices with a known answer."""
    if not model.is_for_flashes:
        raise InputError("Only a model for flashes has a lag to measure. Leave out --check-lag.")
    known = [choice for choice in choices_in(recording) if choice.has_target and choice.turns][:CHOICES]
    if not known:
        raise InputError(f"{recording.name} has no choice with a known answer, so its lag cannot be measured.")
    signal = recording.read(0, known[-1].turns[-1].sample + round(2 * recording.sfreq))
    flashes = labelled_turns(known, TARGET, OTHER)
    return measure_lag(model, signal[model.rows_in(recording.channels)], recording.sfreq, flashes)
