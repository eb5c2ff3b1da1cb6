from dataclasses import replace

import pytest

from eegsieve.app.tabs.train.results import ResultsPanel
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan

REDUCTION = ["Features in", "Out", "Electrodes"]


@pytest.fixture
def compared(qtbot, workspace, jobs, settle):
    def on_days(*days):
        traits = Traits(("C3", "C4", "Cz"), effect=0.6)
        runs = [
            replace(simulate(("left", "right"), 12, traits, seed=i), name=day, day=day) for i, day in enumerate(days)
        ]
        workspace.show(runs, Selection())
        settle()
        workspace.set_results(compare_trials(workspace.trials, Plan(("dct", "acsfc", "csp"))))
        qtbot.addWidget(panel := ResultsPanel(workspace, jobs))
        panel.resize(760, 520)
        panel.show()
        return panel

    return on_days


def headings(table):
    return [table.headerItem().text(i) for i in range(table.columnCount()) if not table.isColumnHidden(i)]


def test_a_few_plain_columns_come_best_first_and_the_rest_with_a_click(compared, workspace):
    panel = compared("2026-03-01")
    table = panel.table
    assert headings(table) == ["Method", "Correct", "Likely from", "Likely to", "Beats chance", *REDUCTION]
    assert table.horizontalScrollBar().maximum() == 0
    scores = [row["Accuracy"] for row in table.as_sorted().records()]
    assert scores == sorted(scores, reverse=True) != [result.accuracy for result in workspace.comparison.results]
    assert table.as_sorted().columns == workspace.comparison.table().columns
    panel.all_columns.click()
    assert len(headings(table)) == table.columnCount() and "Kappa" not in headings(table)


def test_the_later_days_are_shown_when_the_verdict_rests_on_them(compared):
    table = compared("2026-03-01", "2026-03-02").table
    assert headings(table) == ["Method", "Correct, days mixed", "Correct on later days", *REDUCTION]
    scores = [row["Later days"] for row in table.as_sorted().records()]
    assert scores == sorted(scores, reverse=True)
