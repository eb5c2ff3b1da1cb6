"""Finding clenches and popping electrodes in a stream, and cutting them out of a window.

Both put power above the rhythms, where the brain has little. Blinks and looks stay below them, and are left alone.
"""

from collections import deque
from itertools import takewhile

import numpy as np
from scipy import ndimage, signal

from ..eeg.streaming import Blocks, Ring
from ..methods.features.filters import bandpass
from ..methods.switch import SPANS

HIGH_BAND = (32.0, 45.0)
_BLOCK, _MEMORY = 0.25, 120.0  # seconds
_WIDESPREAD, _MANY = 8.0, 0.3  # times an electrode's quiet power, on this share of the electrodes
_SINGLE = 60.0  # on any one
_JUDGE_EVERY, _JUDGE_AT_FIRST = 16, 4  # blocks
_QUIET_RANK = 0.35  # below the median, so that a minute of clenching does not become the norm
_QUIET_TO_USUAL = 1.3  # which makes up for that
_MOST_SPOILT = 0.65  # of a span
_KEPT_BAND = (5.0, 40.0)


class ArtifactWatcher:
    """Judges each block against the quiet blocks before it."""

    def __init__(self, rows: int, sfreq: float) -> None:
        self._sos, self._state = high_band_filter(sfreq), None
        self._blocks = Blocks(max(round(_BLOCK * sfreq), 1))
        self._powers = Ring(rows, round(_MEMORY / _BLOCK))
        self._quiet = np.full((rows, 1), np.inf)
        self._spoilt: deque[int] = deque()  # the first sample of each such block

    def feed(self, values: np.ndarray) -> None:
        values = np.where(np.isfinite(values), values, 0)
        if self._state is None:
            self._state = signal.sosfilt_zi(self._sos)[:, None] * values[:, :1]
        filtered, self._state = signal.sosfilt(self._sos, values, zi=self._state)
        starts, blocks = self._blocks.stacked(np.vstack([values, filtered]))
        raw, high = np.split(blocks, 2)
        # An electrode that is off must not set the norm, or its return would pass for an artifact.
        are_alive = np.ptp(raw, axis=2).all(axis=0)
        if are_alive.any():
            powers = np.sum(high**2, axis=2)[:, are_alive]
            excess = powers / self._quiet_levels(powers)
            are_spoilt = (np.sum(excess > _WIDESPREAD, axis=0) >= _MANY * len(excess)) | (excess.max(axis=0) > _SINGLE)
            self._spoilt.extend(np.array(starts)[are_alive][are_spoilt].tolist())

    def spoilt(self, start: int, stop: int) -> np.ndarray:
        """For each of these samples, as it was known at `stop`. Earlier ones are then forgotten."""
        length, mask = self._blocks.length, np.zeros(stop - start, dtype=bool)
        while self._spoilt and self._spoilt[0] + length <= start:
            self._spoilt.popleft()
        for first in takewhile(lambda first: first + length <= stop, self._spoilt):
            mask[max(first - start, 0) : first + length - start] = True
        return mask

    def _quiet_levels(self, powers: np.ndarray) -> np.ndarray:
        """Each electrode's quiet power as it was known at each of these blocks, (rows, blocks)."""
        levels, done = np.repeat(self._quiet, powers.shape[1], axis=1), 0
        for block, count in enumerate(range(self._powers.count + 1, self._powers.count + 1 + powers.shape[1])):
            if count % (_JUDGE_EVERY if count > _JUDGE_EVERY else _JUDGE_AT_FIRST) == 0:
                self._powers.add(powers[:, done : block + 1])
                done, ordered = block + 1, np.sort(self._powers.latest(count), axis=1)
                self._quiet = _QUIET_TO_USUAL * ordered[:, [int(_QUIET_RANK * ordered.shape[1])]] + 1e-60
                levels[:, block:] = self._quiet
        self._powers.add(powers[:, done:])
        return levels


def high_band_filter(sfreq: float) -> np.ndarray:
    """With notches, since strong mains hum would hide everything else."""
    high = min(HIGH_BAND[1], 0.49 * sfreq)
    sections = [signal.butter(3, (min(HIGH_BAND[0], 0.8 * high), high), "bandpass", fs=sfreq, output="sos")]
    for mains in (50.0, 60.0):
        if high < (heard := abs((mains + sfreq / 2) % sfreq - sfreq / 2)) < sfreq / 2:
            sections.append(signal.tf2sos(*signal.iirnotch(heard, 8, sfreq)))
    return np.vstack(sections)


def without_artifacts(window: np.ndarray, spoilt: np.ndarray, sfreq: float) -> np.ndarray | None:
    """The window with its spoilt samples silenced and each span's power made up. None if too little is left."""
    # An artifact starts a little before the filter shows it, and a pop rings in the rhythms' bands.
    reach = max(round(0.15 * sfreq), 1)
    kept = ndimage.uniform_filter1d(1.0 - ndimage.maximum_filter1d(spoilt, 2 * reach + 1), max(reach // 2, 1))
    spans = np.array_split(np.clip(kept, 0, 1), SPANS)
    if min(span.mean() for span in spans) < 1 - _MOST_SPOILT:
        return None
    gain = np.concatenate([span / np.sqrt(np.mean(span**2)) for span in spans])
    return bandpass(window, sfreq, (_KEPT_BAND[0], min(_KEPT_BAND[1], sfreq / 2))) * gain
