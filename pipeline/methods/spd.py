"""Symmetric positive definite matrices, such as covariances. Functions take one matrix or a stack."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..base.progress import checkpoint

CHUNK = 32  # matrices at a time: they stay in the cache, and Cancel is heard in between
RANK_TOLERANCE = 1e-10  # of the largest eigenvalue; float32 files leave about 1e-14 after an average reference


def apply(function: Callable[[np.ndarray], np.ndarray], matrices: np.ndarray) -> np.ndarray:
    """A function of a matrix, through its eigenvalues."""
    values, vectors = np.linalg.eigh(matrices)
    values = np.maximum(values, 1e-14 * values[..., -1:] + 1e-100)
    return (vectors * function(values)[..., None, :]) @ vectors.mT


def inverse_root(matrices: np.ndarray) -> np.ndarray:
    return apply(lambda values: values**-0.5, matrices)


def principal_axes(covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The variances that are not zero, largest first, and their directions as columns."""
    values, vectors = np.linalg.eigh(covariance)
    kept = values > RANK_TOLERANCE * max(values[-1], 0)
    return values[kept][::-1], vectors[:, kept][:, ::-1]


def has_full_rank(covariance: np.ndarray) -> bool:
    """If so, `principal_axes` would keep every direction."""
    try:
        np.linalg.cholesky(covariance - RANK_TOLERANCE * np.trace(covariance) * np.eye(len(covariance)))
    except np.linalg.LinAlgError:
        return False
    return True


def shrunk(matrices: np.ndarray, amount: float | np.ndarray) -> np.ndarray:
    """Moved towards the identity of the same trace."""
    size, amount = matrices.shape[-1], np.asarray(amount)[..., None]
    result = (1 - amount[..., None]) * matrices
    diagonal = np.einsum("...ii->...i", result)
    diagonal += amount * np.einsum("...ii->...", matrices)[..., None] / size + 1e-100
    return result


def oas_shrinkage(matrices: np.ndarray, samples: int) -> np.ndarray:
    """Chen and others' oracle approximating shrinkage for covariances of this many samples."""
    size = matrices.shape[-1]
    square = np.einsum("...ij,...ij->...", matrices, matrices) / size**2
    level = (np.einsum("...ii->...", matrices) / size) ** 2
    spread = (samples + 1) * (square - level / size)
    return (square + level) / np.maximum(spread, square + level + 1e-300)


def centre(matrices: np.ndarray) -> np.ndarray:
    """Midway between the arithmetic and the harmonic mean.

    Like the Riemannian mean, to which it is very close, it follows any change of reference. It needs no iteration.
    """
    inverses = np.zeros(matrices.shape[1:])
    for start in range(0, len(matrices), CHUNK):
        checkpoint()
        inverses += np.linalg.inv(matrices[start : start + CHUNK]).sum(axis=0)
    arithmetic, harmonic = matrices.mean(axis=0), np.linalg.inv(inverses / len(matrices))
    root, whitener = apply(np.sqrt, arithmetic), inverse_root(arithmetic)
    return root @ apply(np.sqrt, whitener @ harmonic @ whitener) @ root


def tangent_vectors(matrices: np.ndarray, whitener: np.ndarray) -> np.ndarray:
    """Coordinates in the tangent space at the point that `whitener` takes to the identity."""
    return log_vectors(whitener @ matrices @ whitener.mT)


def log_vectors(matrices: np.ndarray) -> np.ndarray:
    """Coordinates in the tangent space at the identity: the upper triangle of each matrix's logarithm."""
    places, weights = _upper_triangle(matrices.shape[-1])
    logs = apply(np.log, matrices).reshape(*matrices.shape[:-2], matrices.shape[-1] ** 2)
    return logs.take(places, axis=-1) * weights


@cache
def _upper_triangle(size: int) -> tuple[np.ndarray, np.ndarray]:
    """Its places in a flattened matrix, and the weights that give it the length of the whole."""
    rows, columns = np.triu_indices(size)
    return rows * size + columns, np.where(rows == columns, 1, np.sqrt(2))
