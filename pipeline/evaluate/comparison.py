"""Comparing methods on the same folds."""

import logging
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.container import contents_of
from ..base.errors import InputError, NotApplicable, Notice
from ..base.progress import portion
from ..eeg.montage import is_frontal
from ..eeg.trials import Trials
from ..library import borrow
from ..methods.auto import usable_rows
from ..methods.catalogue import caveat_of, checked_settings, method_names, split_name
from ..methods.plan import BEST, LAPLACIAN, RECORDED, REFERENCES, Plan
from ..methods.reduce.laplacian import missing_laplacian
from ..methods.reference import reference_for, require_possible
from .band_levels import BandLevels
from .confounds import confounds, frontal_channels, odd_run
from .flashes import unsuited_to_flashes
from .folds import Folding, later_day_folds, make_folds
from .odd_runs import other_reference, swapped_codes
from .results import Comparison, Result
from .statistics import holm, p_better, score
from .validation import Validation, Validator
from .verdict import verdict_on

MIN_PERMUTATIONS = 20  # fewer can never reach p < 0.05
_AT_THE_END = 1e12  # parts of the progress, for work that is seldom needed and so has no share of it


def compare_trials(trials: Trials, plan: Plan) -> Comparison:
    return list(Comparer(trials).stages(plan))[-1]


class Comparer:
    """Compares methods on one set of trials. Asked again, it computes only what is new."""

    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self._validator = Validator(trials)
        self._nulls: dict[tuple[Validation, int], np.ndarray] = {}
        self._doubts: dict[Hashable, tuple[Notice | None, ...]] = {}

    def stages(self, plan: Plan) -> Iterator[Comparison]:
        """The comparison after each method, and last the whole of it with its verdict."""
        plan = checked_plan(plan)
        folding, prior = make_folds(self.trials, plan), borrowed(self.trials, plan)
        unsuited = unsuited_to_flashes(self.trials, plan) if self.trials.are_flashes else None
        doubts = filter(None, (unsuited, *self._doubts_about(plan, folding)))
        warnings = (*doubts, *reference_notices(self.trials, plan, folding), *folding.notices, *self.trials.notices)
        warnings += prior.notices if prior else ()
        later_days = None if plan.test_runs else later_day_folds(self.trials)
        later = later_days and Comparison(self.trials, replace(plan, permutations=0), later_days, warnings=warnings)
        comparison = Comparison(self.trials, plan, folding, warnings=warnings, later=later)
        for index, name in enumerate(plan.methods):
            with portion(index, len(plan.methods), name):
                comparison = self._with(name, comparison, prior)
            yield comparison
        yield concluded(self._with_swap_check(comparison, prior))

    def _doubts_about(self, plan: Plan, folding: Folding) -> tuple[Notice | None, ...]:
        """They are remembered, and the spectra behind them are not, since those are a sixth as large as the trials."""
        folds = tuple((fold.train.tobytes(), fold.test.tobytes()) for fold in folding.folds)
        key = (folding.scheme, folds, plan.reference == RECORDED)
        if key not in self._doubts:
            levels = BandLevels.of(self.trials.X, self.trials.sfreq)
            self._doubts[key] = (*confounds(self.trials, folding, levels), self._run_that_differs(plan, levels))
        return self._doubts[key]

    def _run_that_differs(self, plan: Plan, levels: BandLevels) -> Notice | None:
        if notice := other_reference(self.trials, levels):
            return notice if plan.reference == RECORDED else None  # any other takes away what all electrodes share
        return self._odd_run

    def _with_swap_check(self, comparison: Comparison, prior: Any) -> Comparison:
        plan, folding, later = comparison.plan, comparison.folding, comparison.later

        def validate(name: str, relabelled: Trials) -> np.ndarray:
            with portion(_AT_THE_END - 1, _AT_THE_END):
                return self._validator.relabelled(relabelled).run(name, plan, folding, prior).probabilities

        try:
            swapped = swapped_codes(self.trials, folding, comparison.scored, validate)
        except NotApplicable:
            return comparison
        if not swapped:
            return comparison
        warnings = (swapped, *comparison.warnings)
        return replace(comparison, warnings=warnings, later=later and replace(later, warnings=warnings))

    def _with(self, name: str, comparison: Comparison, prior: Any) -> Comparison:
        later, parts = comparison.later, 2 if comparison.later else 1
        with portion(0, parts):
            result = self._result(name, comparison.plan, comparison.folding, prior, comparison.warns("eye_confound"))
        if later:
            with portion(1, parts):
                later = self._with(name, later, prior)
        return replace(comparison, results=(*comparison.results, result), later=later)

    def _result(self, name: str, plan: Plan, folding: Folding, prior: Any, recheck: bool) -> Result:
        parts = 1 + recheck + plan.permutations
        try:
            with portion(0, parts):
                found = self._validator.validate(name, plan, folding, prior)
            result = self._scored(name, found, plan, folding)
            if recheck:
                with portion(1, parts):
                    result = self._with_eye_check(result, plan, folding)
            if plan.permutations:
                with portion((1 + recheck) / plan.permutations, parts / plan.permutations):
                    result = replace(result, null_accuracies=self._null(found, name, plan, folding, prior))
            return result
        except NotApplicable as error:
            return Result(name, str(error))
        except Exception as error:  # one method's fault must not cost the others their results
            logging.getLogger("eegsieve").exception("%s failed", name)
            return Result(name, f"It failed unexpectedly: {error!r}")

    def _scored(self, name: str, found: Validation, plan: Plan, folding: Folding) -> Result:
        result = Result(
            name,
            probabilities=found.probabilities,
            seconds=found.seconds,
            sample_accuracy=found.sample_accuracy,
            scores=score(found.probabilities, self.trials, folding),
            note=caveat_of(name, self.trials.layout, plan),
            features_in=found.decoders[0].input_count(self.trials.X[0]),
        )
        if name not in plan.outside:
            return replace(result, decoders=found.decoders)
        counts = [decoder.classifier.feature_count_ for decoder in found.decoders]
        return replace(result, outside_features=round(float(np.median(counts))) or None)

    def _with_eye_check(self, result: Result, plan: Plan, folding: Folding) -> Result:
        # With no frontal electrode it was the EOG that told, and that is never a feature.
        if not frontal_channels(self.trials) or self._never_sees_frontal(result.name, plan, folding):
            return replace(result, without_frontal=result.scores)
        validator = self._without_frontal
        try:
            if validator:
                found = validator.validate(result.name, plan, folding, borrowed(validator.trials, plan))
                return replace(result, without_frontal=score(found.probabilities, self.trials, folding))
        except NotApplicable:
            pass
        return replace(result, note=f"{result.note} It cannot run without the electrodes near the eyes.".strip())

    def _never_sees_frontal(self, name: str, plan: Plan, folding: Folding) -> bool:
        """`auto` leaves them out itself, but a reference, a library and the aligning of days look at all."""
        if not split_name(name, plan.outside)[0].is_auto or plan.reference != RECORDED:
            return False
        if plan.library or self._validator.follows_days(name, plan, folding):
            return False
        return not any(is_frontal(self.trials.channels[row]) for row in usable_rows(self.trials.layout))

    @cached_property
    def _odd_run(self) -> Notice | None:
        return odd_run(self.trials)

    @cached_property
    def _without_frontal(self) -> Validator | None:
        others = [name for name in self.trials.channels if name not in frontal_channels(self.trials)]
        return Validator(self.trials.pick(others)) if others else None

    def _null(self, found: Validation, name: str, plan: Plan, folding: Folding, prior: Any) -> np.ndarray:
        key = (found, plan.permutations)  # the same one comes back only if it was remembered
        if key not in self._nulls:
            self._nulls[key] = self._validator.null_accuracies(name, plan, folding, prior)
        return self._nulls[key]


