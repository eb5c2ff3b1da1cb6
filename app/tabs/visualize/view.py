"""What the views have in common: they compute in the background, and only while they show."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from ....pipeline.base.errors import InputError
from ....pipeline.base.tables import Table
from ....pipeline.eeg.trials import Trials
from ....pipeline.evaluate.results import Comparison, Result
from ....pipeline.methods.plan import Plan
from ....pipeline.views.plain_words import FOLD
from ....pipeline.views.scores import class_pairs, require_classes
from ....pipeline.views.spatial_filters import filters_for
from ....widgets.basics import EmptyView, Part, button, column, panel, plain_tip, row
from ....widgets.figure import Figure
from ....widgets.pickers import BandPicker, Choice
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import THRESHOLD, Focus

_SPATIAL = (
    "What each electrode is measured against: the recording's reference, the mean of all electrodes, or its four "
    "nearest neighbours (Laplacian). It changes the pictures only, not the training."
)
_STALE = "Out of date: the trials or settings have changed since this was trained. Compare again in Train. "
_STOPPED = "This was stopped before it was ready."


class View(QWidget):
    title = ""

    def __init__(self, workspace: Workspace, jobs: Jobs, focus: Focus) -> None:
        super().__init__()
        self.workspace, self.jobs, self.focus = workspace, jobs, focus
        self._asked: tuple[Any, ...] = ()  # the function and arguments of the latest computation
        self._answer: Any = None
        self._drawn: Any = None
        self._refusal = ""
        self.again = button("Try again", self._retry)
        self.empty = EmptyView("", self.again)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        for signal in (workspace.trials_changed, workspace.results_changed, focus.changed):
            signal.connect(self.refresh)
        workspace.recordings_changed.connect(self._forget)

    def arrange(self, content: QWidget | QLayout, *controls: Part) -> None:
        self.figure = Figure(content)
        self._pages.addWidget(self.figure)
        self.setLayout(column(panel(row(*controls)), self._pages, shares={self._pages: 1}, margins=0))

    def band_picker(self) -> BandPicker:
        picker = BandPicker()
        picker.picked.connect(self.focus.set_band)
        picker.released.connect(self.focus.release_band)

        def follow() -> None:
            picker.set_band(self.focus.band, by_hand=bool(self.focus.own_band))

        for signal in (self.focus.changed, self.focus.looked, self.workspace.recordings_changed):
            signal.connect(follow)
        follow()
        return picker

    def spatial_choice(self) -> Choice:
        choice = Choice(letters=12)
        choice.setAccessibleName("Spatial filter")
        choice.setToolTip(plain_tip(_SPATIAL))
        choice.chosen.connect(lambda: self.focus.set_spatial(choice.value))
        return choice

    def offer_filters(self, choice: Choice, trials: Trials, wanted: bool = True) -> None:
        filters = filters_for(trials.layout)
        choice.offer([("Best spatial filter", None), *((name[0].upper() + name[1:], name) for name in filters)])
        choice.set_value(self.focus.spatial)
        choice.setVisible(wanted and len(filters) > 1)

    def pair_choice(self) -> Choice:
        choice = Choice(letters=16)
        choice.setAccessibleName("Classes to compare")
        choice.chosen.connect(self.refresh)
        return choice

    def offer_pairs(self, choice: Choice, trials: Trials, everything: str, wanted: bool) -> None:
        """`everything` names the option to compare all classes at once, if there is one."""
        pairs = [(" against ".join(pair), pair) for pair in class_pairs(trials)]
        choice.offer([(everything, None), *pairs] if everything else pairs)
        choice.setVisible(wanted and len(pairs) > 1)

    def fold_choice(self) -> Choice:
        choice = Choice()
        choice.setAccessibleName("Round of testing")
        choice.setToolTip(plain_tip(FOLD))
        choice.hide()
        choice.chosen.connect(self.refresh)
        return choice

    def offer_folds(self, choice: Choice, wanted: bool) -> None:
        count = len(self.workspace.chosen.decoders) if self.workspace.chosen else 0
        choice.offer((f"Test round {index + 1} of {count}", index) for index in range(count))
        choice.setVisible(wanted)

    @property
    def ready(self) -> bool:
        """Whether there is a figure to save."""
        return self._pages.currentWidget() is self.figure

    @property
    def method(self) -> str:
        """The one chosen in Train, or else the usual one for such trials."""
        chosen = self.workspace.chosen
        return chosen.name if chosen and chosen.decoders else self.workspace.usual_methods[0]

    def outcome(self, trials: Trials) -> tuple[Comparison, Result] | None:
        """How `method` does on these trials: from Train if it knows, and else worked out here. None for now."""
        comparison, chosen = self.workspace.comparison, self.workspace.chosen
        if comparison and chosen and chosen.decoders and self.workspace.results_are_current:
            return comparison, chosen
        plan = replace(self.workspace.plan, methods=(self.method,), permutations=0)
        asked, comparison = self.focus.tried or (None, None)
        if not comparison or asked != plan or comparison.trials is not trials:
            if not (comparison := self.computed(_tried, trials, plan)):
                return None
            self.focus.tried = plan, comparison
        return comparison, comparison.results[0]

    def plan_for(self, method: str) -> Plan:
        """Only what bears on this method in Train's plan, so that other changes cost no computing."""
        plan = self.workspace.plan
        own = {key: value for key, value in plan.settings.items() if key.startswith(f"{method}.") and key != THRESHOLD}
        folding = plan.cv, plan.folds, plan.test_runs
        return Plan((method,), own, plan.band, *folding, seed=plan.seed, reference=plan.reference)

    @property
    def staleness(self) -> str:
        """A sentence to go with anything that comes from the comparison."""
        return "" if self.workspace.results_are_current else _STALE

    def tables(self) -> dict[str, Callable[[], Table]]:
        """The numbers behind the figure, by name."""
        raise NotImplementedError

    def show_trials(self, trials: Trials) -> None:
        """Bring the view up to date. Called at every change, so whatever is slow goes through `computed`."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        if self.workspace.trials is not None:
            self.show_trials(self.workspace.trials)
        elif self.workspace.problem or not self.ready:  # else the old figure stays while they are cut
            self.say(self.workspace.problem or "Cutting trials…")

    def computed(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """`function(*arguments)`, or None for now: a job works it out, and then the view is refreshed."""
        if (asked := (function, *arguments)) != self._asked:
            self._asked, self._answer, self._refusal = asked, None, ""
            self.jobs.start(
                f"Drawing: {self.title}",
                lambda: function(*arguments),
                lambda answer: self._answered(asked, answer, ""),
                refused=lambda error: self._answered(asked, None, str(error)),
                ended=lambda: self._answered(asked, None, _STOPPED),
                key=self,
            )
        if self._answer is not None:
            if function is not _tried:  # which is only a step towards a figure
                self.show_figure()
        elif self._refusal or not self.ready:
            self.say(self._refusal or "Working it out…")
        return self._answer

    def is_new(self, answer: object) -> bool:
        """True once for each answer, for what need not be drawn again when only the focus changes."""
        new, self._drawn = answer != self._drawn, answer
        return new

    def show_figure(self) -> None:
        self._pages.setCurrentWidget(self.figure)

    def say(self, text: str) -> None:
        self.empty.message.setText(text)
        self.again.setVisible(text == _STOPPED)
        self._pages.setCurrentWidget(self.empty)

    def _answered(self, asked: tuple[Any, ...], answer: Any, refusal: str) -> None:
        if asked is self._asked and self._answer is None and not self._refusal:
            self._answer, self._refusal = answer, refusal
            self.refresh()

    def _forget(self) -> None:
        """Another person's figure must not linger, nor keep their EEG in memory."""
        self._asked, self._answer, self._drawn = (), None, None
        self.jobs.cancel(self)
        self.say("")

    def _retry(self) -> None:
        self._asked = ()
        self.refresh()


def _tried(trials: Trials, plan: Plan) -> Comparison:
    # Here, on the job's thread: it loads scikit-learn, which would hold up the first window by over a second.
    from ....pipeline.evaluate.comparison import compare_trials

    require_classes(trials)
    comparison = compare_trials(trials, plan)
    if problem := comparison.results[0].problem:
        raise InputError(problem)
    return comparison
