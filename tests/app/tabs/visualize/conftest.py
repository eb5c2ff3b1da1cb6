import pytest
from PySide6.QtWidgets import QApplication

from eegsieve.app.tabs.visualize import VisualizeTab
from eegsieve.pipeline.selection import Selection
from eegsieve.widgets import theme


@pytest.fixture
def tab(qtbot, study, jobs, settle, simulated):
    before = QApplication.palette()
    theme.apply_scheme(dark=False)
    made = VisualizeTab(study, jobs)
    qtbot.addWidget(made)
    made.resize(1080, 660)
    made.show()
    study.show([simulated], Selection())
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
