"""A model plus all that changes with time. Live use, a test run and a replay all drive this one object."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..eeg.blinks import EyeRule, blink_rule
from ..eeg.montage import match_channels
from ..methods.adapting.adapter import familiarity_of, toned_down
from ..methods.adapting.calibration import filled_in
from ..methods.switch import evidence_of
from ..model.trained import Model
from .trigger import Trigger
from .tuning import Tuning
from .windows import BLINK, SlidingWindows, Window

UNSURE, UNFAMILIAR, RESTING = "low confidence", "unfamiliar signal", "no command"
_TOO_STRANGE = 0.1  # familiarity under which a switch does not decide


@dataclass(frozen=True)
class Decision:
    """What a `Controller` makes of one window, which ends after `sample` samples of the stream.

    Act on `command`: a class at the moment at which it is commanded, and otherwise None. `label` is the class that is
    decided now, or else `reason` says why there is none. `probabilities` (classes) are of this window alone, or None.
    """

    sample: int  # the window ends before this one
    label: str | None  # None for no decision; a switch gives one only at the moment of a command
    reason: str = ""  # for none
    probabilities: tuple[float, ...] | None = None  # for this window alone
    smoothed: tuple[float, ...] | None = None
    command: str | None = None  # given at this moment, once
    evidence: tuple[float, ...] | None = None  # a switch's, for each command: this window's alone
    levels: tuple[float, ...] | None = None  # and as it has accumulated, where 1 is the threshold

    @property
    def available(self) -> bool:
        """Whether the signal allowed a decision."""
        return self.smoothed is not None


class Decider:
    """Feed it raw µV, (channels, samples), in chunks of any size. It sees no label, and nothing of the future."""

    def __init__(
        self,
        model: Model,
        channels: Sequence[str],
        sfreq: float,
        tuning: Tuning | None = None,
        *,
        rule: EyeRule | None = None,
        limit: float = np.inf,
    ) -> None:
        if model.is_for_flashes:
            raise InputError(
                "A model for flashes can judge only after a flash. Use it in a conversation, with a `Chooser`, "
                "or in a replay of choices (--choices)."
            )
        self.tuning = tuning = tuning or Tuning()  # `adapt` and `without` are read only here
        self._model, self._sfreq = model, sfreq
        self._lost = _lost_rows(model, tuning.without)
        self._length = round(model.samples * sfreq / model.sfreq)
        rows = model.rows_in(channels, without=self._lost)
        is_switch = model.control is not None
        rule = None if is_switch else rule or blink_rule(channels)
        self._windows = SlidingWindows(channels, rows, sfreq, self._length, limit=limit, rule=rule, repairing=is_switch)
        self._adapter = model.adapter() if (is_switch if tuning.adapt is None else tuning.adapt) else None
        self._trigger = model.control and Trigger(model.control, len(model.classes) - 1)
        self._learnt_at = -math.inf
        self._smoothed: np.ndarray | None = None
        self._decided_at, self._label = 0, None

    @property
    def due(self) -> int:
        """The sample at which the next decision comes."""
        return self._windows.due

    def gap(self, sample: int) -> None:
        """Say that samples were lost before this one, before you feed it."""
        self._windows.gap(sample)

    def feed(self, values: np.ndarray) -> list[Decision]:
        """The decisions that these samples complete, four a second."""
        return [decision for batch in self._batches(values) for decision in self._decide(batch)]

    def _batches(self, values: np.ndarray) -> Iterator[list[Window]]:
        """Windows between which nothing is learnt, so that they can be judged together."""
        batch: list[Window] = []
        for window in self._windows.feed(values):
            if window.values is not None and window.sample - self._learnt_at >= self._length:
                yield batch
                batch, self._learnt_at = [], window.sample
                if self._adapter:
                    self._adapter.learn(self._for_the_model([window])[0])
            batch.append(window)
        yield batch

    def _for_the_model(self, windows: Sequence[Window]) -> np.ndarray:
        X = self._model.resampled(np.array([window.values for window in windows]))
        if not (self._lost and self._model.calibration):
            return X
        whole = np.zeros((len(X), len(self._model.channels), X.shape[2]))
        whole[:, np.delete(np.arange(whole.shape[1]), self._lost)] = X
        return filled_in(whole, self._lost, self._model.calibration)

    def _decide(self, batch: Sequence[Window]) -> Iterator[Decision]:
        sound = [window for window in batch if window.values is not None]
        judged = zip(*self._judge(self._for_the_model(sound)), strict=True) if sound else iter(())
        for window in batch:
            if window.values is None:
                yield self._silent(window.sample, window.fault)
            elif self._trigger:
                yield self._as_a_switch(window, *next(judged), self._trigger)
            else:
                yield self._as_a_class(window, next(judged)[0])

    def _judge(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._adapter:
            probabilities, familiarity = self._adapter.probabilities(X)
        else:
            probabilities, familiarity = self._model.probabilities(X), familiarity_of(X, self._model.calibration)
        if not np.isfinite(probabilities).all():
            raise InputError("The model cannot judge this signal. Check the electrodes and the source's units.")
        return probabilities if self._trigger else toned_down(probabilities, familiarity), familiarity

    def _silent(self, sample: int, reason: str, probabilities: np.ndarray | None = None) -> Decision:
        self._smoothed = None
        if self._trigger:
            self._trigger.step(None, sample / self._sfreq)
        return Decision(sample, None, reason, None if probabilities is None else tuple(probabilities.tolist()))

    def _as_a_switch(self, window: Window, probabilities: np.ndarray, familiarity: float, trigger: Trigger) -> Decision:
        control, sample = self._model.control, window.sample
        assert control
        if familiarity < _TOO_STRANGE:
            return self._silent(sample, UNFAMILIAR)
        # What is left of a window is noisier, and noise is what fires a switch falsely.
        evidence = tuple((evidence_of(probabilities[None])[0] * window.intact**2).tolist())
        fired = trigger.step(evidence, sample / self._sfreq, self.tuning.repeat)
        command = None if fired is None else self._model.classes[fired]
        smoothed = tuple(self._smooth(probabilities, sample, control.smoothing).tolist())
        levels = tuple(level / control.threshold for level in trigger.levels[0].tolist())
        reason = "" if command else RESTING
        return Decision(sample, command, reason, tuple(probabilities.tolist()), smoothed, command, evidence, levels)

    def _as_a_class(self, window: Window, probabilities: np.ndarray) -> Decision:
        """Its command is the moment at which a class other than rest begins."""
        tuning = self.tuning
        if window.fault == BLINK and not tuning.ignore_blinks:
            return self._silent(window.sample, BLINK, probabilities)
        smoothed = self._smooth(probabilities, window.sample, tuning.smoothing)
        label = self._model.classes[smoothed.argmax()] if smoothed.max() >= tuning.confidence else None
        command = label if label not in (self._label, self._model.rest) else None
        self._label = label
        reason = "" if label else UNSURE
        return Decision(window.sample, label, reason, tuple(probabilities.tolist()), tuple(smoothed.tolist()), command)

    def _smooth(self, probabilities: np.ndarray, sample: int, seconds: float) -> np.ndarray:
        if self._smoothed is None or not seconds:
            self._smoothed = probabilities
        else:
            kept = math.exp((self._decided_at - sample) / self._sfreq / seconds)
            self._smoothed = kept * self._smoothed + (1 - kept) * probabilities
        self._decided_at = sample
        return self._smoothed


def _lost_rows(model: Model, names: Sequence[str]) -> list[int]:
    rows, unknown = match_channels(names, model.channels)
    if unknown:
        raise InputError(f"The model does not use {', '.join(unknown)}. It uses {', '.join(model.channels)}.")
    if rows and (model.calibration is None or 2 * len(rows) >= len(model.channels)):
        raise InputError(f"This model cannot do without {', '.join(names)}. Train one on the electrodes that are left.")
    return sorted(set(rows))
