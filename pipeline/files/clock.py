"""The rate and the lost samples, from timestamps and packet counters.

Timestamps made on the host come late and in bunches, so a long interval is no sign of a loss. A loss shows as
a lasting rise of the lag: the time on the clock less the time that the samples so far account for.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..base.errors import Notice
from ..base.wording import counted
from ..eeg.losses import TOO_LONG, Mending, mending_of

USUAL_RATES = (100, 125, 128, 160, 200, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048, 4000, 4096)
LONG_LOSS = 0.25  # seconds; a bunched clock that shows a loss like this is always believed
SHORT_LOSS = 0.05  # a rise of the lag by less than this is its jitter
RARE = 30.0  # seconds between the shorter losses that it shows, if those are to count as breaks
_CATCHING_UP = 10.0  # seconds within which samples that were only held up have arrived
_TOLERANCE = 0.015  # how far a bunched clock may seem to be from the device's rate
_STEADY_TOLERANCE = 0.002  # and how far a steady one
_WOBBLE = 0.55  # of the usual step; one that is further from it is a bunch's or a loss's


def is_steady(times: np.ndarray) -> bool:
    """Whether each sample has a time of its own, rather than that of its bunch."""
    steps = np.diff(times)
    typical = np.median(steps)
    regular = np.mean(np.abs(steps - typical) < _WOBBLE * typical)
    bunched = np.mean((steps >= 0) & (steps < 0.3 * typical))
    paused = np.mean(steps > 8 * typical)
    return bool(typical > 0 and regular > 0.7 and bunched < 0.01 and paused < 0.002)


def measured_rate(times: np.ndarray) -> float:
    """Samples a second, gaps aside; NaN if the clock does not run."""
    steps = np.diff(times)
    if not np.any(steps > 0):
        return np.nan
    if is_steady(times):
        typical = np.median(steps)
        return float(1 / steps[np.abs(steps - typical) < _WOBBLE * typical].mean())
    # The last sample of each bunch is the least late.
    ends = np.flatnonzero(steps >= min(np.percentile(steps[steps > 0], 99.9), steps[steps > 0].mean()))
    ends = ends if len(ends) > 8 else np.arange(len(times))
    rates = [_rate_between(times, ends, max(len(ends) // parts, 1)) for parts in (8, 32)]
    return rates[1] if rates[1] > 1.03 * rates[0] else rates[0]  # the long spans may all hold a gap


def _rate_between(times: np.ndarray, ends: np.ndarray, apart: int) -> float:
    spans = times[ends[apart:]] - times[ends[:-apart]]
    counts = ends[apart:] - ends[:-apart]
    return float(np.median(counts[spans > 0] / spans[spans > 0])) if np.any(spans > 0) else np.nan


def nominal_rate(times: np.ndarray, usual: Sequence[float] = USUAL_RATES) -> float | None:
    """The rate that the device was set to; None if the clock leaves that open."""
    measured = measured_rate(times)
    if not 0 < measured < 1e9:
        return None
    nearest = min(usual, key=lambda rate: abs(rate / measured - 1))
    if is_steady(times):
        for rate, tolerance in ((nearest, _STEADY_TOLERANCE), (round(measured), 5e-4)):
            if abs(rate / measured - 1) < tolerance:
                return float(rate)
        return float(f"{measured:.6g}")
    if abs(nearest / measured - 1) < _TOLERANCE:
        return float(nearest)
    # Samples get lost, but none are gained.
    return min((float(rate) for rate in usual if measured < rate < 1.2 * measured), default=None)


def losses_by_clock(times: np.ndarray, sfreq: float) -> np.ndarray:
    """The seconds lost after each sample but the last. Infinite where the clock is set back."""
    losses = np.zeros(len(times) - 1)
    resets = np.flatnonzero(np.diff(times) < -LONG_LOSS)
    if len(resets) > len(times) / 16:  # not a clock
        return losses
    for start, stop in pairwise([0, *(resets + 1), len(times)]):
        lag = times[start:stop] - np.arange(stop - start) / sfreq
        losses[start : stop - 1] = np.diff(_least_ahead(lag, round(_CATCHING_UP * sfreq)))
    if is_steady(times):
        losses[losses < 0.75 / sfreq] = 0
    else:
        losses[losses < SHORT_LOSS] = 0
        tail = losses[-round(sfreq / 2) :]
        tail[tail < 1] = 0  # the last bunch may be cut short
    losses[resets] = np.inf
    return losses


def _least_ahead(values: np.ndarray, reach: int) -> np.ndarray:
    """For each value, the least from there to the end of the next block of `reach`."""
    padded = np.r_[values, np.full(reach + -len(values) % reach, np.inf)].reshape(-1, reach)
    within = np.minimum.accumulate(padded[:, ::-1], axis=1)[:, ::-1]
    return np.minimum(within[:-1], within[1:, :1]).ravel()[: len(values)]


def losses_by_counter(counter: np.ndarray, sfreq: float) -> np.ndarray:
    """The seconds lost after each sample. Counters wrap; some count in twos and some repeat each number."""
    nothing = np.zeros(len(counter) - 1)
    if not np.all(np.abs(counter) < 2**53) or not np.any(np.diff(counter) > 0):
        return nothing
    if np.sum(np.diff(counter) < 0) >= 3:  # every number in use has then been seen
        counter = np.unique(counter, return_inverse=True)[1]
    steps = np.diff(counter)
    step = np.median(steps[steps > 0])
    steps = np.rint(steps % (np.ptp(counter) + step) / step)
    if np.mean(steps <= 1) < 0.7:  # not a counter
        return nothing
    return np.maximum(steps - 1, 0) * round(len(steps) / max(np.count_nonzero(steps), 1)) / sfreq


def find_gaps(
    sfreq: float, times: np.ndarray | None, counter: np.ndarray | None = None
) -> tuple[Mending, list[Notice]]:
    """Which losses are bridged and which are breaks, and what to tell the user.

    A counter or an exact clock says where samples are missing and how many. The host's clock only hints at it,
    so nothing is filled in on its word.
    """
    samples = max((len(row) for row in (times, counter) if row is not None), default=0)
    if samples < 2:
        return Mending(), []
    by_clock, scattered, notices = _judged_by_clock(sfreq, times, samples)
    exact = np.zeros(len(by_clock)) if counter is None else losses_by_counter(counter, sfreq)
    if times is not None and not notices and not exact.any() and _is_exact(times, sfreq):
        exact, by_clock = by_clock, exact
    rare = np.sum(by_clock >= TOO_LONG) <= max(samples / sfreq / RARE, 1)
    hinted = by_clock >= (TOO_LONG if rare else LONG_LOSS) - 1e-9
    losses = np.where(hinted, np.maximum(by_clock, exact), exact)
    if exact.any():
        mending = mending_of(losses * sfreq, sfreq)
    else:  # each lesser hint may stand for several small losses, which break only where they come thick
        losses = by_clock
        lesser = np.minimum(by_clock * sfreq, TOO_LONG * sfreq - 1)
        mending = Mending(breaks=mending_of(np.where(hinted, np.inf, lesser), sfreq).breaks)
    broken = losses[np.array(mending.breaks, int) - 1]
    notices += gap_notice(broken) + _bridge_notice(mending, samples)
    if not exact.any():
        unplaced = np.delete(losses, np.array(mending.breaks, int) - 1).sum() * sfreq
        notices += _scatter_notice(max(unplaced, scattered / (1 - scattered) * samples), samples, sfreq)
    return mending, notices


def _is_exact(times: np.ndarray, sfreq: float) -> bool:
    """Whether the clock is the device's own, which ticks in whole samples."""
    steps = np.diff(times) * sfreq
    return (
        is_steady(times)
        and bool(np.mean(np.abs(steps - np.rint(steps)) < 0.3) > 0.999)
        and abs(measured_rate(times) / sfreq - 1) < _STEADY_TOLERANCE
    )


