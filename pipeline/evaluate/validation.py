"""Cross-validating methods, and remembering what need not be computed again."""

import threading
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from ..base.errors import NotApplicable
from ..base.parallel import adaptive_map, one_blas_thread_each, parallel_map
from ..base.progress import portion
from ..eeg.trials import Trials
from ..methods.adapting.adapter import Adapter
from ..methods.adapting.fitting import can_adapt, cannot_adapt, fitted_with_calibration
from ..methods.building import decoder_for
from ..methods.catalogue import settings_of, split_name
from ..methods.decoder import Decoder, Features, features_of
from ..methods.plan import Plan
from ..methods.reference import reference_for
from .folds import Fold, Folding
from .statistics import balanced_accuracy, confusion_of

_KEPT_BYTES = 1 << 29
_KEPT_VALIDATIONS = 60
_LARGE_BYTES = 1 << 26  # of features; a fold needs about twice as much again while it is fitted

Item = TypeVar("Item")
Out = TypeVar("Out")


def adapts(name: str, plan: Plan) -> bool:
    return name not in plan.outside and can_adapt(name)


def in_turn(work: Callable[[Item], Out], items: Sequence[Item]) -> list[Out]:
    """In place of `parallel_map` for large folds, and for outside methods, which may not be safe on threads."""
    results = []
    for index, item in enumerate(items):
        with portion(index, len(items)):
            results.append(work(item))
    return results


@dataclass(frozen=True, eq=False)
class Validation:
    probabilities: np.ndarray  # (trials, classes), each from the fold that tested it; NaN if none did
    decoders: tuple[Decoder, ...]  # fitted, one a fold
    seconds: float  # features included, even when they were computed for another method
    sample_accuracy: float | None = None


class Validator:
    """Cross-validates on one set of trials. Features and finished methods are kept for the next call."""

    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self._features: dict[Features, np.ndarray] = {}
        self._seconds: dict[Features, float] = {}  # that each took
        self._validations: dict[Hashable, Validation] = {}
        self._lock = threading.Lock()  # a cancelled job may still be winding down when the next begins

    def relabelled(self, trials: Trials) -> "Validator":
        """For the same samples under other labels. Features see no label, so they are taken over."""
        other = Validator(trials)
        with self._lock:
            other._features, other._seconds = dict(self._features), dict(self._seconds)
        return other

    def validate(self, name: str, plan: Plan, folding: Folding, prior: Any = None) -> Validation:
        method, classifier = split_name(name, plan.outside)
        settings = settings_of(name, plan.settings, plan.outside)
        folds = tuple(fold.test.tobytes() for fold in folding.folds)
        borrowed = _identity(prior) if prior and method.is_auto else None
        what = (name, plan.outside[name]) if name in plan.outside else (method.name, classifier)
        how = (plan.band, plan.seed, plan.adapt, plan.reference, plan.most_features)
        key = (what, how, *settings.items(), folds, borrowed)
        if (validation := self._validations.get(key)) is None:
            validation = self.run(name, plan, folding, prior)
            with self._lock:
                self._validations = dict([*self._validations.items(), (key, validation)][-_KEPT_VALIDATIONS:])
        return validation

    def run(self, name: str, plan: Plan, folding: Folding, prior: Any) -> Validation:
        y = self.trials.y
        if folding.scheme == "held-out" and plan.adapt and not adapts(name, plan):
            raise cannot_adapt(name)
        if self.follows_days(name, plan, folding):
            return self._as_a_model_would(name, plan, folding, prior, self.trials)
        with portion(0, 5):
            ready = {fold: self.ready_for(fold.train, name, plan, prior) for fold in folding.folds}
        feature_seconds = sum(self._seconds[features] for features in {each.features for each, _ in ready.values()})
        probabilities, votes = np.full((2, len(y), len(self.trials.classes)), np.nan)

        def test(fold: Fold, fitted: Decoder, reduced: np.ndarray) -> Decoder:
            if fitted.judges_samples:
                probabilities[fold.test], votes[fold.test] = fitted.classifier.assess(reduced)
            else:
                probabilities[fold.test] = fitted.classifier.predict_proba(reduced)
            return fitted

        def fit_and_test(fold: Fold) -> Decoder:
            decoder, F = ready[fold]
            fitted = decoder.fitted_on(fold.train, F, y)
            return test(fold, fitted, fitted.reduced(F[fold.test]))

        spread = in_turn if name in plan.outside else parallel_map
        if _fills_the_machine(*ready[folding.folds[0]]):
            spread = _large_folds_in_turn
        start = time.perf_counter()
        with portion(0.25, 1.25):
            together = zip(folding.folds, _fitted_together(ready, y), strict=False)
            decoders = tuple(test(fold, fitted, reduced[fold.test]) for fold, (fitted, reduced) in together)
            decoders = decoders or tuple(spread(fit_and_test, folding.folds))
        tested = folding.tested
        _require_finite(probabilities[tested])
        validation = Validation(probabilities, decoders, feature_seconds + time.perf_counter() - start)
        if decoders[0].judges_samples:
            return replace(validation, sample_accuracy=float(votes[tested, y[tested]].sum() / votes[tested].sum()))
        return validation

    def ready_for(
        self, train: np.ndarray, name: str, plan: Plan, prior: Any, y: np.ndarray | None = None
    ) -> tuple[Decoder, np.ndarray]:
        """The method, not yet fitted, and its features of every trial. Only `train` helps to choose the reference."""
        decoder = self._decoder(train, name, plan, prior, y)
        return decoder, self.features(decoder.features)

    def _decoder(self, train: np.ndarray, name: str, plan: Plan, prior: Any, y: np.ndarray | None) -> Decoder:
        reference = reference_for(plan.reference, self.trials, train, y)
        return decoder_for(name, self.trials, replace(plan, reference=reference), prior)

    def follows_days(self, name: str, plan: Plan, folding: Folding) -> bool:
        return (
            folding.scheme in ("held-out", "days") and adapts(name, plan) and bool(plan.adapt or self.trials.day.any())
        )

    def _as_a_model_would(self, name: str, plan: Plan, folding: Folding, prior: Any, trials: Trials) -> Validation:
        """With the training days aligned, and adapting to each tested day if the plan says so."""
        probabilities, start = np.full((len(trials), len(trials.classes)), np.nan), time.perf_counter()

        def test(fold: Fold) -> Decoder:
            decoder = self._decoder(fold.train, name, plan, prior, trials.y)
            fitted, calibration = fitted_with_calibration(name, decoder, trials.take(fold.train), plan.band)
            for day in np.unique(trials.day[fold.test]):
                tested = fold.test[trials.day[fold.test] == day]
                X = trials.X[tested][:, fitted.needed_channels(len(trials.channels))]
                predict = partial(fitted.of_needed_channels, channels=len(trials.channels))
                probabilities[tested] = Adapter(calibration, predict).in_turn(X) if plan.adapt else predict(X)
            return fitted

        decoders = tuple(parallel_map(test, folding.folds))
        return Validation(probabilities, decoders, time.perf_counter() - start)

    def features(self, features: Features) -> np.ndarray:
        """Of every trial."""
        if (found := self._features.get(features)) is None:
            start = time.perf_counter()
            found = features_of(features, self.trials.X)
            found.flags.writeable = False
            with self._lock:
                while sum(F.nbytes for F in self._features.values()) > _KEPT_BYTES:
                    del self._features[next(iter(self._features))]
                self._features[features] = found
                self._seconds[features] = time.perf_counter() - start
        return found

    def null_accuracies(self, name: str, plan: Plan, folding: Folding, prior: Any) -> np.ndarray:
        """The balanced accuracy under each of the plan's shufflings of the labels, the same for every method."""
        tested = folding.tested
        rngs = np.random.default_rng(plan.seed).spawn(plan.permutations)
        labels = np.array([_shuffled(self.trials, folding, rng) for rng in rngs])
        probabilities = np.full((*labels.shape, len(self.trials.classes)), np.nan)
        if self.follows_days(name, plan, folding):  # aligning the days reads the labels, so nothing can be shared
            for index, y in enumerate(labels):
                with portion(index, len(labels)):
                    found = self._as_a_model_would(name, plan, folding, prior, replace(self.trials, y=y))
                probabilities[index] = found.probabilities
        else:
            spread = in_turn if name in plan.outside else adaptive_map
            for index, fold in enumerate(folding.folds):
                with portion(index, len(folding.folds)), one_blas_thread_each():  # small matrices gain nothing
                    probabilities[:, fold.test] = spread(self._under_any_labels(fold, name, plan, prior), list(labels))
            _require_finite(probabilities[:, tested])
        pairs = zip(labels[:, tested], probabilities[:, tested], strict=True)
        return np.array([balanced_accuracy(confusion_of(*pair)) for pair in pairs])

    def _under_any_labels(self, fold: Fold, name: str, plan: Plan, prior: Any) -> Callable[[np.ndarray], np.ndarray]:
        """From labels for all trials to probabilities for those that the fold tests."""

        @cache
        def under(reference: str) -> Callable[[np.ndarray], np.ndarray]:
            decoder, F = self.ready_for(fold.train, name, replace(plan, reference=reference), prior)
            return decoder.under_any_labels(F[fold.train], F[fold.test])

        return lambda y: under(reference_for(plan.reference, self.trials, fold.train, y))(y[fold.train])


