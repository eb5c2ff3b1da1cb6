"""A slim row that says whose data and model are in use, and which steps of the sitting are done."""

from collections.abc import Mapping

from PySide6.QtWidgets import QLabel, QWidget

from .basics import label, row


class GuideBar(QWidget):
    def __init__(self, leading: QWidget) -> None:
        super().__init__()
        self.whose, self._steps = label(muted=True), row()
        self.steps: list[QLabel] = []
        self.whose.setMinimumWidth(1)
        self.setLayout(row(leading, self.whose, self._steps, shares={self.whose: 1}, spacing=14, margins=(8, 4, 12, 2)))

    def show_steps(self, done: Mapping[str, bool]) -> None:
        """The first that is not done is in bold."""
        while len(self.steps) < len(done):
            self.steps.append(label())
            self._steps.addWidget(self.steps[-1])
        current = next((name for name in done if not done[name]), "")
        for step in self.steps:
            step.setVisible(bool(done))
        for number, (step, name) in enumerate(zip(self.steps, done, strict=False), 1):
            font = step.font()
            font.setBold(name == current)
            step.setFont(font)
            step.setText(f"✓ {name}" if done[name] else f"{number} {name}")
            step.setEnabled(done[name] or name == current)
