from dataclasses import replace

from eegsieve.app.tabs.train.exporting import ExportDialog
from eegsieve.app.tabs.train.tab import TrainTab
from eegsieve.pipeline import load_model
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate

TRAITS = Traits(("C3", "Cz", "C4", "P3"), 125.0, effect=0.9)


def run(seed, folder):
    made = simulate(("grasp", "rest"), 9, TRAITS, seed, rest_seconds=3)
    return replace(made, name=f"run-{seed}", path=folder / f"run-{seed}")


def test_a_switch_is_trained_saved_outdated_and_replayed_on_new_runs(
    qtbot, workspace, driver, settle, choose, tmp_path
):
    qtbot.addWidget(tab := TrainTab(driver))
    workspace.add([run(1, tmp_path)])
    settle()
    panel = tab.switch
    assert panel.rest.value == "rest" and not panel.use.isEnabled()
    panel.train_button.click()
    settle()
    assert "of 9 cued commands" in panel.verdict.text() and panel.run.count() == 4
    choose(tmp_path / "switch.eegsieve")
    panel.save.click()
    tab.findChild(ExportDialog).save.click()
    settle()
    assert load_model(tmp_path / "switch.eegsieve").control == panel.model.control
    panel.rate.setValue(0.5)
    assert "Out of date" in panel.verdict.text() and not panel.use.isEnabled()
    workspace.add([run(2, tmp_path)])
    settle()
    panel.replay_button.click()
    settle()
    assert [replay.name for replay in panel.shown.replays] == ["run-2"] and not panel.warnings.text()
