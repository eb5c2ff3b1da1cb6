"""Fitted decoders as JSON and plain arrays.

Only classifiers of the catalogue, and classes that are marked `@stored_as`, are ever built from a file.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..methods import switch
from ..methods.building import CLASSIFIERS  # from there, since importing that module marks every step
from ..methods.storing import STORED


def _part_types() -> dict[str, type]:
    return STORED | switch.PARTS | {name: kind.make for name, kind in CLASSIFIERS.items()}


def encode(value: Any, arrays: dict[str, np.ndarray]) -> Any:
    """JSON for `value`. Its arrays are added to `arrays`, and referred to by name."""
    if isinstance(value, np.ndarray):
        name = str(len(arrays))
        arrays[name] = value
        return {"array": name}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list | tuple):
        return [encode(item, arrays) for item in value]
    if value is None or isinstance(value, bool | int | float | str):
        return value
    name = {kind: name for name, kind in _part_types().items()}[type(value)]
    if dataclasses.is_dataclass(value):
        given, fitted = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}, {}
    else:
        given, fitted = value.get_params(deep=False), {k: v for k, v in vars(value).items() if _is_fitted(k)}
    return {
        "part": name,
        "given": {key: encode(item, arrays) for key, item in given.items()},
        "fitted": {key: encode(item, arrays) for key, item in fitted.items()},
    }


def decode(value: Any, arrays: Mapping[str, np.ndarray]) -> Any:
    if isinstance(value, list):
        return tuple(decode(item, arrays) for item in value)
    if not isinstance(value, dict):
        return value
    if "array" in value:
        return arrays[value["array"]]
    part = _part_types()[value["part"]](**{key: decode(item, arrays) for key, item in value["given"].items()})
    for key, item in value["fitted"].items():
        if not _is_fitted(key):
            raise ValueError(f"{key} is not a fitted value")
        setattr(part, key, decode(item, arrays))
    return part


def _is_fitted(name: str) -> bool:
    return name.endswith("_") and not name.startswith("_")
