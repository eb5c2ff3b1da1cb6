"""What a step's offer leads to, with the real headset and jobs but without the tabs."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QInputDialog
from rigs import brief
from talks import WATCHER, flash_model

from eegsieve.app.sitting import headset
from eegsieve.pipeline.acquire.runs.storage import sidecar_of
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson
from eegsieve.pipeline.acquire.sources.virtual import SimulatorSource
from eegsieve.pipeline.choosing.pace import SLOW_FLASH_SECONDS
from eegsieve.pipeline.choosing.questions import YES_NO
from eegsieve.pipeline.live.choices.log import read_log
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.setup import Setup
from eegsieve.pipeline.sitting.state import Activity, Aim
from eegsieve.pipeline.sitting.steps import Action, Offer, step_towards


@pytest.fixture
def connected(driver, wait):
    driver.headset.set_speed(30.0)
    driver.headset.connect_to(Address("simulator"))
    wait(lambda: driver.state.electrodes)
    return driver


def test_nothing_flashes_unwarned_once_the_code_brings_a_record_of_epilepsy(connected, settle, tmp_path):
    (theirs := Participant(tmp_path / "SIM1")).save_setup(Setup(photosensitive=True, slow=True, model=""))
    connected.change(road="flashes", photosensitive=False)
    connected.perform(step_towards(Aim.RECORD, connected.state).main)
    settle()
    assert connected.state.code == "SIM1" and connected.state.activity == Activity.NOTHING
    assert "seizure" in connected.message[0] and "seizure" in step_towards(Aim.RECORD, connected.state).main.question
    assert theirs.setup().photosensitive and theirs.setup().slow


@pytest.fixture
def later_day(driver, wait, tmp_path, monkeypatch):
    """P01 is connected, has a model for flashes, and wants to say No. Gives the answers as they come."""
    source = SimulatorSource(SimulatedPerson(replace(WATCHER, day=1, p300=24.0), seed=3))
    source.wish = "No"
    monkeypatch.setattr(headset, "make_source", lambda *_, **__: source)
    (theirs := Participant(tmp_path / "P01")).save_setup(
        Setup(road="flashes", photosensitive=False, model="m.eegsieve")
    )
    flash_model().save(theirs.folder / "m.eegsieve")
    driver.participants.take_up(theirs, guided=True, connect=False)
    wait(lambda: driver.state.model)
    driver.headset.set_speed(100.0)
    driver.headset.connect_to(Address("simulator"))
    wait(lambda: driver.state.is_ready)
    answers = []
    driver.conversation.answered.connect(answers.append)
    return answers


def converse(driver, wait):
    driver.perform(Offer(Action.CONVERSE, ""))
    wait(lambda: driver.state.activity == Activity.CONVERSING and driver.conversation.status)


def test_on_a_later_day_the_lag_is_measured_once_before_the_first_question(driver, later_day, wait, tmp_path):
    converse(driver, wait)
    driver.conversation.ask("Are you in pain?", YES_NO)
    wait(lambda: len(later_day) == 3)
    driver.conversation.ask_again()
    wait(lambda: len(later_day) == 4)
    entries = read_log(tmp_path / "P01" / "P01_run-01.vhdr").entries
    assert [entry.kind for entry in entries] == ["lag", "lag", "question", "again"]
    assert [(entry.answer, entry.lag) for entry in entries[2:]] == [("No", driver.state.lag)] * 2
    assert driver.state.lag == pytest.approx(driver.headset.acquisition.source.person.evoked.lag, abs=0.03)


def test_the_days_lag_and_settings_that_are_changed_hold_for_the_next_question(driver, later_day, wait, tmp_path):
    driver.sitting.set_lag(0.056)
    converse(driver, wait)
    driver.change(sure=0.999, slow=True)
    driver.conversation.ask("Are you in pain?", YES_NO)
    wait(lambda: later_day)
    (entry,) = read_log(tmp_path / "P01" / "P01_run-01.vhdr").entries
    assert (entry.lag, entry.sure) == (0.056, 0.999)
    assert later_day[0].seconds > SLOW_FLASH_SECONDS * (later_day[0].turns - 1)
    driver.perform(Offer(Action.STOP, ""))
    wait(lambda: driver.state.is_ready)
    converse(driver, wait)
    assert driver.conversation.last_asked is None  # or it could be put to whoever sits next


def test_on_a_real_headset_a_question_waits_until_it_is_on_the_screen(driver, later_day, wait, monkeypatch):
    monkeypatch.setattr(headset.Headset, "is_real", True)
    monkeypatch.setattr(driver.headset.stage, "present", lambda *_: None)
    converse(driver, wait)
    driver.conversation.ask("Are you in pain?", YES_NO)
    wait(lambda: driver.conversation.status.question)
    cue, acquisition = driver.conversation.status.cue, driver.headset.acquisition
    until = acquisition.received + 20 * WATCHER.sfreq
    wait(lambda: acquisition.received > until)
    assert driver.conversation.status.cue == cue


def test_a_run_that_is_left_unfinished_keeps_its_trials_and_a_note_can_be_added(connected, wait, settle):
    connected.choose_protocol(brief(500))
    connected.perform(Offer(Action.RECORD, ""))
    wait(lambda: connected.runs.status and sum(connected.runs.status.accepted.values()) >= 2)
    connected.headset.release()
    wait(lambda: connected.state.unfinished)
    header, accepted = connected.state.unfinished, connected.runs.status.accepted
    connected.perform(Offer(Action.LEAVE_RUN, ""))
    wait(lambda: connected.jobs.idle and connected.state.aim == Aim.CHECK)
    assert (sidecar_of(header).state, sidecar_of(header).accepted) == ("stopped", accepted)
    assert [run.path for run in connected.workspace.recordings] == [header.resolve()]
    connected.participants.ask_for_note()
    (dialog := connected.window.findChild(QInputDialog)).setTextValue("Too tired")
    dialog.accept()
    settle()
    assert connected.state.participant.notes().endswith(": Too tired\n")
