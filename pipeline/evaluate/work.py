"""What is open and what was learnt from it, at one moment. It alone says whether a result is out of date."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol

from ..eeg.recording import Recording
from ..eeg.selection import Selection
from ..eeg.trials import Trials
from ..methods.plan import Plan

if TYPE_CHECKING:  # the window makes an empty one before it shows, and must not wait for SciPy
    from .results import Comparison


class Outcome(Protocol):
    """Every result carries the trials and the plan that made it."""

    @property
    def trials(self) -> Trials | None: ...

    @property
    def plan(self) -> Plan: ...


@dataclass(frozen=True, eq=False)
class Work:
    recordings: tuple[Recording, ...] = ()
    selection: Selection = field(default_factory=Selection)
    trials: Trials | None = None  # None while they are being cut, or when they cannot be
    problem: str = ""  # why they cannot be
    plan: Plan = field(default_factory=Plan)
    comparison: "Comparison | None" = None
    answers: Mapping[str, Any] = field(default_factory=dict)  # the other results, by name

    def is_of_these_trials(self, result: Outcome | None) -> bool:
        return result is not None and result.trials is self.trials

    def is_current(self, result: Outcome | None) -> bool:
        """Whether it is of the present trials and settings. Ticking other methods outdates nothing."""
        if result is None or not self.is_of_these_trials(result):
            return False
        shuffles = self.plan.permutations if result is self.comparison else result.plan.permutations
        return result.plan.is_like(replace(self.plan, permutations=shuffles))

    def current(self, name: str) -> Any:
        """That answer, unless it is out of date."""
        answer = self.answers.get(name)
        return answer if self.is_current(answer) else None

    @property
    def finished_comparison(self) -> "Comparison | None":
        """The comparison, if it is whole and current."""
        comparison = self.comparison
        return comparison if comparison and comparison.verdict and self.is_current(comparison) else None

    @property
    def training_runs(self) -> list[Recording]:
        """Those that a model of these trials learns from."""
        runs = [run for index, run in enumerate(self.recordings) if index not in self.plan.test_runs]
        return [run for run in runs if self.selection.classes.keys() & run.event_counts()] or runs
