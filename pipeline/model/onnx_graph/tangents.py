"""The methods that work in a tangent space: `auto`, `tangent` and the switch. Each gives (batch, features).

They whiten the signal and not its covariance, which would lose twice as many digits.
"""

import numpy as np

from ...methods import switch
from ...methods.features.covariances import ShrunkCovariances
from ...methods.features.filters import cosine_transform, in_band, passband
from ...methods.features.rhythms import EARLY, WHOLE, RhythmCovariances, faded_out
from ...methods.reduce import recentring
from ...methods.reduce.tangent import TangentSpace
from .graph import Graph
from .logarithm import tangent_vectors, trace
from .window import Window


def tangent_space(graph: Graph, window: Window, features: ShrunkCovariances, reduction: TangentSpace) -> str:
    whitener, size = reduction.whitener_, len(reduction.whitener_)
    signal = graph.Unsqueeze(window.in_band(window.values, features.band), [1])
    plain = covariances_of(graph, signal, window.samples)
    power = trace(graph, plain, size)
    amount = _oas_shrinkage(graph, graph.Div(plain, power), size, window.samples)
    white = covariances_of(graph, graph.MatMul(whitener, signal), window.samples)
    ridge = graph.Mul(graph.Mul(amount, power), whitener @ whitener.T / size)
    shrunk = graph.Add(graph.Mul(graph.Sub(1.0, amount), white), ridge)
    # OAS shrinks by at least 1 / (samples + 1), and whitening may then spread the eigenvalues further.
    least = 1 / ((window.samples + 1) * size * np.linalg.cond(whitener) ** 2)
    return graph.Flatten(tangent_vectors(graph, shrunk, size, least))


def recentred(graph: Graph, window: Window, features: RhythmCovariances, reduction: recentring.Recentring) -> str:
    coupled = recentring.coupled_rows(len(reduction.channels_))
    early, whole, covariances = [], [], []
    for index, band in enumerate(features.bands):
        signal = window.in_band(window.values, band)
        where, gain = passband(window.samples, window.sfreq, band)
        faded = graph.MatMul(signal, faded_out(np.eye(len(gain)), where))
        early.append(graph.sum_of_squares(graph.MatMul(reduction.whiteners_[EARLY, index], faded)))
        white = graph.MatMul(reduction.whiteners_[WHOLE, index], signal)
        whole.append(graph.sum_of_squares(white))
        covariances.append(covariances_of(graph, graph.Gather(white, coupled[None], axis=1), window.samples))
    powers = graph.Div(graph.Concat(*early, *whole, axis=1), float(window.samples))
    size, amount = len(coupled), recentring.SHRINKAGE
    shrunk = graph.Add(
        shrunk_by(graph, graph.Concat(*covariances, axis=1), size, amount), recentring.FLOOR * np.eye(size)
    )
    tangents = tangent_vectors(graph, shrunk, size, amount / size)
    return graph.Concat(graph.Log(graph.Add(powers, recentring.FLOOR)), graph.Flatten(tangents), axis=1)


def against_rest(graph: Graph, window: Window, features: switch.SpanCovariances, reduction: switch.AgainstRest) -> str:
    size, length, count = reduction.whitener_.shape[-1], window.samples // switch.SPANS, len(reduction.coupled)
    spans = graph.Transpose(graph.Reshape(window.values, [0, size, switch.SPANS, length]), perm=[0, 2, 1, 3])
    cosines, covariances = cosine_transform(np.eye(length)), []
    for band, whitener in zip(features.bands, reduction.whitener_, strict=True):
        white = graph.MatMul(whitener, graph.MatMul(spans, in_band(cosines, window.sfreq, band)))
        covariances.append(graph.Unsqueeze(covariances_of(graph, white, length), [2]))
    stacked = graph.Reshape(graph.Concat(*covariances, axis=2), [0, switch.SPANS * len(covariances), size, size])
    shrunk = shrunk_by(graph, stacked, size, switch.SHRINKAGE)
    powers = graph.ReduceSum(graph.Mul(shrunk, np.eye(size)), [-1], keepdims=0)
    coupled = graph.Gather(graph.Gather(shrunk, reduction.coupled, axis=2), reduction.coupled, axis=3)
    tangents = tangent_vectors(graph, coupled, count, switch.SHRINKAGE / size)
    return graph.Flatten(graph.Concat(tangents, graph.Mul(graph.Log(powers), switch.POWER_WEIGHT), axis=2))


def covariances_of(graph: Graph, signals: str, samples: int) -> str:
    """Of (batch, count, channels, coefficients)."""
    return graph.Div(graph.MatMul(signals, graph.Transpose(signals, perm=[0, 1, 3, 2])), float(samples))


def shrunk_by(graph: Graph, matrices: str, size: int, amount: float) -> str:
    ridge = graph.Mul(trace(graph, matrices, size), amount / size * np.eye(size))
    return graph.Add(graph.Mul(matrices, 1 - amount), ridge)


def _oas_shrinkage(graph: Graph, matrices: str, size: int, samples: int) -> str:
    """`spd.oas_shrinkage` for matrices whose trace is 1, so that no unit can overflow single precision."""
    square = graph.ReduceSum(graph.square(matrices), [-2, -1])
    above, spread = graph.Add(square, 1.0), graph.Mul(graph.Sub(square, 1 / size), samples + 1.0)
    return graph.Div(above, graph.Max(spread, above))
