import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyleFactory

from eegsieve.widgets import theme


def test_an_empty_tick_box_shows_in_the_dark_and_after_it(qtbot):
    qtbot.addWidget(listed := QListWidget())
    listed.setStyle(style := QStyleFactory.create("Fusion"))
    style.setParent(listed)
    QListWidgetItem("", listed).setCheckState(Qt.CheckState.Unchecked)
    found = []
    for dark in (True, False):
        theme.apply_scheme(dark)
        qtbot.wait(1)
        image = listed.viewport().grab().toImage()
        found.append([image.pixelColor(x, y).lightness() for x in range(24) for y in range(20)])
    assert np.ptp(found, axis=1).min() > 40
    assert np.median(found[0]) < 128 < np.median(found[1])
