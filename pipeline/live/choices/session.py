"""A run of choices being recorded: the samples and the turns go to disk, the cues go out, and answers are logged."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...acquire.cues import Cue, Phase
from ...acquire.listener import Listener
from ...acquire.runs.session import Status
from ...acquire.runs.storage import rows_of
from ...acquire.sources.source import Device
from ...base.errors import InputError
from ...base.wording import counted
from ...choosing.evidence import USUAL_SURE
from ...choosing.pace import Pace
from ...choosing.questions import Answer, Kind, Question
from ...choosing.scripts import Script
from ...eeg.choices import Choice, Turn, ask_label, turn_label
from ...eeg.recording import Event
from ...files.runs.recorder import Recorder
from ...model.trained import Model
from ..tuning import Tuning
from .conducting import STOPPED, Asking, Beat
from .lag import Lag, LagCheck
from .log import Entry, Heading, append
from .scoring import FlashScorer, Scored, scorer_for

LOST = "The signal is lost. Please wait."
_LATE = 0.1  # seconds after its time at which a flash shows that the screen was held up
_READY_SECONDS = 2.0
_OPERATOR, _STALLED = "operator", "stalled"


@dataclass(frozen=True)
class ChoiceStatus(Status):
    """`accepted` counts the choices that have ended, and `wanted` is 0 for a conversation."""

    question: Question | None = None  # that is being asked
    answer: Answer | None = None  # the latest
    is_waiting: bool = False  # for the operator's next question
    lag: Lag | None = None  # as it was measured in this run

    @property
    def progress(self) -> str:
        doing = "Paused" if self.paused else "Recording"
        done = f"{self.accepted['choices']} of {self.wanted} choices" if self.wanted else "a conversation"
        return f"{doing} {self.path.stem}: {done}"

    @property
    def summary(self) -> str:
        if not (count := self.accepted["choices"]):
            return "The run ended before its first choice, so it does not count."
        return f"{self.path.stem} is saved, with {counted(count, 'choice')}."


class ChoiceSession(Listener):
    """The operator's orders take `now`, as `Acquisition.tell` gives it.

    Without a model it records a calibration of `planned` choices, and ends with its script. With `confirming`, a
    cue's time starts only when `shown` says that it is on the screen, and that is the moment which is recorded.
    """

    def __init__(
        self,
        recorder: Recorder,
        device: Device,
        pace: Pace,
        on_status: Callable[[ChoiceStatus], object],
        scripts: Sequence[Script] = (),
        *,
        model: Model | None = None,
        tuning: Tuning | None = None,
        lag: float = 0.0,
        planned: int = 0,
        confirming: bool = False,
        on_text: Callable[[str], object] = lambda text: None,
    ) -> None:
        self.recorder, self.sure = recorder, USUAL_SURE
        self.pace, self._on_status, self._on_text, self._model = pace, on_status, on_text, model
        self._planned, self._confirming, self._sfreq = planned, confirming, device.sfreq
        channels, tuning = recorder.sidecar.channels, tuning or Tuning()
        self._rows, self._rng = rows_of(channels, device), np.random.default_rng(recorder.sidecar.seed)
        if model:
            self._scorer = scorer_for(model, channels, device.sfreq, tuning, limit=device.limit, lag=lag)
        else:
            self._scorer = FlashScorer(None, channels, device.sfreq, device.limit, 0.0)
        self._heading = Heading(model.identity, bool(tuning.adapt), tuning.without) if model else Heading()
        self._beats = self._conduct(scripts) if scripts else None
        self._beat = Beat(Cue(Phase.WAIT), 0.0)
        self._asking: Asking | None = None
        self._asked_at: int | None = None
        self._now = self._due_at = 0
        self._ends: int | None = 0  # of the present cue; None while it waits for the screen or the operator
        self._holds: set[str] = set()
        self._doubtful: set[Turn] = set()
        self._is_in_doubt = False
        self._first_lit: tuple[str, ...] = ()
        self._breaks: list[int] = []
        self._bridged: list[tuple[int, int]] = []
        self._unscored: list[np.ndarray] = []  # until it is known whether they hold a gap
        self._lag_check: LagCheck | None = None
        self._status = ChoiceStatus(recorder.header, Cue(Phase.WAIT), (), {"choices": 0}, planned, 0.0, False, "")
        self.cue = self._status.cue

    def run(self, scripts: Sequence[Script], now: int) -> None:
        """These, one after the other, in place of whatever is being asked."""
        self._abandon()
        self._holds.discard(_OPERATOR)
        self._beats = self._conduct(scripts)
        if not self._holds:
            self._advance(now)

    def cancel(self, now: int) -> None:
        self._abandon()
        self._holds.discard(_OPERATOR)
        if not self._holds:
            self._begin(Beat(Cue(Phase.WAIT), 0.0), now)

    def feed(self, values: np.ndarray) -> None:
        values = values[self._rows].astype(np.float32).astype(float)  # as the file keeps them, for a replay's sake
        self.recorder.write(values)
        if self._lag_check:
            self._lag_check.feed(values)
        self._unscored.append(values)

    def bridged(self, sample: int, count: int) -> None:
        self._bridged.append((sample, count))

    def gap(self, sample: int, until: int) -> None:
        if sample > 0:
            self._breaks.append(sample)
            self._scorer.gap(sample)
            self.recorder.note({"breaks": tuple(self._breaks)})
        self._doubtful.update(turn for turn in self._scorer.waiting if sample <= turn.sample <= until)

    def doubt(self, is_in_doubt: bool) -> None:
        self._is_in_doubt = is_in_doubt and self.pace.is_flashing
        if self._is_in_doubt:
            self._doubtful.update(self._scorer.waiting)

    def due(self) -> int | None:
        return self._ends

    def tick(self, now: int) -> None:
        self._now = now
        unscored, self._unscored = self._unscored, []
        for scored in self._scorer.feed(np.hstack(unscored)) if unscored else ():
            self._take(scored)
        if self._ends is not None and now >= self._ends:
            self._advance(now)

    def shown(self, serial: int, now: int) -> None:
        beat = self._beat
        if serial != beat.cue.serial or self._ends is not None or self._beats is None or self._holds:
            return
        self._ends = now + max(round(beat.seconds * self._sfreq), 1)
        if beat.lit:
            self._scorer.light(turn := Turn(now, beat.lit))
            is_late = self.pace.is_flashing and now - self._due_at > _LATE * self._sfreq
            if is_late or self._is_in_doubt:
                self._doubtful.add(turn)

    def not_shown(self, serial: int, now: int) -> None:
        """The screen could not show that flash, so it is recorded as one that does not count."""
        self.shown(serial, now)
        self._doubtful.update(turn for turn in self._scorer.waiting if turn.sample == now)

    def stalled(self, stalled: bool) -> None:
        if stalled:
            self._hold(_STALLED, LOST)
        else:
            self._release(_STALLED, self.recorder.samples)

    def pause(self, now: int) -> None:
        if self._beats:
            self._hold(_OPERATOR, "Pause")

    def resume(self, now: int) -> None:
        self._release(_OPERATOR, now)

    def stop(self, now: int = 0) -> None:
        self._finish(None, STOPPED)

    def complete(self, now: int) -> None:
        """A calibration has what it needs."""
        self._status = replace(self._status, cue=Cue(Phase.DONE, "Finished. Thank you."))
        self._finish(None, STOPPED)

    def end(self, cause: Exception | None) -> None:
        self._finish(cause, "The signal was lost.")

    def _abandon(self) -> None:
        self._drop_waiting()
        if self._asking and self._asked_at is not None:
            self._conclude(self._asking, STOPPED)
        self._beats = self._asking = self._lag_check = None

    def _conduct(self, scripts: Sequence[Script]) -> Generator[Beat, None, None]:
        for script in scripts:
            question = next(script, None)
            while question:
                answer = yield from self._ask(question)
                try:
                    question = script.send(answer)
                except StopIteration:
                    question = None

    def _ask(self, question: Question) -> Generator[Beat, None, Answer]:
        act = self._model.act if self._model else ""
        self._asking = asking = Asking(question, self.pace, self._scorer, self.sure, act, self._rng)
        not_first = self._first_lit if question.kind == Kind.AGAIN else ()
        if question.kind == Kind.LAG and self._model and not self._lag_check:
            self._lag_check = LagCheck(self._model, self.recorder.sidecar.channels, self._sfreq, self.recorder.samples)
        yield from asking.beats(not_first, self._mark_ask)
        self._first_lit = asking.first_lit
        self._drop_waiting()
        answer = self._conclude(asking)
        if answer.picked and answer.picked.sent and question.wanted is None:
            self._on_text(answer.picked.sent)
        if self._lag_check and (lag := self._lag_check.add(Choice(0, question.wanted, tuple(asking.counted)))):
            assert isinstance(self._scorer, FlashScorer)
            self._lag_check, self._scorer.lag = None, lag.seconds
            self._status = replace(self._status, lag=lag)
        if beat := asking.last_beat(answer):
            yield beat
        return answer

    def _mark_ask(self) -> None:
        assert self._asking
        self._asked_at = self._now
        self.recorder.mark([Event(self._asked_at, ask_label(self._asking.question.wanted))])

    def _take(self, scored: Scored) -> None:
        if scored.turn in self._doubtful:
            self._doubtful.remove(scored.turn)
            scored = Scored(scored.turn, None)
        self.recorder.mark([Event(scored.turn.sample, turn_label(scored.turn.lit, scored.score is not None))])
        if self._asking:
            self._asking.take(scored)

    def _drop_waiting(self) -> None:
        """They were shown, so the recording has them, but they do not count."""
        for turn in self._scorer.drop_waiting():
            self._take(Scored(turn, None))

    def _conclude(self, asking: Asking, note: str = "") -> Answer:
        assert self._asked_at is not None
        answer, lag = asking.answer(note), self._scorer.lag if isinstance(self._scorer, FlashScorer) else 0.0
        append(self.recorder.header, self._heading, Entry.of(answer, self._asked_at, asking.sure, lag))
        self._asking = self._asked_at = None
        ended = self._status.accepted["choices"] + (not note)
        self._status = replace(self._status, answer=answer, accepted={"choices": ended})
        return answer

    def _advance(self, now: int) -> None:
        self._now, self._due_at = now, self._ends or now
        beat = next(self._beats, None) if self._beats else None
        if beat is None:
            self._beats = None
        if beat is None and self._planned:
            self.complete(now)
        else:
            self._begin(beat or Beat(Cue(Phase.WAIT), 0.0), now)

    def _begin(self, beat: Beat, now: int) -> None:
        self._beat, self._ends = replace(beat, cue=replace(beat.cue, serial=self._beat.cue.serial + 1)), None
        self.cue = self._beat.cue
        if not self._confirming:
            self.shown(self.cue.serial, now)
        self._status = replace(
            self._status,
            cue=self.cue,
            paused=_OPERATOR in self._holds,
            seconds_left=(self._planned - self._status.accepted["choices"]) * self.pace.fixed_choice_seconds,
            question=self._asking.question if self._asking else None,
            is_waiting=self._beats is None,
        )
        self._on_status(self._status)

    def _hold(self, why: str, words: str) -> None:
        if self._asking:
            self._asking.interrupt()
            if self._beat.lit and self._ends is None:  # it never reached the screen
                self._asking.give_again(self._beat.lit)
        self._holds.add(why)
        self._drop_waiting()
        self._begin(Beat(Cue(Phase.PAUSED, words), 0.0), self._now)

    def _release(self, why: str, now: int) -> None:
        if why not in self._holds:
            return
        self._holds.remove(why)
        if self._holds:
            self._begin(Beat(self._beat.cue, 0.0), now)
        elif self._beats:
            page = self._asking.page() if self._asking else None
            self._begin(Beat(Cue(Phase.ASK, "We go on.", page=page), _READY_SECONDS), now)
        else:
            self._begin(Beat(Cue(Phase.WAIT), 0.0), now)

    def _finish(self, cause: Exception | None, note: str) -> None:
        if self.done:
            return
        self.done = True
        try:
            self._drop_waiting()
            if self._asking and self._asked_at is not None:
                self._conclude(self._asking, note)
        except InputError as error:
            cause = cause or error
        state = "complete" if self._status.cue.phase == Phase.DONE or not self._planned else "stopped"
        try:
            self.recorder.close({"state": state, "breaks": tuple(self._breaks), "bridged": tuple(self._bridged)})
        except InputError as error:
            cause = cause or error
        self._on_status(replace(self._status, ended=True, cause=cause, question=None))
