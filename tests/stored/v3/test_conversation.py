"""A participant of version 2, with a model for flashes and a conversation's log of version 1. Never made anew."""

import shutil
from pathlib import Path

import pytest

from eegsieve.pipeline import read
from eegsieve.pipeline.live.choices.replaying import replay_choices
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.history import history_of
from eegsieve.pipeline.participants.record import open_record


@pytest.fixture
def participant(tmp_path):
    return Participant(shutil.copytree(Path(__file__).parent / "V3", tmp_path / "V3"))


def test_the_settings_are_whole(participant):
    setup = participant.setup()
    assert (setup.road, setup.sure, setup.can_see, setup.photosensitive, setup.slow) == (
        "flashes",
        0.995,
        True,
        False,
        True,
    )
    assert (setup.alphabet, setup.language, setup.words) == ("ABCÄÖÜß", "de", ("MÜDE",))
    assert setup.phrases == ("Wasser, bitte", "Musik", "Müde")


def test_the_log_is_whole_and_the_model_gives_its_answers_again(participant):
    (log,), model = history_of(participant).conversations, open_record(participant).model
    said = [(entry.question, entry.answer) for entry in log.entries]
    assert said == [("Are you warm?", "No"), ("Was möchten Sie?", "Wasser, bitte")]
    assert model.identity == log.heading.model and model.held_out.questions.right == 10
    assert [choice.pick.picked for choice in replay_choices(model, [read(log.run)]).choices] == ["no", "p1"]
