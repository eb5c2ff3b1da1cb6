from dataclasses import replace

import pytest

from eegsieve.app.tabs.train.settings import SettingsPanel
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.widgets.tick_dialog import TickDialog


@pytest.fixture
def panel(qtbot, workspace, jobs):
    qtbot.addWidget(made := SettingsPanel(workspace, jobs))
    return made


def test_how_the_methods_are_tested_reaches_the_plan(panel, workspace):
    testing = panel.testing
    testing.scheme.setCurrentText("Blocks in time")
    testing.folds.setValue(4)
    testing.seed.setValue(7)
    testing.band.click()
    plan = workspace.plan
    assert (plan.cv, plan.folds, plan.seed, plan.band) == ("blocks", 4, 7, (8, 30))


def test_a_file_that_is_set_aside_stays_so_when_another_is_closed(panel, workspace, simulated):
    workspace.show([replace(simulated, name=name, events=()) for name in "abc"], Selection())
    panel.testing.test_files.click()
    dialog = panel.findChild(TickDialog)
    dialog._tick([2])
    dialog.accept()
    workspace.remove(workspace.recordings[0])
    assert [workspace.recordings[run].name for run in workspace.plan.test_runs] == ["c"]


def test_only_the_method_in_sight_goes_back_to_its_defaults(panel, workspace):
    workspace.change_plan(settings={"acsfc.threshold": 0.2})
    panel.show_method("ica-csp")
    panel.method.form.controls["ica-csp.algorithm"].setCurrentText("sobi")
    assert workspace.plan.settings["ica-csp.algorithm"] == "sobi"
    panel.method._reset.click()
    assert workspace.plan.settings == {"acsfc.threshold": 0.2}
