"""Where on the head a task may show. Each hypothesis is one or two linear views of `Recentring`'s features."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..features.filters import Band
from ..features.rhythms import EARLY, EDGES, WHOLE

HAND = 0.4 - 0.08j  # between C4 and CP4, as x + iy; the other hand is its mirror image
FEET = 0j
HAND_REACH, STRIP_REACH = 0.17, 0.2  # neighbours in the 10–10 system are 0.2 apart
# Upper mu and upper beta follow the limb. Lower mu mostly follows attention.
RHYTHM_WEIGHTS = (0.6, 1.0, 0.8, 1.0)

_TRIALS_AT_ONCE = 128  # so that the features of all are not copied twice


@dataclass(frozen=True, eq=False)
class View:
    """Some mixtures of some features. The weights that it allows are a sum of its directions."""

    columns: np.ndarray  # the features that it looks at, as (bands, electrodes or couplings)
    bands: np.ndarray  # (bands, bands): how it mixes the bands
    electrodes: np.ndarray | None = None  # (electrodes, mixtures); None keeps each as it is

    @property
    def gain(self) -> float:
        """The most that it takes of any electrode, which is tiny if all are far from its region."""
        return 1.0 if self.electrodes is None else float(np.abs(self.electrodes).max())

    def of(self, F: np.ndarray) -> np.ndarray:
        """(trials, directions)"""
        mixed = np.empty((len(F), *self.columns.shape))
        for start in range(0, len(F), _TRIALS_AT_ONCE):
            some = slice(start, start + _TRIALS_AT_ONCE)
            np.matmul(self.bands, F[some].take(self.columns, axis=1), out=mixed[some])
        return (mixed if self.electrodes is None else mixed @ self.electrodes).reshape(len(F), -1)

    def weights(self, of_directions: np.ndarray) -> np.ndarray:
        """(*columns.shape, classes): the weights that give the same scores as these (directions, classes)."""
        mixed = self.bands.T @ of_directions.T.reshape(of_directions.shape[1], len(self.bands), -1)
        return (mixed if self.electrodes is None else mixed @ self.electrodes.T).transpose(1, 2, 0)


@dataclass(frozen=True)
class Hypothesis:
    views: tuple[View, ...]  # each is expected to explain as much as the other
    belief: float = 1.0  # before any trial is seen


def hypotheses(places: np.ndarray, bands: Sequence[Band], features: int) -> list[Hypothesis]:
    """`places` is (electrodes, 2), with NaN where the position is not known."""
    count = len(places)
    powers = np.arange(2 * len(bands) * count).reshape(2, len(bands), count)
    spots = np.where(np.isnan(places[:, 0]), 99, places[:, 0] + 1j * places[:, 1])
    rhythms = np.diag([RHYTHM_WEIGHTS[i] for i in rhythm_of(bands).clip(0, len(RHYTHM_WEIGHTS) - 1)])
    # Each region with the span in which it usually shows best.
    regions = [(_side_against_side(spots), EARLY), (np.diag(_motor_strip(spots)), WHOLE), (np.eye(count), WHOLE)]
    regions = [(region, best) for region, best in regions if region.any()]
    found = [Hypothesis((View(powers[span], rhythms, region),)) for region, _ in regions for span in (EARLY, WHOLE)]
    found += [Hypothesis((View(powers[WHOLE][:, [one]], rhythms),), 1 / count) for one in range(count)]
    if features > powers.size:
        # A source of mu is mostly a source of beta too, so each band is seen with the mean of all added to it.
        alike = np.eye(len(bands)) + 1 / len(bands)
        couplings = View(np.arange(powers.size, features).reshape(len(bands), -1), alike)
        found.append(Hypothesis((couplings,)))
        # These are the slow ones to fit, so one span stands for both, and counts twice.
        found += [Hypothesis((View(powers[best], rhythms, region), couplings), 2.0) for region, best in regions]
    return found


def rhythm_of(bands: Sequence[Band]) -> np.ndarray:
    """The index of the standard rhythm that holds the middle of each band; out of range if none does."""
    return np.searchsorted(EDGES, np.mean(bands, axis=1)) - 1


def _motor_strip(spots: np.ndarray) -> np.ndarray:
    return np.max([_near(spots, site, STRIP_REACH) for site in (HAND, -HAND.conjugate(), FEET)], axis=0)


def _side_against_side(spots: np.ndarray) -> np.ndarray:
    """(electrodes, pairs): each electrode less its mirror image, which cancels what both sides share."""
    hand = np.abs(_near(spots, HAND, HAND_REACH) - _near(spots, -HAND.conjugate(), HAND_REACH))
    sides = np.real(spots)
    lateral = np.flatnonzero(np.abs(sides) > 0.05)
    pairs = set()
    for one in lateral:
        if len(across := lateral[sides[lateral] * sides[one] < 0]):
            other = across[np.abs(spots[across] + spots[one].conjugate()).argmin()]
            pairs.add((min(one, other), max(one, other)))
    differences = np.zeros((len(spots), len(pairs)))
    for column, (one, other) in enumerate(sorted(pairs)):
        differences[[one, other], column] = np.sqrt(hand[one] * hand[other]) * np.array([1, -1])
    return differences


def _near(spots: np.ndarray, site: complex, reach: float) -> np.ndarray:
    return np.exp(-0.5 * (np.abs(spots - site) / reach) ** 2)
