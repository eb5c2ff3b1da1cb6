"""A method's three steps: features, reduction, classifier."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.errors import NotApplicable
from ..base.parallel import parallel_map
from .classify.per_sample import PerSample
from .storing import stored_as

Features = Callable[[np.ndarray], np.ndarray]  # a frozen dataclass, so that equal ones can share their result

_CHUNK_VALUES = 1 << 18  # about what fits in a core's cache
_FEW = 16  # windows, which are not worth several threads
MAX_FEATURE_BYTES = 6 << 30


@stored_as("decoder")
@dataclass(frozen=True, eq=False)
class Decoder:
    """`F` below is what `features` gives for some trials, and `y` counts classes from 0.

    A reduction that needs only some channels lists them in `channels_`; the others may then hold anything.
    """

    features: Features
    reduction: Any
    classifier: Any
    feature_count: int = 0  # how many numbers the classifier gets, once fitted

    def fitted(self, F: np.ndarray, y: np.ndarray) -> "Decoder":
        reduction = self.reduction.unfitted()
        reduced = reduction.fit_transform(F, y)
        classifier = self.classifier.unfitted().fit(reduced, y)
        return replace(self, reduction=reduction, classifier=classifier, feature_count=reduced.shape[-1])

    def under_any_labels(self, training: np.ndarray, test: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """A function from labels for `training` to probabilities for `test`. What no label affects is done once."""
        if self.reduction.reads_labels:
            return lambda y: self.fitted(training, y).probabilities(test)
        reduction = self.reduction.unfitted()
        fit, held_out = self.classifier.fitter(reduction.fit_transform(training, None)), reduction.transform(test)
        return lambda y: fit(y).predict_proba(held_out)

    def reduced(self, F: np.ndarray) -> np.ndarray:
        """(trials, features), or (trials, samples, features) from a method that judges single samples."""
        return self.reduction.transform(F)

    def probabilities(self, F: np.ndarray) -> np.ndarray:
        return self.classifier.predict_proba(self.reduced(F))

    def of_needed_channels(self, X: np.ndarray, channels: int) -> np.ndarray:
        """Probabilities for windows that hold only the channels that it needs, of the `channels` it was offered."""
        whole = np.zeros((len(X), channels, X.shape[2]))
        whole[:, self.needed_channels(channels)] = X
        return self.probabilities(self.features(whole) if len(X) <= _FEW else features_of(self.features, whole))

    @property
    def judges_samples(self) -> bool:
        return isinstance(self.classifier, PerSample)

    def needed_channels(self, count: int) -> np.ndarray:
        return np.asarray(getattr(self.reduction, "channels_", np.arange(count)))

    def feature_names(self, channels: Sequence[str]) -> list[str]:
        """What each reduced feature is, such as `C3 8–12 Hz`."""
        if hasattr(self.reduction, "kept_") and (labels := getattr(self.features, "labels", None)):
            return [f"{channels[row]} {labels[column]}" for row, column in np.argwhere(self.reduction.kept_)]
        if getattr(self.reduction, "per_channel", False):
            return [f"{channel} power" for channel in channels]
        return [f"component {i + 1}" for i in range(self.feature_count)]


def features_of(features: Features, X: np.ndarray) -> np.ndarray:
    """`features(X)`, a few trials at a time on every core."""
    first = features(X[:1])
    if first.nbytes * len(X) > MAX_FEATURE_BYTES:
        raise NotApplicable("Its features would take more than 6 GB. Choose fewer channels or trials.")
    F = np.empty((len(X), *first.shape[1:]), first.dtype)
    size = max(_CHUNK_VALUES // X[0].size, 1)

    def fill(start: int) -> None:
        F[start : start + size] = features(X[start : start + size])

    parallel_map(fill, range(0, len(X), size))
    return F
