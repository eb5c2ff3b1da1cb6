"""Trials whose windows overlap, as those of flashes do."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from eegsieve.pipeline.views.traces import TrialMark
from eegsieve.widgets.traces.trace_browser import TraceBrowser
from eegsieve.widgets.traces.trace_page import Sheet


@pytest.fixture
def browser(qtbot):
    starts = np.arange(1, 8, 0.15).tolist()
    marks = [TrialMark(("run", i), i + 1, at, at + 0.8, "other", True, "") for i, at in enumerate(starts)]
    qtbot.addWidget(made := TraceBrowser())
    made.resize(1000, 300)
    made.set_sheet(Sheet(("Cz",), 1, 100.0, 10.0, marks))
    return made


def test_the_shading_does_not_pile_up(browser):
    image, page = browser.grab().toImage(), browser.page
    alone, among_many = (image.pixelColor(round(page.x(at)), 150) for at in (1.07, 4.07))
    assert among_many == alone != image.pixelColor(round(page.x(0.5)), 150)


def test_a_click_never_hits_a_tick_box_that_has_no_room_to_show(qtbot, browser):
    mark, selected, toggled = browser.sheet.trials[3], [], []
    browser.trial_clicked.connect(selected.append)
    browser.trial_toggled.connect(toggled.append)
    for seconds in (10, 2):
        browser.look(seconds=seconds)
        qtbot.mouseClick(browser, Qt.MouseButton.LeftButton, pos=browser.page.trial_box(mark).center().toPoint())
        assert (selected, toggled) == ([mark], [] if seconds == 10 else [mark])
