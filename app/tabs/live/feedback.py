"""What the decisions so far mean for the participant's screen and for the operator's list of trials."""

from collections import deque
from collections.abc import Sequence

from ....pipeline.files.sidecar import CuedTrial
from ....pipeline.live.board import BoardState
from ....pipeline.live.cued_test import HIT, STILL, outcome_of
from ....pipeline.live.decider import Decision
from ....pipeline.model.trained import Model
from ....widgets.sitting.participant_screen import Feedback

_NEWS = 1.5  # seconds for which a command stays on the screen


class Progress:
    def __init__(self, model: Model, sfreq: float, cued: bool) -> None:
        self._model, self.sfreq, self.cued = model, sfreq, cued
        self._decisions: deque[Decision] = deque(maxlen=2400)  # longer than any trial
        self._command: Decision | None = None
        self.outcomes: list[str] = []  # of the first so many trials

    def add(self, decision: Decision, trials: Sequence[CuedTrial]) -> None:
        self._decisions.append(decision)
        if decision.command:
            self._command = decision
        del self.outcomes[len(trials) :]
        for trial in trials[len(self.outcomes) :]:
            if not (outcome := outcome_of(trial, self._decisions, self._model, self.sfreq)):
                break
            self.outcomes.append(outcome)

    def feedback(self, board: BoardState | None) -> Feedback:
        latest, classes = self._decisions[-1], self._model.classes
        if not self._model.control:
            return Feedback(classes, latest.smoothed, latest.label)
        given = self._command
        label = given.command if given and latest.sample - given.sample < _NEWS * self.sfreq else None
        stars = sum(outcome in (HIT, STILL) for outcome in self.outcomes)
        return Feedback(classes, latest.smoothed, label, True, latest.levels, stars, board)
