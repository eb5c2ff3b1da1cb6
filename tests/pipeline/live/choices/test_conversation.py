"""Whole conversations with a simulated person, and their records."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import switches
from talks import WATCHER, Talk, calibration, flash_model

from eegsieve.pipeline import cut_trials, train
from eegsieve.pipeline.acquire.cues import Phase
from eegsieve.pipeline.choosing import scripts
from eegsieve.pipeline.choosing.pace import FIXED_ROUNDS
from eegsieve.pipeline.choosing.questions import YES_NO, Kind, Question, options_of
from eegsieve.pipeline.choosing.spelling import ALPHABET, Speller, Vocabulary
from eegsieve.pipeline.eeg.choices import choices_in
from eegsieve.pipeline.live.choices.log import read_log
from eegsieve.pipeline.live.choices.replaying import replay_choices
from eegsieve.pipeline.live.choices.session import LOST
from eegsieve.pipeline.roads import ROADS

PHRASES = ("Water", "Turn me", "Too hot", "Too cold", "Nurse", "Music", "<b>Thanks</b>", "=1+1")


def two_class_model():
    return train(cut_trials([switches.run_of(1), switches.run_of(2)]), "tangent")


@pytest.mark.parametrize(
    ("model", "traits"),
    [(flash_model, WATCHER), (lambda: switches.trained().model, switches.PERSON), (two_class_model, switches.PERSON)],
    ids=["flashes", "switch", "two classes"],
)
def test_answers_are_right_and_the_log_and_a_replay_give_the_same(tmp_path, model, traits):
    talk = Talk(tmp_path, model := model(), traits)
    said = [talk.ask("No"), talk.ask(""), talk.ask("=1+1", options_of(PHRASES if traits is WATCHER else PHRASES[-3:]))]
    assert [answer.text for answer in said] == ["No", "No answer", "=1+1"]
    recording = talk.end()
    assert [entry.answer for entry in read_log(talk.header).entries] == ["No", "", "=1+1"]
    replayed = [each.pick for each in replay_choices(model, [recording]).choices]
    assert [(pick.picked, pick.turns) for pick in replayed] == [(a.picked and a.picked.code, a.turns) for a in said]
    assert model.held_out.suits_questions


def test_a_calibration_takes_about_three_minutes_and_is_judged_on_whole_choices():
    tally = flash_model().held_out.questions
    assert 120 < calibration().seconds < 200
    assert (flash_model().held_out.level, tally.right, tally.wrong, tally.ignored) == ("usable", 10, 0, 2)


def test_a_calibration_ends_early_only_once_it_is_good_enough():
    is_enough = ROADS["flashes"].is_enough
    assert is_enough(calibration().path, 8) and not is_enough(calibration().path, 7)
    assert not is_enough(calibration(p300=0.0, blinks_at_targets=0.9).path, 11)


def test_asking_again_begins_with_the_other_option(tmp_path):
    talk = Talk(tmp_path, flash_model())
    question = talk.ask("Yes").question
    for _ in range(12):
        talk.run(scripts.one(question := scripts.again(question)))
    assert all(one.turns[0].lit != later.turns[0].lit for one, later in pairwise(choices_in(talk.end())))


def test_the_participant_sees_nothing_of_the_evidence(tmp_path):
    def shown(wish):
        (talk := Talk(tmp_path, flash_model())).ask(wish)
        return [status.cue for status in talk.statuses if status.cue.phase != Phase.ANSWER][:15]

    assert shown("Yes") == shown("No") == shown("")


def test_turns_on_a_bad_signal_are_given_again_and_do_not_count(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.source.wish = ""
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    talk.go_on(lambda: False, 4)
    talk.source.spoil = lambda values: values[3].fill(0)
    talk.go_on(lambda: False, 4)
    talk.source.spoil = lambda values: None
    talk.go_on(lambda: talk.answers)
    labels = [event.label.partition("/")[0] for event in talk.end().events]
    assert labels.count("skipped") > 15 and labels.count("lit") == talk.answers[0].turns == 72


def test_a_signal_that_stays_bad_is_told_and_gives_no_answer(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.source.spoil = lambda values: values[3].fill(0)
    answer = talk.ask("Yes")
    assert answer.picked is None and "signal" in answer.note


def test_a_lost_signal_is_told_to_the_participant_and_the_question_goes_on(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    talk.go_on(lambda: False, 3)
    talk.session.stalled(True)
    talk.go_on(lambda: False, 20)
    assert talk.statuses[-1].cue.text == LOST and not talk.answers
    talk.session.stalled(False)
    talk.go_on(lambda: talk.answers)
    assert talk.answers[0].text == "Yes"


def test_flashes_whose_place_is_in_doubt_do_not_count(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    talk.session.doubt(True)
    talk.acquisition._each = lambda call, each=talk.acquisition._each: (each(call), talk.session.doubt(True))
    talk.go_on(lambda: False, 9)
    assert not talk.answers and not choices_in(talk.end())[0].turns


def test_a_page_of_phrases_waits_quietly_and_can_be_paused(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.source.wish = ""
    talk.begin(scripts.phrase_page(PHRASES[:5]))
    for wish, seconds in (("", 60), ("Water", 20), ("Pause", 20), ("Nurse", 20), ("Resume", 25), ("Nurse", 20)):
        talk.source.wish = wish
        talk.go_on(lambda wish=wish: wish and not talk.source.wish, seconds)
    assert [answer.text for answer in talk.answers if answer.picked] == ["Water", "Paused", "Resumed", "Nurse"]
    assert talk.texts == ["Water ", "Nurse "]
    assert "No answer" not in {status.cue.text for status in talk.statuses}


def test_a_name_and_a_word_are_spelt_sent_and_logged(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.source.wish = "ZQ WATER"
    talk.begin(scripts.spelling(Speller(ALPHABET, Vocabulary({"WATER": 0.4, "THE": 0.6}))))
    talk.go_on(lambda: not talk.source.wish, 200)
    recording = talk.end()
    assert "".join(talk.texts) == "zq water " and "Zq water" in read_log(talk.header).summary()
    assert all(each.pick.picked == each.logged.picked for each in replay_choices(flash_model(), [recording]).choices)


def test_the_daily_check_measures_another_lag_and_the_replay_follows_it(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.source.person.evoked.lag = 0.09
    talk.run(scripts.lag_check(np.random.default_rng(0)))
    assert talk.statuses[-1].lag.seconds == pytest.approx(0.09, abs=0.017)
    assert [talk.ask(wish).text for wish in ("No", "Yes")] == ["No", "Yes"]
    recording = talk.end()
    with_log, without = (replay_choices(flash_model(), [recording], lag=lag).choices[2:] for lag in (None, 0.0))
    assert [each.pick.picked for each in with_log] == ["no", "yes"] != [each.pick.picked for each in without]
    assert "2 of 2 answers are those of the log" in replay_choices(flash_model(), [recording]).sentence()


def test_no_lag_is_made_up_for_someone_who_shows_no_response(tmp_path):
    talk = Talk(tmp_path, flash_model(), replace(WATCHER, p300=0.0))
    talk.run(scripts.lag_check(np.random.default_rng(0)))
    assert (talk.statuses[-1].lag.is_clear, talk.statuses[-1].lag.seconds) == (False, 0)


def test_todays_reliability_counts_known_and_ignored_questions_and_sends_nothing(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.run(scripts.reliability(np.random.default_rng(0)))
    tally = read_log(talk.header).reliability
    assert (tally.right, tally.wrong, tally.ignored, tally.unasked, talk.texts) == (4, 0, 2, 0, [])


def test_a_page_that_asks_again_and_again_must_be_surer_than_a_question(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.ask("Yes")
    talk.begin(scripts.phrase_page(["Yes", "No"]))
    talk.go_on(lambda: len(talk.answers) == 2)
    assert [entry.sure for entry in read_log(talk.header).entries] == [0.99, 0.998]


def test_the_daily_check_takes_all_its_flashes_and_puts_no_word_in_their_mouth(tmp_path):
    talk = Talk(tmp_path, flash_model())
    talk.run(scripts.lag_check(np.random.default_rng(0)))
    turns = FIXED_ROUNDS * talk.session.pace.turns_a_round(7)
    assert [(answer.picked, answer.turns) for answer in talk.answers] == [(None, turns)] * 2
