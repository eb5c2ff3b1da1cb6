"""The functions of the Python interface, which `eegsieve.pipeline` offers."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .base.arguments import as_pair, as_settings, as_whole, holds_epochs, is_epochs, is_raw, wrong_type
from .base.errors import InputError, Notice
from .eeg.cutting import cut
from .eeg.recording import Recording
from .eeg.selection import Selection
from .eeg.trials import Trials
from .evaluate.comparison import compare_trials
from .evaluate.experiment_summary import fields_of
from .evaluate.experiments import EXPERIMENTS
from .evaluate.experiments.findings import latest
from .evaluate.joining import with_test_trials
from .files.reading import read_mne
from .live.choices import training as choice_training
from .live.switch import training as switch_training
from .methods.asking import with_methods
from .methods.catalogue import is_built_in
from .methods.outside.loading import is_estimator
from .methods.outside.running import cannot_be_saved
from .methods.plan import RECORDED, Plan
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
    """Trials, (trials, channels, samples) in µV, in a `window` of seconds from each event.

    `recordings` is one run or a list of runs, each from `read`, or MNE's Raw or Epochs. `classes` lists the events,
    or maps each to the name of its class.
    """
    return cut(_recordings(recordings), _selection(classes, window, channels, reject_blinks))


def compare(
    trials: Any,
    methods: Any = "auto",
    *,
    settings: Mapping[str, Any] | None = None,
    band: Pair = None,
    cv: str | None = None,
    folds: int | None = None,
    seed: int = 0,
    library: str | Path = "",
    reference: str = RECORDED,
    features: int | None = None,
    test: Any = None,
    permutations: int = 0,
    probabilities: bool = False,
) -> dict[str, Any]:
    """Cross-validate methods on the same folds of trials or Epochs. Gives what `eegsieve compare --json` prints.

    A method is a name, an estimator that takes (trials, channels, samples) in µV, or (name, estimator).
    With `test`, those other trials are tested instead of folds. With `probabilities`, each method also has its
    held-out `probabilities` (trials, classes), and `splits` has the indices (train, test) of each fold.
    `band` is (low, high) in Hz, `settings` are those of `--set`, and the rest are as the command's options.
    """
    trials = _trials(trials)
    plan = with_methods(_plan(settings, band, seed, library, reference, features), _several(methods))
    plan = replace(plan, permutations=as_whole(permutations, "number of permutations"))
    comparison = compare_trials(*_tested(trials, plan, cv, folds, test))
    summary = comparison.summary()
    if probabilities:
        summary["splits"] = [(fold.train, fold.test) for fold in comparison.folding.folds]
        for row, result in zip(summary["methods"], comparison.results, strict=True):
            row["probabilities"] = result.probabilities if result.scores else None
    return summary


def experiment(
    trials: Any,
    name: str,
    *,
    settings: Mapping[str, Any] | None = None,
    band: Pair = None,
    cv: str | None = None,
    folds: int | None = None,
    seed: int = 0,
    reference: str = RECORDED,
    test: Any = None,
) -> dict[str, Any]:
    """Run a paper's experiment on trials or Epochs, with `band` in Hz. Gives what `experiment --json` prints."""
    if not isinstance(name, str) or name not in EXPERIMENTS:
        raise InputError(f"There is no experiment “{name}”. Choose from {', '.join(EXPERIMENTS)}.")
    trials, plan = _tested(trials, _plan(settings, band, seed, "", reference, None), cv, folds, test)
    findings = latest(EXPERIMENTS[name].run(trials, plan))
    return fields_of(name, findings) | {"warnings": [asdict(it) for it in findings if isinstance(it, Notice)]}


def train(
    trials: Any,
    method: str = "auto",
    *,
    settings: Mapping[str, Any] | None = None,
    band: Pair = None,
    seed: int = 0,
    library: str | Path = "",
    reference: str = RECORDED,
    features: int | None = None,
) -> Model:
    """Fit a method to all the trials or Epochs. The model carries its cross-validated score.

    `band` is (low, high) in Hz, and `features` is how many to keep. `settings` are such as {"csp.filters": 4}.
    """
    trials = _trials(trials)
    if not isinstance(method, str) and (outside := with_methods(Plan(), _several(method)).outside):
        raise cannot_be_saved(next(iter(outside)))
    name = method if isinstance(method, str) else ",".join(method)
    return train_model(trials, name, _plan(settings, band, seed, library, reference, features))


def train_switch(
    recordings: Any,
    classes: Classes = None,
    window: Pair = None,
    *,
    channels: Iterable[str] | None = None,
    rest: str | None = None,
    false_per_minute: float = 1.0,
) -> Model:
    """A model that gives commands, from continuous runs. Every class but `rest` is a command.

    `window` is in seconds from a cue, and `false_per_minute` is how many false commands are bearable.
    """
    selection = _selection(classes, window, channels)
    return switch_training.train_switch(_recordings(recordings), selection, rest, false_per_minute).model


def train_choices(
    recordings: Any, window: Pair = None, *, channels: Iterable[str] | None = None, task: str | None = None
) -> Model:
    """A model for a `Chooser`, from the turns that follow each `ask/OPTION`. `window` is in seconds from a turn.

    With slow turns, `task` names what was imagined in them, as Live will ask for it.
    """
    return choice_training.train_choices(_recordings(recordings), _selection(None, window, channels), task=task)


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


def _several(methods: Any) -> list[Any]:
    if isinstance(methods, str):
        return methods.split(",")
    is_named = isinstance(methods, tuple) and len(methods) == 2 and is_estimator(methods[1])
    if is_estimator(methods) or (is_named and isinstance(methods[0], str) and not is_built_in(methods[0])):
        return [methods]
    if not isinstance(methods, Iterable):
        raise wrong_type(methods, 'the name of a method, such as "csp", or a list of methods')
    if isinstance(methods, Mapping) and all(map(is_estimator, methods.values())):
        return list(methods.items())
    return list(methods)


def _tested(given: Any, plan: Plan, cv: str | None, folds: int | None, test: Any) -> tuple[Trials, Plan]:
    if test is None:
        trials, folds = _trials(given), None if folds is None else as_whole(folds, "number of folds")
        return trials, replace(plan, cv=cv, folds=folds)
    if cv or folds:
        raise InputError("With `test` there are no folds. Leave out `cv` and `folds`, or `test`.")
    trials, test_runs = with_test_trials(_trials(given), _trials(test))
    return trials, replace(plan, test_runs=test_runs)


def _plan(settings: Any, band: Pair, seed: int, library: str | Path, reference: str, features: int | None) -> Plan:
    return Plan(
        settings=as_settings(settings),
        band=as_pair(band, "band"),
        seed=as_whole(seed, "seed"),
        library=str(library or ""),
        reference=reference,
        most_features=as_whole(features or 0, "number of features"),
    )
