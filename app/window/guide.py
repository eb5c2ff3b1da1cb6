"""The guide above the tabs: where the sitting stands, and the one thing to do next."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from ...pipeline.live.outputs.keyboard import STOP_KEY
from ...widgets import theme
from ...widgets.basics import Banner, button, column
from ...widgets.guide_bar import GuideBar
from .shell import Shell

ELECTRODES, RECORD, CHECK, USE = range(4)
_NAMES = ("Electrodes", "Record", "Check", "Use")
_SWITCH_AT_WORK = "The switch is at work. To answer yes or no with it, tick “Choose on a board” under Live."


@dataclass(frozen=True)
class _Next:
    step: int
    text: str
    action: str = ""
    act: Callable[[], object] = lambda: None
    mood: str = ""


class Guide(QWidget):
    """A run under way and outputs that are on show here too, even when the guide itself is hidden."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace, self._sitting = shell, shell.workspace, shell.workspace.sitting
        self._run_was_judged = False  # in this sitting, and no model has come of it yet
        self._judging_is_due = self._recording_is_next = False
        self._has_own_model = False  # rather than one that is left over from other recordings
        self._next = _Next(ELECTRODES, "")
        self.who = button("", shell.show_home, "Back to the participants")
        self.bar = GuideBar(_NAMES, self.who)
        self.pause = button("", self._sitting.pause_requested.emit)
        self.running = Banner(self.pause)
        self.outputs = Banner(button(f"Turn off ({STOP_KEY})", self._sitting.outputs_off_requested.emit))
        layout = column(self.outputs, self.running, self.bar)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.bar.pressed.connect(lambda: self._next.act())
        self._sitting.run_recorded.connect(self._judge_soon)
        self._sitting.tasks_chosen.connect(self._record_next)
        self._workspace.trials_changed.connect(self._judge)
        self._workspace.model_changed.connect(lambda: self._forget_run(self._workspace.model is not None))
        self._workspace.begun_anew.connect(lambda: self._forget_run(False))
        for signal in (self._sitting.changed, self._workspace.results_changed, self._workspace.trials_changed):
            signal.connect(self.refresh)
        shell.jobs.changed.connect(self.refresh)

    @property
    def wanted(self) -> bool:
        return str(QSettings().value("guide", "true")).lower() == "true"

    def set_wanted(self, wanted: bool) -> None:
        QSettings().setValue("guide", wanted)
        self.refresh()

    def listen_in(self, window: QWidget) -> None:
        QShortcut(QKeySequence(STOP_KEY), window, self._sitting.outputs_off_requested.emit)

    def refresh(self) -> None:
        state = self._sitting.state
        self.outputs.say(state.outputs, "warn")
        self.running.say("", "bad", state.run and f"●  {state.run}")
        self.pause.setText(state.pause)
        simulated = state.code and any(recording.simulated for recording in self._workspace.recordings)
        self.who.setText(f"‹ {state.code} (simulated)" if simulated else f"‹ {state.code or 'Participants'}")
        self._next = step = self._what_next()
        self.bar.show_step(step.step, step.text, step.action, step.mood)
        self.bar.setVisible(self.wanted and not state.run and not self._shell.is_home)

    def _judge_soon(self) -> None:
        self._judging_is_due, self._recording_is_next = True, False
        # Train cancels its jobs when it hears of new trials, so we must hear of them after it.
        self._workspace.trials_changed.disconnect(self._judge)
        self._workspace.trials_changed.connect(self._judge)
        self._judge()

    def _record_next(self) -> None:
        self._recording_is_next = True
        self.refresh()

    def _judge(self) -> None:
        if self._judging_is_due and self._workspace.problem:
            self._judging_is_due = False
        if self._judging_is_due and self._workspace.trials is not None:
            self._judging_is_due, self._run_was_judged = False, True
            if min(self._workspace.trials.counts().values()) >= 4 and len(self._workspace.trials.classes) > 1:
                (self._shell.show_tab if self.wanted else self._shell.tab)("train").judge()
        self.refresh()

    def _forget_run(self, has_own_model: bool) -> None:
        self._has_own_model = has_own_model
        self._run_was_judged = self._recording_is_next = False
        self.refresh()

    def _what_next(self) -> _Next:
        state, workspace = self._sitting.state, self._workspace
        if state.live:
            text = _SWITCH_AT_WORK if workspace.model and workspace.model.control else "The model is at work."
            return _Next(USE, text, "Stop", lambda: self._shell.tab("live").toggle(), "good")
        if state.busy:
            return _Next(USE if workspace.model and state.connected else ELECTRODES, "One moment…")
        from_files = not state.folder and bool(workspace.recordings) and not (self._has_own_model or state.connected)
        lacks_a_model = state.connected and bool(workspace.folder) and not workspace.model
        if not self._recording_is_next and (self._run_was_judged or from_files or lacks_a_model):
            return self._after_a_run()
        if not state.connected:
            text = "Put the electrodes on, choose the headset under Record, and connect."
            if self._has_own_model:
                text = "There is a model. To use it, put the electrodes on and connect the headset."
            return _Next(ELECTRODES, text, "Connect", lambda: self._shell.show_tab("record").source.toggle())
        if state.today_differs:
            return _Next(USE, "Today's signal is different. Live says how, and what you can do.", mood="warn")
        if workspace.model and not self._recording_is_next:
            text = "There is a model. Once the electrodes are good, check today's signal and use it."
            return _Next(USE, text, "Check and use", lambda: self._shell.show_tab("live").toggle())
        return _Next(RECORD, "Once every electrode is good, record a run.", "Start recording", self._record)

    def _after_a_run(self) -> _Next:
        workspace, train = self._workspace, self._shell.made_tab("train")
        if workspace.trials is None:
            return _Next(CHECK, workspace.problem or "Cutting trials…")
        if self._judging_is_due or (train and train.is_busy):
            return _Next(CHECK, "Finding out how well it works…")
        if train and train.tasks.is_current and train.pages.currentWidget() is train.tasks:
            return _Next(CHECK, f"{train.tasks.answer.headline}.", "Record more of these", train.tasks.record_more)
        level, words = self._verdict(train)
        if not level:
            return _Next(CHECK, "Find out how well these trials can be told apart.", "Check", self._check)
        mood = theme.VERDICT_MOODS[level]
        if level == "usable" or (level == "uncertain" and not self._sitting.state.connected):
            return _Next(USE, words, "Use it", lambda: self._shell.tab("train").use(), mood)
        if level == "uncertain":
            return _Next(CHECK, words, "Record another run", self._record, mood)
        return _Next(CHECK, words, "Try other tasks", lambda: self._shell.show_tab("record").use_screening(), mood)

    def _verdict(self, train: Any) -> tuple[str, str]:
        """A switch's if there is one, since that is what would be used."""
        comparison = self._workspace.comparison
        if model := train and train.switch.model:
            score = model.score
            figures = f"{score['hit_rate']:.0%} hits, with {score['false_per_minute']:.1f} false commands a minute."
            return score["verdict"]["level"], f"{score['verdict']['message'].partition('. ')[0]} as a switch: {figures}"
        if train and train.switch.suits_the_trials and not train.switch.refusal:
            return "", ""
        if comparison and comparison.verdict and self._workspace.results_are_current:
            return comparison.verdict.level, f"{comparison.verdict.headline}. Train says why."
        return "", ""

    def _check(self) -> None:
        self._shell.show_tab("train").judge()

    def _record(self) -> None:
        self._shell.show_tab("record").start.click()
