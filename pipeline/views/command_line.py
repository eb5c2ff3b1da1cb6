"""The command line that repeats a comparison made in the window."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..base.errors import InputError
from ..eeg.recording import Recording
from ..eeg.selection import Selection, TrialKey
from ..files.inquiry import flag
from ..methods.asking import typed_name
from ..methods.catalogue import PARAMETERS, settings_of
from ..methods.plan import RECORDED, Plan

SIMULATOR = "simulator"  # in place of a file: the window's demo


def command_line(recordings: Sequence[Recording], selection: Selection, plan: Plan) -> str:
    words = ["eegsieve", *compare_arguments(recordings, selection, plan)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def compare_arguments(recordings: Sequence[Recording], selection: Selection, plan: Plan) -> list[str]:
    if any(recording.answers != recordings[0].answers for recording in recordings):
        raise InputError(
            "These files were opened with different answers, which one command cannot give. Save a workspace."
        )
    used = [r for r in recordings if not selection.whole_files or r.key in selection.whole_files]
    files = {r: _file_word(r, selection) for r in used}
    tests = [files[r] for run, r in enumerate(recordings) if run in plan.test_runs and r in files]
    return [
        *("compare", *files.values(), *_trial_words(used, selection), *flags_for(recordings[0].answers)),
        *_plan_words(replace(plan, cv=None, folds=None) if tests else plan),
        *(["--test", *tests] if tests else []),
    ]


def _file_word(recording: Recording, selection: Selection) -> str:
    path = str(recording.path.absolute()) if recording.path else SIMULATOR
    return f"{path}={selection.whole_files[recording.key]}" if selection.whole_files else path


def _trial_words(recordings: Sequence[Recording], selection: Selection) -> Iterator[str]:
    numbers = {recording.key: number for number, recording in enumerate(recordings, 1)}
    present = {name for recording in recordings for name in recording.channels}

    def trials(keys: Iterable[TrialKey]) -> list[str]:
        return [f"{numbers[key]}:{sample}" for key, sample in sorted(keys) if key in numbers]

    lists = {
        "--classes": [f"{escaped(label)}={escaped(name)}" for label, name in selection.classes.items()],
        "--channels": [escaped(name) for name in selection.channels or ()],
        "--exclude-channels": [escaped(name) for name in sorted(selection.excluded_channels & present)],
        "--exclude-trials": trials(selection.excluded_trials),
        "--restore-trials": trials(selection.restored_trials),
    }
    for option, values in lists.items():
        yield from _option(option, ",".join(values))
    yield from (["--window", *map(_number, selection.window)] if selection.window and not selection.whole_files else [])
    yield from _option("--slice", selection.slice and _number(selection.slice))
    yield from _option("--reject", selection.reject_blinks and "blinks")
    for name, (x, y) in selection.placed.items():
        yield from _option("--place", f"{name}={_number(x)},{_number(y)}")


def _plan_words(plan: Plan) -> Iterator[str]:
    yield from ("--methods", ",".join(typed_name(name, plan) for name in plan.methods))
    used = {
        key: value for name in plan.methods for key, value in settings_of(name, plan.settings, plan.outside).items()
    }
    for key, value in used.items():
        yield from ["--set", f"{key}={value}".lower()] if value != PARAMETERS[key].default else []
    yield from ["--band", *map(_number, plan.band)] if plan.band else []
    yield from ["--reference", plan.reference] if plan.reference != RECORDED else []
    yield from ["--adapt"] if plan.adapt else []
    for name in ("cv", "folds", "permutations", "seed", "library"):
        yield from _option(f"--{name}", getattr(plan, name))


def _option(option: str, value: object) -> list[str]:
    if not value:
        return []
    return [f"{option}={value}"] if str(value).startswith("-") else [option, str(value)]


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def escaped(text: str) -> str:
    return re.sub(r"([,=\\])", r"\\\1", text)


def flags_for(answers: Mapping[str, Any]) -> list[str]:
    """The options that give these answers."""
    words = []
    for topic, answer in answers.items():
        value = _word(answer)
        words += [f"{flag(topic)}={value}"] if value.startswith("-") else [flag(topic), value]
    return words


def _word(answer: Any) -> str:
    if isinstance(answer, list | tuple):
        return ",".join(answer)
    return f"{answer:.10g}" if isinstance(answer, float) else str(answer)
