"""Applying a model to whole recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError, Notice
from ..eeg.cutting import cut
from ..eeg.recording import Event, Recording, days_of, told_apart
from ..eeg.screening import NothingLeft
from ..eeg.selection import Selection
from ..eeg.trials import Trials
from ..methods.adapting.adapter import familiarity_of, toned_down
from .today import differences
from .trained import Model

_UNKNOWN = "\0unknown"  # the class of a window whose truth nobody knows


@dataclass(frozen=True)
class Prediction:
    file: str
    onset: float  # of the trial's event, in seconds
    label: str
    truth: str | None
    probabilities: dict[str, float]


def predict_recordings(
    model: Model, recordings: Sequence[Recording], selection: Selection, *, adapt: bool = False
) -> tuple[list[Prediction], list[Notice]]:
    """Predict the trials of the model's classes. In a file without any, predict one window after another.

    With `adapt`, each is decided from itself and those before it on its day.
    """
    _check(model, recordings, selection)
    predictions, notices = [], []
    adapters = {day: model.adapter() for day in days_of(recordings)} if adapt else {}
    for recording, name, day in zip(recordings, told_apart(recordings), days_of(recordings), strict=True):
        recording = replace(recording, name=name)
        trials = _trials_for(model, recording, selection)
        X = model.resampled(trials.X)
        if adapt:
            probabilities = adapters[day].in_turn(X)
        else:
            probabilities = toned_down(model.probabilities(X), familiarity_of(X, model.calibration))
        notices += [*trials.notices, *_cautions(model, recording.name, trials)]
        for onset, label, row in zip(trials.onset.tolist(), trials.y, probabilities, strict=True):
            truth = None if trials.classes[label] == _UNKNOWN else trials.classes[label]
            by_class = dict(zip(model.classes, row.tolist(), strict=True))
            decision = model.classes[row.argmax()]
            predictions.append(Prediction(recording.name, onset / trials.sfreq, decision, truth, by_class))
    return predictions, notices


def accuracy_of(predictions: Sequence[Prediction]) -> float | None:
    hits = [prediction.label == prediction.truth for prediction in predictions if prediction.truth is not None]
    return float(np.mean(hits)) if hits else None


def _check(model: Model, recordings: Sequence[Recording], selection: Selection) -> None:
    if unknown := {*selection.classes.values(), *selection.whole_files.values()} - {*model.classes}:
        raise InputError(f"The model has no class {', '.join(sorted(unknown))}. It has {', '.join(model.classes)}.")
    labels = sorted({label for recording in recordings for label in recording.event_counts()})
    if unknown := [label for label in selection.classes if label not in labels]:
        raise InputError(f"There is no event {', '.join(unknown)}. The events are {', '.join(labels[:12]) or 'none'}.")
    given = selection.slice or (selection.window and selection.window[1] - selection.window[0])
    if given and not any(_lasts(model, given, count) for count in {1, 1 if selection.slice else model.slices}):
        raise InputError(
            f"The model takes {model.seconds:g} s at a time. Give a window or a slice of that length, or none."
        )


def _lasts(model: Model, seconds: float, slices: int) -> bool:
    return abs(seconds / slices - model.seconds) < 1.5 / model.sfreq


def _cautions(model: Model, name: str, trials: Trials) -> Iterator[Notice]:
    if notice := model.rate_notice(trials.sfreq):
        yield notice
    if _UNKNOWN in trials.classes:
        yield Notice("no_truth", f"{name} has none of the model's events, so it is not scored.")
    X = model.resampled(trials.X)
    if notice := model.size_notice(X):
        yield notice
    elif model.calibration:
        yield from (Notice(each.code, f"{name}: {each.message}") for each in differences(model, X).notices)
    if model.has_seen(trials):
        yield Notice("training_trials", f"The model was trained on {name}, so its score there means nothing.")


def _trials_for(model: Model, recording: Recording, selection: Selection) -> Trials:
    try:
        channels = tuple(recording.channels[row] for row in model.rows_in(recording.channels))
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from None
    selection = replace(selection, channels=channels, slice=model.seconds)
    if name := selection.whole_files.get(recording.key):
        selection = replace(selection, whole_files={recording.key: name})
    else:
        recording, selection = _with_events(model, recording, selection)
    try:
        return cut([recording], selection, keep_channels=True)
    except NothingLeft as error:
        raise InputError(
            f"{recording.name} has no {model.seconds:g} s that the model can use ({error.reasons or 'too short'}). "
            "Choose another file, or train a model on a shorter window."
        ) from None


def _with_events(model: Model, recording: Recording, selection: Selection) -> tuple[Recording, Selection]:
    """An event is a trial if the model knew it, or if it, or the file's name for it, is one of the model's classes."""
    labels, length = recording.event_counts(), round(model.seconds * recording.sfreq)
    by_name = {label: name for label in labels if (name := recording.classes.get(label, label)) in model.classes}
    known = selection.classes or by_name | dict(model.events)
    classes = {label: name for label, name in known.items() if label in labels}
    start, stop = selection.window or (model.window[0], model.window[0] + model.slices * model.seconds)
    if recording.ready_cut and recording.window:
        classes = classes or dict.fromkeys(labels, _UNKNOWN)
        if _lasts(model, recording.window[1] - recording.window[0], model.slices):
            start, stop = recording.window
    elif not classes:
        events = tuple(Event(sample, _UNKNOWN) for sample in range(0, recording.samples - length + 1, length))
        recording, classes = replace(recording, events=events or (Event(0, _UNKNOWN),)), {_UNKNOWN: _UNKNOWN}
        start, stop = 0.0, model.seconds
    # In whole samples at this file's rate, so that rounding costs no slice.
    slices = max(int((stop - start + 1.5 / model.sfreq) / model.seconds), 1)
    return recording, replace(selection, classes=classes, window=(start, start + slices * length / recording.sfreq))
