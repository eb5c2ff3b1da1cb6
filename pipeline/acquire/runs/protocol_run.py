"""A protocol under way: a state machine whose only clock is the sample counter."""

import re
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...files.sidecar import CuedTrial
from ..cues import Cue, Phase
from ..protocol import Protocol, Task

BLINK, GAZE, RAILED, LOST = "blink", "eye movement", "railed electrode", "lost samples"
OPERATOR, INTERRUPTED = "operator", "interrupted"
READY_SECONDS = 3.0
_MOST_AHEAD = 2  # no class leads by more, so that a run is balanced wherever it stops


class ProtocolRun:
    """Two sample numbers matter: `now` is being measured, and those before `received` have arrived.

    With `confirming`, a phase's time starts only when `shown` says that the participant has its cue.
    After `patience` rejections in a row the run holds itself, with the usual reason in `stuck`.
    """

    def __init__(
        self,
        protocol: Protocol,
        sfreq: float,
        seed: int = 0,
        *,
        trials: Sequence[CuedTrial] = (),
        start: int = 0,
        patience: int = 5,
        confirming: bool = False,
    ) -> None:
        self.protocol, self.trials, self.received = protocol, list(trials), start
        self.stuck = ""
        self.tolerated = kept_by(protocol)  # faults that mark a trial without rejecting it
        self.cue = Cue(Phase.READY)
        self.ends: int | None = None  # when this phase is over
        self._sfreq, self._seed, self._patience, self._confirming = sfreq, seed, patience, confirming
        self._holds: set[str] = set()
        self._faults: deque[tuple[int, int, str]] = deque(maxlen=64)
        self._asked_at = len(self.trials)
        self._rested_at = self._progress()
        self._length: int | None = None
        self._practice = deque(() if trials else protocol.tasks * protocol.practice_trials)
        self._practising = False
        if protocol.opening and not trials:
            self._begin(Cue(Phase.OPENING, protocol.opening), protocol.opening_seconds, start)
        else:
            self._get_ready(start)

    @property
    def finished(self) -> tuple[CuedTrial, ...]:
        """The trials whose samples have all arrived."""
        return tuple(trial for trial in self.trials if trial.sample + trial.length <= self.received)

    def accepted(self) -> dict[str, int]:
        counts = Counter(trial.task for trial in self.finished if not trial.rejected)
        return {name: counts[name] for name in self.protocol.classes}

    def seconds_left(self) -> float:
        return self.protocol.seconds_left(self._progress())

    def advance(self, now: int) -> None:
        if self.ends is None or now < self.ends:
            return
        if self.cue.phase == Phase.PREPARE:
            self._begin(replace(self.cue, phase=Phase.TASK), self.protocol.task_seconds, now)
        elif self.cue.phase == Phase.TASK:
            longer = np.random.default_rng([self._seed, len(self.trials), 1]).uniform(0, self.protocol.rest_varies)
            self._begin(Cue(Phase.REST), self.protocol.rest_seconds + longer, now)
        elif len(self.finished) == len(self.trials):
            self._go_on(now)

    def shown(self, serial: int, now: int) -> None:
        if serial != self.cue.serial or self._length is None or self.ends is not None:
            return
        self.ends = now + self._length
        if self.cue.phase == Phase.TASK and not self._practising:
            self.trials.append(CuedTrial(self.cue.task, now, self._length))
            for fault in self._faults:
                self._mark(*fault)

    def fault(self, start: int, stop: int, reason: str) -> None:
        """Something went wrong in these samples. The trial that it hits may be over, or not yet known."""
        self._faults.append((start, stop, reason))
        self._mark(start, stop, reason)

    def hold(self, why: str, now: int) -> None:
        """Pause until `why` is released. A trial that lasts beyond `now` is cut short, and repeated."""
        if self.trials and (last := self.trials[-1]).sample + last.length > now:
            short = replace(last, length=now - last.sample, rejected=INTERRUPTED)
            self.trials[-1:] = [short] if short.length > 0 else []
        if not self._holds and self.cue.phase != Phase.DONE:
            self._begin(Cue(Phase.PAUSED, "Pause"), None, now)
        self._holds.add(why)

    def release(self, why: str, now: int) -> None:
        self._holds.discard(why)
        if not self._holds and self.cue.phase == Phase.PAUSED:
            self._get_ready(now)

    def is_held(self, why: str) -> bool:
        return why in self._holds

    def end_break(self, now: int) -> None:
        if self.cue.phase in (Phase.BREAK, Phase.OPENING):
            self._get_ready(now)

    def overrule(self, index: int, rejected: bool) -> None:
        """The operator's word on a trial. One that was cut short cannot be restored."""
        if -len(self.trials) <= index < len(self.trials):
            trial = self.trials[index]
            if trial.rejected != INTERRUPTED:
                self.trials[index] = replace(trial, rejected=(trial.rejected or OPERATOR) if rejected else "")

    def keep_marked(self) -> None:
        """Stop rejecting for the reason that the run is stuck on, and take back the trials it has cost."""
        self.tolerated.add(self.stuck)
        for index, trial in enumerate(self.trials):
            forgiven = trial.rejected in self.tolerated and self.tolerated.issuperset(trial.marks)
            if forgiven and self.accepted()[trial.task] < self.protocol.trials_per_task:
                self.overrule(index, rejected=False)

    def carry_on(self, now: int) -> None:
        self.stuck, self._asked_at = "", len(self.trials)
        self.release("stuck", now)

    def _progress(self) -> int:
        return sum(min(count, self.protocol.trials_per_task) for count in self.accepted().values())

    def _get_ready(self, now: int) -> None:
        self._begin(Cue(Phase.READY, "Get ready"), READY_SECONDS, now)

    def _begin(self, cue: Cue, seconds: float | None, now: int) -> None:
        self.cue, self.ends = replace(cue, serial=self.cue.serial + 1), None
        self._length = None if seconds is None else round(seconds * self._sfreq)
        if not self._confirming:
            self.shown(self.cue.serial, now)

    def _go_on(self, now: int) -> None:
        progress, every = self._progress(), self.protocol.break_every
        if self.cue.phase in (Phase.BREAK, Phase.OPENING):
            self._get_ready(now)
        elif self._practice:
            self._practising = True
            cue = self._cue_for(self._practice.popleft(), np.random.default_rng([self._seed, len(self._practice), 2]))
            self._begin(replace(cue, text=f"Practice. {cue.text}"), self.protocol.prepare_seconds + 1, now)
        elif self._practising:
            self._practising = False
            self._begin(Cue(Phase.READY, "That was practice. Now it counts."), READY_SECONDS, now)
        elif progress == self.protocol.trials:
            self._begin(Cue(Phase.DONE, "Finished. Thank you."), None, now)
        elif reason := self._trap():
            self.stuck = reason
            self.hold("stuck", now)
        elif every and progress // every > self._rested_at // every:
            self._rested_at = progress
            self._begin(Cue(Phase.BREAK, "Take a break"), self.protocol.break_seconds, now)
        else:
            self._begin(self._next_cue(), self.protocol.prepare_seconds, now)

    def _trap(self) -> str:
        """The usual reason, if too many trials were lost, in a row or in all, since the last question."""
        recent = [t.rejected for t in self.trials[self._asked_at :] if t.rejected not in (OPERATOR, INTERRUPTED)]
        reasons = Counter(filter(None, recent))
        in_a_row = len(recent) >= self._patience and all(recent[-self._patience :])
        if in_a_row:
            return Counter(recent[-self._patience :]).most_common(1)[0][0]
        return reasons.most_common(1)[0][0] if reasons.total() >= max(self.protocol.trials, 10) else ""

    def _next_cue(self) -> Cue:
        # A generator for each trial makes a continued run as repeatable as an unbroken one.
        rng = np.random.default_rng([self._seed, len(self.trials)])
        done = np.array(list(self.accepted().values()))
        due = (done < self.protocol.trials_per_task) & (done < done.min() + _MOST_AHEAD)
        return self._cue_for(self.protocol.tasks[rng.choice(np.flatnonzero(due))], rng)

    def _cue_for(self, task: Task, rng: np.random.Generator) -> Cue:
        text = re.sub(r"\{number\}", lambda _: str(rng.integers(13, 100)), task.instruction or task.name)
        return Cue(Phase.PREPARE, text, task.name, task.symbol)

    def _mark(self, start: int, stop: int, reason: str) -> None:
        for index in reversed(range(len(self.trials))):
            trial = self.trials[index]
            if trial.sample + trial.length <= start:
                break
            if trial.sample < stop and reason not in trial.marks:
                rejected = trial.rejected or ("" if reason in self.tolerated else reason)
                self.trials[index] = replace(trial, rejected=rejected, marks=(*trial.marks, reason))


def kept_by(protocol: Protocol) -> set[str]:
    return {BLINK, GAZE} if protocol.keep_blinks else set()
