"""Things other than the brain that can predict the class."""

from functools import cache
from itertools import combinations

import numpy as np
from scipy import special

from ..base.errors import Notice
from ..base.wording import listed
from ..eeg.montage import NEAREST_THE_EYES, is_frontal
from ..eeg.trials import Trials
from ..library import likeness
from ..methods.auto import usable_rows
from ..methods.classify.discriminants import Lda
from ..methods.features.covariances import BandCovariances
from ..methods.features.rhythms import RHYTHMS
from ..methods.reduce.recentring import centre_of
from .band_checks import back_of_the_head, muscle_confound, unchecked
from .band_levels import BandLevels
from .flashes import blinks_at_target
from .folds import Folding
from .statistics import ALPHA, Measure, p_best_of, score

_STEPS = 6
# Runs of one sitting were under this apart in 51 of 52 pairs, and people with 64 electrodes always over it.
_STRANGER, _FEWEST_TO_KNOW_A_HEAD, _TRIALS_OF_A_RUN = 0.9, 10, 20
_UNEVEN = 0.005  # the p at which classes count as unevenly spread


def frontal_channels(trials: Trials) -> tuple[str, ...]:
    return tuple(filter(is_frontal, trials.channels))


def confounds(trials: Trials, folding: Folding, levels: BandLevels | None = None) -> tuple[Notice, ...]:
    """Every check that a score must pass, and last those that could not be made. `levels` saves working them out."""
    levels = levels or BandLevels.of(trials.X, trials.sfreq)
    checks = (eye_confound(trials, folding), muscle_confound(trials, levels), time_confound(trials))
    found = tuple(filter(None, (*checks, back_of_the_head(trials, levels))))
    return (*found, *filter(None, [unchecked(trials, levels, found)]))


def eye_confound(trials: Trials, folding: Folding) -> Notice | None:
    """Warns if the slow waveform of the eye channels alone predicts the class."""
    if trials.are_flashes:  # the response itself reaches those channels
        return blinks_at_target(trials)
    names = [name for name in trials.channels if name in NEAREST_THE_EYES] or frontal_channels(trials)
    eyes = np.concatenate([trials.pick(names).X, trials.eog], axis=1)
    if not eyes.size:
        return None
    slow = np.stack([part.mean(axis=2) for part in np.array_split(eyes, min(_STEPS, eyes.shape[2]), axis=2)], axis=2)
    # A look that is held shows in the level; under a DC amplifier's drift only its changes do.
    views = (slow, slow - slow.mean(axis=2, keepdims=True))
    best = min(
        (score(_held_out(view.reshape(len(view), -1), trials, folding), trials, folding) for view in views),
        key=lambda scores: scores.p_chance,
    )
    if p_best_of(best.p_chance, len(views)) >= ALPHA:
        return None
    where = ", ".join([*names, *trials.eog_names]) or "the EOG"
    found = f"the slow waveform of {where} alone scores {Measure.of(trials, folding).share(best.confusion):.0%}."
    if not names and set(trials.eog_names) & set(NEAREST_THE_EYES):
        return Notice(
            "eye_movement", f"The eyes move with the class: {found} Those electrodes are left out, as they should be."
        )
    harm = "A model that learns this fails someone who cannot move their eyes."
    return Notice("eye_confound", f"Eye movement gives the class away: {found} {harm}")


def _held_out(F: np.ndarray, trials: Trials, folding: Folding) -> np.ndarray:
    probabilities = np.zeros((len(F), len(trials.classes)))
    for fold in folding.folds:
        probabilities[fold.test] = Lda().fit(F[fold.train], trials.y[fold.train]).predict_proba(F[fold.test])
    return probabilities


def time_confound(trials: Trials) -> Notice | None:
    """Warns if some two classes were not mixed evenly over the files and over time."""
    first = trials.first_of_units
    y, run = trials.y[first], trials.run[first]
    for a, b in combinations(range(len(trials.classes)), 2):
        pair = (y == a) | (y == b)
        if how := _how_uneven(y[pair] == a, run[pair]):
            return Notice(
                "time_confound",
                f"“{trials.classes[a]}” and “{trials.classes[b]}” were recorded {how}, so slow drift can pass for "
                "the task and the scores may be far too high. Record the classes mixed, in random order.",
            )
    return None


def _how_uneven(members: np.ndarray, run: np.ndarray) -> str:
    if not np.intersect1d(run[members], run[~members]).size:
        return "in separate files"
    if _in_blocks(members):
        return "in blocks"
    run = np.unique(run, return_inverse=True)[1]
    share_in_run = (np.bincount(run, members) / np.bincount(run))[run]
    if run.max() and special.chdtrc(run.max(), len(run) * share_in_run.var() / members.var()) < _UNEVEN:
        return "in shares that differ from file to file"
    trend = np.corrcoef(members, np.arange(len(members)))[0, 1]
    return "one mostly before the other" if special.chdtrc(1, len(members) * trend**2) < _UNEVEN else ""


def _in_blocks(members: np.ndarray) -> bool:
    """Wald and Wolfowitz's runs test: far fewer changes of class than a random order would have."""
    n, changes = len(members), np.count_nonzero(np.diff(members))
    expected = 2 * members.sum() * (n - members.sum()) / n
    spread = np.sqrt(expected * (expected - 1) / (n - 1))
    return bool(changes == 1 or (changes <= 0.6 * expected and changes < expected - 2.8 * spread))


def odd_run(trials: Trials) -> Notice | None:
    """Warns if a run's rhythms lie on the head quite unlike those of the other runs of its day."""
    rows, runs = np.array(usable_rows(trials.layout)), np.unique(trials.run)
    if len(runs) < 2 or len(rows) < _FEWEST_TO_KNOW_A_HEAD or trials.sfreq < 64 or not trials.run_names:
        return None
    features, every = BandCovariances(trials.sfreq, RHYTHMS), np.arange(len(rows))
    firsts = {run: np.flatnonzero(trials.run == run)[:_TRIALS_OF_A_RUN] for run in runs}
    centres = {run: centre_of(features(trials.X[np.ix_(firsts[run], rows)]), every) for run in runs}

    @cache
    def are_far(one: int, other: int) -> bool:
        return likeness.distance(centres[one], every, centres[other], every) > _STRANGER

    def is_odd(run: int) -> bool:
        others = [other for other in runs if other != run and trials.run_days[other] == trials.run_days[run]]
        far = [are_far(*sorted((run, other))) for other in others]
        return 2 * sum(far) > len(far)

    if not (odd := [trials.run_names[run] for run in runs if is_odd(run)]):
        return None
    return Notice(
        "odd_run",
        f"The EEG in {listed(odd, 3)} is as unlike the rest as another person's would be. Check whose it is, and how "
        "the cap sat. The accuracy run by run shows whether it matters.",
    )
