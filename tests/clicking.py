"""A user of the whole window, who only clicks and types."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from eegsieve.app.window.tabs import TABS
from eegsieve.widgets.sitting.step_view import StepView

PATIENCE = 120_000  # ms


def offered(step, label):
    """The button of a step that says this."""
    return next((each for each in (step.main, *step.others) if not each.isHidden() and each.text() == label), None)


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.workspace = qtbot, window, window.workspace
        self.clicks = 0

    def wait(self, condition=lambda: True):
        try:
            self.qtbot.waitUntil(lambda: self.window.jobs.idle and bool(condition()), timeout=PATIENCE)
        except self.qtbot.TimeoutError as error:
            error.add_note(f"The guide says: {self.step and (self.step.text(), self.step.main.text())}")
            raise

    def click(self, widget, place=None):
        assert widget.isVisible() and widget.isEnabled()
        self.clicks += 1
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=place or widget.rect().center())

    @property
    def state(self):
        return self.window.driver.state

    @property
    def step(self):
        """What the tab in sight leads with."""
        return next((view for view in self.window.findChildren(StepView) if view.isVisible()), None)

    def follow_guide(self, label):
        """Presses the main button once it says this."""
        self.wait(lambda: self.step and self.step.main.isVisible() and self.step.main.text() == label)
        self.click(self.step.main)

    def choose_instead(self, label):
        self.wait(lambda: self.step and offered(self.step, label))
        self.click(offered(self.step, label))

    def show(self, name):
        self.window.show_tab(name)
        return getattr(self.window.tabs, name)

    def go_to(self, name):
        bar = self.window.tabs.tabBar()
        self.click(bar, bar.tabRect(TABS.index(name)).center())
        self.qtbot.waitUntil(getattr(self.window.tabs, name).isVisible)
        return getattr(self.window.tabs, name)

    def click_row(self, tree, item, column=0, tick=False):
        tree.scrollToItem(item)
        cell = tree.visualRect(tree.indexFromItem(item, column))
        place = cell.center()
        place.setX(cell.left() + 8 if tick else place.x())
        self.click(tree.viewport(), place)

    def open(self, *paths):
        self.window.documents.open(paths)
        self.wait()

    def name_class(self, row, name):
        table = self.window.data_panel.classes.table
        self.click_row(table, table.topLevelItem(row), 1)
        editor = table.indexWidget(table.model().index(row, 1))
        editor.setText(name)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        self.wait(lambda: name in {**self.workspace.selection.classes, **self.workspace.selection.whole_files}.values())

    def compare(self, *methods):
        train = self.go_to("train")
        for name in set(methods) ^ set(self.workspace.plan.methods):
            self.click_row(train.methods, train.methods.items[name], tick=True)
        self.click(train.compare_button)
        self.wait()
        return train

    def dialog(self, kind):
        self.wait(lambda: any(found.isVisible() for found in self.window.findChildren(kind)))
        return next(found for found in self.window.findChildren(kind) if found.isVisible())

    def dismiss(self):
        box = self.dialog(QMessageBox)
        text = box.text()
        box.accept()
        return text

    def answer(self, text):
        """Presses that button of the message that is showing, and gives the message."""
        box = self.dialog(QMessageBox)
        said = box.text()
        self.click(next(each for each in box.buttons() if each.text().replace("&", "").startswith(text)))
        return said

    def quit(self):
        if not self.window.close():
            for box in self.window.findChildren(QMessageBox):
                if box.isVisible():
                    self.click(box.button(QMessageBox.StandardButton.Discard))
        self.qtbot.waitUntil(lambda: not self.window.isVisible(), timeout=60_000)
