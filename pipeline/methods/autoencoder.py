"""The error of a network that reproduces its input, arranged so that SCG seldom touches the training rows.

The output layer is linear, so the error depends on the rows only through their products with the first and the last
layer's weights. Those products are linear in the weights, and so one multiplication gives them all along a line.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .network import Line, Network


def starting_point(network: Network, weights: np.ndarray, X: np.ndarray) -> "AutoencoderPoint":
    """Its error and gradient are those of `network.error_and_gradient(weights, X, X)`."""
    rows = _Rows(network, np.asfortranarray(X), float(np.vdot(X, X)))
    return AutoencoderPoint(rows, weights, rows.products(weights))


@dataclass(frozen=True, eq=False)
class _Rows:
    network: Network
    X: np.ndarray  # stored column by column, which BLAS multiplies faster here
    energy: float  # the sum of the squares of X

    def products(self, weights: np.ndarray) -> np.ndarray:
        """(units, rows): X times the first layer without its bias, then X times the last layer."""
        first, *_, last = self.network.layers(weights)
        return np.vstack([first[:-1].T, last]) @ self.X.T

    def to_weights(self, by_products: np.ndarray, size: int) -> np.ndarray:
        """The gradient by the weights that follows from a gradient by `products`."""
        gradient, both = np.zeros(size), by_products @ self.X
        first, *_, last = self.network.layers(gradient)
        first[:-1], last[:] = both[: -len(last)].T, both[-len(last) :]
        return gradient


class AutoencoderPoint:
    """Takes the place of `network.Point`. The outputs of layers are (units + 1, rows), with ones for the bias."""

    def __init__(self, rows: _Rows, weights: np.ndarray, products: np.ndarray) -> None:
        self.weights, self._rows, self._products = weights, rows, products
        first, *middle, last = rows.network.layers(weights)
        through_first, through_last = products[: -len(last)], products[-len(last) :]
        outputs = [_activated(through_first + first[-1][:, None])]
        for layer in middle:
            outputs.append(_activated(layer.T @ outputs[-1]))
        top = outputs.pop()

        # The residual is lastᵀ·top − Xᵀ. It is as large as X, and is never formed.
        delta = (last @ last.T) @ top
        delta -= through_last
        self.error = (rows.energy + float(np.vdot(top, delta)) - float(np.vdot(top, through_last))) / rows.X.size
        parts, delta = [(top @ top.T) @ last], _back_through(top, delta[:-1])
        for layer, below in zip(middle[::-1], outputs[::-1], strict=True):
            parts.append(below @ delta.T)
            delta = _back_through(below, layer[:-1] @ delta)
        parts += [delta.sum(axis=1), np.zeros(first[:-1].size)]

        # The gradient has two parts: by the weights with the products held still, and by the products.
        self._by_weights = np.concatenate([part.ravel() for part in parts[::-1]])
        self._delta, self._top, self._scale = delta, top, 2 / rows.X.size

    @cached_property
    def gradient(self) -> np.ndarray:
        by_products = np.vstack([self._delta, -self._top])
        return self._scale * (self._by_weights + self._rows.to_weights(by_products, len(self.weights)))

    def line(self, direction: np.ndarray) -> Line:
        change = self._rows.products(direction)

        def point(step: float) -> AutoencoderPoint:
            products = step * change
            products += self._products
            return AutoencoderPoint(self._rows, self.weights + step * direction, products)

        def slope(step: float) -> float:
            there, units = point(step), len(self._delta)
            by_products = float(np.vdot(change[:units], there._delta)) - float(np.vdot(change[units:], there._top))
            return self._scale * float(direction @ there._by_weights + by_products)

        return Line(point, slope)


def _activated(inputs: np.ndarray) -> np.ndarray:
    outputs = np.empty((len(inputs) + 1, inputs.shape[1]))
    np.tanh(inputs, out=outputs[:-1])  # by way of exp it is quicker, but training magnifies the other rounding
    outputs[-1] = 1
    return outputs


def _back_through(outputs: np.ndarray, delta: np.ndarray) -> np.ndarray:
    """`delta` times the slope of tanh, in place."""
    slopes = np.square(outputs[:-1])
    delta *= np.subtract(1, slopes, out=slopes)
    return delta
