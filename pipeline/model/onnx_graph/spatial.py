"""The methods that take the log power of spatial filters. Each gives (batch, features)."""

import numpy as np

from ...methods.features.covariances import BandCovariances, Covariances, DelayedCovariances
from ...methods.features.filters import Band, bandpass, cosine_transform, in_band
from ...methods.features.signals import Coefficients, Filtered
from ...methods.features.spectra import SILENCE
from ...methods.reduce.csp import Csp
from ...methods.reduce.cssp import Cssp
from ...methods.reduce.fbcsp import Fbcsp
from ...methods.reduce.ica_csp import IcaCsp
from ...methods.reduce.laplacian import LaplacianPower
from ...methods.reduce.sbcsp import Sbcsp
from ...methods.reduce.speccsp import SpecCsp
from .classifiers import evidence
from .graph import Graph
from .window import Window


def one_band(graph: Graph, window: Window, features: Covariances, reduction: Csp | LaplacianPower) -> str:
    filters = reduction.filters_[getattr(reduction, "channels_", slice(None))]
    return _log_variances(graph, window, filters, features.band)


def filter_bank(graph: Graph, window: Window, features: BandCovariances, reduction: Fbcsp) -> str:
    variances = [
        _log_variances(graph, window, reduction.filters_[:, reduction.bands_ == index], features.bands[index])
        for index in np.unique(reduction.bands_)
    ]
    return graph.Concat(*variances, axis=1)


def sub_bands(graph: Graph, window: Window, features: BandCovariances, reduction: Sbcsp) -> str:
    scores = []
    for band, spatial, scorer in zip(features.bands, reduction.spatial_, reduction.scorers_, strict=True):
        classes = np.eye(len(scorer.classes_))
        against_first = (classes[:, 1:] - classes[:, :1]) / (np.linalg.norm(scorer.weights_) + SILENCE)
        variances = _log_variances(graph, window, spatial.filters_, band)
        scores.append(graph.MatMul(evidence(graph, scorer, variances), against_first))
    return graph.Concat(*scores, axis=1)


def with_delay(graph: Graph, window: Window, features: DelayedCovariances, reduction: Cssp) -> str:
    signal = window.bandpass(window.values, features.band)
    earlier = np.roll(np.arange(window.samples), features.delays[reduction.delay_ - 1])
    stacked = graph.Concat(signal, graph.Gather(signal, earlier, axis=2), axis=1)
    return _log_power(graph, graph.MatMul(reduction.filters_.T, stacked), window.samples)


def weighted_spectrum(graph: Graph, window: Window, features: Coefficients, reduction: SpecCsp) -> str:
    coefficients = window.in_band(graph.MatMul(reduction.filters_.T, window.values), features.band)
    gains = np.sqrt(reduction.weights_ @ reduction.steps)
    return _log_power(graph, graph.Mul(coefficients, gains), window.samples)


def cleaned(graph: Graph, window: Window, features: Filtered, reduction: IcaCsp) -> str:
    sources = graph.MatMul(reduction.csp_.filters_.T @ reduction.cleaning_, window.values)
    wide = bandpass(np.eye(window.samples), window.sfreq, features.band)
    both_filters = in_band(cosine_transform(wide), window.sfreq, reduction.band)
    return _log_power(graph, graph.MatMul(sources, both_filters), window.samples)


def _log_variances(graph: Graph, window: Window, filters: np.ndarray, band: Band) -> str:
    return _log_power(graph, window.in_band(graph.MatMul(filters.T, window.values), band), window.samples)


def _log_power(graph: Graph, signal: str, samples: int) -> str:
    return graph.Log(graph.Add(graph.Div(graph.sum_of_squares(signal), float(samples)), SILENCE))
