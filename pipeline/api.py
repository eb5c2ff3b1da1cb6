"""The functions of the Python interface, which `eegsieve.pipeline` offers."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .base.arguments import as_pair, as_settings, as_whole, holds_epochs, is_epochs, is_raw, wrong_type
from .eeg.cutting import cut
from .eeg.recording import Recording
from .eeg.selection import Selection
from .eeg.trials import Trials
from .evaluate.comparison import compare_trials
from .files.reading import read_mne
from .live.switch import training as switch_training
from .methods.plan import Plan
from .model.trained import Model
from .model.training import train_model

Classes = Mapping[str, str] | Iterable[str] | None
Pair = tuple[float, float] | None


def cut_trials(
    recordings: Any,
    classes: Classes = None,
    window: Pair = None,
    *,
    channels: Iterable[str] | None = None,
    reject_blinks: bool = False,
) -> Trials:
    """Trials of the events that `classes` names, in a window of seconds from each event.

    `recordings` is one run or a list of runs, each from `read`, or MNE's Raw or Epochs.
    """
    return cut(_recordings(recordings), _selection(classes, window, channels, reject_blinks))


def compare(
    trials: Any,
    methods: str | Iterable[str] = "auto",
    *,
    settings: Mapping[str, Any] | None = None,
    band: Pair = None,
    cv: str | None = None,
    folds: int | None = None,
    seed: int = 0,
    library: str | Path = "",
) -> dict[str, Any]:
    """Cross-validate methods on the same folds of trials or Epochs. Gives what `eegsieve compare --json` prints."""
    names = _names(methods.split(",") if isinstance(methods, str) else methods, "methods")
    folds = None if folds is None else as_whole(folds, "number of folds")
    plan = replace(_plan(settings, band, seed, library), methods=names, cv=cv, folds=folds)
    return compare_trials(_trials(trials), plan).summary()


def train(
    trials: Any,
    method: str = "auto",
    *,
    settings: Mapping[str, Any] | None = None,
    band: Pair = None,
    seed: int = 0,
    library: str | Path = "",
) -> Model:
    """Fit a method to all the trials or Epochs. The model carries its cross-validated score."""
    if not isinstance(method, Iterable):
        raise wrong_type(method, 'the name of a method, such as "csp"')
    return train_model(_trials(trials), method, _plan(settings, band, seed, library))


def train_switch(
    recordings: Any,
    classes: Classes = None,
    window: Pair = None,
    *,
    channels: Iterable[str] | None = None,
    rest: str | None = None,
    false_per_minute: float = 1.0,
) -> Model:
    """A model that gives commands, from continuous runs. Every class but `rest` is a command."""
    selection = _selection(classes, window, channels)
    return switch_training.train_switch(_recordings(recordings), selection, rest, false_per_minute).model


def _recordings(given: Any) -> list[Recording]:
    is_several = isinstance(given, Iterable) and not (isinstance(given, str) or is_epochs(given))
    return [_recording(each, number) for number, each in enumerate(given if is_several else [given], start=1)]


def _recording(given: Any, number: int) -> Recording:
    if isinstance(given, Recording):
        return given
    if is_raw(given) or is_epochs(given):
        return read_mne(given, {}, number)
    remedy = "Open a file with `read`; for arrays, use `trials_from_array`."
    raise wrong_type(given, "a recording, or MNE's Raw or Epochs", remedy)


def _trials(given: Any) -> Trials:
    if isinstance(given, Trials):
        return given
    if holds_epochs(given):
        return cut_trials(given)
    remedy = "Cut a recording or a Raw with `cut_trials`; for arrays, use `trials_from_array`."
    raise wrong_type(given, "trials or MNE's Epochs", remedy)


def _selection(classes: Classes, window: Pair, channels: Any, reject_blinks: bool = False) -> Selection:
    labels = () if classes is None else _names(classes, "events")
    names = _names(classes.values(), "classes") if isinstance(classes, Mapping) else labels
    channels = [channels] if isinstance(channels, str) else channels
    return Selection(
        dict(zip(labels, names, strict=True)),
        window=as_pair(window, "window"),
        channels=None if channels is None else _names(channels, "channels"),
        reject_blinks=reject_blinks,
    )


def _names(given: Any, what: str) -> tuple[str, ...]:
    if not isinstance(given, Iterable):
        raise wrong_type(given, f"a list of {what}")
    return tuple(map(str, given))


def _plan(settings: Any, band: Pair, seed: int, library: str | Path) -> Plan:
    return Plan(
        settings=as_settings(settings),
        band=as_pair(band, "band"),
        seed=as_whole(seed, "seed"),
        library=str(library or ""),
    )
