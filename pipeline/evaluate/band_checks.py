"""Confounds that show in the spectrum: muscle, the back of the head, and filters that hide what is looked for."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from scipy import linalg, special

from ..base.errors import Notice
from ..base.parallel import parallel_map
from ..base.wording import listed
from ..eeg.montage import is_frontal
from ..eeg.trials import Trials
from .band_levels import MUSCLE_BAND, BandLevels

_SURE = 0.01  # the p of a difference between classes, over all electrodes and pairs of classes
_LEAST_EFFECT = 0.8  # standard deviations; less would let one electrode tell the class in under 66 % of trials
_MUSCLE_RISE = 1.25  # times the power
_BEYOND_RHYTHMS = 1.1  # times the rise of the rhythms, whose harmonics reach into the muscles' band
_SOURCE_FOLDS = 3
_RIDGE = 1e-3  # of each channel's power
_NAMED = 0.7  # of a source's size at the electrode where it is largest
_BACK, _MIDDLE = -0.55, -0.3  # on the head, from the crown: the PO row and behind it, the CP row and before it
_BACK_STRONGER = 1.5  # times the effect anywhere in the middle or the front
_EYES_HIDDEN_FROM = 2.0  # Hz of a high-pass filter
_SLOW_REMOVED, _TOP_REMOVED = 0.1, 0.002  # of the rhythms' power density; unfiltered EEG has over 1 and over 0.02


def muscle_confound(trials: Trials, levels: BandLevels) -> Notice | None:
    """Warns if muscle activity is stronger in one class than in another."""
    pairs = list(permutations(range(len(trials.classes)), 2))
    for tense, calm in pairs:
        rows = muscle_rows(levels, trials.y == tense, trials.y == calm, trials.units, len(pairs))
        if len(rows):
            return muscle_notice(trials.classes[tense], [trials.channels[row] for row in rows])
    return None


def muscle_rows(levels: BandLevels, tense: np.ndarray, calm: np.ndarray, units: np.ndarray, tries: int) -> np.ndarray:
    """The channels with more muscle activity in the windows marked `tense` than in those marked `calm`, clearest first.

    Imagining changes the rhythms more than the band above them. Muscle raises that band most.
    Windows of one unit count once, and `tries` is the number of such questions that are asked.
    """

    def rising(muscle: np.ndarray, rhythms: np.ndarray) -> np.ndarray:
        rise, effect, p = _contrast(muscle, tense, calm, units)
        least = np.maximum(np.log(_MUSCLE_RISE), _contrast(rhythms, tense, calm, units)[0] + np.log(_BEYOND_RHYTHMS))
        rows = np.flatnonzero((p * tries * len(p) < _SURE / 2) & (effect >= _LEAST_EFFECT) & (rise >= least))
        return rows[np.argsort(-effect[rows])]

    rows = rising(levels.muscle, levels.rhythms)
    fewest = min(len(np.unique(units[marked])) for marked in (tense, calm))
    if len(rows) or fewest < _SOURCE_FOLDS or np.isnan(levels.muscle).any():
        return rows
    if not len(rising(*_held_out_source(levels, tense, calm, units))):
        return rows
    pattern = np.abs(levels.muscle_covariance(tense) @ _tensest_source(levels, tense, calm))
    return np.argsort(-pattern)[: np.sum(pattern >= _NAMED * pattern.max())]


def _held_out_source(levels: BandLevels, tense: np.ndarray, calm: np.ndarray, units: np.ndarray) -> np.ndarray:
    """A muscle too weak to show at any one electrode can still be found by a spatial filter, as the methods' are.

    This is its level in the muscles' and in the rhythms' band, (2, windows, 1), by a filter from other windows.
    """
    fold, found = np.full(len(units), -1), np.zeros((2, len(units), 1))
    for marked in (tense, calm):
        fold[marked] = np.unique(units[marked], return_inverse=True)[1] % _SOURCE_FOLDS

    def filter_without(number: int) -> np.ndarray:
        return _tensest_source(levels, tense & (fold != number), calm & (fold != number))

    sources = np.array(levels.through(np.array(parallel_map(filter_without, range(_SOURCE_FOLDS), reports=False))))
    for number in range(_SOURCE_FOLDS):
        test, source = fold == number, sources[..., [number]]
        found[:, test] = source[:, test] - source[:, calm & ~test].mean(axis=1, keepdims=True)
    return found


def _tensest_source(levels: BandLevels, tense: np.ndarray, calm: np.ndarray) -> np.ndarray:
    """The weights of the channels whose sum rises most in the muscles' band: the first filter of CSP."""
    raised, usual = levels.muscle_covariance(tense), levels.muscle_covariance(calm)
    both, last = raised + usual, len(usual) - 1
    both += np.diag(_RIDGE * np.diag(both) + 1e-9 * np.trace(both) + 1e-30)
    return linalg.eigh(raised, both, subset_by_index=(last, last))[1][:, 0] * np.sqrt(np.trace(both))


