import mne
import numpy as np
import pytest
from made_up import CHANNELS, easy
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks, get_tags

from eegsieve.pipeline import Estimator, InputError, to_mne

# These are about tables themselves, so they would test the wrapper below.
ABOUT_TABLES = {
    "check_complex_data",
    "check_dtype_object",
    "check_estimators_empty_data_messages",
    "check_fit1d",
    "check_fit2d_predict1d",
    "check_n_features_in_after_fitting",
}


class OnTables(Estimator):
    """scikit-learn's checks only make tables. Here each number becomes a channel, and sets the size of its rhythm."""

    def fit(self, X, y):
        return super().fit(self._trials(X), y)

    def predict_proba(self, X):
        return super().predict_proba(self._trials(X))

    def transform(self, X):
        return super().transform(self._trials(X))

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = True
        return tags

    def _trials(self, X):
        X = np.asarray(X, dtype=float)
        sizes = np.where(np.isfinite(X), np.exp(np.arcsinh(X)), np.nan)
        return 10 * sizes[..., None] * np.random.default_rng(0).normal(size=(X.shape[-1], 64))


def name_of(check):
    return getattr(check, "func", check).__name__


CHECKS = [
    pair
    for pair in estimator_checks.estimator_checks_generator(OnTables("bandpower", 100))
    if name_of(pair[1]) not in ABOUT_TABLES and not any(word in name_of(pair[1]) for word in ("sparse", "array_api"))
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("estimator", "check"), CHECKS, ids=[name_of(check) for _, check in CHECKS])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_it_declares_three_dimensions():
    tags = get_tags(Estimator()).input_tags
    assert tags.three_d_array and not tags.two_d_array


def test_a_search_reaches_single_settings_and_keeps_the_others():
    trials, settings = easy(), {"lda.shrinkage": 0.5}
    steps = make_pipeline(Estimator("csp", 100, CHANNELS, settings=settings))
    search = GridSearchCV(steps, {"estimator__csp__filters": [2, 4]}, scoring="neg_log_loss", cv=2)
    found = search.fit(trials.X, trials.y).cv_results_["mean_test_score"]
    for filters, score in zip((2, 4), found, strict=True):
        plain = Estimator("csp", 100, CHANNELS, settings=settings | {"csp.filters": filters})
        assert score == pytest.approx(cross_val_score(plain, trials.X, trials.y, scoring="neg_log_loss", cv=2).mean())
    assert found[0] != found[1] and settings == {"lda.shrinkage": 0.5}
    assert clone(search.best_estimator_).get_params().items() >= search.best_params_.items()
    with pytest.raises(InputError, match="csp__filtres"):
        Estimator().set_params(csp__filtres=2)


def test_epochs_are_cross_validated_like_their_good_channels_in_an_array():
    trials, epochs = easy().pick(CHANNELS[1:]), to_mne(easy())
    epochs.info["bads"] = [CHANNELS[0]]
    options = {"scoring": "neg_log_loss", "cv": 2, "error_score": "raise"}
    with mne.use_log_level("error"):
        found = cross_val_score(Estimator("csp"), epochs, trials.y, **options)
    expected = cross_val_score(Estimator("csp", 100, trials.channels), trials.X, trials.y, **options)
    np.testing.assert_allclose(found, expected, rtol=1e-5)
    with pytest.raises(InputError, match="100 Hz, not 250"):
        Estimator("csp", 250).fit(epochs, trials.y)


@pytest.mark.parametrize(
    ("sfreq", "change", "says"),
    [
        (100, lambda X, y: (X, X[:, 0, 0]), "continuous"),
        (100, lambda X, y: (X[:, 0], y), "trials, channels, samples"),
        (100, lambda X, y: (X[:0], y[:0]), "trials, channels, samples"),
        (100, lambda X, y: (X * 1j, y), "real numbers"),
        (None, lambda X, y: (X, y), "sfreq"),
    ],
)
def test_what_it_cannot_learn_is_refused(sfreq, change, says):
    with pytest.raises(InputError, match=says):
        Estimator("csp", sfreq).fit(*change(easy().X, easy().y))
