"""A stream cut into sliding windows, each either fit to be judged or with the reason why not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..eeg.blinks import EyeRule, EyeWatcher
from ..eeg.quality import RailWatcher
from ..eeg.streaming import Ring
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
    ) -> None:
        self._rows, self._sfreq, self._length = list(rows), sfreq, length
        self._step = step_at(sfreq)
        self._latest = Ring(len(rows), length)
        self._eyes = rule and EyeWatcher(rule, channels, sfreq)
        self._rails = RailWatcher(len(rows), sfreq, limit)
        self._artifacts = ArtifactWatcher(len(rows), sfreq) if repairing else None
        self._clean_from = dict.fromkeys((RAILED, BLINK), 0)  # the first sample after each kind of fault
        self._gaps: list[int] = []
        self.due = length  # the sample at which the next window ends

    @property
    def received(self) -> int:
        return self._latest.count

    def gap(self, sample: int) -> None:
        """Samples were lost before this one, which may be still to come."""
        self._gaps.append(sample)

    def feed(self, values: np.ndarray) -> Iterator[Window]:
        if self._artifacts and values.shape[1]:
            self._artifacts.feed(values[self._rows])
        while values.shape[1]:
            missing = self.due - self.received
            piece, values = values[:, :missing], values[:, missing:]
            self._watch(piece)
            if self.received == self.due:
                self.due += self._step
                yield self._window()

    def _watch(self, piece: np.ndarray) -> None:
        own = piece[self._rows]
        self._latest.add(own)
        for sample in self._eyes.feed(piece) if self._eyes else ():
            self._clean_from[BLINK] = sample + round(_BLINK_LASTS * self._sfreq)
        for _, stop in self._rails.feed(own):
            self._clean_from[RAILED] = stop

    def _window(self) -> Window:
        end, start, values = self.received, self.received - self._length, self._latest.latest(self._length)
        self._gaps = [sample for sample in self._gaps if sample > start]
        if self._rails.dead.any() or not np.isfinite(values).all():
            return Window(end, None, RAILED)
        if any(sample < end for sample in self._gaps):
            return Window(end, None, GAP)
        if self._clean_from[RAILED] > start:
            return Window(end, None, RAILED)
        if self._artifacts:
            spoilt = self._artifacts.spoilt(start, end)
            repaired = without_artifacts(values, spoilt, self._sfreq)
            intact = 1 - int(np.count_nonzero(spoilt)) / len(spoilt)
            return Window(end, repaired, ARTIFACT if repaired is None else "", intact)
        return Window(end, values, BLINK if self._clean_from[BLINK] > start else "")


def step_at(sfreq: float) -> int:
    return max(round(STEP * sfreq), 1)
