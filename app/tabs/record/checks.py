"""What is done before a run: naming the electrodes, the blink check, the headset's test, and impedances."""

import math
from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from ....pipeline.acquire.checks.blink_check import BlinkCalibration
from ....pipeline.acquire.checks.headset_report import conclusion, findings, save_report
from ....pipeline.acquire.checks.headset_test import EYES_CLOSED, HeadsetTest, Measurements
from ....pipeline.acquire.checks.scripted import Scripted
from ....pipeline.acquire.cues import Cue
from ....pipeline.base.errors import InputError
from ....pipeline.base.wording import listed
from ....pipeline.eeg.blinks import EyeRule, blink_rule
from ....pipeline.sitting.state import Activity
from ....widgets.basics import button, column, label, panel, row
from ....widgets.sitting.electrode_editor import ElectrodeEditor
from ....widgets.sitting.findings_dialog import FindingsDialog
from ...services.messages import ask_to_save
from ...sitting.driver import Driver


class ChecksPanel(QWidget):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver, self._headset = driver, driver.headset
        self._check: Scripted | None = None
        self.electrodes = button("Electrodes…", self._edit, "Name the channels, and choose which to record")
        self.blinks = button("Blink check", self._calibrate, "Five blinks fit the detector to this person")
        self.test = button("Test this headset", self._test, "A minute that checks rate, losses, hum, blinks and alpha")
        self.impedance = button("Measure impedance", self._measure)
        self.everything = button("Record all electrodes", lambda: self._headset.use_electrodes(()))
        self.progress, self.cancel = QProgressBar(), button("Cancel", self._cancel)
        self.progress.setAccessibleName("Progress of the check")
        self.summary = label(muted=True, wrap=True)
        self._under_way = panel(row(self.progress, self.cancel))
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._show_progress)
        buttons = (row(self.electrodes, self.blinks), row(self.test, self.impedance))
        self.setLayout(column(*buttons, self._under_way, self.summary, self.everything, margins=0))
        for signal in (driver.changed, self._headset.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        device, only = self._headset.device, self._driver.state.setup.only
        for each in (self.electrodes, self.blinks, self.test, self.impedance):
            each.setEnabled(self._driver.state.is_ready)
        self.impedance.setVisible(bool(device and device.has_impedance))
        self.everything.setVisible(bool(only))
        self._under_way.setVisible(self._check is not None)
        lines = [f"Recording only {listed(only, 12)}."] if only else []
        if device:
            lines.append(_described(self._headset.rule or blink_rule(device.channels), bool(self._headset.rule)))
        self.summary.setText(" ".join(lines))
        self.summary.setVisible(bool(lines))

    def _edit(self) -> None:
        if device := self._headset.device:
            recorded = [device.channels[row] for row in self._headset.recorded_rows()]
            editor = ElectrodeEditor(device.channels, recorded, self)
            editor.chosen.connect(self._edited)
            editor.open()

    def _edited(self, names: list[str], ticks: list[bool]) -> None:
        self._headset.rename(names)
        if device := self._headset.device:
            self._headset.use_electrodes(() if all(ticks) else list(compress(device.channels, ticks)))

    def _calibrate(self) -> None:
        self._begin(BlinkCalibration, self._calibrated, "Ask the participant to blink once at each prompt.")

    def _test(self) -> None:
        if acquisition := self._headset.acquisition:
            advice = "The participant is asked to sit still, to blink, and then to close their eyes."
            self._begin(partial(HeadsetTest, timed=not acquisition.source.virtual), self._tested, advice)

    def _begin(self, make: Callable[..., Scripted], on_result: Callable[[Any], object], advice: str) -> None:
        headset, stage = self._headset, self._headset.stage
        if headset.device is None:
            return

        def unless_cancelled(receiver: Callable[[Any], object]) -> Callable[..., None]:
            return self._driver.relay(lambda value: self._check is check and receiver(value))

        on_cue, on_end = unless_cancelled(self._present), unless_cancelled(partial(self._end, on_result))
        self._check = check = make(headset.device, on_cue, on_end, audible=not stage.missing)
        self._show_progress()
        self._timer.start()
        self._driver.sitting.begin(Activity.HEADSET_CHECK)
        self._driver.say(advice)
        stage.open_screen()
        headset.add(check)

    def _present(self, cue: Cue) -> None:
        if self._headset.stage.screen.cue == EYES_CLOSED:  # they cannot see the screen, and there may be no sound
            self._driver.say("Tell the participant to open their eyes.", "warn")
        self._headset.stage.present(cue)

    def _show_progress(self) -> None:
        if check := self._check:
            self.progress.setValue(round(100 * check.progress))
            self.progress.setFormat(f"{math.ceil(check.seconds * (1 - check.progress))} s left")

    def _cancel(self) -> None:
        if self._check:
            self._headset.tell(self._check, self._check.cancel)
            self._leave()

    def _leave(self) -> None:
        self._check = None
        self._timer.stop()
        self._driver.say("", "info")
        self._headset.stage.finish(None)
        self._driver.sitting.end(Activity.HEADSET_CHECK)

    def _end(self, on_result: Callable[[Any], object], result: object) -> None:
        self._leave()
        if isinstance(result, Exception):
            self._driver.say(str(result), "warn")
        else:
            on_result(result)

    def _calibrated(self, rule: EyeRule) -> None:
        self._headset.set_rule(rule)
        self._driver.say("The blinks were clear. The detector now fits this person and this headset.", "good")

    def _tested(self, found: Measurements) -> None:
        self._headset.set_rule(found.rule or self._headset.rule)
        result = conclusion(found)
        self._driver.say(f"The headset was tested. {result.text}", result.mood)
        dialog = FindingsDialog(found.device.name, result, findings(found), self)
        dialog.save_requested.connect(partial(_save, found, dialog))
        dialog.show()  # not modal, so that the traces can be watched while things are put right

    def _measure(self) -> None:
        headset = self._headset
        if headset.acquisition:
            self._driver.sitting.begin(Activity.HEADSET_CHECK)
            self._driver.say("Measuring impedance…", "info")
            headset.acquisition.measure_impedances(self._driver.relay(self._measured))

    def _measured(self, result: list[float] | Exception) -> None:
        self._driver.sitting.end(Activity.HEADSET_CHECK)
        if isinstance(result, Exception):
            self._driver.say(str(result), "warn")
        elif device := self._headset.device:
            figures = ["no reading" if math.isnan(value) else f"{value:.0f}" for value in result]
            pairs = ", ".join(map(" ".join, zip(device.channels, figures, strict=False)))
            self._driver.say(f"Impedance in kΩ, as the device measured it: {pairs}.", "info")


def _save(found: Measurements, dialog: FindingsDialog) -> None:
    if path := ask_to_save(dialog, "Save the findings", "headset-test.json", "Test of a headset (*.json)"):
        try:
            save_report(found, path)
            dialog.note.setText(f"Saved as {path.name}. It holds no EEG.")
        except InputError as error:
            dialog.note.setText(str(error))


def _described(rule: EyeRule | None, calibrated: bool) -> str:
    if rule is None:
        return "No electrode is near the eyes. Try the blink check."
    how = "as the blink check found" if calibrated else "until the blink check is done"
    return f"A blink is {rule.threshold:g} µV or more on {' and '.join(rule.channels)}, {how}."
