from dataclasses import replace

import pytest
import switches
from PySide6.QtWidgets import QFileDialog, QLabel, QWidget

from eegsieve.app.tabs.train.exporting import ExportDialog


@pytest.mark.parametrize(
    ("changes", "possible", "words"),
    [({}, True, "does not adapt to the day"), ({"samples": 12_800}, False, "Train with a window of")],
)
def test_the_dialog_says_what_onnx_cannot_do(qtbot, changes, possible, words):
    qtbot.addWidget(parent := QWidget())
    dialog = ExportDialog(parent, replace(switches.trained().model, **changes), "switch.eegsieve")
    assert dialog.onnx.isEnabled() == possible
    assert any(words in label.text() for label in dialog.findChildren(QLabel))


def test_an_onnx_file_beside_the_model_is_not_replaced_unasked(qtbot, parent, tmp_path, monkeypatch):
    (tmp_path / "switch.onnx").touch()
    answers = iter([str(tmp_path / "switch.eegsieve"), ""])  # the second question is cancelled
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (next(answers), ""))
    dialog = ExportDialog(parent, switches.trained().model, "switch.eegsieve")
    dialog.onnx.setChecked(True)
    with qtbot.waitSignal(dialog.save_requested) as saving:
        dialog.save.click()
    assert saving.args == [tmp_path / "switch.eegsieve", None]
