"""The catalogue of methods, which the window, the command line and the docs all read."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..eeg.montage import Layout, is_frontal
from .classify.catalogue import CLASSIFIERS
from .decoder import Features
from .features.covariances import BandCovariances, Covariances, DelayedCovariances, ShrunkCovariances, filter_bank
from .features.filters import Band, frequencies, passband
from .features.signals import Coefficients, Filtered, is_above_the_eyes
from .features.spectra import AmplitudeSpectra, BandPowers, DctSummary
from .features.waveforms import EVOKED_BAND, Waveforms
from .parameters import AUTO, Parameter, Value
from .plan import LAPLACIAN, RECORDED, Plan
from .reduce.acsfc import Acsfc
from .reduce.base import KeepAll
from .reduce.bottleneck import TRAINERS, Bottleneck
from .reduce.coordinates import CoordinateRanking
from .reduce.csp import SHRINKAGE, Csp
from .reduce.cssp import Cssp
from .reduce.embedding import Embedding
from .reduce.evoked import Evoked, Toeplitz, Xdawn
from .reduce.fbcsp import Fbcsp
from .reduce.ica_csp import WIDE_BAND, IcaCsp
from .reduce.laplacian import LaplacianPower, laplacian, missing_laplacian
from .reduce.sbcsp import Sbcsp
from .reduce.speccsp import SpecCsp, whole_hertz
from .reduce.tangent import TangentSpace
from .reduce.unmixing import ALGORITHMS

Steps = tuple[Features, Any]


@dataclass(frozen=True)
class MethodInputs:
    """What a method is built for. It holds no sample and no label."""

    layout: Layout
    samples: int
    band: Band
    seed: int
    reference: str = RECORDED

    @property
    def sfreq(self) -> float:
        return self.layout.sfreq

    def rows(self, wanted: Callable[[str], bool]) -> tuple[int, ...]:
        return tuple(row for row, name in enumerate(self.layout.channels) if wanted(name))


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    source: str
    build: Callable[..., Steps] | None  # takes a MethodInputs and the parameters; None for `auto`, which picks its own
    classifier: str = "lda"
    band: Band = (8.0, 30.0)
    parameters: tuple[Parameter, ...] = ()
    per_sample: bool = False
    fast: bool = True
    caveat: Callable[[Layout], str] = lambda layout: ""

    @property
    def is_auto(self) -> bool:
        return self.name == "auto"

    @property
    def is_from_a_paper(self) -> bool:
        return self.source not in (_OURS, _EVOKED, _THEIRS)

    @property
    def is_for_evoked(self) -> bool:
        return self.source == _EVOKED


def _acsfc(s: MethodInputs, width: float, log: bool, threshold: float) -> Steps:
    return BandPowers(s.sfreq, s.band, width, log), Acsfc(threshold)


def _all_bands(s: MethodInputs, width: float, log: bool) -> Steps:
    return BandPowers(s.sfreq, s.band, width, log), KeepAll()


def _csp(s: MethodInputs, **values: Any) -> Steps:
    return Covariances(s.sfreq, s.band), Csp(**values)


def _cssp(s: MethodInputs, delay: float, **values: Any) -> Steps:
    delays = {max(round(ms * s.sfreq / 1000), 1) for ms in ([delay] if delay else [8, 16, 25, 35, 45])}
    return DelayedCovariances(s.sfreq, s.band, tuple(sorted(delays))), Cssp(**values)


def _sbcsp(s: MethodInputs, width: float, **values: Any) -> Steps:
    return BandCovariances(s.sfreq, filter_bank(s.band, width, s.sfreq)), Sbcsp(**values)


def _fbcsp(s: MethodInputs, width: float, **values: Any) -> Steps:
    return BandCovariances(s.sfreq, filter_bank(s.band, width, s.sfreq)), Fbcsp(**values)


def _speccsp(s: MethodInputs, **values: Any) -> Steps:
    freqs = frequencies(s.samples, s.sfreq)[passband(s.samples, s.sfreq, s.band)[0]]
    return Coefficients(s.sfreq, s.band), SpecCsp(whole_hertz(freqs, s.band), **values)


def _bandpower(s: MethodInputs, select: bool) -> Steps:
    derivations = np.eye(len(s.layout.channels)) if s.reference == LAPLACIAN else laplacian(s.layout)  # never twice
    return Covariances(s.sfreq, s.band), LaplacianPower(derivations, select)


def _ica_csp(s: MethodInputs, **values: Any) -> Steps:
    return Filtered(s.sfreq, WIDE_BAND), IcaCsp(s.sfreq, s.band, s.rows(is_frontal), **values)


def _spectra(s: MethodInputs, segment: float) -> AmplitudeSpectra:
    return AmplitudeSpectra(s.sfreq, s.band, min(max(round(segment * s.sfreq), 4), s.samples))


def _coordinate_lda(s: MethodInputs, segment: float, size: int) -> Steps:
    return _spectra(s, segment), CoordinateRanking(size)


def _spectra_lda(s: MethodInputs, segment: float) -> Steps:
    return _spectra(s, segment), KeepAll()


def _signal(s: MethodInputs, eye_limit: float) -> Filtered:
    # QDA on lagged samples undoes any weakening, so the filter's skirts must end for the band to mean anything.
    return Filtered(s.sfreq, s.band, s.rows(is_above_the_eyes), eye_limit, least_gain=0.1)


def _bottleneck(s: MethodInputs, eye_limit: float, **values: Any) -> Steps:
    return _signal(s, eye_limit), Bottleneck(seed=s.seed, **values)


def _embedding(s: MethodInputs, eye_limit: float, lags: int) -> Steps:
    return _signal(s, eye_limit), Embedding(lags)


def _dct(s: MethodInputs) -> Steps:
    return DctSummary(s.sfreq, s.band), KeepAll()


def _tangent(s: MethodInputs) -> Steps:
    return ShrunkCovariances(s.sfreq, s.band), TangentSpace()


def _evoked(s: MethodInputs) -> Steps:
    return Waveforms(s.sfreq, s.band), Evoked()


def _xdawn(s: MethodInputs, filters: int) -> Steps:
    return Waveforms(s.sfreq, s.band), Xdawn(filters)


def _toeplitz(s: MethodInputs) -> Steps:
    return Waveforms(s.sfreq, s.band), Toeplitz()


def _filters(default: int, tuned: bool = True) -> Parameter:
    return Parameter("filters", "Spatial filters", default, (1, 64), zero="auto" if tuned else "")


_WIDTH = Parameter("width", "Width of a band", 4.0, (0.5, 64), unit="Hz")
_LOG = Parameter("log", "Logarithm of power", True, help="The paper takes the powers as they are.")
_SHRINK = Parameter("shrinkage", "Shrinkage", SHRINKAGE, (0, 0.99), help="More is steadier with few trials.")
_TRACE = Parameter("trace", "Normalise by trace", False, help="Every trial then counts alike, as in the paper.")
_SELECT = Parameter("select", "Only the best", False, help="Keeps the 2 to 10 powers with the highest Fisher scores.")
_SEGMENT = Parameter("segment", "Segment", 1.0, (0.02, 60), unit="s")
_LAGS = Parameter("lags", "Lags", 10, (1, 100), help="How many samples in a row make one input.")
_EYE_LIMIT = Parameter(
    "eye_limit", "Eye limit", 0.0, (1, 5000), unit="µV", zero="off", help="Drops samples where Fp or AF pass this."
)
CLASSIFIER_ROWS = Parameter(
    "classifier_rows", "Classifier samples", 0, (100, 200_000), zero="auto", help="How many train the classifier."
)
_ACSFC, _CSP = "Nanayakkara and Sakkaff", "Bhalla and Agrawal"
_RANKING, _NETWORK, _OURS = "Fayzrakhmanov and Bakunov", "Teli and Anderson", "Beyond the papers"
_EVOKED, _THEIRS = "For flashes", "Your own"

# fmt: off
CATALOGUE = {method.name: method for method in (
    Method("auto", "Automatic", "Several well-regularised models together. Needs no settings.", _OURS, None, "",
           (7.0, 30.0)),
    Method("tangent", "Tangent space", "Compares whole covariances by their Riemannian geometry.", _OURS,
           _tangent, "ridge"),
    Method("acsfc", "Best bands", "Keeps the electrodes and bands with the highest Fisher score.", _ACSFC,
           _acsfc, "knn", (1.0, 30.0),
           (Parameter("threshold", "Share of the best score", 0.5, (0, 1)), _WIDTH, _LOG)),
    Method("all-bands", "All bands", "Every electrode's band powers, with nothing removed.", _ACSFC,
           _all_bands, "knn", (1.0, 30.0), (_WIDTH, _LOG)),
    Method("csp", "Spatial filters", "Mixes the electrodes so that power differs most between classes.", _CSP,
           _csp, parameters=(_filters(6), _SHRINK, _TRACE)),
    Method("cssp", "Filters with a delay", "CSP on the signal and a delayed copy, which shapes the spectrum too.",
           _CSP, _cssp,
           parameters=(_filters(6), Parameter("delay", "Delay", 0.0, (1, 500), unit="ms", zero="auto"), _SHRINK,
                       _TRACE)),
    Method("sbcsp", "Sub-band filters", "CSP and LDA in each band, with their scores combined.", _CSP,
           _sbcsp, parameters=(_filters(4, tuned=False), _WIDTH, _SHRINK, _TRACE)),
    Method("fbcsp", "Filter bank", "CSP in each band, keeping the most informative features.", _CSP, _fbcsp,
           parameters=(_filters(4, tuned=False), Parameter("best", "Features picked", 4, (1, 64), zero="auto"),
                       _WIDTH, _SHRINK, _TRACE)),
    Method("speccsp", "Weighted spectrum", "CSP that learns a weight for every frequency.", _CSP,
           _speccsp, "lda", (7.0, 30.0),
           (_filters(6), Parameter("p", "Weight of power (p)", 1.0, (0, 4)),
            Parameter("q", "Weight of contrast (q)", 1.0, (0, 4)), Parameter("rounds", "Rounds", 3, (1, 20)),
            _SHRINK, _TRACE)),
    Method("sparse-csp", "Sparse filters", "Many CSP features, of which the classifier keeps a few.", _CSP,
           _csp, "logistic", parameters=(_filters(10), _SHRINK, _TRACE)),
    Method("bandpower", "Band power", "Each electrode's power after a surface Laplacian.", _CSP,
           _bandpower, parameters=(_SELECT,), caveat=missing_laplacian),
    Method("ica-csp", "Cleaned filters", "ICA removes eyes, muscle and mains; CSP follows.", _CSP, _ica_csp,
           parameters=(Parameter("algorithm", "ICA", "infomax", choices=ALGORITHMS),
                       Parameter("components", "Components", 20, (2, 64)), _filters(0), _SHRINK, _TRACE),
           fast=False),
    Method("coordinate-lda", "Ranked spectrum", "Removes the points of the spectrum that separate least.",
           _RANKING, _coordinate_lda, "lda", (4.0, 40.0),
           (Parameter("size", "Coordinates to keep", 16, (1, 100_000), zero="stepwise"), _SEGMENT)),
    Method("spectra-lda", "Whole spectrum", "Every point of the spectrum, with nothing removed.", _RANKING,
           _spectra_lda, "lda", (4.0, 40.0), (_SEGMENT,)),
    Method("bottleneck", "Bottleneck network", "An autoencoder squeezes each stretch into a few numbers.",
           _NETWORK, _bottleneck, "qda", (8.0, 30.0),
           (_LAGS, Parameter("size", "Bottleneck units", 10, (1, 20)),
            Parameter("hidden", "Hidden units", 30, (2, 200)),
            Parameter("trainer", "Trainer", "scg", choices=TRAINERS),
            Parameter("iterations", "Iterations", 200, (1, 5000)),
            Parameter("rows", "Training samples", 1500, (100, 50_000)), CLASSIFIER_ROWS, _EYE_LIMIT),
           per_sample=True, fast=False),
    Method("embedding", "Time embedding", "Classifies every short stretch of the signal as it is.", _NETWORK,
           _embedding, "qda", (8.0, 30.0), (_LAGS, CLASSIFIER_ROWS, _EYE_LIMIT), per_sample=True, fast=False),
    Method("dct", "DCT and a tree", "Three figures from each electrode's cosine transform.", "Aparna and others",
           _dct, "cart", (5.0, 30.0)),
    Method("evoked", "Evoked response", "The other two together. Needs no settings.", _EVOKED,
           _evoked, "", EVOKED_BAND, fast=False),
    Method("xdawn", "xDAWN", "Filters that bring out the response, and then the tangent space.", _EVOKED,
           _xdawn, "", EVOKED_BAND, (Parameter("filters", "Spatial filters", 4, (1, 8)),), fast=False),
    Method("toeplitz", "Toeplitz LDA", "A discriminant of the whole waveform, for stationary noise.", _EVOKED,
           _toeplitz, "", EVOKED_BAND, fast=False),
)}
# fmt: on

TIME_LIMIT = Parameter(
    "time_limit", "Time limit", 600.0, (0.1, 1e6), unit="s", help="For training, or predicting, in one round."
)
# It stands for every outside method. Nobody knows which frequencies those use.
OUTSIDE = Method(
    "outside",
    "Your method",
    "An estimator from outside EEG Sieve. It can be compared, but not saved as a model.",
    _THEIRS,
    None,
    "",
    (0.0, np.inf),
    (TIME_LIMIT,),
)

PARAMETERS = {
    f"{owner.name}.{parameter.name}": parameter
    for owner in (*CATALOGUE.values(), OUTSIDE, *CLASSIFIERS.values())
    for parameter in owner.parameters
}


def is_built_in(name: str) -> bool:
    return name.lower().partition(":")[0] in (*CATALOGUE, *_groups(), "")


def _groups() -> dict[str, list[str]]:
    return {"all": list(CATALOGUE), "fast": [name for name, method in CATALOGUE.items() if method.fast]}


def split_name(name: str, outside: Collection[str] = ()) -> tuple[Method, str]:
    """The method and the classifier that `csp` or `csp:knn` stands for. `outside` names the plan's other methods."""
    if name in outside:
        return OUTSIDE, ""
    method, _, classifier = name.strip().lower().partition(":")
    _require_known("method", method, CATALOGUE)
    if classifier:
        _require_known("classifier", classifier, CLASSIFIERS)
    return CATALOGUE[method], classifier or CATALOGUE[method].classifier


