import time
from dataclasses import replace

import pytest
from clicking import offered
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QInputDialog, QLineEdit, QMessageBox
from rigs import Rig, brief

from eegsieve.app.services.settings import recordings_folder
from eegsieve.app.tabs.record.tab import RecordTab
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.runs.storage import unfinished_runs
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.files.sidecar import read_sidecar
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.history import history_of
from eegsieve.pipeline.participants.record import open_record
from eegsieve.widgets.sitting.electrode_editor import ElectrodeEditor
from eegsieve.widgets.sitting.protocol_editor import ProtocolEditor


@pytest.fixture
def click(qtbot):
    def press(button):
        assert button.isVisible() and button.isEnabled()
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    return press


@pytest.fixture
def press(wait, click):
    """Presses the button of a tab's step, once it is offered."""

    def pressing(tab, label):
        wait(lambda: offered(tab.lead.step, label) and tab.lead.step.isVisible())
        click(offered(tab.lead.step, label))

    return pressing


@pytest.fixture
def new_tab(qtbot, new_driver, wait, tmp_path):
    """Each call is like a new start of the program, with this participant if one is given."""

    def make(code=""):
        qtbot.addWidget(tab := RecordTab(new_driver()))
        tab.resize(1080, 660)
        tab.show()
        tab.signal.traces.hide()  # which would take most of the time; test_checks.py has them drawn
        if code:
            tab.driver.participants.take_up(Participant(tmp_path / code), guided=False, connect=False)
            wait(lambda: tab.driver.state.code)
        tab.protocols.use(brief())
        return tab

    return make


@pytest.fixture
def tab(new_tab, press, wait):
    tab = new_tab()
    press(tab, "Connect")
    wait(lambda: tab.driver.state.is_ready)
    tab.headset.set_speed(100.0)
    return tab


def trials(tab):
    return tab.driver.runs.status.trials if tab.driver.runs.status else ()


def test_from_the_blink_check_to_trials_in_the_study(tab, click, press, wait, tmp_path):
    wait(lambda: "19 electrodes good" in tab.signal.head.summary.text())
    assert "no sound" in tab.headset.stage.missing
    click(tab.checks.blinks)
    wait(lambda: tab.driver.state.is_ready)
    assert {name[0] for name in tab.headset.rule.channels} == {"F"}
    tab.headset.use_electrodes(["C3", "C4", "FC3"])
    press(tab, "Start recording")
    wait(lambda: tab.workspace.trials)
    assert tab.workspace.recordings[0].path == tmp_path / "SIM1" / "SIM1_run-01.vhdr"
    assert tab.workspace.trials.counts() == {"left": 3, "right": 3}
    assert tab.workspace.trials.channels == ("C3", "C4", "FC3")


def test_a_person_is_not_recorded_without_a_code(tab, press, wait):
    tab.headset.device = replace(tab.headset.device, simulated=False)
    press(tab, "Start recording")
    dialog = tab.driver.window.findChild(QInputDialog)
    dialog.setTextValue("Jane")
    dialog.accept()
    assert "never by a name" in dialog.labelText() and not tab.driver.runs.is_running
    dialog.setTextValue("P01")
    dialog.accept()
    wait(lambda: tab.workspace.trials)
    assert tab.workspace.recordings[0].name == "P01_run-01.vhdr" and len(tab.workspace.trials) == 6


def test_flat_electrodes_are_named_and_a_run_on_them_is_asked_about(tab, press, wait):
    tab.headset.acquisition.source.person._gains[[8, 9, 10]] = 0
    tab.headset.acquisition.source.person.traits = replace(tab.headset.acquisition.source.person.traits, hum=0)
    press(tab, "Record anyway")
    box = tab.driver.window.findChild(QMessageBox)
    assert "Flat: C3, Cz, C4" in box.text() and not tab.driver.runs.is_running
    box.reject()


