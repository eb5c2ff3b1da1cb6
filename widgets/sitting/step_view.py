"""What a tab leads with: one sentence, one main button, and a few quieter ones."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QPushButton

from ...pipeline.sitting.steps import Offer, Step
from ..basics import Banner, button

_MOST_OTHERS = 4


class StepView(Banner):
    chosen = Signal(object)  # an Offer

    def __init__(self) -> None:
        others = [QPushButton() for _ in range(_MOST_OTHERS)]
        main = button("", primary=True)
        super().__init__(*reversed(others), main, scale=1.15)
        self.main, self.others, self.step = main, others, Step("")
        for index, each in enumerate([main, *others]):
            each.clicked.connect(partial(self._choose, index))
            each.installEventFilter(self)
        self.setMinimumHeight(main.sizeHint().height() + 16)

    def show_step(self, step: Step) -> None:
        self.step = step
        self.say(step.sentence, step.mood)
        for each, offer in zip([self.main, *self.others], self._offers(), strict=True):
            each.setText(offer.label.replace("&", "&&") if offer else "")
            each.setVisible(offer is not None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The second half of a double click would answer the next question unread, such as that on epilepsy."""
        return event.type() == QEvent.Type.MouseButtonDblClick

    def _offers(self) -> list[Offer | None]:
        return [self.step.main, *self.step.others, *[None] * (_MOST_OTHERS - len(self.step.others))]

    def _choose(self, index: int, _checked: bool = False) -> None:
        self.chosen.emit(self._offers()[index])
