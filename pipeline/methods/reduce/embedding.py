"""Teli and Anderson's time embedding."""

from typing import Self

import numpy as np

from ...base.errors import NotApplicable
from .. import spd
from ..storing import stored_as
from .base import Reduction

MAX_INPUTS = 1200


@stored_as("embedding")
class Embedding(Reduction):
    """Takes signals (trials, channels, samples) and gives (trials, samples − lags + 1, lags × channels).

    Each row holds `lags` samples of one trial, oldest first, and is NaN if it spans a hole. Where that would be
    more than `inputs` numbers, the leading principal components stand in for the channels.
    """

    def __init__(self, lags: int = 10, inputs: int = MAX_INPUTS) -> None:
        self.lags = lags
        self.inputs = inputs

    def fit(self, F: np.ndarray, y: np.ndarray) -> Self:
        if self.lags >= F.shape[2]:
            raise NotApplicable(f"The window has only {F.shape[2]} samples. Choose fewer lags than that.")
        covariance = sum(trial @ trial.T for trial in map(np.nan_to_num, F)) / F[:, 0].size
        values, axes = spd.principal_axes(np.asarray(covariance))
        if not len(values):
            raise NotApplicable("There is no signal in this band. Check the channels and the band.")
        room = max(self.inputs // self.lags, 1)
        self.mixing_ = np.eye(F.shape[1]) if F.shape[1] <= room else axes[:, :room]
        # One scale for all, to a variance of 1, so that a network sees the same numbers in any unit.
        self.mixing_ = self.mixing_ / np.sqrt(values[:room].sum() / self.mixing_.shape[1])
        return self

    def transform(self, F: np.ndarray) -> np.ndarray:
        width = self.mixing_.shape[1]
        # With time outermost, neighbouring rows overlap in memory, and the embedding takes no room of its own.
        joined = (F.mT @ self.mixing_).reshape(len(F), -1)
        return np.lib.stride_tricks.sliding_window_view(joined, self.lags * width, axis=1)[:, ::width]