def test_a_run_that_stops_before_its_first_trial_leaves_no_trace(tab, click, press, wait, settle):
    tab.headset.set_speed(1.0)
    press(tab, "Start recording")
    wait(lambda: tab.driver.runs.status and tab.driver.runs.status.path.exists())
    click(tab.control.stop)
    wait(lambda: offered(tab.lead.step, "Start recording") and tab.lead.step.isVisible())
    settle()
    participant = tab.driver.state.participant
    assert not tab.workspace.recordings and not open_record(participant).work.recordings
    assert history_of(participant).summary() == "Nothing is recorded yet."


def test_the_cues_fill_the_only_monitor_and_closing_them_pauses(tab, qtbot, click, press, wait):
    tab.protocols.use(brief(500))
    press(tab, "Start recording")
    screen = tab.headset.stage.screen
    wait(lambda: trials(tab))
    assert screen.isFullScreen() and screen.isVisible()
    qtbot.keyClick(screen, Qt.Key.Key_Escape)
    wait(lambda: tab.driver.runs.status.paused)
    click(tab.control.pause)
    wait(lambda: screen.isVisible() and not tab.driver.runs.status.paused)


def test_keys_pause_reject_and_restore_and_a_stopped_run_continues(tab, qtbot, click, press, wait):
    tab.protocols.use(brief(500))
    press(tab, "Start recording")
    wait(lambda: sum(not trial.rejected for trial in trials(tab)[:-1]) > 2)  # the last may be under way
    screen = tab.headset.stage.screen
    screen.activateWindow()
    wait(screen.isActiveWindow)
    qtbot.keyClick(screen, Qt.Key.Key_P)
    wait(lambda: tab.driver.runs.status.paused)
    good = [trial.rejected for trial in trials(tab)].index("")
    tab.control.progress.trials.setCurrentRow(good)
    for key, verdict in ((Qt.Key.Key_R, "operator"), (Qt.Key.Key_U, "")):
        qtbot.keyClick(screen, key)
        wait(lambda verdict=verdict: trials(tab)[good].rejected == verdict)
    click(tab.control.stop)
    wait(lambda: tab.workspace.recordings and tab.driver.state.is_ready)
    assert not screen.isVisible() and not unfinished_runs(recordings_folder())
    press(tab, "Continue the run")
    wait(lambda: tab.driver.runs.is_running and tab.driver.runs.status)
    assert tab.driver.runs.status.path == tab.workspace.recordings[0].path and len(trials(tab)) > 2


def test_a_class_that_first_appears_on_continuing_is_selected(new_tab, press, wait, tmp_path):
    rig = Rig()
    rig.device = replace(rig.device, simulated=True)
    session = rig.record(tmp_path / "P01")
    rig.run(until=lambda: session.run.finished)
    rig.acquisition.close()
    tab = new_tab("P01")
    press(tab, "Connect")
    wait(lambda: tab.driver.state.is_ready and len(tab.workspace.selection.classes) == 1)
    tab.headset.set_speed(100.0)
    press(tab, "Continue the run")
    wait(lambda: tab.workspace.trials and tab.workspace.trials.counts() == {"left": 3, "right": 3})


def test_the_simulator_dresses_as_it_was_for_an_interrupted_run(tab, new_tab, press, wait):
    tab.headset.need(["CP3"], 160.0)
    wait(lambda: tab.driver.state.is_ready)
    tab.protocols.use(brief(500))
    press(tab, "Start recording")
    wait(lambda: trials(tab))
    tab.driver.close()
    second = new_tab("SIM1")
    press(second, "Connect")
    wait(lambda: second.driver.state.is_ready)
    press(second, "Continue the run")
    wait(lambda: second.driver.runs.status or second.lead.message.text())
    assert second.driver.runs.is_running


def test_a_stalled_window_loses_nothing(tab, press, wait):
    press(tab, "Start recording")
    wait(lambda: tab.driver.runs.status)
    header, deadline = tab.driver.runs.status.path, time.monotonic() + 60
    while (not header.exists() or read_sidecar(header).state == "recording") and time.monotonic() < deadline:
        time.sleep(0.05)  # the event loop does not run
    assert read_sidecar(header).accepted == {"left": 3, "right": 3}


