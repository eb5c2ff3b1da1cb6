"""The main window: the participants' page, or else the data panel and the tabs."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget

from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...widgets.basics import Banner, More, button, column, panel, scrolling
from ..services.jobs import Jobs
from ..services.messages import show_error
from ..services.settings import recordings_folder
from ..services.workspace import Workspace
from .data_panel import DataPanel
from .documents import Documents
from .guide import Guide
from .menus import Commands, add_menus
from .status import JobStatus
from .tabs import Tabs

if TYPE_CHECKING:
    from ...pipeline.participants.folder import Participant
    from ...pipeline.sitting.state import Aim
    from ..sitting.driver import Driver
    from .home import HomePage

_TAB_OF_AIM = {"RECORD": "record", "CHECK": "train", "USE": "live"}
_DEMO = "Simulated EEG: no person was recorded. Look around, press Compare under Train, or bring your own."


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.jobs = Jobs(self)
        self.workspace = Workspace(self.jobs, self)
        self.documents = Documents(self.workspace, self.jobs, self, self._admit)
        self.data_panel, self.show_data = DataPanel(self.workspace, self.documents), More("Runs and classes")
        self.demo_banner = Banner(
            button("Open recordings…", self.documents.ask), button("Work with a participant…", self.show_home)
        )
        self.tabs = Tabs(self.workspace, self.jobs, lambda: self.driver, self.demo_banner)
        self.guide, self.status = Guide(self.show_home), JobStatus(self.jobs)
        self.is_home = self._is_quitting = self._has_driver = False
        self._lay_out()
        commands = Commands(self.show_demo, self.show_home, self.show_tab, self.show_manual, self.report, self.add_note)
        add_menus(self, commands, self.documents, self.tabs, self.workspace, self.jobs)
        self.tabs.open_requested.connect(self.documents.ask)
        self.tabs.said.connect(self.say)
        self.jobs.failed.connect(lambda error: show_error(self, error))
        self.workspace.begun_anew.connect(lambda: self.workspace.recordings and self._show_work())
        self.workspace.recordings_changed.connect(self._label)
        self.documents.model_opened.connect(lambda path: self.driver.training.open_model(path))
        self.documents.said.connect(self.say)
        self.documents.file.changed.connect(lambda: self.setWindowModified(self.documents.file.modified))
        self.setAcceptDrops(True)

    @cached_property
    def driver(self) -> "Driver":
        """Made late, since it brings libraries that the window must not wait for."""
        from ..sitting.driver import Driver

        driver = Driver(self.workspace, self.jobs, self.documents.file, self)
        self._has_driver = True
        driver.turned.connect(self._turn_to)
        driver.changed.connect(self._fold_data)
        self.guide.follow(driver)
        return driver

    @cached_property
    def home(self) -> "HomePage":
        from .home import HomePage

        home = HomePage(self.driver)
        self._stack.addWidget(home)
        home.open_requested.connect(self.documents.ask)
        home.demo_requested.connect(self.show_demo)
        home.back_requested.connect(self._show_work)
        home.look_requested.connect(partial(self.show_tab, "visualize"))
        return home

    def begin(self, paths: Sequence[Path] = ()) -> None:
        """Fill the window once it shows: with these files, or the participants, or at the very first start the demo."""
        QTimer.singleShot(30, self, lambda: self._begin(paths))

    def show_demo(self) -> None:
        self.jobs.start("Simulating a person", _demo, self.documents.opener.add)

    def show_tab(self, name: str) -> None:
        self.tabs.show_tab(name)
        self._show_work()

    def show_home(self) -> None:
        self.is_home = True
        self._stack.setCurrentWidget(self.home)

    def show_manual(self) -> None:
        from ..dialogs.manual import show_manual

        show_manual(self, "home" if self.is_home else self.tabs.name)

    def report(self) -> None:
        """On whoever is in sight."""
        (self.home.report if self.is_home else self.driver.report)()

    def add_note(self) -> None:
        (self.home.record.new_note.setFocus if self.is_home else self.driver.participants.ask_for_note)()

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 10_000)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        if self._has_driver and not self.driver.may_close():
            self._is_quitting = False
        elif any(job.essential for job in self.jobs.running):
            self.say("EEG Sieve will quit once this is saved.")
            QTimer.singleShot(50, self, self.close)
        elif self.documents.file.modified and not self._is_quitting:
            self.documents.file.before_closing(self._quit)
        else:
            if self._has_driver:
                self.driver.close()
            QSettings().setValue("geometry", self.saveGeometry())
            self.jobs.close()
            self.documents.file.close()
            event.accept()

    def _quit(self) -> None:
        """The work is saved or given up. A result that arrives meanwhile must not bring the question back."""
        self._is_quitting = True
        QTimer.singleShot(0, self, self.close)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.documents.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def _lay_out(self) -> None:
        self.setWindowTitle("EEG Sieve[*]")
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.addWidget(data := scrolling(self.data_panel, sideways=False))
        splitter.addWidget(self.tabs)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([265, 1100])
        self.tabs.setCornerWidget(self.show_data)
        self.show_data.add(data)
        self.show_data.fold_for(False)
        self._stack = QStackedWidget()
        self._stack.addWidget(panel(column(self.guide.bar, splitter, shares={splitter: 1}, spacing=0)))
        self.setCentralWidget(panel(column(self.guide, self._stack, shares={self._stack: 1}, spacing=0)))
        self.statusBar().addPermanentWidget(self.status)
        geometry = QSettings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1500, 900).boundedTo(self.screen().availableSize() - QSize(4, 30)))

    def _begin(self, paths: Sequence[Path]) -> None:
        self.tabs.setEnabled(False)
        self.jobs.start("Starting", partial(_load_first, bool(paths)), ended=lambda: self._fill(paths))

    def _fill(self, paths: Sequence[Path]) -> None:
        self.tabs.setEnabled(True)
        if paths:
            self._show_work()
            self.documents.open(paths)
        elif QSettings().contains("geometry") or any(recordings_folder().glob("*/*.vhdr")):
            self.show_home()
        else:
            self._show_work()
            self.jobs.start("Simulating a person", _demo, self._offer_demo)
        self.documents.file.offer_recovery()
        self.jobs.changed.connect(self._warm_up_when_idle)

    def _show_work(self) -> None:
        self.is_home = False
        self._stack.setCurrentIndex(0)
        self.tabs.show_tab(self.tabs.name)

    def _turn_to(self, aim: "Aim") -> None:
        self.show_tab(_TAB_OF_AIM[aim.name])

    def _fold_data(self) -> None:
        state = self.driver.state
        self.show_data.fold_for(state.is_guided and state.participant)

    def _admit(self, recordings: Sequence[Recording], go_on: Callable[[], object]) -> None:
        if self._has_driver:
            self.driver.participants.admit(recordings, go_on)
        else:
            go_on()

    def _warm_up_when_idle(self) -> None:
        """Not sooner: threads that import the same libraries by different ways can trip over each other."""
        if self.jobs.idle:
            self.jobs.changed.disconnect(self._warm_up_when_idle)
            self.jobs.start("Starting", partial(_warm_up, recordings_folder()), self._offer_interrupted)

    def _offer_interrupted(self, participant: "Participant | None") -> None:
        """Whoever was in mid-run at the last quitting is set again, unless the user has turned to other work."""
        is_free = not self.driver.state.participant and not any(each.path for each in self.workspace.recordings)
        if participant and is_free:
            self.driver.participants.take_up(participant, guided=True, connect=False)

    def _offer_demo(self, demo: list[Recording]) -> None:
        if not self.workspace.recordings:  # or the user was quicker
            self.workspace.show(demo, Selection())

    def _label(self) -> None:
        recordings = self.workspace.recordings
        self.demo_banner.say(_DEMO if any(each.simulated and not each.path for each in recordings) else "")
        names = ", ".join(recording.name for recording in recordings[:3]) + (" …" if len(recordings) > 3 else "")
        self.setWindowTitle(f"{names}[*] – EEG Sieve" if names else "EEG Sieve[*]")


def _demo() -> list[Recording]:
    from ...pipeline.acquire.sources.simulator import simulate

    return [simulate()]


def _load_first(has_files: bool) -> None:
    """The first page needs SciPy, which would hold the window if it were loaded on the GUI thread."""
    import_module("...pipeline.views.projection", __package__)
    if not has_files:
        import_module("...pipeline.sitting.sitting", __package__)


def _warm_up(folder: Path) -> "Participant | None":
    """Load the heavy libraries before a click needs them, and find whose run was cut short last."""
    from ...pipeline.participants.record import interrupted_last

    for name in ("evaluate.experiments", "sitting.sitting"):
        import_module(f"...pipeline.{name}", __package__)
    return interrupted_last(folder)
