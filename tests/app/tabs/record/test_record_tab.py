import time
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QMessageBox
from rigs import Rig, brief

from eegsieve.app.services.workspace import Workspace
from eegsieve.app.tabs.record.tab import RecordTab, interrupted_runs
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.files.sidecar import read_sidecar
from eegsieve.widgets.sitting.electrode_editor import ElectrodeEditor
from eegsieve.widgets.sitting.protocol_editor import ProtocolEditor


@pytest.fixture
def click(qtbot):
    def press(button):
        assert button.isVisible() and button.isEnabled()
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    return press


@pytest.fixture
def new_tab(qtbot, jobs, quiet_room):
    """Each call is like a new start of the program."""
    made = []

    def make():
        made.append(tab := RecordTab(Workspace(jobs), jobs))
        qtbot.addWidget(tab)
        tab.resize(1080, 660)
        tab.show()
        tab.protocols.use(brief())
        return tab

    yield make
    for tab in made:
        tab.shutdown()


@pytest.fixture
def tab(new_tab, click, wait):
    tab = new_tab()
    click(tab.source.connect_button)
    wait(lambda: tab.headset.ready)
    tab.headset.set_speed(100.0)
    return tab


def trials(tab):
    return tab.control.status.trials if tab.control.status else ()


def test_from_the_blink_check_to_trials_in_the_study(tab, click, wait, tmp_path):
    wait(lambda: "19 electrodes good" in tab.signal.head.summary.text())
    assert "no sound" in tab.headset.stage.missing
    click(tab.checks.blinks)
    wait(lambda: tab.headset.ready)
    assert {name[0] for name in tab.headset.rule.channels} == {"F"}
    tab.destination.code.setText("Jane")
    click(tab.start)
    assert "never by a name" in tab.message.text()
    tab.destination.code.setText("P01")
    tab.use_electrodes(["C3", "C4", "FC3"])
    wait(lambda: tab.headset.ready)
    click(tab.start)
    wait(lambda: tab.workspace.trials)
    assert tab.workspace.recordings[0].path == tmp_path / "P01" / "P01_run-01.vhdr"
    assert (tab.workspace.trials.counts(), tab.workspace.trials.channels) == (
        {"left": 3, "right": 3},
        ("C3", "C4", "FC3"),
    )
    assert tab.minimumSizeHint().width() <= 1080 and tab.minimumSizeHint().height() <= 660


def test_keys_pause_reject_and_restore_and_a_stopped_run_continues(tab, qtbot, click, wait):
    tab.protocols.use(brief(500))
    click(tab.start)
    wait(lambda: sum(not trial.rejected for trial in trials(tab)) > 2)
    screen = tab.headset.stage.screen
    tab.headset.stage.open_screen(tab)
    screen.activateWindow()
    wait(screen.isActiveWindow)
    qtbot.keyClick(screen, Qt.Key.Key_P)
    wait(lambda: tab.control.status.paused)
    good = [trial.rejected for trial in trials(tab)].index("")
    tab.control.progress.trials.setCurrentRow(good)
    for key, verdict in ((Qt.Key.Key_R, "operator"), (Qt.Key.Key_U, "")):
        qtbot.keyClick(screen, key)
        wait(lambda verdict=verdict: trials(tab)[good].rejected == verdict)
    click(tab.control.stop)
    wait(lambda: tab.workspace.recordings and tab.headset.ready)
    assert not screen.isVisible() and not interrupted_runs()
    click(tab.resume)
    wait(lambda: tab.control.running and tab.control.status)
    assert tab.control.status.path == tab.workspace.recordings[0].path and len(trials(tab)) > 2


def test_a_class_that_first_appears_on_continuing_is_selected(new_tab, click, wait, tmp_path):
    rig = Rig()
    rig.device = replace(rig.device, simulated=True)
    session = rig.record(tmp_path)
    rig.run(until=lambda: session.run.finished)
    rig.acquisition.close()
    tab = new_tab()
    click(tab.source.connect_button)
    wait(lambda: tab.headset.ready and len(tab.workspace.selection.classes) == 1)
    tab.headset.set_speed(100.0)
    click(tab.resume)
    wait(lambda: tab.workspace.trials and tab.workspace.trials.counts() == {"left": 3, "right": 3})


