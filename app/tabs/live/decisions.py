"""The live decision and its bars, and the settings behind it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QSizePolicy, QSpinBox, QWidget

from ....pipeline.live.decider import Decision
from ....pipeline.live.tuning import MAX_SMOOTHING, Tuning
from ....pipeline.methods.adapting.fitting import can_adapt
from ....pipeline.model.trained import Model
from ....widgets.basics import column, label, plain_tip
from ....widgets.sitting.class_bars import ClassBars

_THRESHOLD_AT = 0.75  # of a switch's bars


class DecisionView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.bars = label(bold=True, scale=1.6), ClassBars(2.0)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        layout = column(self.verdict, self.bars)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_decision(
        self, model: Model | None, decision: Decision | None, confidence: float, label: str | None
    ) -> None:
        """`label` is the decision's own, or a switch's last command while that is still news."""
        if model and model.control:
            names, levels = model.classes[:-1], decision and decision.levels
            shares, mark = [min(max(_THRESHOLD_AT * level, 0), 1) for level in levels or ()], _THRESHOLD_AT
            figures = [""] * len(names)
        else:
            names, shares = model.classes if model else (), list((decision and decision.smoothed) or ())
            figures, mark = [f"{share:.0%}" for share in shares] or ["–"] * len(names), confidence if names else None
        self.bars.set_bars(names, shares or [0.0] * len(names), figures, mark)
        self.verdict.setEnabled(label is not None)
        self.verdict.setText(label or _without_a_label(decision))


def _without_a_label(decision: Decision | None) -> str:
    if decision is None:
        return "No decision yet"
    if not decision.levels:
        return f"No decision: {decision.reason}"
    return "Waiting for rest" if max(decision.levels) >= 1 else "Resting"


class TuningPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        usual = Tuning()
        self.without: tuple[str, ...] = ()
        self.adapt = QCheckBox("Follow today's signal")
        self.smoothing = QDoubleSpinBox(maximum=MAX_SMOOTHING, singleStep=0.25, value=usual.smoothing, suffix=" s")
        self.smoothing.setToolTip("Longer is steadier, but slower")
        self.confidence = QSpinBox(maximum=100, singleStep=5, value=round(100 * usual.confidence), suffix=" %")
        self.confidence.setToolTip("Below this there is no decision")
        self.blinks = QCheckBox("Decide despite blinks")
        self.blinks.setToolTip("For someone who cannot help blinking")
        self.repeat = QDoubleSpinBox(decimals=1, maximum=60, singleStep=0.5, prefix="every ", suffix=" s")
        self.repeat.setSpecialValueText("never")
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow(self.adapt)
        self._form.addRow("Repeat while held", self.repeat)
        self._form.addRow("Smoothing", self.smoothing)
        self._form.addRow("Confidence needed", self.confidence)
        self._form.addRow(self.blinks)
        for box in (self.smoothing, self.confidence, self.repeat):
            box.valueChanged.connect(self.changed)
        for tick in (self.blinks, self.adapt):
            tick.toggled.connect(self.changed)

    @property
    def tuning(self) -> Tuning:
        repeat = self.repeat.value() and max(self.repeat.value(), 0.5)
        plain = (self.smoothing.value(), self.confidence.value() / 100, self.blinks.isChecked())
        return Tuning(*plain, self.adapt.isChecked(), repeat, self.without)

    def set_model(self, model: Model | None) -> None:
        is_switch = bool(model and model.control)
        able = is_switch or bool(model and can_adapt(model.method))
        self.without = ()
        self.adapt.setChecked(is_switch or (able and self.adapt.isChecked()))
        self.adapt.setEnabled(able)
        self.adapt.setText("Follow today's signal" if able or not model else f"{model.method} cannot adapt")
        self.adapt.setToolTip(plain_tip("Adapt to how the cap sits today, without knowing what the person thinks."))
        for control in (self.smoothing, self.confidence, self.blinks, self.repeat):
            self._form.setRowVisible(control, is_switch == (control is self.repeat))
