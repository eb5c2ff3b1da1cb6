"""A recording through the very decider that Live uses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.errors import InputError, Notice
from ..base.progress import portion, report
from ..base.tables import Table
from ..eeg.montage import match_channels
from ..eeg.recording import Recording, told_apart
from ..eeg.selection import Selection
from ..eeg.trials import Trials
from ..model.today import differences
from ..model.trained import Model
from .decider import Decider, Decision
from .scoring import (
    Command,
    CueSpan,
    Replay,
    availability,
    cues_in,
    curve_of,
    scored_span,
    tallies_by_threshold,
    total,
)
from .tuning import Tuning

CHUNK = 20.0  # seconds


@dataclass(frozen=True, eq=False)
class Replayed:
    """Some runs under one model."""

    model: Model
    replays: Sequence[Replay]
    curve: Sequence[dict[str, float]] = ()  # of a switch
    warnings: Sequence[Notice] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        return self.replays[0].labels

    def sentence(self) -> str:
        tally = total(self.replays)
        scored = tally.sentence(len(self.labels))
        if not tally.cues:
            scored += f" It gave {tally.false_per_minute or 0:.1f} commands a minute."
        return f"{scored} It could decide {availability(self.replays):.0%} of the time."

    def table(self) -> Table:
        rows = [
            [replay.name, round(command.seconds, 3), command.label, kind or None]
            for replay in self.replays
            for command, (kind, _) in zip(replay.commands, replay.outcomes(), strict=True)
        ]
        return Table(("File", "Seconds", "Command", "Outcome"), rows)

    def summary(self) -> dict[str, Any]:
        """The object that `eegsieve replay --json` prints."""
        commands = [dict(zip(("file", "seconds", "label", "outcome"), row, strict=True)) for row in self.table().rows]
        figures = total(self.replays).summary(len(self.labels))
        return {"commands": commands, **figures, "available": availability(self.replays), "curve": list(self.curve)}


def replay_recordings(
    model: Model, recordings: Sequence[Recording], selection: Selection, tuning: Tuning | None = None
) -> Replayed:
    """Each file starts afresh, as Live does. The selection only says which events are cues, for scoring."""
    if unknown := {*selection.classes.values()} - {*model.classes}:
        raise InputError(f"The model has no class {', '.join(sorted(unknown))}. It has {', '.join(model.classes)}.")
    replays, warnings = [], []
    for index, (recording, name) in enumerate(zip(recordings, told_apart(recordings), strict=True)):
        with portion(index, len(recordings), f"Replaying {name}"):
            named = {label: recording.classes.get(label, label) for label in recording.event_counts()}
            known = {label: found for label, found in named.items() if found in model.classes} | dict(model.events)
            window = selection.window or model.window
            cues = cues_in(recording, selection.classes or known, window, model.rest, selection)
            replays.append(replay_of(model, replace(recording, name=name), cues, tuning))
            warnings += [*recording.notices, *_cautions(model, recording, name, cues, tuning)]
    curve = curve_of([tallies_by_threshold(replay, model.control) for replay in replays]) if model.control else ()
    return Replayed(model, replays, curve, warnings)


def replay_of(
    model: Model,
    recording: Recording,
    cues: Sequence[CueSpan],
    tuning: Tuning | None = None,
    stretch: tuple[int, int] | None = None,
) -> Replay:
    require_continuous(recording)
    start, stop = stretch or (0, recording.samples)
    try:
        decider = Decider(model, (*recording.channels, *recording.eog), recording.sfreq, tuning)
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from None
    for sample in recording.breaks:
        decider.gap(sample - start)
    decisions: list[Decision] = []
    for values in chunks_of(recording, start, stop):
        decisions += [replace(decision, sample=start + decision.sample) for decision in decider.feed(values)]
    commands = [Command(each.sample / recording.sfreq, each.command) for each in decisions if each.command]
    labels = tuple(name for name in model.classes if name != model.rest)
    return Replay(
        recording.name, recording.sfreq, labels, decisions, cues, scored_span(cues, recording.seconds), commands
    )


def chunks_of(recording: Recording, start: int, stop: int) -> Iterator[np.ndarray]:
    size = round(CHUNK * recording.sfreq)
    for first in range(start, stop, size):
        report((first - start) / (stop - start))
        yield recording.read(first, min(first + size, stop), eog=True)


def require_continuous(recording: Recording) -> None:
    if recording.ready_cut:
        raise InputError(
            f"{recording.name} holds ready-cut trials, without the time between them. "
            "A switch needs the continuous run: give that."
        )


def _cautions(
    model: Model, recording: Recording, name: str, cues: Sequence[CueSpan], tuning: Tuning | None
) -> Iterator[Notice]:
    if notice := model.rate_notice(recording.sfreq):
        yield notice
    if not cues:
        yield Notice("no_truth", f"{name} has none of the model's events, so every command in it counts as false.")
    length = round(model.seconds * recording.sfreq)
    starts = [round(cue.start * recording.sfreq) for cue in cues] or range(0, recording.samples, 4 * length)
    starts = [start for start in starts if 0 <= start <= recording.samples - length]
    rows, missing = match_channels(model.channels, recording.channels)
    if not starts or missing:
        return
    X = np.nan_to_num([recording.read(start, start + length)[rows] for start in starts])
    if model.calibration and not (tuning and tuning.without):
        for notice in differences(model, model.resampled(X)).notices:
            yield Notice(notice.code, f"{name}: {notice.message}")
    if model.has_seen(Trials.of(X, [0] * len(X), recording.sfreq, model.channels)):
        yield Notice("training_trials", f"The model was trained on {name}, so its score there means nothing.")
