"""Bhalla and Agrawal's ICA followed by CSP."""

from typing import Self

import numpy as np

from ..decoder import features_of
from ..features.covariances import Covariances
from ..features.filters import Band, cosine_transform, frequencies
from ..storing import stored_as
from .base import Reduction
from .csp import SHRINKAGE, Csp, require_channels
from .unmixing import unmix

WIDE_BAND = (1.0, 100.0)  # holds blinks and mains, so that ICA can find them
_ICA_SAMPLES = 20_000


@stored_as("ica-csp")
class IcaCsp(Reduction):
    """Takes the signal in WIDE_BAND, removes components that are eyes, muscle or mains, then runs CSP in `band`.

    `frontal` lists the channels near the eyes. `artifact_patterns_` is (channels, removed components), and
    `artifact_kinds_` says what each was.
    """

    def __init__(
        self,
        sfreq: float,
        band: Band,
        frontal: tuple[int, ...] = (),
        algorithm: str = "infomax",
        components: int = 20,
        filters: int = 6,
        shrinkage: float = SHRINKAGE,
        seed: int = 0,
        trace: bool = False,
    ) -> None:
        self.sfreq = sfreq
        self.band = band
        self.frontal = frontal
        self.algorithm = algorithm
        self.components = components
        self.filters = filters
        self.shrinkage = shrinkage
        self.seed = seed  # nothing here is random, but stored models name it
        self.trace = trace

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        require_channels(F.shape[1])
        some = F[:: -(-F[:, 0].size // _ICA_SAMPLES)]
        unmixing, patterns = unmix(some, self.algorithm, self.components)
        sources = unmixing @ some
        kinds = [self._kind(*pair) for pair in zip(sources.swapaxes(0, 1), patterns.T, strict=True)]
        strongest = np.argsort(-np.linalg.norm(patterns, axis=0) * np.std(sources, axis=(0, 2)))
        removed = [i for i in strongest if kinds[i]][: len(kinds) // 2]  # the brain keeps at least half
        self.artifact_kinds_, self.artifact_patterns_ = [kinds[i] for i in removed], patterns[:, removed]
        self.cleaning_ = np.eye(F.shape[1]) - patterns[:, removed] @ unmixing[removed]
        self.csp_ = Csp(self.filters, self.shrinkage, self.trace).fit(self._cleaned(F), y)
        self.patterns_ = self.csp_.patterns_
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return self.csp_.transform(self._cleaned(F))

    def _cleaned(self, F: np.ndarray) -> np.ndarray:
        return self.cleaning_ @ features_of(Covariances(self.sfreq, self.band), F) @ self.cleaning_.T

    def _kind(self, source: np.ndarray, pattern: np.ndarray) -> str:
        """`eye`, `mains`, `muscle`, or empty for what may be brain."""
        power = np.mean(cosine_transform(source) ** 2, axis=0)
        freqs = frequencies(source.shape[-1], self.sfreq)

        def share(low: float, high: float) -> float:
            return power[(low <= freqs) & (freqs < high)].sum() / power.sum()

        if max(share(48.5, 51.5), share(58.5, 61.5)) > 0.4:
            return "mains"
        spiky = np.mean(np.square(source**2)) / np.mean(source**2) ** 2 > 8
        frontal = np.abs(pattern).argmax() in self.frontal
        if share(0, 5) > 0.6 and (frontal or (spiky and not self.frontal)):
            return "eye"
        # Brain activity falls steeply with frequency; muscle's does not.
        return "muscle" if share(30, 45) > 0.8 * share(7, 22) else ""
