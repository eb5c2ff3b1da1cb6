"""What the window tells someone who has not read the manual."""

from dataclasses import replace

import pytest

from eegsieve.app.services import sound
from eegsieve.app.tabs.live.decisions import DecisionView
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.decider import Decision
from eegsieve.pipeline.live.switch.training import train_switch
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.setup import Setup

TRAITS = Traits(("C3", "Cz", "C4", "P3"), 125.0, effect=0.9)


@pytest.fixture(scope="module")
def run():
    return simulate(("grasp", "rest"), 9, TRAITS, 1, rest_seconds=3)


@pytest.fixture(scope="module")
def switch(run):
    return train_switch([run], Selection(), "rest", 1.0).model


def test_the_participants_page_shows_who_is_sitting_and_leads_back(user, tmp_path):
    for code in ("P01", "P02"):
        Participant(tmp_path / code).save_setup(Setup())
    user.window.show_home()
    home = user.window.home
    assert not home.back.isVisible()
    home.sit_with(Participant(tmp_path / "P02"))
    user.wait(lambda: user.state.code == "P02")
    user.click(user.window.guide.who)
    user.wait(lambda: home.record.title.text() == "P02")
    user.click(home.back)
    assert user.window.tabs.record.isVisible()


def test_whose_data_and_whose_model_are_in_use_stays_in_sight(user, run, switch, tmp_path):
    user.workspace.add([replace(run, participant="P01", path=tmp_path / "a", simulated=False)])
    user.window.driver.sitting.try_model(switch.made_of([replace(run, participant="P07")]), None)
    assert user.window.guide.bar.whose.text().startswith("1 recording of P01  ·  P07's switch, trained on")


def test_openvibes_events_can_be_told_apart(user, run):
    long = {"grasp": "OVTK_GDF_Correct", "rest": "OVTK_StimulationId_Beep"}
    events = tuple(replace(event, label=long[event.label]) for event in run.events if event.label in long)
    user.workspace.add([replace(run, events=events, classes={})])
    user.wait()
    table = user.window.data_panel.classes.table
    assert [table.topLevelItem(row).text(0) for row in range(2)] == ["Correct", "Beep"]
    user.workspace.select(classes={})
    user.click_row(table, table.topLevelItem(0), tick=True)
    assert user.workspace.selection.classes == {"OVTK_GDF_Correct": "Correct"}


def test_the_highlighted_recording_is_the_one_shown_first(user, run, tmp_path):
    other = simulate(("grasp", "rest"), 2, TRAITS, 2)
    user.workspace.add([replace(run, path=tmp_path / "a"), replace(other, path=tmp_path / "b")])
    assert user.window.data_panel.recordings.list.currentRow() == 0


def test_a_thought_that_is_held_is_not_called_resting(qtbot, switch):
    qtbot.addWidget(view := DecisionView())
    for level, words in ((0.9, "Resting"), (1.2, "Waiting for rest")):
        view.show_decision(switch, Decision(0, None, smoothed=(0.5, 0.5), levels=(level,)), 0, None)
        assert view.verdict.text() == words


def test_a_source_that_is_sped_up_says_why_it_is_silent(user, person, monkeypatch):
    monkeypatch.setattr(sound.Sound, "missing", "")
    record, said = user.show("record"), []
    record.headset.stage.sound_changed.connect(said.append)
    user.follow_guide("Connect")
    user.wait(lambda: user.state.is_ready)
    assert "sped up is silent" in said[-1]
    record.headset.set_speed(1.0)
    assert said[-1] == ""
