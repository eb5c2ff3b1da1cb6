"""Applying a model to whole recordings."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..cutting import cut
from ..errors import InputError, Notice
from ..recording import Event, Recording
from ..selection import Selection
from .trained import Model, ResampledWarning

_UNKNOWN = "\0unknown"  # the class of a window whose truth nobody knows


@dataclass(frozen=True)
class Prediction:
    file: str
    onset: float  # of the trial's event, in seconds
    label: str
    truth: str | None
    probabilities: dict[str, float]


def predict_recordings(
    model: Model, recordings: Sequence[Recording], selection: Selection
) -> tuple[list[Prediction], list[Notice]]:
    """Predict the trials of the model's classes. In a file without any, predict one window after another."""
    if unknown := {*selection.classes.values(), *selection.whole_files.values()} - {*model.classes}:
        raise InputError(
            f"The model has no class {', '.join(sorted(unknown))}. It has {', '.join(model.classes)}."
        )
    predictions, notices = [], []
    for recording in recordings:
        try:
            rows = model.rows_in(recording.channels)
        except InputError as error:
            raise InputError(f"{recording.name}: {error}") from None
        recording, chosen = _for_model(model, recording, selection)
        trials = cut(
            [recording],
            replace(chosen, channels=tuple(recording.channels[i] for i in rows)),
            keep_channels=True,
        )
        with warnings.catch_warnings(action="ignore", category=ResampledWarning):
            probabilities = model.predict_proba(trials.X, sfreq=trials.sfreq)
        notices += [*trials.notices, *filter(None, [model.rate_notice(trials.sfreq)])]
        if _UNKNOWN in trials.classes:
            notices.append(
                Notice("no_truth", f"{recording.name} has none of the model's events, so it is not scored.")
            )
        for onset, label, row in zip(trials.onset.tolist(), trials.y, probabilities, strict=True):
            truth = None if trials.classes[label] == _UNKNOWN else trials.classes[label]
            by_class = dict(zip(model.classes, row.tolist(), strict=True))
            predictions.append(
                Prediction(recording.name, onset / trials.sfreq, model.classes[row.argmax()], truth, by_class)
            )
    return predictions, notices


def accuracy_of(predictions: Sequence[Prediction]) -> float | None:
    hits = [
        prediction.label == prediction.truth for prediction in predictions if prediction.truth is not None
    ]
    return float(np.mean(hits)) if hits else None


def _for_model(model: Model, recording: Recording, selection: Selection) -> tuple[Recording, Selection]:
    seconds, labels = model.samples / model.sfreq, recording.event_counts()
    start = selection.window[0] if selection.window else model.window[0]
    if selection.window and abs(selection.window[1] - start - seconds) > 1.5 / model.sfreq:
        raise InputError(f"The model takes windows of {seconds:g} s. Give a window of that length, or none.")
    if name := selection.whole_files.get(recording.key):
        return recording, replace(selection, whole_files={recording.key: name}, slice=seconds)
    # An event is a trial if the model knew it, or if it, or the file's name for it, is one of the model's classes.
    by_name = {
        label: name for label in labels if (name := recording.classes.get(label, label)) in model.classes
    }
    known = selection.classes or by_name | dict(model.events)
    classes = {label: name for label, name in known.items() if label in labels}
    if recording.ready_cut:
        classes = classes or dict.fromkeys(labels, _UNKNOWN)
        if (
            recording.window
            and abs(recording.window[1] - recording.window[0] - seconds) < 1.5 / recording.sfreq
        ):
            start = recording.window[0]
    elif not classes:
        length = round(seconds * recording.sfreq)
        events = tuple(
            Event(sample, _UNKNOWN) for sample in range(0, max(recording.samples - length, 0) + 1, length)
        )
        recording, classes, start = replace(recording, events=events), {_UNKNOWN: _UNKNOWN}, 0.0
    return recording, replace(
        selection, classes=classes, whole_files={}, window=(start, start + seconds), slice=None
    )
