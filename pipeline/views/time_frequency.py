"""How power changes after the cue, at each time and frequency: ERD and ERS."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.progress import report
from ..base.tables import Table
from ..eeg.montage import match_channels
from ..eeg.recording import Recording
from ..eeg.resampling import rate_beside, resampled
from ..eeg.selection import suggested_window
from ..eeg.trials import Trials
from .spatial_filters import AS_RECORDED, mixing
from .spectra import panels_for

_FRAME = 0.5  # seconds
_FRAMES_A_SECOND, _MOST_FRAMES = 16, 240
_SMOOTHING = (1.0, 0.2)  # the standard deviations of a blur: in steps of frequency, and in seconds
# Seconds read before the cue and after the window: the first pair for which there is room.
_MARGINS = ((1.75, 1.5), (1.75, 0.25), (0.75, 0.25))
_ENOUGH = 0.5  # of the trials must have that room


@dataclass(frozen=True, eq=False)
class Changes:
    panels: tuple[str, ...]
    classes: tuple[str, ...]
    times: np.ndarray  # seconds from the cue
    freqs: np.ndarray
    percent: np.ndarray  # (panels, classes, freqs, times)
    baseline: tuple[float, float] | None  # None: nothing precedes the cue, so the whole trial serves

    def table(self) -> Table:
        times, freqs = self.times.tolist(), self.freqs.tolist()
        rows = [
            (self.panels[p], self.classes[c], times[t], freqs[f], float(percent))
            for (p, c, f, t), percent in np.ndenumerate(self.percent)
        ]
        return Table(("Electrode", "Class", "Time (s)", "Frequency (Hz)", "Change (%)"), rows)


def power_changes(
    recordings: Sequence[Recording],
    trials: Trials,
    electrodes: Sequence[str],
    highest: float,
    spatial: str = AS_RECORDED,
) -> Changes:
    """Mean power as a percentage above that before the cue, when the classes are still alike."""
    start, stop, usable = _reach(recordings, trials)
    sfreq, first, panels = trials.sfreq, round(start * trials.sfreq), panels_for(electrodes)
    length = round((stop - start) * sfreq)
    frame = min(round(_FRAME * sfreq), length // 2)
    hop = max(round(sfreq / _FRAMES_A_SECOND), length // _MOST_FRAMES, 1)
    times = (first + np.arange(0, length - frame + 1, hop) + frame / 2) / sfreq
    freqs = np.fft.rfftfreq(2 * frame, 1 / sfreq)
    wanted = (freqs > 0) & (freqs <= max(highest, freqs[2]))
    sums = np.zeros((len(trials.classes), len(electrodes), wanted.sum(), len(times)))
    counts = np.zeros((len(trials.classes), 1, 1, 1))
    weights = mixing(trials.layout, spatial)[match_channels(electrodes, trials.channels)[0]]
    used = np.flatnonzero(weights.any(axis=0))
    weights, sources = weights[:, used], [trials.channels[row] for row in used]
    rows = [match_channels(sources, r.channels)[0] for r in recordings]
    for done, i in enumerate(usable):
        report(done / len(usable))
        run = int(trials.run[i])
        faster = rate_beside(recordings[run], sfreq) / sfreq
        at, own_length = int(trials.onset[i]) + round(first * faster), round(length * faster)
        values = recordings[run].read(at, at + own_length)[rows[run]]
        if values.shape[1] == own_length and np.isfinite(values).all():
            sums[trials.y[i]] += _spectrogram(weights @ resampled(values, length), frame, hop)[:, wanted]
            counts[trials.y[i]] += 1
    sums = np.stack([sums[:, own].mean(axis=1) for own in panels.values()])
    before = times + frame / 2 / sfreq <= 1 / sfreq
    percent = _relative(sums, counts, before if before.any() else ~before, _SMOOTHING[1] * sfreq / hop)
    return Changes(tuple(panels), trials.classes, times, freqs[wanted], percent, (start, 0.0) if before.any() else None)


def _reach(recordings: Sequence[Recording], trials: Trials) -> tuple[float, float, np.ndarray]:
    """The widest stretch around the cue that most trials have unbroken, and the trials that do."""
    once = trials.first_slices
    start, stop = trials.window[0], trials.window[0] + trials.slices * trials.seconds
    cued = bool(trials.events) and not any(recording.ready_cut for recording in recordings)
    # Shortening the window leaves the picture as it is, so that the user can drag the edge back.
    ends = (max(stop, suggested_window(recordings, trials.events)[1]), stop) if cued else ()
    reaches = [(min(start, 0) - before, end + after) for end in ends for before, after in _MARGINS]
    reaches += [recording.window for recording in recordings if recording.ready_cut and recording.window]
    for begin, end in reaches:
        places = zip(trials.run[once].tolist(), trials.onset[once].tolist(), strict=True)
        usable = once[[_unbroken(recordings[run], onset, begin, end) for run, onset in places]]
        if len(usable) >= _ENOUGH * len(once):
            return begin, end, usable
    return start, stop, once


def _unbroken(recording: Recording, onset: int, start: float, stop: float) -> bool:
    first = onset + round(start * recording.sfreq)
    last = first + round((stop - start) * recording.sfreq)
    return first >= 0 and last <= recording.samples and not any(first < at < last for at in recording.breaks)


def _spectrogram(values: np.ndarray, frame: int, hop: int) -> np.ndarray:
    frames = np.lib.stride_tricks.sliding_window_view(values.astype(float), frame, axis=1)[:, ::hop]
    tapered = (frames - frames.mean(axis=2, keepdims=True)) * np.hanning(frame)
    return np.abs(np.fft.rfft(tapered, 2 * frame)).swapaxes(1, 2) ** 2


def _relative(sums: np.ndarray, counts: np.ndarray, baseline: np.ndarray, smoothing: float) -> np.ndarray:
    from scipy.ndimage import gaussian_filter

    with np.errstate(invalid="ignore", divide="ignore"):  # a class without trials stays NaN
        usual = sums[..., baseline].mean(axis=3, keepdims=True).sum(axis=1, keepdims=True) / counts.sum()
        return gaussian_filter(100 * (sums / counts[:, 0] / usual - 1), (0, 0, _SMOOTHING[0], smoothing))
