from functools import lru_cache

import pytest
from PySide6.QtWidgets import QApplication

from eegsieve.app.tabs.visualize import raw
from eegsieve.app.tabs.visualize.tab import VisualizeTab
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.widgets import theme

_blinks_in = lru_cache(4)(raw._blinks_in)  # every test begins with the same recording


@pytest.fixture
def tab(qtbot, workspace, jobs, settle, simulated, monkeypatch):
    monkeypatch.setattr(raw, "_blinks_in", _blinks_in)
    before = QApplication.palette()
    theme.apply_scheme(dark=False)
    made = VisualizeTab(workspace, jobs)
    qtbot.addWidget(made)
    made.resize(1080, 660)
    made.show()
    workspace.show([simulated], Selection())
    settle()
    yield made
    QApplication.setPalette(before)


@pytest.fixture
def show(tab, settle):
    """Goes to a view, and gives it once it is drawn."""

    def go(kind):
        next(button for button in tab.switcher.buttons if button.text() == kind.title).click()
        settle()
        QApplication.processEvents()
        assert isinstance(tab.view, kind)
        return tab.view

    return go
