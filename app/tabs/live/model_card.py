"""How good the model in use is."""

from collections.abc import Sequence

from ....pipeline.participants.history import history_of
from ....pipeline.participants.model_tests import ModelTest
from ....pipeline.participants.ownership import participant_at
from ....pipeline.sitting.words import about_the_model, model_title
from ....widgets.basics import Banner
from ...sitting.driver import Driver


class ModelCard(Banner):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver, self._shown = driver, None
        driver.changed.connect(self._follow)
        driver.deciding.tested.connect(self._look_for_tests)
        self._follow()

    def _follow(self) -> None:
        if self._driver.state.model is not self._shown:
            self._shown = self._driver.state.model
            self._show(())
            self._look_for_tests()

    def _look_for_tests(self) -> None:
        """In the participant's folder, or else beside the model's file."""
        state, jobs = self._driver.state, self._driver.jobs
        jobs.cancel(self)
        if state.model and (owner := state.participant or (state.model_path and participant_at(state.model_path))):
            jobs.start("Looking for tests", lambda: history_of(owner).tests, self._show, key=self)

    def _show(self, tests: Sequence[ModelTest]) -> None:
        state = self._driver.state
        text, mood = about_the_model(state, tests) if state.model else ("", "info")
        self.say(text, mood, model_title(state))
