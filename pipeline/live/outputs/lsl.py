"""Decisions and commands as LSL streams, for other programs to act on."""

import hashlib
import math
import os
import socket
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from filelock import BaseFileLock, FileLock, Timeout
from platformdirs import user_state_path

from ...acquire.sources.streams import lsl_library

if TYPE_CHECKING:
    from ..decider import Decision

DECISIONS_NAME, MARKERS_NAME = "EEG Sieve decisions", "EEG Sieve commands"


class MarkerOutlet:
    """One marker for each command, holding its name, and one for each text."""

    def __init__(self) -> None:
        library = lsl_library()
        described = library.StreamInfo(MARKERS_NAME, "Markers", 1, 0.0, "string", _source_id(MARKERS_NAME))
        self._outlet: Any = library.StreamOutlet(described)

    def send(self, decision: "Decision") -> None:
        if decision.command:
            self.send_text(decision.command)

    def send_text(self, text: str) -> None:
        if text:
            self._outlet.push_sample([text])

    def close(self) -> None:
        self._outlet = None  # which destroys it


class DecisionOutlet:
    """One channel a class with its probability, then the decided class's index, or −1 for no decision."""

    def __init__(self, classes: Sequence[str]) -> None:
        library = lsl_library()
        source_id = _source_id(DECISIONS_NAME, *classes)  # with other classes, its channels would be misread
        described = library.StreamInfo(DECISIONS_NAME, "Decisions", len(classes) + 1, 0.0, "float64", source_id)
        described.set_channel_names([*classes, "decision"])
        self._classes = list(classes)
        self._outlet: Any = library.StreamOutlet(described)

    def send(self, decision: "Decision") -> None:
        values = decision.smoothed or [math.nan] * len(self._classes)
        index = -1 if decision.label is None else self._classes.index(decision.label)
        self._outlet.push_sample(np.array([*values, index], float))

    def send_text(self, text: str) -> None:
        return

    def close(self) -> None:
        self._outlet = None


def _source_id(*contents: str) -> str:
    """The same each time, since a receiver that has lost a stream looks for it again by this."""
    identity = repr((socket.gethostname(), _place().lock_file, contents))
    return f"eegsieve-{hashlib.sha256(identity.encode()).hexdigest()[:16]}"


@cache
def _place() -> BaseFileLock:
    """Held until the program ends, so that a second EEG Sieve here never feeds the first one's receiver."""
    folder = user_state_path("eegsieve", appauthor=False)
    number = 1
    while True:
        lock = FileLock(folder / f"sender-{number}.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            number += 1
        except OSError:  # no lock can be made there, so only this process keeps the identity
            return FileLock(folder / f"process-{os.getpid()}.lock")
        else:
            return lock
