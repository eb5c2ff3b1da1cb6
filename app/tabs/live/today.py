"""The check of today's signal against the calibration's, and what to do about it."""

from functools import partial

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from ....pipeline.acquire.sources.source import Device
from ....pipeline.eeg.montage import positions_of
from ....pipeline.live.today_check import TodayCheck, differences_in
from ....pipeline.model.today import Differences
from ....pipeline.model.trained import Model
from ....widgets.basics import Banner, button, column, row
from ....widgets.scalp.quality_head import QualityHead
from ...services.jobs import Jobs
from ..sitting.headset import Headset


class TodayPanel(QWidget):
    """Shows only while it checks, or has found something."""

    passed = Signal(tuple)  # with the electrodes to go on without
    shown = Signal(bool)

    def __init__(self, headset: Headset, jobs: Jobs) -> None:
        super().__init__()
        self._headset, self._jobs = headset, jobs
        self._check: TodayCheck | None = None
        self._model: Model | None = None
        self.found = Differences()
        self.head, self.banner, self.progress = QualityHead(), Banner(), QProgressBar(textVisible=False)
        self.head.setFixedWidth(12 * self.fontMetrics().height())
        self.again = button("Check again", lambda: self._model and self.begin(self._model))
        self.without = button("", lambda: self._pass(self.found.dispensable))
        self.anyway = button("Start anyway", lambda: self._pass(()))
        self.cancel = button("Cancel", self.leave)
        buttons = row(self.progress, self.again, self.without, self.anyway, self.cancel, None)
        layout = row(column(self.banner, buttons, None), self.head)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(lambda: self._check and self.progress.setValue(round(100 * self._check.progress)))
        self.hide()

    @property
    def running(self) -> bool:
        return self._check is not None

    def begin(self, model: Model) -> None:
        headset = self._headset
        if not (headset.ready and (device := headset.device)):
            return
        on_cue = headset.relay(lambda cue: self._check is check and headset.stage.present(cue))
        on_signal = headset.relay(lambda values: self._check is check and self._judge(values, device, model))
        self._model, self._check = model, (check := TodayCheck(device, on_cue, on_signal))
        self._show(
            "Ask the participant to rest.", "info", "Comparing today's signal with the calibration's", Differences()
        )
        self._timer.start()
        headset.set_user(self)
        headset.stage.take_own_monitor(self)
        headset.add(check)

    def leave(self) -> None:
        self._jobs.cancel(self)
        self._release()
        self.hide()
        self.shown.emit(False)

    def _release(self) -> None:
        if check := self._check:
            self._check = None
            self._timer.stop()
            self._headset.tell(check, check.cancel)
            self._headset.stage.present(None)
            self._headset.set_user(None)

    def _judge(self, values: np.ndarray | Exception, device: Device, model: Model) -> None:
        if isinstance(values, Exception):
            self._fail(values)
        else:
            work = partial(differences_in, values, device, model)
            self._jobs.start("Checking today's signal", work, self._conclude, refused=self._fail, key=self)

    def _fail(self, error: Exception) -> None:
        self._release()
        self._show(str(error), "bad", "The check did not finish", Differences())

    def _conclude(self, found: Differences) -> None:
        self._release()
        self._show(" ".join(notice.message for notice in found.notices), "warn", "Today is different", found)
        if not found.notices:
            self._pass(())

    def _pass(self, without: tuple[str, ...]) -> None:
        self.leave()
        self.passed.emit(without)

    def _show(self, text: str, mood: str, title: str, found: Differences) -> None:
        self.found = found
        self.banner.say(text, mood, title)
        self.head.set_positions(positions_of(found.words))
        self.head.mark(found.words)
        self.head.setVisible(bool(positions_of(found.words)))
        self.progress.setVisible(self.running)
        self.again.setVisible(not self.running)
        self.anyway.setText("Skip the check" if self.running else "Start anyway")
        self.without.setText(f"Go on without {', '.join(found.dispensable)}")
        self.without.setVisible(bool(found.dispensable))
        self.show()
        self.shown.emit(True)
