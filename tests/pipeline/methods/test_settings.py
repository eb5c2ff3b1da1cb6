import numpy as np
import pytest
from made_up import easy
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from eegsieve.pipeline import compare
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.catalogue import (
    caveat_of,
    checked_settings,
    settings_from_version_1,
    settings_of,
)
from eegsieve.pipeline.methods.plan import Plan


def classifier(name, **settings):
    return decoder_for(f"csp:{name}", easy(), Plan(settings=settings)).classifier


def few_rows():
    rng = np.random.default_rng(0)
    return rng.normal(size=(24, 6)) @ (np.eye(6) + 0.3), np.arange(24) % 2


def test_a_shrinkage_of_zero_is_none():
    X, y = few_rows()
    plain = LinearDiscriminantAnalysis(solver="lsqr").fit(X, y).predict_proba(X)
    np.testing.assert_allclose(classifier("lda", **{"lda.shrinkage": "0"}).fit(X, y).predict_proba(X), plain, atol=1e-4)


@pytest.mark.parametrize("name", ["lda", "qda"])
def test_the_default_shrinkage_is_automatic_and_a_stored_zero_still_is(name):
    (X, y), key = few_rows(), f"{name}.shrinkage"
    usual, stored, none = (
        classifier(name, **settings).fit(X, y).predict_proba(X)
        for settings in ({}, settings_from_version_1({key: 0.0}), {key: 0})
    )
    assert settings_of(f"csp:{name}", {})[key] == checked_settings({key: " Auto"})[key] == "auto"
    np.testing.assert_array_equal(stored, usual)
    assert np.abs(none - usual).max() > 0.05


def test_an_eye_limit_that_has_no_electrode_to_watch_says_so():
    limited = {"embedding.eye_limit": 100}
    assert "dropped nothing" in compare(easy(), "embedding:lda", settings=limited)["methods"][0]["note"]
    assert not caveat_of("embedding", easy(channels=("Fp1", "C3", "C4")).layout, Plan(settings=limited))
    assert not caveat_of("embedding", easy().layout, Plan())


def test_the_samples_that_train_a_classifier_can_be_set():
    trials = easy()
    decoder = decoder_for("embedding:svm", trials, Plan(settings={"embedding.classifier_rows": 300}))
    assert decoder.fitted(decoder.features(trials.X), trials.y).classifier.rows_ == 300


def test_other_stored_settings_stay_as_they_are():
    stored = {"lda.shrinkage": 0.2, "qda.shrinkage": "auto", "csp.shrinkage": 0.0, "knn.k": 0}
    assert settings_from_version_1(stored) == stored
