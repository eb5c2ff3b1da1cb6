import pytest

from eegsieve.widgets.plots.plot import Plot


@pytest.mark.parametrize("size", [1e-4, 0.5, 5e6])
def test_an_axis_never_rescales_its_numbers_and_its_label_stays_text(qtbot, size):
    plot = Plot("x", "y")
    qtbot.addWidget(plot)
    plot.show()
    plot.setYRange(-size, 0)
    plot.set_labels("x", "<b>PI</b>")
    axis = plot.getAxis("left")
    assert axis.autoSIPrefixScale == 1
    assert axis.label.toPlainText().strip() == "<b>PI</b>"
