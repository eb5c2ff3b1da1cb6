"""Controls for choosing electrodes, a band, or one of a few things."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QWidget,
    QWidgetAction,
)

from .basics import button, check_state, column, label, panel, plain_tip, row

NARROWEST = 1.0  # Hz


def labelled(text: str, control: QWidget) -> QBoxLayout:
    control.setAccessibleName(text)
    return row(label(text), control, spacing=5, margins=(0, 0, 6, 0))


def number_box(low: float, high: float, unit: str, decimals: int = 1) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=decimals, minimum=low, maximum=high, suffix=unit)
    box.setKeyboardTracking(False)
    return box


def narrow_combo(name: str, *, editable: bool = False) -> QComboBox:
    """A list whose longest entry does not set the width of its panel."""
    made = QComboBox(editable=editable, minimumContentsLength=8)
    made.setAccessibleName(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return made


def set_quietly(control: Any, value: float) -> None:
    with QSignalBlocker(control):
        control.setValue(value)


class Choice(QComboBox):
    """Emits `chosen` only when the user chooses."""

    chosen = Signal()

    def __init__(self, options: Iterable[tuple[str, Any]] = (), letters: int = 0) -> None:
        """With `letters` it is that wide, however long the options are."""
        super().__init__()
        self._options: list[tuple[str, Any]] = []
        policy = QComboBox.SizeAdjustPolicy
        self.setMinimumContentsLength(letters)
        self.setSizeAdjustPolicy(policy.AdjustToMinimumContentsLengthWithIcon if letters else policy.AdjustToContents)
        self.offer(options)
        self.currentIndexChanged.connect(self.chosen)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][1] if self._options else None

    def offer(self, options: Iterable[tuple[str, Any]]) -> None:
        """Texts with their values. What was chosen stays so if it is still there."""
        before, texts = self.value if self._options else object(), [text for text, _ in self._options]
        self._options = list(options)
        if texts != [text for text, _ in self._options]:
            with QSignalBlocker(self):
                self.clear()
                self.addItems([text for text, _ in self._options])
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))
        self.set_value(before)

    def set_value(self, value: Any) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(next((i for i, (_, own) in enumerate(self._options) if own == value), 0))


class BandPicker(QWidget):
    picked = Signal(float, float)
    released = Signal()  # the data are to choose again

    def __init__(self) -> None:
        super().__init__()
        self.low, self.high = number_box(0, 999, ""), number_box(NARROWEST, 999, " Hz")
        self.best = button("Best", self.released.emit, "Let the data choose the band again")
        self.best.setFixedWidth(self.fontMetrics().horizontalAdvance("Best") + 20)
        layout = row(labelled("Band", self.low), labelled("to", self.high), self.best, spacing=0, margins=(0, 0, 6, 0))
        self.setLayout(layout)
        self.low.valueChanged.connect(lambda low: self.picked.emit(low, max(self.high.value(), low + NARROWEST)))
        self.high.valueChanged.connect(lambda high: self.picked.emit(min(self.low.value(), high - NARROWEST), high))

    def set_band(self, band: tuple[float, float], by_hand: bool) -> None:
        self.best.setEnabled(by_hand)
        set_quietly(self.low, band[0])
        set_quietly(self.high, band[1])


class TickList(QListWidget):
    """Names to tick. With a `height` in pixels they run from left to right, like words."""

    def __init__(self, height: int = 0) -> None:
        super().__init__()
        if height:
            self.setFlow(QListWidget.Flow.LeftToRight)
            self.setWrapping(True)
            self.setResizeMode(QListWidget.ResizeMode.Adjust)
            self.setSpacing(2)
            self.setFixedHeight(height)

    @property
    def ticked(self) -> list[str]:
        return [item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked]

    def offer(self, tips: Mapping[str, str], ticked: Collection[str]) -> None:
        """The names, each with its tool tip. Emits nothing."""
        with QSignalBlocker(self):
            if list(tips) != [item.text() for item in self._items()]:
                self.clear()
                self.addItems(list(tips))
            for item in self._items():
                item.setToolTip(plain_tip(tips[item.text()]))
                item.setCheckState(check_state(item.text() in ticked))

    def _items(self) -> list[QListWidgetItem]:
        return [self.item(index) for index in range(self.count())]


class ElectrodePicker(QPushButton):
    picked = Signal(list)  # empty for the automatic choice

    def __init__(self) -> None:
        super().__init__()
        self.list = TickList()
        self.list.itemChanged.connect(lambda: self.picked.emit(self.list.ticked))
        menu, action = QMenu(self), QWidgetAction(self)
        automatic = button("Those that differ most", lambda: (self.picked.emit([]), menu.close()))
        action.setDefaultWidget(panel(column(self.list, automatic), 4))
        menu.addAction(action)
        menu.aboutToShow.connect(self.list.setFocus)
        self.setMenu(menu)

    def set_electrodes(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self.list.offer(dict.fromkeys(names, ""), ticked)
        text = self.fontMetrics().elidedText(", ".join(ticked), Qt.TextElideMode.ElideRight, 130)
        self.setText(text.replace("&", "&&"))
