"""The options for files that do not say everything about themselves."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...pipeline.base.errors import InputError
from ...pipeline.base.progress import portion
from ...pipeline.eeg.recording import Recording
from ...pipeline.files.inquiry import flag
from ...pipeline.files.reading import read

_OPTIONS: dict[str, dict[str, Any]] = {
    "sfreq": {"type": float, "metavar": "HZ", "help": "samples a second"},
    "units": {"metavar": "uV|mV|V", "help": "the unit of the numbers in the file"},
    "names": {"metavar": "C3,Cz,C4", "help": "a name for each EEG channel, in order; - leaves one out"},
    "keep": {"metavar": "NAME,…", "help": "use these channels as EEG, although they would be left out"},
    "label_column": {"metavar": "NAME", "help": "the column, variable, channel or XDF stream with the labels, or none"},
    "positions": {"metavar": "NAME", "help": "the variable that says where each trial begins, or none"},
    "labels": {
        "metavar": "FILE",
        "action": "append",
        "help": "a file of labels, or a folder of them; may be given once a file",
    },
    "axes": {"metavar": "trials,channels,samples", "help": "the order of an array's axes"},
    "part": {"metavar": "NAME", "help": "the array, XDF stream or BrainFlow board to read"},
    "bad_marks": {"choices": ["heed", "ignore"], "help": "the spans, trials and channels that a file marks as bad"},
    "encoding": {"metavar": "cp1251", "help": "the code page of a table that is not Unicode"},
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say")
    for topic, option in _OPTIONS.items():
        group.add_argument(flag(topic), **option)


def read_files(paths: Sequence[str | Path], args: argparse.Namespace) -> list[Recording]:
    recordings = []
    for index, path in enumerate(paths):
        with portion(index, len(paths), f"Opening {Path(path).name}"):
            recordings.append(read(path, **answers_in(args, path)))
    return recordings


def answers_in(args: argparse.Namespace, path: str | Path = "") -> dict[str, Any]:
    """For that one of the command's files."""
    answers = {topic: answer for topic in _OPTIONS if (answer := getattr(args, topic, None)) is not None}
    if "labels" in answers:
        answers["labels"] = _labels_of(str(path), answers["labels"], args)
    return answers


def _labels_of(path: str, given: Sequence[str], args: argparse.Namespace) -> str:
    if len(given) == 1:
        return given[0]
    files = list(dict.fromkeys([*getattr(args, "files", ()), *(getattr(args, "test", None) or ())]))
    if len(files) != len(given) or path not in files:
        raise InputError(f"--labels is given {len(given)} times. Give it once, or once for each file in their order.")
    return given[files.index(path)]
