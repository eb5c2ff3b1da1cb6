from dataclasses import replace

import numpy as np
import pytest
from made_up import easy, noise
from sklearn.decomposition import FastICA

from eegsieve.pipeline import Estimator, train
from eegsieve.pipeline.eeg.montage import TEN_TWENTY, Layout
from eegsieve.pipeline.eeg.trials import Trials
from eegsieve.pipeline.methods import spd
from eegsieve.pipeline.methods.building import decoder_for
from eegsieve.pipeline.methods.features.covariances import Covariances, ShrunkCovariances
from eegsieve.pipeline.methods.features.filters import bandpass
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.methods.reduce.csp import Csp
from eegsieve.pipeline.methods.reduce.fbcsp import mutual_information
from eegsieve.pipeline.methods.reduce.ica_csp import WIDE_BAND, IcaCsp
from eegsieve.pipeline.methods.reduce.laplacian import laplacian, missing_laplacian
from eegsieve.pipeline.methods.reduce.unmixing import ALGORITHMS, unmix


def cosines(A, B):
    return np.abs((A / np.linalg.norm(A, axis=0)).T @ (B / np.linalg.norm(B, axis=0)))


def test_csp_finds_the_filters_of_mne_and_pyriemann():
    import mne
    from pyriemann.spatialfilters import CSP

    trials = easy()
    covariances = Covariances(100, (8, 30))(trials.X)
    ours = Csp(filters=7, shrinkage=0).fit(covariances, trials.y)
    with mne.use_log_level("error"):
        theirs = mne.decoding.CSP(7, component_order="alternate").fit(bandpass(trials.X, 100, (8, 30)), trials.y)
    np.testing.assert_allclose(np.diag(cosines(ours.filters_, theirs.filters_.T)), 1, atol=1e-6)
    np.testing.assert_allclose(np.diag(cosines(ours.patterns_, theirs.patterns_.T)), 1, atol=1e-6)
    others = CSP(nfilter=7).fit(covariances, trials.y).filters_.T
    np.testing.assert_allclose(cosines(ours.filters_, others).max(axis=1), 1, atol=1e-6)


def test_no_filter_is_made_of_the_rounding_that_an_average_reference_leaves():
    trials = easy()
    X = (trials.X - trials.X.mean(axis=1, keepdims=True)).astype(np.float32)
    count = len(trials.channels)
    filters = Csp(filters=count).fit(Covariances(100, (8, 30))(X), trials.y).filters_
    assert filters.shape[1] == count - 1
    assert cosines(filters, np.ones((count, 1))).max() < 1e-3


def test_trace_normalisation_ignores_a_trials_loudness():
    trials = easy()
    covariances = Covariances(100, (8, 30))(trials.X)
    loud = covariances * np.random.default_rng(0).lognormal(0, 2, (len(trials), 1, 1))
    first, second = (Csp(trace=True).fit(F, trials.y).filters_ for F in (covariances, loud))
    np.testing.assert_allclose(np.diag(cosines(first, second)), 1)


def test_the_first_patterns_sit_over_the_hands():
    model = train(easy(), "csp")
    peaks = np.abs(model.decoder.reduction.patterns_[:, :2]).argmax(axis=0)
    assert [model.channels[row] for row in peaks] == ["C3", "C4"]


@pytest.mark.parametrize("mu", [9.0, 13.0])
def test_speccsp_and_fbcsp_find_the_planted_frequency(mu):
    trials = easy(per_class=30, mu=mu)
    weighted = train(trials, "speccsp").decoder.reduction
    np.testing.assert_allclose(weighted.weights_.sum(axis=1), 1)
    for weights in weighted.weights_[:2]:
        peak = weighted.freqs_[np.convolve(weights, np.ones(3), "same").argmax()]  # the rhythm spans three steps
        assert min(abs(peak - mu), abs(peak - 2 * mu) / 2) <= 1
    bank = train(trials, "fbcsp", settings={"fbcsp.best": 1}).decoder
    assert len(bank.reduction.bands_) == 2  # the best, and its pair
    low, high = bank.features.bands[bank.reduction.bands_[0]]
    assert low <= mu < high or low <= 2 * mu <= high


def with_tone(hertz, samples=300):
    rng, y = np.random.default_rng(0), np.arange(120) % 2
    X = rng.normal(size=(120, 3, samples))
    X[y == 1, 0] += 0.4 * np.sin(2 * np.pi * hertz * np.arange(samples) / 100 + rng.uniform(0, 6, (60, 1)))
    return X, y


