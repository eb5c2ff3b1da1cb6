"""Whatever breaks into a question, no answer rests on it and nothing is lost."""

from dataclasses import replace

import pytest
import switches
from talks import Talk, calibration, flash_model

from eegsieve.pipeline import Chooser, InputError, read
from eegsieve.pipeline.acquire.cues import Phase
from eegsieve.pipeline.acquire.sources.source import SourceEnded
from eegsieve.pipeline.choosing import scripts
from eegsieve.pipeline.choosing.questions import YES_NO, Answer, Kind, Question
from eegsieve.pipeline.choosing.spelling import ALPHABET, Speller, Vocabulary
from eegsieve.pipeline.eeg.choices import choices_in
from eegsieve.pipeline.live.choices.log import log_path, read_log
from eegsieve.pipeline.live.choices.replaying import replay_choices


def asking(folder, wish="", by_imagery=False):
    talk = Talk(folder, switches.trained().model, switches.PERSON) if by_imagery else Talk(folder, flash_model())
    talk.source.wish = wish
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    return talk


def order(talk, what):
    talk.acquisition.tell(talk.session, what)
    talk.acquisition.step()


def onsets(recording, kind):
    return [event.sample for event in recording.events if event.label.startswith(kind)]


def test_no_flash_counts_across_lost_samples_and_the_file_knows_of_them(tmp_path):
    talk = asking(tmp_path)
    talk.go_on(lambda: False, 4)
    gap, read_on = talk.session.recorder.samples, talk.source.read
    talk.source.read = lambda most: replace(read_on(most), gaps=(0,))
    talk.acquisition.step()
    talk.source.read = read_on
    talk.go_on(lambda: False, 3)
    recording, window = talk.end(), flash_model().samples
    assert recording.breaks == (gap,)
    assert [at for at in onsets(recording, "skipped") if at < gap < at + window]
    assert not [at for at in onsets(recording, "lit") if at < gap < at + window]


@pytest.mark.parametrize("model", [flash_model, lambda: switches.trained().model], ids=["flashes", "switch"])
def test_a_chooser_uses_no_turn_that_spans_a_gap(model):
    run = calibration() if model is flash_model else switches.run_of(1)
    turns = []
    for has_gap in (False, True):
        chooser = Chooser(model(), run.channels, run.sfreq)
        chooser.feed(run.read(0, 1000))
        chooser.ask(["yes", "no"])
        chooser.light("yes")
        chooser.feed(run.read(1000, 1060))
        if has_gap:
            chooser.gap()
        chooser.feed(run.read(1060, 2000))
        turns.append(chooser.turns)
    assert turns == [1, 0]


def test_a_replay_uses_no_turn_that_spans_a_gap():
    run = replace(calibration(), path=None)
    breaks = tuple(turn.sample + 1 for turn in choices_in(run)[0].turns)
    first, second = (each.pick for each in replay_choices(flash_model(), [replace(run, breaks=breaks)]).choices[:2])
    assert (first.picked, first.turns, second.outcome) == (None, 0, "right")


def test_a_flash_that_the_screen_did_not_show_does_not_count(tmp_path):
    talk = Talk(tmp_path, flash_model(), confirming=True)
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    for _ in range(60):
        cue = talk.session.cue
        tell = talk.session.not_shown if cue.phase == Phase.FLASH and cue.page.lit == (0,) else talk.session.shown
        order(talk, lambda now, tell=tell, cue=cue: tell(cue.serial, now))
    assert {event.label for event in talk.end().events} >= {"skipped/yes", "lit/no"}
    assert not onsets(read(talk.header), "lit/yes")


def flashing(folder):
    """A question whose second flash is cued, and waits for the screen. The first is still to be scored."""
    talk = Talk(folder, flash_model(), confirming=True)
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    for _ in range(2):
        show(talk)
        serial = talk.session.cue.serial
        while talk.session.cue.serial == serial:
            talk.acquisition.step()
    assert talk.session.cue.phase == Phase.FLASH
    return talk


def show(talk):
    talk.session.shown(talk.session.cue.serial, talk.session.recorder.samples)


def fates(talk):
    """Of the turns so far, once their signal has come."""
    talk.go_on(lambda: False, 2)
    return [kind for event in talk.end().events if (kind := event.label.partition("/")[0]) != "ask"]


def late(talk):
    talk.go_on(lambda: False, 0.2)
    show(talk)


def while_the_clock_is_in_doubt(talk):
    talk.session.doubt(True)
    show(talk)
    talk.session.doubt(False)


def in_a_stretch_that_never_came(talk):
    show(talk)
    now = talk.session.recorder.samples
    talk.session.gap(now, now + 5)


