"""The variables of a `.mat` or `.npz` file as a tree, in which the user ticks what each one is."""

import re
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ..pipeline.files.inquiry import NONE
from .basics import check_state, plain_tip

TOPICS = {"part": "Signal", "label_column": "Labels", "positions": "Positions"}
_COLUMNS = {topic: column for column, topic in enumerate(TOPICS, start=2)}
_MOST_ROWS = 3000
_KEY = Qt.ItemDataRole.UserRole


class VariableTree(QTreeWidget):
    pointed = Signal(str, str)  # the topic, and the variable or `none`

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The variables in the file")
        self.setHeaderLabels(["Variable", "Holds", *TOPICS.values()])
        self.headerItem().setToolTip(_COLUMNS["positions"], "Where in a continuous signal each trial begins")
        self.setAlternatingRowColors(True)
        self.setUniformRowHeights(True)
        self.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)  # so that the keys reach each tick
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.rows: dict[str, QTreeWidgetItem] = {}
        self.itemChanged.connect(self._ticked)

    def show_variables(
        self, variables: Mapping[str, str], offered: Mapping[str, Sequence[str]], taken: Mapping[str, str]
    ) -> None:
        """Only what is `offered` for a topic can be ticked for it."""
        with QSignalBlocker(self):
            if not self.rows:
                runs = dict.fromkeys((key for key in offered.get("part", ()) if "*" in key), "all runs together")
                for key, text in [*runs.items(), *variables.items()][:_MOST_ROWS]:
                    self._row(key).setText(1, text)
                    self.rows[key].setToolTip(1, plain_tip(text))
                for top in (item for item in self.rows.values() if not item.parent() and not item.text(1)):
                    top.setExpanded(True)
            for topic in TOPICS:
                self._offer(topic, set(offered.get(topic, ())), taken.get(topic, ""))

    def _row(self, key: str) -> QTreeWidgetItem:
        if key not in self.rows:
            parent, mark, name = _split(key)
            item = QTreeWidgetItem(self._row(parent)) if parent else QTreeWidgetItem(self)
            item.setText(0, f"column {name}" if mark == ":" else "every run" if name == "*" else name)
            item.setData(0, _KEY, key)
            self.rows[key] = item
        return self.rows[key]

    def _offer(self, topic: str, options: set[str], chosen: str) -> None:
        for key, item in self.rows.items():
            state = check_state(key == chosen)
            item.setData(_COLUMNS[topic], Qt.ItemDataRole.CheckStateRole, state if key in options else None)
        parent = self.rows.get(chosen)
        while parent and (parent := parent.parent()):
            parent.setExpanded(True)

    def _ticked(self, item: QTreeWidgetItem, column: int) -> None:
        topic, key = next(topic for topic in TOPICS if _COLUMNS[topic] == column), item.data(0, _KEY)
        on = item.checkState(column) == Qt.CheckState.Checked or topic == "part"  # there is always a signal
        options = {
            name for name, row in self.rows.items() if row.data(column, Qt.ItemDataRole.CheckStateRole) is not None
        }
        with QSignalBlocker(self):
            self._offer(topic, options, key if on else "")
        self.pointed.emit(topic, key if on else NONE)


def _split(key: str) -> tuple[str, str, str]:
    """`data.events:2` as its parent, the mark between, and its own name."""
    match = re.fullmatch(r"(.+)([.:])(.+)", key)
    return (match[1], match[2], match[3]) if match else ("", "", key)
