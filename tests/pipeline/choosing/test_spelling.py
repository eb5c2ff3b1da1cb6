import pytest

from eegsieve.pipeline import InputError
from eegsieve.pipeline.choosing.spelling import ALPHABET, Speller, Vocabulary, checked_alphabet, word_shares

WORDS = {"WATER": 0.5, "WANT": 0.3, "HELP": 0.2}


def pick(speller, label):
    option = next(option for option in speller.question().options if option.label == label)
    speller.take(option)
    return option


def test_a_suggestion_completes_the_word_and_delete_takes_all_of_it_back():
    speller = Speller(ALPHABET, Vocabulary(WORDS))
    sent = [pick(speller, label).sent for label in ("W", "WATER")]
    assert (sent, speller.text) == (["w", "ater "], "WATER ")
    assert (pick(speller, "Delete").sent, speller.text) == ("\b" * 5, "W")


def test_any_name_can_be_spelt_and_is_then_suggested():
    speller = Speller(checked_alphabet("zoë+ x"), Vocabulary(WORDS))
    for letter in "ZOË+":
        question = speller.question()
        assert min(question.prior.values()) > 0.3 / len(question.options)
        assert not any(sign in option.code for option in question.options for sign in "+ /")
        pick(speller, letter)
    assert pick(speller, "Speak").said == "Zoë+" and speller.text == ""
    assert speller.question().options[0].label == "ZOË+"


def test_a_likely_letter_weighs_more():
    speller = Speller(ALPHABET, Vocabulary(word_shares("en")), "Q")
    prior = speller.question().prior
    assert prior["U"] > 5 * prior["X"] > 0


def test_an_alphabet_of_one_sign_is_refused():
    with pytest.raises(InputError, match="2 to 48"):
        checked_alphabet("a A")
