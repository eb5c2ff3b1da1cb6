"""Training on the runs so far as the road does, and taking a model into use."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from ...pipeline.model.trained import Model, load_model
from ...pipeline.participants.record import save_model
from ...pipeline.roads.road import COMPARISON
from ...pipeline.sitting.state import Aim
from ..services.messages import ask_to_open
from .context import Context
from .headset import Headset


class Training(QObject):
    found = Signal(str)  # the name of a result that has just come

    def __init__(self, context: Context, headset: Headset) -> None:
        super().__init__(context)
        self._context, self._headset = context, headset
        self._is_due = False  # as soon as the trials are cut
        context.workspace.trials_changed.connect(self._follow_trials)

    def train(self) -> None:
        context, work = self._context, self._context.workspace.work
        road, sitting = context.state.road, context.sitting
        self._is_due = work.trials is None and not work.problem
        if work.trials is None or road.assess(work):
            return
        sitting.set_training(True)
        context.jobs.start(
            "Finding out how well it works",
            partial(road.train, work, context.state.setup),
            self._keep_result,
            refused=lambda error: sitting.refuse_training(str(error)),
            ended=partial(sitting.set_training, False),
            key=self,
        )

    def use_assessed(self) -> None:
        self.use(partial(self._context.state.road.model_of, self._context.workspace.work))

    def use(self, train: Callable[[], Model]) -> None:
        """A participant's model is saved in their folder, and is theirs from now on."""
        context, participant = self._context, self._context.state.participant
        context.sitting.require_idle()

        def make() -> tuple[Model, Path | None]:
            model = train()
            return model, participant and save_model(model, participant)

        def take(made: tuple[Model, Path | None]) -> None:
            if context.state.participant == participant:
                self.take(*made, keep=participant is not None, is_new=True)

        context.jobs.start("Making the model", make, take, essential=True)

    def ask_for_model(self) -> None:
        for path in ask_to_open(self._context.window, "Open a model", "EEG Sieve models (*.eegsieve)")[:1]:
            self.open_model(path)

    def open_model(self, path: Path, *, keep: bool = False) -> None:
        context = self._context
        take = partial(self.take, path=path.absolute(), keep=keep)
        context.turned.emit(Aim.USE)
        context.jobs.start("Opening the model", partial(load_model, path), take, refused=context.refuse, key=self.take)

    def take(self, model: Model, path: Path | None, *, keep: bool = False, is_new: bool = False) -> None:
        context = self._context
        context.say("")  # it was about another model
        with context.refusing():
            if keep and path:
                context.sitting.keep_model(model, path, is_new=is_new)
            else:
                context.sitting.try_model(model, path)
            self._headset.need(model.channels, model.sfreq)
            context.turn_to(Aim.USE)

    def forget(self) -> None:
        """What is under way was for the last person."""
        self._is_due = False
        for key in (self, self.take):
            self._context.jobs.cancel(key)

    def _follow_trials(self) -> None:
        self._context.jobs.cancel(self)
        if self._is_due:
            self.train()

    def _keep_result(self, named: tuple[str, Any]) -> None:
        name, result = named
        if name == COMPARISON:
            self._context.workspace.set_results(result, result.best)
        else:
            self._context.workspace.add_answer(name, result)
        self.found.emit(name)
