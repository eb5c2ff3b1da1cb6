"""Replaying recorded choices: a conversation, or any open recording that holds some."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from ....pipeline.eeg.choices import is_of_a_choice
from ....pipeline.live.choices.log import Log
from ....pipeline.live.choices.replaying import ReplayedChoices, replay_choices
from ....pipeline.live.choices.training import has_choices_by_flashes, train_choices
from ....pipeline.model.trained import Model
from ....pipeline.participants.history import history_of
from ....pipeline.participants.record import replay_conversation
from ....widgets.basics import Banner, button, column, row
from ....widgets.pickers import Choice, labelled
from ....widgets.table_view import TableView
from ...services.figures import save_numbers
from ...services.messages import ask_for_text
from ...sitting.driver import Driver
from .exporting import Exporter

_ABOUT = (
    "Recorded choices are put through the same scoring as in a conversation. A conversation is replayed with the "
    "model that answered it, and open recordings with the model in use."
)
_WHICH_TASK = "What did they imagine in order to answer, such as grasp? Live will ask them for the same."


class AnswersPanel(QWidget):
    def __init__(self, driver: Driver, exporter: Exporter) -> None:
        super().__init__()
        self._driver = driver
        self.trained: Model | None = None
        self.run, self.banner, self.table = Choice(letters=24), Banner(), TableView(sortable=False)
        self.replay = button("Replay", self._replay)
        self.train = button("Train on the open choices", self._train, "Learn from those whose answer was given")
        self.save = button("Save the model…", lambda: self.trained and exporter.save_as(self.trained))
        self.use = button("Use it", lambda: (model := self.trained) and exporter.use(lambda: model))
        numbers = button("Save the table…", self._save_table)
        asking = row(labelled("Run", self.run), self.replay, None, self.train)
        self.setLayout(column(asking, self.banner, self.table, row(numbers, None, self.save, self.use)))
        driver.workspace.trials_changed.connect(self._start_afresh)
        self._start_afresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._look_for_runs()

    def _start_afresh(self) -> None:
        for key in (self, self.run):  # or the last person's conversations could still be listed
            self._driver.jobs.cancel(key)
        self._show_model(None)
        self._show(ReplayedChoices(()))
        self.banner.say(_ABOUT)
        self._list(())
        if self.isVisible():
            self._look_for_runs()

    def _look_for_runs(self) -> None:
        if participant := self._driver.state.participant:
            find = partial(history_of, participant)
            self._driver.jobs.start(
                "Listing conversations", find, lambda found: self._list(found.conversations), key=self.run
            )

    def _list(self, conversations: Sequence[Log]) -> None:
        has_choices = any(
            is_of_a_choice(event.label) for run in self._driver.workspace.recordings for event in run.events
        )
        runs = [(log.run.stem, log.run) for log in reversed(conversations)]
        is_new = bool(runs) and self.run.findText(runs[0][0]) < 0
        self.run.offer([*runs, ("The open recordings", None)] if has_choices else runs)
        if is_new:  # the conversation that has just ended is what the user came for
            self.run.setCurrentIndex(0)
        self.replay.setEnabled(self.run.count() > 0)
        self.train.setEnabled(has_choices)

    def _replay(self) -> None:
        model, header = self._driver.state.model, self.run.value
        if isinstance(header, Path):
            self._start("Replaying", partial(replay_conversation, header, model), self._show)
        elif model:
            self._start("Replaying", partial(replay_choices, model, self._driver.workspace.recordings), self._show)
        else:
            self.banner.say("There is no model in use. Open one under Live, or train one.", "warn")

    def _train(self) -> None:
        work = self._driver.workspace.work

        def train(task: str | None = None) -> None:
            training = partial(train_choices, work.recordings, work.selection, work.plan, task=task)
            self._start("Training", training, self._show_model)

        if has_choices_by_flashes(work.recordings):
            train()
        else:
            ask_for_text(self, "Train on the open choices", _WHICH_TASK, train)

    def _start(self, title: str, work: Callable[[], Any], then: Callable[[Any], object]) -> None:
        self._driver.jobs.start(title, work, then, refused=lambda error: self.banner.say(str(error), "bad"), key=self)

    def _show(self, replayed: ReplayedChoices) -> None:
        self.table.set_table(replayed.table())
        notes = [warning.message for warning in replayed.warnings]
        self.banner.say(" ".join([replayed.sentence(), *notes[:3]]), "warn" if notes else "info")

    def _show_model(self, model: Model | None) -> None:
        self.trained = model
        for control in (self.save, self.use):
            control.setEnabled(model is not None)
        if model and (verdict := model.held_out.verdict):
            self.banner.say(verdict.message, verdict.mood, verdict.headline)

    def _save_table(self) -> None:
        table, driver = self.table.as_sorted(), self._driver
        save_numbers(self, driver.jobs, lambda: table, driver.workspace.file_name("answers"))
