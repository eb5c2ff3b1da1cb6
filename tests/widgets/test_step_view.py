from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from eegsieve.pipeline.sitting.steps import Action, Offer, Step
from eegsieve.widgets.sitting.step_view import StepView


def test_a_double_click_answers_one_question_only(qtbot):
    qtbot.addWidget(view := StepView())
    view.show_step(Step("Can they see?", Offer(Action.CAN_SEE, "Yes")))
    view.show()
    qtbot.waitExposed(view)
    chosen = []
    view.chosen.connect(chosen.append)
    QTest.mouseDClick(view.windowHandle(), Qt.MouseButton.LeftButton, pos=view.main.geometry().center())
    assert len(chosen) == 1
