"""Decisions and commands as LSL streams, for other programs to act on."""

import math
import uuid
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...acquire.sources.streams import lsl_library

if TYPE_CHECKING:
    from ..decider import Decision

DECISIONS_NAME, MARKERS_NAME = "EEG Sieve decisions", "EEG Sieve commands"


class MarkerOutlet:
    """One marker for each command, holding its name, and one for each text."""

    def __init__(self) -> None:
        library = lsl_library()
        described = library.StreamInfo(MARKERS_NAME, "Markers", 1, 0.0, "string", uuid.uuid4().hex)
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
        described = library.StreamInfo(DECISIONS_NAME, "Decisions", len(classes) + 1, 0.0, "float64", uuid.uuid4().hex)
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
