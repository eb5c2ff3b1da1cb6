"""The `.eegsieve` file: a model's fields, and a test that it must still pass when it is loaded."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..base.container import Format
from ..base.errors import InputError
from ..methods.adapting.calibration import Calibration
from .control import Control
from .field_checks import checks
from .parts import decode, encode

SUFFIX = ".eegsieve"
FORMAT = Format("model", version=3, max_bytes=512 << 20, remedy="Copy it again, or export the model anew.")

Predict = Callable[[np.ndarray], np.ndarray]


def write(path: str | Path, fields: Mapping[str, Any], predict: Predict) -> None:
    # Noise, of float32 precision so that it packs well: a model holds nobody's EEG.
    window = np.random.default_rng(0).normal(0, 10, (len(fields["channels"]), fields["samples"])).astype(np.float32)
    arrays = {"test_window": window, "test_output": _test_output(predict, window), "marks": fields["marks"]}
    plain = {name: dict(value) if isinstance(value, Mapping) else value for name, value in fields.items()}
    del plain["marks"]
    stored = {
        "fingerprints": sorted(fields["fingerprints"]),
        "decoder": encode(fields["decoder"], arrays),
        "calibration": _encoded(fields["calibration"], arrays),
        "control": _encoded(fields["control"], arrays),
    }
    FORMAT.write(path, plain | stored, arrays)


@contextmanager
def reading(path: str | Path) -> Iterator[tuple[dict[str, Any], Callable[[Predict], None]]]:
    """The fields, and a check that the model made of them answers as it did when it was saved."""

    def check(predict: Predict) -> None:
        output, expected = _test_output(predict, arrays["test_window"]), arrays["test_output"]
        if (
            output.shape != (len(document["classes"]),)
            or output.shape != expected.shape
            or not np.allclose(output, expected, rtol=1e-5, atol=1e-6)
        ):
            raise InputError(
                f"{Path(path).name} fails its own test: it gives other answers than when it was saved. {FORMAT.remedy}"
            )

    with FORMAT.read(path) as (document, arrays):
        try:
            fields = _fields(document, arrays)
        except _Unsound as error:
            raise InputError(f"{Path(path).name} is damaged: its “{error}” cannot be right. {FORMAT.remedy}") from None
        yield fields, check


class _Unsound(Exception):
    pass


def _encoded(value: Any, arrays: dict[str, np.ndarray]) -> dict[str, Any] | None:
    return value and {field.name: encode(getattr(value, field.name), arrays) for field in dataclasses.fields(value)}


def _decoded(kind: type, stored: Mapping[str, Any] | None, arrays: Mapping[str, np.ndarray]) -> Any:
    return stored and kind(**{name: decode(value, arrays) for name, value in stored.items()})


def _fields(document: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> dict[str, Any]:
    """Version 1 has none of the last four."""
    fields = {
        "method": document["method"],
        "decoder": decode(document["decoder"], arrays),
        "trained_on": tuple(document["trained_on"]),
        "sfreq": float(document["sfreq"]),
        "samples": document["samples"],
        "window": tuple(map(float, document["window"])),
        "classes": tuple(document["classes"]),
        "events": dict(document["events"]),
        "slices": document["slices"],
        "fingerprints": frozenset(document["fingerprints"]),
        "score": dict(document["score"]),
        "settings": dict(document["settings"]),
        "marks": arrays.get("marks", np.empty(0)).astype(np.uint32).ravel(),
        "origin": dict(document.get("origin", {})),
        "calibration": _decoded(Calibration, document.get("calibration"), arrays),
        "control": _decoded(Control, document.get("control"), arrays),
    }
    if wrong := next((name for name, is_sound in checks(fields, document["channels"]) if not is_sound), None):
        raise _Unsound(wrong)
    return fields


def _test_output(predict: Predict, window: np.ndarray) -> np.ndarray:
    """Log-probabilities, since noise often drives the probabilities themselves to 0 and 1."""
    return np.log(predict(window) + 1e-100)
