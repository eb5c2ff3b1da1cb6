"""A method's three steps: features, reduction, classifier."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import NotApplicable
from ..base.parallel import parallel_map
from .classify.per_sample import PerSample
from .fisher import fisher_scores
from .plan import RECORDED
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
    One with `channels_of(columns)` needs only those behind the features that the classifier uses.
    """

    features: Features
    reduction: Any
    classifier: Any
    feature_count: int = 0  # how many numbers the classifier gets, once fitted
    most_features: int = 0  # it gets only this many, those with the highest Fisher's J; 0 is all
    columns: np.ndarray | None = None  # which those are, once fitted

    def fitted(self, F: np.ndarray, y: np.ndarray) -> "Decoder":
        return next(self.fitted_with(F, y, [self.most_features]))

    def fitted_on(self, train: np.ndarray, F: np.ndarray, y: np.ndarray) -> "Decoder":
        """`fitted(F[train], y[train])`, but that copy of the features is let go before the classifier is fitted."""
        reduction = self.reduction.unfitted()
        reduced = reduction.fit_transform(F[train], y[train])
        return self._completed(reduction, reduced, y[train], self.most_features)

    def fitted_in_folds(
        self, trains: Sequence[np.ndarray], F: np.ndarray, y: np.ndarray
    ) -> list[tuple["Decoder", np.ndarray]]:
        """`fitted_on` each, with its `reduced(F)`. Empty unless the reduction gains by doing all folds at once."""
        masks = np.array([np.isin(np.arange(len(y)), train) for train in trains])
        fits = []
        for mask, (reduction, reduced) in zip(masks, self.reduction.fitted_in_folds(F, y, masks), strict=False):
            fitted = self._completed(reduction, reduced[mask], y[mask], self.most_features)
            fits.append((fitted, reduced if fitted.columns is None else reduced[:, fitted.columns]))
        return fits

    def fitted_with(self, F: np.ndarray, y: np.ndarray, counts: Iterable[int]) -> Iterator["Decoder"]:
        """One for each count as its `most_features`. The reduction is fitted once."""
        reduction = self.reduction.unfitted()
        reduced = reduction.fit_transform(F, y)
        for count in counts:
            yield self._completed(reduction, reduced, y, count)

    def _completed(self, reduction: Any, reduced: np.ndarray, y: np.ndarray, count: int) -> "Decoder":
        """With this fitted reduction, and a classifier of the `count` best features that it gave."""
        columns = _best_columns(reduced, y, count) if 0 < count < reduced.shape[-1] else None
        kept = reduced if columns is None else reduced[:, columns]
        classifier = self.classifier.unfitted().fit(kept, y)
        used = np.arange(reduced.shape[-1]) if columns is None else columns
        own = _narrowed(reduction, used[getattr(classifier, "features_used", slice(None))])
        return Decoder(self.features, own, classifier, kept.shape[-1], count, columns)

    def under_any_labels(self, training: np.ndarray, test: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """A function from labels for `training` to probabilities for `test`. What no label affects is done once."""
        if self.reduction.reads_labels or self.most_features:
            return lambda y: self.fitted(training, y).probabilities(test)
        reduction = self.reduction.unfitted()
        fit, held_out = self.classifier.fitter(reduction.fit_transform(training, None)), reduction.transform(test)
        return lambda y: fit(y).predict_proba(held_out)

    def reduced(self, F: np.ndarray) -> np.ndarray:
        """(trials, features), or (trials, samples, features) from a method that judges single samples."""
        reduced = self.reduction.transform(F)
        return reduced if self.columns is None else reduced[:, self.columns]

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

    @property
    def reference(self) -> str:
        return getattr(self.features, "reference", RECORDED)

    def needed_channels(self, count: int) -> np.ndarray:
        """Those that must be recorded, which includes all that their reference is made from."""
        rows, sources_of = self.used_channels(count), getattr(self.features, "sources_of", None)
        return sources_of(rows) if sources_of else rows

    def used_channels(self, count: int) -> np.ndarray:
        """Those that the features are of."""
        return np.asarray(getattr(self.reduction, "channels_", np.arange(count)))

    def input_count(self, trial: np.ndarray) -> int:
        """How many different numbers the reduction gets for one decision. `trial` is (channels, samples)."""
        if self.judges_samples:
            return self.reduction.lags * len(trial)
        values = self.features(trial[None])[0]
        if values.ndim < 2 or values.shape[-2:] != (len(trial),) * 2:
            return values.size
        matrices = values.reshape(-1, len(trial), len(trial))
        covariances = sum(np.allclose(matrix, matrix.T, atol=1e-6 * np.abs(matrix).max()) for matrix in matrices)
        return values.size - covariances * len(trial) * (len(trial) - 1) // 2  # their lower halves say nothing new

    def feature_names(self, channels: Sequence[str]) -> list[str]:
        """What each reduced feature is, such as `C3 8–12 Hz`."""
        if hasattr(self.reduction, "kept_") and (labels := getattr(self.features, "labels", None)):
            names = [f"{channels[row]} {labels[column]}" for row, column in np.argwhere(self.reduction.kept_)]
        elif getattr(self.reduction, "per_channel", False):
            names = [f"{channel} power" for channel in channels]
        else:
            return [f"component {i + 1}" for i in (range(self.feature_count) if self.columns is None else self.columns)]
        return names if self.columns is None else [names[i] for i in self.columns]


def _best_columns(reduced: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    return np.sort(np.argsort(-fisher_scores(reduced, y).sum(axis=0), kind="stable")[:count])


def _narrowed(reduction: Any, columns: np.ndarray) -> Any:
    """Needing only the channels behind these of its features."""
    if not hasattr(reduction, "channels_of"):
        return reduction
    narrowed = copy(reduction)
    narrowed.channels_ = reduction.channels_of(columns)
    return narrowed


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
