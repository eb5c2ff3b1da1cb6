"""What "0.99 sure" promises, on scores that are unkind in the ways that real ones are."""

import numpy as np
import pytest
from scipy import signal, stats

from eegsieve.pipeline import InputError
from eegsieve.pipeline.choosing.evidence import ANY_RESPONSE, IMAGERY_RESPONSE, Evidence
from eegsieve.pipeline.choosing.pace import Pace

NOISES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "drifting": lambda rng, n: rng.normal(size=n) + rng.normal(0, 1.5) * np.linspace(-1, 1, n),
    "correlated": lambda rng, n: signal.lfilter([0.8], [1, -0.6], rng.normal(size=n + 10))[10:],
    "heavy-tailed": lambda rng, n: rng.standard_t(3, n) / 1.3,
}
ROADS = {"imagery": (Pace(4.0), IMAGERY_RESPONSE, 2, 0.0), "flashes": (Pace.of_flashes(), ANY_RESPONSE, 7, None)}


def picks(count, noise, response, road="imagery", wanted="0", level=0.0, options=None, sure=0.99):
    pace, sizes, usual, rest = ROADS[road]
    rng, codes = np.random.default_rng(0), [str(code) for code in range(options or usual)]
    for _ in range(count):
        evidence, order = Evidence(codes, sure, sizes, rest=rest), pace.order(codes, rng)
        for score in NOISES[noise](rng, pace.most_turns(len(codes))):
            lit = order.next()
            if evidence.add(lit, level + score + response * (wanted in lit)):
                break
        yield evidence


def is_within(count, total, promise):
    """Not so many that the promise is shown to be broken."""
    return stats.binom.sf(count - 1, total, promise) > 0.02


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize(("road", "count"), [("imagery", 250), ("flashes", 60)])
def test_someone_who_does_not_answer_or_a_decoder_at_chance_gets_no_answer(noise, road, count):
    assert is_within(sum(each.picked is not None for each in picks(count, noise, 0.0, road)), count, 0.01)


@pytest.mark.parametrize("noise", NOISES)
def test_a_weak_decoder_is_seldom_wrong(noise):
    picked = [each.picked for each in picks(150, noise, 1.5)]
    assert picked.count("0") > 50 and is_within(picked.count("1"), 150, 0.01)


def test_nothing_is_picked_before_every_option_has_had_a_turn():
    evidence, rng = Evidence(("a", "b", "c")), np.random.default_rng(0)
    for lit in "ab" * 20:
        evidence.add(lit, rng.normal(10 * (lit == "a")))
    assert evidence.picked is None and evidence.add("c", 0.0) == "a"


def test_one_artifact_cannot_pick_an_option_however_often_the_others_were_lit():
    evidence, rng = Evidence(("a", "b")), np.random.default_rng(0)
    for score in rng.normal(size=40):
        evidence.add("b", score)
    assert evidence.add("a", 12.0) is None and evidence.chances()[0] > 0.99


def test_yes_and_no_are_equally_often_right():
    """With the names swapped, the same scores give the same outcome. Which of them comes first is left to chance."""
    rng, right = np.random.default_rng(0), {"yes": [], "no": []}
    for _ in range(60):
        scores, is_wanted = NOISES["drifting"](rng, 24), np.roll(np.arange(24) % 2, rng.integers(2))
        for wanted, other in (("yes", "no"), ("no", "yes")):
            evidence = Evidence(("yes", "no"), response=IMAGERY_RESPONSE, rest=0.0)
            for score, acts in zip(scores, is_wanted, strict=True):
                evidence.add([wanted if acts else other], score + 1.8 * acts)
            right[wanted].append(evidence.picked == wanted)
    assert right["yes"] == right["no"] and 20 < sum(right["yes"]) < 60


def test_a_day_on_which_rest_looks_like_acting_gives_no_answer():
    assert is_within(sum(each.picked is not None for each in picks(200, "normal", 0.0, level=3.0)), 200, 0.01)


def test_eight_options_cost_far_less_than_four_times_two():
    two, eight = (np.median([each.turns for each in picks(40, "normal", 2.5, options=count)]) for count in (2, 8))
    assert eight < 2.2 * two


def test_a_surer_answer_takes_longer():
    quick, slow = (np.mean([each.turns for each in picks(40, "normal", 2.0, sure=sure)]) for sure in (0.9, 0.999))
    assert slow > 1.3 * quick


def test_the_language_never_picks_without_the_eeg():
    rng, codes = np.random.default_rng(0), list("abcdefg")
    for _ in range(20):
        evidence, order = Evidence(codes, prior={"a": 1.0}), Pace.of_flashes().order(codes, rng)
        assert not any(evidence.add(order.next(), score) for score in np.tile(rng.normal(size=1), 84))
    assert evidence.chances()[0] < 0.6


def test_the_scale_of_the_scores_does_not_matter():
    scores, chances = np.random.default_rng(1).normal(size=12), []
    for gain, offset in ((1, 0), (1e-3, 50), (1e4, -1e6)):
        evidence = Evidence("ab")
        for turn, score in enumerate(scores):
            evidence.add("ab"[turn % 2], gain * (score + turn % 2) + offset)
        chances.append(evidence.chances())
    assert np.allclose(chances, chances[0], atol=1e-4)


def test_a_setting_that_promises_nothing_is_refused():
    with pytest.raises(InputError, match="--sure"):
        Evidence("ab", 0.5)