def test_the_way_out_for_someone_who_cannot_help_blinking(tab, click, press, wait):
    person = tab.headset.acquisition.source.person
    person.think = lambda task: task and person.blinks.append(person.sample + 200)
    press(tab, "Start recording")
    wait(tab.control.question.isVisible)
    assert tab.control.relax.isVisible()
    click(tab.control.keep)
    wait(lambda: "kept 6 trials marked “blink”" in tab.lead.message.text())


def test_closing_in_mid_run_releases_the_board_and_the_next_start_continues(new_tab, click, press, wait):
    first = new_tab("P01")
    first.driver.window.show()
    first.headset.connect_to(Address("brainflow", "synthetic"))
    wait(lambda: first.driver.state.is_ready)
    wait(lambda: first.driver.state.electrodes)
    first.driver.perform(replace(first.lead.step.step.main, question=""))  # its signal is not a person's
    wait(lambda: trials(first))
    assert not first.driver.may_close()
    wait(lambda: first.driver.runs.status.paused)
    box = first.driver.window.findChild(QMessageBox)
    answers = {button.text(): button for button in box.buttons()}
    assert "All of it is saved" in box.text() and len(answers) == 2
    answers["Close EEG Sieve"].click()
    assert not first.driver.window.isVisible() and first.driver.may_close()
    first.driver.close()
    assert unfinished_runs(recordings_folder()) == [first.driver.runs.status.path]

    second = new_tab("P01")
    wait(second.source.board.count)
    assert "P01_run-01 is unfinished" in second.lead.step.text()
    press(second, "Connect")
    wait(lambda: second.driver.state.is_ready)
    wait(lambda: second.driver.state.electrodes)
    second.driver.perform(replace(second.lead.step.step.main, question=""))
    wait(lambda: second.driver.runs.status)
    assert second.driver.runs.status.path == first.driver.runs.status.path


def test_a_board_shows_its_own_fields_and_a_failure_says_what_to_try(new_tab, press, wait):
    tab = new_tab()
    tab.source.kind.setCurrentText("Headset (BrainFlow)")
    wait(tab.source.board.count)
    assert tab.source.port.isVisible()
    tab.source.board.setCurrentText("Playback of a BrainFlow file")
    wait(lambda: sum(entry.isVisible() for entry in tab.source.findChildren(QLineEdit)) == 2)
    press(tab, "Connect")
    wait(lambda: "needs its file" in tab.trouble.text())
    assert offered(tab.lead.step, "Connect")


def test_electrode_names_are_checked_and_remembered(tab, new_tab, click, press, wait):
    click(tab.checks.electrodes)
    editor = tab.findChild(ElectrodeEditor)
    editor.table.item(0, 0).setText("t3")
    editor.accept()
    assert "used twice" in editor.problem.text()
    editor.table.item(0, 0).setText("af7")
    editor.accept()
    later = new_tab()
    press(later, "Connect")
    wait(lambda: later.driver.state.is_ready)
    assert later.headset.device.channels[:2] == ("AF7", "Fp2")


def test_a_protocol_is_edited_saved_and_opened(new_tab, click, choose, settle, tmp_path):
    tab = new_tab()
    click(tab.protocols.edit)
    editor = tab.findChild(ProtocolEditor)
    done = editor.answers.button(QDialogButtonBox.StandardButton.Ok)
    click(editor.add)
    editor.tasks.item(2, 0).setText("left")
    assert not done.isEnabled()
    editor.tasks.item(2, 0).setText("<b>feet</b>")
    editor.numbers["task_seconds"].setValue(6.5)
    choose(tmp_path / "mine.json")
    click(editor.save)
    click(done)
    settle()
    assert load_protocol(tmp_path / "mine.json") == tab.driver.state.protocol
    other = new_tab()
    click(other.protocols.open)
    settle()
    assert (other.driver.state.protocol.classes[2], other.driver.state.protocol.task_seconds) == ("<b>feet</b>", 6.5)
