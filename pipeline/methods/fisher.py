"""Fisher's J: the gap between two classes, set against their spread."""

from itertools import combinations

import numpy as np


def fisher_scores(F: np.ndarray, y: np.ndarray) -> np.ndarray:
    """(pairs of classes, *features): Nanayakkara and Sakkaff's equation 2."""
    moments = [(F[y == label].mean(axis=0), F[y == label].var(axis=0)) for label in np.unique(y)]
    # A flat channel varies by rounding error alone, and must score 0.
    rounding = (1e-9 * np.maximum(np.abs(F).max(axis=0), 1e-6 * np.median(np.abs(F)))) ** 2 + 1e-300
    return np.array([(m1 - m2) ** 2 / (v1 + v2 + rounding) for (m1, v1), (m2, v2) in combinations(moments, 2)])
