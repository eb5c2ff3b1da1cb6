from collections import Counter

import numpy as np
import pytest

from eegsieve.pipeline.choosing.pace import FlashGuard, Pace, columns_for
from eegsieve.pipeline.choosing.questions import YES_NO, Kind, Question

LAYOUTS = range(6, 56)  # from the fewest places to the longest alphabet with its commands


@pytest.mark.parametrize("slow", [False, True])
def test_no_option_flashes_more_than_three_times_a_second_or_with_its_neighbour(slow):
    pace, rng = Pace.of_flashes(slow), np.random.default_rng(0)
    for count in LAYOUTS:
        order, times = pace.order(list(map(str, range(count))), rng), [[] for _ in range(count)]
        for turn in range(70):
            places = list(map(int, lit := order.next()))
            if rng.random() < 0.3:  # a turn that is given again makes its options the most urgent
                order.give_again(lit)
            cells = np.array([divmod(place, columns_for(count)) for place in places])
            assert (np.abs(cells[:, None] - cells).max(axis=2) + 2 * np.eye(len(cells)) > 1).all()
            for place in places:
                times[place].append(turn * pace.turn_seconds)
        assert all(later - first > 1 for own in times for first, later in zip(own, own[3:], strict=False))


def test_the_guard_holds_whatever_the_speed():
    rng = np.random.default_rng(0)
    for gap in (0.001, 0.02, 0.15, 0.33):
        guard, times = FlashGuard(), np.cumsum(rng.uniform(0, 2 * gap, 3000))
        shown = np.array([now for now in times if guard.allows([0], now)])
        assert len(shown) > 3 and (shown[3:] - shown[:-3]).min() > 1


@pytest.mark.parametrize("pace", [Pace(4.0), Pace.of_flashes()])
@pytest.mark.parametrize("count", [7, 8, 12, 33])
def test_every_option_gets_its_share_and_can_be_told_from_every_other(pace, count):
    codes = list(map(str, range(count)))
    order = pace.order(codes, np.random.default_rng(count))
    turns = [order.next() for _ in range(pace.most_turns(count))]
    had = Counter(code for lit in turns for code in lit)
    assert len(had) == count and max(had.values()) - min(had.values()) <= 1
    assert len({tuple(code in lit for lit in turns) for code in codes}) == count


def test_neither_yes_nor_no_always_comes_first():
    firsts = Counter(Pace(4.0).order(("yes", "no"), np.random.default_rng(seed)).next() for seed in range(100))
    assert 35 < firsts["yes",] < 65


def test_among_flashes_yes_and_no_are_rare_and_apart():
    filled = Pace.of_flashes().filled(Question(Kind.QUESTION, "", YES_NO))
    assert [option.label for option in filled.options] == ["Yes", "", "No", "", "", ""]
    assert list(filled.weights().values()) == [1, 0, 1, 0, 0, 0]


def test_an_option_whose_turn_did_not_count_is_owed_another():
    order = Pace(4.0).order(("yes", "no"), np.random.default_rng(0))
    counted = Counter()
    for turn in range(30):
        lit = order.next()
        if lit == ("yes",) and turn < 10:
            order.give_again(lit)
        else:
            counted.update(lit)
    assert abs(counted["yes"] - counted["no"]) <= 1
