"""The check of today's signal against the calibration's."""

from functools import partial

import numpy as np

from ...pipeline.live.today_check import TodayCheck, differences_in
from ...pipeline.sitting.state import Activity
from .context import Context
from .headset import Headset


class Today:
    def __init__(self, context: Context, headset: Headset) -> None:
        self._context, self._headset = context, headset
        self.check: TodayCheck | None = None

    def begin(self) -> None:
        context, headset = self._context, self._headset
        context.sitting.set_today(None)
        context.sitting.begin(Activity.TODAY_CHECK)
        assert headset.device
        on_cue = context.relay(lambda cue: self.check is check and headset.stage.present(cue))
        on_signal = context.relay(lambda values: self.check is check and self._judge(values))
        self.check = check = TodayCheck(headset.device, on_cue, on_signal)
        headset.stage.take_own_monitor()
        headset.add(check)

    def stop(self) -> None:
        if check := self.check:
            self.check = None
            self._context.jobs.cancel(self)
            self._headset.tell(check, check.cancel)
            self._headset.stage.present(None)
            self._context.sitting.end(Activity.TODAY_CHECK)

    def _judge(self, values: np.ndarray | Exception) -> None:
        context, model = self._context, self._context.state.model
        assert self.check and model
        if isinstance(values, Exception):
            self.stop()
            context.refuse(values)
            return
        work = partial(differences_in, values, self.check.device, model)
        take = context.sitting.set_today
        context.jobs.start("Checking today's signal", work, take, refused=context.refuse, ended=self.stop, key=self)
