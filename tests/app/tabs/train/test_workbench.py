"""A researcher's own method, the reference, and fewer features, in the window."""

import sys

import pyqtgraph as pg
import pytest
from PySide6.QtWidgets import QLabel

from eegsieve.app.dialogs.adding_method import AddMethodDialog
from eegsieve.app.report.document import pdf_of
from eegsieve.app.tabs.train.exporting import ExportDialog
from eegsieve.app.tabs.train.tab import TrainTab
from eegsieve.app.tabs.visualize.focus import Focus
from eegsieve.app.tabs.visualize.spectra import SpectraView
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.views.command_line import compare_arguments
from eegsieve.pipeline.views.methods_section import methods_paragraph
from eegsieve.pipeline.views.report_contents import findings_of

CODE = """
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

powers = make_pipeline(FunctionTransformer(lambda X: X.std(axis=2)), LogisticRegression())
"""


@pytest.fixture
def tab(qtbot, driver, workspace, settle):
    traits = Traits(("F3", "F4", "C3", "Cz", "C4", "Pz"), 100, effect=0.8, blinks_per_minute=0)
    workspace.show([simulate(per_class=15, traits=traits)], Selection())
    workspace.change_plan(methods=("acsfc",), folds=2)
    settle()
    qtbot.addWidget(made := TrainTab(driver))
    made.resize(1100, 660)
    made.show()
    return made


def test_a_method_is_added_compared_and_reported_but_not_exported(tab, workspace, settle, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (path := tmp_path / "mine.py").write_text(CODE)
    tab.methods.add_button.click()
    dialog = tab.findChild(AddMethodDialog)
    dialog.place.setText(str(path))
    for name, methods in (("wrong", ("acsfc",)), ("powers", ("acsfc", "powers"))):
        dialog.name.setText(name)
        dialog.add_button.click()
        settle()
        assert workspace.plan.methods == methods
    tab.methods.setCurrentItem(tab.methods.items["powers"])
    assert list(tab.settings.method.form.controls) == ["outside.time_limit"]
    tab.compare()
    settle()
    for name in ("acsfc", "powers"):
        tab.results.charts.picked.emit(name)
        assert workspace.chosen.scores and tab.results.export.isEnabled() == (name == "acsfc")
    assert all(name.isVisible() for name in tab.results.charts.features.names.values())
    assert f"acsfc,{path}:powers" in compare_arguments(workspace.recordings, workspace.selection, workspace.plan)
    findings = findings_of(workspace.recordings, workspace.selection, workspace.comparison)
    assert "own code for powers" in methods_paragraph(findings) and pdf_of(findings)[1] >= 1


def test_a_smaller_model_is_exported_from_the_curve(tab, settle):
    tab.compare()
    settle()
    tab.features.ask()
    settle()
    tab.features.plot.picked.emit(0)
    tab.features.export_button.click()
    settle()
    words = " ".join(label.text() for label in tab.findChild(ExportDialog).findChildren(QLabel))
    assert "1 electrode" in words and "1 feature" in words


def test_the_charts_draw_the_verdicts_chance_when_classes_are_unequal(tab, workspace, settle):
    trials, (recording,) = workspace.trials, workspace.recordings
    workspace.select(excluded_trials=frozenset((recording.key, int(at)) for at in trials.onset[trials.y == 0][5:]))
    settle()
    tab.compare()
    settle()
    chart, scores = tab.results.charts.accuracy, workspace.chosen.scores
    assert [item.value() for item in chart.items() if isinstance(item, pg.InfiniteLine)] == [50]
    assert chart.points[0].accuracy == scores.balanced_accuracy
    assert tab.results.table.isColumnHidden(list(tab.results.table.table.columns).index("Accuracy"))


def test_visualize_sends_its_reference_to_train(qtbot, tab, workspace, jobs, settle):
    qtbot.addWidget(view := SpectraView(workspace, jobs, Focus(workspace, tab)))
    view.show()
    settle()
    view.train_reference.click()
    assert workspace.plan.reference == tab.settings.testing.reference.value == "best"
    view.spatial.setCurrentIndex(view.spatial.findText("Average reference"))
    settle()
    assert workspace.plan.reference == "average" and view.train_reference.isChecked()
    assert "average" in compare_arguments(workspace.recordings, workspace.selection, workspace.plan)
    view.train_reference.click()
    assert workspace.plan.reference == "recorded"
