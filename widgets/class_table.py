"""Which events, or which files, are classes, and what they are called."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QStyleOptionViewItem, QTreeWidget, QTreeWidgetItem, QWidget

from . import theme
from .basics import RoomyRows, check_state, plain_tip, swatch

_SOURCE, _NAME, _COUNT = range(3)
_BESIDE_TEXT = 32  # pixels of a cell that its tick box or swatch and its margins take


@dataclass(frozen=True)
class Candidate:
    key: str
    text: str
    suggestion: str  # the class's name until the user gives one
    count: str


class _Names(RoomyRows):
    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        """An event that does not fit is left out where the class beside it has the same name."""
        super().initStyleOption(option, index)
        fits = option.fontMetrics.horizontalAdvance(option.text) + _BESIDE_TEXT <= option.rect.width()
        if index.column() == _SOURCE and not fits and option.text == index.sibling(index.row(), _NAME).data():
            option.text = ""

    def setEditorData(self, editor: QWidget, index: QModelIndex | QPersistentModelIndex) -> None:
        """The rows are filled anew whenever trials have been cut, which must not undo the typing."""
        if isinstance(editor, QLineEdit) and not editor.isModified():
            super().setEditorData(editor, index)
            editor.selectAll()


class ClassTable(QTreeWidget):
    edited = Signal(dict)  # key → class, for the ticked rows

    def __init__(self) -> None:
        super().__init__()
        self._candidates: Sequence[Candidate] = ()
        self._chosen: Mapping[str, str] = {}
        self.setColumnCount(3)
        self.setRootIsDecorated(False)
        self.setIconSize(QSize(13, 13))
        self.setItemDelegate(_Names(self))
        self.setAccessibleName("Classes")
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(_SOURCE, QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(_COUNT, QHeaderView.ResizeMode.ResizeToContents)
        self.itemClicked.connect(lambda item, column: column == _NAME and self.editItem(item, _NAME))
        self.itemChanged.connect(self._changed)

    def set_rows(self, source: str, candidates: Sequence[Candidate], chosen: Mapping[str, str]) -> None:
        """Rows stay in place while their keys do, so that typing and scrolling are not disturbed."""
        same = [c.key for c in candidates] == [c.key for c in self._candidates]
        self._candidates, self._chosen = candidates, chosen
        self.setHeaderLabels([source, "Class", "Trials"])
        theme.keep_apart(chosen.values())
        self.blockSignals(True)
        if not same:
            self.clear()
            self.addTopLevelItems([QTreeWidgetItem() for _ in candidates])
        for item, candidate in zip(self._items(), candidates, strict=True):
            self._fill(item, candidate)
        self.blockSignals(False)
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if (
            item
            and event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and self.state() != self.State.EditingState
        ):
            self.editItem(item, _NAME)
        elif item and event.key() == Qt.Key.Key_Space:
            ticked = item.checkState(_SOURCE) == Qt.CheckState.Checked
            item.setCheckState(_SOURCE, check_state(not ticked))
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.topLevelItemCount():
            self.set_rows(self.headerItem().text(_SOURCE), self._candidates, self._chosen)

    def _share_width(self) -> None:
        """Half each, unless one column needs more. The classes' names come first."""
        width = self.fontMetrics().horizontalAdvance
        sources = max((width(candidate.text) for candidate in self._candidates), default=0) + _BESIDE_TEXT
        names = max(map(width, ("Class", *self._chosen.values()))) + _BESIDE_TEXT
        room = self.viewport().width() - self.columnWidth(_COUNT)
        least = self.header().sectionSizeHint(_SOURCE)
        self.setColumnWidth(_SOURCE, max(min(max(sources, room // 2), room - names), least))

    def _items(self) -> list[QTreeWidgetItem]:
        return [item for i in range(self.topLevelItemCount()) if (item := self.topLevelItem(i))]

    def _fill(self, item: QTreeWidgetItem, candidate: Candidate) -> None:
        name = self._chosen.get(candidate.key)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setCheckState(_SOURCE, check_state(bool(name)))
        item.setText(_SOURCE, candidate.text)
        item.setToolTip(_SOURCE, plain_tip(candidate.text))
        if name != item.text(_NAME):
            item.setText(_NAME, name or "")
        item.setIcon(_NAME, swatch(theme.class_colour(name)) if name else QIcon())
        item.setToolTip(
            _NAME, plain_tip(f"{name or ''}\nClick to name the class. Rows of one name are one class.".strip())
        )
        item.setText(_COUNT, candidate.count)
        item.setTextAlignment(_COUNT, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def _changed(self, item: QTreeWidgetItem, column: int) -> None:
        candidate, typed = self._candidates[self.indexOfTopLevelItem(item)], item.text(_NAME).strip()
        if column == _SOURCE:
            self.setCurrentItem(item)  # so that Enter names the row that was just ticked
        chosen = dict(self._chosen)
        if item.checkState(_SOURCE) == Qt.CheckState.Checked or (column == _NAME and typed):
            chosen[candidate.key] = typed or candidate.suggestion
        else:
            chosen.pop(candidate.key, None)
        self.edited.emit({c.key: chosen[c.key] for c in self._candidates if c.key in chosen})
