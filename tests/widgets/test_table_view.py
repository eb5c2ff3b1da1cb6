import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from eegsieve.pipeline.base.tables import Table
from eegsieve.widgets.table_view import TableView


def view_of(qtbot, cells):
    qtbot.addWidget(view := TableView())
    view.set_table(Table(["Seconds"], [[cell] for cell in cells]))
    return view


def texts(view):
    return [view.topLevelItem(row).text(0) for row in range(view.topLevelItemCount())]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([2.8, 20.5, None], ["2.8", "20.5", "–"]),
        ([0.004, 12.5], ["0.004", "12.500"]),
        ([0.5, 1.0, 0.0001], ["0.500", "1.000", "<0.001"]),
        ([2.8, 20.5, 0.0001], ["2.8", "20.5", "<0.001"]),
    ],
)
def test_the_numbers_of_a_column_have_the_same_decimals(qtbot, cells, expected):
    assert texts(view_of(qtbot, cells)) == expected


def test_it_sorts_by_value_and_copies_what_is_selected_in_full(qtbot):
    view = view_of(qtbot, [20.5, None, 3.14159])
    view.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert texts(view) == ["–", "3.142", "20.500"]
    view.choose(2)
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().split() == ["Seconds", "3.14159"]
