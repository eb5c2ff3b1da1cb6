import shutil
from pathlib import Path

import pytest
from PySide6.QtWidgets import QInputDialog
from switches import questions_in_slow_turns
from talks import calibration

from eegsieve.app.tabs.train.answers import AnswersPanel
from eegsieve.app.tabs.train.exporting import Exporter
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.history import history_of

STORED = Path(__file__).parents[3] / "stored"


@pytest.fixture
def panel(qtbot, driver, parent):
    qtbot.addWidget(made := AnswersPanel(driver, Exporter(driver, parent)))
    return made


def test_a_model_of_slow_turns_asks_for_the_task_that_was_named(panel, workspace, settle):
    workspace.show([questions_in_slow_turns()], Selection())
    settle()
    panel.train.click()
    dialog = panel.findChild(QInputDialog)
    dialog.setTextValue(" grasp ")
    dialog.accept()
    settle()
    assert panel.trained.classes == ("grasp", "rest")


def test_a_new_conversation_is_selected_and_then_the_users_choice_stays(panel, workspace, settle, tmp_path):
    conversations = history_of(Participant(shutil.copytree(STORED / "v3" / "V3", tmp_path / "V3"))).conversations
    workspace.show([calibration()], Selection())
    settle()
    assert panel.run.currentText() == "The open recordings"
    panel._list(conversations)
    assert panel.run.value == conversations[-1].run
    panel.run.set_value(None)
    panel._list(conversations)
    assert panel.run.currentText() == "The open recordings"
