"""Results go to standard output; progress and warnings go to standard error."""

import json
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...pipeline.base.errors import Notice
from ...pipeline.base.notice_groups import NoticeGroup, grouped
from ...pipeline.base.progress import Watcher, watched_by


@dataclass(frozen=True)
class Outcome:
    """What a command found, for people (`text`) and for programs (`fields`)."""

    text: str
    fields: Mapping[str, Any]
    warnings: Sequence[Notice] = ()
    status: int = 0


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def warn(text: str) -> None:
    say(f"warning: {text}")


def deliver(outcome: Outcome | None, as_json: bool) -> int:
    """Print the outcome and give the exit status. A command that streams its own lines returns None."""
    if outcome is None:
        return 0
    warnings = grouped(outcome.warnings)
    for warning in warnings:
        more = " For details, add --json or run `eegsieve info FILE`." if warning.abridged and not as_json else ""
        warn(warning.message + more)
    print(json_line({**outcome.fields, "warnings": list(map(_fields_of, warnings))}) if as_json else outcome.text)
    return outcome.status


def _fields_of(warning: NoticeGroup) -> dict[str, Any]:
    fields = {"code": warning.code, "message": warning.message}
    return {**fields, "details": warning.details} if warning.details else fields


def json_line(value: object) -> str:
    return json.dumps(_plain(value), allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value


@contextmanager
def showing_progress() -> Iterator[None]:
    """One line that rewrites itself, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    try:
        with watched_by(Watcher(lambda fraction, text: show_progress(f"{fraction:4.0%} {text}"))):
            yield
    finally:
        show_progress("")


def show_progress(line: str) -> None:
    print(f"{line:<70.70}\r", end="", file=sys.stderr, flush=True)
