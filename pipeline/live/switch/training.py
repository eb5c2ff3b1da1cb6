"""Training a switch. Its threshold and its verdict come from replaying runs that it was not trained on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...base.errors import InputError, Notice
from ...base.parallel import parallel_map
from ...base.progress import portion
from ...choosing.forecast import RunScores, forecast
from ...choosing.tally import ChoiceTally
from ...eeg.cutting import cut
from ...eeg.marks import MOST_MARKS, joined, marks_by_trial
from ...eeg.recording import Recording, told_apart
from ...eeg.selection import Selection, suggested_window
from ...eeg.trials import Trials
from ...evaluate.band_checks import back_of_the_head, unchecked
from ...evaluate.band_levels import BandLevels
from ...evaluate.confounds import odd_run, time_confound
from ...methods import auto, switch
from ...methods.adapting.calibration import Calibration, calibration_of, centre_of
from ...methods.adapting.fitting import bands_for
from ...methods.decoder import Decoder, features_of
from ...methods.features.covariances import BandCovariances
from ...methods.features.filters import Band
from ...model.control import Control
from ...model.trained import Model
from ..choices.scoring import turn_score, turn_seconds
from ..replaying import Replayed, replay_of, require_continuous
from ..scoring import GRACE, MARGIN, CueSpan, Replay, cues_in, scored_span
from .examples import Examples, evidence_at_rest, examples_of, window_samples
from .verdict import HeldOutSpread, judged, muscle_warning

METHOD = "switch"
MOST_COMMANDS = 3
FEWEST_CUES = 8  # of each command
_BLOCKS, _MOST_FOLDS = 4, 5
_LEAD = 30.0  # seconds that a controller runs before a block, to find the centre as it would have by then
_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class _Run:
    recording: Recording
    cues: list[CueSpan]
    is_screening: bool


@dataclass(frozen=True)
class _HeldOut:
    run: int
    cues: tuple[CueSpan, ...]
    span: tuple[float, float]


@dataclass(frozen=True, eq=False)
class _Fit:
    model: Model
    windows: int  # that it was trained on
    replays: list[Replay]


def train_switch(
    recordings: Sequence[Recording],
    selection: Selection,
    rest: str | None = None,
    false_per_minute: float = 1.0,
    band: Band | None = None,
) -> Replayed:
    """The model, with the held-out replays that its score comes from. Every class but `rest` is a command."""
    if not 0 < false_per_minute <= 30:
        raise InputError("The false commands a minute must be above 0, and 30 at most. One a minute is usual.")
    with portion(0, 10, "Cutting trials"):
        trials = _trials(recordings, selection, rest)
    if trials.are_flashes:
        raise InputError("These events are flashes, and a switch needs imagery. Train on them as choices (--choices).")
    classes = (*(name for name in trials.classes if name != rest), rest or _name_for_rest(trials.classes))
    window = selection.window or suggested_window(recordings, trials.events)
    runs = _runs(recordings, selection, trials, window, rest)
    length, bands = window_samples(window, trials.sfreq), bands_for(trials.sfreq, band)
    with portion(0.25, 2.5, "Sliding over the runs"):
        examples = parallel_map(lambda run: _examples(run, trials.channels, length, classes[:-1]), runs)
        calibration, decoder, examples = _prepared(examples, trials, bands, len(classes) - 1)
    blank = Model(
        *(METHOD, decoder, trials.channels, trials.sfreq, length, window, classes, dict(trials.events)),
        fingerprints=frozenset(trials.fingerprints()),
        settings={"band": band and list(band)},
        marks=joined(marks_by_trial(trials))[:MOST_MARKS],
        calibration=calibration,
        control=Control(2.0, false_per_minute),
    ).made_of([run.recording for run in runs])
    with portion(1, 2, "Replaying runs that it was not trained on"):
        fits = parallel_map(lambda fold: _fit_and_replay(blank, runs, examples, fold), [*_folds(runs), ()])
    return _concluded(fits[-1], fits[:-1], trials, runs, rest)


def _trials(recordings: Sequence[Recording], selection: Selection, rest: str | None) -> Trials:
    """The cued trials, on the electrodes behind the row nearest the eyes."""
    for recording in recordings:
        require_continuous(recording)
    if selection.whole_files or selection.slice:
        raise InputError("A switch learns from cues in continuous runs. Choose events as the classes, without slices.")
    trials = cut(recordings, selection)
    if len(set(trials.run_rates)) > 1:
        raise InputError("A switch learns from runs of one rate, and these differ. Leave out those of another rate.")
    if rest is not None and rest not in trials.classes:
        raise InputError(f"There is no class {rest} to be rest. The classes are {', '.join(trials.classes)}.")
    commands = {name: count for name, count in trials.counts().items() if name != rest}
    if not 1 <= len(commands) <= MOST_COMMANDS:
        raise InputError(f"A switch has one to three commands, not {len(commands)}. Choose other classes, or a rest.")
    if few := [name for name, count in commands.items() if count < FEWEST_CUES]:
        raise InputError(
            f"“{few[0]}” has {commands[few[0]]} trials, and a switch needs at least {FEWEST_CUES} of each command. "
            "Record another run."
        )
    return trials.pick(trials.channels[row] for row in auto.usable_rows(trials.layout))


def _name_for_rest(classes: Sequence[str]) -> str:
    return next(name for name in ("rest", "no command", "between trials", "pause", "quiet") if name not in classes)


def _runs(
    recordings: Sequence[Recording], selection: Selection, trials: Trials, window: tuple[float, float], rest: str | None
) -> list[_Run]:
    runs = []
    for recording, name in zip(recordings, told_apart(recordings), strict=True):
        cues, is_screening = cues_in(recording, trials.events, window, rest, selection), False
        if cues and recording.protocol.get("screening"):
            # Its other tasks are neither a command nor rest.
            others = {label: label for label in recording.classes if label not in trials.events}
            unused = [replace(cue, counts=False) for cue in cues_in(recording, others, window, None, selection)]
            cues, is_screening = sorted([*cues, *unused], key=lambda cue: cue.onset), True
        if cues:
            runs.append(_Run(replace(recording, name=name), cues, is_screening))
    return runs


def _examples(run: _Run, channels: Sequence[str], length: int, commands: Sequence[str]) -> Examples:
    span = scored_span(run.cues, run.recording.seconds)
    examples = examples_of(run.recording, channels, length, run.cues, span, commands)
    if len(commands) not in examples.y:
        raise InputError(
            f"{run.recording.name} has no clean rest between its commands. Record with longer rests, or leave it out."
        )
    return examples


def _prepared(
    examples: Sequence[Examples], trials: Trials, bands: tuple[Band, ...], rest: int
) -> tuple[Calibration, Decoder, list[Examples]]:
    """Each run is aligned on its own rest, as the adapter will align the day. Its windows give way to features."""
    whole = BandCovariances(trials.sfreq, bands)
    resting = [each.values[each.y == rest][::4] for each in examples]
    at_rest = [features_of(whole, windows) for windows in resting]
    pooled = np.concatenate(at_rest)
    calibration = calibration_of(pooled, np.ones(len(pooled)), trials.sfreq, bands)
    decoder = switch.decoder(trials.layout, bands, calibration.centre)

    def featured(index: int) -> Examples:
        mixing, windows = calibration.transport(centre_of(at_rest[index])), examples[index].values
        parts = (calibration.mixed(windows[at : at + _AT_ONCE], mixing) for at in range(0, len(windows), _AT_ONCE))
        return replace(examples[index], values=np.vstack([decoder.reduced(decoder.features(X)) for X in parts]))

    return calibration, decoder, parallel_map(featured, range(len(examples)))


def _folds(runs: Sequence[_Run]) -> list[tuple[_HeldOut, ...]]:
    """Whole runs if the others are enough to train on, or else blocks of time. A screening run is only trained on."""
    tested = [index for index, run in enumerate(runs) if not run.is_screening] or list(range(len(runs)))
    whole = [_HeldOut(i, tuple(runs[i].cues), scored_span(runs[i].cues, runs[i].recording.seconds)) for i in tested]
    folds = [tuple(whole[first::_MOST_FOLDS]) for first in range(min(len(whole), _MOST_FOLDS))]
    others = ([part for part in whole if part not in fold] for fold in folds)
    if len(whole) > 1 and all(_can_stand_for(parts, whole) for parts in others):
        return folds
    return list(zip(*map(_blocks, whole), strict=True))


def _can_stand_for(parts: Sequence[_HeldOut], whole: Sequence[_HeldOut]) -> bool:
    """A short top-up run alone would train a far worse switch than the one that is being judged."""
    some, every = (sum(len(part.cues) for part in each) for each in (parts, whole))
    return _commands_in(parts) == _commands_in(whole) and 3 * some >= every


def _commands_in(parts: Sequence[_HeldOut]) -> set[str]:
    return {cue.label for part in parts for cue in part.cues if cue.is_command and cue.counts}


def _blocks(whole: _HeldOut) -> Iterator[_HeldOut]:
    """They adjoin, so that no rest goes unscored."""
    start = whole.span[0]
    for index, part in enumerate(np.array_split(np.arange(len(whole.cues)), _BLOCKS)):
        cues = tuple(whole.cues[i] for i in part)
        stop = whole.span[1] if index == _BLOCKS - 1 else cues[-1].stop + GRACE if cues else start
        yield _HeldOut(whole.run, cues, (start, stop))
        start = stop


def _fit_and_replay(
    blank: Model, runs: Sequence[_Run], examples: Sequence[Examples], held_out: Sequence[_HeldOut]
) -> _Fit:
    training = list(examples)
    for part in held_out:
        training[part.run] = training[part.run].outside(part.span[0] - MARGIN, part.span[1], blank.seconds)
    F, y = np.vstack([each.values for each in training]), np.concatenate([each.y for each in training])
    if len(np.unique(y)) < len(blank.classes):
        raise InputError("A command has clean trials in only one part of the runs. Record the classes mixed.")
    decoder = replace(blank.decoder, classifier=blank.decoder.classifier.unfitted().fit(F, y), feature_count=F.shape[1])
    model, replays = replace(blank, decoder=decoder), []
    for part in held_out:
        recording = runs[part.run].recording
        stretch = (max(round((part.span[0] - _LEAD) * model.sfreq), 0), round(part.span[1] * model.sfreq) + 1)
        replay = replay_of(model, recording, part.cues, stretch=stretch)
        decisions = [each for each in replay.decisions if each.sample >= (part.span[0] - MARGIN) * model.sfreq]
        replays.append(replace(replay, decisions=decisions, span=part.span))
    return _Fit(model, len(y), replays)


def _concluded(final: _Fit, folds: Sequence[_Fit], trials: Trials, runs: Sequence[_Run], rest: str | None) -> Replayed:
    doubts = [muscle_warning(trials, [(run.recording, run.cues) for run in runs]), time_confound(trials)]
    if all(run.is_screening for run in runs):
        doubts.append(Notice("screening", "This task was picked on the same screening run. Record a new run of it."))
    if rest is None and "rest" in trials.classes:
        doubts.append(
            Notice("rest_is_a_command", "The class “rest” counts as a command. Name it as rest (--rest rest).")
        )
    model, replays = final.model, [replay for fold in folds for replay in fold.replays]
    assert model.control
    control, replays, score = judged(replays, model.control, list(filter(None, doubts)), _excess(final, folds))
    levels = BandLevels.of(trials.X, trials.sfreq)
    cautions = (back_of_the_head(trials, levels), unchecked(trials, levels, list(filter(None, doubts))))
    warnings = list(filter(None, [*doubts, *cautions, odd_run(trials), *trials.notices]))
    stored: dict[str, Any] = score | {"warnings": [asdict(warning) for warning in warnings]}
    if questions := forecast(_turn_scores(model, replays), turn_seconds(model), knows_rest=rest is not None):
        stored["questions"] = questions
        stored["verdict"]["message"] += f" {ChoiceTally.from_json(questions).forecast()}"
    return Replayed(replace(model, control=control, score=stored), replays, score["curve"], warnings)


def _turn_scores(model: Model, replays: Sequence[Replay]) -> list[RunScores]:
    """Each held-out trial, scored as a turn of a question. Without a class for rest, the time before a cue serves."""
    acting, resting = defaultdict(list), defaultdict(list)
    has_rest = any(not cue.is_command for replay in replays for cue in replay.cues)
    for replay in replays:
        for cue in (cue for cue in replay.cues if cue.counts and cue.label in (model.act, model.rest)):
            turns = [(acting if cue.is_command else resting, cue.onset)]
            turns += [] if has_rest else [(resting, cue.onset - turn_seconds(model))]
            for scores, onset in turns:
                score = turn_score(model, replay.decisions, round(onset * replay.sfreq), replay.sfreq)
                scores[replay.name] += [] if score is None else [score]
    return [RunScores(acting[name], resting[name]) for name in acting]


def _excess(final: _Fit, folds: Sequence[_Fit]) -> HeldOutSpread | None:
    at_rest = np.vstack([evidence_at_rest(replay, final.model.seconds) for fold in folds for replay in fold.replays])
    share = float(np.mean([fold.windows for fold in folds])) / final.windows
    return HeldOutSpread(float(at_rest.mean()), float(at_rest.std(axis=0).mean()), share) if len(at_rest) else None
