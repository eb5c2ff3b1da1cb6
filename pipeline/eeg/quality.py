"""How well each electrode sits, judged from its signal."""

from dataclasses import dataclass

import numpy as np

from .streaming import Blocks

GOOD, FLAT, RAILED, MAINS, NOISY = "good", "flat", "railed", "mains", "noisy"
SECONDS = 2.0  # of signal to judge by
REMEDIES = {
    RAILED: "no contact; press it on",
    FLAT: "check its lead",
    NOISY: "add gel, or relax the jaw",
    MAINS: "check contact and ground",
}
_FLAT = 0.3  # µV rms, as are the next two
HUM = 35.0
_NOISE = 60.0
_BLOCKS_ALIVE = 4  # good ones, after which an electrode counts as working


@dataclass(frozen=True)
class Quality:
    words: tuple[str, ...] = ()  # one a channel
    mains: float | None = None  # Hz
    hum: float = 0.0  # µV rms on the median electrode


def assess(values: np.ndarray, sfreq: float, limit: float = np.inf) -> Quality:
    missing = ~np.isfinite(values).all(axis=1)
    values = np.nan_to_num(values, posinf=0, neginf=0)
    time = np.linspace(-1, 1, values.shape[1])
    centred = values - values.mean(axis=1, keepdims=True)
    centred -= np.outer(centred @ time / (time @ time), time)
    freqs, taper = np.fft.rfftfreq(len(time), 1 / sfreq), np.hanning(len(time))
    power = 2 * np.abs(np.fft.rfft(centred * taper)) ** 2 / (len(time) * taper @ taper)
    mains = _mains(freqs, power)
    hum = np.sqrt(power[:, np.abs(freqs - (mains or np.inf)) <= 2].sum(axis=1))
    # The median over time overlooks a blink, which says nothing about the electrode.
    band = np.fft.irfft(np.fft.rfft(centred) * ((freqs >= 2) & (freqs <= 40)))
    noise = np.median(np.abs(band), axis=1) / 0.675
    faults = {
        RAILED: _railed(values, limit),
        FLAT: missing | (centred.std(axis=1) < _FLAT),
        NOISY: noise > np.maximum(_NOISE, hum / 3),
        MAINS: hum > HUM,
    }
    words = np.select(list(faults.values()), list(faults), GOOD)
    return Quality(tuple(words.tolist()), mains, float(np.median(hum)))


def _mains(freqs: np.ndarray, power: np.ndarray) -> float | None:
    """50 or 60 Hz, whichever stands out from its neighbourhood on most electrodes."""
    heights = {}
    for mains in (50.0, 60.0):
        away = np.abs(freqs - mains)
        if freqs[-1] > mains + 1 and (alive := power[power.any(axis=1)]).size:
            around = np.median(alive[:, (away > 2) & (away < 8)], axis=1)
            heights[mains] = np.quantile(alive[:, away <= 1].max(axis=1) / np.maximum(around, 1e-12), 0.6)
    return max((mains for mains in heights if heights[mains] > 10), key=heights.__getitem__, default=None)


def _railed(values: np.ndarray, limit: float) -> np.ndarray:
    """At the amplifier's limit; where that is not known, often at exactly one large value."""
    sizes = np.abs(values)
    top = sizes.max(axis=1, keepdims=True)
    return (top[:, 0] >= limit) | (((sizes == top).mean(axis=1) > 0.05) & (top[:, 0] > 500))


class RailWatcher:
    """Finds where an electrode that was working is railed, stuck or not a number.

    One that never works spoils no trial: it is left out when the trials are cut.
    """

    def __init__(self, rows: int, sfreq: float, limit: float = np.inf, start: int = 0) -> None:
        self._blocks = Blocks(max(round(sfreq / 8), 8), start)
        self._limit = limit
        self._good_blocks = np.zeros(rows, dtype=int)
        self.all_work_from = np.inf  # the sample from which no electrode is dead

    @property
    def dead(self) -> np.ndarray:
        return self._good_blocks < _BLOCKS_ALIVE

    def feed(self, values: np.ndarray) -> list[tuple[int, int]]:
        """The start and the stop of each spoilt block."""
        starts, blocks = self._blocks.stacked(values)
        low, high = blocks.min(axis=2), blocks.max(axis=2)
        are_good = (-self._limit < low) & (low < high) & (high < self._limit)
        good_so_far = self._good_blocks[:, None] + np.cumsum(are_good, axis=1)
        self._good_blocks += are_good.sum(axis=1)
        are_alive, length = good_so_far >= _BLOCKS_ALIVE, self._blocks.length
        if len(whole := np.flatnonzero(are_alive.all(axis=0))):
            self.all_work_from = min(self.all_work_from, starts[whole[0]] + length)
        spoilt = np.flatnonzero((are_alive & ~are_good).any(axis=0))
        return [(starts[block], starts[block] + length) for block in spoilt]
