import pytest

from eegsieve.pipeline.choosing.tally import ChoiceTally, Pick
from eegsieve.pipeline.eeg.choices import NOTHING
from eegsieve.pipeline.live.choices.lag import Lag

RIGHT, WRONG, UNANSWERED = (Pick("yes", picked, 9) for picked in ("yes", "no", None))


@pytest.mark.parametrize(
    ("picks", "mood", "advice"),
    [
        ([RIGHT] * 4 + [Pick(NOTHING, None, 9), Pick(None, "no", 9)], "good", "cannot rule out"),
        ([RIGHT, UNANSWERED], "warn", "unanswered"),
        ([RIGHT] * 30 + [WRONG], "bad", "Do not trust"),
        ([RIGHT] * 30 + [Pick(NOTHING, "yes", 9)], "bad", "Do not trust"),
    ],
)
def test_one_wrong_or_unasked_answer_spoils_the_day(picks, mood, advice):
    tally = ChoiceTally.of(picks)
    assert tally.mood == mood and advice in tally.advice


def test_many_right_answers_do_not_make_up_for_wrong_ones():
    assert ChoiceTally.of([RIGHT] * 16 + [UNANSWERED] * 2).is_good
    assert not ChoiceTally.of([RIGHT] * 16 + [WRONG] * 2).is_good


@pytest.mark.parametrize(
    ("lag", "words"), [(Lag(0.048), "48 ms later"), (Lag(-0.04), "40 ms earlier"), (Lag(is_clear=False), "no clear")]
)
def test_a_lag_is_told_with_its_direction(lag, words):
    assert words in lag.sentence
