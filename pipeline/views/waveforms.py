"""Each class's average waveform, and where and when two of them differ by more than luck."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from ..base.errors import NotApplicable
from ..base.tables import Table
from ..base.wording import counted
from ..eeg.montage import Layout
from ..eeg.trials import Trials
from ..evaluate.flashes import blinks_at_target
from ..methods.decoder import features_of
from ..methods.features.filters import frequencies
from .luck import correlations, luck_level, shifted_correlation, shuffled_correlation
from .scalp import LUCK_KEY, Maps
from .scores import Pair, class_pairs, require_classes
from .survey import drift_caveat, peaks_of

SMOOTHED_TO = 20.0  # Hz, at which the smoothing halves a wave
_RATE = 100.0  # Hz; no fewer moments a second than this are kept
_BASELINE = 0.1  # seconds at the start of a window that holds less than that before the event
_WILD = 4.0  # times the usual trial's swing at the same electrode
_MOST_WILD = 0.1  # of the trials; more than that are no accident
_OVERLAPS_IN_A_BLOCK = 3
_SLICED = "Slices begin at different times after the cue, so they have no common waveform. Turn slicing off."


@dataclass(frozen=True, eq=False)
class Averages:
    layout: Layout
    classes: tuple[str, ...]
    counts: tuple[int, ...]  # of the trials in each average
    times: np.ndarray  # seconds from the event
    mean: np.ndarray  # (classes, channels, times) in µV
    margin: np.ndarray  # half the 95 % confidence interval of the mean
    t_values: dict[Pair, np.ndarray]  # (channels, times): the first class less the second, in standard errors
    luck: float  # the t that luck reaches anywhere, for any pair, once in twenty
    event: str  # what the times are counted from
    preparation: str  # what was done to the trials, in words
    caveat: str

    def table(self) -> Table:
        rows = [
            (channel, name, time, mean, mean - margin, mean + margin)
            for row, channel in enumerate(self.layout.channels)
            for label, name in enumerate(self.classes)
            for time, mean, margin in np.c_[self.times, self.mean[label, row], self.margin[label, row]].tolist()
        ]
        return Table(("Electrode", "Class", "Time (s)", "Mean (µV)", "95 % from", "95 % to"), rows)

    def contrast(self, pair: Pair | None = None) -> "Contrast":
        """Of these two classes, in either order. By default, of those that differ most."""
        asked = [each for each in self.t_values if pair and set(each) == set(pair)]
        return Contrast(self, max(asked or self.t_values, key=lambda each: np.abs(self.t_values[each]).max()))


@dataclass(frozen=True)
class Contrast:
    """One class's average less another's."""

    averages: Averages
    pair: Pair

    @property
    def name(self) -> str:
        return "{} − {}".format(*self.pair)

    @property
    def microvolts(self) -> np.ndarray:
        """(channels, times), as are the next two."""
        first, second = (self.averages.mean[self.averages.classes.index(name)] for name in self.pair)
        return first - second

    @property
    def t(self) -> np.ndarray:
        return self.averages.t_values[self.pair]

    @property
    def sure(self) -> np.ndarray:
        return np.abs(self.t) > self.averages.luck

    @property
    def peak_time(self) -> float:
        return float(self.averages.times[np.abs(self.t).max(axis=0).argmax()])

    @property
    def best_electrodes(self) -> tuple[str, ...]:
        """If luck explains everything, those where a response is usually seen."""
        layout = self.averages.layout
        usual = tuple(name for name in ("Cz", "Pz") if name in layout.channels) or layout.channels[:2]
        return peaks_of(layout, np.abs(self.t).max(axis=1) / self.averages.luck) or usual

    @property
    def headline(self) -> str:
        if not self.sure.any():
            return "The waveforms of {} and {} differ nowhere by more than luck".format(*self.pair)
        channels, at = self.averages.layout.channels, self.index_of(self.peak_time)
        row = np.abs(self.t[:, at]).argmax()
        size = f"{self.microvolts[row, at]:+.1f} µV".replace("-", "−")
        return (
            f"{self.name} is clearest at {channels[row]}, {milliseconds(self.peak_time)} from the "
            f"{self.averages.event} ({size}); {self.sure.any(axis=1).sum()} of {len(channels)} electrodes beat luck"
        )

    @property
    def caption(self) -> str:
        averages = self.averages
        return (
            f"Averages with their 95 % intervals. {averages.preparation} Grey stretches, outlines and diamonds mark "
            f"what beats luck, which gives t up to {averages.luck:.1f} somewhere among all electrodes and moments. "
            f"{averages.caveat}"
        ).strip()

    def index_of(self, time: float) -> int:
        return int(np.abs(self.averages.times - time).argmin())

    def map_at(self, time: float) -> Maps:
        """Every moment has the same colours, so that they can be compared."""
        at, layout = self.index_of(time), self.averages.layout
        title = f"{self.name} at {milliseconds(self.averages.times[at])}"
        return Maps(
            layout.channels,
            layout.positions,
            [f"{title} (µV)"],
            self.microvolts[None, :, at],
            "Difference (µV)",
            note=LUCK_KEY,
            evidence=np.abs(self.t[None, :, at]) / self.averages.luck,
            headline=title,
            reach=float(np.abs(self.microvolts).max()),
        )

    def table(self) -> Table:
        microvolts, sure, times = self.microvolts, self.sure, self.averages.times.tolist()
        rows = [
            (self.averages.layout.channels[row], times[at], float(microvolts[row, at]), float(t), bool(sure[row, at]))
            for (row, at), t in np.ndenumerate(self.t)
        ]
        return Table(("Electrode", "Time (s)", f"{self.name} (µV)", "t", "Beyond luck"), rows)


def milliseconds(seconds: float) -> str:
    return f"{round(seconds * 1000)} ms".replace("-", "−")


def averages_of(trials: Trials) -> Averages:
    require_classes(trials)
    if len(shown := [name for name, count in trials.counts().items() if count > 1]) < len(trials.classes):
        trials = trials.of_classes(shown)
    if trials.slices > 1:
        raise NotApplicable(_SLICED)
    times, waves, baseline = _smoothed(trials)
    tame = _tame(waves, trials.y)
    waves, y = waves[tame], trials.y[tame]
    block = np.arange(len(y)) // max(_OVERLAPS_IN_A_BLOCK * _overlap(trials), 1)
    estimates = [_mean_and_margin(waves[y == label], block[y == label]) for label in range(len(trials.classes))]
    mean, margin = np.array(estimates).swapaxes(0, 1)
    t_values, luck = _compared(waves, y, trials)
    counts, wild = tuple(np.bincount(y).tolist()), len(trials) - len(y)
    left_out = f"; {counted(wild, 'trial')} with wild swings left out" if wild else ""
    preparation = f"Smoothed to {SMOOTHED_TO:g} Hz, and measured from the level {baseline}{left_out}."
    event = "flash" if trials.are_flashes else "cue"
    return Averages(
        trials.layout, trials.classes, counts, times, mean, margin, t_values, luck, event, preparation, _caveat(trials)
    )


def _smoothed(trials: Trials) -> tuple[np.ndarray, np.ndarray, str]:
    """The times, the trials at those times less their baseline, and where that was taken.

    A high-pass filter would spread a response over moments that have none.
    """
    samples, step = trials.X.shape[2], max(int(trials.sfreq / _RATE), 1)
    times = trials.window[0] + np.arange(0, samples, step) / trials.sfreq
    gain = 1 / (1 + (frequencies(samples, trials.sfreq) / SMOOTHED_TO) ** 8)
    has_lead = times[0] <= -_BASELINE < 0 < times[-1]
    baseline = times < (0 if has_lead else times[0] + _BASELINE)

    def smooth(X: np.ndarray) -> np.ndarray:
        waves = fft.idct(fft.dct(X - X[..., :1]) * gain)[..., ::step]
        return waves - waves[..., baseline].mean(axis=-1, keepdims=True)

    where = "before the event" if has_lead else f"of the first {milliseconds(_BASELINE)}"
    return times, features_of(smooth, trials.X), where


def _tame(waves: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Which trials to keep. One jolt of a cable can outweigh hundreds of responses."""
    swings = np.ptp(waves, axis=2)
    usual = np.median(swings, axis=0)
    wildness = (swings / np.where(usual > 0, usual, np.inf)).max(axis=1)
    tame = wildness <= max(_WILD, np.quantile(wildness, 1 - _MOST_WILD, method="higher"))
    return tame if np.bincount(y[tame], minlength=y.max() + 1).min() >= 2 else np.ones_like(tame)


