import numpy as np
import pytest
from mne_lsl import lsl
from PySide6.QtCore import Qt

from eegsieve.app.tabs.live.tab import LiveTab
from eegsieve.app.tabs.record.tab import RecordTab
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.acquire.sources.lsl import OUTLET_NAME
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.model.training import train_model

CLASSES = {"left": "<i>left</i>", "right": "=right 右"}


@pytest.fixture(scope="module")
def model(simulated):
    return train_model(cut([simulated], Selection(CLASSES)), "csp")


@pytest.fixture
def tab(qtbot, workspace, jobs, model, tmp_path, wait, quiet_room):
    qtbot.addWidget(made := LiveTab(workspace, jobs))
    made.show()
    assert not made.start.isEnabled()
    model.save(tmp_path / "model.eegsieve")
    made.open_model(tmp_path / "model.eegsieve")
    wait(lambda: workspace.model)
    qtbot.mouseClick(made.source.connect_button, Qt.MouseButton.LeftButton)
    wait(made.start.isEnabled)
    made.headset.set_speed(100.0)
    yield made
    made.shutdown()


def test_the_decision_and_the_feedback_follow_what_is_imagined(qtbot, tab, wait, workspace, jobs):
    qtbot.addWidget(record := RecordTab(workspace, jobs))
    assert record.start.isEnabled()  # the connection is shared
    qtbot.mouseClick(tab.start, Qt.MouseButton.LeftButton)
    assert not record.start.isEnabled() and "in use under Live" in record.trouble.text()
    wait(lambda: tab.start.text() == "Stop")
    person, screen = tab.headset.acquisition.source.person, tab.headset.stage.screen
    for index, name in enumerate(CLASSES.values()):
        tab.simulated.thought.setCurrentIndex(index + 1)
        wait(lambda index=index: person._target[index] < 1)
        wait(lambda name=name: tab.decision.verdict.text() == name == screen.feedback.label)
    assert sum(tab.decision.bars.shares) == pytest.approx(1)
    assert tab.minimumSizeHint().width() <= 1080 and tab.minimumSizeHint().height() <= 660
    qtbot.mouseClick(tab.start, Qt.MouseButton.LeftButton)
    assert screen.feedback is None and record.start.isEnabled()


def test_a_real_inlet_receives_the_decisions_only_once_that_is_turned_on(tab, settle, wait):
    tab.headset.set_speed(5.0)
    tab.start.click()
    assert not lsl.resolve_streams(0.3, name=OUTLET_NAME)
    tab.outputs.send.click()
    settle()
    inlet = lsl.StreamInlet(lsl.resolve_streams(30, name=OUTLET_NAME)[0])
    inlet.open_stream(30)
    assert inlet.get_sinfo(30).get_channel_names() == [*CLASSES.values(), "decision"]
    received = []
    wait(lambda: received.extend(inlet.pull_chunk()[0].tolist()) or sum(row[2] >= 0 for row in received) > 3)
    decided = np.array([row for row in received if row[2] >= 0])
    assert np.array_equal(decided[:, :2].argmax(axis=1), decided[:, 2])
    assert decided[:, :2].sum(axis=1) == pytest.approx(1)


def test_a_test_run_is_scored_and_joins_the_study(tab, wait, workspace):
    tab.trials.setValue(3)
    tab.test.click()
    wait(lambda: "of 6 new trials" in tab.score.text() and workspace.trials)
    assert workspace.trials.counts() == dict.fromkeys(CLASSES.values(), 3)
    assert tab.start.text() == "Start" and tab.start.isEnabled()
    workspace.set_model(workspace.model)
    assert not tab.score.text()  # a score must not pass for the next model's


def test_a_bad_model_file_and_an_unfit_source_are_explained(tab, wait, tmp_path):
    tab.open_model(tmp_path / "missing.eegsieve")
    wait(lambda: "missing.eegsieve" in tab.message.text())
    tab.headset.connect_to(Address("brainflow", "synthetic"))
    wait(tab.start.isEnabled)
    tab.start.click()
    assert "The model needs Fp1" in tab.message.text() and tab.headset.ready
