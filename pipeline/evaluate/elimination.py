"""Taking electrodes away from `auto`, or for flashes from `evoked`, those that tell least first."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..eeg.trials import Trials
from ..methods import auto, spd
from ..methods.building import decoder_for
from ..methods.classify.base import class_means
from ..methods.decoder import Decoder, features_of
from ..methods.features.filters import Band
from ..methods.features.spectra import SILENCE
from ..methods.features.waveforms import Waveforms
from ..methods.plan import RECORDED, Plan, usual_methods
from ..methods.reduce.recentring import of_electrodes
from ..methods.reference import mixing_for, reference_for

LADDER = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128)  # the electrodes are ranked anew at each of these counts
_SHRINKAGE = 0.01


@dataclass(frozen=True)
class Subset:
    rows: np.ndarray  # of the layout's channels, in their order
    decoder: Decoder  # fitted on those alone
    mixing: np.ndarray | None  # their reference, which is made from those alone too

    def probabilities(self, F: np.ndarray) -> np.ndarray:
        return self.decoder.probabilities(self.features(F))

    def features(self, F: np.ndarray) -> np.ndarray:
        """Its own, from those of all electrodes as recorded."""
        if isinstance(self.decoder.features, Waveforms):
            return F[:, self.rows] if self.mixing is None else self.mixing @ F[:, self.rows]
        own = of_electrodes(F, self.rows) if len(self.rows) < F.shape[-1] else F
        return own if self.mixing is None else (self.mixing @ own @ self.mixing.T).astype(F.dtype)


def method_for(trials: Trials) -> str:
    """The one whose electrodes are taken away."""
    return usual_methods(trials.are_flashes)[0]


def recorded_features(trials: Trials, band: Band | None) -> np.ndarray:
    """Those of any subset, under any reference, can be made from these."""
    return features_of(decoder_for(method_for(trials), trials, Plan(band=band)).features, trials.X)


def shrinking_subsets(
    F: np.ndarray, trials: Trials, train: np.ndarray, counts: Collection[int], plan: Plan, prior: auto.Prior | None
) -> Iterator[Subset]:
    """A subset for each count, largest first, chosen from the `train` trials only. `F` is `recorded_features`."""
    F, y, reference = F[train], trials.y[train], reference_for(plan.reference, trials, train)
    best_first = np.arange(len(trials.channels))
    rungs = {len(best_first), *(count for count in LADDER if min(counts) < count < len(best_first))}
    for count in sorted(rungs | set(counts), reverse=True):
        rows = np.sort(best_first[:count])
        fewer = replace(trials, X=trials.X[:1, rows], channels=tuple(trials.channels[row] for row in rows))
        decoder = decoder_for(method_for(trials), fewer, Plan(band=plan.band), prior)
        subset = Subset(rows, decoder, None if reference == RECORDED else mixing_for(reference, fewer.layout))
        own = subset.features(F)
        reduced = decoder.reduction.fit_transform(own, y)
        decoder.classifier.fit(reduced, y)
        if count in counts:
            yield subset
        if count in rungs and trials.are_flashes:
            limits = decoder.reduction.taming_.limits_
            best_first = rows[_by_response(np.clip(own, -limits, limits), y)]
        elif count in rungs:
            best_first = rows[np.argsort(-_worth(decoder, reduced, y, count), kind="stable")]


def _by_response(F: np.ndarray, y: np.ndarray) -> list[int]:
    """The electrodes of waveforms, best first. The one whose loss least shortens the Mahalanobis distance between the
    two classes goes, again and again. So one that only cancels noise counts, and of two alike one stays."""
    means = class_means(F, y)
    noise = F - means[y]
    by_time = noise.reshape(-1, F.shape[2])
    whitener = spd.inverse_root(_steadied(by_time.T @ by_time))
    by_electrode = (noise @ whitener).swapaxes(0, 1).reshape(F.shape[1], -1)
    covariance, response = _steadied(by_electrode @ by_electrode.T), (means[1] - means[0]) @ whitener
    left, gone = list(range(F.shape[1])), []
    while left:
        precision = np.linalg.inv(covariance[np.ix_(left, left)])
        losses = np.sum((precision @ response[left]) ** 2, axis=1) / np.diag(precision)
        gone.append(left.pop(losses.argmin()))
    return gone[::-1]


def _steadied(covariance: np.ndarray) -> np.ndarray:
    return spd.shrunk(covariance, _SHRINKAGE) + SILENCE * np.eye(len(covariance))


def _worth(decoder: Decoder, reduced: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    """How much each electrode adds to the distance between the classes' scores."""
    means = class_means(reduced, y)
    shares = np.einsum("cf,fc->f", means - means.mean(axis=0), decoder.classifier.weights_)
    worth = np.full(count, -np.inf)
    worth[decoder.needed_channels(count)] = decoder.reduction.by_electrode(shares)
    return worth
