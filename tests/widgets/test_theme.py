import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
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


@pytest.fixture
def shown(qapp, monkeypatch):
    """Draws classes together, in a program that has just started, and gives their colours."""
    monkeypatch.setattr(theme, "_class_colours", {})

    def draw(*names):
        theme.keep_apart(names)
        return {name: theme.class_colour(name).name() for name in names}

    return draw


def test_a_class_keeps_its_colour_whatever_comes_beside_it(shown):
    before = shown("T1", "T2")
    assert before.items() < shown("T0", "T1", "T2").items()
    assert shown("T2", "T1") == before
    assert shown("T2").items() < before.items()


def test_a_class_that_returns_after_its_colour_was_given_away_takes_a_free_one(shown):
    shown("rest")
    for pair in range(4):
        before = shown(f"left {pair}", f"right {pair}")
    assert theme._class_colours["rest"] == theme._class_colours["right 3"]
    after = shown("rest", *before)
    assert before.items() < after.items()
    assert len(set(after.values())) == 3


def test_more_classes_than_colours_use_them_all_and_hold_still(shown):
    colours = shown(*"abcdefghijk")
    assert len(set(colours.values())) == 8
    assert shown(*"kjihgfedcba") == colours == shown(*"abcdefghijk")


def test_no_class_is_grey(shown):
    assert all(QColor(colour).saturationF() > 0.3 for colour in shown(*"abcdefgh").values())
