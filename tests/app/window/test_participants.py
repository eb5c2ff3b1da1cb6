"""A clinician's days with a participant, by clicks."""

import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from clicking import offered
from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QDialogButtonBox, QInputDialog, QLineEdit

from eegsieve.pipeline import load_model
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.history import history_of
from eegsieve.pipeline.sitting.state import Activity
from eegsieve.widgets.basics import Dialog
from eegsieve.widgets.table_view import TableView

STORED = Path(__file__).parents[2] / "stored"
SHORT = replace(
    load_protocol("switch"), trials_per_task=12, practice_trials=0, opening="", prepare_seconds=1.0, rest_varies=1.0
)


@pytest.fixture
def at_home(start):
    def started():
        QSettings().setValue("geometry", "")  # the program has been started before
        user = start()
        user.window.begin()
        user.wait(lambda: user.window._has_driver)
        return user, user.window.home

    return started


def add_participant(user, home, code):
    user.click(home.new)
    dialog = user.dialog(QInputDialog)
    user.qtbot.keyClicks(dialog.focusWidget(), code)
    user.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))


def add_for_imagery(user, home):
    add_participant(user, home, "P01")
    user.choose_instead("No, or hardly")  # can they see the screen?


def begin_sitting(user, home, index=0):
    user.wait(lambda: home.list.count())
    user.click(home.list.viewport(), home.list.visualItemRect(home.list.item(index)).center())
    user.wait(lambda: home.record.history)
    user.click(home.record.sit)


def gives_a_command(user):
    user.choose_instead("Run the switch")
    live = user.window.tabs.live
    live.headset.set_speed(20.0)
    live.tuning.repeat.setValue(1)  # at this speed, a busy machine would miss a single command
    live.simulated.thought.setCurrentIndex(1)
    user.qtbot.waitUntil(lambda: live.decision.verdict.text() == "grasp", timeout=60_000)
    live.simulated.thought.setCurrentIndex(0)
    live.tuning.repeat.setValue(0)
    return True


def is_calm(user):
    """One main button, and at most eight other controls."""
    kinds, page = (QAbstractButton, QComboBox, QAbstractSpinBox, QLineEdit), user.window.tabs.currentWidget()
    controls = [each for kind in kinds for each in page.findChildren(kind) if each.isVisible()]
    return [each for each in controls if "bold" in each.styleSheet()] == [user.step.main] and len(controls) <= 9


def ticks(user):
    return [step.text() for step in user.window.guide.bar.steps if step.text().startswith("✓")]


def test_two_days_with_a_restart_between_them(at_home, person, tmp_path):
    user, home = at_home()
    add_for_imagery(user, home)
    user.wait(lambda: user.step)
    assert is_calm(user) and not ticks(user)
    user.follow_guide("Connect")
    user.wait(lambda: ticks(user) == ["✓ Electrodes"])
    assert is_calm(user) and not user.window.data_panel.isVisible()
    user.follow_guide("Start recording")
    user.wait(lambda: user.state.assessment and user.step)
    assert user.window.tabs.train.card.word.text() == "Usable" and is_calm(user)
    user.follow_guide("Use it")
    assert gives_a_command(user) and user.clicks <= 8 and is_calm(user)
    assert user.state.model_path.parent == tmp_path / "P01"
    user.workspace.select(excluded_channels=frozenset({"F3"}))
    user.quit()

    user, home = at_home()
    begin_sitting(user, home)
    user.follow_guide("Check today's signal")
    assert gives_a_command(user) and user.clicks <= 4
    live = user.window.tabs.live
    assert live.tuning.adapt.isChecked() and "P01's switch, trained on" in live.card.text()
    assert user.workspace.selection.excluded_channels == {"F3"} and user.window.documents.recent()
    old = user.state.model_path
    live.headset.set_speed(60.0)
    user.follow_guide("Stop")
    assert is_calm(user)
    user.choose_instead("Top up")
    user.wait(lambda: user.state.model_path != old)
    history = history_of(Participant(tmp_path / "P01"))
    (test,) = history.tests
    assert [model.path for model in history.models] == [old, user.state.model_path]
    assert history.setup.model == user.state.model_path.name and history.runs[-1].sidecar.protocol["name"] == "Top-up"
    assert test.model == load_model(old).identity and test.figures["cues"] == 5 and test.figures["hits"] >= 3
    assert user.state.model.origin["runs"] == [*load_model(old).origin["runs"], test.run]
    assert test.sentence in live.lead.message.text()
    user.window.show_home()
    user.wait(lambda: len(home.record.table.table.rows) == len(history.runs) + 3)
    assert len(history.progress().rows) == 3


