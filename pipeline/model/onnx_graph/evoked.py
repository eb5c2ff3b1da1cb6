"""The methods for evoked responses. Each gives (batch, features)."""

import numpy as np

from ...methods.features.waveforms import Waveforms
from ...methods.reduce.evoked import LIMIT, XDAWN_SHRINKAGE, Evoked, Taming, Toeplitz, Xdawn
from .graph import Graph
from .logarithm import tangent_vectors
from .tangents import covariances_of, shrunk_by
from .window import Window


def toeplitz(graph: Graph, window: Window, features: Waveforms, reduction: Toeplitz) -> str:
    return _shapes(graph, _tamed(graph, window, features, reduction.taming_), reduction)


def xdawn(graph: Graph, window: Window, features: Waveforms, reduction: Xdawn) -> str:
    return _tangents(graph, _tamed(graph, window, features, reduction.taming_), reduction)


def both(graph: Graph, window: Window, features: Waveforms, reduction: Evoked) -> str:
    tamed = _tamed(graph, window, features, reduction.taming_)
    shapes = graph.Mul(_shapes(graph, tamed, reduction.toeplitz_), reduction.shape_gains_)
    tangents = graph.MatMul(_tangents(graph, tamed, reduction.xdawn_), reduction.tangent_weights_)
    return graph.Div(graph.Add(shapes, tangents), 2.0)


def _tamed(graph: Graph, window: Window, features: Waveforms, taming: Taming) -> str:
    waveforms = graph.MatMul(window.values, features.matrix(window.samples))
    white = graph.MatMul(taming.whitener_, graph.Min(graph.Max(waveforms, -taming.limits_), taming.limits_))
    size = graph.Sqrt(graph.Max(graph.ReduceMean(graph.square(white), axes=[1, 2]), 1.0))
    return graph.Clip(graph.Div(white, size), -LIMIT, LIMIT)


def _shapes(graph: Graph, tamed: str, reduction: Toeplitz) -> str:
    return graph.MatMul(graph.Flatten(tamed), reduction.weights_)


def _tangents(graph: Graph, tamed: str, reduction: Xdawn) -> str:
    responses, filters, whitener = reduction.responses_, reduction.filters_, reduction.whitener_
    above, below = np.vstack([responses, np.zeros_like(responses)]), np.vstack([np.zeros_like(filters), filters])
    rows = graph.Unsqueeze(graph.Add(graph.MatMul(below, tamed), above), [1])
    size, points = above.shape
    shrunk = shrunk_by(graph, covariances_of(graph, rows, points), size, XDAWN_SHRINKAGE)
    white = graph.MatMul(graph.MatMul(whitener, shrunk), whitener)
    return graph.Flatten(tangent_vectors(graph, white, size, XDAWN_SHRINKAGE / size / np.linalg.cond(whitener) ** 2))
