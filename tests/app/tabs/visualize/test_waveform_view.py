from xml.etree import ElementTree

import pytest
from made_up_flashes import LATENCY, SELECTION, flash_run
from PySide6.QtCore import QPointF, Qt

from eegsieve.app.services.figures import save_picture
from eegsieve.app.tabs.visualize.projection import ProjectionView
from eegsieve.app.tabs.visualize.spectra import SpectraView
from eegsieve.app.tabs.visualize.waveforms import WaveformView
from eegsieve.pipeline.eeg.selection import Selection


def offered(tab):
    return [button.text() for button in tab.switcher.buttons if button.isVisible()]


def test_flashes_open_on_their_waveforms_and_hide_the_views_of_rhythms(tab, show, workspace, settle, simulated):
    assert show(WaveformView).ready
    show(SpectraView)
    workspace.show([flash_run()], SELECTION)
    settle()
    assert isinstance(tab.view, WaveformView)
    assert "clearest at Pz" in tab.view.figure.words
    assert offered(tab) == ["Raw EEG", "Projection", "Waveforms"]
    workspace.show([simulated], Selection())
    settle()
    assert "Spectra" in offered(tab)


def test_a_click_chooses_the_moment_of_the_scalp_map(tab, show, workspace, settle, qtbot):
    workspace.show([flash_run()], SELECTION)
    settle()
    view = show(WaveformView)
    plot = view.sheet.differences
    assert view.sheet.head.sure == {"Pz"}
    at = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(700, 1)))
    qtbot.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    qtbot.keyClick(plot, Qt.Key.Key_Right)
    assert (view.moment.value(), view.sheet.head.sure) == (710, set())
    assert view.tables()["Scalp map"]().columns[-1] == "target − other at 710 ms (µV)"
    view.clearest.click()
    assert view.moment.value() == pytest.approx(1000 * LATENCY, abs=25)


def test_electrodes_without_positions_have_their_waveforms(tab, show, workspace, settle):
    workspace.show([flash_run(at=("b",), channels=("a", "b", "c"))], SELECTION)
    settle()
    view = show(WaveformView)
    assert "clearest at b" in view.figure.words
    assert view.placing.isVisible()
    assert len(view.tables()["Differences"]().rows) == 3 * 80


def test_the_rare_class_is_drawn_on_top_and_a_click_finds_its_trial(tab, show, workspace, settle, qtbot):
    workspace.show([flash_run()], SELECTION)
    settle()
    view = show(ProjectionView)
    settle()
    assert [view.kind.itemText(i) for i in range(3)] == [
        "Decision of evoked",
        "Features of evoked",
        "Neutral view (PCA)",
    ]
    projection, spots = view.cloud.projection, view.cloud.points.points()
    assert set(projection.y[[spot.data() for spot in spots[-80:]]]) == {1}
    with qtbot.waitSignal(view.cloud.opened) as opened:
        view.cloud.points.sigClicked.emit(view.cloud.points, spots[-1:], None)
    assert projection.points[opened.args[0]] == pytest.approx([spots[-1].pos().x(), spots[-1].pos().y()])


def test_the_figure_is_saved_with_its_words(tab, show, workspace, settle, tmp_path):
    workspace.show([flash_run()], SELECTION)
    settle()
    save_picture(show(WaveformView).figure, path := tmp_path / "waveforms.svg")
    words = " ".join(ElementTree.parse(path).getroot().itertext())
    assert all(part in words for part in ("Pz (µV)", "target (80)", "PO8"))
