"""Which trials train and which test."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError, Notice
from ..eeg.trials import Trials
from ..methods.plan import SCHEMES, Plan
from ..methods.splits import block_of

USUAL_FOLDS = 5
MIN_PER_CLASS = 4
_FEWEST_LATER = 10  # trials of each class on later days, for a verdict to rest on them


@dataclass(frozen=True, eq=False)
class Fold:
    train: np.ndarray
    test: np.ndarray


@dataclass(frozen=True, eq=False)
class Folding:
    scheme: str  # one of SCHEMES; "held-out" for separate test files; "days" for each day after those before it
    folds: tuple[Fold, ...]
    notices: tuple[Notice, ...] = ()

    @property
    def tested(self) -> np.ndarray:
        return np.sort(np.concatenate([fold.test for fold in self.folds]))

    @property
    def description(self) -> str:
        count = len(self.folds)
        return {
            "runs": f"leaving out runs in turn ({count} folds)",
            "blocks": f"{count} folds that follow time",
            "shuffled": f"{count} shuffled folds (optimistic)",
            "held-out": "trained on some files and tested on the others",
            "days": "trained on earlier days and tested on later ones",
        }[self.scheme]


def make_folds(trials: Trials, plan: Plan) -> Folding:
    """Every fold keeps the slices or copies of one trial together, and trains on no sample that it tests."""
    folding = _folds(trials, plan)
    return replace(folding, notices=(*_about_sharing(trials), *folding.notices))


def _about_sharing(trials: Trials) -> list[Notice]:
    if (starts := trials.hidden_starts) is None:
        return []
    steps = np.diff(np.sort(starts))
    overlaps = steps < trials.X.shape[2]
    count = np.sum(np.r_[overlaps, False] | np.r_[False, overlaps])
    how = "share samples with others" if steps[overlaps].any() else "repeat others"
    message = f"{count} of the {len(trials)} trials {how}. None is tested after training on its own samples"
    if (units := len(trials.first_of_units)) < len(trials.first_slices):
        message += f", and all together count as {units} trials"
    return [Notice("shared_samples", f"{message}.")]


def _folds(trials: Trials, plan: Plan) -> Folding:
    require_enough(trials)
    if plan.cv not in (None, *SCHEMES):
        raise InputError(f"There is no kind of folds “{plan.cv}”. Choose from {', '.join(SCHEMES)}.")
    if plan.folds is not None and plan.folds < 2:
        raise InputError("Cross-validation needs at least 2 folds. Ask for more.")
    if plan.test_runs:
        return _checked(trials, "held-out", [np.isin(trials.run, plan.test_runs)])
    if (fresh := _after_screening(trials)) is not None:
        return _testing_only(fresh, trials, plan)
    scheme = plan.cv or ("runs" if _runs_allow_it(trials) else "blocks")
    if scheme == "runs":
        return _by_run(trials, plan.folds)
    return _by_block(trials, scheme, plan.folds, plan.seed)


def later_day_folds(trials: Trials) -> Folding | None:
    """Each day is tested after training on all days before it. None unless there are days enough for that."""
    days, count, folds = trials.day, len(trials.classes), []
    fresh = trials.choices == 1  # a screening run chose the classes, so it cannot test them
    for day in np.unique(days[fresh]):
        if np.bincount(trials.y[days < day], minlength=count).min() >= MIN_PER_CLASS:
            folds.append(Fold(np.flatnonzero(days < day), np.flatnonzero(fresh & (days == day))))
    folding = Folding("days", tuple(folds))
    return folding if folds and np.bincount(trials.y[folding.tested], minlength=count).min() >= _FEWEST_LATER else None


def _after_screening(trials: Trials) -> np.ndarray | None:
    """The newer trials, if the classes were chosen on a screening run and there are enough of those."""
    fresh = np.flatnonzero(trials.choices == 1)
    if not 0 < len(fresh) < len(trials):
        return None
    return fresh if _whole_trials(trials.take(fresh)).min() >= MIN_PER_CLASS else None


def _testing_only(fresh: np.ndarray, trials: Trials, plan: Plan) -> Folding:
    inner, screening = _folds(trials.take(fresh), plan), np.setdiff1d(np.arange(len(trials)), fresh)
    folds = tuple(Fold(np.union1d(screening, fresh[fold.train]), fresh[fold.test]) for fold in inner.folds)
    notice = Notice("screening", "The tasks were chosen on the screening run, so it is trained on but never tested.")
    return Folding(inner.scheme, folds, (*inner.notices, notice))


def require_enough(trials: Trials) -> None:
    if len(trials.classes) < 2:
        raise InputError(f"There is only one class, “{''.join(trials.classes)}”. Choose at least two.")
    if not np.isfinite(trials.X.sum()):
        raise InputError("Some samples are not numbers. Leave out those trials or channels.")
    counts = _whole_trials(trials)
    if counts.min() < MIN_PER_CLASS:
        losses = "".join(f" {notice.message}" for notice in trials.notices if notice.message.startswith("Left out"))
        losses += "" if trials.hidden_starts is None else " Trials that repeat or share samples count once."
        raise InputError(
            f"The class “{trials.classes[counts.argmin()]}” has too few trials: {counts.min()}, where at least "
            f"{MIN_PER_CLASS} are needed. Add a recording, or leave the class out.{losses}"
        )


def _whole_trials(trials: Trials) -> np.ndarray:
    return np.bincount(trials.y[trials.first_of_units], minlength=len(trials.classes))


def _runs_allow_it(trials: Trials) -> bool:
    part = trials.part
    runs = np.unique(part)
    counts = np.array([np.bincount(trials.y[part == run], minlength=len(trials.classes)) for run in runs])
    return len(runs) > 1 and counts.min() > 0 and (counts.sum(axis=0) - counts).min() >= 2


def _by_run(trials: Trials, count: int | None) -> Folding:
    runs = np.unique(trials.part)
    if len(runs) < 2:
        raise InputError("Leaving out runs needs several files. Add one, or use folds that follow time (blocks).")
    parts = np.array_split(runs, min(count or len(runs), len(runs)))
    notices = _fewer_folds(count, len(parts), "there are only that many files; blocks can give more")
    return _checked(trials, "runs", [np.isin(trials.part, part) for part in parts], notices)


def _by_block(trials: Trials, scheme: str, asked: int | None, seed: int) -> Folding:
    """A choice stays whole, so that its held-out scores all come from one decoder."""
    are_choices = len(np.unique(ask := trials.ask)) > 1
    _, first, unit = np.unique(ask if are_choices else trials.units, return_index=True, return_inverse=True)
    order, notices = np.arange(len(first)), ()
    if scheme == "shuffled":
        order = np.random.default_rng(seed).permutation(order)
        message = "Shuffled folds are optimistic: neighbours in time resemble each other, and tomorrow's will not."
        notices = (Notice("optimistic", message),)
    if are_choices:
        count, why = min(asked or USUAL_FOLDS, len(order)), "there are only that many choices"
        blocks = np.array_split(order, count)
    else:
        count = min(asked or USUAL_FOLDS, int(_whole_trials(trials).min()))
        why = "the smallest class has only that many trials"
        block = block_of(trials.y[first[order]], count)
        blocks = [order[block == index] for index in range(count)]
    tests = [np.isin(unit, units) for units in blocks]
    return _checked(trials, scheme, tests, (*_fewer_folds(asked, count, why), *notices))


def _fewer_folds(asked: int | None, made: int, why: str) -> tuple[Notice, ...]:
    return (Notice("folds", f"Used {made} folds instead of {asked}: {why}."),) if asked and made < asked else ()


def _checked(trials: Trials, scheme: str, tests: list[np.ndarray], notices: tuple[Notice, ...] = ()) -> Folding:
    folds = tuple(Fold(np.flatnonzero(~_touching(trials, test)), np.flatnonzero(test)) for test in tests)
    tested = {trials.classes[label] for test in tests for label in trials.y[test]}
    if untested := [name for name in trials.classes if name not in tested]:
        raise InputError(f"The test files have no trial of “{untested[0]}”. Choose files that have every class.")
    for fold in folds:
        counts = np.bincount(trials.y[fold.train], minlength=len(trials.classes))
        if counts.min() < 2:
            remedy = "Add a file that has them, or use folds that follow time (blocks)"
            raise InputError(
                f"Apart from those that are tested, too few trials of “{trials.classes[counts.argmin()]}” are left "
                f"to train on. {remedy if scheme in ('runs', 'held-out') else 'Shorten the windows, which overlap'}."
            )
    return Folding(scheme, folds, notices)


def _touching(trials: Trials, test: np.ndarray) -> np.ndarray:
    """The test trials, and any other whose window shares samples with one of them."""
    touching = test if trials.hidden_starts is None else _within(trials.X.shape[2], trials.hidden_starts, test)
    if trials.disjoint:
        return touching
    span = trials.X.shape[2] * trials.slices
    time = trials.run * (np.ptp(trials.resampled_onset) + 2 * span) + trials.resampled_onset
    return touching | _within(span, time, test)


def _within(span: int, time: np.ndarray, test: np.ndarray) -> np.ndarray:
    tested = np.sort(time[test])
    return np.searchsorted(tested, time + span) > np.searchsorted(tested, time - span, "right")
