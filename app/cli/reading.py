"""The options for files that do not say everything about themselves."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...pipeline.files.reading import read
from ...pipeline.progress import step
from ...pipeline.recording import Recording

_OPTIONS: dict[str, dict[str, Any]] = {
    "sfreq": {"type": float, "metavar": "HZ", "help": "samples a second"},
    "units": {"metavar": "uV|mV|V", "help": "the unit of the values in the file"},
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say")
    for name, option in _OPTIONS.items():
        group.add_argument(_flag(name), **option)


def read_files(paths: Sequence[str | Path], args: argparse.Namespace) -> list[Recording]:
    recordings = []
    for index, path in enumerate(paths):
        with step(index, len(paths), f"Opening {Path(path).name}"):
            recordings.append(read(path, **answers_in(args)))
    return recordings


def answers_in(args: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in _OPTIONS if (value := getattr(args, name, None)) is not None}


def flags_for(answers: Mapping[str, Any]) -> list[str]:
    """The options that give these answers."""
    return [word for name, value in answers.items() for word in (_flag(name), _word(value))]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _word(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(value)
    return f"{value:.10g}" if isinstance(value, float) else str(value)
