"""Fayzrakhmanov and Bakunov's Figures 3 to 5: LDA's time and its clusters, with and without their ranking."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any

import numpy as np
from scipy.linalg import orthogonal_procrustes

from ...base.errors import Notice
from ...base.parallel import one_blas_thread_each
from ...base.progress import checkpoint, portion
from ...eeg.trials import Trials
from ...methods.classify.base import class_means
from ...methods.decoder import Decoder
from ...methods.plan import Plan
from ...methods.reduce.coordinates import cluster_quality
from ..folds import Fold, make_folds
from ..statistics import balanced_accuracy, confusion_of
from ..validation import Validator
from .experiment import Experiment, People, score_table, shared, stacked, with_defaults
from .findings import Chart, Finding
from .measure import balanced

_BEFORE = "before LDA"
_METHODS = ("spectra-lda", "coordinate-lda")
_SIZE, _USUAL_SIZE = "coordinate-lda.size", 16
_QUARTILES = ("Milliseconds, lower quartile", "Milliseconds, upper quartile")
_COLUMNS = (
    *("Segment", "Method", "Coordinates", "Kept", "Milliseconds", "CS", "PI"),
    *("Held-out CS", "Held-out PI", balanced("Held-out accuracy"), *_QUARTILES),
)
_TITLE = "Time to fit, overlap (CS; lower is better) and separation (PI; higher), in training and held out"
_TWO_CLASSES = "With two classes, our PI is a function of CS, so it is no second opinion."
_TIMINGS = 9  # of each method, on one fold after another
_SHORTEST_TIMING = 0.003  # seconds; a quicker fit is repeated


@dataclass(frozen=True)
class _Variant:
    name: str  # in the table
    words: str  # in the charts
    method: str
    size: int = 0  # 0 is stepwise


@dataclass(frozen=True)
class _Fit:
    """One fold's model, and all that is reported of it."""

    kept: int
    quality: tuple[float, float]  # CS and PI of the training trials
    centres: np.ndarray  # of the training trials' classes in LDA's projection, centred and scaled to length 1
    test: np.ndarray  # the test trials, placed likewise
    probabilities: np.ndarray


def _plan(trials: Trials, plan: Plan) -> Plan:
    plan = shared(replace(plan, band=plan.band or (0.0, trials.sfreq / 2)), _METHODS, "segment")
    return with_defaults(plan, {_SIZE: 0})


def _findings(trials: Trials, plan: Plan) -> Iterator[Finding]:
    if len(trials.classes) == 2:
        yield Notice("two_classes", _TWO_CLASSES)
    folds, plans, records = make_folds(trials, plan).folds, _plans_by_segment(trials, plan), []
    for index, sized in enumerate(plans):
        with portion(index, len(plans)):
            records += _records(trials, sized, folds)
        yield score_table(_COLUMNS, records, _TITLE)
    yield from _charts(records, _variants(plan), len(trials.classes))


def _variants(plan: Plan) -> list[_Variant]:
    """LDA alone, then the ranking as the plan has it, then the paper's other way to rank."""
    given = int(plan.settings[_SIZE])
    size, method = given or _USUAL_SIZE, "coordinate-lda"
    stepwise = _Variant(f"{method}, stepwise", "Stepwise, then LDA", method)
    fixed = _Variant(f"{method}, size {size}", f"Fixed size ({size}), then LDA", method, size)
    asked, other = (fixed, stepwise) if given else (stepwise, fixed)
    asked = replace(asked, name=method, words="Ranking, then LDA")
    return [_Variant("spectra-lda", "LDA alone", "spectra-lda"), asked, other]


def _plans_by_segment(trials: Trials, plan: Plan) -> list[Plan]:
    """The user's segment, or else every power of two from 32 samples that fits the window."""
    if "spectra-lda.segment" in plan.settings:
        return [plan]
    lengths = [2**power for power in range(5, 14) if 2**power <= trials.X.shape[2]] or [trials.X.shape[2]]
    seconds = dict.fromkeys(float(np.clip(length / trials.sfreq, 0.02, 60)) for length in lengths)
    return [with_defaults(plan, {f"{name}.segment": each for name in _METHODS}) for each in seconds]


def _records(trials: Trials, plan: Plan, folds: Sequence[Fold]) -> Iterator[dict[str, Any]]:
    y, tested = trials.y, np.concatenate([fold.test for fold in folds])
    variants = _variants(plan)
    plans = [replace(plan, settings={**plan.settings, _SIZE: variant.size}) for variant in variants]
    validator = Validator(trials)
    ready = [
        {fold: validator.ready_for(fold.train, variant.method, own, None) for fold in folds}
        for variant, own in zip(variants, plans, strict=True)
    ]
    decoder, F = ready[0][folds[0]]
    spectra: Any = decoder.features  # the same for all, but for each fold's reference
    X = {fold: features.reshape(len(y), -1) for fold, (_, features) in ready[0].items()}
    training = np.median([cluster_quality(X[fold][fold.train], y[fold.train]) for fold in folds], axis=0).tolist()
    held_out = cluster_quality(np.vstack([X[fold][fold.test] for fold in folds]), y[tested])
    yield _record([spectra.segment, _BEFORE, F[0].size, F[0].size, None, *training, *held_out, *[None] * 3])
    with one_blas_thread_each():  # or other threads would do some of the work unmeasured
        # In turns, so that a busy moment of the computer's falls on all alike.
        rounds = islice(cycle(folds), _TIMINGS)
        timings = [[_milliseconds(*each[fold], y, fold) for each in ready] for fold in rounds]
    for variant, each, milliseconds in zip(variants, ready, np.transpose(timings), strict=True):
        fits = [_fit(*each[fold], y, fold) for fold in folds]
        kept, *training = np.median([(fit.kept, *fit.quality) for fit in fits], axis=0).tolist()
        lower, median, upper = np.percentile(milliseconds, (25, 50, 75)).tolist()
        confusion = confusion_of(y[tested], np.vstack([fit.probabilities for fit in fits]))
        cells = [spectra.segment, variant.name, F[0].size, round(kept), median, *training]
        cells += [*cluster_quality(_pooled(fits), y[tested]), balanced_accuracy(confusion), lower, upper]
        yield _record(cells, float(np.trace(confusion) / len(tested)))


