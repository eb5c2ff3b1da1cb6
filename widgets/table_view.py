"""A table of results that sorts and copies."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTreeWidget, QTreeWidgetItem

from ..pipeline.base.tables import Table, shown, shown_alike
from .basics import RoomyRows, plain_tip

_LONG_TEXT = 30  # letters, beyond which a cell may be cut off


class _Row(QTreeWidgetItem):
    def __init__(self, index: int, cells: list[Any], texts: list[str]) -> None:
        super().__init__(texts)
        self.index, self.cells = index, cells
        for column, text in enumerate(texts):
            if len(text) > _LONG_TEXT:
                self.setToolTip(column, plain_tip(text))

    def __lt__(self, other: Any) -> bool:
        column = self.treeWidget().sortColumn()
        mine, theirs = self.cells[column], other.cells[column]
        if mine is None or theirs is None:
            return mine is None and theirs is not None
        return str(mine) < str(theirs) if isinstance(mine, str) or isinstance(theirs, str) else mine < theirs


class TableView(QTreeWidget):
    row_chosen = Signal(int)  # its index in the table as given, however it is sorted

    def __init__(self, sortable: bool = True) -> None:
        super().__init__()
        self.table = Table([], [])
        self.setRootIsDecorated(False)
        self.setItemDelegate(RoomyRows(self))
        self.setAlternatingRowColors(True)
        self.setAllColumnsShowFocus(True)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.header().setSortIndicator(-1, Qt.SortOrder.DescendingOrder)
        self.setSortingEnabled(sortable)
        self.currentItemChanged.connect(lambda row: row and self.row_chosen.emit(row.index))

    def set_table(
        self,
        table: Table,
        tips: Mapping[str, str] | None = None,
        percent: Collection[str] = (),
        headings: Mapping[str, str] | None = None,
        order: Sequence[int] | None = None,
    ) -> None:
        """`headings` stand for columns' names on the screen, and `order` is the rows' until the user sorts them."""
        self.table = table
        titles = [(headings or {}).get(name, name) for name in table.columns]
        self.blockSignals(True)
        self.clear()
        self.setColumnCount(len(titles))
        self.setHeaderLabels(titles)
        texts = [_texts([row[at] for row in table.rows], name in percent) for at, name in enumerate(table.columns)]
        for index in order or range(len(table.rows)):  # one by one, since Qt reverses a list while sorting is on
            self.addTopLevelItem(_Row(index, list(table.rows[index]), [column[index] for column in texts]))
        for column, name in enumerate(table.columns):
            self.headerItem().setToolTip(column, plain_tip((tips or {}).get(name, "")))
        self.show_columns(None)
        self.blockSignals(False)

    def show_columns(self, names: Collection[str] | None) -> None:
        """Only these, of which the last takes what room is left; or all, each as wide as it needs."""
        columns = self.table.columns
        wanted = [column for column, name in enumerate(columns) if names is None or name in names]
        self.header().setStretchLastSection(False)
        for column in range(len(columns)):
            self.setColumnHidden(column, column not in wanted)
        for column in wanted:
            title = self.fontMetrics().horizontalAdvance(self.headerItem().text(column)) + 24
            is_cut = names is not None and column == wanted[-1]
            self.setColumnWidth(column, title if is_cut else max(title, self.sizeHintForColumn(column) + 10))
        self.header().setStretchLastSection(True)

    def choose(self, index: int) -> None:
        """Select a row, without a signal."""
        self.blockSignals(True)
        for row in self._rows():
            if row.index == index and row is not self.currentItem():
                self.setCurrentItem(row)
        self.blockSignals(False)

    def as_sorted(self, only_selected: bool = False) -> Table:
        return Table(self.table.columns, [row.cells for row in self._rows() if row.isSelected() or not only_selected])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(self.as_sorted(only_selected=True).delimited("\t"))
        else:
            super().keyPressEvent(event)

    def _rows(self) -> list[Any]:
        return [self.topLevelItem(i) for i in range(self.topLevelItemCount())]


def _texts(cells: Sequence[Any], as_percent: bool) -> list[str]:
    return [shown(cell) if cell is None else f"{cell:.0%}" for cell in cells] if as_percent else shown_alike(cells)