@pytest.fixture
def trained(at_home, person):
    """P01, with one short run and a switch, in Live."""
    user, home = at_home()
    add_for_imagery(user, home)
    user.follow_guide("Connect")
    user.window.tabs.record.protocols.use(SHORT)
    user.follow_guide("Start recording")
    user.wait(lambda: user.state.assessment and user.step)
    user.click(offered(user.step, "Use it") or offered(user.step, "Use it anyway"))
    user.wait(lambda: user.state.model)
    return user, user.window.tabs.live


def test_a_second_run_is_judged_by_itself_too_and_practice_shows_its_hits_and_pauses_from_any_tab(trained):
    user, live = trained
    user.go_to("record")
    user.follow_guide("Start recording")
    user.wait(lambda: len(user.workspace.recordings) == 2 and user.state.assessment)
    assert len(user.window.tabs.train.switch.model.origin["runs"]) == 2
    user.choose_instead("Keep the present model")

    live.trials.setValue(3)
    live.headset.set_speed(25.0)
    user.choose_instead("Practice")
    trials, screen = live.control.progress.trials, live.headset.stage.screen
    user.qtbot.waitUntil(lambda: trials.count() > 1 and "–" in trials.item(0).text(), timeout=60_000)
    user.go_to("visualize")
    user.click(user.window.guide.pause)
    user.qtbot.waitUntil(lambda: "Paused P01_run-03" in user.window.guide.running.text(), timeout=60_000)
    user.click(user.window.guide.pause)
    user.qtbot.waitUntil(lambda: screen.cue and "Imagine grasping" in screen.cue.text, timeout=60_000)
    user.wait(lambda: "Latest test" in live.card.text())
    assert any(trials.item(index).text().endswith("grasp – hit") for index in range(trials.count()))


def test_a_dead_electrode_is_done_without_and_the_person_does_not_change_under_the_running_model(trained, tmp_path):
    user, live = trained
    screen, theirs = live.headset.stage.screen, user.state.model_path
    assert screen.cue.text == "Finished. Thank you."
    user.window.driver.sitting.set_today(None)  # as on another day
    live.headset.acquisition.source.person.loose = {"P4"}
    user.follow_guide("Check today's signal")
    user.wait(live.today.isVisible)
    assert user.state.today.words["P4"] == "dead" and "hits may fall" in user.step.text()
    assert offered(user.step, "Top up")
    user.choose_instead("Go on without P4")
    assert gives_a_command(user)

    user.window.home.sit_with(Participant(tmp_path / "P02"))
    assert "Not while the model is at work" in user.answer("OK") and user.state.activity == Activity.USING
    user.follow_guide("Stop")
    live.headset.stage.present(replace(user.window.driver.runs.status.cue))
    user.window.home.sit_with(Participant(tmp_path / "P02"))
    user.wait(lambda: user.state.code == "P02")
    assert (screen.cue, user.state.model, user.window.tabs.record.lead.message.text()) == (None, None, "")
    user.window.documents.open([theirs])
    user.choose_instead("Use it on P02")
    assert "model of P01" in user.answer("Cancel") and not offered(user.step, "Run the switch")


def test_screening_leads_to_a_usable_switch(at_home, person):
    user, home = at_home()
    add_for_imagery(user, home)
    user.follow_guide("Connect")
    user.window.tabs.record.protocols.use(replace(load_protocol("screening"), trials_per_task=5))
    user.follow_guide("Start recording")
    user.wait(lambda: user.state.assessment and user.step)
    named = user.window.tabs.train.card.word.text()
    user.follow_guide("Record more of these")
    protocol = user.state.protocol
    assert named.endswith(" or ".join(protocol.classes)) and protocol.classes[1] == "rest" and not protocol.screening
    user.follow_guide("Start recording")
    user.follow_guide("Use it")
    user.wait(lambda: user.state.model)
    assert user.state.model.is_switch and user.state.model.classes == protocol.classes
    assert user.state.model.held_out.level == "usable" and len(user.state.model.made_from.runs) == 2