def method_names(names: str | Iterable[str], outside: Collection[str] = ()) -> tuple[str, ...]:
    """Checked names from a list or from `a,b:knn`, in which `all` and `fast` stand for several."""
    asked = [name.strip() for name in (names.split(",") if isinstance(names, str) else names) if name.strip()]
    found = tuple(dict.fromkeys(name for word in asked for name in _groups().get(word.lower(), [word])))
    if not found:
        raise InputError(f"No method is chosen. Choose from {', '.join(CATALOGUE)}.")
    for name in found:
        split_name(name, outside)
    return found


def checked_settings(settings: Mapping[str, Any]) -> dict[str, Value]:
    for key in settings:
        owner = key.partition(".")[0]
        _require_known("setting", key, [k for k in PARAMETERS if k.startswith(f"{owner}.")] or PARAMETERS)
    return {key: PARAMETERS[key].checked(key, value) for key, value in settings.items()}


def settings_from_version_1(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Stored settings as they are written today. In version 1, a discriminant's shrinkage of 0 meant automatic."""
    automatic = [key for key in ("lda.shrinkage", "qda.shrinkage") if _is_zero(settings.get(key))]
    return {**settings, **dict.fromkeys(automatic, AUTO)}


def _is_zero(value: Any) -> bool:
    try:
        return float(value) == 0
    except (TypeError, ValueError):
        return False


def settings_of(name: str, settings: Mapping[str, Any], outside: Collection[str] = ()) -> dict[str, Value]:
    """Every setting that this method and its classifier use, defaults included."""
    method, classifier = split_name(name, outside)
    given = checked_settings(settings)
    own = (f"{method.name}.", f"{classifier}.")
    return {key: given.get(key, parameter.default) for key, parameter in PARAMETERS.items() if key.startswith(own)}


def caveat_of(name: str, layout: Layout, plan: Plan) -> str:
    """What the method, or one of its settings, cannot do with these electrodes; mostly empty."""
    method, settings = split_name(name, plan.outside)[0], settings_of(name, plan.settings, plan.outside)
    if settings.get(f"{method.name}.eye_limit") and not any(map(is_above_the_eyes, layout.channels)):
        return "The eye limit dropped nothing: a model sees only the electrodes in use, and none is Fp or AF."
    return method.caveat(layout)


def _require_known(kind: str, name: str, known: Iterable[str]) -> None:
    known = list(known)
    if name not in known:
        choices = known if len(known) <= 20 else get_close_matches(name, known, 5, 0)
        raise InputError(f"There is no {kind} “{name}”. Choose from {', '.join(choices)}.")
