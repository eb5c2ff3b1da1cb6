"""A file's lost samples, bridged or marked as breaks by the rule that also holds for streams."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..eeg.losses import Mending
from ..eeg.recording import ArraySignal
from .clock import find_gaps
from .contents import Contents


def mended(contents: Contents, sfreq: float, times: np.ndarray | None, counter: np.ndarray | None) -> Contents:
    """For a signal that is in memory. `times` are as they were stamped."""
    mending, notices = find_gaps(sfreq, times, counter)
    contents = replace(contents, breaks=mending.moved(mending.breaks).tolist()).noting(*notices)
    if not mending.bridged:
        return contents
    starts = mending.moved([event.sample for event in contents.events]).tolist()
    stops = mending.moved([event.sample + event.length for event in contents.events]).tolist()
    return replace(
        contents,
        signal=ArraySignal(mending.filled(contents.signal.read(0, contents.signal.samples))),
        events=[
            replace(event, sample=start, length=stop - start)
            for event, start, stop in zip(contents.events, starts, stops, strict=True)
        ],
        times=None if contents.times is None else _filled_times(contents.times, mending),
        bridged=mending.spans,
    )


def _filled_times(times: np.ndarray, mending: Mending) -> np.ndarray:
    return np.interp(np.arange(len(times) + mending.added), mending.moved(np.arange(len(times))), times)


def after_bridges(row: int, bridged: Iterable[tuple[int, int]]) -> int:
    """Where a sample stands that was counted among those that arrived, without those that were filled in."""
    for start, count in bridged:
        if start > row:
            break
        row += count
    return row
