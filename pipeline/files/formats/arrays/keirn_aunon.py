"""Keirn and Aunon's `eegdata.mat`: a cell for each trial, holding `subject 1`, its task, `trial 1` and its samples."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ...contents import Contents, end_to_end
from ...inquiry import Inquiry
from .variables import Variables

_NAMES = ("C3", "C4", "P3", "P4", "O1", "O2", "EOG")
_RATE = 250.0
_TRIALS_A_DAY = 5


def keirn_aunon(variables: Variables, inquiry: Inquiry) -> Contents | None:
    """One person's trials, of one day or of all. None if the file is laid out otherwise."""
    parts: dict[str, list[tuple[str, np.ndarray]]] = {}
    for subject, task, trial, samples in _cells(variables):
        for part in (subject, f"{subject} day {(trial - 1) // _TRIALS_A_DAY + 1}"):
            parts.setdefault(part, []).append((task, samples))
    if not parts:
        return None
    tasks, X = zip(*parts[inquiry.choose("part", sorted(parts), None, "holds several people.")], strict=True)
    contents = end_to_end(np.array(X), tasks, _NAMES)
    return replace(contents, sfreq=_RATE, scales=[1.0] * len(_NAMES), classes={task: task for task in tasks})


def _cells(variables: Variables) -> Iterator[tuple[str, str, int, np.ndarray]]:
    for number in count(1):
        subject, task, trial = (str(variables.get(f"data.{number}.{field}", "")).strip() for field in (1, 2, 3))
        samples, first = (variables.get(f"data.{at}.4", np.empty(0)) for at in (number, 1))
        if not (subject.startswith("subject") and re.fullmatch(r"trial \d{1,3}", trial)):
            return
        if samples.dtype.kind == "f" and samples.shape == first.shape and samples.shape[:-1] == (len(_NAMES),):
            yield subject, task, int(trial.split()[1]), samples
