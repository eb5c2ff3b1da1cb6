"""What each electrode is measured against, before any method sees it."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..base.errors import InputError, NotApplicable
from ..eeg.montage import Layout
from ..eeg.trials import Trials
from .decoder import Features, features_of
from .features.filters import cosine_transform, passband
from .features.spectra import SILENCE
from .fisher import fisher_scores
from .plan import AVERAGE, BEST, LAPLACIAN, RECORDED
from .reduce.laplacian import NEIGHBOURS, laplacian
from .storing import stored_as

NARROW_BANDS = (
    (4.0, 8.0),
    (6.0, 10.0),
    (8.0, 12.0),
    (10.0, 14.0),
    (12.0, 16.0),
    (14.0, 20.0),
    (18.0, 24.0),
    (22.0, 30.0),
)
USUAL_BAND = (8.0, 30.0)


@stored_as("referenced")
@dataclass(frozen=True)
class Referenced:
    """Features of the signal under another reference. Their own attributes, such as `bands`, show through."""

    features: Features
    reference: str
    mixing: np.ndarray = field(compare=False)  # (channels, channels): each row makes one referenced electrode

    def __call__(self, X: np.ndarray) -> np.ndarray:
        return self.features(self.mixing @ X)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "features":  # copying asks for these before there are any fields
            raise AttributeError(name)
        return getattr(self.features, name)

    def sources_of(self, rows: np.ndarray) -> np.ndarray:
        """The recorded electrodes that these referenced ones are made from."""
        return np.flatnonzero(self.mixing[rows].any(axis=0))


def referenced(features: Features, layout: Layout, reference: str) -> Features:
    """Electrodes that are too few for the reference stay as recorded."""
    if reference == RECORDED or obstacle_to(reference, layout):
        return features
    return Referenced(features, reference, mixing_for(reference, layout))


def mixing_for(reference: str, layout: Layout) -> np.ndarray:
    """(channels, channels): each row makes one referenced electrode."""
    count = len(layout.channels)
    if reference == RECORDED or obstacle_to(reference, layout):
        return np.eye(count)
    return laplacian(layout).T if reference == LAPLACIAN else np.eye(count) - 1 / count


def obstacle_to(reference: str, layout: Layout) -> str:
    """Why these electrodes cannot have the reference; empty if they can."""
    if reference == LAPLACIAN and len(layout.positions) <= NEIGHBOURS:
        return f"A Laplacian needs {NEIGHBOURS + 1} electrodes with known positions. Name or place more of them"
    if reference == AVERAGE and len(layout.channels) < 3:  # two would become mirror images of each other
        return "An average reference needs at least 3 electrodes. Choose more of them"
    return ""


def require_possible(reference: str, layout: Layout) -> None:
    if why := obstacle_to(reference, layout):
        raise InputError(f"{why}, or keep the recorded reference (--reference).")


def reference_for(asked: str, trials: Trials, train: np.ndarray, y: np.ndarray | None = None) -> str:
    """For `best`, the one under which some electrode's power in some band has the highest Fisher's J.

    Only the `train` trials count. `y` stands in for the labels of all trials.
    """
    if asked != BEST:
        return asked
    scores = fisher_scores(_log_powers(trials)[train], (trials.y if y is None else y)[train])
    return sensible_references(trials.layout)[scores.max(axis=(0, 2, 3)).argmax()]


def sensible_references(layout: Layout) -> list[str]:
    """Among a few electrodes, a mean would only copy each one into the others."""
    others = (AVERAGE, LAPLACIAN) if len(layout.channels) > NEIGHBOURS else ()
    return [RECORDED, *(reference for reference in others if not obstacle_to(reference, layout))]


_powers: WeakKeyDictionary[Trials, np.ndarray] = WeakKeyDictionary()


def _log_powers(trials: Trials) -> np.ndarray:
    """(trials, references, bands, channels). Every fold asks, so the answer lives as long as its trials."""
    if trials not in _powers:
        mixings = np.array([mixing_for(reference, trials.layout) for reference in sensible_references(trials.layout)])
        gains = _power_gains(trials.X.shape[2], trials.sfreq)
        needed = gains.any(axis=0)

        def power(X: np.ndarray) -> np.ndarray:
            return gains[:, needed] @ (mixings @ cosine_transform(X)[:, None, :, needed]).mT ** 2

        _powers[trials] = np.log(features_of(power, trials.X) + SILENCE)
    return _powers[trials]


def _power_gains(samples: int, sfreq: float) -> np.ndarray:
    """(bands, coefficients), and zero for a band that the rate or the window does not allow."""
    bands = [*(band for band in NARROW_BANDS if band[1] <= sfreq / 2), (USUAL_BAND[0], min(USUAL_BAND[1], sfreq / 2))]
    gains = np.zeros((len(bands), samples))
    for row, band in zip(gains, bands, strict=True):
        with suppress(NotApplicable):
            where, gain = passband(samples, sfreq, band)
            row[where] = gain**2
    return gains
