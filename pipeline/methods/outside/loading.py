"""Loading somebody's estimator. Only what the user types or chooses comes here, never what a file names."""

import hashlib
import sys
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from ...base.errors import InputError
from ..plan import Outside

ENTRY_POINTS = "eegsieve.methods"
_WANTED = "an estimator with `fit` and `predict_proba`, or a class or function that makes one"


def installed() -> dict[str, str]:
    """The name and address of each method that a package offers. None of them is loaded."""
    points = entry_points(group=ENTRY_POINTS)
    return {point.name: f"{point.module}:{point.attr}" for point in sorted(points, key=lambda point: point.name)}


def is_address(text: str) -> bool:
    """Whether it is `file.py:name`, or `module:name` of a module that exists."""
    place, _, name = text.rpartition(":")
    if place.lower().endswith(".py") or text.lower().endswith(".py"):
        return True
    package = place.partition(".")[0]
    return bool(name and package.isidentifier() and (package in sys.modules or find_spec(package)))


def load(address: str) -> Outside:
    """Runs the code at `file.py:name` or `module:name`."""
    place, _, name = address.rpartition(":")
    if not place or address.lower().endswith(".py"):
        raise InputError(f"“{address}” does not say which estimator is meant. Add its name, as in mine.py:pipeline.")
    if place.lower().endswith(".py"):
        place = str(Path(place).expanduser().absolute())
    address = f"{place}:{name}"
    method = Outside(hashlib.sha256(name.encode() + _code_at(place)).hexdigest()[:16], address)
    source_of(method)
    return method


def given(source: Any) -> Outside:
    """An estimator that a Python program hands over."""
    if not is_estimator(source):
        raise InputError(f"Expected a method's name or {_WANTED}, but got {type(source).__name__}.")
    return Outside(given=source)


def is_estimator(source: Any) -> bool:
    """Or something that may make one."""
    return hasattr(source, "fit") or callable(source)


def source_of(method: Outside) -> Any:
    """The estimator, or what makes it. A study's workers load it from its address."""
    return method.given if method.given is not None else _source_at(method.address, method.fingerprint)


@cache
def _source_at(address: str, fingerprint: str) -> Any:
    """The fingerprint makes an edited file run anew."""
    place, _, name = address.rpartition(":")
    module = _module_at(place, fingerprint)
    try:
        source = resolve_name(f"{module.__name__}:{name}")
    except (AttributeError, ValueError):
        offered = [key for key, it in vars(module).items() if hasattr(it, "fit") and not isinstance(it, type)]
        remedy = f"Choose from {', '.join(offered)}." if offered else f"Name {_WANTED}."
        raise InputError(f"{Path(place).name} has no “{name}”. {remedy}") from None
    if not is_estimator(source):
        raise InputError(f"“{name}” in {Path(place).name} is of type {type(source).__name__}. Name {_WANTED}.")
    return source


def _code_at(place: str) -> bytes:
    path = place if place.lower().endswith(".py") else _module_at(place, "").__dict__.get("__file__")
    try:
        return Path(path).read_bytes() if path else b""
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the name.") from error


def _module_at(place: str, fingerprint: str) -> ModuleType:
    code = _code_at(place) if place.lower().endswith(".py") else None
    try:
        return import_module(place) if code is None else _run(Path(place), code, f"eegsieve_outside_{fingerprint}")
    except (Exception, SystemExit) as error:
        raise InputError(f"{Path(place).name} failed while it was loaded: {described(error)} Mend it.") from error


def _run(path: Path, code: bytes, name: str) -> ModuleType:
    """From the source itself, since cached bytecode can miss an edit that was made within a second."""
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # for the modules beside it; last, so that none hides a library
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    exec(compile(code, path, "exec"), vars(module))
    return module


def described(error: BaseException) -> str:
    """One short sentence."""
    words = " ".join(str(error).split())[:300].rstrip(".")
    return f"{type(error).__name__}: {words}." if words else f"{type(error).__name__}."
