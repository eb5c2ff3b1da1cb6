"""One question after another, as a row of cues. The sample counter is the only clock, and it is kept by the caller."""

from collections.abc import Callable, Collection, Generator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from ...acquire.cues import Cue, Page, Phase
from ...choosing.evidence import MOST_SURE
from ...choosing.forecast import PROMPT_SECONDS, REST_SECONDS
from ...choosing.pace import FIXED_ROUNDS, Pace
from ...choosing.questions import NEVER_ANSWERED, NO_ANSWER, Answer, Kind, Question
from ...eeg.choices import Turn
from .scoring import Scored, TurnScorer

BAD_SIGNAL, STOPPED = "The signal was bad too often.", "Stopped by the operator."
_SECONDS_A_LETTER = 0.08  # of speech
_LOOK_SECONDS, _SHOWN_SECONDS, _WAIT_SECONDS = 1.5, 2.5, 0.1
_SPOILT_SECONDS = 12.0  # of turns in a row that did not count, before the person is told


@dataclass(frozen=True)
class Beat:
    """A cue and how long it lasts. With `lit`, it is a turn."""

    cue: Cue
    seconds: float
    lit: tuple[str, ...] = ()


class Asking:
    """One question, from its words to its answer. `act` is the task that the person imagines to answer."""

    def __init__(
        self, question: Question, pace: Pace, scorer: TurnScorer, sure: float, act: str, rng: np.random.Generator
    ) -> None:
        self.question = question = pace.filled(question)
        self.sure = min(round(1 - (1 - sure) / question.caution, 8), MOST_SURE)
        self.first_lit: tuple[str, ...] = ()
        self.counted: list[Turn] = []
        self._pace, self._scorer, self._act = pace, scorer, act
        codes = [option.code for option in question.options]
        self._order, self._evidence = pace.order(codes, rng), scorer.evidence(codes, self.sure, question.weights())
        self._is_fixed = question.kind in NEVER_ANSWERED
        self._most = FIXED_ROUNDS * pace.turns_a_round(len(codes)) if self._is_fixed else pace.most_turns(len(codes))
        self._given = self._spoilt = self._spoilt_in_a_row = 0
        self._began = self._last = 0
        self._is_interrupted = False

    def beats(self, not_first: tuple[str, ...], on_turns: Callable[[], object]) -> Generator[Beat, None, None]:
        """`on_turns` is called when the words are over and the turns begin."""
        question = self.question
        if question.text and not question.is_their_own:
            yield Beat(Cue(Phase.ASK, question.text, page=self.page()), _LOOK_SECONDS + _speech(question.text))
        on_turns()
        yield Beat(
            Cue(Phase.ASK, page=self.page()), _LOOK_SECONDS if question.is_their_own or not question.text else 0.5
        )
        while not self._is_over:
            if self._given - self._spoilt >= self._most:
                yield Beat(Cue(Phase.WAIT, page=self.page()), _WAIT_SECONDS)
            elif self._spoilt_in_a_row * self._pace.turn_seconds >= _SPOILT_SECONDS:
                self._spoilt_in_a_row = 0
                yield Beat(Cue(Phase.PAUSED, "The signal is poor. Please relax, and wait a moment."), 5.0)
            else:
                lit = self._order.next(() if self._given else not_first)
                self.first_lit, self._given = self.first_lit or lit, self._given + 1
                yield from self._turn(lit)

    def take(self, scored: Scored) -> None:
        if scored.score is None:
            self.give_again(scored.turn.lit)
        elif self._evidence.picked is None:
            self._began, self._last = self._began or scored.turn.sample, scored.turn.sample
            self._spoilt_in_a_row = 0
            self.counted.append(scored.turn)
            if not self._is_fixed:
                self._evidence.add(scored.turn.lit, scored.score)

    def give_again(self, lit: tuple[str, ...]) -> None:
        self._order.give_again(lit)
        self._spoilt += 1
        self._spoilt_in_a_row += 1

    def interrupt(self) -> None:
        """A turn whose options were named before a pause must not follow it unannounced."""
        self._is_interrupted = True

    def answer(self, note: str = "") -> Answer:
        picked = self.question.option(self._evidence.picked)
        note = "" if picked else note or (BAD_SIGNAL if self._is_hopeless else "")
        seconds = (self._last - self._began + self._scorer.reach) / self._scorer.sfreq if self.counted else 0.0
        when = datetime.now().astimezone().isoformat(timespec="seconds")
        return Answer(self.question, picked, len(self.counted), seconds, when, note)

    def last_beat(self, answer: Answer) -> Beat | None:
        """A page that runs by itself says nothing when nothing was picked, nor does a choice that only teaches."""
        if self._is_fixed or (answer.picked is None and self.question.is_their_own):
            return None
        page = replace(self.page(), chosen=self._places([answer.picked.code])[0]) if answer.picked else None
        said = answer.picked.said if answer.picked else NO_ANSWER
        seconds = 1.0 if self.question.kind == Kind.LETTER else _SHOWN_SECONDS
        return Beat(Cue(Phase.ANSWER, said, page=page), seconds + _speech(said))

    def page(self, lit: tuple[str, ...] = ()) -> Page:
        question = self.question
        return Page(
            question.text,
            tuple(option.label for option in question.options),
            self._places(lit),
            target=next(iter(self._places([question.wanted or ""])), None),
            is_ignored=question.wanted is not None and question.option(question.wanted) is None,
            typed=question.typed,
            flash_seconds=self._pace.lit_seconds if self._pace.is_flashing else 0.0,
        )

    @property
    def _is_hopeless(self) -> bool:
        return self._spoilt > self._most

    @property
    def _is_over(self) -> bool:
        return self._evidence.picked is not None or len(self.counted) >= self._most or self._is_hopeless

    def _places(self, codes: Collection[str]) -> tuple[int, ...]:
        return tuple(index for index, option in enumerate(self.question.options) if option.code in codes)

    def _turn(self, lit: tuple[str, ...]) -> Generator[Beat, None, None]:
        page = self.page(lit)
        if self._pace.is_flashing:
            yield Beat(Cue(Phase.FLASH, page=page), self._pace.turn_seconds, lit)
            return
        words = ", or ".join(page.labels[index] for index in page.lit)
        self._is_interrupted = False
        yield Beat(Cue(Phase.PREPARE, words, page=page), max(PROMPT_SECONDS, 1 + _speech(words)))
        if self._is_interrupted:
            self.give_again(lit)
            return
        yield Beat(Cue(Phase.TASK, task=self._act, page=page), self._pace.turn_seconds, lit)
        yield Beat(Cue(Phase.REST, page=self.page()), REST_SECONDS)


def _speech(text: str) -> float:
    return _SECONDS_A_LETTER * len(text)
