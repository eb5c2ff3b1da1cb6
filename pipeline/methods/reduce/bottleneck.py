"""Teli and Anderson's bottleneck network."""

from typing import Self

import numpy as np

from ...base.progress import checkpoint
from ..autoencoder import starting_point
from ..classify.per_sample import draw_samples
from ..network import Network, levenberg_marquardt, scaled_conjugate_gradient
from ..storing import stored_as
from .base import Reduction
from .embedding import MAX_INPUTS, Embedding

TRAINERS = ("scg", "lm")
_LM_INPUTS = 120  # its cost grows with the square of the inputs; the paper stopped here too


@stored_as("bottleneck")
class Bottleneck(Reduction):
    """Takes signals, and gives the middle layer of an autoencoder for each embedded sample.

    The network is trained on `rows` samples drawn with `seed`. `errors_` is its mean squared error over training.
    """

    def __init__(
        self,
        lags: int = 10,
        size: int = 10,
        hidden: int = 30,
        trainer: str = "scg",
        iterations: int = 200,
        rows: int = 1500,
        seed: int = 0,
    ) -> None:
        self.lags = lags
        self.size = size
        self.hidden = hidden
        self.trainer = trainer
        self.iterations = iterations
        self.rows = rows
        self.seed = seed

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        self.embedding_ = Embedding(self.lags, _LM_INPUTS if self.trainer == "lm" else MAX_INPUTS)
        embedded = self.embedding_.fit_transform(F, y)
        # Single precision would be twice as fast, but training magnifies its rounding until the probabilities show it.
        X, network = embedded[draw_samples(embedded, y, self.rows, self.seed)], self.network
        self.rows_, start = len(X), network.initial(self.seed)
        if self.trainer == "lm":
            self.weights_, self.errors_ = levenberg_marquardt(network, start, X, X, self.iterations)
        else:
            self.weights_, self.errors_ = scaled_conjugate_gradient(starting_point(network, start, X), self.iterations)
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        return self._layer(F, 2)

    def reconstruct(self, F: np.ndarray) -> np.ndarray:
        """(trials, channels, samples − lags + 1): the network's version of `F[..., lags − 1:]`."""
        mixing = self.embedding_.mixing_
        return (self._layer(F, 4)[..., -mixing.shape[1] :] @ np.linalg.pinv(mixing)).mT

    def error(self, F: np.ndarray) -> float:
        """The mean squared error on these trials' samples, in the unit of `errors_`."""
        errors = []
        for trial in self.embedding_.transform(F):
            checkpoint()
            rows = np.ascontiguousarray(trial)
            errors.append(np.mean((self.network.activations(self.weights_, rows)[-1] - rows) ** 2, axis=1))
        return float(np.nanmean(errors))

    @property
    def network(self) -> Network:
        inputs = self.lags * self.embedding_.mixing_.shape[1]
        return Network((inputs, self.hidden, self.size, self.hidden, inputs))

    def _layer(self, F: np.ndarray, depth: int) -> np.ndarray:
        outputs = []
        for trial in self.embedding_.transform(F):
            checkpoint()
            outputs.append(self.network.activations(self.weights_, np.ascontiguousarray(trial), depth)[-1])
        return np.array(outputs)
