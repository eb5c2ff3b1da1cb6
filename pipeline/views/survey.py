"""Where to look: the spatial filter, band and electrodes in which the classes differ most."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..base.errors import InputError, NotApplicable
from ..base.tables import Table
from ..base.wording import all_of
from ..eeg.montage import Layout
from ..eeg.trials import Trials
from ..evaluate.confounds import time_confound
from ..methods.decoder import features_of
from ..methods.features.filters import cosine_transform, passband
from ..methods.features.spectra import SILENCE
from ..methods.reduce.acsfc import fisher_scores
from ..methods.reference import NARROW_BANDS, USUAL_BAND
from .luck import luck_level, shuffled_fisher
from .scores import Band, Pair, Pick, class_pairs, require_classes
from .spatial_filters import AS_RECORDED, filters_for, mixing

NOTHING = "No single electrode tells the classes apart better than luck"
_SHOWN = 2  # electrodes
_NEIGHBOURLY = 0.35  # head radii within which two electrodes see the same source; C3 is 0.4 from Cz


@dataclass(frozen=True)
class Look:
    spatial: str
    band: Band
    electrodes: tuple[str, ...]
    found: bool  # whether the data chose them. If luck explains everything, they are the usual ones.

    @property
    def setting(self) -> str:
        return f"{hertz(self.band)}, {self.spatial}"


@dataclass(frozen=True, eq=False)
class Survey:
    layout: Layout
    filters: tuple[str, ...]
    bands: tuple[Band, ...]
    pairs: Sequence[Pair]
    power: np.ndarray  # (trials, filters, bands, channels) in dB
    scores: np.ndarray  # Fisher's J, (pairs, filters, bands, channels)
    shuffled: np.ndarray  # the highest of them under each shuffle of the labels
    caveat: str

    @property
    def luck(self) -> float:
        return luck_level(self.shuffled)

    def note(self, luck: float | None = None) -> str:
        counts = zip(self.power.shape[:0:-1], ("electrode", "band", "spatial filter"), strict=True)
        tried = [f"{count} {what}s" for count, what in counts if count > 1] or ["one score"]
        level = f"Luck alone gives J up to {luck or self.luck:.2g}, allowing for the choice among {all_of(tried)}."
        return f"{level} {self.caveat}".strip()

    def of(self, spatial: str, pair: Pair | None = None) -> np.ndarray:
        """(channels, bands) for one pair of classes, or the best of any pair."""
        scores = self.scores[self.pairs.index(pair)] if pair in self.pairs else self.scores.max(axis=0)
        return scores[self.filters.index(spatial)].T

    def look(self, evidence: np.ndarray, spatial: str | None) -> Look:
        """Where the evidence (filters, bands, channels), as a multiple of the level of luck, is strongest."""
        allowed = [self.filters.index(spatial)] if spatial in self.filters else list(range(len(self.filters)))
        if evidence[allowed].max() <= 1:
            return _usual_look(self.layout, self.filters[allowed[-1]])
        which, band, _ = np.unravel_index(evidence[allowed].argmax(), evidence[allowed].shape)
        peaks = peaks_of(self.layout, evidence[allowed[which], band])
        return Look(self.filters[allowed[which]], self.bands[band], peaks, True)

    def telling_bands(self, spatial: str, electrodes: Sequence[str]) -> list[Band]:
        """Where some of these electrodes beats luck. Bands that overlap are joined."""
        scores = self.of(spatial)[[self.layout.channels.index(name) for name in electrodes]].max(axis=0)
        telling = [band for band, passes in zip(self.bands, scores > self.luck, strict=True) if passes]
        joined: list[Band] = []
        for low, high in [band for band in telling if band in NARROW_BANDS] or telling:
            joined.append((joined.pop()[0] if joined and low <= joined[-1][1] else low, high))
        return joined

    def picks(self, spatial: str, pair: Pair | None = None) -> list[Pick]:
        """The electrodes that beat luck, each with the number of bands in which it does."""
        scores = self.of(spatial, pair)
        counts, best = (scores > self.luck).sum(axis=1), scores.max(axis=1)
        order = [row for row in np.argsort(-best, kind="stable") if counts[row]]
        return [Pick(self.layout.channels[row], int(counts[row]), score=float(best[row])) for row in order]

    def table(self, spatial: str, pair: Pair | None = None) -> Table:
        luck = self.luck
        rows = [
            (self.layout.channels[row], spatial, *self.bands[band], float(score), bool(score > luck))
            for (row, band), score in np.ndenumerate(self.of(spatial, pair))
        ]
        return Table(("Electrode", "Spatial filter", "From (Hz)", "To (Hz)", "Fisher's J", "Beyond luck"), rows)


_surveys: WeakKeyDictionary[Trials, Survey] = WeakKeyDictionary()


def survey_of(trials: Trials) -> Survey:
    """Every view asks, so the answer lives as long as its trials."""
    if trials not in _surveys:
        require_classes(trials)
        filters, bands = filters_for(trials.layout), _bands_for(trials)
        power = decibels(trials, filters, bands)
        scores, shuffled = fisher_scores(power, trials.y), shuffled_fisher(power, trials)
        pairs, caveat = class_pairs(trials), drift_caveat(trials)
        _surveys[trials] = Survey(trials.layout, filters, bands, pairs, power, scores, shuffled, caveat)
    return _surveys[trials]


def drift_caveat(trials: Trials) -> str:
    return "The classes were not mixed in time, so drift can pass for a difference." if time_confound(trials) else ""


def look_at(trials: Trials, band: Band | None = None, spatial: str | None = None) -> Look:
    """The data choose what is not given. The electrodes are those of the best band, whichever is given."""
    try:
        survey = survey_of(trials)
    except InputError:  # there is nothing to compare
        look = _usual_look(trials.layout, spatial if spatial in filters_for(trials.layout) else AS_RECORDED)
    else:
        look = survey.look(survey.scores.max(axis=0) / max(survey.luck, SILENCE), spatial)
    return Look(look.spatial, band or look.band, look.electrodes, look.found)


def decibels(trials: Trials, filters: Sequence[str], bands: Sequence[Band]) -> np.ndarray:
    """Power as (trials, filters, bands, channels)."""
    samples = trials.X.shape[2]
    gains = np.zeros((len(bands), samples))
    for row, band in zip(gains, bands, strict=True):
        where, gain = passband(samples, trials.sfreq, band)
        row[where] = gain**2 / samples
    needed, mixings = gains.any(axis=0), np.array([mixing(trials.layout, spatial) for spatial in filters])

    def power(X: np.ndarray) -> np.ndarray:
        return gains[:, needed] @ (mixings @ cosine_transform(X)[:, None, :, needed]).mT ** 2

    return 10 * np.log10(features_of(power, trials.X) + SILENCE)


def hertz(band: Band) -> str:
    return "{:g}–{:g} Hz".format(*band)


def drawable(band: Band, sfreq: float) -> Band:
    return (band[0] if band[0] < sfreq / 2 else 0.0), min(band[1], sfreq / 2)


def _bands_for(trials: Trials) -> tuple[Band, ...]:
    """Those that the rate and the window allow."""
    bands = []
    for band in (band for band in NARROW_BANDS if band[1] <= trials.sfreq / 2):
        with suppress(NotApplicable):
            passband(trials.X.shape[2], trials.sfreq, band)
            bands.append(band)
    return (*bands, drawable(USUAL_BAND, trials.sfreq))


def _usual_look(layout: Layout, spatial: str) -> Look:
    hands = tuple(name for name in ("C3", "C4") if name in layout.channels)
    return Look(spatial, drawable(USUAL_BAND, layout.sfreq), hands or layout.channels[:_SHOWN], False)


def peaks_of(layout: Layout, evidence: np.ndarray) -> tuple[str, ...]:
    """The best electrodes that beat luck, passing over the neighbours of a better one."""
    positions, peaks = layout.positions, []
    for name in (layout.channels[row] for row in np.argsort(-evidence, kind="stable") if evidence[row] > 1):
        placed = [positions[peak] for peak in peaks if peak in positions and name in positions]
        if all(math.dist(positions[name], place) > _NEIGHBOURLY for place in placed):
            peaks.append(name)
    return tuple(peaks[:_SHOWN])