def test_after_quitting_in_mid_run_the_participant_is_set_and_the_run_goes_on(at_home, person):
    user, home = at_home()
    add_for_imagery(user, home)
    user.follow_guide("Connect")
    user.window.tabs.record.protocols.use(replace(SHORT, trials_per_task=500))
    user.follow_guide("Start recording")
    user.qtbot.waitUntil(lambda: len(getattr(user.window.driver.runs.status, "trials", ())) > 2, timeout=60_000)
    user.window.close()
    user.answer("Close EEG Sieve")
    user.qtbot.waitUntil(lambda: not user.window.isVisible(), timeout=60_000)
    user, _ = at_home()
    user.wait(lambda: user.state.code == "P01")
    user.follow_guide("Connect")
    user.follow_guide("Continue the run")
    user.qtbot.waitUntil(lambda: "Recording P01_run-01" in user.window.guide.running.text(), timeout=60_000)
    user.window.tabs.record.control.stop.click()
    user.wait(lambda: user.state.is_ready)


def test_a_folder_of_the_first_release_appears_and_keeps_dated_notes(at_home, tmp_path):
    shutil.copytree(STORED / "v1" / "recording", tmp_path / "V1")
    user, home = at_home()
    user.wait(lambda: home.list.count())
    home.list.setCurrentRow(0)
    user.wait(lambda: home.record.history)
    user.qtbot.keyClicks(home.record.new_note, "Tired after <b>ten</b> minutes")
    user.qtbot.keyClick(home.record.new_note, Qt.Key.Key_Return)
    user.qtbot.keyClicks(home.record.new_note, "Not sent")
    user.click(home.record.look)
    user.wait(lambda: user.workspace.recordings)
    assert user.workspace.recordings[0].name == "V1_run-01.vhdr" and user.window.data_panel.isVisible()
    today = date.today()
    assert Participant(tmp_path / "V1").notes() == f"{today}: Tired after <b>ten</b> minutes\n{today}: Not sent\n"


def test_a_folder_of_the_second_release_opens_whole(at_home, tmp_path):
    shutil.copytree(STORED / "v2" / "V2", tmp_path / "V2")
    user, home = at_home()
    begin_sitting(user, home)
    user.wait(lambda: user.state.code == "V2")
    setup = Participant(tmp_path / "V2").setup()
    assert setup.phrases == ("Yes", "Water, please") and setup.model == user.state.model_path.name
    assert user.workspace.results_are_current and len(user.workspace.answers) == 4
    assert user.state.protocol.name == "Stored, version 2"


def test_a_conversation_is_read_from_their_page_and_a_folder_that_cannot_be_shown_is_named(
    at_home, tmp_path, monkeypatch
):
    shutil.copytree(STORED / "v3" / "V3", tmp_path / "V3")
    user, home = at_home()
    user.wait(lambda: home.list.count())
    home.list.setCurrentRow(0)
    user.wait(lambda: home.record.history)
    table, (log,) = home.record.table, home.record.history.conversations
    table.choose([row[1] for row in table.table.rows].index("Conversation"))
    table.itemActivated.emit(table.currentItem(), 0)
    assert user.dialog(Dialog).findChild(TableView).table == log.table()
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: False)
    home.record._show_folder()
    assert str(tmp_path / "V3") in user.dismiss()


def test_a_name_is_no_code_and_a_researcher_has_everything_unfolded(at_home):
    user, home = at_home()
    add_participant(user, home, "Maria")
    dialog = user.dialog(QInputDialog)
    assert "never by a name" in dialog.labelText()
    dialog.reject()
    user.click(home.demo)
    user.wait(user.window.data_panel.isVisible)
    assert user.compare("csp").results.export.isEnabled() and not user.step
