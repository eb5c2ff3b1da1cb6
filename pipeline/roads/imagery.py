"""The road of imagined acts: a switch if one task is rest, and otherwise a model that tells the tasks apart."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ..acquire.protocol import Protocol, has_tasks, load_protocol, protocol_from
from ..acquire.runs.session import Session, Status
from ..acquire.sources.source import Device
from ..eeg.blinks import EyeRule
from ..eeg.recording import Recording, told_apart
from ..eeg.trials import Trials, rest_among
from ..evaluate.comparison import compare_trials
from ..evaluate.folds import MIN_PER_CLASS
from ..evaluate.results import Comparison, Verdict
from ..evaluate.statistics import ALPHA
from ..evaluate.task_pairs import TaskPairs, task_pairs
from ..evaluate.work import Work
from ..files.runs.recorder import Recorder
from ..live.replaying import Replayed, replay_recordings
from ..live.switch.training import FEWEST_CUES, MOST_COMMANDS, train_switch
from ..methods.plan import Plan
from ..model.held_out import HeldOut, KeyFigure, held_out_from
from ..model.trained import Model
from ..model.training import model_from, score_of
from ..participants.setup import Setup
from .road import COMPARISON, Assessment, Road

SWITCH, TASKS = "Switch", "Tasks"  # the names of their answers
_built_in = cache(load_protocol)  # a step is worked out at every change of the sitting


@dataclass(frozen=True, eq=False)
class SwitchResult:
    trials: Trials | None
    plan: Plan
    rest: str | None
    replayed: Replayed

    @classmethod
    def of(cls, model: Model, work: Work) -> "SwitchResult":
        """A model that exists, on the runs that it has not seen; on all if there are none."""
        selection = work.selection
        classes = selection.classes if {*selection.classes.values()} <= {*model.classes} else {}
        named = zip(work.recordings, told_apart(work.recordings), strict=True)
        runs = [run for run, name in named if name not in model.made_from.runs] or work.recordings
        replayed = replay_recordings(model, runs, replace(selection, classes=classes, window=None))
        return cls(work.trials, work.plan, model.rest, replayed)

    @classmethod
    def trained(cls, work: Work, rest: str | None, false_per_minute: float) -> "SwitchResult":
        replayed = train_switch(work.recordings, work.selection, rest, false_per_minute, work.plan.band)
        return cls(work.trials, work.plan, rest, replayed)


class Imagery(Road):
    name, title = "imagery", "Imagining a movement"

    def protocol(self, setup: Setup) -> Protocol:
        return setup.chosen_protocol() or _built_in("switch")

    def session(
        self,
        recorder: Recorder,
        device: Device,
        setup: Setup,
        on_status: Callable[[Status], object],
        rule: EyeRule | None,
        confirming: bool,
    ) -> Session:
        return Session(recorder, device, on_status, rule=rule, attended=True, confirming=confirming)

    def other_tasks(self) -> Protocol:
        return _built_in("screening")

    def training_title(self, work: Work) -> str:
        if _is_screening(work):
            return "Compare the tasks"
        return "Train a switch" if _suits_a_switch(work) else "Train a model"

    def train(self, work: Work, setup: Setup) -> Iterator[tuple[str, Any]]:
        assert work.trials
        if _is_screening(work):
            yield TASKS, task_pairs(work.trials, work.plan)
        elif _suits_a_switch(work):
            yield SWITCH, SwitchResult.trained(work, rest_among(work.trials.classes), setup.false_per_minute)
        else:
            yield COMPARISON, compare_trials(work.trials, replace(work.plan, methods=("auto",)))

    def assess(self, work: Work) -> Assessment | None:
        if lack := _too_few(work):
            return Assessment(Verdict("uncertain", "Too few trials", lack))
        if switch := work.current(SWITCH):
            return _of_switch(switch.replayed.model.held_out)
        if _is_screening(work):
            pairs = work.current(TASKS)
            return pairs and _of_screening(pairs, work.recordings)
        comparison = work.finished_comparison
        return _of_comparison(comparison) if comparison and not _suits_a_switch(work) else None

    def model_of(self, work: Work) -> Model:
        if switch := work.current(SWITCH):
            return switch.replayed.model
        comparison = work.finished_comparison
        assert comparison and comparison.best
        return model_from(comparison, comparison.best.name).made_of(work.training_runs)


def protocol_of_tasks(names: Sequence[str], recordings: Sequence[Recording]) -> Protocol:
    """For recording more of these: as a switch if one is rest, and with the instructions that they had."""
    earlier = [protocol_from(run.protocol) for run in recordings if has_tasks(run.protocol)]
    tasks = (earlier[-1] if earlier else _built_in("screening")).of_tasks(names).tasks
    timing = _built_in("switch" if rest_among(names) else "left-right")
    return replace(timing, name=" or ".join(names).capitalize(), tasks=tasks, opening=_OPENING)


_OPENING = (
    "Do not move: feel the movement as if you made it. Begin at the first beep, keep it up until the second, "
    "and keep your eyes on the centre."
)


def _of_switch(score: HeldOut) -> Assessment:
    """Questions are what it is mostly for, so their figures lead wherever they would work."""
    if not (score.verdict and score.suits_questions and score.questions):
        return Assessment.of_model(score)
    is_weak = score.level != "usable"
    headline = "Usable for questions" if is_weak else score.verdict.headline
    message = f"{score.questions.forecast()} As a switch it is {score.brief}."
    return Assessment(Verdict("usable", headline, message), score.question_figures, True, only_for_questions=is_weak)


def _is_screening(work: Work) -> bool:
    return bool(work.trials and len(work.trials.classes) > 2 and work.recordings[-1].protocol.get("screening"))


def _suits_a_switch(work: Work) -> bool:
    if work.trials is None or work.selection.whole_files or work.selection.slice:
        return False
    is_continuous = not any(recording.ready_cut for recording in work.recordings)
    return is_continuous and bool(rest_among(work.trials.classes)) and len(work.trials.classes) <= MOST_COMMANDS + 1


def _too_few(work: Work) -> str:
    assert work.trials
    counts = work.trials.counts()
    if len(counts) < 2:
        return "" if work.current(SWITCH) else "There are trials of only one task."
    needed = FEWEST_CUES if _suits_a_switch(work) and not _is_screening(work) else MIN_PER_CLASS
    for name, count in counts.items():
        if count < (MIN_PER_CLASS if name == rest_among(counts) else needed):
            return f"“{name}” has only {count} so far, and it takes at least {needed} of each task."
    return ""


def _of_screening(pairs: TaskPairs, recordings: Sequence[Recording]) -> Assessment:
    pair = pairs.suggested
    doubt = "" if pair.p < ALPHA else " So far, luck could explain it."
    message = f"The best of {len(pairs.points)} pairs owes something to luck, so it must prove itself on a new run."
    return Assessment(
        Verdict("uncertain", f"Most promising: {pair.name}", message + doubt),
        (KeyFigure(f"{pair.accuracy:.0%}", "right"), KeyFigure("50%", "by chance")),
        promising=protocol_of_tasks(pair.tasks, recordings),
    )


def _of_comparison(comparison: Comparison) -> Assessment:
    assert comparison.verdict
    if comparison.best is None:
        return Assessment(comparison.verdict)
    return Assessment(comparison.verdict, held_out_from(score_of(comparison, comparison.best)).figures, has_model=True)