def twice_for_the_cue_before(talk):
    talk.session.shown(talk.session.cue.serial - 1, talk.session.recorder.samples)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (show, ["lit", "lit"]),
        (late, ["lit", "skipped"]),
        (while_the_clock_is_in_doubt, ["skipped", "skipped"]),
        (in_a_stretch_that_never_came, ["skipped", "skipped"]),
        (twice_for_the_cue_before, ["lit"]),
    ],
)
def test_a_flash_counts_only_if_its_moment_is_known(tmp_path, shown, expected):
    shown(talk := flashing(tmp_path))
    assert fates(talk) == expected


@pytest.mark.parametrize("interruption", ["pause", "cancel"])
def test_a_flash_whose_response_is_broken_into_does_not_count(tmp_path, interruption):
    order(talk := flashing(tmp_path), getattr(talk.session, interruption))
    assert fates(talk) == ["skipped"]


def test_the_last_flashes_of_a_question_do_not_count_for_the_next(tmp_path):
    talk = asking(tmp_path, "Yes")
    talk.go_on(lambda: talk.answers)
    talk.go_on(lambda: False, 2)
    recording = talk.end()
    assert len(onsets(recording, "lit")) == talk.answers[0].turns and onsets(recording, "skipped")


def test_nothing_is_asked_while_the_signal_is_lost_whatever_the_operator_does(tmp_path):
    talk = asking(tmp_path)
    talk.session.stalled(True)
    since = len(talk.statuses)
    for what in (talk.session.pause, talk.session.resume):
        order(talk, what)
    talk.begin(scripts.one(Question(Kind.QUESTION, "", YES_NO)))
    talk.go_on(lambda: False, 3)
    assert {status.cue.phase for status in talk.statuses[since:]} == {Phase.PAUSED}
    talk.session.stalled(False)
    talk.go_on(lambda: talk.session.cue.phase == Phase.FLASH, 10)
    assert talk.session.cue.phase == Phase.FLASH


def test_nothing_flashes_in_a_pause_and_the_question_then_goes_on(tmp_path):
    talk = asking(tmp_path, "No")
    talk.go_on(lambda: talk.session.cue.phase == Phase.FLASH)
    order(talk, talk.session.pause)
    talk.go_on(lambda: False, 10)
    assert talk.statuses[-1].paused and not talk.answers
    order(talk, talk.session.resume)
    talk.go_on(lambda: talk.answers)
    assert talk.answers[0].text == "No"


def test_after_a_pause_no_turn_of_imagery_begins_before_its_option_is_named_again(tmp_path):
    talk = asking(tmp_path, by_imagery=True)
    talk.go_on(lambda: talk.session.cue.phase == Phase.PREPARE)
    order(talk, talk.session.pause)
    order(talk, talk.session.resume)
    talk.go_on(lambda: talk.session.cue.phase == Phase.TASK)
    assert [status.cue.phase for status in talk.statuses[-4:]] == [Phase.PAUSED, Phase.ASK, Phase.PREPARE, Phase.TASK]


def test_the_person_is_told_when_turn_after_turn_is_spoilt(tmp_path):
    talk = asking(tmp_path, by_imagery=True)
    talk.source.spoil = lambda values: values[4].fill(0)
    talk.go_on(lambda: talk.session.cue.phase == Phase.PAUSED, 60)
    assert "signal is poor" in talk.session.cue.text


def test_a_headset_that_is_gone_leaves_the_run_and_a_log_that_says_so(tmp_path):
    talk = asking(tmp_path)
    talk.go_on(lambda: False, 4)
    talk.session.end(cause := SourceEnded("It is gone."))
    (entry,) = read_log(talk.header).entries
    assert (entry.picked, entry.note, talk.statuses[-1].cause) == (None, "The signal was lost.", cause)
    assert read(talk.header).seconds >= 4


def test_an_answer_that_cannot_be_logged_is_not_sent_and_the_run_is_kept(tmp_path):
    talk = asking(tmp_path, "Yes")
    log_path(talk.header).mkdir()
    talk.go_on(lambda: talk.session.done, 60)
    assert isinstance(cause := talk.statuses[-1].cause, InputError) and "Make room" in str(cause)
    assert not talk.texts and onsets(read(talk.header), "lit")


def test_a_paused_speller_types_nothing_until_it_is_resumed():
    script = scripts.spelling(Speller(ALPHABET, Vocabulary({})))
    asked = [next(script)]
    for code in ("A", "pause", "B", "resume"):
        asked.append(script.send(Answer(asked[-1], asked[-1].option(code), 9, 2.0, "")))
    assert [question.typed for question in asked] == ["", "A", None, None, "A"]
