"""Training a switch, and replaying runs through it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from ....pipeline.base.errors import InputError
from ....pipeline.eeg.recording import told_apart
from ....pipeline.eeg.trials import Trials, rest_among
from ....pipeline.live.replaying import Replayed, replay_recordings
from ....pipeline.live.scoring import total
from ....pipeline.live.switch.training import MOST_COMMANDS, train_switch
from ....pipeline.model.trained import Model
from ....widgets import theme
from ....widgets.basics import Banner, EmptyView, button, column, panel, row
from ....widgets.figure import Figure
from ....widgets.pickers import Choice, labelled, number_box
from ....widgets.plots.plot import Legend
from ....widgets.plots.replay_plots import EvidencePlot, TradeOffPlot
from ...services.figures import save_view
from ...services.jobs import Jobs
from ...services.workspace import Workspace

_QUESTION = (
    "A switch gives one command when the person imagines an act, and stays quiet the rest of the time. "
    "Say how many false commands a minute are bearable, and train it."
)


@dataclass(frozen=True)
class _Asked:
    trials: Trials | None
    rest: str | None
    false_per_minute: float
    band: tuple[float, float] | None


class SwitchPanel(QWidget):
    changed = Signal()
    save_requested = Signal(object)  # the model
    use_requested = Signal(object)

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self._jobs = workspace, jobs
        self.shown: Replayed | None = None
        self._asked: _Asked | None = None  # None for a replay of Live's model
        self._replayed_on: Trials | None = None
        self.busy, self.refusal = False, ""
        self.rest, self.rate, self.run = Choice(letters=10), number_box(0.1, 10, "", 1), Choice(letters=22)
        self.rate.setValue(1)
        self.rate.setSingleStep(0.1)
        self.train_button = button("Train a switch", self.train, primary=True)
        self.replay_button = button(
            "Replay Live's model", self.replay, "On the open runs; only new ones, if there are any"
        )
        self.save = button("Save…", lambda: self.save_requested.emit(self.model))
        self.use = button(
            "Use it", lambda: self.use_requested.emit(self.model), "Keep it, and go to Live", primary=True
        )
        self.empty, self.verdict, self.warnings = EmptyView(_QUESTION), Banner(), Banner()
        self.evidence, self.trade_off, self._pages = EvidencePlot(), TradeOffPlot(), QStackedWidget()
        self._lay_out()
        self.run.chosen.connect(self._show_run)
        for signal in (self.rest.chosen, self.rate.valueChanged, workspace.plan_changed, workspace.model_changed):
            signal.connect(self._refresh)
        workspace.trials_changed.connect(self._offer_classes)
        workspace.begun_anew.connect(self._forget)
        self._offer_classes()

    @property
    def model(self) -> Model | None:
        """The switch that was trained here, while it is still of the present trials and settings."""
        return self.shown.model if self.shown and self._asked == self._question() else None

    @property
    def suits_the_trials(self) -> bool:
        trials = self._workspace.trials
        return trials is not None and bool(rest_among(trials.classes)) and len(trials.classes) <= MOST_COMMANDS + 1

    def train(self) -> None:
        workspace, asked = self._workspace, self._question()
        given = (workspace.recordings, workspace.selection, asked.rest, asked.false_per_minute, asked.band)
        self._start("Training a switch", partial(train_switch, *given), asked)

    def replay(self) -> None:
        workspace, selection = self._workspace, self._workspace.selection
        if model := workspace.model:
            classes = selection.classes if {*selection.classes.values()} <= {*model.classes} else {}
            scored = replace(selection, classes=classes, window=None)
            named = zip(workspace.recordings, told_apart(workspace.recordings), strict=True)
            unseen = [run for run, name in named if name not in model.origin.get("runs", ())]
            self._start("Live's model", partial(replay_recordings, model, unseen or workspace.recordings, scored), None)

    def _lay_out(self) -> None:
        self._legends = Legend(EvidencePlot.MARKS), Legend(TradeOffPlot.MARKS)
        plots = column(self._legends[0], self.evidence, self._legends[1], self.trade_off)
        plots.setStretch(1, 1)
        plots.setStretch(3, 1)
        self.figure = Figure(plots)
        save_view_button = button("Save view…", self._save_view)
        answer = column(self.figure, row(labelled("Run", self.run), None, save_view_button, self.save, self.use))
        self._pages.addWidget(self.empty)
        self._pages.addWidget(panel(answer))
        asking = row(labelled("Rest", self.rest), labelled("False a minute", self.rate), self.train_button, None)
        asking.addWidget(self.replay_button)
        layout = column(asking, self.verdict, self.warnings, self._pages)
        layout.setStretch(3, 1)
        layout.setContentsMargins(6, 6, 6, 6)
        self.setLayout(layout)

    def _question(self) -> _Asked:
        return _Asked(self._workspace.trials, self.rest.value or None, self.rate.value(), self._workspace.plan.band)

    def _offer_classes(self) -> None:
        self._jobs.cancel(self)
        if trials := self._workspace.trials:
            chosen = self.rest.value if self.rest.value in trials.classes else rest_among(trials.classes)
            self.rest.offer([("between trials", ""), *((name, name) for name in trials.classes)])
            self.rest.set_value(chosen or "")
        self.refusal = ""
        self._refresh()

    def _forget(self) -> None:
        self.shown = None
        self._refresh()

    def _start(self, title: str, work: Callable[[], Replayed], asked: _Asked | None) -> None:
        self.busy, self.refusal = True, ""
        self._jobs.start(title, work, partial(self._take, asked), refused=self._refuse, ended=self._end, key=self)
        self._refresh()

    def _refuse(self, error: InputError) -> None:
        self.refusal = str(error)

    def _end(self) -> None:
        self.busy = False
        self._refresh()

    def _take(self, asked: _Asked | None, replayed: Replayed) -> None:
        self.shown, self._asked, self._replayed_on = replayed, asked, self._workspace.trials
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
        workspace, shown = self._workspace, self.shown
        self.train_button.setEnabled(workspace.trials is not None and not self.busy)
        self.replay_button.setEnabled(bool(workspace.model and workspace.recordings) and not self.busy)
        self._pages.setCurrentIndex(shown is not None)
        self.empty.message.setText("Working it out…" if self.busy else workspace.problem or _QUESTION)
        for control in (self.save, self.use):
            control.setEnabled(self.model is not None)
        notes = [each.message for each in shown.warnings if each not in _own(workspace.trials)] if shown else []
        self.warnings.say(self.refusal or " ".join(notes[:3]), "bad" if self.refusal else "warn")
        if shown is None:
            self.verdict.say("")
        elif self._asked is None and (shown.model, self._replayed_on) != (workspace.model, workspace.trials):
            self.verdict.say("The model or the trials have changed since this replay.", "warn", "Out of date")
        elif self._asked is None:
            self.verdict.say(shown.sentence(), "info", "Replayed with Live's model")
        elif self.model is None:
            self.verdict.say("The trials or the settings have changed since this was trained.", "warn", "Out of date")
        else:
            verdict = shown.model.score["verdict"]
            headline, _, message = verdict["message"].partition(". ")
            self.verdict.say(message, theme.VERDICT_MOODS[verdict["level"]], headline)
        self.changed.emit()

    def _save_view(self) -> None:
        if self.shown:
            save_view(self, self.figure, self.shown.table, self._workspace.file_name("replay"))


def _own(trials: Trials | None) -> tuple[object, ...]:
    """The notices that the data panel shows already."""
    return trials.notices if trials else ()
