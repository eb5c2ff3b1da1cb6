"""Trials, and the features that a method reduces them to, as `.npz` or CSV."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError, Notice
from ...base.file_kinds import TRIAL_COLUMNS
from ...base.progress import report
from ...base.tables import Table
from ...base.writing import replacing
from ...eeg.montage import NEAREST_THE_EYES
from ...eeg.trials import Trials
from ..export_marks import FEATURES_MARK, FORMAT

FITTED_HERE = (
    "The reduction was fitted on these same trials and their labels. "
    "A classifier that is cross-validated on these features will score too high."
)


def save_trials(trials: Trials, path: Path) -> None:
    """In µV and unfiltered. Both forms open again as ready-cut trials."""
    tmin = round(trials.window[0] * trials.sfreq) / trials.sfreq
    if _is_npz(path):
        rows = [row for row, name in enumerate(trials.eog_names) if name not in NEAREST_THE_EYES]
        eog = {"eog": trials.eog[:, rows]} if rows else {}
        _save_arrays(
            trials, path, X=trials.X, sfreq=trials.sfreq, channels=trials.channels, tmin=tmin, units="uV", **eog
        )
        return
    times = tmin + np.arange(trials.X.shape[2]) / trials.sfreq
    columns = [*TRIAL_COLUMNS, *(f"{name} (uV)" for name in trials.channels)]
    blocks = (np.c_[times.round(9), trial.T.round(9)] for trial in trials.X)
    _save_rows(path, columns, _labelled(trials, blocks))


def write_features(trials: Trials, method: str, features: np.ndarray, names: Sequence[str], path: Path) -> list[Notice]:
    """What a method's classifier gets: one row a trial, or one a sample if it judges samples."""
    if _is_npz(path):
        _save_arrays(trials, path, features=features, names=names, method=method, note=FITTED_HERE)
    else:
        blocks = _labelled(trials, map(np.atleast_2d, features), "these same trials")
        _save_rows(path, ["trial", "class", FEATURES_MARK, *names], blocks)
    return [Notice("fitted_features", FITTED_HERE)]


def _is_npz(path: Path) -> bool:
    if path.suffix.lower() not in (".npz", ".csv"):
        raise InputError(f"Trials and features cannot be written as {path.name}. End the name in .npz or .csv.")
    return path.suffix.lower() == ".npz"


def _save_arrays(trials: Trials, path: Path, **arrays: Any) -> None:
    labels = np.array(trials.classes)[trials.y]
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez(file, eegsieve_format=FORMAT, y=labels, run=trials.run, group=trials.group, **arrays)


def _labelled(trials: Trials, blocks: Iterable[np.ndarray], *remarks: str) -> Iterator[list[list[Any]]]:
    for index, (code, block) in enumerate(zip(trials.y, blocks, strict=True)):
        report(index / len(trials), "Writing the table")
        yield [[index + 1, trials.classes[code], *remarks, *row] for row in block.tolist()]


def _save_rows(path: Path, columns: Sequence[str], blocks: Iterable[list[list[Any]]]) -> None:
    """A trial at a time, since the whole table may not fit in memory."""
    header = Table(columns, []).delimited()
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        file.write(header)
        file.writelines(Table(columns, rows).delimited().removeprefix(header) for rows in blocks)
