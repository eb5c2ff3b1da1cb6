"""The hyperbolic tangent, on which ICA and the bottleneck network spend much of their time."""

import numpy as np


def tanh(values: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """As 1 − 2 / (exp(2x) + 1), which takes half the time of NumPy's own on processors without AVX-512.

    Its error is that of rounding a number near 1, however small the result.
    """
    out = np.multiply(values, 2, out=out)
    with np.errstate(over="ignore"):  # infinity gives 1, as it should
        np.exp(out, out=out)
    out += 1
    np.divide(2, out, out=out)
    return np.subtract(1, out, out=out)
