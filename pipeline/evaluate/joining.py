"""Trials to train on and trials to test on, as one set whose later runs are the test files."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..eeg.recording import Passband
from ..eeg.trials import Trials

_BY_RUN = {"run_names": "", "run_days": "", "run_tasks": 0, "run_starts": ()}  # and what stands for "not known"


def with_test_trials(training: Trials, test: Trials) -> tuple[Trials, tuple[int, ...]]:
    """Both, the training trials first, and the runs that are for testing."""
    test = test.pick(training.channels)
    _check(training, test)
    counts = [max(int(part.run.max()) + 1, len(part.run_names)) for part in (training, test)]
    later = {
        "X": test.X,
        "y": np.array([training.classes.index(name) for name in test.classes])[test.y],
        "run": test.run + counts[0],
        "onset": test.onset,
        "group": test.group + training.group.max() + 1,
    }
    by_trial = {name: np.concatenate([getattr(training, name), values]) for name, values in later.items()}
    blanks: dict[str, Any] = _BY_RUN | {"run_rates": training.sfreq}
    by_run: dict[str, Any] = {
        name: sum((getattr(part, name) or (blank,) * n for part, n in zip((training, test), counts, strict=True)), ())
        for name, blank in blanks.items()
    }
    by_run["run_names"] = _told_apart(by_run["run_names"])
    by_run["run_days"] = by_run["run_days"] if all(by_run["run_days"]) else ()
    bands = (training.passband, test.passband)
    same_eyes = training.eog_names == test.eog_names
    joined = replace(
        training,
        **by_trial,
        **by_run,
        eog=np.concatenate([training.eog, test.eog]) if same_eyes else by_trial["X"][:, :0],
        eog_names=training.eog_names if same_eyes else (),
        notices=tuple(dict.fromkeys([*training.notices, *test.notices])),
        passband=Passband(max(band.highpass for band in bands), min(band.lowpass for band in bands)),
        participants=training.participants | test.participants,
    )
    return joined, tuple(range(counts[0], sum(counts)))


def _told_apart(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name if name and names.count(name) == 1 else f"run {n}" for n, name in enumerate(names, 1))


def _check(training: Trials, test: Trials) -> None:
    if not np.isclose(training.sfreq, test.sfreq) or training.X.shape[2] != test.X.shape[2]:
        raise InputError(
            f"The test trials have {test.X.shape[2]} samples at {test.sfreq:g} Hz, and the others "
            f"{training.X.shape[2]} at {training.sfreq:g} Hz. Give both the same window and rate."
        )
    if unknown := [name for name in test.classes if name not in training.classes]:
        raise InputError(f"Only the test trials have the class “{unknown[0]}”. Name the classes of both alike.")
    if shared := len({*training.fingerprints()} & {*test.fingerprints()}):
        raise InputError(f"{shared} of the test trials are among those to train on. Give each trial to only one.")