def checked_plan(plan: Plan) -> Plan:
    """With plain Python values throughout, so that it can be stored."""
    band = None if plan.band is None else (float(plan.band[0]), float(plan.band[1]))
    plan = replace(plan, band=band, seed=int(plan.seed), folds=plan.folds and int(plan.folds))
    if plan.band and not 0 <= plan.band[0] < plan.band[1] < np.inf:
        raise InputError(f"The band {plan.band[0]:g} to {plan.band[1]:g} Hz is empty. Give the lower edge first.")
    if plan.permutations and plan.permutations < MIN_PERMUTATIONS:
        raise InputError(f"A permutation test needs at least {MIN_PERMUTATIONS} shuffles. Ask for more, such as 200.")
    if plan.seed < 0:
        raise InputError("The seed cannot be negative. Give a whole number from 0 up.")
    if not isinstance(plan.reference, str) or plan.reference not in REFERENCES:
        raise InputError(f"There is no reference “{plan.reference}”. Choose from {', '.join(REFERENCES)}.")
    if plan.most_features < 0:
        raise InputError("The number of features cannot be negative. Give a whole number from 1 up.")
    plan = replace(plan, library_contents=contents_of(plan.library))
    return replace(plan, methods=method_names(plan.methods, plan.outside), settings=checked_settings(plan.settings))


def reference_notices(trials: Trials, plan: Plan, folding: Folding) -> tuple[Notice, ...]:
    """What the user should know of the plan's reference. One that these electrodes cannot have is refused."""
    require_possible(plan.reference, trials.layout)
    if plan.reference == LAPLACIAN and (missing := missing_laplacian(trials.layout)):
        return (Notice("chosen_reference", missing),)
    if plan.reference != BEST:
        return ()
    chosen = Counter(reference_for(BEST, trials, fold.train) for fold in folding.folds)
    votes = ", ".join(f"{REFERENCES[name]} in {count}" for name, count in chosen.most_common())
    final = REFERENCES[reference_for(BEST, trials, ~np.isin(trials.run, plan.test_runs))]
    message = f"Each round chose its reference without its test trials: {votes}. A model's will be: {final}."
    return (Notice("chosen_reference", message),)


def borrowed(trials: Trials, plan: Plan) -> Any:
    """What `auto` takes from the plan's library, if the plan has both."""
    if not plan.library or not any(split_name(name, plan.outside)[0].is_auto for name in plan.methods):
        return None
    if contents_of(plan.library) != plan.library_contents:
        raise InputError("The library has changed since these results. Compare again.")
    return borrow(plan.library, trials)


def concluded(comparison: Comparison) -> Comparison:
    """With each method tested against the best, and the verdict.

    As in Hsu's comparisons with the best, the truly best method is seldom called worse.
    """
    comparison = replace(comparison, later=comparison.later and concluded(comparison.later))
    best = replace(comparison, verdict=verdict_on(comparison)).best
    others = [result for result in comparison.scored if result is not best]
    if best and others:
        trials, folding = comparison.trials, comparison.folding
        sides = 2 if len(others) == 1 else 1  # of two methods, either might have come out ahead
        adjusted = holm([sides * p_better(best.probabilities, r.probabilities, trials, folding) for r in others])
        p_best = {best: 1.0} | dict(zip(others, adjusted.tolist(), strict=True))
        comparison = replace(comparison, results=tuple(replace(r, p_best=p_best.get(r)) for r in comparison.results))
    return replace(comparison, verdict=verdict_on(comparison))
