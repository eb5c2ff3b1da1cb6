"""Bridging a stream's short losses, once, before anything else sees it."""

from dataclasses import dataclass

import numpy as np

from ..eeg.losses import HUM_SECONDS, Loss, LossRule, Mending
from .sources.source import Chunk


@dataclass(frozen=True)
class Mended:
    values: np.ndarray
    bridges: list[tuple[int, int]]  # the first column and the length of each
    gaps: list[int]  # the columns that follow a loss that was not bridged


class Bridger:
    def __init__(self, sfreq: float) -> None:
        self._rule = LossRule(sfreq)
        self._arrived = 0
        self._earlier: np.ndarray | None = None
        self._memory = round(HUM_SECONDS * sfreq) + 1

    def __call__(self, chunk: Chunk) -> Mended:
        bridged, gaps = [], []
        for loss in sorted([*chunk.losses, *(Loss(column, np.inf) for column in chunk.gaps)]):
            if self._rule.bridges(Loss(self._arrived + loss.before, loss.count)):
                bridged.append(Loss(loss.before, round(loss.count)))
            else:
                gaps.append(loss.before)
        mending = Mending(tuple(bridged), sfreq=self._rule.sfreq)
        values = mending.filled(chunk.values, self._earlier)
        self._arrived += chunk.values.shape[1]
        recent = values if self._earlier is None else np.hstack([self._earlier, values])
        self._earlier = recent[:, -self._memory :]
        if not bridged:
            return Mended(values, [], gaps)
        return Mended(values, mending.spans, mending.moved(gaps).tolist())
