import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from eegsieve.app.dialogs.library import LibraryDialog
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate


@pytest.fixture
def dialog(qtbot, workspace, jobs, settle, choose, tmp_path):
    """With a new library, to which the open recording has been added as P1."""
    workspace.add([simulate(per_class=5, traits=Traits(("C3", "C4"), 100))])
    settle()
    made = LibraryDialog(workspace, jobs)
    qtbot.addWidget(made)
    made.show()
    assert not made.add_button.isEnabled()
    choose(tmp_path)
    made.choose_button.click()
    settle()
    qtbot.keyClicks(made.code, "P1")
    qtbot.keyClick(made.code, Qt.Key.Key_Return)
    settle()
    return made


def test_a_participant_is_added_and_the_library_is_borrowed_from(dialog, workspace, tmp_path):
    assert dialog.banner.text() == "Added P1."
    assert [dialog.entries.topLevelItem(0).text(i) for i in range(3)] == ["P1 (simulated)", "left (5), right (5)", "2"]
    assert workspace.plan.library == str(tmp_path)
    dialog.borrow.click()
    assert workspace.plan.library == ""


def test_a_refusal_is_shown_in_place(dialog, settle):
    dialog.add_button.click()
    settle()
    assert "already" in dialog.banner.text()
    assert dialog.entries.topLevelItemCount() == 1


@pytest.mark.parametrize(("answer", "left"), [("Remove", 0), ("Cancel", 1)])
def test_removing_asks_first(dialog, settle, tmp_path, answer, left):
    dialog.entries.topLevelItem(0).setSelected(True)
    dialog.remove_button.click()
    next(button for button in dialog.findChild(QMessageBox).buttons() if button.text() == answer).click()
    settle()
    assert dialog.entries.topLevelItemCount() == len(list(tmp_path.iterdir())) == left


def test_the_folder_is_remembered_but_not_borrowed_from_unasked(qtbot, dialog, workspace, jobs, settle):
    dialog.borrow.click()
    again = LibraryDialog(workspace, jobs)
    qtbot.addWidget(again)
    settle()
    assert (again.entries.topLevelItemCount(), again.borrow.isChecked(), workspace.plan.library) == (1, False, "")
