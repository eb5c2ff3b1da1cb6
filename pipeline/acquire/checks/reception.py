"""How well a source's samples arrive: at what rate, with what losses, in what bursts, and how large."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.errors import Notice
from ...base.wording import counted
from ...eeg.screening import STUCK_SECONDS
from ...eeg.streaming import Blocks
from ...files.health import PLAUSIBLE
from ..listener import Listener
from ..sources.source import Device


@dataclass(frozen=True)
class Reception:
    seconds: float = 0.0  # of signal that the figures cover
    rate: float = np.nan  # samples a second by the computer's clock, with those that were bridged
    bridged: float = 0.0  # the share of the samples
    gaps: int = 0  # losses that were not bridged
    burst: float = np.nan  # seconds of signal that usually come at once
    amplitude: float = np.nan  # µV rms

    def losses(self) -> str:
        parts = [f"{100 * self.bridged:.2g} % of the samples lost and bridged"] if self.bridged else []
        if self.gaps:
            parts.append(f"{counted(self.gaps, 'gap')} that would spoil a trial")
        return f"In the last {self.seconds:.0f} s: {', and '.join(parts) or 'no loss seen'}."

    def unit_fault(self) -> tuple[str, str] | None:
        """What is wrong with the signal's size, and the remedy."""
        if np.isnan(self.amplitude) or PLAUSIBLE[0] <= self.amplitude <= PLAUSIBLE[1]:
            return None
        if self.amplitude > PLAUSIBLE[1]:
            fault, remedy = "large", "Check that the electrodes touch the skin, and the source's units"
        else:
            unit = "volts" if self.amplitude < PLAUSIBLE[0] / 1000 else "millivolts"
            fault, remedy = "small", f"The numbers may be {unit}: connect again, and say so under the source's units"
        size = np.format_float_positional(self.amplitude, 2, fractional=False, trim="-")
        return f"The signal measures about {size} µV, which is too {fault} for EEG.", f"{remedy} (--units)."

    def unit_notices(self) -> list[Notice]:
        return [Notice("units", " ".join(fault))] if (fault := self.unit_fault()) else []


class ReceptionMeter(Listener):
    """Measures over the last `seconds` of signal."""

    def __init__(self, device: Device, seconds: float, clock: Callable[[], float] = time.perf_counter) -> None:
        self._sfreq, self._span, self._clock = device.sfreq, seconds * device.sfreq, clock
        self._blocks = Blocks(max(round(STUCK_SECONDS * device.sfreq), 2))  # as in a file's check of its units
        self._count = 0
        # Each entry starts with the sample at which it happened.
        self._deliveries: deque[tuple[int, float]] = deque()
        self._bridges: deque[tuple[int, float]] = deque()
        self._gaps: deque[tuple[int, float]] = deque()
        self._sizes: deque[tuple[int, float]] = deque()

    def feed(self, values: np.ndarray) -> None:
        self._count += values.shape[1]
        self._deliveries.append((self._count, self._clock()))
        for start, block in self._blocks.feed(values):
            with np.errstate(all="ignore"):
                spread = (block - block[:, :1]).std(axis=1)
            if len(living := spread[spread > 0]):
                self._sizes.append((start, float(np.median(living))))
        for entries in (self._deliveries, self._bridges, self._gaps, self._sizes):
            while entries and entries[0][0] < self._count - self._span:
                entries.popleft()

    def bridged(self, sample: int, count: int) -> None:
        self._bridges.append((sample, count))

    def gap(self, sample: int, until: int) -> None:
        self._gaps.append((sample, 1))

    def reception(self) -> Reception:
        covered = min(self._count, self._span)
        if not covered:
            return Reception()
        samples, times = np.array(self._deliveries).T
        # The median over many long stretches is moved neither by a late delivery nor by a gap.
        apart = max(len(times) // 8, 1)
        paces = (times[apart:] - times[:-apart]) / (samples[apart:] - samples[:-apart])
        pace, sizes = _median(paces), np.diff(samples)
        return Reception(
            covered / self._sfreq,
            1 / pace if pace > 0 else np.nan,
            sum(count for _, count in self._bridges) / covered,
            len(self._gaps),
            _median(np.repeat(sizes, sizes.astype(int))) / self._sfreq,
            _median(np.array([size for _, size in self._sizes])),
        )


class FirstLook(ReceptionMeter):
    """Says once how the first seconds arrived, which is before the first trial of a run."""

    SECONDS = 2.5

    def __init__(self, device: Device, on_result: Callable[[Reception], object]) -> None:
        super().__init__(device, 2 * self.SECONDS)
        self._on_result = on_result

    def tick(self, now: int) -> None:
        if self._count >= self.SECONDS * self._sfreq:
            self.done = True
            self._on_result(self.reception())


def _median(values: np.ndarray) -> float:
    return float(np.median(values)) if len(values) else np.nan
