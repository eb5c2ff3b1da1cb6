"""Putting electrodes that have no standard name on the head."""

from collections.abc import Sequence

from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from ....pipeline.eeg.montage import positions_of, standard_name
from ....widgets.basics import row
from ....widgets.pickers import Choice
from ....widgets.scalp.scalp_map import ScalpMap
from ...services.messages import tell
from ...services.workspace import Workspace


class Placing(QWidget):
    """Choose an electrode and press Place; then click the head, or type the standard position it was at."""

    def __init__(self, workspace: Workspace, head: ScalpMap) -> None:
        super().__init__()
        self._workspace, self._head = workspace, head
        self.electrode, self.place, self.like = Choice(letters=10), QPushButton("Place"), QLineEdit()
        self.electrode.setAccessibleName("Electrode to place")
        self.place.setCheckable(True)
        self.like.setPlaceholderText("Click the head, or type C3")
        self.like.setMinimumWidth(self.fontMetrics().horizontalAdvance(self.like.placeholderText()) + 16)
        self.setLayout(row(self.like, self.electrode, self.place, margins=0))
        self.place.toggled.connect(self._arm)
        self.electrode.chosen.connect(self._arm)
        self.like.returnPressed.connect(self._typed)
        head.placed.connect(self._put)
        self._arm()

    def offer(self, missing: Sequence[str], wanted: bool) -> None:
        """Those without a position, then those that the user placed, who may want to move them."""
        placed = [(f"{name} (placed)", name) for name in self._workspace.selection.placed if name not in missing]
        self.electrode.offer([*((name, name) for name in missing), *placed])
        if missing and self.electrode.value not in missing and not self.place.isChecked():
            self.electrode.set_value(missing[0])
        self.setVisible(wanted and self.electrode.count() > 0)
        if self.isHidden():
            self.place.setChecked(False)

    def _arm(self) -> None:
        self._head.begin_placing(self.electrode.value if self.place.isChecked() else "")
        self.like.setVisible(self.place.isChecked())
        self.like.setFocus()

    def _typed(self) -> None:
        name = standard_name(self.like.text())
        if position := positions_of([name]).get(name):
            self._put(self.electrode.value, *position)
        else:
            tell(self, f"“{name}” is no standard position. Type one such as C3 or FCz, or click the head.")

    def _put(self, name: str, x: float, y: float) -> None:
        self.place.setChecked(False)
        self.like.clear()
        self._workspace.select(placed={**self._workspace.selection.placed, name: (round(x, 3), round(y, 3))})
