import numpy as np

from eegsieve.widgets.plots.colour_scale import ColourScale
from eegsieve.widgets.plots.score_grid import ScoreGrid


def test_selected_and_kept_neighbours_all_keep_their_names_without_overlap(qtbot):
    qtbot.addWidget(grid := ScoreGrid())
    grid.set_scores([f"E{index}" for index in range(64)], ["8–12"], np.ones((64, 1)), ColourScale())
    grid.set_kept(np.isin(np.arange(64), (30, 31, 63))[:, None])
    grid.set_selected(["E0", "E1", "E2", "E32"], [])
    places = grid.name_places(apart=2.5)
    assert {0, 1, 2, 30, 31, 32, 63} < {*places}
    in_order = [places[channel] for channel in sorted(places)]
    assert np.diff(in_order).min() > 2.49 and in_order[0] >= 0 and in_order[-1] <= 63
