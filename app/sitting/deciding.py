"""The model at work on the running source: freely, or in a cued run that scores it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from ...pipeline.acquire.runs.session import Status
from ...pipeline.acquire.sources.source import SourceEnded
from ...pipeline.eeg.recording import Recording
from ...pipeline.live.cued_test import RunScore, protocol_for
from ...pipeline.live.decider import Decision
from ...pipeline.live.feedback import Progress
from ...pipeline.live.live_decoder import LiveDecoder
from ...pipeline.live.top_up import runs_behind, top_up_protocol
from ...pipeline.model.trained import Model
from ...pipeline.participants.folder import Participant
from ...pipeline.participants.practice import NewModel, after_practice
from ...pipeline.sitting.state import Activity
from .context import Context
from .headset import Headset
from .runs import Runs
from .training import Training


class Deciding(QObject):
    decided = Signal()  # `progress` has changed
    tested = Signal()  # a test has been saved

    def __init__(self, context: Context, headset: Headset, runs: Runs, training: Training) -> None:
        super().__init__(context)
        self._context, self._headset, self._runs, self._training = context, headset, runs, training
        self._decoder: LiveDecoder | None = None
        self._topping_up: Sequence[Recording] = ()
        self.progress: Progress | None = None
        self.practice_trials = 10  # of each class
        runs.began.connect(lambda: context.state.activity == Activity.PRACTISING and self._decode())
        runs.ended.connect(self._score)
        context.changed.connect(self._retune)

    def start(self) -> None:
        self._context.sitting.begin(Activity.USING)
        self._headset.keep_in_setup()
        self._headset.stage.present(None)
        self._headset.stage.take_own_monitor()
        self._decode()

    def stop(self, cause: Exception | None = None) -> None:
        if decoder := self._decoder:
            self._decoder = self.progress = None
            self._headset.tell(decoder, decoder.stop)
            self._headset.stage.show_feedback(None)
            self.decided.emit()
        self._context.sitting.end(Activity.USING)
        if cause and not isinstance(cause, SourceEnded):
            self._context.refuse(cause)

    def practise(self) -> None:
        self._topping_up = ()
        self._runs.record_cued(protocol_for(self._model, self.practice_trials), self._model.window)

    def top_up(self) -> None:
        """The earlier runs are found first, so that nobody is tired for nothing."""
        context, model, state = self._context, self._model, self._context.state

        def begin(earlier: Sequence[Recording]) -> None:
            if context.state.model is model:
                self._topping_up = earlier
                with context.refusing():
                    self._runs.record_cued(top_up_protocol(model), model.window)

        places = [state.model_path and state.model_path.parent, state.participant and state.participant.folder]
        work = partial(runs_behind, model, state.work.recordings, list(filter(None, places)))
        context.jobs.start("Opening the model's runs", work, begin, refused=context.refuse, key=self)

    @property
    def _model(self) -> Model:
        assert self._context.state.model
        return self._context.state.model

    def _decode(self) -> None:
        context, headset, device = self._context, self._headset, self._headset.device
        if device is None:
            return
        if self._decoder:
            headset.tell(self._decoder, self._decoder.stop)
        self._decoder = decoder = LiveDecoder(
            self._model,
            device,
            context.relay(lambda decision: self._decoder is decoder and self._show(decision)),
            context.relay(lambda cause: self._decoder is decoder and self.stop(cause)),
            tuning=context.state.tuning,
            rule=headset.rule,
            act=context.sitting.outputs.send,
        )
        self.progress = Progress(self._model, device.sfreq)
        headset.expect(self._model.classes)
        headset.add(decoder)

    def _show(self, decision: Decision) -> None:
        assert self.progress
        status = self._runs.status if self._runs.is_running else None
        self.progress.add(decision, status.trials if status else ())
        self._headset.stage.show_feedback(self.progress.feedback())
        self.decided.emit()

    def _retune(self) -> None:
        if self._decoder and (tuning := self._context.state.tuning) != self._decoder.decider.tuning:
            if tuning.adapt == self._decoder.decider.tuning.adapt:
                self._decoder.decider.tuning = tuning
            else:
                self._decode()

    def _score(self, status: Status, activity: Activity) -> None:
        context, state = self._context, self._context.state
        if activity != Activity.PRACTISING:
            return
        self.stop()
        if any(status.accepted.values()):
            given = (self._model, status.path, state.tuning, self._topping_up, state.work.selection)
            work, show = partial(after_practice, *given), partial(self._show_outcome, state.participant)
            context.jobs.start("Scoring the new trials", work, show, refused=context.refuse, essential=True)

    def _show_outcome(self, participant: Participant | None, found: Recording | RunScore | NewModel) -> None:
        context = self._context
        if context.state.participant != participant:
            return  # it is all in the last one's folder
        if isinstance(found, Recording):
            context.workspace.add([found])
        elif isinstance(found, RunScore):
            context.say(found.sentence, found.mood)
            self.tested.emit()
        else:
            before = f"The old model on today's trials: {context.message[0]}"
            if found.path is None:
                context.say(f"A new model would be no better than chance, so the old one stays. {before}", "warn")
                return
            self._training.take(found.model, found.path, keep=True, is_new=True)
            context.say(f"The new model is in use, and the old one is kept. {before}")
