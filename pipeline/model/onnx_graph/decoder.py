"""A whole decoder, from the raw window to class probabilities."""

from collections.abc import Callable
from typing import Any

from ...methods.decoder import Decoder
from ...methods.features.spectra import AmplitudeSpectra, BandPowers, DctSummary
from ...methods.reduce.bottleneck import Bottleneck
from ...methods.reduce.csp import Csp
from ...methods.reduce.cssp import Cssp
from ...methods.reduce.embedding import Embedding
from ...methods.reduce.fbcsp import Fbcsp
from ...methods.reduce.ica_csp import IcaCsp
from ...methods.reduce.laplacian import LaplacianPower
from ...methods.reduce.recentring import Recentring
from ...methods.reduce.sbcsp import Sbcsp
from ...methods.reduce.speccsp import SpecCsp
from ...methods.reduce.tangent import TangentSpace
from ...methods.switch import AgainstRest
from . import samples, spatial, spectra, tangents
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
}


def has_onnx_form(decoder: Decoder) -> bool:
    classifier = decoder.classifier.classifier_ if decoder.judges_samples else decoder.classifier
    return _writer_of(decoder.features, decoder.reduction) is not None and isinstance(classifier, tuple(CLASSIFIERS))


def _writer_of(features: Any, reduction: Any) -> Callable[[Graph, Window, Any, Any], str] | None:
    """A reduction may bring its own, as `as_onnx(graph, window, features)`."""
    if hasattr(reduction, "as_onnx"):
        return lambda graph, window, features, reduction: reduction.as_onnx(graph, window, features)
    return _REDUCED.get(type(reduction)) or _REDUCED.get(type(features))


def probabilities(graph: Graph, window: Window, decoder: Decoder) -> str:
    features: Any = decoder.features
    reduction, classifier = decoder.reduction, decoder.classifier
    write = _writer_of(features, reduction)
    assert write
    reduced = write(graph, window, features, reduction)
    if decoder.judges_samples:
        of_stretches = evidence(graph, classifier.classifier_, reduced)
        scores = samples.averaged(graph, window, features, reduction.lags, of_stretches, len(classifier.classes_))
    else:
        scores = evidence(graph, classifier, reduced)
    return graph.Softmax(scores, axis=1)