def _fitted_together(
    ready: Mapping[Fold, tuple[Decoder, np.ndarray]], y: np.ndarray
) -> list[tuple[Decoder, np.ndarray]]:
    """Empty if the folds chose different references, and so have different features."""
    (decoder, F), *others = ready.values()
    if any(other is not F for _, other in others):
        return []
    return decoder.fitted_in_folds([fold.train for fold in ready], F, y)


def _fills_the_machine(decoder: Decoder, F: np.ndarray) -> bool:
    """Whether one fold keeps every core busy, so that several at once would only take more memory."""
    return F.nbytes > _LARGE_BYTES and getattr(decoder.reduction, "uses_every_core", False)


def _large_folds_in_turn(work: Callable[[Item], Out], items: Sequence[Item]) -> list[Out]:
    with one_blas_thread_each():  # its idle threads would spin, and take the cores from a fold's own
        return in_turn(work, items)


def _require_finite(probabilities: np.ndarray) -> None:
    if not np.isfinite(probabilities).all():
        raise NotApplicable("It gave no finite probabilities on these trials. Look for faulty channels.")


def _identity(prior: Any) -> str:
    from joblib import hash as content_hash  # late, since only a library needs it

    return str(content_hash(prior))


def _shuffled(trials: Trials, folding: Folding, rng: np.random.Generator) -> np.ndarray:
    """Whole trials swap labels within their fold, so that every fold keeps its class counts."""
    y = trials.y.copy()
    untested = np.setdiff1d(np.arange(len(y)), folding.tested)
    for part in (*(fold.test for fold in folding.folds), untested):
        _, first, group = np.unique(trials.units[part], return_index=True, return_inverse=True)
        y[part] = rng.permutation(trials.y[part][first])[group]
    return y
