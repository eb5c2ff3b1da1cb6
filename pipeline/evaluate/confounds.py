"""Things other than the brain that can predict the class."""

from itertools import combinations

import numpy as np

from ..classify.discriminants import Lda
from ..errors import Notice
from ..montage import is_frontal
from ..trials import Trials
from .folds import Folding
from .statistics import ALPHA, p_best_of, score

_NEAREST_THE_EYES = ("Fp1", "Fp2", "AF7", "AF8", "F7", "F8")
_STEPS = 6


def frontal_channels(trials: Trials) -> tuple[str, ...]:
    return tuple(filter(is_frontal, trials.channels))


def eye_confound(trials: Trials, folding: Folding) -> Notice | None:
    """Warns if the slow waveform of the eye channels alone predicts the class."""
    names = [name for name in trials.channels if name in _NEAREST_THE_EYES] or frontal_channels(trials)
    eyes = np.concatenate([trials.pick(names).X, trials.eog], axis=1)
    if not eyes.size:
        return None
    slow = np.stack(
        [part.mean(axis=2) for part in np.array_split(eyes, min(_STEPS, eyes.shape[2]), axis=2)], axis=2
    )
    # A look that is held shows in the level; under a DC amplifier's drift only its changes do.
    views = (slow, slow - slow.mean(axis=2, keepdims=True))
    best = min(
        (score(_held_out(view.reshape(len(view), -1), trials, folding), trials, folding) for view in views),
        key=lambda scores: scores.p_chance,
    )
    if p_best_of(best.p_chance, len(views)) >= ALPHA:
        return None
    where = ", ".join([*names, *(["EOG"] if trials.eog.size else [])])
    return Notice(
        "eye_confound",
        f"Eye movement gives the class away: the slow waveform of {where} alone scores {best.accuracy:.0%}. "
        "A model that learns this fails someone who cannot move their eyes.",
    )


def _held_out(F: np.ndarray, trials: Trials, folding: Folding) -> np.ndarray:
    probabilities = np.zeros((len(F), len(trials.classes)))
    for fold in folding.folds:
        probabilities[fold.test] = Lda().fit(F[fold.train], trials.y[fold.train]).predict_proba(F[fold.test])
    return probabilities


def time_confound(trials: Trials) -> Notice | None:
    """Warns if some two classes were recorded in blocks, or in files of their own, rather than mixed."""
    first = np.unique(trials.group, return_index=True)[1]
    y, run = trials.y[first], trials.run[first]
    for a, b in combinations(range(len(trials.classes)), 2):
        pair = (y == a) | (y == b)
        apart = not np.intersect1d(run[y == a], run[y == b]).size
        if apart or _in_blocks(y[pair] == a):
            return Notice(
                "time_confound",
                f"“{trials.classes[a]}” and “{trials.classes[b]}” were recorded "
                f"{'in separate files' if apart else 'in blocks'}, so slow drift can pass for the task and the "
                "scores may be far too high. Record the classes mixed, in random order.",
            )
    return None


def _in_blocks(members: np.ndarray) -> bool:
    """Wald and Wolfowitz's runs test: far fewer changes of class than a random order would have."""
    n, changes = len(members), np.count_nonzero(np.diff(members))
    expected = 2 * members.sum() * (n - members.sum()) / n
    spread = np.sqrt(expected * (expected - 1) / (n - 1))
    return bool(changes == 1 or (changes <= 0.6 * expected and changes < expected - 2.8 * spread))
