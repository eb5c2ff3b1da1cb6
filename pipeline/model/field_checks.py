"""What each field of a model file must be like. A file can be whole and still say something impossible."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..methods.adapting.calibration import Calibration
from .control import Control
from .held_out import held_out_from

_MAX_WINDOW_VALUES = 1 << 25


def checks(fields: Mapping[str, Any], channels: Sequence[str]) -> Iterator[tuple[str, bool]]:
    """Each field's name, and whether it is sound. A check may rely on those before it."""
    offered, classes, decoder = fields["trained_on"], fields["classes"], fields["decoder"]
    yield "method", isinstance(fields["method"], str) and bool(fields["method"])
    yield "trained_on", _are_names(offered) and len(offered) >= 1
    yield "channels", list(channels) == [offered[row] for row in decoder.needed_channels(len(offered))]
    yield "sfreq", _is_within(fields["sfreq"], 1e-3, 1e6) and fields["sfreq"] == decoder.features.sfreq
    yield "samples", type(fields["samples"]) is int and 2 <= fields["samples"] <= _MAX_WINDOW_VALUES / len(offered)
    yield "window", len(fields["window"]) == 2 and -math.inf < fields["window"][0] < fields["window"][1] < math.inf
    yield "classes", _are_names(classes) and len(classes) >= 2
    yield "events", set(fields["events"].values()) <= set(classes)
    yield "slices", type(fields["slices"]) is int and 1 <= fields["slices"] <= 1e6
    yield "fingerprints", _are_names(fields["fingerprints"])
    yield "score", _is_a_score(fields["score"])
    yield "origin", _is_an_origin(fields["origin"])
    yield "calibration", _fits(fields["calibration"], len(channels), len(classes), fields["sfreq"])
    yield "control", fields["control"] is None or (_can_fire(fields["control"]) and fields["calibration"] is not None)


def _is_within(value: Any, least: float, most: float) -> bool:
    return type(value) in (int, float) and least <= value <= most


def _are_names(names: Iterable[Any]) -> bool:
    names = list(names)
    return all(isinstance(name, str) for name in names) and len(set(names)) == len(names)


def _is_a_score(score: Mapping[str, Any]) -> bool:
    shares = [score[key] for key in ("accuracy", "chance", "hit_rate") if key in score]
    try:
        held_out_from(score)
    except (KeyError, TypeError, ValueError, AttributeError):
        return False
    return all(_is_within(share, 0, 1) for share in [*shares, *score.get("interval", ())])


def _is_an_origin(origin: Mapping[str, Any]) -> bool:
    kinds = {"participant": str, "date": str, "device": str, "runs": list, "protocol": dict}
    return all(isinstance(origin[key], kind) for key, kind in kinds.items() if key in origin)


def _fits(calibration: Calibration | None, channels: int, classes: int, sfreq: float) -> bool:
    return calibration is None or (
        calibration.sfreq == sfreq
        and calibration.centre.shape == (len(calibration.bands), channels, channels)
        and calibration.class_scores.shape in ((0, 0), (classes, classes))
        and bool(np.isfinite(calibration.centre).all() and np.isfinite(calibration.class_scores).all())
        and all(_is_within(each, 1e-30, 1e30) for each in (calibration.scatter, calibration.score_noise))
        and _is_within(calibration.strangest, 0, 1e30)
    )


def _can_fire(control: Control) -> bool:
    return (
        _is_within(control.threshold, 0.1, 100)
        and _is_within(control.false_per_minute, 0, 60)
        and _is_within(control.smoothing, 0.01, 60)
        and _is_within(control.release, 0, 1)
        and _is_within(control.pause, 0, 600)
    )
