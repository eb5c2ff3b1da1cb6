"""Flashes whose truth is known: a bump after each target, in noise."""

from functools import cache

import numpy as np
from scipy import signal

from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.recording import ArraySignal, Event, Recording
from eegsieve.pipeline.eeg.selection import Selection

CHANNELS = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "PO8")
SFREQ, GAP, LATENCY = 100.0, 15, 0.3  # Hz, samples, seconds
SELECTION = Selection(classes={"other": "other", "target": "target"}, window=(0.0, 0.8))


def flash_run(microvolts=8.0, at=("Pz",), seed=0, count=480, channels=CHANNELS):
    """One flash in six is a target. The noise is slow, as in EEG."""
    rng = np.random.default_rng(seed)
    data = signal.lfilter([1], [1, -0.8], rng.normal(0, 4, (len(channels), count * GAP + 300)))
    targets = np.concatenate([rng.permutation(6) == 0 for _ in range(count // 6)])
    onsets = 100 + GAP * np.arange(count)
    bump = microvolts * np.exp(-0.5 * ((np.arange(80) / SFREQ - LATENCY) / 0.04) ** 2)
    for onset in onsets[targets]:
        data[[channels.index(name) for name in at], onset : onset + 80] += bump
    events = tuple(
        Event(int(onset), "target" if is_target else "other") for onset, is_target in zip(onsets, targets, strict=True)
    )
    return Recording(f"flashes {seed}", ArraySignal(data), SFREQ, channels, events)


@cache
def flashes(**traits):
    return cut([flash_run(**traits)], SELECTION)
