"""Which two tasks can be told apart best, and which one makes the best switch against rest."""

from dataclasses import dataclass, replace
from itertools import combinations

from ..base.errors import InputError, Notice
from ..base.progress import portion
from ..base.tables import Table
from ..eeg.trials import Trials, rest_among
from ..methods.plan import Plan
from .comparison import checked_plan, compare_trials
from .confounds import confounds
from .folds import Folding, make_folds
from .statistics import ALPHA, p_best_of, wilson_interval

METHOD = "auto"


@dataclass(frozen=True)
class Pair:
    tasks: tuple[str, str]  # rest, if it is one of them, comes second
    accuracy: float  # counting both tasks alike
    interval: tuple[float, float]
    p: float  # of such a score by luck, allowing for the number of pairs
    is_switch: bool
    chance: float = 0.5  # higher only from a workspace of version 2, which counted each trial alike

    @property
    def name(self) -> str:
        return " or ".join(self.tasks)


@dataclass(frozen=True, eq=False)
class TaskPairs:
    trials: Trials
    plan: Plan
    folding: Folding
    points: tuple[Pair, ...]  # the best first
    warnings: tuple[Notice, ...] = ()

    @property
    def best_switch(self) -> Pair | None:
        return next((pair for pair in self.points if pair.is_switch), None)

    @property
    def suggested(self) -> Pair:
        return self.best_switch or self.points[0]

    @property
    def headline(self) -> str:
        best = self.points[0]
        if best.p >= ALPHA:
            return "No pair stands out from luck yet"
        return f"{best.name[:1].upper()}{best.name[1:]} can be told apart"

    @property
    def advice(self) -> str:
        best, switch = self.points[0], self.best_switch
        words = f"The best pair is {best.name}, at {best.accuracy:.0%}."
        if switch and switch is not best:
            words += f" The best switch is {switch.tasks[0]}, at {switch.accuracy:.0%} against {switch.tasks[1]}."
        return f"{words} The best of {len(self.points)} owes something to luck, so record more and score those trials."

    def table(self) -> Table:
        rows = [[*pair.tasks, pair.accuracy, *pair.interval, pair.chance, pair.p] for pair in self.points]
        return Table(("Task", "Against", "Accuracy", "Low", "High", "Chance", "p among all pairs"), rows)


def task_pairs(trials: Trials, plan: Plan) -> TaskPairs:
    """As Nanayakkara and Sakkaff do, every pair is cross-validated on its own."""
    plan, rest = checked_plan(replace(plan, methods=(METHOD,), permutations=0)), rest_among(trials.classes)
    if len(trials.classes) < 3:
        raise InputError(
            "There are only two tasks to choose from. Record the screening protocol, or tick more classes."
        )
    folding, pairs = make_folds(trials, plan), []
    candidates = list(combinations(sorted(trials.classes, key=lambda name: name == rest), 2))
    for index, tasks in enumerate(candidates):
        with portion(index, len(candidates), " or ".join(tasks)):
            found = compare_trials(replace(trials.of_classes(tasks), run_days=(), run_names=()), plan)
        if scores := found.results[0].scores:
            share = scores.balanced_accuracy
            interval = wilson_interval(share, found.measure.trials)
            p = p_best_of(scores.p_chance, len(candidates))
            pairs.append(Pair(tasks, share, interval, p, tasks[1] == rest))
    if not pairs:
        raise InputError("No pair of tasks could be scored. Compare the methods to see why.")
    ranked = tuple(sorted(pairs, key=lambda pair: -pair.accuracy))
    return TaskPairs(trials, plan, folding, ranked, confounds(trials, folding))
