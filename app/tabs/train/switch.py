"""Training a switch, and replaying runs through it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from ....pipeline.base.errors import InputError
from ....pipeline.eeg.trials import Trials, rest_among
from ....pipeline.live.replaying import Replayed
from ....pipeline.live.scoring import total
from ....pipeline.model.trained import Model
from ....pipeline.roads.imagery import SWITCH, SwitchResult
from ....widgets.basics import Banner, EmptyView, button, column, panel, row
from ....widgets.figure import Figure
from ....widgets.pickers import Choice, labelled, number_box, set_quietly
from ....widgets.plots.plot import Legend
from ....widgets.plots.replay_plots import EvidencePlot, TradeOffPlot
from ...services.figures import save_view
from ...sitting.driver import Driver

_QUESTION = (
    "A switch gives one command when the person imagines an act, and stays quiet the rest of the time. "
    "Say how many false commands a minute are bearable, and train it."
)
_NOT_FOR_FLASHES = (
    "A switch needs an act that is imagined for seconds, and these trials are flashes. "
    "For a model that chooses by flashes, go to Comparison."
)


class SwitchPanel(QWidget):
    save_requested = Signal(object)  # the model
    use_requested = Signal(object)

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver, self._workspace, self._jobs = driver, driver.workspace, driver.jobs
        self._replay: SwitchResult | None = None  # of the model in use; it shows until a switch is trained
        self._trained: SwitchResult | None = None
        self.shown: Replayed | None = None
        self.busy, self.refusal = False, ""
        self.rest, self.rate, self.run = Choice(letters=10), number_box(0.1, 10, " a minute", 1), Choice(letters=22)
        self.rate.setSingleStep(0.1)
        self.train_button = button("Train a switch", self.train)
        tip = "Run the open recordings through it; only new ones, if there are any"
        self.replay_button = button("Test the model in use", self.replay, tip)
        self.save = button("Save…", lambda: self.save_requested.emit(self.model))
        self.use = button("Use it", lambda: self.use_requested.emit(self.model), "Keep it, and go to Live")
        self.empty, self.verdict, self.warnings = EmptyView(_QUESTION), Banner(), Banner()
        self.evidence, self.trade_off, self._pages = EvidencePlot(), TradeOffPlot(), QStackedWidget()
        self._lay_out()
        self.run.chosen.connect(self._show_run)
        self.rest.chosen.connect(self._refresh)
        self.rate.valueChanged.connect(lambda rate: driver.change(false_per_minute=rate))
        driver.changed.connect(self._refresh)
        self._workspace.trials_changed.connect(self._offer_classes)
        self._workspace.begun_anew.connect(lambda: self._show_replay(None))
        self._offer_classes()

    @property
    def model(self) -> Model | None:
        """The switch that was trained, while it is what would be trained now."""
        trained = self._workspace.work.current(SWITCH)
        if self._replay or not trained or trained.rest != (self.rest.value or None):
            return None
        model = trained.replayed.model
        return model if model.control.false_per_minute == self._driver.state.setup.false_per_minute else None

    def train(self) -> None:
        given = (self._workspace.work, self.rest.value or None, self._driver.state.setup.false_per_minute)
        self._start(
            "Training a switch", partial(SwitchResult.trained, *given), partial(self._workspace.add_answer, SWITCH)
        )

    def replay(self) -> None:
        if model := self._driver.state.model:
            self._start("Testing the model", partial(SwitchResult.of, model, self._workspace.work), self._show_replay)

    def _lay_out(self) -> None:
        self._legends = Legend(EvidencePlot.MARKS), Legend(TradeOffPlot.MARKS)
        plots = column(
            self._legends[0],
            self.evidence,
            self._legends[1],
            self.trade_off,
            shares={self.evidence: 1, self.trade_off: 1},
        )
        self.figure = Figure(plots)
        save_view_button = button("Save view…", self._save_view)
        answer = column(self.figure, row(labelled("Run", self.run), None, save_view_button, self.save, self.use))
        self._pages.addWidget(self.empty)
        self._pages.addWidget(panel(answer))
        asking = row(
            labelled("Rest", self.rest),
            labelled("False commands allowed", self.rate),
            self.train_button,
            None,
            self.replay_button,
        )
        self.setLayout(column(asking, self.verdict, self.warnings, self._pages, shares={self._pages: 1}, margins=6))

    def _offer_classes(self) -> None:
        self._jobs.cancel(self)
        if trials := self._workspace.trials:
            chosen = self.rest.value if self.rest.value in trials.classes else rest_among(trials.classes)
            self.rest.offer([("between trials", ""), *((name, name) for name in trials.classes)])
            self.rest.set_value(chosen or "")
        self.refusal = ""
        self._refresh()

    def _show_replay(self, replay: SwitchResult | None) -> None:
        self._replay = replay
        self._refresh()

    def _start(self, title: str, work: Callable[[], SwitchResult], then: Callable[[SwitchResult], object]) -> None:
        self.busy, self.refusal = True, ""
        self._jobs.start(title, work, then, refused=self._refuse, ended=self._end, key=self)
        self._refresh()

    def _refuse(self, error: InputError) -> None:
        self.refusal = str(error)

    def _end(self) -> None:
        self.busy = False
        self._refresh()

    def _follow(self) -> None:
        if (trained := self._workspace.answers.get(SWITCH)) is not self._trained:
            self._trained, self._replay = trained, None
        result = self._replay or self._trained
        if (replayed := result and result.replayed) is not self.shown:
            self.shown = replayed
            if replayed:
                self._draw(replayed)

    def _draw(self, replayed: Replayed) -> None:
        self.run.offer((f"{each.name} from {each.span[0]:.0f} s", index) for index, each in enumerate(replayed.replays))
        self.run.set_value(0)
        tally, commands = total(replayed.replays), len(replayed.labels)
        chosen = (tally.false_per_minute or 0, tally.hit_rate or 0)
        self.trade_off.set_curve(replayed.curve, chosen, partial(tally.random_hit_rate, commands))
        self._legends[1].set_entries(self.trade_off.legend())
        self._show_run()

    def _show_run(self) -> None:
        if self.shown:
            self.evidence.set_replay(self.shown.replays[self.run.value or 0])
            self._legends[0].set_entries(self.evidence.legend())

    def _refresh(self) -> None:
        self._follow()
        workspace, shown, state = self._workspace, self.shown, self._driver.state
        if not self.rate.hasFocus():
            set_quietly(self.rate, state.setup.false_per_minute)
        unsuited = _NOT_FOR_FLASHES if workspace.has_flashes else ""
        self.train_button.setEnabled(workspace.trials is not None and not self.busy and not unsuited)
        self.replay_button.setEnabled(bool(state.model and workspace.recordings) and not self.busy)
        self._pages.setCurrentIndex(shown is not None)
        self.empty.message.setText("Working it out…" if self.busy else workspace.problem or unsuited or _QUESTION)
        for control in (self.save, self.use):
            control.setEnabled(self.model is not None)
        notes = [each.message for each in shown.warnings if each not in _own(workspace.trials)] if shown else []
        self.warnings.say(self.refusal or " ".join(notes[:3]), "bad" if self.refusal else "warn")
        if shown is None:
            self.verdict.say("")
        elif self._replay and shown.model is state.model and workspace.work.is_of_these_trials(self._replay):
            self.verdict.say(shown.sentence(), "info", "The model in use, on these runs")
        elif self.model and (verdict := self.model.held_out.verdict):
            self.verdict.say(verdict.message, verdict.mood, verdict.headline)
        else:
            self.verdict.say("The trials, the settings or the model have changed since.", "warn", "Out of date")

    def _save_view(self) -> None:
        if self.shown:
            save_view(self, self.figure, self.shown.table, self._workspace.file_name("replay"))


def _own(trials: Trials | None) -> tuple[object, ...]:
    """The notices that the data panel shows already."""
    return trials.notices if trials else ()
