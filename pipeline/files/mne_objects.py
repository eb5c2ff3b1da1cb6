"""MNE's Raw and Epochs in memory. They go the way that a FIF file goes, so both give the same result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from ..base.arguments import is_epochs, is_raw, wrong_type
from ..base.errors import InputError
from ..eeg.montage import NEAREST_THE_EYES, match_channels
from ..eeg.recording import Recording
from ..eeg.trials import Trials
from .assembling import assemble
from .export_marks import ELECTRODE_MARK
from .formats.mne_readers import QUIET, RUN_COLUMN, VOLT, of_epochs, of_raw, state_passband
from .inquiry import Inquiry
from .labels.bad_marks import with_bad_marks
from .labels.label_files import with_labels
from .labels.trigger_channels import with_trigger_channel


def read_object(source: Any, answers: Mapping[str, Any], number: int | None = None) -> Recording:
    """It is named after its file. If it has none, `number` tells it from others."""
    file = next(iter(source.filenames), None) if is_raw(source) else source.filename
    kind = "Raw" if is_raw(source) else "Epochs"
    path = Path(file) if isinstance(file, str | Path) else None
    inquiry = Inquiry(path or Path(f"{kind} {number}" if number else kind), answers)
    if is_raw(source):
        # A copy, because MNE filters, crops and drops channels in place. What is on the disk stays there.
        contents = of_raw(source.copy(), inquiry, [VOLT] * len(source.ch_names))
        contents = with_trigger_channel(contents, inquiry)
    else:
        contents = of_epochs(source, inquiry.path, VOLT)
    return replace(assemble(with_labels(with_bad_marks(contents, inquiry), inquiry), inquiry), path=path)


def every_epoch(epochs: Any, wanted: Iterable[str] = ()) -> tuple[Trials, tuple[str, ...]]:
    """All of one Epochs or of a list, unlabelled and unscreened, and the channels among them that are marked as bad.

    A `wanted` channel that MNE calls EEG is taken whatever its name suggests.
    """
    if not is_epochs(epochs):
        try:
            epochs = mne.concatenate_epochs(list(epochs), **QUIET)
        except ValueError as error:
            raise InputError(f"These Epochs do not fit together ({error}). Give them one at a time.") from error
    eeg = [name for name, kind in zip(epochs.ch_names, epochs.get_channel_types(), strict=True) if kind == "eeg"]
    recording = read_object(epochs, {"keep": [eeg[row] for row in match_channels(wanted, eeg)[0]]})
    channels = recording.channels
    X = recording.read().reshape(len(channels), -1, len(epochs.times)).transpose(1, 0, 2)
    trials = replace(Trials.of(X, [""] * len(X), recording.sfreq, channels), placed=recording.placed)
    bad = tuple(channels[row] for row in match_channels(epochs.info["bads"], channels)[0])
    return replace(trials, window=recording.window, passband=recording.passband), bad


def to_mne(trials: Trials) -> Any:
    """The trials as `mne.EpochsArray`: in volts, with the classes as events and the runs in `metadata`."""
    if not isinstance(trials, Trials):
        raise wrong_type(trials, "trials", "Make them with `cut_trials` or `trials_from_array`.")
    eog = [row for row, name in enumerate(trials.eog_names) if name not in NEAREST_THE_EYES]
    names = [*trials.channels, *(trials.eog_names[row] for row in eog)]
    info = mne.create_info(names, trials.sfreq, ["eeg"] * len(trials.channels) + ["eog"] * len(eog), **QUIET)
    info["description"] = ELECTRODE_MARK
    state_passband(info, trials.passband)
    info.set_montage("spherical_1005", on_missing="ignore", **QUIET)
    return mne.EpochsArray(
        np.concatenate([trials.X, trials.eog[:, eog]], axis=1) / VOLT,
        info,
        np.c_[_event_samples(trials), np.zeros_like(trials.y), trials.y + 1],
        round(trials.window[0] * trials.sfreq) / trials.sfreq,
        {name: code for code, name in enumerate(trials.classes, start=1)},
        metadata=pd.DataFrame({RUN_COLUMN: np.unique(trials.part, return_inverse=True)[1]}),
        on_missing="ignore",
        **QUIET,
    )


def _event_samples(trials: Trials) -> np.ndarray:
    """With the runs one after another. MNE allows neither a negative sample nor two events at the same one."""
    onset = trials.resampled_onset - min(trials.resampled_onset.min(), 0)
    samples = trials.run * (onset.max() + trials.X.shape[2]) + onset
    order = np.arange(len(samples))
    return np.maximum.accumulate(samples - order) + order
