import re
from xml.etree import ElementTree

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox

from eegsieve.app.services.figures import save_picture, save_view
from eegsieve.widgets.basics import label, row
from eegsieve.widgets.figure import Figure
from eegsieve.widgets.picture_dialog import PictureDialog, PictureFormat
from eegsieve.widgets.plots.plot import Plot


@pytest.fixture
def figure(qtbot):
    plot = Plot("x", "y")
    plot.plot([0, 1e-3, 2e-3], [500, 900, 600], pen="#123456")
    made = Figure(row(label("To the left of the plot, and wide" * 2), plot))
    made.describe("A\x07title", "A caption.", "Click here.")
    qtbot.addWidget(made)
    made.resize(900, 400)
    made.show()
    qtbot.waitExposed(made)
    return made


def points_in(element):
    return np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", element.get("d") or element.get("points")), dtype=float)


def test_a_line_in_an_svg_is_in_pixels_and_within_its_clip(figure, tmp_path):
    save_picture(figure, tmp_path / "figure.svg")
    root, plot = ElementTree.parse(tmp_path / "figure.svg").getroot(), figure.findChild(Plot)
    clipped, group = next(
        (outer, inner)
        for outer in root.iterfind(".//*[@clip-path]")
        for inner in outer
        if inner.get("stroke") == "#123456" and len(inner)
    )
    line = points_in(group[0])
    peak = plot.mapTo(figure, plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(1e-3, 900))))
    assert line[1] == pytest.approx(peak.toTuple(), abs=1.5)
    assert "transform" not in group.attrib
    clip = points_in(root.find(f".//*[@id='{clipped.get('clip-path')[5:-1]}']")[0])
    assert np.all((clip.min(axis=0) <= line) & (line <= clip.max(axis=0)))


def test_a_hint_stays_on_the_screen_and_out_of_the_picture(figure, tmp_path):
    save_picture(figure, tmp_path / "figure.svg")
    drawing = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert "A caption." in drawing
    assert "Click" not in drawing
    assert figure.caption.text() == "A caption. Click here."


def test_a_place_that_cannot_be_written_is_explained(figure, choose, tmp_path):
    (tmp_path / "file").touch()
    choose(tmp_path / "file" / "figure.png")
    save_view(figure, figure, None, "figure")
    assert "Cannot write" in figure.findChild(QMessageBox).text()


def test_the_size_resolution_and_caption_are_the_users(figure, tmp_path, monkeypatch):
    before = figure.size()
    for name in ("figure.png", "figure.svg"):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, name=name: (str(tmp_path / name), ""))
        save_view(figure, figure, None, "figure")
        dialog = next(each for each in figure.findChildren(PictureDialog) if each.isVisible())
        for side, millimetres in zip(dialog.sides, (127, 254), strict=True):
            side.setValue(millimetres)
        dialog.resolution.set_value(150)
        dialog.captioned.setChecked(False)
        dialog.accept()
    image, root = QImage(str(tmp_path / "figure.png")), ElementTree.parse(tmp_path / "figure.svg").getroot()
    assert image.size().toTuple() == (750, 1500) and round(image.dotsPerMeterX() * 0.0254) == 150
    assert (root.get("width"), root.get("height")) == ("127mm", "254mm")
    assert not any("caption" in text.text for text in root.iterfind(".//{*}text"))
    assert "A caption." in image.text("Description") and "A caption." in root.find("{*}desc").text
    assert figure.size() == before and figure.caption.isVisible()


def test_a_handle_to_drag_stays_out_of_the_picture(figure, tmp_path):
    box = pg.ROI((0, 600), (1e-3, 100))
    handle = box.addScaleHandle((1, 0.5), (0, 0.5))
    handle.pen = handle.currentPen = pg.mkPen("#abcdef")
    figure.findChild(Plot).addItem(box)
    save_picture(figure, tmp_path / "figure.svg", PictureFormat((175, 110)))
    assert "#abcdef" not in (tmp_path / "figure.svg").read_text(encoding="utf-8") and handle.opacity() == 1
