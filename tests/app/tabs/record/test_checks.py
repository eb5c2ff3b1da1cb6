import json
import uuid

import pytest
import wakepy
from mne_lsl import lsl

from eegsieve.app.tabs.record.tab import RecordTab
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.widgets.sitting.findings_dialog import FindingsDialog


@pytest.fixture
def tab(qtbot, driver):
    qtbot.addWidget(tab := RecordTab(driver))
    tab.show()
    return tab


@pytest.fixture
def headset(tab, wait):
    tab.headset.connect_to(Address("simulator"))
    wait(lambda: tab.driver.state.is_ready)
    return tab.headset


def test_the_blink_check_shows_progress_keeps_the_computer_awake_and_can_be_cancelled(tab, headset, wait):
    tab.checks.blinks.click()
    wait(lambda: tab.checks.progress.value() > 0 and wakepy.global_modes())
    assert "Blink once" in headset.stage.screen.cue.text and "beep" not in headset.stage.screen.cue.text
    tab.checks.cancel.click()
    headset.set_speed(100.0)
    wait(lambda: headset.acquisition.received > 8000 and not wakepy.global_modes())
    assert (tab.driver.state.is_ready, headset.rule, headset.stage.screen.cue) == (True, None, None)
    assert not tab.checks.progress.isVisible()


def test_a_blink_check_does_not_carry_over_to_the_next_person(tab, headset, wait, tmp_path):
    headset.set_speed(100.0)
    tab.checks.blinks.click()
    wait(lambda: tab.driver.state.is_ready and headset.rule)
    tab.driver.participants.once_named(lambda: None)  # it was theirs all along
    wait(lambda: tab.driver.state.code)
    assert headset.rule
    tab.driver.participants.take_up(Participant(tmp_path / "P02"), guided=True, connect=True)
    wait(lambda: tab.driver.state.code == "P02")
    assert headset.rule is None and headset.device


def test_only_the_recorded_electrodes_are_drawn_and_graded(tab, headset, wait):
    headset.set_speed(20.0)
    headset.use_electrodes(["C4", "C3"])
    wait(lambda: "2 of 2 electrodes" in tab.signal.head.summary.text())
    assert list(tab.signal.traces._names) == ["C3", "C4"]
    tab.checks.everything.click()
    wait(lambda: "of 19 electrodes" in tab.signal.head.summary.text())


def test_the_headset_is_tested_and_the_findings_are_saved(tab, headset, wait, choose, tmp_path):
    headset.set_speed(100.0)
    tab.checks.test.click()
    wait(lambda: tab.findChild(FindingsDialog))
    dialog = tab.findChild(FindingsDialog)
    assert "Nothing needs putting right" in dialog.banner.text() and tab.driver.state.is_ready and headset.rule
    choose(tmp_path / "found.json")
    dialog.save.click()
    assert json.loads((tmp_path / "found.json").read_text("utf-8"))["device"] == "Simulator"


def test_impedances_are_told_as_measured_and_a_failure_frees_the_headset(tab, headset, wait):
    tab.checks._measure()
    wait(lambda: "could not be measured" in tab.lead.message.text() and tab.driver.state.is_ready)
    headset.acquisition.source.impedances = lambda: [12.4, float("nan")]
    tab.checks._measure()
    wait(lambda: "Fp1 12, Fp2 no reading." in tab.lead.message.text() and tab.driver.state.is_ready)


def test_each_board_keeps_its_own_settings(tab, wait):
    source = tab.source
    source.kind.setCurrentText("Headset (BrainFlow)")
    wait(source.board.count)
    source.board.setCurrentText("Synthetic board (no hardware)")
    source.board_form.entries["timeout"].setText("9")
    source.board_form.entries[""].setText("ip_port_aux=7")
    tab.lead.step.main.click()
    wait(lambda: "no loss seen" in tab.signal.delivery.text())
    tab.headset.connect_to(Address("simulator"))
    source.kind.setCurrentText("Headset (BrainFlow)")
    source.board.setCurrentText("Ganglion Native")
    assert source.address().settings == {"other_info": "fw:auto"}
    source.board.setCurrentText("Synthetic board (no hardware)")
    assert source.address().settings == {"timeout": "9", "ip_port_aux": "7"}


def test_namesakes_are_told_apart_in_the_list(tab, wait):
    name = f"Cap {uuid.uuid4().hex}"
    outlets = [lsl.StreamOutlet(lsl.StreamInfo(name, "EEG", 2, 250.0, "float32", each)) for each in ("one", "two")]
    tab.source.kind.setCurrentText("Stream (LSL)")
    tab.source.search.click()
    wait(tab.source.stream.count)
    tab.source.stream.setCurrentIndex(tab.source.stream.findText(f"{name} (two)"))
    address = tab.source.address()
    assert (address.target, address.settings["source_id"]) == (name, "two")
    assert "share a name" in tab.source.state.text()
    del outlets
