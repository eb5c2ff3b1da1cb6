"""Live: the model in use on a running source."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSpinBox

from ....pipeline.eeg.montage import positions_of
from ....pipeline.sitting.state import Activity, Aim
from ....widgets.basics import Banner, button, column, panel, row
from ....widgets.pickers import labelled
from ....widgets.scalp.quality_head import QualityHead
from ...sitting.driver import Driver
from ..headset.signal_view import SignalView
from ..headset.tab import HeadsetTab, heading
from .conversation import ConversationPanel
from .decisions import DecisionView, TuningPanel
from .model_card import ModelCard
from .outputs import OutputPanel
from .simulated import SimulatedPanel


class LiveTab(HeadsetTab):
    def __init__(self, driver: Driver) -> None:
        super().__init__(driver, Aim.USE, Activity.PRACTISING, "Outputs, settings and traces")
        self.card, self.decision, self.tuning = ModelCard(driver), DecisionView(), TuningPanel(driver)
        self.simulated, self.outputs, self.signal = SimulatedPanel(driver), OutputPanel(driver), SignalView(driver)
        self.open = button("Open a model…", driver.training.ask_for_model)
        self.trials = QSpinBox(minimum=1, maximum=200, value=driver.deciding.practice_trials, suffix=" of each")
        self.today, self.progress = QualityHead(), QProgressBar(textVisible=False)
        self.conversation, self.silence = ConversationPanel(driver), Banner()
        self._participant = self.participant_view()
        self._timer = QTimer(self, interval=200)
        self._arrange()
        self.trials.valueChanged.connect(self._set_trials)
        self._timer.timeout.connect(self._show_progress)
        driver.deciding.decided.connect(self._show_decision)
        driver.changed.connect(self._draw)
        self.headset.stage.sound_changed.connect(self._draw)
        self._draw()

    def _arrange(self) -> None:
        self._practice = panel(labelled("Practice trials", self.trials))
        settings = column(heading("Model"), self.open, self.tuning, self._practice, heading("Outputs"), self.outputs)
        findings = column(self.decision, self.today, None, shares={self.today: 5})
        self._at_work = panel(findings)
        at_work = row(self._at_work, self._participant, shares={self._at_work: 3, self._participant: 2})
        self._idle = panel(at_work)
        views = column(
            self.conversation, self._idle, self.signal, shares={self.conversation: 3, self._idle: 2, self.signal: 3}
        )
        self.lay_out(
            [heading("Headset"), self.source, self.simulated],
            [self.silence, self.card, self.progress, views],
            panel(settings),
        )
        self.more.add(self.signal, self.simulated.extras)

    def _draw(self) -> None:
        state = self.driver.state
        words = state.today.words if state.today and state.without is None else {}
        self.today.set_positions(positions_of(words))
        self.today.mark(words)
        self.today.setVisible(bool(positions_of(words)))
        is_checking = state.activity == Activity.TODAY_CHECK
        self.progress.setVisible(is_checking)
        (self._timer.start if is_checking else self._timer.stop)()
        self.decision.setVisible(state.model is not None and not words and not state.model.is_for_flashes)
        self._practice.setVisible(not (state.model and state.model.is_for_flashes))
        is_talking = state.activity == Activity.CONVERSING
        self.conversation.setVisible(is_talking)
        self._idle.setVisible(not is_talking)
        self.card.setVisible(state.model is not None and not is_talking)
        if is_talking and (missing := self.headset.stage.missing):
            self.silence.say(missing, "bad", "The participant cannot hear the words")
        else:
            self.silence.say("")
        self.open.setEnabled(state.activity == Activity.NOTHING)
        self._show_decision()

    def _set_trials(self, count: int) -> None:
        self.driver.deciding.practice_trials = count

    def _show_progress(self) -> None:
        if check := self.driver.today.check:
            self.progress.setValue(round(100 * check.progress))

    def _show_decision(self) -> None:
        state, progress = self.driver.state, self.driver.deciding.progress
        decision = progress and progress.latest
        label = progress.feedback().label if progress and decision else None
        self.decision.show_decision(state.model, decision, state.tuning.confidence, label)
