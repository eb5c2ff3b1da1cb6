"""Noticing that samples never arrived, and how many: from a packet counter, or else from timestamps."""

import numpy as np

from ...eeg.losses import Loss
from ...eeg.streaming import Ring

HOLD = 0.5  # seconds within which samples that were only late have caught up
_SURE = 0.03  # seconds; a smaller jump in restless timestamps means nothing
_MEMORY = 2.0  # seconds
_JITTER_HALF_LIFE = 30.0


class PacketCounter:
    """A number that rises by `step` for every `rows` samples, and wraps at `period` where that is known."""

    def __init__(self, step: int = 1, rows: int = 1, period: int | None = None) -> None:
        self._step, self._rows, self._period = step, rows, period
        self._last: float | None = None
        self._repeats = 0  # rows that have carried the last number
        self._credit = 0  # regular steps less irregular ones; a row that is no counter never earns any

    def __call__(self, numbers: np.ndarray) -> tuple[Loss, ...]:
        if not len(numbers):
            return ()
        steps = np.nan_to_num(np.diff(numbers, prepend=numbers[0] if self._last is None else self._last))
        steps = steps % self._period if self._period else steps
        changes = np.flatnonzero(steps)
        # A number may come on more rows than usual: a Daisy repeats it when half of a sample is lost.
        repeats = np.maximum(np.diff(changes, prepend=-self._repeats), self._rows)
        missing = np.rint(steps[changes] / self._step) * self._rows - repeats
        credit = self._credit + np.cumsum(np.where(steps[changes] == self._step, 1, -1))
        self._last = float(numbers[-1])
        self._repeats = len(numbers) - changes[-1] if len(changes) else self._repeats + len(numbers)
        self._credit = credit[-1] if len(changes) else self._credit
        lost = (missing > 0) & (credit >= 0)
        return tuple(map(Loss, changes[lost].tolist(), missing[lost].tolist()))


class StampLosses:
    """Finds losses in timestamps, by their lag: the stamp, less the time that the samples account for.

    Many senders stamp a sample when they pass it on, so a late delivery makes the lag jump just as a loss does.
    Only after a loss does it stay up. Samples that follow a jump therefore wait until that is clear.
    """

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._lags = Ring(1, round(_MEMORY * sfreq))
        self._count = 0.0  # samples judged, with those that were lost
        self._jitter = 0.0  # the furthest that the lag has lately fallen back
        self._peak = -np.inf

    def __call__(self, stamps: np.ndarray, *, final: bool = False) -> tuple[int, tuple[Loss, ...]]:
        """How many of these samples are judged, and the losses among them. Offer the rest again, with more."""
        done, losses, hold = 0, [], round(HOLD * self._sfreq)
        lags = stamps - (self._count + np.arange(len(stamps))) / self._sfreq
        before = self._lags.latest(1)[0] if self._lags.count else lags[:1]
        jumps = np.diff(lags, prepend=before)
        for index in np.flatnonzero(jumps > 0.75 / self._sfreq).tolist():
            self._note(lags[done:index])
            done, lost = index, 0.0
            if self._lags.count > self._sfreq and jumps[index] > _SURE + self._jitter:
                if index + hold > len(lags) and not final:
                    return done, tuple(losses)
                lasting = lags[index : index + hold].min() - self._lags.latest(self._lags.count).min()
                lost = min(lasting, jumps[index]) if lasting > _SURE + self._jitter else 0.0
            elif self._lags.count > self._sfreq and self._jitter < 0.1 / self._sfreq:
                lost = jumps[index]  # these stamps come from the device's own clock
            if count := round(lost * self._sfreq):
                losses.append(Loss(index, count))
                self._count += count
                lags[index:] -= count / self._sfreq
        self._note(lags[done:])
        return len(lags), tuple(losses)

    def _note(self, lags: np.ndarray) -> None:
        if not len(lags):
            return
        self._jitter *= 0.5 ** (len(lags) / self._sfreq / _JITTER_HALF_LIFE)
        # A clock that merely runs fast lowers the lag too, but never by much in one step.
        steps = np.diff(lags, prepend=self._lags.latest(1)[0] if self._lags.count else lags[:1])
        for index in np.flatnonzero(steps < -0.1 / self._sfreq).tolist():
            self._peak = max(self._peak if steps[index - 1] < 0 else -np.inf, lags[index] - steps[index])
            self._jitter = max(self._jitter, self._peak - lags[index])
        self._lags.add(lags[None])
        self._count += len(lags)


class MuselslLosses:
    """muselsl makes its stamps from the Muse's packet counter, but skips two packets too many after each loss."""

    _PACKET = 12

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._last: float | None = None

    def __call__(self, stamps: np.ndarray, *, final: bool = False) -> tuple[int, tuple[Loss, ...]]:
        if not len(stamps):
            return 0, ()
        steps = np.diff(stamps, prepend=stamps[0] if self._last is None else self._last)
        self._last = float(stamps[-1])
        # It then makes up for that by stamping at a higher rate, so go by the rate of these stamps.
        usual = np.median(steps[1:]) if len(steps) > 3 else 0.0
        skipped = np.rint((steps / (usual if usual > 0 else 1 / self._sfreq) - 1) / self._PACKET)
        packets = np.where(skipped > 2, skipped - 2, skipped)
        places = np.flatnonzero(packets > 0)
        return len(stamps), tuple(map(Loss, places.tolist(), (packets[places] * self._PACKET).tolist()))
