"""Rows of questions. A script yields each, and is sent its answer."""

from collections.abc import Generator, Sequence
from dataclasses import replace

import numpy as np

from .questions import YES_NO, Answer, Kind, Option, Question, instruction, options_of
from .spelling import PAUSE, Speller

Script = Generator[Question, Answer, None]

# True stands for a choice with a given answer, and False for one to be ignored.
CALIBRATION = (True, True, False, True, True, True, False, True, True, True, True, True)
RELIABILITY = (True, True, False, True, False, True)
_WORDS = ("Yes", "No", "Water", "Music", "Light", "Sleep", "Thanks")
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789"
_RESUME = Option("resume", "Resume", "Resumed")
_UNWATCHED = 5.0  # times the caution, since such a page asks again and again
_WHILE_PAUSED = 50.0


def one(question: Question) -> Script:
    yield question


def again(question: Question) -> Question:
    """With its options in another order."""
    shown = [option for option in question.options if option.label]
    return replace(question, kind=Kind.AGAIN, options=tuple(reversed(shown)))


def reliability(rng: np.random.Generator) -> Script:
    targets = [YES_NO[index] for _ in RELIABILITY for index in rng.permutation(2)]
    for has_target in RELIABILITY:
        yield _known(Kind.CHECK, YES_NO, targets.pop() if has_target else None)


def lag_check(rng: np.random.Generator) -> Script:
    options = options_of(_WORDS)
    for index in rng.permutation(len(options))[:2]:
        yield _known(Kind.LAG, options, options[index])


def calibration(rng: np.random.Generator) -> Script:
    """Pages of words and of letters in turn, so that the model knows both."""
    pages = (options_of(_WORDS), tuple(Option(letter, letter) for letter in _LETTERS))
    for number, has_target in enumerate(CALIBRATION):
        options = pages[number % 2]
        yield _known(Kind.CALIBRATION, options, options[rng.integers(len(options))] if has_target else None)


def phrase_page(phrases: Sequence[str]) -> Script:
    question = Question(Kind.PHRASE, "", (*(options_of(phrases) or YES_NO), PAUSE), caution=_UNWATCHED)
    while True:
        if (yield question).picked == PAUSE:
            yield from _paused(Kind.PHRASE)


def spelling(speller: Speller) -> Script:
    while True:
        picked = (yield speller.question()).picked
        if picked == PAUSE:
            yield from _paused(Kind.LETTER)
        elif picked:
            speller.take(picked)


def _paused(kind: Kind) -> Script:
    while (yield Question(kind, "Paused", (_RESUME,), caution=_WHILE_PAUSED)).picked is None:
        pass


def _known(kind: Kind, options: tuple[Option, ...], wanted: Option | None) -> Question:
    text, code = instruction(wanted)
    return Question(kind, text, options, code)
