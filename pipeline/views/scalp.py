"""Values to draw on a head."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.tables import Table
from ..eeg.montage import Position
from ..eeg.trials import Trials
from ..evaluate.results import Result
from ..methods.decoder import features_of
from ..methods.features.covariances import Covariances
from ..methods.plan import Plan
from ..methods.reduce.acsfc import fisher_scores
from ..methods.reduce.csp import Csp
from .luck import luck_level, shuffled_fisher
from .projection import project_csp, share_of_trials
from .scores import Band, Pair, Pick, class_pairs, require_classes
from .survey import NOTHING, Look, decibels, hertz, look_at, survey_of

_PATTERNS = "Patterns, not filters: how strongly each source shows at each electrode. Their sign means nothing."
LUCK_KEY = "A diamond marks an electrode that is beyond luck. A map without any is hatched."
_HATCHED = "Hatching marks what may be luck."
_FILTERS = 6  # for two classes


@dataclass(frozen=True, eq=False)
class Maps:
    channels: tuple[str, ...]
    positions: Mapping[str, Position]
    titles: Sequence[str]
    values: np.ndarray  # (maps, channels)
    label: str  # what the colours stand for
    signed: bool = True
    note: str = ""
    luck: float = 0.0  # the value that luck reaches, if that is the same at every electrode
    evidence: np.ndarray | None = None  # or else, for each value: above 1 where luck does not explain it
    headline: str = ""
    look: Look | None = None
    reach: float = 0.0  # the colours go at least this far

    def of(self, index: int) -> dict[str, float]:
        return dict(zip(self.channels, self.values[index].tolist(), strict=True))

    def sure(self, index: int) -> np.ndarray:
        """For each channel of a map, whether it was tested against luck and passed."""
        if self.evidence is not None:
            return self.evidence[index] > 1
        return np.abs(self.values[index]) > (self.luck or np.inf)

    def beyond_luck(self) -> list[Pick]:
        """The electrodes of the first map that are beyond luck, the strongest first."""
        values = self.values[0]
        order = np.argsort(-np.abs(values), kind="stable")
        return [Pick(self.channels[row], score=float(values[row])) for row in order if self.sure(0)[row]]

    def table(self) -> Table:
        rows = [
            (name, *self.positions.get(name, (None, None)), *values)
            for name, values in zip(self.channels, self.values.T.tolist(), strict=True)
        ]
        return Table(("Electrode", "x (to the right)", "y (to the nose)", *self.titles), rows)


def fisher_map(trials: Trials, band: Band | None = None, spatial: str | None = None, pair: Pair | None = None) -> Maps:
    """Fisher's J of each electrode's log power, for one pair of classes or the best of any.

    Here and below, the data choose the band and the spatial filter unless they are given.
    """
    look, _, scores, luck = _compared(trials, band, spatial, pair)
    return Maps(
        trials.channels,
        trials.layout.positions,
        ["Fisher's J"],
        scores[None],
        "Difference (Fisher's J)",
        signed=False,
        note=_luck_note(trials, scores, luck),
        luck=luck,
        headline=f"{'Where the classes differ' if scores.max() > luck else NOTHING} ({look.setting})",
        look=look,
    )


def difference_map(
    trials: Trials, band: Band | None = None, spatial: str | None = None, pair: Pair | None = None
) -> Maps:
    """Mean power in the first class of the pair, less that in the second."""
    require_classes(trials)
    pair = pair or class_pairs(trials)[0]
    look, power, scores, luck = _compared(trials, band, spatial, pair)
    first, second = (power[trials.y == trials.classes.index(name)].mean(axis=0) for name in pair)
    label = "{} − {} (dB)".format(*pair)
    return Maps(
        trials.channels,
        trials.layout.positions,
        [label],
        (first - second)[None],
        label,
        note=_luck_note(trials, scores, luck),
        evidence=scores[None] / (luck or 1),
        headline=f"{'Difference in power between the classes' if scores.max() > luck else NOTHING} ({look.setting})",
        look=look,
    )


def csp_maps(trials: Trials, band: Band | None, plan: Plan, pair: Pair | None = None) -> Maps:
    """Patterns, not filters: a filter also weights electrodes that only serve to cancel noise."""
    require_classes(trials)
    look = look_at(trials, band)
    trials = trials.of_classes(pair or [name for name, count in trials.counts().items() if count])
    count, F = len(trials.classes), features_of(Covariances(trials.sfreq, look.band), trials.X)
    patterns = Csp(_FILTERS if count == 2 else 2).fit(F, trials.y).patterns_
    if count > 2:
        titles = [f"{more} power in {name}" for more in ("More", "Less") for name in trials.classes]
    else:
        order = sorted(range(patterns.shape[1]), key=lambda i: i % 2)
        patterns, titles = (
            patterns[:, order],
            [f"{i // 2 + 1}: less power in {trials.classes[1 - i % 2]}" for i in order],
        )
    maps = replace(_patterns(trials, patterns, titles[: patterns.shape[1]]), look=look)
    if _csp_separates(trials, look.band, plan):
        return replace(maps, headline=f"The sources that differ most in {hertz(look.band)} (CSP patterns)")
    return _doubted(maps, f"These CSP patterns do not separate held-out trials in {hertz(look.band)}, and may be luck")


def has_patterns(reduction: Any) -> bool:
    return hasattr(reduction, "patterns_")


def has_artifacts(reduction: Any) -> bool:
    return hasattr(reduction, "artifact_patterns_")


def pattern_maps(trials: Trials, result: Result, fold: int) -> Maps:
    """Those of the method's own spatial filters, in one fold."""
    decoder: Any = result.decoders[fold]
    titles = [f"Pattern {i + 1}" for i in range(decoder.reduction.patterns_.shape[1])]
    for i, band in enumerate(getattr(decoder.reduction, "bands_", ())):
        titles[i] += f", {hertz(decoder.features.bands[band])}"
    maps = _patterns(trials, decoder.reduction.patterns_, titles)
    maps = replace(maps, headline=f"The patterns that {result.name} found", note=f"{maps.note} {chance_note(result)}")
    return maps if result.beats_chance else _doubted(maps, f"{result.name} does not beat chance, so these may be luck")


