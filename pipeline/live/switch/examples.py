"""Sliding windows over continuous runs, each labelled as a command or as rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...eeg.montage import match_channels
from ...eeg.recording import Recording
from ...methods.switch import SPANS
from ...model.control import STEP
from ..replaying import chunks_of
from ..scoring import GRACE, CueSpan, Replay
from ..windows import SlidingWindows, step_at

UNCLEAR = -1  # a window in which a command begins or fades teaches nothing
_EVERY = 2  # steps; neighbouring windows are nearly the same
_LONGEST_SPAN = 5  # steps


@dataclass(frozen=True, eq=False)
class Examples:
    """Those of one run."""

    ends: np.ndarray  # seconds
    values: np.ndarray  # the windows at first, and then their features
    y: np.ndarray  # the index of a command, or the number of commands for rest

    def outside(self, start: float, stop: float, length: float) -> "Examples":
        """Those that share no sample with this stretch."""
        kept = (self.ends <= start) | (self.ends - length >= stop)
        return replace(self, ends=self.ends[kept], values=self.values[kept], y=self.y[kept])


def window_samples(window: tuple[float, float], sfreq: float) -> int:
    """About as long as the task, in spans of whole steps."""
    return SPANS * int(np.clip(round(window[1] / SPANS / STEP), 2, _LONGEST_SPAN)) * step_at(sfreq)


def examples_of(
    recording: Recording,
    channels: Sequence[str],
    length: int,
    cues: Sequence[CueSpan],
    span: tuple[float, float],
    commands: Sequence[str],
) -> Examples:
    """The windows are those that Live would judge, artifacts cut out and all."""
    sfreq, offered = recording.sfreq, (*recording.channels, *recording.eog)
    rows = match_channels(channels, offered)[0]
    windows = SlidingWindows(offered, rows, sfreq, length, repairing=True, every=_EVERY)
    start, stop = max(round(span[0] * sfreq) - 2 * length, 0), round(span[1] * sfreq)
    for sample in recording.breaks:
        windows.gap(sample - start)
    ends, values, labels = [], [], []
    for window in (window for chunk in chunks_of(recording, start, stop) for window in windows.feed(chunk)):
        end = (start + window.sample) / sfreq
        if window.values is None or end < span[0]:
            continue
        if any(bad.start < start + window.sample < bad.stop + length for bad in recording.bad_spans):
            continue
        if (label := _label(end, length / sfreq, cues, commands)) != UNCLEAR:
            ends.append(end)
            values.append((window.values - window.values.mean(axis=1, keepdims=True)).astype(np.float32))
            labels.append(label)
    return Examples(np.array(ends), np.reshape(values, (-1, len(channels), length)), np.array(labels, dtype=int))


def evidence_at_rest(replay: Replay, length: float) -> np.ndarray:
    """(windows, commands), for the windows of this many seconds that would be examples of rest."""
    (start, stop), rest = replay.span, len(replay.labels)
    found = [
        decision.evidence
        for decision, end in zip(replay.decisions, replay.seconds, strict=True)
        if decision.evidence and start <= end <= stop and _label(end, length, replay.cues, replay.labels) == rest
    ]
    return np.reshape(found, (-1, rest))


def _label(end: float, length: float, cues: Sequence[CueSpan], commands: Sequence[str]) -> int:
    """A window is a command once most of it lies in one, and rest wherever a command would be false."""
    for cue in cues:
        if cue.is_command and cue.onset + STEP <= end <= cue.stop + GRACE + STEP:
            first = max(cue.onset + 0.6 * min(length, cue.stop - cue.onset), cue.start + STEP)
            return commands.index(cue.label) if cue.counts and first <= end <= cue.stop + STEP else UNCLEAR
    return len(commands)
