"""Whose model is in use, and how good it is."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ....pipeline.model.trained import Model
from ....pipeline.participants.folder import Participant
from ....pipeline.participants.history import brief_score, history_of
from ....pipeline.participants.model_tests import ModelTest
from ....widgets import theme
from ....widgets.basics import Banner
from ...services.jobs import Jobs
from ...services.sitting import recordings_folder


class ModelCard(Banner):
    def __init__(self, jobs: Jobs, *buttons: QWidget) -> None:
        super().__init__(*buttons)
        self._jobs = jobs

    def show_model(self, model: Model | None, path: Path | None, folder: Path | None) -> None:
        """Its tests are looked for in the participant's folder, or else beside its file."""
        self._jobs.cancel(self)
        if model is None:
            self.say("Open a model, or train one.", "info", "There is no model yet")
            return
        self._show(model, path, [])
        if (place := folder or (path and path.parent)) and place.parent == recordings_folder():
            show = partial(self._show, model, path)
            self._jobs.start("Looking for tests", lambda: history_of(Participant(place)).tests, show, key=self)

    def _show(self, model: Model, path: Path | None, tests: Sequence[ModelTest]) -> None:
        owner, day = owner_of(model, path), model.origin.get("date")
        what = "switch" if model.control else f"model ({model.method})"
        title = f"{owner}'s {what}" if owner else f"A {what} of no known participant"
        title += f", trained on {day}" if day else ""
        lines = [f"{' or '.join(model.classes)}, from {len(model.channels)} electrodes: {brief_score(model.score)}."]
        own = [test for test in tests if test.model == model.identity]
        lines.append(
            f"Latest test, {own[-1].day}: {own[-1].sentence}" if own else "It has not been tested on new trials."
        )
        if model.rest is None:
            lines.append("It has no class for rest, so it will choose one of its classes while the person rests.")
        mood = theme.VERDICT_MOODS.get((model.score.get("verdict") or {}).get("level", ""), "warn")
        self.say(" ".join(lines), "warn" if mood == "good" and own and own[-1].mood != "good" else mood, title)


def owner_of(model: Model, path: Path | None) -> str:
    """A model file of version 1 does not say, but the folder that it lies in may."""
    in_a_folder = path is not None and path.parent.parent == recordings_folder()
    return model.origin.get("participant") or (path.parent.name if path and in_a_folder else "")
