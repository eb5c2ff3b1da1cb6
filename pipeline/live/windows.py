"""A stream cut into sliding windows, each either fit to be judged or with the reason why not."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..eeg.blinks import EyeRule, EyeWatcher
from ..eeg.quality import RailWatcher
from ..model.control import STEP
from .artifacts import ArtifactWatcher, without_artifacts

BLINK, GAP, RAILED, ARTIFACT = "blink", "gap", "railed electrode", "muscle or a loose electrode"
_BLINK_LASTS = 0.25  # seconds after it was found


@dataclass(frozen=True)
class Window:
    sample: int  # it ends before this one
    values: np.ndarray | None  # None if it cannot be judged
    fault: str = ""
    intact: float = 1.0  # the share of it that was not cut out


class SlidingWindows:
    """Gives the same windows however the stream is cut into chunks.

    With an eye `rule`, windows that hold a blink say so. With `repairing`, brief artifacts are cut out of them.
    A window ends after `every` so many steps.
    """

    def __init__(
        self,
        channels: Sequence[str],
        rows: Sequence[int],
        sfreq: float,
        length: int,
        *,
        limit: float = np.inf,
        rule: EyeRule | None = None,
        repairing: bool = False,
        every: int = 1,
    ) -> None:
        self._rows, self._sfreq, self._length = list(rows), sfreq, length
        self._step = every * step_at(sfreq)
        self._eyes = rule and EyeWatcher(rule, channels, sfreq)
        self._rails = RailWatcher(len(rows), sfreq, limit)
        self._artifacts = ArtifactWatcher(len(rows), sfreq) if repairing else None
        self._latest = np.empty((len(rows), 0))  # the last chunk, and a window's length before it
        self._has_holes = False  # whether some of that is not a number
        self._railed: deque[int] = deque()  # the sample after each such block
        self._gaps: list[int] = []
        self._blink_ends = 0
        self.received = 0
        self.due = length  # the sample at which the next window ends

    def gap(self, sample: int) -> None:
        """Samples were lost before this one, which may be still to come."""
        self._gaps.append(sample)

    def feed(self, values: np.ndarray) -> list[Window]:
        if not values.shape[1]:
            return []
        own, windows = values[self._rows], []
        self._latest = np.concatenate([self._latest[:, -self._length :], own], axis=1)
        self._has_holes = not np.isfinite(self._latest).all()
        self._railed.extend(stop for _, stop in self._rails.feed(own))
        if self._artifacts:
            self._artifacts.feed(own)
        first, watched = self.received, 0
        self.received += values.shape[1]
        while self.due <= self.received:
            self._watch_eyes(values[:, watched : self.due - first])  # no further: a window knows nothing of the future
            windows.append(self._window(self.due))
            watched = self.due - first
            self.due += self._step
        self._watch_eyes(values[:, watched:])
        return windows

    def _watch_eyes(self, values: np.ndarray) -> None:
        if self._eyes and values.shape[1] and (blinks := self._eyes.feed(values)):
            self._blink_ends = blinks[-1] + round(_BLINK_LASTS * self._sfreq)

    def _window(self, end: int) -> Window:
        start = end - self._length
        values = self._latest[:, start - self.received :][:, : self._length]
        self._gaps = [sample for sample in self._gaps if sample > start]
        while self._railed and self._railed[0] <= start:
            self._railed.popleft()
        if end < self._rails.all_work_from or (self._has_holes and not np.isfinite(values).all()):
            return Window(end, None, RAILED)
        if any(sample < end for sample in self._gaps):
            return Window(end, None, GAP)
        if self._railed and self._railed[0] <= end:
            return Window(end, None, RAILED)
        if self._artifacts and (spoilt := self._artifacts.spoilt(start, end)).any():
            repaired = without_artifacts(values, spoilt, self._sfreq)
            intact = 1 - int(np.count_nonzero(spoilt)) / len(spoilt)
            return Window(end, repaired, ARTIFACT if repaired is None else "", intact)
        return Window(end, values, BLINK if self._blink_ends > start else "")


def step_at(sfreq: float) -> int:
    return max(round(STEP * sfreq), 1)
