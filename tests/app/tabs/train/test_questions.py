import pytest
from PySide6.QtCore import QPointF, Qt

from eegsieve.app.tabs.train.budget import BudgetPanel
from eegsieve.app.tabs.train.learning import LearningPanel
from eegsieve.app.tabs.train.task_pairs import TaskPanel
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.evaluate.results import Result
from eegsieve.pipeline.model.training import model_within

CAP = ("F3", "F4", "C3", "C4", "O1", "O2")


@pytest.fixture
def shown(qtbot, workspace, jobs, settle):
    def show(kind, per_class=15, classes=("left", "right")):
        workspace.change_plan(folds=3)
        made = kind(workspace, jobs)
        qtbot.addWidget(made)
        made.resize(800, 420)
        made.show()
        assert not made.ask_button.isEnabled()
        workspace.add([simulate(classes, per_class, Traits(CAP, 100, effect=0.6))])
        settle()
        made.ask_button.click()
        settle()
        return made

    return show


def test_the_recommended_electrodes_can_be_exported_or_recorded_with(qtbot, shown):
    panel = shown(BudgetPanel)
    assert panel.figure.title.text() == "2 of 6 electrodes are about as good as all"
    assert set(panel.head.badges) == {"C3", "C4"}
    with qtbot.waitSignal(panel.export_requested) as exported, qtbot.waitSignal(panel.record_requested) as recorded:
        panel.export_button.click()
        panel.record_button.click()
    model = model_within(*exported.args)
    assert (model.channels, recorded.args) == (("C3", "C4"), [["C3", "C4"]])
    assert model.score["accuracy"] == panel.point.accuracy


def test_a_click_on_the_curve_picks_another_count(qtbot, shown):
    panel = shown(BudgetPanel)
    four = panel.plot.mapFromScene(panel.plot.getViewBox().mapViewToScene(QPointF(2, 80)))
    qtbot.mouseClick(panel.plot.viewport(), Qt.MouseButton.LeftButton, pos=four)
    assert len(panel.channels) == len(panel.head.badges) == 4
    assert ", ".join(panel.channels) in panel.figure.caption.text()


def test_an_answer_goes_out_of_date_and_is_then_not_exported(shown, workspace, settle):
    panel = shown(BudgetPanel)
    workspace.select(excluded_channels=frozenset({"O1"}))
    settle()
    assert "Out of date" in panel.banner.text()
    assert not panel.export_button.isEnabled()
    panel.again_button.click()
    settle()
    assert (panel.banner.text(), panel.export_button.isEnabled()) == ("", True)
    assert panel.answer.whole.count == 5
    workspace.remove(workspace.recordings[0])
    assert panel.empty.isVisible()


def test_more_is_recorded_of_the_pair_of_tasks_that_is_chosen(qtbot, shown):
    panel = shown(TaskPanel, 8, ("left", "right", "rest"))
    panel.chart.picked.emit([pair.tasks for pair in panel.answer.points].index(("right", "rest")))
    with qtbot.waitSignal(panel.record_requested) as recorded:
        panel.record_button.click()
    assert recorded.args == [["right", "rest"]]


def test_a_refusal_is_shown_in_place(shown):
    assert "too few trials" in shown(LearningPanel, per_class=3).empty.message.text()


def test_a_cancelled_job_can_be_asked_for_again(shown, jobs, settle):
    panel = shown(LearningPanel)
    before = panel.answer
    panel.ask()
    jobs.cancel()
    settle()
    assert panel.answer is before
    assert panel.again_button.isEnabled()


def test_the_learning_curve_follows_the_chosen_method_and_can_be_saved(shown, workspace, settle, choose, tmp_path):
    panel = shown(LearningPanel)
    assert list(panel.plot.line.yData) == [100 * step.accuracy for step in panel.answer.points]
    workspace.set_results(None, Result("csp"))
    assert "Out of date" in panel.banner.text()
    panel.again_button.click()
    settle()
    assert "for csp" in panel.figure.caption.text()
    choose(tmp_path / "curve.csv")
    panel.save_button.click()
    assert (tmp_path / "curve.csv").read_text("utf-8-sig").startswith("Training trials,Accuracy")