def muscle_notice(label: str, channels: Sequence[str]) -> Notice:
    return Notice(
        "muscle",
        f"Muscle activity rises with “{label}” at {listed(channels, 4)}, so the score may be owed to that. "
        "A model that learns it fails someone who cannot move. Ask for a slack jaw, neck and brow, and record again.",
    )


def back_of_the_head(trials: Trials, levels: BandLevels) -> Notice | None:
    """Warns if the classes' rhythms differ over the visual cortex, and far less over the motor cortex."""
    positions = trials.layout.positions
    forward = np.array([positions.get(name, (np.nan, np.nan))[1] for name in trials.channels])
    back, ahead = forward < _BACK, forward > _MIDDLE
    if trials.are_flashes or not back.any():  # a response to a flash belongs there
        return None
    if not (pairs := list(permutations(range(len(trials.classes)), 2))):
        return None
    bands = (levels.alpha, levels.rhythms)
    found = np.array([_contrast(band, trials.y == a, trials.y == b, trials.units) for band in bands for a, b in pairs])
    effect, p = found[:, 1].max(axis=0), found[:, 2].min(axis=0) * len(found) * back.sum()
    least = max(_LEAST_EFFECT, _BACK_STRONGER * effect[ahead].max(initial=0))
    rows = np.flatnonzero(back & (p < _SURE) & (effect >= least))
    if not len(rows):
        return None
    where = listed([trials.channels[row] for row in rows[np.argsort(-effect[rows])]], 4)
    return Notice(
        "back_of_head",
        f"The classes differ most at the back of the head, at {where}. That may be the sight of the cue and not the "
        "thought. Compare again without those electrodes, or give the cues by sound.",
    )


def _contrast(
    values: np.ndarray, higher: np.ndarray, lower: np.ndarray, units: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each channel: the difference of the means, that in standard deviations, and Welch's one-sided p."""
    first, second = (_unit_means(values[marked], units[marked]) for marked in (higher, lower))
    if min(len(first), len(second)) < 2:
        return np.zeros(values.shape[1]), np.zeros(values.shape[1]), np.ones(values.shape[1])
    difference, sizes = first.mean(axis=0) - second.mean(axis=0), np.array([[len(first)], [len(second)]])
    variances = np.array([first.var(axis=0, ddof=1), second.var(axis=0, ddof=1)]) + 1e-12
    errors = variances / sizes
    freedom = errors.sum(axis=0) ** 2 / np.sum(errors**2 / (sizes - 1), axis=0)
    p = special.stdtr(freedom, -difference / np.sqrt(errors.sum(axis=0)))
    return difference, difference / np.sqrt(variances.mean(axis=0)), p


def _unit_means(values: np.ndarray, units: np.ndarray) -> np.ndarray:
    _, unit, counts = np.unique(units, return_inverse=True, return_counts=True)
    if len(counts) == len(units):
        return values
    sums = np.zeros((len(counts), values.shape[1]))
    np.add.at(sums, unit, values)
    return sums / counts[:, None]


def _eyes_hidden(trials: Trials, levels: BandLevels) -> str:
    """Why eye movement would not show in these trials; empty if it would."""
    if trials.passband.highpass >= _EYES_HIDDEN_FROM:
        return f"below {trials.passband.highpass:g} Hz"
    has_eyes = trials.eog.size or any(map(is_frontal, trials.channels))
    is_removed = np.median(levels.slow - levels.rhythms) < np.log(_SLOW_REMOVED)
    return "at the lowest frequencies" if has_eyes and is_removed else ""


def _muscle_hidden(trials: Trials, levels: BandLevels) -> str:
    """Why muscle would not show in these trials; empty if it would."""
    if (highest := min(trials.passband.lowpass, trials.sfreq / 2)) <= MUSCLE_BAND[0]:
        return f"above {highest:g} Hz"
    return "at high frequencies" if np.median(levels.top - levels.rhythms) < np.log(_TOP_REMOVED) else ""


def unchecked(trials: Trials, levels: BandLevels, found: Sequence[Notice]) -> Notice | None:
    """Says which checks an earlier filter has blinded, unless they have `found` something all the same."""
    codes = {notice.code for notice in found}
    hidden = {
        "eye movement": "" if codes & {"eye_confound", "eye_movement"} else _eyes_hidden(trials, levels),
        "muscle": "" if "muscle" in codes else _muscle_hidden(trials, levels),
    }
    if not (hidden := {what: where for what, where in hidden.items() if where}):
        return None
    return Notice(
        "unchecked",
        f"The score could not be checked for {' or '.join(hidden)}: next to nothing is left of the signal "
        f"{' and '.join(hidden.values())}. Give it unfiltered, if you can; each method filters for itself.",
    )
