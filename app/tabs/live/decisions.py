"""The live decision and its bars, and the settings behind it."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QSizePolicy, QSpinBox, QWidget

from ....pipeline.choosing.spelling import LANGUAGES
from ....pipeline.live.decider import Decision
from ....pipeline.live.tuning import MAX_SMOOTHING
from ....pipeline.model.trained import Model
from ....widgets.basics import column, label, plain_tip
from ....widgets.pickers import Choice, set_quietly
from ....widgets.sitting.class_bars import ClassBars
from ...sitting.driver import Driver
from ..headset.tab import SlowFlashes

_THRESHOLD_AT = 0.75  # of a switch's bars
_QUICKEST_REPEAT = 0.5  # seconds


class DecisionView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.bars = label(bold=True, scale=1.6), ClassBars(2.0)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setLayout(column(self.verdict, self.bars, margins=0))

    def show_decision(
        self, model: Model | None, decision: Decision | None, confidence: float, label: str | None
    ) -> None:
        """`label` is the decision's own, or a switch's last command while that is still news."""
        if model is None:
            self.bars.set_bars((), (), ())
        elif model.is_switch:
            levels = (decision and decision.levels) or [0.0] * len(model.commands)
            shares = [min(max(_THRESHOLD_AT * level, 0), 1) for level in levels]
            self.bars.set_bars(model.commands, shares, [""] * len(shares), _THRESHOLD_AT)
        elif decision and decision.smoothed:
            figures = [f"{share:.0%}" for share in decision.smoothed]
            self.bars.set_bars(model.classes, decision.smoothed, figures, confidence)
        else:
            self.bars.set_bars(model.classes, [0.0] * len(model.classes), ["–"] * len(model.classes), confidence)
        self.verdict.setEnabled(label is not None)
        self.verdict.setText(label or _without_a_label(decision))


def _without_a_label(decision: Decision | None) -> str:
    if decision is None:
        return "No decision yet"
    if not decision.levels:
        return f"No decision: {decision.reason}"
    return "Waiting for rest" if max(decision.levels) >= 1 else "Resting"


class TuningPanel(QWidget):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver = driver
        self.adapt = QCheckBox("Follow today's signal")
        self.smoothing = QDoubleSpinBox(maximum=MAX_SMOOTHING, singleStep=0.25, suffix=" s")
        self.smoothing.setToolTip("Longer is steadier, but slower")
        self.confidence = QSpinBox(maximum=100, singleStep=5, suffix=" %")
        self.confidence.setToolTip("Below this there is no decision")
        self.blinks = QCheckBox("Decide despite blinks")
        self.blinks.setToolTip("For someone who cannot help blinking")
        self.repeat = QDoubleSpinBox(decimals=1, maximum=60, singleStep=0.5, prefix="every ", suffix=" s")
        self.repeat.setSpecialValueText("never")
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.sure = QDoubleSpinBox(decimals=1, minimum=90, maximum=99.9, singleStep=0.5, suffix=" %")
        self.sure.setToolTip("How sure an answer must be. Surer is slower, and leaves more unanswered.")
        self.slow, self.language = SlowFlashes(driver), Choice((name, code) for code, name in LANGUAGES.items())
        self.sure.valueChanged.connect(lambda percent: driver.change(sure=round(percent / 100, 4)))
        self.language.chosen.connect(lambda: driver.change(language=self.language.value))
        self._form.addRow("Answers are sure to", self.sure)
        self._form.addRow("Suggest words in", self.language)
        self._form.addRow(self.slow)
        self._form.addRow(self.adapt)
        self._form.addRow("Repeat while held", self.repeat)
        self._form.addRow("Smoothing", self.smoothing)
        self._form.addRow("Confidence needed", self.confidence)
        self._form.addRow(self.blinks)
        self.adapt.setToolTip(plain_tip("Adapt to how the cap sits today, without knowing what the person thinks."))
        for box in (self.smoothing, self.confidence, self.repeat, self.sure):
            box.setKeyboardTracking(False)
        self.smoothing.valueChanged.connect(lambda seconds: self._change(smoothing=seconds))
        self.confidence.valueChanged.connect(lambda percent: self._change(confidence=percent / 100))
        self.repeat.valueChanged.connect(
            lambda seconds: self._change(repeat=seconds and max(seconds, _QUICKEST_REPEAT))
        )
        self.blinks.clicked.connect(lambda on: self._change(ignore_blinks=on))
        self.adapt.clicked.connect(lambda on: self._change(adapt=on))
        self._shown: object = None
        driver.changed.connect(self._draw)
        self._draw()

    def _change(self, **changes: Any) -> None:
        self._driver.change(tuning=replace(self._driver.state.setup.tuning, **changes))

    def _draw(self) -> None:
        model, tuning = self._driver.state.model, self._driver.state.tuning
        setup = self._driver.state.setup
        if (model, tuning, setup) == self._shown:  # or what is being typed would be lost
            return
        self._shown, is_switch = (model, tuning, setup), bool(model and model.is_switch)
        is_flashing = bool(model and model.is_for_flashes)
        set_quietly(self.sure, 100 * setup.sure)
        self.language.set_value(setup.language)
        set_quietly(self.smoothing, tuning.smoothing)
        set_quietly(self.confidence, round(100 * tuning.confidence))
        set_quietly(self.repeat, tuning.repeat)
        self.blinks.setChecked(tuning.ignore_blinks)
        self.adapt.setChecked(bool(tuning.adapt))
        self.adapt.setEnabled(bool(model and model.can_adapt))
        self.adapt.setText(f"{model.method} cannot adapt" if model and not model.can_adapt else "Follow today's signal")
        applies = {
            self.sure: bool(model and model.can_answer),
            **dict.fromkeys((self.language, self.slow), is_flashing),
            self.adapt: not is_flashing,
            self.repeat: is_switch and not is_flashing,
            **dict.fromkeys((self.smoothing, self.confidence, self.blinks), not (is_switch or is_flashing)),
        }
        for control, is_shown in applies.items():
            self._form.setRowVisible(control, is_shown)