@pytest.mark.parametrize("hertz", [11, 12, 21])
def test_speccsp_peaks_at_a_tone_and_weighs_only_its_band(hertz):
    trials = Trials.of(*with_tone(hertz), 100, ("C3", "Cz", "C4"))
    weighted = train(trials, "speccsp").decoder.reduction
    assert weighted.freqs_.tolist() == list(range(7, 31))
    assert weighted.freqs_[weighted.weights_[1].argmax()] == hertz


@pytest.mark.parametrize("samples", [300, 125])  # 6 coefficients to a hertz, and 2 or 3 in turn
def test_speccsp_favours_neither_even_nor_odd_frequencies(samples):
    weights = []
    for seed in range(12):
        trials = noise(60, samples=samples, seed=seed)
        decoder = decoder_for("speccsp", trials, Plan(settings={"speccsp.rounds": 1}))
        weights.append(decoder.reduction.fit(decoder.features(trials.X), trials.y).weights_[:, 3:19])
    even, odd = np.reshape(weights, (-1, 2)).mean(axis=0)
    assert even / odd == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("settings", [{"speccsp.p": 0}, {}])
def test_speccsp_does_not_reach_for_what_lies_beyond_its_band(settings):
    X, y = with_tone(45)
    X[y == 1, 0] += 2 * np.sin(2 * np.pi * 0.45 * np.arange(300))
    assert Estimator("speccsp", 100, settings=settings).fit(X[:60], y[:60]).score(X[60:], y[60:]) < 0.7


@pytest.mark.parametrize("method", ["cssp", "sbcsp", "fbcsp", "speccsp", "ica-csp"])
def test_every_variant_can_normalise_by_trace(method):
    trials = easy()
    loud = replace(trials, X=trials.X * np.where(np.arange(len(trials)) == 0, 8, 1)[:, None, None])

    def moved(trace):
        settings = {f"{method}.trace": trace, f"{method}.filters": 2, "speccsp.q": 0, "speccsp.p": 0, "fbcsp.best": 64}
        decoder = decoder_for(method, trials, Plan(settings=settings))
        fits = [decoder.fitted(decoder.features(each.X), each.y).reduction for each in (trials, loud)]
        first, second = (getattr(fit, "spatial_", [fit])[0].patterns_ for fit in fits)
        return 1 - cosines(first, second).max(axis=1).min()

    assert moved(True) < 1e-3 < moved(False)


def test_band_power_can_keep_only_the_electrodes_that_tell():
    trials = easy()
    decoder = train(trials, "bandpower", settings={"bandpower.select": True}).decoder
    assert {trials.channels[row] for row in decoder.reduction.filters_.argmax(axis=0)} == {"C3", "C4"}
    assert len(decoder.feature_names(trials.channels)) == 2


def test_cssp_tells_apart_what_differs_in_frequency_alone():
    rng = np.random.default_rng(0)
    y = np.arange(80) % 2
    X = rng.normal(size=(80, 3, 200))
    X[:, 0] += np.sin(2 * np.pi * np.where(y, 12, 22)[:, None] * np.arange(200) / 100 + rng.uniform(0, 6, (80, 1)))
    scores = {name: Estimator(name, 100).fit(X[:40], y[:40]).score(X[40:], y[40:]) for name in ("csp", "cssp")}
    assert scores["cssp"] > 0.95 > 0.75 > scores["csp"]


def test_mutual_information_is_one_bit_for_a_perfect_feature_and_none_for_noise():
    rng = np.random.default_rng(0)
    y = np.arange(400) % 2
    information = mutual_information(np.column_stack([y * 20, y * 0]) + rng.normal(size=(400, 2)), y)
    np.testing.assert_allclose(information, [1, 0], atol=0.02)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_ica_unmixes_known_sources(algorithm):
    rng, time = np.random.default_rng(0), np.arange(6000)
    spiky = np.convolve(rng.laplace(size=6000) ** 3, np.ones(3), "same")
    sources = np.array([np.sin(time / 3), np.sign(np.sin(time / 17)), spiky / spiky.std(), time % 41 / 12 - 1.66])
    mixing = rng.normal(size=(6, 4))
    X = (mixing @ sources).reshape(6, 10, 600).swapaxes(0, 1)
    unmixing, patterns = unmix(X, algorithm, components=6)
    assert len(unmixing) == 4
    assert (np.abs(np.corrcoef(unmixing @ mixing @ sources, sources)[:4, 4:]).max(axis=0) > 0.98).all()
    assert (cosines(patterns, mixing).max(axis=0) > 0.98).all()