def _record(cells: Sequence[Any], plain_accuracy: float | None = None) -> dict[str, Any]:
    return dict(zip(_COLUMNS, cells, strict=True)) | {"Held-out accuracy": plain_accuracy}


def _fitted(decoder: Decoder, training: np.ndarray, labels: np.ndarray) -> tuple[Decoder, np.ndarray]:
    """The decoder, and the axes of its LDA."""
    checkpoint()
    fitted = decoder.fitted(training, labels)
    return fitted, fitted.classifier.axes(fitted.reduced(training), labels)


def _milliseconds(decoder: Decoder, F: np.ndarray, y: np.ndarray, fold: Fold) -> float:
    """The processor time of one fit. Unlike the clock's, it does not count the wait for other programs."""
    training, labels = F[fold.train], y[fold.train]
    start, fits = time.thread_time(), 0
    while (seconds := time.thread_time() - start) < _SHORTEST_TIMING or not fits:
        _fitted(decoder, training, labels)
        fits += 1
    return 1000 * seconds / fits


def _fit(decoder: Decoder, F: np.ndarray, y: np.ndarray, fold: Fold) -> _Fit:
    labels = y[fold.train]
    fitted, axes = _fitted(decoder, F[fold.train], labels)
    points = fitted.reduced(F) @ axes
    centres = class_means(points[fold.train], labels)
    middle = centres.mean(axis=0)
    size = np.linalg.norm(centres - middle) or 1.0
    return _Fit(
        fitted.feature_count,
        cluster_quality(points[fold.train], labels),
        (centres - middle) / size,
        (points[fold.test] - middle) / size,
        fitted.probabilities(F[fold.test]),
    )


def _pooled(fits: Sequence[_Fit]) -> np.ndarray:
    """All folds' test trials in one picture, each fold turned so that its classes' centres meet the first fold's.

    Fold by fold there would be so few trials that their centres lay far apart by luck.
    """
    return np.vstack([fit.test @ orthogonal_procrustes(fit.centres, fits[0].centres)[0] for fit in fits])


def _charts(records: list[dict[str, Any]], variants: Sequence[_Variant], classes: int) -> Iterator[Chart]:
    def column(method: str, name: str) -> list[Any]:
        return [record[name] for record in records if record["Method"] == method]

    def against_before(index: str, relate: Any) -> dict[str, list[float | None]]:
        return {
            f"{variant.words}{where}": [
                relate(after, before) if before else None
                for after, before in zip(column(variant.name, name), column(_BEFORE, name), strict=True)
            ]
            for name, where in ((index, ", training"), (f"Held-out {index}", ", held out"))
            for variant in variants
        }

    chart = Chart("", "lines", "Coordinates before the reduction", x=column(_BEFORE, "Coordinates"), log_x=True)
    yield _times(chart, records, variants)
    warning = "With many coordinates any training trials separate, so believe the held-out curves."
    warning += f" {_how_ranked(variants)}"
    series, caption = (
        against_before("CS", lambda after, before: after / before),
        f"CS is overlap: lower is better. {warning}",
    )
    yield replace(
        chart, title="CS (Figure 4)", y_label="CS / CS before LDA", series=series, caption=caption, log_y=True
    )
    series = against_before("PI", lambda after, before: after - before)
    caption = f"PI is separation: higher is better. {warning} {_TWO_CLASSES if classes == 2 else ''}".strip()
    yield replace(chart, title="PI (Figure 5)", y_label="PI − PI before LDA", series=series, caption=caption)


def _times(chart: Chart, records: list[dict[str, Any]], variants: Sequence[_Variant]) -> Chart:
    rows = {each.words: [record for record in records if record["Method"] == each.name] for each in variants}
    return replace(
        chart,
        title="Time to fit (Figure 3)",
        y_label="Processor time (ms)",
        series={words: [row["Milliseconds"] for row in own] for words, own in rows.items()},
        intervals={words: [[row[end] for end in _QUARTILES] for row in own] for words, own in rows.items()},
        caption=f"The median of {_TIMINGS} timings, with their quartiles. {_how_ranked(variants)} Both ways find CS "
        "and PI for all steps in one pass. With more coordinates than trials, our LDA works in the space of the "
        "trials, which keeps it fast.",
    )


def _how_ranked(variants: Sequence[_Variant]) -> str:
    size = variants[1].size
    return f"“Ranking” starts from {size} coordinates." if size else "“Ranking” is stepwise."


def _over_people(people: People) -> Iterator[Finding]:
    yield stacked(people, _COLUMNS, _TITLE)


EXPERIMENT = Experiment(
    "ranking",
    "Fayzrakhmanov and Bakunov",
    "Does ranking make LDA faster without worse clusters?",
    _plan,
    _findings,
    _over_people,
)
