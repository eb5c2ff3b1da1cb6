"""The operator's side of a conversation."""

from collections.abc import Callable
from functools import partial

from ....pipeline.base.errors import InputError
from ....pipeline.choosing.questions import YES_NO, Answer, Kind, options_of
from ....pipeline.choosing.spelling import SPEAK, checked_alphabet
from ....pipeline.choosing.tally import ChoiceTally, Pick
from ....pipeline.live.choices.session import ChoiceStatus
from ....pipeline.participants.setup import MOST_PHRASES, phrases_from
from ....pipeline.sitting.state import Activity
from ....widgets.sitting.conversation_view import ConversationView
from ...services.messages import ask_for_text
from ...sitting.driver import Driver


class ConversationPanel(ConversationView):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver, self._talk = driver, driver.conversation
        self._answers: list[Answer] = []
        self._checks: list[Pick] = []
        self._asking: object = None
        self.check = self.menu.addAction("Check today's reliability", self._talk.check_reliability)
        self.phrases = self.menu.addAction("Let them use these phrases", self._hand_over)
        self.spell = self.menu.addAction("Let them spell", self._talk.spell)
        self.menu.addSeparator()
        self.menu.addAction("Edit the phrases…", self._edit_phrases)
        self.alphabet = self.menu.addAction("Edit the alphabet…", self._edit_alphabet)
        for signal in (self.ask.clicked, self.question.returnPressed):
            signal.connect(lambda: self.ask.isVisible() and self._ask())
        self.again.clicked.connect(self._talk.ask_again)
        self.stop.clicked.connect(self._talk.stop_asking)
        self._talk.answered.connect(self._take)
        driver.runs.began.connect(self._begin)
        for signal in (driver.changed, driver.runs.advanced):
            signal.connect(self._draw)
        self._draw()

    def _ask(self) -> None:
        self._talk.ask(self.question.text(), options_of(self.options.value) or YES_NO)
        self.question.selectAll()

    def _hand_over(self) -> None:
        sets = self._driver.state.setup.phrase_sets
        self._talk.show_phrases(self.options.value or (sets[0] if sets else ()))

    def _begin(self) -> None:
        self._answers, self._checks, self._asking = [], [], None
        self.clear()
        self.question.setFocus()

    def _draw(self) -> None:
        state, status = self._driver.state, self._driver.runs.status
        status = status if isinstance(status, ChoiceStatus) else None
        if state.activity != Activity.CONVERSING or state.model is None:
            return
        sets = state.setup.phrase_sets
        self.options.offer([("Yes or no", ()), *((", ".join(phrases), phrases) for phrases in sets)])
        is_asking = status is not None and not status.is_waiting
        self.ask.setVisible(not is_asking)
        self.stop.setVisible(is_asking)
        self.again.setEnabled(not is_asking and self._talk.last_asked is not None)
        for action in (self.phrases, self.spell, self.alphabet):
            action.setVisible(state.model.is_for_flashes)
        if (question := status and status.question) and question is not self._asking:
            self._asking = question
            if question.typed:
                self.show_spelling(question.typed)
            elif not question.is_their_own:
                self.show_asking(question.text)

    def _take(self, answer: Answer) -> None:
        question, picked = answer.question, answer.picked and answer.picked.code
        if question.kind == Kind.CHECK and not answer.note:
            self._checks.append(Pick(question.wanted, picked, answer.turns, answer.seconds))
            tally = ChoiceTally.of(self._checks)
            self.reliability.say(f"{tally.sentence()} {tally.advice}", tally.mood, "Today's reliability")
        if question.kind == Kind.LAG or (question.is_their_own and not picked):
            return
        if question.kind != Kind.LETTER or picked == SPEAK:
            self.show_answer(answer, self._agreement(answer))
            self._answers.append(answer)
            self.list_answers(self._answers)

    def _agreement(self, answer: Answer) -> str:
        before = self._answers[-1].picked if self._answers else None
        if answer.question.kind != Kind.AGAIN or not (before and answer.picked):
            return ""
        return "The same as before." if before == answer.picked else f"Before, it was “{before.label}”: trust neither."

    def _edit_phrases(self) -> None:
        text = f"One phrase a line. An empty line begins another set, and a set has 2 to {MOST_PHRASES}."
        lines = "\n".join(self._driver.state.setup.phrases)
        ask_for_text(self, "Phrases", text, lambda given: self._change("phrases", phrases_from, given), lines)

    def _edit_alphabet(self) -> None:
        text, alphabet = "The letters and signs of the speller, in their order.", self._driver.state.setup.alphabet
        ask_for_text(self, "Alphabet", text, lambda given: self._change("alphabet", checked_alphabet, given), alphabet)

    def _change(self, setting: str, checked: Callable[[str], object], given: str) -> None:
        """A text that cannot be used comes back, so that nothing typed is lost."""
        try:
            self._driver.change(**{setting: checked(given)})
        except InputError as error:
            ask_for_text(self, setting.capitalize(), str(error), partial(self._change, setting, checked), given)