def artifact_maps(trials: Trials, result: Result, fold: int) -> Maps:
    reduction = result.decoders[fold].reduction
    titles = [f"{i}: {kind}" for i, kind in enumerate(reduction.artifact_kinds_, 1)]
    maps = _patterns(trials, reduction.artifact_patterns_, titles)
    return replace(maps, headline=f"The ICA components that {result.name} removed")


def chance_note(result: Result) -> str:
    verdict = "" if result.beats_chance else ", which luck could do"
    return f"{result.name} gets {share_of_trials(result.scores)} right{verdict}." if result.scores else ""


def _compared(
    trials: Trials, band: Band | None, spatial: str | None, pair: Pair | None
) -> tuple[Look, np.ndarray, np.ndarray, float]:
    """The look, the power (trials, channels) in it, each channel's J, and the level of luck.

    A band of the user's own counts as one more try, on top of those of the survey.
    """
    survey, look = survey_of(trials), look_at(trials, band, spatial)
    tried = decibels(trials, survey.filters, [look.band])[:, :, 0]
    power = tried[:, survey.filters.index(look.spatial)]
    scores = fisher_scores(power, trials.y)
    scores = scores[survey.pairs.index(pair)] if pair in survey.pairs else scores.max(axis=0)
    return look, power, scores, luck_level(survey.shuffled, shuffled_fisher(tried, trials))


def _luck_note(trials: Trials, scores: np.ndarray, luck: float) -> str:
    weak = "" if scores.max() > luck else " A method that pools many electrodes may still find a weak difference."
    return f"{LUCK_KEY} {survey_of(trials).note(luck)}{weak}"


def _csp_separates(trials: Trials, band: Band, plan: Plan) -> bool:
    try:
        return project_csp(trials, band, plan, held_out=True).separates
    except InputError:  # too few trials to hold any out
        return False


def _doubted(maps: Maps, headline: str) -> Maps:
    return replace(maps, headline=headline, evidence=np.zeros_like(maps.values), note=f"{maps.note} {_HATCHED}")


def _patterns(trials: Trials, patterns: np.ndarray, titles: Sequence[str]) -> Maps:
    """A pattern's size and sign mean nothing, so each is scaled to a peak of 1."""
    peaks = patterns[np.abs(patterns).argmax(axis=0), np.arange(patterns.shape[1])]
    scaled = (patterns / np.where(peaks, peaks, 1)).T
    return Maps(trials.channels, trials.layout.positions, titles, scaled, "Share of the peak", note=_PATTERNS)
