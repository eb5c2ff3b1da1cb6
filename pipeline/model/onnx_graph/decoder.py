"""A whole decoder, from the raw window to class probabilities."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...methods.decoder import Decoder
from ...methods.features.spectra import AmplitudeSpectra, BandPowers, DctSummary
from ...methods.reduce.bottleneck import Bottleneck
from ...methods.reduce.csp import Csp
from ...methods.reduce.cssp import Cssp
from ...methods.reduce.embedding import Embedding
from ...methods.reduce.evoked import Evoked, Toeplitz, Xdawn
from ...methods.reduce.fbcsp import Fbcsp
from ...methods.reduce.ica_csp import IcaCsp
from ...methods.reduce.laplacian import LaplacianPower
from ...methods.reduce.recentring import Recentring
from ...methods.reduce.sbcsp import Sbcsp
from ...methods.reduce.speccsp import SpecCsp
from ...methods.reduce.tangent import TangentSpace
from ...methods.reference import Referenced
from ...methods.switch import AgainstRest
from . import evoked, samples, spatial, spectra, tangents
from .classifiers import CLASSIFIERS, evidence
from .graph import Graph
from .window import Window

# Features and reduction are written together, and are known by whichever of the two is the method's own.
_REDUCED: dict[type, Callable[[Graph, Window, Any, Any], str]] = {
    Recentring: tangents.recentred,
    TangentSpace: tangents.tangent_space,
    AgainstRest: tangents.against_rest,
    Csp: spatial.one_band,
    LaplacianPower: spatial.one_band,
    Fbcsp: spatial.filter_bank,
    Sbcsp: spatial.sub_bands,
    Cssp: spatial.with_delay,
    SpecCsp: spatial.weighted_spectrum,
    IcaCsp: spatial.cleaned,
    BandPowers: spectra.band_powers,
    AmplitudeSpectra: spectra.amplitudes,
    DctSummary: spectra.dct_summary,
    Embedding: samples.embedded,
    Bottleneck: samples.squeezed,
    Evoked: evoked.both,
    Xdawn: evoked.xdawn,
    Toeplitz: evoked.toeplitz,
}


def has_onnx_form(decoder: Decoder) -> bool:
    classifier = decoder.classifier.classifier_ if decoder.judges_samples else decoder.classifier
    writer = _writer_of(_own_features(decoder), decoder.reduction)
    return writer is not None and isinstance(classifier, tuple(CLASSIFIERS))


def _writer_of(features: Any, reduction: Any) -> Callable[[Graph, Window, Any, Any], str] | None:
    """A reduction may bring its own, as `as_onnx(graph, window, features)`."""
    if hasattr(reduction, "as_onnx"):
        return lambda graph, window, features, reduction: reduction.as_onnx(graph, window, features)
    return _REDUCED.get(type(reduction)) or _REDUCED.get(type(features))


def _own_features(decoder: Decoder) -> Any:
    return decoder.features.features if isinstance(decoder.features, Referenced) else decoder.features


def _mixing(decoder: Decoder) -> np.ndarray | None:
    """From the electrodes that it needs to those that its features are of."""
    if not isinstance(decoder.features, Referenced):
        return None
    mixing = decoder.features.mixing
    return mixing[np.ix_(decoder.used_channels(len(mixing)), decoder.needed_channels(len(mixing)))]


def probabilities(graph: Graph, sfreq: float, samples_in_window: int, decoder: Decoder) -> str:
    window, features = Window(graph, sfreq, samples_in_window, _mixing(decoder)), _own_features(decoder)
    reduction, classifier = decoder.reduction, decoder.classifier
    write = _writer_of(features, reduction)
    assert write
    reduced = write(graph, window, features, reduction)
    if decoder.columns is not None:
        reduced = graph.Gather(reduced, decoder.columns, axis=1)
    if decoder.judges_samples:
        of_stretches = evidence(graph, classifier.classifier_, reduced)
        scores = samples.averaged(graph, window, features, reduction.lags, of_stretches, len(classifier.classes_))
    else:
        scores = evidence(graph, classifier, reduced)
    return graph.Softmax(scores, axis=1)
