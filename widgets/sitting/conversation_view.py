"""A conversation, as the operator sees it. The answer is the largest thing there."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QListWidget, QMenu, QPushButton, QSizePolicy, QWidget

from ...pipeline.choosing.questions import NO_BASIS, Answer, Kind
from ..basics import Banner, button, column, label, row
from ..pickers import Choice

_FRESH_SECONDS = 60  # after which an answer fades, so that it does not pass for a new one


class ConversationView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.question = QLineEdit(placeholderText="Ask aloud, or type the question")
        self.question.setAccessibleName("The question")
        self.options = Choice(letters=16)
        self.options.setAccessibleName("The possible answers")
        self.ask = button("Ask", primary=True)
        self.again = button("Ask again", tip="Confirm the answer, with the options in another order")
        self.stop = button("Stop asking")
        self.menu, self.more = QMenu(self), QPushButton("More")
        self.more.setMenu(self.menu)
        self.asked, self.answer, self.when = label(wrap=True, scale=1.3), label(bold=True, wrap=True, scale=5), label()
        self.reliability, self.earlier = Banner(), QListWidget()
        self._answer: Answer | None = None
        self._ageing = QTimer(self, interval=5000)
        self._ageing.timeout.connect(self._show_age)
        self._lay_out()

    def show_asking(self, text: str) -> None:
        """What was answered before is no answer to this."""
        self._answer = None
        self._ageing.stop()
        self.asked.setText(text)
        self.answer.setText("…")
        self.answer.setEnabled(False)
        self.when.clear()

    def show_answer(self, answer: Answer, remark: str = "") -> None:
        self._answer, self._remark = answer, remark or answer.note
        self.asked.setText(answer.question.text)
        self.answer.setText(answer.text)
        self._ageing.start()
        self._show_age()

    def show_spelling(self, typed: str) -> None:
        self.show_asking("They are spelling")
        self.answer.setText(f"{typed[-30:]}_")
        self.answer.setEnabled(True)

    def list_answers(self, answers: Sequence[Answer]) -> None:
        self.earlier.clear()
        for answer in reversed(answers):
            asked = {Kind.PHRASE: "Their phrases", Kind.LETTER: "Spelt"}.get(answer.question.kind, answer.question.text)
            self.earlier.addItem(f"{answer.when[11:19]}   {asked or 'Asked aloud'}  →  {answer.text}")

    def clear(self) -> None:
        self.show_asking("")
        self.answer.clear()
        self.question.clear()
        self.earlier.clear()
        self.reliability.say("")

    def _show_age(self) -> None:
        if answer := self._answer:
            age = (datetime.now().astimezone() - datetime.fromisoformat(answer.when)).total_seconds()
            ago = f", {age / 60:.0f} min ago" if age >= _FRESH_SECONDS else ""
            self.when.setText(f"At {answer.when[11:19]}{ago}, after {answer.seconds:.0f} s. {self._remark}".strip())
            self.answer.setEnabled(age < _FRESH_SECONDS and answer.picked is not None)

    def _lay_out(self) -> None:
        self.earlier.setAccessibleName("Earlier answers")
        self.earlier.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.earlier.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.answer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for each in (self.asked, self.answer, self.when):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        asking = row(self.question, self.options, self.ask, self.stop, self.again, self.more, shares={self.question: 1})
        said = (self.asked, self.answer, self.when)
        caution, shares = label(NO_BASIS, muted=True, wrap=True), {self.answer: 3, self.earlier: 1}
        self.setLayout(column(asking, self.reliability, *said, self.earlier, caution, shares=shares, margins=0))
