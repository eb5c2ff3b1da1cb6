"""What the operator is told about the answers, and the phrases and letters that they prepare."""

import pytest
from PySide6.QtWidgets import QInputDialog

from eegsieve.app.tabs.live.conversation import ConversationPanel
from eegsieve.pipeline.choosing.questions import YES_NO, Answer, Kind, Question

YES, NO = YES_NO


@pytest.fixture
def panel(qtbot, driver):
    qtbot.addWidget(made := ConversationPanel(driver))
    return made


def answer(driver, kind, picked, wanted=None, note=""):
    question = Question(kind, "Are you warm?", YES_NO, wanted)
    driver.conversation.answered.emit(Answer(question, picked, 6, 12.0, "2026-03-01T10:00:00+00:00", note))


def type_in(panel, text):
    """Gives what the dialog said, and what it held before."""
    (dialog,) = (each for each in panel.findChildren(QInputDialog) if each.isVisible())
    before = dialog.labelText(), dialog.textValue()
    dialog.setTextValue(text)
    dialog.accept()
    return before


@pytest.mark.parametrize(("second", "words"), [(YES, "The same as before."), (NO, "“Yes”: trust neither.")])
def test_an_answer_that_is_asked_for_again_is_held_against_the_first(panel, driver, second, words):
    answer(driver, Kind.QUESTION, YES)
    answer(driver, Kind.AGAIN, second)
    assert panel.when.text().endswith(words)


def test_todays_reliability_leaves_out_a_check_that_the_headset_spoilt(panel, driver):
    answer(driver, Kind.CHECK, YES, "yes")
    answer(driver, Kind.CHECK, YES, "no")
    before = panel.reliability.text()
    assert "1 right, 1 wrong and 0 unanswered" in before
    answer(driver, Kind.CHECK, None, "no", note="The signal was lost.")
    assert panel.reliability.text() == before


def test_phrases_that_cannot_be_used_come_back_and_all_can_be_taken_away(panel, driver):
    (edit,) = (action for action in panel.menu.actions() if "Edit the phrases" in action.text())
    edit.trigger()
    type_in(panel, "Water")
    said, kept = type_in(panel, "Water\nMusic")
    assert "Give each set 2 to" in said and kept == "Water"
    assert driver.state.setup.phrases == ("Water", "Music")
    edit.trigger()
    type_in(panel, "")
    assert driver.state.setup.phrases == ()


def test_the_alphabet_is_edited(panel, driver):
    panel.alphabet.trigger()
    type_in(panel, "abc å")
    assert driver.state.setup.alphabet == "ABCÅ"
