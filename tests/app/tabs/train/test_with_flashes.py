from made_up_flashes import SELECTION, flash_run

from eegsieve.app.tabs.train.result_columns import few_columns
from eegsieve.app.tabs.train.tab import TrainTab


def test_each_page_works_or_says_why_not(qtbot, driver, workspace, settle):
    qtbot.addWidget(tab := TrainTab(driver))
    workspace.show([flash_run()], SELECTION)
    settle()
    tab.budget.ask()
    tab.compare()
    settle()
    assert "AUC" in few_columns(workspace.comparison)
    assert tab.budget.is_current
    assert tab.budget.answer.curve[0].channels == ("Pz",)
    for control in (tab.tasks.ask_button, tab.switch.train_button, *tab.experiments.buttons.values()):
        assert not control.isEnabled()
    assert all("flashes" in page.empty.message.text() for page in (tab.tasks, tab.switch))
