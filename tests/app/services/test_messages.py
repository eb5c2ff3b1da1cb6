import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from eegsieve.app.services.messages import ask_to_save, offer, show_error, tell
from eegsieve.pipeline import InputError


@pytest.fixture
def press(qtbot):
    """A window, and a way to answer its message box by key."""
    window = QWidget()
    qtbot.addWidget(window)

    def answer(key):
        qtbot.keyClick(window.findChild(QMessageBox), key)
        qtbot.waitUntil(lambda: not window.findChildren(QMessageBox))

    answer.window = window
    return answer


@pytest.mark.parametrize(
    ("key", "risky", "acts"),
    [(Qt.Key.Key_Escape, False, False), (Qt.Key.Key_Return, False, True), (Qt.Key.Key_Return, True, False)],
)
def test_an_offer_is_answered_by_key(press, key, risky, acts):
    done = []
    offer(press.window, "Well?", "Do it", lambda: done.append(True), risky=risky)
    press(key)
    assert done == [True] * acts


def test_an_ending_that_is_added_replaces_no_file_unasked(parent, choose, tmp_path, monkeypatch):
    (tmp_path / "table.csv").touch()
    choose(tmp_path / "table")
    for answer, path in (
        (QMessageBox.StandardButton.No, None),
        (QMessageBox.StandardButton.Yes, tmp_path / "table.csv"),
    ):
        monkeypatch.setattr(QMessageBox, "question", lambda *_, answer=answer: answer)
        assert ask_to_save(parent, "Save", "table", "Table (*.csv)") == path


@pytest.mark.parametrize("details", ["", "A traceback"])
def test_escape_closes_a_message_that_names_no_option(press, details):
    tell(press.window, "Give the rate (--sfreq).", details=details)
    assert press.window.findChild(QMessageBox).text() == "Give the rate."
    press(Qt.Key.Key_Escape)


@pytest.mark.parametrize(
    "say",
    [
        tell,
        lambda window, text: offer(window, text, "Do it", print),
        lambda window, text: show_error(window, InputError(text)),
    ],
    ids=["message", "offer", "error"],
)
def test_a_files_text_is_never_taken_for_markup(press, say):
    text = "<b>left</b> &amp; <img src='right.png'> is no event."
    say(press.window, text)
    (label,) = (label for label in press.window.findChildren(QLabel) if label.text() == text)
    assert label.textFormat() == Qt.TextFormat.PlainText
    press(Qt.Key.Key_Escape)