def test_the_simulator_dresses_as_it_was_for_an_interrupted_run(tab, new_tab, click, wait):
    tab.headset.need(["CP3"], 160.0)
    wait(lambda: tab.headset.ready)
    tab.protocols.use(brief(500))
    click(tab.start)
    wait(lambda: trials(tab))
    tab.shutdown()
    second = new_tab()
    wait(lambda: second.workspace.recordings)
    click(second.source.connect_button)
    wait(lambda: second.headset.ready)
    click(second.resume)
    wait(lambda: second.control.status or second.message.text())
    assert second.control.running


def test_a_stalled_window_loses_nothing(tab, click, wait):
    click(tab.start)
    wait(lambda: tab.control.status)
    header, deadline = tab.control.status.path, time.monotonic() + 60
    while (not header.exists() or read_sidecar(header).state == "recording") and time.monotonic() < deadline:
        time.sleep(0.05)  # the event loop does not run
    assert read_sidecar(header).accepted == {"left": 3, "right": 3}


def test_the_way_out_for_someone_who_cannot_help_blinking(tab, click, wait):
    person = tab.headset.acquisition.source.person
    person.think = lambda task: task and person.blinks.append(person.sample + 200)
    click(tab.start)
    wait(tab.control.question.isVisible)
    assert tab.control.relax.isVisible()
    click(tab.control.keep)
    wait(lambda: "kept 6 trials marked “blink”" in tab.result.text())


def test_closing_in_mid_run_releases_the_board_and_the_next_start_continues(new_tab, click, wait):
    first = new_tab()
    first.headset.connect_to(Address("brainflow", "synthetic"))
    wait(lambda: first.headset.ready)
    click(first.start)
    wait(lambda: trials(first))
    assert not first.may_close()
    wait(lambda: first.control.status.paused)
    box = first.findChild(QMessageBox)
    answers = {button.text(): button for button in box.buttons()}
    assert "All of it is saved" in box.text() and len(answers) == 2
    answers["Close EEG Sieve"].click()
    assert not first.isVisible()
    first.shutdown()
    assert interrupted_runs() == [first.control.status.path]

    second = new_tab()
    wait(lambda: second.workspace.recordings and second.source.board.count())
    assert "was interrupted" in second.offer.text()
    click(second.source.connect_button)
    wait(lambda: second.headset.ready)
    click(second.resume)
    wait(lambda: second.control.status)
    assert second.control.status.path == first.control.status.path


def test_a_board_shows_its_own_fields_and_a_failure_says_what_to_try(new_tab, click, wait):
    tab = new_tab()
    tab.source.kind.setCurrentText("Headset (BrainFlow)")
    wait(tab.source.board.count)
    assert tab.source.port.isVisible()
    tab.source.board.setCurrentText("Playback of a BrainFlow file")
    wait(lambda: sum(entry.isVisible() for entry in tab.source.findChildren(QLineEdit)) == 2)
    click(tab.source.connect_button)
    wait(lambda: "needs its file" in tab.trouble.text())
    assert tab.source.connect_button.text() == "Connect"


def test_electrode_names_are_checked_and_remembered(tab, new_tab, click, wait):
    click(tab.checks.electrodes)
    editor = tab.findChild(ElectrodeEditor)
    editor.table.item(0, 0).setText("t3")
    editor.accept()
    assert "used twice" in editor.problem.text()
    editor.table.item(0, 0).setText("af7")
    editor.accept()
    later = new_tab()
    click(later.source.connect_button)
    wait(lambda: later.headset.ready)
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
    assert load_protocol(tmp_path / "mine.json") == tab.protocols.protocol
    other = new_tab()
    click(other.protocols.open)
    settle()
    assert (other.protocols.protocol.classes[2], other.protocols.protocol.task_seconds) == ("<b>feet</b>", 6.5)
