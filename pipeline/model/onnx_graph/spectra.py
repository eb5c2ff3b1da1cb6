"""The methods that keep some values of each channel's spectrum. Each gives (batch, features)."""

import numpy as np

from ...methods.features.filters import butterworth, frequencies
from ...methods.features.spectra import SILENCE, AmplitudeSpectra, BandPowers, DctSummary
from ...methods.reduce.base import KeepAll
from .graph import Graph
from .window import Window


def band_powers(graph: Graph, window: Window, features: BandPowers, reduction: KeepAll) -> str:
    squares = graph.square(window.in_band(window.values, features.band))
    powers = _kept(graph, graph.MatMul(squares, features.summing(window.samples)), reduction)
    return graph.Log(graph.Add(powers, SILENCE)) if features.log else powers


def amplitudes(graph: Graph, window: Window, features: AmplitudeSpectra, reduction: KeepAll) -> str:
    length = features.segment
    starts = np.arange(0, window.samples - length + 1, length // 2)
    segments = graph.Gather(window.values, starts[:, None] + np.arange(length), axis=2)
    taper = np.hanning(length + 1)[:-1, None]
    waves = np.exp(-2j * np.pi * np.outer(np.arange(length), features.freqs) / window.sfreq) * 2 * taper / taper.sum()
    waves -= waves.mean(axis=0)  # which takes away each segment's mean
    real, imaginary = (graph.square(graph.MatMul(segments, part)) for part in (waves.real, waves.imag))
    return _kept(graph, graph.ReduceMean(graph.Sqrt(graph.Add(real, imaginary)), axes=[2], keepdims=0), reduction)


def dct_summary(graph: Graph, window: Window, features: DctSummary, reduction: KeepAll) -> str:
    gains = butterworth(frequencies(window.samples, window.sfreq), features.band)
    weighted = graph.MatMul(window.values, window.cosines * gains)
    figures = [summary(weighted, axes=[2]) for summary in (graph.ReduceMax, graph.ReduceMin, graph.ReduceMean)]
    return _kept(graph, graph.Concat(*figures, axis=2), reduction)


def _kept(graph: Graph, values: str, reduction: KeepAll) -> str:
    """The window holds only the channels in use. A feature of any other is ignored later, so any value will do."""
    places = np.zeros(reduction.kept_.shape, dtype=int)
    places[reduction.channels_] = np.arange(places[reduction.channels_].size).reshape(len(reduction.channels_), -1)
    return graph.Gather(graph.Flatten(values), places[reduction.kept_], axis=1)
