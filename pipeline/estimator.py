"""Any method as a scikit-learn classifier."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags, TransformerTags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from .base.arguments import as_pair, as_samples, as_settings, as_whole, holds_epochs, wrong_type
from .base.errors import InputError
from .eeg.montage import name_key, standard_name
from .eeg.trials import Trials
from .evaluate.comparison import checked_plan
from .files.contents import numbered
from .methods.adapting.fitting import signal_calibration
from .methods.building import decoder_for
from .methods.catalogue import PARAMETERS, is_built_in, settings_of
from .methods.decoder import features_of
from .methods.plan import RECORDED, Plan
from .methods.reference import require_possible
from .model.trained import Model
from .views.learnt import channel_scores, patterns


class UnusedSettingWarning(UserWarning):
    """The setting is not one of this method's."""


class Estimator(ClassifierMixin, BaseEstimator):
    """A method such as `csp` or `dct:quest`, on raw trials (trials, channels, samples) in µV, in time order.

    `settings` are those of `--set`, such as {"csp.filters": 4}; a search reaches that one as `csp__filters`.
    Without `channels`, no position is known. MNE's Epochs bring their own rate and channels.

    Once fitted, it has `channels_`, `patterns_` (patterns, channels) and `channel_scores_` (channels).
    The last two are None for a method that has none.
    """

    def __init__(
        self,
        method: str = "auto",
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        *,
        settings: Mapping[str, Any] | None = None,
        band: tuple[float, float] | None = None,
        seed: int = 0,
        reference: str = RECORDED,
        features: int | None = None,
    ) -> None:
        self.method = method
        self.sfreq = sfreq
        self.channels = channels
        self.settings = settings
        self.band = band
        self.seed = seed
        self.reference = reference
        self.features = features

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from (trials, channels, samples) in µV, or Epochs, with a class for each trial in `y`."""
        y = _labels(y)
        trials = self._of_epochs(X, y) if holds_epochs(X) else self._of_array(X, y)
        if len(set(map(name_key, trials.channels))) < len(trials.channels):
            raise InputError("Two channels have the same name. Give each a name of its own, or give no names.")
        if len(trials.classes) < 2:
            raise InputError("The trials are all of one class. Give at least two.")
        X = trials.X
        if not np.isfinite(X).all():
            raise InputError("The trials hold NaN or inf. Leave out those trials or channels.")
        plan = self._plan()
        require_possible(plan.reference, trials.layout)
        decoder = decoder_for(self.method, trials, plan)
        F = features_of(decoder.features, X)
        fitted = decoder.fitted(F, trials.y)
        calibration = signal_calibration(X[:, fitted.needed_channels(X.shape[1])], trials, plan.band)
        self.classes_, self.n_features_in_ = np.unique(y), X.shape[1]
        self.channels_, self.patterns_ = trials.channels, patterns(fitted)
        self.channel_scores_ = channel_scores(fitted, F, trials)
        self._model = Model(
            self.method,
            fitted,
            trials.channels,
            trials.sfreq,
            X.shape[2],
            trials.window,
            trials.classes,
            calibration=calibration,
        )
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """(trials, classes), in the order of `classes_`, for trials like those of `fit`."""
        check_is_fitted(self)
        return self._model.predict_proba(X, self._model.trained_on)

    def predict(self, X: Any) -> np.ndarray:
        """The likeliest of `classes_` for each trial, (trials)."""
        best = self.predict_proba(X).argmax(axis=-1)
        return self.classes_[best]

    def transform(self, X: Any) -> np.ndarray:
        """What its classifier gets: (trials, features), or (trials, samples, features) if it judges single samples."""
        check_is_fitted(self)
        decoder = self._model.decoder
        # Even a tree's unused features are given, so this takes every channel.
        whole = replace(self._model, decoder=replace(decoder, reduction=None))
        windows = whole.windows_of(X, self.channels_)
        return decoder.reduced(features_of(decoder.features, windows))

    def fit_transform(self, X: Any, y: Any) -> np.ndarray:
        """`fit`, then `transform` of the same trials."""
        return self.fit(X, y).transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """What each feature of `transform` is, such as `C3 8–12 Hz`."""
        check_is_fitted(self)
        return np.array(self._model.decoder.feature_names(self.channels_), dtype=object)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """As scikit-learn's; with `deep`, also each of `settings`, as `csp__filters`."""
        given = self.settings if deep and isinstance(self.settings, Mapping) else {}
        return super().get_params(deep) | {key.replace(".", "__"): value for key, value in given.items()}

    def set_params(self, **params: Any) -> Self:
        """As scikit-learn's, and also single settings. One that the method lacks gives a warning."""
        single = {key: value for key, value in params.items() if key.replace("__", ".") in PARAMETERS}
        if unknown := sorted(params.keys() - single.keys() - self.get_params(deep=False).keys()):
            raise InputError(f"Invalid parameter {unknown[0]!r}. Name a setting such as csp.filters as csp__filters.")
        super().set_params(**{key: value for key, value in params.items() if key not in single})
        for key, value in single.items():
            if self.get_params().get(key) is not value:  # a new dictionary, since clones may share the old one
                self.settings = {**(self.settings or {}), key.replace("__", "."): value}
        given = params.get("settings")
        self._warn_of_unused([*single, *(given if isinstance(given, Mapping) else ())])
        return self

    def _warn_of_unused(self, keys: Iterable[str]) -> None:
        """A search over a setting of another method would try the same thing every time."""
        for key in keys if is_built_in(str(self.method)) else ():
            own = [name.replace(".", "__") for name in settings_of(self.method, {})]
            if key.replace(".", "__") not in own:
                message = f"{self.method} ignores {key}. Its settings are: {', '.join(own) or 'none'}."
                warnings.warn(message, UnusedSettingWarning, stacklevel=3)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        tags.transformer_tags = TransformerTags(preserves_dtype=[])
        return tags

    def _plan(self) -> Plan:
        if not isinstance(self.method, str):
            raise wrong_type(self.method, 'the name of a method, such as "csp"')
        band, seed = as_pair(self.band, "band"), as_whole(self.seed, "seed")
        plan = Plan((self.method,), as_settings(self.settings), band, seed=seed, reference=self.reference)
        return checked_plan(replace(plan, most_features=as_whole(self.features or 0, "number of features")))

    def _of_array(self, X: Any, y: np.ndarray) -> Trials:
        X = as_samples(X, "(trials, channels, samples)")
        if X.ndim != 3 or not X.size:
            raise InputError(f"The array is {X.shape}. Give the trials as (trials, channels, samples).")
        if not (isinstance(self.sfreq, Real) and 0 < float(self.sfreq) < np.inf):
            raise InputError("An array does not say how many samples it has a second. Give the Estimator `sfreq`.")
        names = numbered(X.shape[1]) if self.channels is None else self.channels
        return Trials.of(X, y, float(self.sfreq), (standard_name(str(name)) for name in names))

    def _of_epochs(self, epochs: Any, y: np.ndarray) -> Trials:
        from .files.mne_objects import every_epoch  # late, so that arrays need no MNE

        found, bad = every_epoch(epochs, () if self.channels is None else self.channels)
        if self.sfreq is not None and not np.isclose(self.sfreq, found.sfreq):
            raise InputError(f"The Epochs are at {found.sfreq:g} Hz, not {self.sfreq:g} Hz. Leave out `sfreq`.")
        good = [name for name in found.channels if name not in bad]
        if self.channels is None and not good:
            raise InputError("Every EEG channel is marked as bad. Take some out of `info['bads']`.")
        found = found.pick(good if self.channels is None else self.channels)
        return replace(Trials.of(found.X, y, found.sfreq, found.channels), window=found.window, placed=found.placed)


def _labels(y: Any) -> np.ndarray:
    try:
        # Through a list, as scikit-learn knows whole numbers for classes only if their array says that they are.
        y = column_or_1d(np.asarray(np.asarray(y).tolist()), warn=True)
        check_classification_targets(y)
    except (TypeError, ValueError) as error:
        raise InputError(f"Give one class for each trial in `y`, as names or whole numbers. {error}") from error
    return y
