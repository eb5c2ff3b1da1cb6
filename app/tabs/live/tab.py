"""Live: the workspace's model on a running source."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSpinBox

from ....pipeline.acquire.runs.session import Status
from ....pipeline.acquire.sources.source import SourceEnded
from ....pipeline.base.errors import InputError
from ....pipeline.eeg.recording import Recording
from ....pipeline.live import top_up
from ....pipeline.live.cued_test import RunScore, protocol_for
from ....pipeline.live.decider import Decision
from ....pipeline.live.live_decoder import LiveDecoder
from ....pipeline.model.trained import Model, load_model
from ....pipeline.participants.history import brief_score
from ....widgets.basics import Banner, button, column, panel, row
from ....widgets.theme import VERDICT_MOODS
from ...services.jobs import Jobs
from ...services.messages import ask_to_open, offer
from ...services.workspace import Workspace
from ..sitting.tab import SittingTab, heading
from .choosing import BoardPanel
from .decisions import DecisionView, TuningPanel
from .feedback import Progress
from .model_card import ModelCard, owner_of
from .outputs import OutputPanel
from .simulated import SimulatedPanel
from .testing import Step, after_a_test
from .today import TodayPanel


class LiveTab(SittingTab):
    train_requested = Signal()
    taken = "The source is in use under Record. Finish or stop there first."

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(workspace, jobs)
        self._decoder: LiveDecoder | None = None
        self._model: Model | None = None  # the workspace's, except that a test run keeps the one it began with
        self._progress: Progress | None = None
        self._checked: object = None  # the model and the connection that today's check was made for
        self._allowed_for = ""  # somebody else, whom the user has agreed to use the model on
        self._topping_up: Sequence[Recording] = ()
        self.open = button("Open a model…", self._ask_for_model)
        self.card = ModelCard(jobs, panel(column(self.open, button("Train one", self.train_requested.emit))))
        self.tuning, self.decision, self.score = TuningPanel(), DecisionView(), Banner()
        self.today, self.simulated = TodayPanel(self.headset, jobs), SimulatedPanel(self.headset)
        self.outputs, self.board = OutputPanel(jobs, workspace.sitting), BoardPanel(workspace.sitting)
        self.start = button("Start", self.toggle, "Check today's signal, then decide", primary=True)
        self.trials = QSpinBox(minimum=1, maximum=200, value=10, suffix=" of each")
        self.test = button("Test run", partial(self._if_fit, self._test), "Cue new trials, and score the model on them")
        tip = "Record about ten trials, score this model on them, and make a new one from old and new trials"
        self.top_up = button("Top up", partial(self._if_fit, self._top_up), tip)
        self._arrange()
        self._connect_parts()
        self._follow_model()

    def open_model(self, path: str | Path) -> None:
        take = partial(self.workspace.set_model, path=Path(path).absolute())
        self.jobs.start("Opening the model", partial(load_model, path), take, refused=self.refuse, key=self)

    def toggle(self) -> None:
        if self._decoder:
            self._stop()
        else:
            self._if_fit(self._check_today)

    def shutdown(self) -> None:
        self.outputs.turn_off()
        super().shutdown()

    def participant_changed(self) -> None:
        super().participant_changed()
        self.jobs.cancel(self.top_up)
        self.board.restart()
        if not self.control.running:
            self._follow_model()

    def _arrange(self) -> None:
        self.trials.setAccessibleName("Trials of each class")
        steps = [
            *(heading("Source"), self.source, self.simulated, self.destination),
            *(heading("Use it"), self.tuning, self.start),
            *(heading("New trials"), row(self.trials, self.test), self.top_up, None),
        ]
        participant = self.participant_view()
        participant.setFixedWidth(16 * self.fontMetrics().height())
        self._at_work = panel(row(column(self.decision, None, self.board, self.outputs), participant))
        self.signal = self.signal_view("Open or train a model, connect a source, and press Start.")
        self.lay_out(steps, [self.card, self.score, self.today, self._at_work, self.signal])

    def _connect_parts(self) -> None:
        self.tuning.changed.connect(self._retune)
        self.today.passed.connect(self._use)
        self.today.shown.connect(self._make_way_for_check)
        self.outputs.refused.connect(self.refuse)
        self.outputs.stop_key_for(self.headset.stage.screen)
        self.board.chosen.connect(self.headset.stage.say)
        self.control.began.connect(self._decode)
        self.control.ended.connect(self._tested)
        self.headset.changed.connect(self._refresh)
        self.workspace.model_changed.connect(self._follow_model)

    def _make_way_for_check(self, shown: bool) -> None:
        self._at_work.setVisible(not shown)
        self.workspace.sitting.update(today_differs=shown and bool(self.today.found.notices))

    def _refresh(self) -> None:
        model, headset, in_use = self._model, self.headset, self.headset.user is self
        usable, is_switch = model is not None and headset.ready, bool(model and model.control)
        self.start.setText("Stop" if self._decoder else "Start")
        self.start.setEnabled(usable or self._decoder is not None)
        self.test.setText("Practice" if is_switch else "Test run")
        for cued in (self.test, self.top_up):
            cued.setEnabled(usable or in_use)
        self.board.setVisible(is_switch and not self.control.running)
        self.outputs.setVisible(not self.control.running)
        self.card.setVisible(not self.control.running)
        self.simulated.setVisible(bool(model and headset.device) and headset.address.kind == "simulator")
        self.simulated.thought.setEnabled(in_use)
        self.workspace.sitting.update(live=in_use)

    def _ask_for_model(self) -> None:
        if paths := ask_to_open(self, "Open a model", "EEG Sieve models (*.eegsieve)"):
            self.open_model(paths[0])

    def _follow_model(self) -> None:
        if self.control.running:
            return
        self._stop()
        self.today.leave()
        self._model = model = self.workspace.model
        self._checked, self._allowed_for = None, ""
        self._describe()
        self.message.say("")
        self.score.say("")  # it was another model's
        self.simulated.set_classes(model.classes if model else ())
        self.tuning.set_model(model)
        self.outputs.set_model(model)
        if model:
            self.headset.need(model.channels, model.sfreq)
        self._show(None)
        self._refresh()

    def _describe(self) -> None:
        self.card.show_model(self._model, self.workspace.model_path, self.workspace.sitting.state.folder)

    def _if_fit(self, go_on: Callable[[Model], object]) -> None:
        """Go on if the source has what the model needs, and the model is this person's. Say so if not."""
        model, device, person = self._model, self.headset.device, self.headset.participant.strip()
        if model is None or device is None:
            return
        try:
            model.rows_in(device.channels)
        except InputError as error:
            self.refuse(error)
            return
        notice = model.rate_notice(device.sfreq)
        self.message.say(notice.message if notice else "")
        owner = owner_of(model, self.workspace.model_path)
        if not (owner and person) or person.casefold() in (owner.casefold(), self._allowed_for):
            go_on(model)
            return

        def allow() -> None:
            self._allowed_for = person.casefold()
            self._if_fit(go_on)

        text = f"This is {owner}'s model, and the participant is {person}. A model seldom works for anybody else."
        offer(self, text, f"Use it on {person}", allow, risky=True)

    def _check_today(self, model: Model) -> None:
        if model.calibration is None or self._checked == (model, self.headset.acquisition):
            self._use(self.tuning.without)
        else:
            self.today.begin(model)

    def _use(self, without: tuple[str, ...]) -> None:
        if not self.headset.ready:
            return
        self._checked, self.tuning.without = (self._model, self.headset.acquisition), without
        self.message.say(f"Going on without {', '.join(without)}." if without else self.message.text(), "warn")
        self.headset.stage.present(None)
        self.headset.stage.take_own_monitor(self)
        self.headset.set_user(self)
        self.board.restart()
        self._decode()
        self.simulated.think()

    def _decode(self) -> None:
        headset, model, cued = self.headset, self._model, self.control.running
        if model is None or headset.device is None:
            return
        show = headset.relay(lambda *news: self._decoder is decoder and self._decided(*news))
        end = headset.relay(lambda cause: self._decoder is decoder and self._stop(cause))

        def decided(decision: Decision) -> None:
            self.outputs.stream(decision)
            show(decision, time.monotonic())

        if cued and model.control:  # a cued command is not meant for another program
            self.outputs.turn_off()
        if self._decoder:
            headset.tell(self._decoder, self._decoder.stop)
        decoder = LiveDecoder(model, headset.device, decided, end, tuning=self.tuning.tuning, rule=headset.rule)
        self._decoder, self._progress = decoder, Progress(model, headset.device.sfreq, cued)
        headset.add(decoder)
        self._refresh()

    def _stop(self, cause: Exception | None = None) -> None:
        if decoder := self._decoder:
            self._decoder = self._progress = None
            self.headset.tell(decoder, decoder.stop)
            self.simulated.thought.setCurrentIndex(0)
            self._show(None)
        if self.headset.user is self:
            self.headset.set_user(None)
        if cause and not isinstance(cause, SourceEnded):
            self.refuse(cause)
        self._refresh()

    def _decided(self, decision: Decision, given_at: float) -> None:
        model, progress = self._model, self._progress
        assert model and progress
        progress.add(decision, self.control.status.trials if self.control.running and self.control.status else ())
        if progress.cued:
            self.control.show_outcomes(progress.outcomes)
        elif model.control:
            command = model.classes.index(decision.command) if decision.command else None
            self.board.step(decision.sample / progress.sfreq, decision.available, command)
            if decision.command:
                self.outputs.press(decision.command, given_at)
        self._show(decision)

    def _show(self, decision: Decision | None) -> None:
        progress = self._progress if decision else None
        feedback = progress and progress.feedback(None if progress.cued else self.board.state)
        self.decision.show_decision(self._model, decision, self.tuning.tuning.confidence, feedback and feedback.label)
        self.headset.stage.show_feedback(feedback)

    def _retune(self) -> None:
        if self._decoder is None:
            self._show(None)
        elif self._decoder.decider.tuning.adapt == self.tuning.tuning.adapt:
            self._decoder.decider.tuning = self.tuning.tuning
        else:
            self._decode()

    def _test(self, model: Model, trials: int = 0, earlier: Sequence[Recording] = ()) -> None:
        self._stop()
        self.today.leave()
        self.score.say("")
        self._topping_up = earlier
        self.record(protocol_for(model, trials or self.trials.value()), window=model.window)

    def _top_up(self, model: Model) -> None:
        """The earlier runs are found first, so that nobody is tired for nothing."""
        workspace, trials = self.workspace, max(math.ceil(top_up.TRIALS / len(model.classes)), 4)
        folders = list(
            filter(None, [workspace.model_path and workspace.model_path.parent, workspace.sitting.state.folder])
        )
        work = partial(top_up.runs_behind, model, workspace.recordings, folders)
        self.jobs.start(
            "Opening the model's runs", work, partial(self._test, model, trials), refused=self.refuse, key=self.top_up
        )

    def _tested(self, status: Status) -> None:
        self._stop()
        if self._model and any(status.accepted.values()):
            given = (self._model, status.path, self.tuning.tuning, self._topping_up, self.workspace.selection)
            work, show = partial(after_a_test, *given), partial(self._show_step, status.path.parent)
            self.jobs.start("Scoring the new trials", work, show, refused=self.refuse, essential=True)
        if self._model is not self.workspace.model:
            self._follow_model()

    def _show_step(self, folder: Path, found: Step) -> None:
        if self.workspace.sitting.state.folder not in (None, folder):
            return  # somebody else is open by now; it is all in the last one's folder
        if isinstance(found, Recording):
            self.workspace.add([found])
            self.score.say(f"The trials are saved as {found.name}, and can be trained on.")
        elif isinstance(found, RunScore):
            self.score.say(f"{found.sentence} {self.score.text()}", found.mood)
            self._describe()
        else:
            before, score = f"The old model on today's trials: {self.score.text()}", found.model.score
            if found.path is None:
                self.score.say(before, "warn", "A new model would be no better than chance, so the old one stays.")
                return
            self.workspace.set_model(found.model, found.path)
            now = f"The new model is in use ({brief_score(score)}), and the old one is kept."
            self.score.say(before, VERDICT_MOODS[score["verdict"]["level"]], now)
