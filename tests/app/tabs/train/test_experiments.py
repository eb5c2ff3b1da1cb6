import threading

import pytest
from eeg_files import write_trials
from PySide6.QtCore import QSettings, Qt

from eegsieve.app.tabs.train.experiments import ExperimentPanel
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.evaluate.experiments import Experiment
from eegsieve.pipeline.files.reading import read
from eegsieve.pipeline.participants import workspace as stored


@pytest.fixture
def panel(qtbot, workspace, jobs, settle, tmp_path):
    workspace.add([read(write_trials(tmp_path / "P1.npz"))])
    settle()
    made = ExperimentPanel(workspace, jobs)
    qtbot.addWidget(made)
    made.resize(800, 560)
    made.show()
    return made


def test_a_figure_is_drawn_to_fit_and_saved(panel, qtbot, settle, choose, tmp_path):
    QSettings().setValue("pictures/dpi", 150)
    panel.buttons["ranking"].click()
    settle()
    panel.view.titles.setCurrentIndex(panel.view.titles.findText("Figure: CS", Qt.MatchFlag.MatchStartsWith))
    chart = panel.view.chart
    qtbot.waitUntil(lambda: abs(chart.picture.width() - chart.viewport().width()) < 5, timeout=60_000)
    assert chart.isVisible() and not chart.verticalScrollBar().isVisible()
    for control, path in ((panel.save, tmp_path / "cs.svg"), (panel.save_all, tmp_path / "all")):
        choose(path)
        control.click()
        settle()
    assert "CS / CS before LDA" in (tmp_path / "cs.svg").read_text("utf-8")
    assert len(list((tmp_path / "all").glob("ranking-*.png"))) == 3


def test_each_papers_findings_stay_until_they_are_out_of_date(panel, workspace, settle):
    for name in ("trees", "acsfc"):
        panel.buttons[name].click()
        settle()
    assert panel.view.table.table.columns[0] == "Tasks"
    panel.papers.setCurrentIndex(0)
    assert panel.view.table.table.columns[0] == "Observed" and panel.view.titles.count() == 8
    workspace.change_plan(methods=("csp",))
    assert "Out of date" not in panel.banner.text()
    workspace.change_plan(seed=3)
    assert "Out of date" in panel.banner.text()


def test_a_table_is_shown_while_the_experiment_goes_on(panel, qtbot, settle, monkeypatch):
    seen, shown = threading.Event(), []

    def run(*_):
        yield Table(["Column"], [["row-1"]], "A")
        seen.wait(30)
        yield Table(["Column"], [["row-1"], ["row-2"]], "A")

    monkeypatch.setattr(Experiment, "run", run)
    monkeypatch.setattr(panel.view, "set_findings", lambda findings: shown.extend(len(t.rows) for t in findings))
    panel.buttons["bottleneck"].click()
    qtbot.waitUntil(lambda: bool(shown))
    assert shown[-1] == 1 and panel.view.isVisible()
    seen.set()
    settle()
    assert shown[-1] == 2


def test_a_stopped_or_refused_experiment_says_so(panel, workspace, jobs, settle):
    panel.buttons["bottleneck"].click()
    jobs.cancel()
    settle()
    assert "Stopped" in panel.banner.text()
    workspace.change_plan(settings={"embedding.lags": 100})
    panel.buttons["bottleneck"].click()
    settle()
    assert "half as many lags" in panel.banner.text()


def test_findings_come_back_with_the_workspace(panel, workspace, settle, tmp_path):
    panel.buttons["trees"].click()
    settle()
    findings, path = panel.runs["trees"].findings, tmp_path / "kept.eegstudy"
    contents = stored.SavedWorkspace(workspace.recordings, workspace.selection, workspace.plan, None, workspace.answers)
    stored.save_workspace(contents, path)
    workspace.close_all()
    assert panel.view.current is None
    workspace.set_answers(stored.load_workspace(path).answers)
    assert panel.runs["trees"].findings == findings and panel.view.titles.count() == 8
