"""Independent component analysis: Infomax, FastICA and SOBI.

Much of EEG is nearly Gaussian, and such components have no best rotation. The usual solvers call each one peaked or
flat by the sign of what is then noise, and leap accordingly, so rounding decides where all components end up. Here
that choice is gradual and the steps are damped, which leaves the Gaussian components nearly at rest.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.linalg import expm

from ...base.progress import checkpoint
from .. import spd

ALGORITHMS = ("infomax", "fastica", "sobi")
_MOST_STEPS = 1000
_SETTLED = 2e-3  # a step that mixes less than this of one component into another is the last
_LONGEST_STEP = 0.5
_NEARLY_GAUSSIAN = 0.02  # about the sampling error of peakedness in a short recording
_DAMPING = 0.05  # added to every curvature
_SAMPLES_AT_ONCE = 4000  # they stay in the cache
_SOBI_LAGS = 30
_SOBI_SWEEPS = 100


def unmix(X: np.ndarray, algorithm: str, components: int) -> tuple[np.ndarray, np.ndarray]:
    """For trials without offset: the unmixing (components, channels) and the patterns (channels, components)."""
    joined = np.hstack(list(X))
    values, axes = spd.principal_axes(joined @ joined.T / joined.shape[1])
    values, axes = values[:components], axes[:, :components]
    whitener = (axes / np.sqrt(values)).T
    if len(values) < 2:
        rotation = np.eye(len(values))
    elif algorithm == "sobi":
        rotation = _sobi(whitener @ X)
    else:
        rotation = _descend(whitener @ joined, _infomax_step if algorithm == "infomax" else _fastica_step)
    return rotation @ whitener, (axes * np.sqrt(values)) @ np.linalg.inv(rotation)


def _descend(white: np.ndarray, step_for: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
    """The unmixing that Newton steps reach from the principal components. A step that turns back slows them."""
    unmixing, previous, rate = np.eye(len(white)), np.zeros((len(white), len(white))), 1.0
    # Damped steps do not magnify rounding, so single precision moves a probability by about a millionth.
    white = white.astype(np.float32)
    for _ in range(_MOST_STEPS):
        checkpoint()
        step = step_for(unmixing, white)
        if np.abs(step).max() < _SETTLED:
            break
        rate = rate / 2 if np.vdot(step, previous) < 0 else min(rate * 1.1, 1)
        unmixing, previous = expm(rate * _shortened(step)) @ unmixing, step
    return unmixing


def _shortened(step: np.ndarray) -> np.ndarray:
    if np.linalg.norm(step) <= _LONGEST_STEP:  # this norm is the larger, and needs no decomposition
        return step
    return step / max(np.linalg.norm(step, 2) / _LONGEST_STEP, 1)


def _infomax_step(unmixing: np.ndarray, white: np.ndarray) -> np.ndarray:
    """Extended Infomax, which also finds mains hum, with the curvature of Ablin, Cardoso and Gramfort."""
    covariance = unmixing @ unmixing.T  # of the sources, since that of `white` is the identity
    variances, (products, slopes) = np.diag(covariance), _tanh_moments(unmixing, white)
    signs = _soft_sign(slopes * variances - np.diag(products))
    gradient = covariance + signs[:, None] * products - np.eye(len(white))
    # Each pair of components has the Hessian [[a, 1], [1, b]], which is lifted until it is safely positive.
    curvature = np.outer(1 + signs * slopes, variances)
    smallest = (curvature + curvature.T - np.hypot(curvature - curvature.T, 2)) / 2
    curvature += np.maximum(-smallest, 0) + _DAMPING
    return (gradient.T - curvature.T * gradient) / (curvature * curvature.T - 1)


def _fastica_step(unmixing: np.ndarray, white: np.ndarray) -> np.ndarray:
    """Hyvärinen's symmetric FastICA with the log cosh contrast, written as a step of rotation."""
    products, slopes = _tanh_moments(unmixing, white)
    peakedness = slopes - np.diag(products)
    signs = _soft_sign(peakedness)
    gradient, curvature = signs[:, None] * products, signs * peakedness
    return (gradient.T - gradient) / (curvature[:, None] + curvature + _DAMPING)


def _tanh_moments(unmixing: np.ndarray, white: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of tanh(one source) × another, for every pair, and the mean slope of tanh at each source."""
    products, squares, count = np.zeros(unmixing.shape), np.zeros(len(white)), white.shape[1]
    doubling = (2 * unmixing).astype(white.dtype)
    for start in range(0, count, _SAMPLES_AT_ONCE):
        some = white[:, start : start + _SAMPLES_AT_ONCE]
        scores = _tanh_of_half(doubling @ some)
        products += scores @ some.T
        squares += np.vecdot(scores, scores)
    return products @ unmixing.T / count, 1 - squares / count


def _tanh_of_half(values: np.ndarray) -> np.ndarray:
    """In place, as 1 − 2 / (exp(x) + 1), which is quicker than NumPy's tanh."""
    with np.errstate(over="ignore"):  # infinity gives 1, as it should
        np.exp(values, out=values)
    values += 1
    np.divide(2, values, out=values)
    return np.subtract(1, values, out=values)


def _soft_sign(peakedness: np.ndarray) -> np.ndarray:
    """1 for a peaked source such as blinks, −1 for a flat one such as hum, and near 0 for a Gaussian one."""
    return np.tanh(peakedness / _NEARLY_GAUSSIAN)


def _sobi(white: np.ndarray) -> np.ndarray:
    """The rotation that makes the lagged covariances as diagonal as they can be together, by Jacobi sweeps."""
    lags = range(1, min(_SOBI_LAGS, white.shape[2] // 2) + 1)
    lagged = np.array([(white[..., lag:] @ white[..., :-lag].mT).mean(axis=0) for lag in lags])
    lagged, rotation = lagged + lagged.mT, np.eye(white.shape[1])
    for _ in range(_SOBI_SWEEPS):
        largest = 0.0
        for p, q in combinations(range(len(rotation)), 2):
            checkpoint()
            on, off, pair = lagged[:, p, p] - lagged[:, q, q], 2 * lagged[:, p, q], [p, q]
            angle = np.arctan2(2 * on @ off, on @ on - off @ off) / 4
            givens = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
            lagged[:, pair] = givens @ lagged[:, pair]
            lagged[:, :, pair] = lagged[:, :, pair] @ givens.T
            rotation[pair] = givens @ rotation[pair]
            largest = max(largest, abs(angle))
        if largest < 1e-3:
            break
    return rotation
