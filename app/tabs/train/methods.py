"""The catalogue as a list to tick."""

from itertools import groupby

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHeaderView, QToolButton, QTreeWidget, QTreeWidgetItem

from ....pipeline.methods.catalogue import CATALOGUE, OUTSIDE, method_names
from ....pipeline.methods.plan import EVOKED_METHODS, Plan
from ....widgets.basics import RoomyRows, button, check_state, plain_tip
from ...dialogs.adding_method import AddMethodDialog
from ...services.jobs import Jobs
from ...services.workspace import Workspace

_NAME = Qt.ItemDataRole.UserRole
_NOT_LOADED = "A workspace keeps its name and results, but never loads its code. Use “Add a method…” to run it again."


class MethodList(QTreeWidget):
    highlighted = Signal(str)  # the method whose settings should show

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace = workspace
        self.items: dict[str, QTreeWidgetItem] = {}
        self.shortcuts = [
            self._shortcut("Default", Plan().methods, EVOKED_METHODS[:1], "Only the method that needs no settings"),
            self._shortcut("Fast", method_names("fast"), EVOKED_METHODS, "Those that suit, and take about a second"),
            self._shortcut("All", method_names("all"), method_names("all"), "Every method"),
        ]
        self.add_button = button(
            "Add a method…", lambda: AddMethodDialog(workspace, jobs, self).open(), "Compare your own Python estimator"
        )
        self._outside: dict[str, bool] | None = None  # those that are listed, and whether each is loaded
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(0)
        self.setItemDelegate(RoomyRows(self))
        self.setItemsExpandable(False)
        self.setAllColumnsShowFocus(True)
        self.setAccessibleName("Methods")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.itemChanged.connect(self._ticked)
        self.currentItemChanged.connect(self._highlight)
        workspace.plan_changed.connect(self._show_plan)
        self._show_plan()

    def _shortcut(self, text: str, methods: tuple[str, ...], for_flashes: tuple[str, ...], tip: str) -> QToolButton:
        def tick() -> None:
            self._workspace.change_plan(methods=for_flashes if self._workspace.has_flashes else methods)

        made = QToolButton(autoRaise=True)
        made.setText(text)
        made.setToolTip(tip)
        made.clicked.connect(tick)
        return made

    def _highlight(self, item: QTreeWidgetItem | None) -> None:
        if item and item.data(0, _NAME):
            self.highlighted.emit(item.data(0, _NAME))

    def _fill(self, outside: dict[str, bool]) -> None:
        self.clear()
        self.items, self._outside = {}, outside
        if outside:
            self._add_heading(OUTSIDE.source)
        for name, is_loaded in outside.items():
            self._add_row(name, name, OUTSIDE.summary if is_loaded else _NOT_LOADED)
            self.items[name].setText(1, "" if is_loaded else "not loaded")
        for source, methods in groupby(CATALOGUE.values(), lambda method: method.source):
            self._add_heading(source)
            for method in methods:
                self._add_row(method.name, method.title, method.summary)

    def _small_font(self, bold: bool = False) -> QFont:
        font = self.font()
        font.setPointSizeF(0.88 * font.pointSizeF())
        font.setBold(bold)
        return font

    def _add_heading(self, text: str) -> None:
        heading = QTreeWidgetItem(self, [text])
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        heading.setFont(0, self._small_font(bold=True))
        heading.setFirstColumnSpanned(True)

    def _add_row(self, name: str, title: str, tip: str) -> None:
        self.items[name] = item = QTreeWidgetItem(self, [title])
        item.setData(0, _NAME, name)
        item.setFont(1, self._small_font())
        for column in range(2):
            item.setToolTip(column, plain_tip(tip))

    def _show_plan(self) -> None:
        plan = self._workspace.plan
        ticked = [name.partition(":")[0] for name in plan.methods]
        outside = {name: method.is_loaded for name, method in plan.outside.items()}
        with QSignalBlocker(self):
            if outside != self._outside:
                self._fill(outside)
            for name, item in self.items.items():
                item.setCheckState(0, check_state(name in ticked))
                if name not in outside:
                    item.setText(1, name + (f" ×{ticked.count(name)}" if ticked.count(name) > 1 else ""))

    def _ticked(self, item: QTreeWidgetItem) -> None:
        name = item.data(0, _NAME)
        self.setCurrentItem(item)
        set_variants(self._workspace, name, [name] if item.checkState(0) == Qt.CheckState.Checked else [])


def set_variants(workspace: Workspace, method: str, names: list[str]) -> None:
    """Let these, such as `dct` and `dct:quest`, stand for the method in the plan."""
    others = [name for name in workspace.plan.methods if name.partition(":")[0] != method]
    order = [*CATALOGUE, *workspace.plan.outside]
    workspace.change_plan(
        methods=tuple(sorted([*others, *names], key=lambda name: order.index(name.partition(":")[0])))
    )