def _overlap(trials: Trials) -> int:
    """With how many of the flashes after it a flash shares samples."""
    if not trials.are_flashes:
        return 0
    gap = np.median(np.abs(np.diff(trials.resampled_onset)))
    return math.ceil(trials.X.shape[2] / max(gap, 1))


def _mean_and_margin(waves: np.ndarray, block: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Trials that overlap are not independent, so the error is taken from whole blocks of them."""
    mean, starts = waves.mean(axis=0), np.unique(block, return_index=True)[1]
    if len(starts) < 2:
        starts = np.arange(len(waves))
    sums, count = np.add.reduceat(waves - mean, starts), len(starts)
    error = np.sqrt(np.sum(sums**2, axis=0) * count / (count - 1)) / len(waves)
    return mean, special.stdtrit(count - 1, 0.975) * error


def _compared(waves: np.ndarray, y: np.ndarray, trials: Trials) -> tuple[dict[Pair, np.ndarray], float]:
    """Student's t for each pair of classes, and the level of luck."""
    t_values, by_luck = {}, []
    for pair in _pairs(trials):
        first, second = map(trials.classes.index, pair)
        own = np.isin(y, (first, second))
        F, is_first = waves[own], (y[own] == first).astype(float)[:, None]
        if trials.are_flashes:
            strongest = shifted_correlation(F, is_first)
        else:
            strongest = shuffled_correlation(F, is_first, np.zeros(len(F)))
        t_values[pair] = _t_of(correlations(F, is_first)[0], len(F))
        by_luck.append(_t_of(strongest, len(F)))
    return t_values, luck_level(*by_luck) or 1.0


def _pairs(trials: Trials) -> Sequence[Pair]:
    """Among flashes the rare class comes first, so that its response points the way that it does in the EEG."""
    if not trials.are_flashes:
        return class_pairs(trials)
    rare, common = sorted(trials.classes, key=trials.counts().__getitem__)
    return [(rare, common)]


def _t_of(correlation: np.ndarray, count: int) -> np.ndarray:
    return correlation * np.sqrt((count - 2) / np.maximum(1 - correlation**2, 1e-12))


def _caveat(trials: Trials) -> str:
    drift = drift_caveat(trials)
    if not trials.are_flashes:
        return f"A difference may come from seeing the cue or from the eyes, rather than from the task. {drift}".strip()
    blinks = blinks_at_target(trials)
    ripple = "Neighbouring flashes overlap and leave a ripple in both averages; the level of luck allows for that."
    return " ".join(filter(None, (ripple, drift, blinks and blinks.message)))
