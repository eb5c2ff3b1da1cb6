"""What has changed on the head since a model was trained."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from scipy.special import ndtr, ndtri

from ..base.errors import Notice
from ..base.wording import listed
from ..evaluate.odd_runs import references_differ
from ..methods.adapting.calibration import Calibration, centre_of, filled_in, scores_of
from .trained import Model

SAME, DEAD, NOISY, SWAPPED = "as before", "dead", "noisy", "swapped"
_OTHER_UNIT = 8.0  # times the amplitude
_DEAD, _NOISY = 0.04, 25.0  # times the power, beside the other electrodes
_SWAP_LEAVES, _SWAP_MENDS = 0.3, 0.03  # of the mismatch in two electrodes' correlations, and at least how much of it
_SUFFICES = 0.6  # of the distance between the classes


@dataclass(frozen=True)
class Differences:
    words: dict[str, str] = field(default_factory=dict)  # for each of the model's electrodes
    notices: tuple[Notice, ...] = ()
    dispensable: tuple[str, ...] = ()  # faulty electrodes, if it can go on without them


def differences(model: Model, X: np.ndarray) -> Differences:
    """`X` holds some windows of today's signal, with the model's channels and rate."""
    names, calibration = np.array(model.channels), model.calibration
    if calibration is None:
        message = "This model was saved without its calibration's signal, so today's cannot be compared with it."
        return Differences(notices=(Notice("no_calibration", f"{message} Train it again."),))
    X = np.nan_to_num(X, posinf=0, neginf=0)
    covariances = calibration.covariances(X)
    today, usual = centre_of(covariances).sum(axis=0), calibration.centre.sum(axis=0)
    gains = np.diag(today) / np.maximum(np.diag(usual), 1e-100)
    flat = np.median(np.ptp(X, axis=-1), axis=0) == 0  # however many these are, they do not set the level
    level = 0.0 if flat.all() else float(np.median(gains[~flat]))
    dead = flat | (gains <= _DEAD * level)
    words = np.select([dead, gains > _NOISY * level], [DEAD, NOISY], SAME).astype(object)
    faulty, sound = np.flatnonzero(words != SAME), np.flatnonzero(words == SAME)
    notices, dispensable = _about_faults(model, faulty, words) if len(faulty) else ([], ())
    if level and not _OTHER_UNIT**-2 < level < _OTHER_UNIT**2:
        message = f"The signal is {level**0.5:.2g} times its size in the calibration. Check the unit and the gain."
        notices.append(Notice("signal_size", message))
    today, usual = (each[np.ix_(sound, sound)] for each in (today, usual))
    if pair := _swapped(today, usual):
        words[sound[pair]] = SWAPPED
        notices.append(Notice("swapped", f"{' and '.join(names[sound[pair]])} seem to be swapped. Check their leads."))
    if len(sound) > 2 and references_differ(_common(today), _common(usual)):
        message = "What all electrodes share has changed, as it does with another reference. Check where that sits."
        notices.append(Notice("reference", message))
    if not notices and np.median(calibration.familiarity(covariances)) < 0.7:
        message = "The signal is unlike the calibration's, with no single cause. Check how the cap sits, or top up."
        notices.append(Notice("unfamiliar", message))
    return Differences(dict(zip(model.channels, words.tolist(), strict=True)), tuple(notices), dispensable)


def _about_faults(model: Model, rows: np.ndarray, words: np.ndarray) -> tuple[list[Notice], tuple[str, ...]]:
    names = tuple(model.channels[row] for row in rows)
    found = listed([f"{name} is {word}" for name, word in zip(names, words[rows], strict=True)], 6)
    kept = share_kept_without(model, rows.tolist()) if len(rows) == 1 and len(words) > 2 else 0.0
    if kept < _SUFFICES:
        return [Notice("lost_electrode", f"{found}, and the model cannot do without. Put that right first.")], ()
    return [Notice("lost_electrode", f"{found}. Put it right, or go on without it: {_cost(model, kept)}.")], names


def _cost(model: Model, kept: float) -> str:
    what = "hits" if model.is_switch else "accuracy"
    before = 0.75 if model.held_out.share is None else model.held_out.share
    # In units of the noise: how far the typical trial is past the threshold, and the threshold past where it starts.
    margin, threshold = ndtri(np.clip(before, 0.02, 0.98)), model.control.threshold if model.control else 0.0
    after = min(float(ndtr(kept * (margin + threshold) - threshold)), before)
    return f"{what} may fall from {before:.0%} to about {after:.0%}"


def share_kept_without(model: Model, rows: list[int]) -> float:
    """Roughly how much of the distance between the classes is left without these electrodes.

    It is the share of the scores' response to changes of power at each electrode that still gets through.
    """
    calibration = model.calibration
    assert calibration
    plain = _ordinary_window(calibration, model.samples)
    roots = np.linalg.inv(calibration.whitener)
    nudges = 1 - 0.3 * np.eye(len(model.channels))
    nudged = np.array([calibration.mixed(plain, roots * nudge @ calibration.whitener) for nudge in nudges])
    X = np.concatenate([plain[None], nudged])
    whole, filled = (scores_of(model.probabilities(each)) for each in (X, filled_in(X, rows, calibration)))
    whole, filled = whole[1:] - whole[0], filled[1:] - filled[0]
    return float(np.clip(np.sum(whole * filled) / max(np.sum(whole**2), 1e-100), 0, 1))


def _ordinary_window(calibration: Calibration, samples: int) -> np.ndarray:
    """Noise with the calibration's covariances."""
    noise = np.random.default_rng(1).normal(size=(calibration.centre.shape[-1], samples))
    strength = np.einsum("bii->b", calibration.covariances(noise)) / len(noise)
    return calibration.mixed(noise, np.linalg.inv(calibration.whitener) / np.sqrt(strength)[:, None, None])


def _swapped(today: np.ndarray, usual: np.ndarray) -> list[int]:
    """Two electrodes that each correlate with the others as the other one used to."""
    if len(today) < 4:
        return []
    today, usual = _correlations(today), _correlations(usual)
    best, pair = _SWAP_LEAVES, []
    for one, other in combinations(range(len(today)), 2):
        rest = np.delete(np.arange(len(today)), [one, other])
        now = today[[one, other]][:, rest]
        straight, crossed = (np.mean((now - usual[rows][:, rest]) ** 2) for rows in ([one, other], [other, one]))
        if straight - crossed > _SWAP_MENDS and crossed < best * straight:
            best, pair = crossed / straight, [one, other]
    return pair


def _correlations(covariance: np.ndarray) -> np.ndarray:
    """Free of the reference and of each electrode's gain."""
    covariance = _average_referenced(covariance)
    sizes = np.sqrt(np.maximum(np.diag(covariance), 1e-100))
    return covariance / sizes / sizes[:, None]


def _average_referenced(covariance: np.ndarray) -> np.ndarray:
    referencing = np.eye(len(covariance)) - 1 / len(covariance)
    return referencing @ covariance @ referencing


def _common(covariance: np.ndarray) -> float:
    return float(covariance.mean() / (np.diag(_average_referenced(covariance)).mean() + 1e-100))
