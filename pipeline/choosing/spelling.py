"""A speller: letters, a few suggested words, delete and speak. The language only weighs the options."""

import heapq
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache

from ..base.errors import InputError
from .questions import Kind, Option, Question

ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
MOST_LETTERS = 48
LANGUAGES = {
    **{"en": "English", "de": "German", "es": "Spanish", "fr": "French", "it": "Italian", "nl": "Dutch"},
    **{"pt": "Portuguese", "ru": "Russian", "": "No word list"},
}
PAUSE = Option("pause", "Pause", "Paused")
SPACE, DELETE, SPEAK = "space", "delete", "speak"
_SUGGESTIONS = 3
_KEPT_WORDS = 30_000
_OWN_WORD = 0.003  # of all that is said, for each of the participant's own words
_BY_LANGUAGE = 0.6  # of the prior; the rest is spread evenly, so that any name can be spelt
_CAUTION = 2.0  # a letter can be deleted, but the page asks again and again


class Vocabulary:
    """Words in capitals, each with how often it is used."""

    def __init__(self, shares: Mapping[str, float], own: Iterable[str] = ()) -> None:
        self._shares = dict(shares)
        self._words = sorted(self._shares)
        for text in own:
            self.learn(text)

    def learn(self, text: str) -> None:
        for word in words_in(text):
            if word not in self._shares:
                self._words.insert(bisect_left(self._words, word), word)
            self._shares[word] = self._shares.get(word, 0.0) + _OWN_WORD

    def beginning_with(self, prefix: str) -> dict[str, float]:
        start, stop = bisect_left(self._words, prefix), bisect_left(self._words, prefix + "\U0010ffff")
        return {word: self._shares[word] for word in self._words[start:stop]}


def words_in(text: str) -> list[str]:
    return [word for each in text.upper().split() if (word := each.strip(".,;:!?\"'“”"))]


@cache
def word_shares(language: str) -> dict[str, float]:
    """From pyspellchecker's lists, which count the words of films' subtitles. It takes a moment."""
    if not language:
        return {}
    from spellchecker import SpellChecker

    counts = Counter(SpellChecker(language=language).word_frequency.dictionary).most_common(_KEPT_WORDS)
    total = sum(count for _, count in counts)
    return {word.upper(): count / total for word, count in counts}


def checked_alphabet(text: str) -> str:
    """Each sign once, in capitals where there is one for it."""
    signs = (sign.upper() if len(sign.upper()) == 1 else sign for sign in text if sign.isprintable() and sign != " ")
    alphabet = "".join(dict.fromkeys(signs))
    if not 2 <= len(alphabet) <= MOST_LETTERS:
        raise InputError(f"An alphabet has 2 to {MOST_LETTERS} different signs, and this has {len(alphabet)}.")
    return alphabet


class Speller:
    def __init__(self, alphabet: str, vocabulary: Vocabulary, text: str = "") -> None:
        self._alphabet, self._vocabulary = alphabet, vocabulary
        self.text = text
        # The text before each pick, so that Delete undoes a whole suggestion.
        self._before = [text[:length] for length in range(len(text))]

    def question(self) -> Question:
        prefix = self.text.rpartition(" ")[2]
        words = self._vocabulary.beginning_with(prefix)
        longer = (word for word in words if len(word) > len(prefix) + 1 and set(word) <= set(self._alphabet))
        suggested = heapq.nlargest(_SUGGESTIONS, longer, key=words.__getitem__)
        options = (*self._suggestions(suggested, prefix), *self._commands(), *self._letters(), self._space())
        prior = self._prior(options, words, prefix)
        return Question(Kind.LETTER, "", options, prior=prior, caution=_CAUTION, typed=self.text)

    def take(self, picked: Option) -> None:
        if picked.code == SPEAK:
            self._vocabulary.learn(self.text)
            self.text, self._before = "", []
        elif picked.code == DELETE:
            self.text = self._before.pop() if self._before else ""
        else:
            self._before.append(self.text)
            self.text += picked.sent.upper()

    def _suggestions(self, words: list[str], prefix: str) -> list[Option]:
        offered = [(word, word.lower(), f"{word[len(prefix) :].lower()} ") for word in words]
        offered += [("", "", "")] * (_SUGGESTIONS - len(words))
        return [Option(f"word{number}", *texts) for number, texts in enumerate(offered, 1)]

    def _commands(self) -> list[Option]:
        undone = len(self.text) - len(self._before[-1]) if self._before else 0
        speak = Option(SPEAK, "Speak", self.text.strip().capitalize(), "" if self.text.endswith(" ") else " ")
        return [Option(DELETE, "Delete", "Deleted", "\b" * undone), speak if self.text else Option(SPEAK, ""), PAUSE]

    def _letters(self) -> list[Option]:
        return [Option(_code_of(letter), letter, letter, letter.lower()) for letter in self._alphabet]

    def _space(self) -> Option:
        return Option(SPACE, "Space", self.text.rpartition(" ")[2].lower(), " ")

    def _prior(self, options: tuple[Option, ...], words: Mapping[str, float], prefix: str) -> dict[str, float]:
        offered = {option.label: option.code for option in options if option.code.startswith("word")}
        likely = dict.fromkeys((option.code for option in options), 0.0)
        for word, share in words.items():
            code = offered.get(word) or (SPACE if word == prefix else _code_of(word[len(prefix)]))
            if code in likely:
                likely[code] += share
        total = sum(likely.values()) or 1.0
        return {code: _BY_LANGUAGE * share / total + (1 - _BY_LANGUAGE) / len(likely) for code, share in likely.items()}


def _code_of(sign: str) -> str:
    return sign if sign.isascii() and sign.isalnum() else f"u{ord(sign):x}"
