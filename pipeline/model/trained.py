"""A trained model: a pure function from one raw window to class probabilities."""

import hashlib
import json
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arguments import as_samples, holds_epochs, is_raw, wrong_type
from ..base.errors import InputError, Notice
from ..eeg.choices import TARGET
from ..eeg.marks import marks_by_trial, shares_signal
from ..eeg.montage import match_channels
from ..eeg.recording import Recording
from ..eeg.resampling import resampled
from ..eeg.trials import Trials, rest_among
from ..methods.adapting.adapter import Adapter
from ..methods.adapting.calibration import Calibration
from ..methods.adapting.fitting import calibration_from_score, can_adapt, cannot_adapt
from ..methods.decoder import Decoder
from ..methods.plan import EVOKED_METHODS
from . import archive
from .control import Control
from .held_out import HeldOut, held_out_from
from .origin import Origin

_FAR = 20.0  # times the calibration's amplitude, or a fraction of it
_NO_MICROVOLTS = 1e-3
_SHAPES = "(channels, samples) or (windows, channels, samples)"


@dataclass(frozen=True, eq=False)
class Model:
    """A trained method. It takes `samples` samples of `channels` at `sfreq` Hz, and tells `classes` apart.

    It also has `method`, `reference`, `window` (seconds from the event) and `score`, the held-out figures.
    """

    method: str
    decoder: Decoder
    trained_on: tuple[str, ...]  # the channels that the decoder takes; it may ignore some
    sfreq: float
    samples: int
    window: tuple[float, float]  # seconds from the event
    classes: tuple[str, ...]
    events: Mapping[str, str] = field(default_factory=dict)  # event label → class
    slices: int = 1  # how many windows in a row it took from each trial
    fingerprints: frozenset[str] = frozenset()  # of its training trials, to know them again
    score: Mapping[str, Any] = field(default_factory=dict)  # from cross-validation, with verdict and warnings
    settings: Mapping[str, Any] = field(default_factory=dict)
    marks: np.ndarray = field(default_factory=lambda: np.empty(0, np.uint32))  # know a converted copy too
    origin: Mapping[str, Any] = field(default_factory=dict)  # participant, date, runs, protocol and device
    calibration: Calibration | None = None
    control: Control | None = None  # makes it a switch

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels that it needs, in the order in which it takes them."""
        return tuple(self.trained_on[row] for row in self._rows)

    @property
    def reference(self) -> str:
        """What it measures each electrode against. It does that itself, so give it the signal as recorded."""
        return self.decoder.reference

    @property
    def seconds(self) -> float:
        """The length of the window that it takes."""
        return self.samples / self.sfreq

    @property
    def held_out(self) -> HeldOut:
        """`score`, as a typed value."""
        return held_out_from(self.score)

    @property
    def made_from(self) -> Origin:
        """`origin`, as a typed value."""
        return Origin.from_json(self.origin)

    @property
    def is_switch(self) -> bool:
        """Whether it gives single commands, and is quiet otherwise."""
        return self.control is not None

    @property
    def is_for_flashes(self) -> bool:
        """Whether it tells target flashes from the others."""
        return (
            self.method.lower().partition(":")[0] in EVOKED_METHODS
            and len(self.classes) == 2
            and TARGET in self.classes
        )

    @property
    def can_answer(self) -> bool:
        """Whether a `Chooser` can use it."""
        return self.is_for_flashes or self.is_switch or (len(self.classes) == 2 and self.rest is not None)

    @property
    def act(self) -> str:
        """The class that the person imagines in order to answer."""
        return next(name for name in self.classes if name != self.rest)

    @property
    def kind(self) -> str:
        """What people call it."""
        return "switch" if self.is_switch else "model"

    @property
    def commands(self) -> tuple[str, ...]:
        """The classes that a switch gives as single commands. Other models have none."""
        return self.classes[:-1] if self.is_switch else ()

    @property
    def can_adapt(self) -> bool:
        """Whether it can follow another day's signal without labels."""
        return self.is_switch or can_adapt(self.method)

    def made_of(self, recordings: Sequence[Recording]) -> "Model":
        """The same, knowing that these are its runs."""
        return replace(self, origin=Origin.of(recordings).as_json())

    def predict_proba(self, X: Any, channels: Sequence[str] | None = None, sfreq: float | None = None) -> np.ndarray:
        """Class probabilities for raw µV: one window (channels, samples), or several (windows, channels, samples).

        Name the rows in `channels` unless they are the model's own; extra ones are ignored. Another `sfreq` is
        resampled, with a warning. A signal of quite another size than the calibration's is warned of too.
        Trials and MNE's Epochs bring their own channels and rate, and are cut to the model's window.
        """
        if not (isinstance(X, Trials | Recording) or holds_epochs(X) or is_raw(X)):
            X = as_samples(X, _SHAPES)
        windows = self.windows_of(X, channels, sfreq)
        if not len(windows):
            return np.empty((0, len(self.classes)))
        if notice := self.size_notice(windows):
            warnings.warn(notice.message, UnfamiliarSizeWarning, stacklevel=2)
        probabilities = self.probabilities(windows)
        return probabilities[0] if isinstance(X, np.ndarray) and X.ndim == 2 else probabilities

    def windows_of(self, X: Any, channels: Sequence[str] | None = None, sfreq: float | None = None) -> np.ndarray:
        """What `predict_proba` is given, as (windows, channels, samples) of the model's own channels and rate."""
        if is_raw(X) or isinstance(X, Recording):
            raise wrong_type(X, "windows of EEG", "Cut it with `cut_trials`, or feed its samples to a `Controller`.")
        if holds_epochs(X):
            X = self._of_epochs(X)
        if isinstance(X, Trials):
            X, channels, sfreq = self._windows_in(X), X.channels, X.sfreq
        X = as_samples(X, _SHAPES)
        X = X[None] if X.ndim == 2 else X
        rows = self.rows_in(self.channels if channels is None else channels)
        self._check_shape(X, len(self.channels if channels is None else channels), sfreq or self.sfreq)
        if not np.isfinite(X := X[:, rows]).all():
            raise InputError("The window holds samples that are not numbers (NaN). Skip it, or mend the electrode.")
        if len(X) and (notice := self.rate_notice(sfreq or self.sfreq)):
            warnings.warn(notice.message, ResampledWarning, stacklevel=3)
        return self.resampled(X) if len(X) else X

    def probabilities(self, X: np.ndarray) -> np.ndarray:
        """(windows, classes), unchecked, for (windows, channels, samples) in µV at the model's channels and rate."""
        return self.decoder.of_needed_channels(X, len(self.trained_on))

    def predict(self, X: Any, channels: Sequence[str] | None = None, sfreq: float | None = None) -> np.ndarray:
        """The name of each window's likeliest class, (windows). It takes what `predict_proba` takes."""
        return np.array(self.classes)[self.predict_proba(X, channels, sfreq).argmax(axis=-1)]

    def save(self, path: str | Path) -> None:
        """Write it as an `.eegsieve` file, which holds no code and no EEG."""
        archive.write(path, vars(self) | {"channels": self.channels}, self._answer)

    def rows_in(self, channels: Sequence[str], without: Sequence[int] = ()) -> list[int]:
        """Where the model's channels are among these, in any order, case or spelling. `without` skips some."""
        wanted = [name for row, name in enumerate(self.channels) if row not in without]
        rows, missing = match_channels(wanted, list(channels))
        if missing:
            raise InputError(
                f"The model needs {', '.join(missing)}, which this signal lacks. "
                "Record with those electrodes, or train a model without them."
            )
        return rows

    def rate_notice(self, sfreq: float) -> Notice | None:
        """Says so if this rate, in Hz, is not the model's."""
        if np.isclose(sfreq, self.sfreq, rtol=1e-4):
            return None
        return Notice("resampled", f"Resampled from {sfreq:g} Hz to the model's {self.sfreq:g} Hz.")

    def size_notice(self, X: np.ndarray) -> Notice | None:
        """Says so if most of these windows are far larger or smaller than the signal that it was trained on."""
        some = X[:: max(len(X) // 8, 1)]
        if self.calibration:
            size = float(np.median(self.calibration.size_of(self.calibration.covariances(some))))
            if 1 / _FAR < size < _FAR:
                return None
            how = f"{size:.2g} times the size of the one that the model was trained on"
        elif np.median(some.std(axis=-1)) < _NO_MICROVOLTS:
            how = "far too small for microvolts"
        else:
            return None
        return Notice("signal_size", f"This signal is {how}, so its decisions mean little. Give it in µV (--units).")

    def resampled(self, X: np.ndarray) -> np.ndarray:
        """(windows, channels, samples) of any rate, at the model's."""
        return resampled(X, self.samples)

    def adapter(self) -> Adapter:
        """A new one, which starts from the calibration."""
        if self.control and self.calibration:
            return Adapter(self.calibration, self.probabilities, rest=len(self.classes) - 1)
        if not can_adapt(self.method):
            raise cannot_adapt(self.method)
        accuracy = self.score.get("accuracy", 0.8)
        calibration = self.calibration or calibration_from_score(self.sfreq, len(self.classes), accuracy)
        return Adapter(calibration, self.probabilities)

    def has_seen(self, trials: Trials) -> bool:
        """Whether it was trained on any of this signal. The trials are of its own channels."""
        return bool(self.fingerprints & {*trials.fingerprints()}) or shares_signal(marks_by_trial(trials), self.marks)

    @property
    def rest(self) -> str | None:
        """The class that means doing nothing, if it has one."""
        return self.classes[-1] if self.control else rest_among(self.classes)

    @property
    def identity(self) -> str:
        """Equal for copies of one model, under whatever name they were saved."""
        facts = [self.method, self.channels, self.classes, sorted(self.fingerprints), self.settings, self.control]
        return hashlib.sha256(json.dumps(facts, default=repr, sort_keys=True).encode()).hexdigest()[:16]

    def _answer(self, window: np.ndarray) -> np.ndarray:
        return self.probabilities(window[None])[0]

    @property
    def _rows(self) -> np.ndarray:
        return self.decoder.needed_channels(len(self.trained_on))

    def _of_epochs(self, epochs: Any) -> Trials:
        from ..files.mne_objects import every_epoch  # late, so that predicting from arrays never loads MNE

        trials, bad = every_epoch(epochs, self.channels)
        if needed := [bad[row] for row in match_channels(self.channels, bad)[0]]:
            message = f"The model needs {', '.join(needed)}, marked as bad here. Interpolate, or train another model."
            warnings.warn(message, BadChannelWarning, stacklevel=4)
        return trials

    def _windows_in(self, trials: Trials) -> np.ndarray:
        """The model's window of each trial, or else all of a trial that is just as long."""
        length = round(self.seconds * trials.sfreq)
        start, spare = round((self.window[0] - trials.window[0]) * trials.sfreq), trials.X.shape[2] - length
        if 0 <= start <= spare:
            return trials.X[:, :, start : start + length]
        if spare in (0, 1):  # MNE includes the sample at `tmax`
            return trials.X[:, :, :length]
        raise InputError(
            f"The model takes {self.window[0]:g} to {self.window[0] + self.seconds:g} s after the event, but these "
            f"trials cover {trials.window[0]:g} to {trials.window[1]:g} s. Cut them so that they include its window."
        )

    def _check_shape(self, X: np.ndarray, channels: int, sfreq: float) -> None:
        samples = round(self.samples * sfreq / self.sfreq)
        if X.ndim != 3 or X.shape[1] != channels or abs(X.shape[2] - samples) > bool(self.rate_notice(sfreq)):
            raise InputError(
                f"The model takes windows of {channels} channels × {samples} samples, but got {X.shape[1:]}. "
                f"Give {self.seconds:g} s of signal, and name the channels if they are not the model's."
            )


def load_model(path: str | Path) -> Model:
    """Read a model, and check that it still gives the answer that it gave when it was saved."""
    if not isinstance(path, str | os.PathLike):
        raise wrong_type(path, "the name of a model's file")
    with archive.reading(path) as (fields, check):
        model = Model(**fields)
        check(model._answer)
        return model


class ResampledWarning(UserWarning):
    """The signal's rate is not the model's."""


class BadChannelWarning(UserWarning):
    """The model needs a channel that is marked as bad."""


class UnfamiliarSizeWarning(UserWarning):
    """The signal is probably in another unit than the one that the model was trained on."""
