"""A conversation: one run in which the operator asks, or the participant uses their phrases or spells."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from ...pipeline.acquire.protocol import CONVERSATION
from ...pipeline.acquire.runs.session import Status
from ...pipeline.acquire.sources.source import Device
from ...pipeline.choosing import scripts
from ...pipeline.choosing.questions import Answer, Kind, Option, Question
from ...pipeline.choosing.spelling import SPEAK, Speller, Vocabulary, word_shares
from ...pipeline.files.runs.recorder import Recorder
from ...pipeline.live.choices.scoring import pace_of
from ...pipeline.live.choices.session import ChoiceSession, ChoiceStatus
from ...pipeline.sitting.state import Activity
from .context import Context
from .headset import Headset
from .runs import Runs


class Conversation(QObject):
    answered = Signal(object)  # an Answer

    def __init__(self, context: Context, headset: Headset, runs: Runs) -> None:
        super().__init__(context)
        self._context, self._headset, self._runs = context, headset, runs
        self._session: ChoiceSession | None = None
        self._speller: Speller | None = None  # kept, so that a question in between loses no letters
        self.status: ChoiceStatus | None = None
        self.last_asked: Question | None = None
        runs.advanced.connect(self._follow)
        context.changed.connect(self._pass_settings_on)

    def start(self) -> None:
        self._session = self._speller = self.status = self.last_asked = None
        self._runs.record(CONVERSATION, Activity.CONVERSING, self._new_session)

    def ask(self, text: str, options: Sequence[Option]) -> None:
        self.last_asked = Question(Kind.QUESTION, " ".join(text.split()), tuple(options))
        self._run(scripts.one(self.last_asked))

    def ask_again(self) -> None:
        if self.last_asked:
            self.last_asked = scripts.again(self.last_asked)
            self._run(scripts.one(self.last_asked))

    def check_reliability(self) -> None:
        self._run(scripts.reliability(np.random.default_rng(self._seed)))

    def show_phrases(self, phrases: Sequence[str]) -> None:
        self._run(scripts.phrase_page(phrases))

    def spell(self) -> None:
        context, setup = self._context, self._context.state.setup

        def begin(vocabulary: Vocabulary) -> None:
            self._speller = Speller(setup.alphabet, vocabulary, self._speller.text if self._speller else "")
            self._run(scripts.spelling(self._speller))

        def load() -> Vocabulary:
            return Vocabulary(word_shares(setup.language), (*setup.words, *setup.phrases))

        context.jobs.start("Loading the words", load, begin, key=self)

    def stop_asking(self) -> None:
        if session := self._session:
            self._headset.tell(session, session.cancel)

    @property
    def _seed(self) -> list[int]:
        return [self._session.recorder.sidecar.seed, self._session.recorder.samples] if self._session else []

    def _run(self, script: scripts.Script) -> None:
        """On a new day of flashes, two known choices come first."""
        state, session = self._context.state, self._session
        if session is None or state.activity != Activity.CONVERSING:
            return
        self._pass_settings_on()
        first = [scripts.lag_check(np.random.default_rng(self._seed))] if state.needs_lag_check else []
        self._headset.stage.open_screen()
        self._headset.tell(session, partial(session.run, [*first, script]))

    def _pass_settings_on(self) -> None:
        """They hold from the next choice on, also on a page that runs by itself."""
        state = self._context.state
        if self._session and state.model and state.activity == Activity.CONVERSING:
            self._session.sure, self._session.pace = state.setup.sure, pace_of(state.model, state.setup.slow)

    def _new_session(self, recorder: Recorder, device: Device) -> ChoiceSession:
        context, state = self._context, self._context.state
        assert state.model
        self._headset.expect(state.model.classes)
        self._session = ChoiceSession(
            recorder,
            device,
            pace_of(state.model, state.setup.slow),
            self._runs.on_status,
            model=state.model,
            tuning=state.tuning,
            lag=state.lag,
            confirming=self._headset.is_real,
            on_text=context.sitting.outputs.send_text,
        )
        return self._session

    def _follow(self) -> None:
        status: Status | None = self._runs.status
        if not isinstance(status, ChoiceStatus) or status.wanted:
            return
        was, self.status = self.status, status
        if status.lag and status.lag is not (was and was.lag):
            self._context.sitting.set_lag(status.lag.seconds)
            self._context.say(status.lag.sentence, "info" if status.lag.is_clear else "warn")
        if status.answer and status.answer is not (was and was.answer):
            self._learn_from(status.answer)
            self.answered.emit(status.answer)
        if status.is_waiting and was and not was.is_waiting:
            self._headset.stage.finish(None)

    def _learn_from(self, answer: Answer) -> None:
        if answer.picked and answer.picked.code == SPEAK:
            self._context.change(words=self._context.state.setup.with_words(answer.text))
