"""Looking over trials that were just cut, for what would spoil or flatter a comparison."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..base.errors import InputError, Notice
from ..base.wording import counted
from .marks import runs_with_one_signal
from .trials import Trials

MIN_SAMPLES = 16
STUCK_SECONDS = 0.25  # living EEG never holds one value for this long
DEAD_SHARE = 0.2  # a channel that spoils more of the trials than this goes, and the trials stay
_COMPARED_BAND = (4.0, 30.0)  # Hz; above drift and below the mains, and held at any usual rate
_COMPARED_CHANNELS, _FEWEST_FEATURES = 8, 32
_SAME_SPECTRUM = 0.8  # the correlation of a trial with its copy is over 0.9, and with another trial about 0

LeftOut = Counter[tuple[str, str]]  # (a notice's code, the reason in words) → trials


class NothingLeft(InputError):
    """Every trial was left out; `reasons` says why."""

    def __init__(self, message: str, reasons: str = "") -> None:
        super().__init__(message)
        self.reasons = reasons


def screened(trials: Trials, left_out: LeftOut, names: Sequence[str], keep_channels: bool) -> Trials:
    """Without faulty channels and trials, and with a notice for all that was left out. `names` are the runs'."""
    if len(trials):
        trials = _without_faults(trials, left_out, keep_channels)
    if not len(trials):
        reasons = "; ".join(f"{counted(count, 'trial')} {why}" for (_, why), count in left_out.items())
        raise NothingLeft(
            f"No trial is left ({reasons}). Choose another window, or other events or channels."
            if reasons
            else "No trial is left. Restore some trials, or choose a shorter slice or other events.",
            reasons,
        )
    _refuse_copies(trials, names)
    losses = [Notice(code, f"Left out {counted(count, 'trial')} {why}.") for (code, why), count in left_out.items()]
    return replace(trials, notices=(*trials.notices, *losses, *_overlap(trials)))


def _refuse_copies(trials: Trials, names: Sequence[str]) -> None:
    if runs := _runs_with_one_trial(trials) or runs_with_one_signal(trials) or _runs_with_one_spectrum(trials):
        raise InputError(
            f"The same trials come twice, in {names[runs[0]]} and in {names[runs[1]]}, and would be tested on "
            "themselves. One may be a copy, an export or a part of the other. Leave one of them out."
        )


def _runs_with_one_trial(trials: Trials) -> tuple[int, int] | None:
    """Exact copies, which can be too short to have marks."""
    if not trials.run.any():
        return None
    first_run: dict[str, int] = {}
    for fingerprint, run in zip(trials.fingerprints(), trials.run.tolist(), strict=True):
        if (first := first_run.setdefault(fingerprint, run)) != run:
            return first, run
    return None


def _runs_with_one_spectrum(trials: Trials) -> tuple[int, int] | None:
    """A copy at another rate has other samples, but each trial keeps the chance ripple of its spectrum."""
    if len(set(trials.run_rates)) < 2:
        return None
    ripples = {run: _ripples(trials.X[trials.run == run], trials.sfreq) for run in np.unique(trials.run).tolist()}
    for one, other in combinations(ripples, 2):
        if trials.run_rates[one] != trials.run_rates[other] and ripples[one].shape[1] >= _FEWEST_FEATURES:
            alike = ripples[one] @ ripples[other].T > _SAME_SPECTRUM
            if alike.any(axis=1).sum() > min(alike.shape) / 2:
                return one, other
    return None


def _ripples(X: np.ndarray, sfreq: float) -> np.ndarray:
    """(trials, features) of length 1: each log spectrum, less what the run's trials share and less its own level."""
    frequencies = np.fft.rfftfreq(X.shape[2], 1 / sfreq)
    inside = (_COMPARED_BAND[0] <= frequencies) & (frequencies <= _COMPARED_BAND[1])
    steps = np.diff(X[:, :_COMPARED_CHANNELS], prepend=X[:, :_COMPARED_CHANNELS, :1])
    spectra = np.log(np.abs(np.fft.rfft(steps * np.hanning(X.shape[2]))[..., inside]) + 1e-12)
    spectra = np.diff(spectra - spectra.mean(axis=0)).reshape(len(X), -1)
    return spectra / (np.linalg.norm(spectra, axis=1, keepdims=True) + 1e-12)


def _overlap(trials: Trials) -> list[Notice]:
    next_differs = (np.diff(trials.run) == 0) & (np.diff(trials.y) != 0)
    lengths = np.bincount(trials.group)[trials.group] * trials.X.shape[2]  # with all of each trial's slices
    count = int(np.sum(next_differs & (np.diff(trials.resampled_onset) < lengths[:-1])))
    message = (
        f"The window of {counted(count, 'trial')} overlaps the next, which is of another class. Shorten the window."
    )
    return [Notice("overlap", message)] if count and not trials.are_flashes else []


def _without_faults(trials: Trials, left_out: LeftOut, keep_channels: bool) -> Trials:
    """Drop dead channels, then the trials in which a channel that is left is flat, railed or not a number."""
    faulty = np.array([faulty_rows(trial, trials.sfreq) for trial in trials.X])
    living = ~faulty.all(axis=1)
    dead = faulty[living].mean(axis=0) > DEAD_SHARE if living.any() else np.zeros(len(trials.channels), bool)
    if dead.any() and not dead.all():
        names = ", ".join(np.array(trials.channels)[dead])
        fate = "The model needs {}, but there is no signal" if keep_channels else "Left out {}"
        notice = Notice("bad_channel", fate.format(names) + ": flat, railed or not a number in many trials.")
        trials = replace(trials, notices=(*trials.notices, notice))
        if not keep_channels:
            trials, faulty = trials.pick(np.array(trials.channels)[~dead].tolist()), faulty[:, ~dead]
        else:
            faulty[:, dead] = ~np.isfinite(trials.X[:, dead]).all(axis=2)
    spoiled = faulty.sum(axis=1) > 0
    if not spoiled.any():
        return trials
    left_out["bad_trial", "with a stretch that is flat, railed or not a number"] += int(spoiled.sum())
    return trials.take(~spoiled)


def faulty_rows(trial: np.ndarray, sfreq: float) -> np.ndarray:
    """For each channel, whether it has a missing value or is stuck for a while."""
    span = min(max(round(STUCK_SECONDS * sfreq), MIN_SAMPLES), trial.shape[1] - 1)
    changes = np.cumsum(trial != np.roll(trial, 1, axis=1), axis=1)
    return (changes[:, span:] == changes[:, :-span]).any(axis=1) | ~np.isfinite(trial).all(axis=1)
