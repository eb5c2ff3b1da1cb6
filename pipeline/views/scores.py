"""Which electrodes and frequencies tell the classes apart, and which of them a method keeps."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..base.errors import InputError
from ..base.tables import Table
from ..eeg.trials import Trials
from ..evaluate.folds import make_folds
from ..evaluate.results import Result
from ..methods.building import decoder_for
from ..methods.decoder import features_of
from ..methods.plan import Plan
from ..methods.reduce.acsfc import fisher_scores, selected
from ..methods.reduce.coordinates import importance
from .luck import luck_level, shuffled_fisher, shuffled_labels

Band = tuple[float, float]
Pair = tuple[str, str]

_RANKING_SHUFFLES = 99
_TOP = 16  # coordinates; of more, most would stay on top merely because few are left over


@dataclass(frozen=True)
class Pick:
    """An electrode that a selection keeps."""

    name: str
    features: int | None = None  # 0 if only some folds kept it
    chosen: int = 0  # by this many folds
    folds: int = 0
    score: float | None = None


@dataclass(frozen=True, eq=False)
class BandScores:
    channels: tuple[str, ...]
    bands: Sequence[Band]
    pairs: Sequence[Pair]
    scores: np.ndarray  # Fisher's J on all trials, (pairs, channels, bands)
    by_fold: Sequence[np.ndarray]  # the same on each fold's training trials
    luck: float  # the J that the best of them passes once in twenty on shuffled labels

    def of(self, pair: Pair | None = None) -> np.ndarray:
        """(channels, bands) for one pair of classes, or the best of any pair."""
        return self.scores[self._which(pair)].max(axis=0)

    def kept(self, threshold: float, pair: Pair | None = None) -> np.ndarray:
        return selected(self.scores[self._which(pair)], threshold)

    def picks(self, threshold: float, pair: Pair | None = None) -> list[Pick]:
        folds = [selected(scores[self._which(pair)], threshold).sum(axis=1) > 0 for scores in self.by_fold]
        return _picks(self.channels, self.kept(threshold, pair).sum(axis=1), folds)

    def table(self, threshold: float, pair: Pair | None = None) -> Table:
        kept = self.kept(threshold, pair)
        rows = [
            (self.channels[row], *self.bands[band], float(score), bool(kept[row, band]))
            for (row, band), score in np.ndenumerate(self.of(pair))
        ]
        return Table(("Electrode", "From (Hz)", "To (Hz)", "Fisher's J", "Kept"), rows)

    def _which(self, pair: Pair | None) -> list[int] | slice:
        return [self.pairs.index(pair)] if pair in self.pairs else slice(None)


@dataclass(frozen=True, eq=False)
class Ranking:
    channels: tuple[str, ...]
    freqs: np.ndarray
    importance: np.ndarray  # (channels, freqs)
    kept: np.ndarray
    cs: np.ndarray  # of the best 1, 2, … coordinates
    pi: np.ndarray
    baseline: np.ndarray  # the mean importance with the labels shuffled, which a coordinate owes to its variance
    top: int
    surviving: int  # how many of the `top` coordinates are there with the labels shuffled too, in the median shuffle

    def relative(self, values: np.ndarray) -> np.ndarray:
        """Importances from 0 for the least to 1 for the most, since only their order counts."""
        return (values - self.importance.min()) / (np.ptp(self.importance) or 1)

    def best_first(self, values: np.ndarray) -> np.ndarray:
        return values.ravel()[np.argsort(-self.importance, axis=None, kind="stable")]

    @property
    def finding(self) -> str:
        survivors = f"with the labels shuffled, {self.surviving} of the top {self.top} stay on top"
        return (
            f"Mostly variance, not the classes: {survivors}"
            if 2 * self.surviving > self.top
            else survivors.capitalize()
        )

    def picks(self) -> list[Pick]:
        return _picks(self.channels, self.kept.sum(axis=1), [])

    def table(self) -> Table:
        order = np.unravel_index(np.argsort(-self.importance, axis=None, kind="stable"), self.kept.shape)
        names = np.array(self.channels)[order[0]]
        columns = (names, self.freqs[order[1]], self.importance[order], self.kept[order], self.cs, self.pi)
        columns += (self.baseline[order],)
        rows = list(zip(range(1, len(names) + 1), *(column.tolist() for column in columns), strict=True))
        headings = ("Rank", "Electrode", "Frequency (Hz)", "Importance", "Kept", "CS so far", "PI so far")
        return Table((*headings, "Importance with shuffled labels"), rows)


def class_pairs(trials: Trials) -> list[Pair]:
    return list(combinations([name for name, count in trials.counts().items() if count], 2))


def require_classes(trials: Trials) -> None:
    if sum(count > 1 for count in trials.counts().values()) < 2:
        raise InputError(
            "This view compares classes, and needs two with at least two trials each. "
            "Choose another class, or record or restore some trials."
        )


_scored: WeakKeyDictionary[Trials, tuple[Plan, BandScores]] = WeakKeyDictionary()


def band_scores(trials: Trials, plan: Plan) -> BandScores:
    """As `acsfc` scores them. Several views ask, so the latest answer lives as long as its trials."""

    if (known := _scored.get(trials)) and known[0] == plan:
        return known[1]
    require_classes(trials)
    powers: Any = decoder_for("acsfc", trials, plan).features
    F = features_of(powers, trials.X)
    by_fold = [fisher_scores(F[train], trials.y[train]) for train in _training_sets(trials, plan)]
    luck = luck_level(shuffled_fisher(F, trials))
    scores = BandScores(trials.channels, powers.bands, class_pairs(trials), fisher_scores(F, trials.y), by_fold, luck)
    _scored[trials] = plan, scores
    return scores


def coordinate_ranking(trials: Trials, plan: Plan) -> Ranking:
    require_classes(trials)
    decoder: Any = decoder_for("coordinate-lda", trials, plan)
    F = features_of(decoder.features, trials.X)
    ranked, X = decoder.reduction.fit(F, trials.y), F.reshape(len(F), -1)
    shuffled = np.array([importance(X, y) for y in shuffled_labels(trials, _RANKING_SHUFFLES)])
    top = min(int(ranked.kept_.sum()), _TOP)
    survivors = np.isin(np.argsort(-shuffled, axis=1)[:, :top], np.argsort(-ranked.importance_, axis=None)[:top])
    found = (ranked.importance_, ranked.kept_, ranked.cs_, ranked.pi_)
    baseline, surviving = shuffled.mean(axis=0).reshape(F.shape[1:]), int(np.median(survivors.sum(axis=1)))
    return Ranking(trials.channels, decoder.features.freqs, *found, baseline, top, surviving)


def picks_of(result: Result, channels: Sequence[str]) -> list[Pick]:
    """What a method's folds kept, with the usual number of features. Nothing if it does not select."""
    masks = [getattr(decoder.reduction, "kept_", None) for decoder in result.decoders]
    counts = np.array([mask.sum(axis=1) for mask in masks if mask is not None and not mask.all()])
    if not len(counts):
        return []
    usual = [np.median(column[column > 0]) + 0.5 if column.any() else 0 for column in counts.T]
    return _picks(channels, np.array(usual, dtype=int), list(counts > 0))


def _picks(channels: Sequence[str], features: np.ndarray, folds: Sequence[np.ndarray]) -> list[Pick]:
    chosen = sum(folds, np.zeros(len(channels), dtype=int))
    picks = [Pick(name, int(features[i]), int(chosen[i]), len(folds)) for i, name in enumerate(channels)]
    return sorted((p for p in picks if p.features or p.chosen), key=lambda p: (-p.chosen, -(p.features or 0)))


def _training_sets(trials: Trials, plan: Plan) -> list[np.ndarray]:
    try:
        folds = make_folds(trials, plan).folds
    except InputError:  # too few trials to fold are still worth a look
        return []
    return [fold.train for fold in folds if set(trials.y[fold.train]) == set(trials.y)]
