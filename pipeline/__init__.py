"""Everything that works without a screen. The names in `__all__` keep working; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import compare, cut_trials, experiment, train, train_choices, train_switch
    from .base.errors import InputError
    from .estimator import Estimator
    from .files.array_trials import trials_from_array
    from .files.mne_objects import to_mne
    from .files.reading import read
    from .live.choices.chooser import Chooser
    from .live.controller import Controller
    from .model.trained import load_model

__all__ = [
    "Chooser",
    "Controller",
    "Estimator",
    "InputError",
    "compare",
    "cut_trials",
    "experiment",
    "load_model",
    "read",
    "to_mne",
    "train",
    "train_choices",
    "train_switch",
    "trials_from_array",
]

# Each loads on first use, so that `eegsieve --help` and `load_model` pay only for what they need.
_HOMES = {
    "Chooser": "live.choices.chooser",
    "Controller": "live.controller",
    "Estimator": "estimator",
    "InputError": "base.errors",
    "load_model": "model.trained",
    "read": "files.reading",
    "to_mne": "files.mne_objects",
    "trials_from_array": "files.array_trials",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES.get(name, 'api')}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
