import csv
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from eegsieve.pipeline.evaluate.experiments import Chart
from eegsieve.pipeline.evaluate.experiments.drawing import Look
from eegsieve.pipeline.evaluate.experiments.saving import save_as, save_findings

ODD = "=$a_1$ <b>"
LEAVES = [{"text": f"{ODD}\n3 of 4", "class": 0}, {"text": "other\n5 of 5", "class": 1}]
CHARTS = [
    Chart("Lines", "lines", ODD, "y", [1, 10], {"a": [0.5, None], "b": [None, None]}, log_x=True, log_y=True),
    Chart("Signals", "signals", "x", ODD, [0.0, 0.1], {"a": [1.0, None]}),
    Chart("Bars", "bars", "x", "y", [ODD, "other"], {"a": [0.6, None], "b": [0.7, 0.8]}, "A caption.", 0.5),
    Chart("Boxes", "boxes", "x", "y", [], {ODD: [0.6, 0.7, None], "none": [None]}, chance=0.5),
    Chart("Tree", "tree", x=[ODD, "other"], tree={"text": "C3 max\n≤ 1?", "children": LEAVES}),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("chart", CHARTS, ids=lambda chart: chart.kind)
def test_a_chart_is_saved_three_ways_and_the_users_text_stays_text(chart, tmp_path):
    png, svg, numbers, _ = save_findings([chart], tmp_path, "test")
    assert imread(png)[..., :3].std() > 0.02
    assert ODD in [element.text for element in ElementTree.parse(svg).iter()]
    with numbers.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert cells and not any(cell.startswith("=") for cell in cells)


def test_a_figure_is_saved_at_its_size_with_its_warnings_or_without_any_caption(tmp_path):
    chart = replace(
        CHARTS[2], warnings=["The eyes tell."], intervals={"a": [[0.4, 0.8], None]}, counts={"N": [7, None]}
    )
    save_as(chart, tmp_path / "bare.png", Look((3, 2), 100, captioned=False))
    assert imread(tmp_path / "bare.png").shape[:2] == (200, 300)
    for captioned in (True, False):
        save_as(chart, tmp_path / "chart.svg", Look(captioned=captioned))
        drawn = [text.text for text in ElementTree.parse(tmp_path / "chart.svg").iterfind(".//{*}text")]
        assert ("Warnings: The eyes tell." in drawn) == ("Bars" in drawn) == captioned and f"{ODD} (7)" in drawn
    assert chart.table().rows[0] == [ODD, 0.6, 0.7, 0.4, 0.8, 7]
