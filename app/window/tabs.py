"""The four tabs. Each is made when it is first wanted, so that the window opens at once."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from ...widgets.basics import Banner, panel, scrolling
from ..services.jobs import Jobs
from ..services.workspace import Workspace

if TYPE_CHECKING:
    from ..sitting.driver import Driver
    from ..tabs.live.tab import LiveTab
    from ..tabs.record.tab import RecordTab
    from ..tabs.train.tab import TrainTab
    from ..tabs.visualize.tab import VisualizeTab

TABS = ("record", "visualize", "train", "live")
T = TypeVar("T", bound=QWidget)


class Tabs(QTabWidget):
    open_requested = Signal()
    said = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs, driver: Callable[[], "Driver"], notice: Banner) -> None:
        """`notice` shows above the tabs that look at recordings."""
        super().__init__(documentMode=True)
        self._workspace, self._jobs, self._driver, self._notice = workspace, jobs, driver, notice
        self._pages = {name: QVBoxLayout() for name in TABS}
        for name, layout in self._pages.items():
            self.addTab(scrolling(panel(layout)), name.capitalize())
        self._pages["visualize"].addWidget(notice)
        self.setCurrentIndex(TABS.index("visualize"))
        self.currentChanged.connect(lambda: self.show_tab(self.name))

    @property
    def name(self) -> str:
        return TABS[self.currentIndex()]

    def show_tab(self, name: str) -> None:
        self.setCurrentIndex(TABS.index(name))
        getattr(self, name)
        if name in ("visualize", "train"):
            self._pages[name].insertWidget(0, self._notice)

    @cached_property
    def record(self) -> "RecordTab":
        from ..tabs.record.tab import RecordTab

        return self._placed("record", RecordTab(self._driver()))

    @cached_property
    def visualize(self) -> "VisualizeTab":
        from ..tabs.visualize.tab import VisualizeTab

        tab = VisualizeTab(self._workspace, self._jobs)
        tab.open_requested.connect(self.open_requested)
        tab.record_requested.connect(lambda: self.show_tab("record"))
        return self._placed("visualize", tab)

    @cached_property
    def train(self) -> "TrainTab":
        from ..tabs.train.tab import TrainTab

        tab = TrainTab(self._driver())
        tab.results.open_requested.connect(self.open_requested)
        tab.results.said.connect(self.said)
        return self._placed("train", tab)

    @cached_property
    def live(self) -> "LiveTab":
        from ..tabs.live.tab import LiveTab

        return self._placed("live", LiveTab(self._driver()))

    def _placed(self, name: str, tab: T) -> T:
        self._pages[name].addWidget(tab, 1)
        return tab
