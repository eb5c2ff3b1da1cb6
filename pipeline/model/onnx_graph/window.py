"""The graph's input, and filters on it.

On a window of fixed length a filter is a matrix, whose rows are what it does to each unit impulse.
"""

from functools import cached_property

import numpy as np
from scipy import fft

from ...methods.features.filters import Band, cosine_transform, in_band, passband
from .graph import INPUT, Graph


class Window:
    """`values` is (batch, channels, samples), without each channel's offset, which would use up single precision.

    `mixing` (channels, recorded channels) gives it another reference.
    """

    def __init__(self, graph: Graph, sfreq: float, samples: int, mixing: np.ndarray | None = None) -> None:
        self._graph, self.sfreq, self.samples = graph, sfreq, samples
        # Taking the first sample away leaves a flat channel at exactly zero, which a rounded mean would not.
        shifted = graph.Sub(INPUT, graph.Gather(INPUT, [0], axis=2))
        self.values: str = graph.Sub(shifted, graph.ReduceMean(shifted, axes=[2]))
        if mixing is not None:
            self.values = graph.MatMul(mixing, self.values)

    @cached_property
    def cosines(self) -> np.ndarray:
        """(samples, coefficients): `cosine_transform` as a matrix."""
        return cosine_transform(np.eye(self.samples))

    def in_band(self, signal: str, band: Band) -> str:
        """The coefficients of the filtered signal, whose last axis is the window's samples."""
        return self._graph.MatMul(signal, in_band(self.cosines, self.sfreq, band))

    def bandpass(self, signal: str, band: Band, least_gain: float = 0.0) -> str:
        """Through the band's coefficients, since two narrow matrices are smaller than their product."""
        where, gain = passband(self.samples, self.sfreq, band)
        waves = fft.idct(np.eye(len(gain), self.samples, where.start), norm="ortho")
        waves[gain < least_gain * gain.max()] = 0
        return self._graph.MatMul(self.in_band(signal, band), waves)
