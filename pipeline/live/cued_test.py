"""A cued run with a model at work: trials that it has never seen, and its score on them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..acquire.protocol import Protocol, Task, protocol_from
from ..base.errors import InputError
from ..eeg.recording import Recording
from ..eeg.selection import Selection
from ..evaluate.statistics import ALPHA, bits_per_minute, p_above, wilson_interval
from ..files.sidecar import CuedTrial
from ..model.predicting import predict_recordings
from ..model.trained import Model
from .decider import Decision
from .replaying import replay_recordings
from .scoring import GRACE, total
from .switch.verdict import USABLE_HITS
from .tuning import Tuning

HIT, MISS, STILL = "hit", "miss", "held still"
TEST_RUN, PRACTICE, TOP_UP = "Test run", "Practice", "Top-up"  # the names of their protocols
_FEWEST = 6  # trials; fewer cannot show anything


@dataclass(frozen=True)
class RunScore:
    figures: dict[str, Any]
    sentence: str
    mood: str  # good or warn


def protocol_for(model: Model, trials_per_class: int) -> Protocol:
    """With the instructions that it was trained with. The task lasts as long as the model's window needs."""
    names = [" ".join(name.split()) for name in model.classes]
    trained = Protocol("Trained", (Task("-"),))
    with suppress(InputError):
        trained = protocol_from(model.made_from.protocol)
    # A class may have been renamed since it was recorded.
    renamed = tuple(
        replace(task, name=" ".join(model.events.get(task.name, task.name).split())) for task in trained.tasks
    )
    tasks = replace(trained, tasks=tuple({task.name: task for task in renamed}.values())).of_tasks(names).tasks
    prepare, task = max(trained.prepare_seconds, -model.window[0]), max(1.0, model.window[1])
    protocol = Protocol(TEST_RUN, tasks, trials_per_class, prepare, task, 1.5, break_every=20, break_seconds=20.0)
    if not model.control:
        return protocol
    opening = (
        "Make the bubble grow until it touches the ring when you are asked to act. "
        "When you are asked to rest, let it stay small. Each turn that goes well earns a star."
    )
    return replace(protocol, name=PRACTICE, rest_seconds=3.0, rest_varies=4.0, keep_blinks=True, opening=opening)


def classes_of_tasks(model: Model) -> dict[str, str]:
    return dict(zip(protocol_for(model, 1).classes, model.classes, strict=True))


def outcome_of(trial: CuedTrial, decisions: Sequence[Decision], model: Model, sfreq: float) -> str:
    """How a trial went, for the operator; empty until that is known."""
    cued = classes_of_tasks(model)[trial.task]
    start, stop = (trial.sample + seconds * sfreq for seconds in model.window)
    if model.control:
        stop += GRACE * sfreq
        given = [each.command for each in decisions if each.command and start <= each.sample <= stop]
        if cued in given:
            return HIT
        if given or (decisions and decisions[-1].sample >= stop):
            return f"{MISS}: gave {given[0]}" if given else STILL if cued == model.rest else MISS
        return ""
    if not decisions or decisions[-1].sample < stop:
        return ""
    nearest = min(decisions, key=lambda each: abs(each.sample - stop))
    if nearest.probabilities is None:
        return f"no decision: {nearest.reason}"
    taken = model.classes[int(np.argmax(nearest.probabilities))]
    return HIT if taken == cued else f"{MISS}: taken for {taken}"


def score_run(model: Model, recording: Recording, tuning: Tuning | None = None) -> RunScore:
    """A switch is replayed. Any other model decides on each accepted trial's own window."""
    cued = {task: name for task, name in classes_of_tasks(model).items() if task in recording.event_counts()}
    if not model.control:
        return _trial_by_trial(model, recording, Selection(cued), adapt=bool(tuning and tuning.adapt))
    replayed = replay_recordings(model, [recording], Selection(cued), tuning and replace(tuning, repeat=0))
    tally, commands = total(replayed.replays), len(replayed.labels)
    good = tally.beats_random(commands) and (tally.hit_rate or 0) >= USABLE_HITS
    return RunScore(
        {"trials": len(replayed.replays[0].cues), **tally.summary(commands)},
        tally.sentence(commands),
        "good" if good else "warn",
    )


def _trial_by_trial(model: Model, recording: Recording, selection: Selection, adapt: bool) -> RunScore:
    predictions, _ = predict_recordings(model, [recording], selection, adapt=adapt)
    count, right = len(predictions), sum(each.label == each.truth for each in predictions)
    accuracy, classes = right / count, len(model.classes)
    shares = [sum(each.truth == name for each in predictions) / count for name in model.classes]
    chance, (low, high) = max(shares) if min(shares) else 1 / classes, wilson_interval(accuracy, count)
    bits = bits_per_minute(accuracy, classes, max(model.window[1], model.seconds))
    figures = {
        "trials": count,
        "accuracy": accuracy,
        "interval": [low, high],
        "chance": chance,
        "bits_per_minute": bits,
    }
    if count < _FEWEST or not min(shares):
        return RunScore(figures, f"Correct in {right} of {count} new trials, which is too few to judge by.", "warn")
    sentence = (
        f"Correct in {right} of {count} new trials: {accuracy:.0%} (likely {low:.0%} to {high:.0%}), "
        f"or {bits:.1f} bits a minute."
    )
    if p_above(accuracy, chance, count) < ALPHA:
        return RunScore(figures, sentence, "good")
    return RunScore(figures, f"{sentence} That cannot be told from chance ({chance:.0%}).", "warn")
