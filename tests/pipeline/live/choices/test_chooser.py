"""The chooser sees no label and no future, and does not care how the signal is cut."""

from dataclasses import replace

import numpy as np
import pytest
import switches
from talks import Talk, calibration, flash_model

from eegsieve.pipeline import Chooser, Controller, InputError, cut_trials, train, train_choices
from eegsieve.pipeline.choosing import scripts
from eegsieve.pipeline.choosing.questions import YES_NO, Kind, Question
from eegsieve.pipeline.eeg.choices import choices_in
from eegsieve.pipeline.live.choices.replaying import replay_choices


@pytest.fixture(scope="module", params=["flashes", "switch"])
def case(request, tmp_path_factory):
    if request.param == "flashes":
        return flash_model(), calibration(2)
    talk = Talk(tmp_path_factory.mktemp("talk"), switches.trained().model, switches.PERSON)
    talk.ask("No"), talk.ask("Yes")
    return switches.trained().model, replace(talk.end(), path=None)


def replayed(model, recording):
    return [(each.pick.picked, each.pick.turns) for each in replay_choices(model, [recording]).choices]


def fed(model, recording, rng, largest):
    chooser, values, at, picks = Chooser(model, recording.channels, recording.sfreq), recording.read(), 0, []

    def feed_until(stop):
        nonlocal at
        while at < stop:
            chooser.feed(values[:, at : (at := min(at + rng.integers(1, largest), stop))])

    choices = choices_in(recording)
    for choice, end in zip(choices, [*(later.sample for later in choices[1:]), recording.samples], strict=True):
        chooser.ask(choice.options)
        for turn in choice.turns:
            feed_until(turn.sample)
            chooser.light(*turn.lit)
        feed_until(end)
        picks.append((chooser.picked, chooser.turns))
    return picks


def test_the_size_of_the_chunks_changes_no_pick(case):
    rng, expected = np.random.default_rng(0), replayed(*case)
    assert any(picked for picked, _ in expected)
    assert fed(*case, rng, 20) == fed(*case, rng, 5000) == expected


def test_the_text_after_ask_changes_no_pick(case):
    model, recording = case
    events = [replace(e, label="ask/no") if e.label.startswith("ask") else e for e in recording.events]
    assert replayed(model, replace(recording, events=tuple(events))) == replayed(*case)


def test_the_signal_after_a_pick_changes_no_pick(case):
    model, recording = case
    first, values = replay_choices(model, [recording]).choices[0].pick, recording.read()
    after = choices_in(recording)[0].turns[0].sample + round(first.took * recording.sfreq)
    values[:, after:] = np.random.default_rng(0).normal(0, 300, values[:, after:].shape)
    assert first.picked and replayed(model, switches.with_signal(recording, values))[0] == (first.picked, first.turns)


def test_a_signal_shifted_against_its_events_gives_no_model_and_no_picks():
    shifted = switches.with_signal(calibration(2), np.roll(calibration(2).read(), 1234, axis=1))
    assert train_choices(shifted).held_out.level == "chance"
    assert not any(picked for picked, _ in replayed(flash_model(), shifted))


def test_slow_turns_train_a_model_too(tmp_path):
    talk = Talk(tmp_path, switches.trained().model, switches.PERSON)
    talk.run(*(scripts.one(Question(Kind.CHECK, "", YES_NO, wanted)) for wanted in ("yes", "no") * 2))
    model = train_choices(talk.end(), task="right")
    later = Talk(tmp_path, model, switches.PERSON, seed=3)
    assert later.ask("No").text == "No"


def test_what_cannot_answer_is_refused_with_the_remedy(simulated):
    with pytest.raises(InputError, match="one is called rest"):
        Chooser(train(cut_trials([simulated]), "csp"))
    with pytest.raises(InputError, match="ask/OPTION"):
        train_choices(simulated)
    with pytest.raises(InputError, match="`ask` first"):
        Chooser(flash_model()).light("yes")
    with pytest.raises(InputError, match="only after a flash"):
        Controller(flash_model())
    with pytest.raises(InputError, match="list of options"):
        Chooser(flash_model()).ask("yes")


def test_the_command_line_trains_and_replays(cli, tmp_path):
    model = tmp_path / "m.eegsieve"
    assert cli("train", calibration().path, "--choices", "--out", model, "--json").json["verdict"]["level"] == "usable"
    found = cli("replay", model, calibration(2).path, "--choices", "--json").json
    assert [each["picked"] or "-" for each in found["choices"]] == [each["wanted"] for each in found["choices"]]
    assert "usual time" in cli("replay", model, calibration(2).path, "--choices", "--check-lag").err
    assert "was trained on" in cli("replay", model, calibration().path, "--choices").err
