"""`auto`: the best that can be done without being told anything. docs/auto.md gives the reasons."""

from dataclasses import dataclass

import numpy as np

from ..base.errors import Notice
from ..eeg.montage import Layout, is_frontal, match_channels
from .classify.averaging import ModelAverage
from .classify.hypotheses import rhythm_of
from .decoder import Decoder
from .features.filters import Band
from .features.rhythms import RHYTHMS, RhythmCovariances, rhythm_bands
from .reduce.recentring import Recentring

FEWEST_BEHIND = 3  # with this many other electrodes, the row nearest the eyes is left out


@dataclass(frozen=True, eq=False)
class Prior:
    """What earlier participants say the weights of the log powers should be."""

    weights: np.ndarray  # (spans, RHYTHMS, channels, classes)
    channels: tuple[str, ...]
    participants: tuple[str, ...]  # none, if the library had nothing to lend
    notices: tuple[Notice, ...] = ()


def decoder(layout: Layout, *, band: Band | None = None, prior: Prior | None = None) -> Decoder:
    """Not yet fitted. Nothing in it is random, so it takes no seed."""
    bands, rows = rhythm_bands(layout.sfreq, band), usable_rows(layout)
    names = [layout.channels[row] for row in rows]
    borrowed = _borrowed(prior, names, bands) if prior and prior.participants else None
    classifier = ModelAverage(places_of(names, layout), bands, borrowed)
    return Decoder(RhythmCovariances(layout.sfreq, bands), Recentring(rows), classifier)


def usable_rows(layout: Layout) -> tuple[int, ...]:
    behind = tuple(row for row, name in enumerate(layout.channels) if not is_frontal(name))
    return behind if len(behind) >= FEWEST_BEHIND else tuple(range(len(layout.channels)))


def places_of(names: list[str], layout: Layout) -> np.ndarray:
    """(electrodes, 2), with NaN where the position is not known."""
    positions = layout.positions
    return np.array([positions.get(name, (np.nan, np.nan)) for name in names])


def _borrowed(prior: Prior, names: list[str], bands: tuple[Band, ...]) -> np.ndarray:
    """The prior's weights in the order of these features; zero for an electrode or a band that it lacks."""
    rows, missing = match_channels(names, prior.channels)
    shared = [index for index, name in enumerate(names) if name not in missing]
    weights = np.zeros((2, len(bands), len(names), prior.weights.shape[-1]))
    for index, rhythm in enumerate(rhythm_of(bands)):
        if 0 <= rhythm < len(RHYTHMS):
            weights[:, index, shared] = prior.weights[:, rhythm, rows]
    return weights.reshape(-1, weights.shape[-1])
