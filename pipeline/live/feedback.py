"""What the decisions so far mean for the participant's screen and for the operator's list of trials."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from ..files.sidecar import CuedTrial
from ..model.trained import Model
from .cued_test import HIT, STILL, outcome_of
from .decider import Decision

_NEWS = 1.5  # seconds for which a command stays on the screen


@dataclass(frozen=True)
class Feedback:
    classes: Sequence[str]
    probabilities: Sequence[float] | None = None
    label: str | None = None
    is_switch: bool = False  # the rest is for one; its label stays a moment after the command
    levels: Sequence[float] | None = None
    stars: int = 0

    @property
    def level(self) -> float | None:
        return max(self.levels) if self.levels else None


class Progress:
    def __init__(self, model: Model, sfreq: float) -> None:
        self._model, self._sfreq = model, sfreq
        self._decisions: deque[Decision] = deque(maxlen=2400)  # longer than any trial
        self._command: Decision | None = None
        self.outcomes: list[str] = []  # of the first so many trials

    @property
    def latest(self) -> Decision | None:
        return self._decisions[-1] if self._decisions else None

    def add(self, decision: Decision, trials: Sequence[CuedTrial]) -> None:
        self._decisions.append(decision)
        if decision.command:
            self._command = decision
        del self.outcomes[len(trials) :]
        for trial in trials[len(self.outcomes) :]:
            if not (outcome := outcome_of(trial, self._decisions, self._model, self._sfreq)):
                break
            self.outcomes.append(outcome)

    def feedback(self) -> Feedback:
        latest, classes = self._decisions[-1], self._model.classes
        if not self._model.is_switch:
            return Feedback(classes, latest.smoothed, latest.label)
        given = self._command
        label = given.command if given and latest.sample - given.sample < _NEWS * self._sfreq else None
        stars = sum(outcome in (HIT, STILL) for outcome in self.outcomes)
        return Feedback(classes, latest.smoothed, label, True, latest.levels, stars)
