import numpy as np
import pytest
from clicking import offered
from mne_lsl import lsl

from eegsieve.app.tabs.live.tab import LiveTab
from eegsieve.app.tabs.record.tab import RecordTab
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.outputs.lsl import DECISIONS_NAME
from eegsieve.pipeline.model.training import train_model

CLASSES = {"left": "<i>left</i>", "right": "=right 右"}


@pytest.fixture(scope="module")
def model(simulated):
    return train_model(cut([simulated], Selection(CLASSES)), "csp")


@pytest.fixture
def press(wait):
    def pressing(tab, label):
        wait(lambda: offered(tab.lead.step, label))
        offered(tab.lead.step, label).click()

    return pressing


@pytest.fixture
def tab(qtbot, driver, model, tmp_path, wait, press):
    qtbot.addWidget(made := LiveTab(driver))
    made.show()
    assert offered(made.lead.step, "Open a model…") and not offered(made.lead.step, "Start")
    model.save(tmp_path / "model.eegsieve")
    driver.training.open_model(tmp_path / "model.eegsieve")
    press(made, "Connect")
    made.headset.set_speed(100.0)
    press(made, "Check today's signal")
    wait(lambda: driver.state.today)
    driver.sitting.accept_today()
    return made


def test_the_decision_and_the_feedback_follow_what_is_imagined(qtbot, tab, wait, press, driver):
    qtbot.addWidget(record := RecordTab(driver))
    wait(lambda: offered(record.lead.step, "Start recording"))  # the connection is shared
    press(tab, "Start")
    assert not offered(record.lead.step, "Start recording") and "model is at work" in record.lead.step.text()
    person, screen = tab.headset.acquisition.source.person, tab.headset.stage.screen
    for index, name in enumerate(CLASSES.values()):
        tab.simulated.thought.setCurrentIndex(index + 1)
        wait(lambda index=index: person._target[index] < 1)
        wait(lambda name=name: tab.decision.verdict.text() == name == screen.feedback.label)
    assert sum(tab.decision.bars.shares) == pytest.approx(1)
    press(tab, "Stop")
    assert screen.feedback is None and driver.state.is_ready


def test_a_real_inlet_receives_the_decisions_only_once_that_is_turned_on(tab, settle, wait, press):
    tab.headset.set_speed(5.0)
    press(tab, "Start")
    assert not lsl.resolve_streams(0.3, name=DECISIONS_NAME)
    tab.outputs.send.click()
    settle()
    inlet = lsl.StreamInlet(lsl.resolve_streams(30, name=DECISIONS_NAME)[0])
    inlet.open_stream(30)
    assert inlet.get_sinfo(30).get_channel_names() == [*CLASSES.values(), "decision"]
    received = []
    wait(lambda: received.extend(inlet.pull_chunk()[0].tolist()) or sum(row[2] >= 0 for row in received) > 3)
    decided = np.array([row for row in received if row[2] >= 0])
    assert np.array_equal(decided[:, :2].argmax(axis=1), decided[:, 2])
    assert decided[:, :2].sum(axis=1) == pytest.approx(1)


def test_a_test_run_turns_the_outputs_off_is_scored_and_joins_the_study(tab, wait, press, settle, driver, model):
    tab.outputs.send.click()
    settle()
    tab.trials.setValue(3)
    press(tab, "Test run")
    wait(lambda: driver.runs.is_running)
    assert not driver.sitting.outputs.on and not tab.outputs.send.isEnabled() and not tab.outputs.send.isChecked()
    wait(lambda: "of 6 new trials" in tab.lead.message.text() and driver.workspace.trials)
    assert driver.workspace.trials.counts() == dict.fromkeys(CLASSES.values(), 3) and offered(tab.lead.step, "Start")
    driver.training.take(model, None)
    assert not tab.lead.message.text()  # a score must not pass for the next model's


def test_a_bad_model_file_and_an_unfit_source_are_explained(tab, wait, press, tmp_path):
    tab.driver.training.open_model(tmp_path / "missing.eegsieve")
    wait(lambda: "missing.eegsieve" in tab.lead.message.text())
    tab.headset.connect_to(Address("brainflow", "synthetic"))
    press(tab, "Check today's signal")
    assert "The model needs Fp1" in tab.lead.message.text() and tab.driver.state.is_ready