def _judged_by_clock(sfreq: float, times: np.ndarray | None, samples: int) -> tuple[np.ndarray, float, list[Notice]]:
    """The seconds lost after each sample, the share that it misses overall, and a notice if it has another rate."""
    if times is None or not 1 < (measured := measured_rate(times)) < 1e6:
        return np.zeros(samples - 1), 0.0, []
    agrees = 0.8 < measured / sfreq < 1 + (_TOLERANCE if is_steady(times) else 0.1)
    if not agrees and _often_keeps_up(times, sfreq):
        return losses_by_clock(times, sfreq), 0.0, []
    if not agrees:
        message = f"It is read at {sfreq:g} Hz, but its clock says {measured:.4g} Hz. Check the rate (--sfreq)."
        return losses_by_clock(times, measured), 0.0, [Notice("rate", message)]
    shortfall = 1 - measured / sfreq
    return losses_by_clock(times, sfreq), shortfall if shortfall > _TOLERANCE else 0.0, []


def _often_keeps_up(times: np.ndarray, sfreq: float) -> bool:
    """Whether the rate is right where the connection is good, however much is lost elsewhere."""
    spans = np.diff(times[:: max(round(_CATCHING_UP * sfreq), 1)])
    return len(spans) > 3 and bool(np.mean(np.abs(spans / _CATCHING_UP - 1) < 0.03) >= 0.2)


def _bridge_notice(mending: Mending, kept: int) -> list[Notice]:
    if not mending.bridged:
        return []
    share = 100 * mending.added / (mending.added + kept)
    message = (
        f"{counted(mending.added, 'lost sample')} ({share:.2g} %) in {counted(len(mending.bridged), 'place')} "
        "had to be bridged, so that time stays true."
    )
    return [Notice("gaps", message)]


def gap_notice(losses: np.ndarray) -> list[Notice]:
    if not len(losses):
        return []
    count = "a gap" if len(losses) == 1 else f"{len(losses)} gaps"
    lasting = f" ({losses.sum():.4g} s in all)" if np.isfinite(losses).all() else ""
    return [Notice("gaps", f"The signal has {count}{lasting}. No trial is cut across a gap.")]


def _scatter_notice(lost: float, kept: int, sfreq: float) -> list[Notice]:
    if lost < 2.5:  # one packet
        return []
    share = lost / (lost + kept)
    amount = f"{share:.0%} of the samples".replace("%", " %") if share > 0.01 else f"{lost:.0f} samples"
    message = f"About {amount} were lost, a few at a time. Trials are cut across these small losses."
    if share > _TOLERANCE:
        message += (
            f" The clock says {sfreq * (1 - share):.0f} Hz and the file is read at {sfreq:g} Hz;"
            " give the rate (--sfreq) if that is wrong."
        )
    return [Notice("gaps", message)]


def smoothed(times: np.ndarray, sfreq: float) -> np.ndarray:
    """The times without their jitter: a straight line from each loss to the next."""
    if len(times) < 3 or is_steady(times):
        return times
    smooth = times.copy()
    for start, stop in pairwise([0, *(np.flatnonzero(losses_by_clock(times, sfreq)) + 1), len(times)]):
        ticks = np.arange(stop - start) - (stop - start - 1) / 2
        middle = times[start:stop].mean()
        slope = ticks @ (times[start:stop] - middle) / (ticks @ ticks) if len(ticks) > sfreq else 1 / sfreq
        smooth[start:stop] = middle + slope * ticks
    return smooth