def test_fastica_ends_where_scikit_learns_does():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(4, 4)) @ np.vstack([rng.laplace(size=(2, 4000)), rng.uniform(-1, 1, (2, 4000))])
    X -= X.mean(axis=1, keepdims=True)
    theirs = FastICA(tol=1e-8, random_state=0).fit_transform(X.T).T
    ours = unmix(X[None], "fastica", components=4)[0] @ X
    assert (cosines(ours.T, theirs.T).max(axis=0) > 0.9999).all()


def heavy(seed, per_class):
    artifacts = {"blinks_per_minute": 25, "muscle": 50.0, "hum": 20.0}
    return easy(per_class=per_class, seed=seed, channels=TEN_TWENTY, sfreq=160.0, effect=0.5, **artifacts)


def cleaner(algorithm, X, y):
    frontal = (TEN_TWENTY.index("Fp1"), TEN_TWENTY.index("Fp2"))
    return IcaCsp(160, (8, 30), frontal, algorithm).fit(bandpass(X, 160, WIDE_BAND), y)


@pytest.mark.parametrize("seed", range(20))
def test_ica_finds_the_planted_artifacts(seed):
    trials = heavy(seed, 12)
    assert set(cleaner("infomax", trials.X, trials.y).artifact_kinds_) == {"eye", "mains", "muscle"}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_what_ica_removes_does_not_hang_on_rounding(algorithm):
    trials = heavy(7, 12)
    nudged = trials.X * (1 + 1e-12 * np.random.default_rng(0).normal(size=trials.X.shape))
    fitted, again = cleaner(algorithm, trials.X, trials.y), cleaner(algorithm, nudged, trials.y)
    assert set(fitted.artifact_kinds_) == {"eye", "mains", "muscle"}
    assert again.artifact_kinds_ == fitted.artifact_kinds_
    np.testing.assert_allclose(again.cleaning_, fitted.cleaning_, atol=1e-6)


@pytest.mark.parametrize(("settings", "gain"), [({}, 0.03), ({"csp.filters": 2, "ica-csp.filters": 2}, 0.15)])
def test_ica_removes_eyes_muscle_and_mains_and_so_beats_csp(settings, gain):
    scores = {"csp": [], "ica-csp": []}
    for seed in range(4):
        today, tomorrow = heavy(seed, 12), heavy(seed + 10, 40)
        for name, found in scores.items():
            fitted = Estimator(name, 160, TEN_TWENTY, settings=settings).fit(today.X, today.y)
            found.append(fitted.score(tomorrow.X, tomorrow.y))
        reduction = fitted._model.decoder.reduction
        assert set(reduction.artifact_kinds_) == {"eye", "mains", "muscle"}
        blink = reduction.artifact_patterns_[:, reduction.artifact_kinds_.index("eye")]
        assert TEN_TWENTY[np.abs(blink).argmax()] in ("Fp1", "Fp2")
    assert np.mean(scores["ica-csp"]) > np.mean(scores["csp"]) + gain, scores


def test_the_laplacian_takes_the_four_neighbours_and_says_when_it_cannot():
    layout = Layout(100, (*TEN_TWENTY, "Spare"))
    weights = dict(zip(layout.channels, laplacian(layout)[:, TEN_TWENTY.index("Cz")], strict=True))
    assert {name: round(w, 3) for name, w in weights.items() if w} == {"Cz": 1} | dict.fromkeys(
        ("Fz", "C3", "C4", "Pz"), -0.25
    )
    assert "Spare" in missing_laplacian(layout)
    assert "positions" in missing_laplacian(Layout(100, ("a", "b")))


def test_the_tangent_space_is_pyriemanns_around_nearly_the_riemannian_mean():
    from pyriemann.geometry.distance import distance_riemann
    from pyriemann.geometry.mean import mean_riemann
    from pyriemann.geometry.tangentspace import tangent_space

    covariances = ShrunkCovariances(100, (8, 30))(easy().X)
    centre = spd.centre(covariances)
    ours = spd.tangent_vectors(covariances, spd.inverse_root(centre))
    np.testing.assert_allclose(ours, tangent_space(covariances, centre), atol=1e-9)
    assert distance_riemann(centre, mean_riemann(covariances)) < 0.1 * np.linalg.norm(ours, axis=1).mean()
