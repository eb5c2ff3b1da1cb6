"""The main window: the data panel, the tabs, and what connects them."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...widgets.basics import Banner, button, column, panel
from ..services.jobs import Jobs
from ..services.messages import show_error
from ..services.sitting import recordings_folder
from ..services.workspace import Workspace
from .data_panel import DataPanel
from .documents import Documents
from .guide import Guide
from .menus import add_menus
from .status import JobStatus

TABS = ("record", "visualize", "train", "live")


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.jobs = Jobs(self)
        self.workspace = Workspace(self.jobs, self)
        self.documents = Documents(self.workspace, self.jobs, self)
        self.data_panel = DataPanel(self.workspace, self.documents)
        self.demo_banner = Banner(
            button("Open recordings…", self.documents.ask),
            button("Work with a participant…", self.show_home),
        )
        self.tabs, self.status = QTabWidget(), JobStatus(self.jobs)
        self._made: dict[str, Any] = {}
        self._is_quitting = False
        self._home: Any = None
        self._participants: Any = None
        self.guide = Guide(self)
        self._lay_out()
        add_menus(self, self.guide)
        self.guide.listen_in(self)
        self.guide.refresh()
        self.workspace.begun_anew.connect(lambda: self.workspace.recordings and self._show_work())
        self.jobs.failed.connect(lambda error: show_error(self, error))
        self.workspace.recordings_changed.connect(self._label_demo)
        self.documents.model_opened.connect(lambda path: self.show_tab("live").open_model(path))
        self.documents.said.connect(self.say)
        self.documents.keeper.changed.connect(lambda: self.setWindowModified(self.documents.keeper.modified))
        self.setAcceptDrops(True)

    def begin(self, paths: Sequence[Path] = ()) -> None:
        """Fill the window once it shows: with these files, or the participants, or at the very first start the demo."""
        QTimer.singleShot(30, self, lambda: self._begin(paths))

    def show_demo(self) -> None:
        self.jobs.start("Simulating a person", _demo, lambda demo: self.workspace.add([demo]))

    def show_tab(self, name: str) -> Any:
        self.tabs.setCurrentIndex(TABS.index(name))
        self._show_work()
        return self.tab(name)

    def made_tab(self, name: str) -> Any:
        return self._made.get(name)

    @property
    def is_home(self) -> bool:
        return self._home is not None and self._stack.currentWidget() is self._home

    def show_home(self) -> Any:
        if self._home is None:
            from .home import HomePage

            self._home = home = HomePage(self.jobs)
            self._stack.addWidget(home)
            home.open_requested.connect(self.documents.ask)
            home.demo_requested.connect(self.show_demo)
            home.back_requested.connect(self._show_work)
            home.sitting_requested.connect(lambda who: self._meet_participants().open(who, self._begin_sitting))
            home.look_requested.connect(
                lambda who: self._meet_participants().open(who, lambda _: self.show_tab("visualize"))
            )
        state = self.workspace.sitting.state
        self._home.offer_way_back(state.folder, bool(self.workspace.recordings) or state.connected)
        self._stack.setCurrentWidget(self._home)
        self.guide.refresh()
        return self._home

    def _meet_participants(self) -> Any:
        if self._participants is None:
            from .participants import Participants

            self._participants = Participants(self.workspace, self.jobs, self.documents.keeper, self)
        return self._participants

    def show_manual(self) -> None:
        from ..dialogs.manual import show_manual

        show_manual(self, "home" if self.is_home else TABS[self.tabs.currentIndex()])

    def tab(self, name: str) -> Any:
        """A tab is made when it is first wanted, so that the window opens at once."""
        if name not in self._made:
            if name in ("record", "live"):
                self._meet_participants()  # which hears the codes that are typed there
            kind = getattr(import_module(f"..tabs.{name}.tab", __package__), f"{name.capitalize()}Tab")
            self._made[name] = made = kind(self.workspace, self.jobs)
            self._pages[name].addWidget(made, 1)
            self._connect(made)
        return self._made[name]

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 10_000)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(tab.may_close() for tab in self._made.values() if hasattr(tab, "may_close")):
            self._is_quitting = False
            event.ignore()
            return
        if any(job.essential for job in self.jobs.running):
            event.ignore()
            self.say("EEG Sieve will quit once this is saved.")
            QTimer.singleShot(50, self, self.close)
            return
        if self.documents.keeper.modified and not self._is_quitting:
            event.ignore()
            self.documents.keeper.before_closing(self._quit)
            return
        for tab in self._made.values():
            if hasattr(tab, "shutdown"):
                tab.shutdown()
        QSettings().setValue("geometry", self.saveGeometry())
        self.jobs.close()
        self.documents.keeper.close()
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
        self._pages = {name: QVBoxLayout() for name in TABS}
        for name, layout in self._pages.items():
            self.tabs.addTab(panel(layout), name.capitalize())
        self.tabs.setDocumentMode(True)
        self.tabs.setCurrentIndex(TABS.index("visualize"))
        self.tabs.currentChanged.connect(lambda index: self.tab(TABS[index]))
        self.tabs.currentChanged.connect(self._label_demo)
        splitter = QSplitter(Qt.Orientation.Horizontal)
        splitter.addWidget(self.data_panel)
        splitter.addWidget(self.tabs)
        splitter.setChildrenCollapsible(False)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([265, 1100])
        self._stack = QStackedWidget()
        self._stack.addWidget(splitter)
        whole = column(self.guide, self._stack)
        whole.setStretch(1, 1)
        whole.setSpacing(0)
        self.setCentralWidget(panel(whole))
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
        self.documents.keeper.offer_recovery()
        self.jobs.changed.connect(self._warm_up_when_idle)

    def _show_work(self) -> None:
        self._stack.setCurrentIndex(0)
        self.tab(TABS[self.tabs.currentIndex()])
        self.guide.refresh()

    def _begin_sitting(self, setup: Any) -> None:
        self.show_tab("record").restore(setup)

    def _use(self) -> None:
        live = self.show_tab("live")
        if live.headset.ready:
            live.toggle()

    def _warm_up_when_idle(self) -> None:
        """Not sooner: threads that import the same libraries by different ways can trip over each other."""
        if not self.jobs.idle:
            return
        self.jobs.changed.disconnect(self._warm_up_when_idle)
        self.jobs.start("Starting", _warm_up, lambda interrupted: interrupted and self.show_tab("record"))

    def _offer_demo(self, demo: Recording) -> None:
        if not self.workspace.recordings:  # or the user was quicker
            self.workspace.show([demo], Selection())

    def _connect(self, tab: QWidget) -> None:
        receivers = {
            "open_requested": self.documents.ask,
            "record_requested": lambda: self.show_tab("record"),
            "train_requested": lambda: self.show_tab("train"),
            "compare_requested": lambda: self.show_tab("train").compare(),
            "use_requested": self._use,
            "tasks_requested": lambda names: self.show_tab("record").use_tasks(names),
            "live_requested": lambda: self.show_tab("live"),
            "electrodes_requested": lambda names: self.show_tab("record").use_electrodes(names),
            "said": self.say,
        }
        for name, receiver in receivers.items():
            if signal := getattr(tab, name, None):
                signal.connect(receiver)

    def _label_demo(self) -> None:
        recordings = self.workspace.recordings
        simulated = any(recording.simulated for recording in recordings) and not self.workspace.sitting.state.folder
        tab = TABS[self.tabs.currentIndex()]
        self._pages[tab].insertWidget(0, self.demo_banner)
        text = "Simulated EEG: no person was recorded. Look around, press Compare under Train, or bring your own."
        self.demo_banner.say(text if simulated and tab in ("visualize", "train") else "")
        names = ", ".join(recording.name for recording in recordings[:3]) + (" …" if len(recordings) > 3 else "")
        self.setWindowTitle(f"{names}[*] – EEG Sieve" if names else "EEG Sieve[*]")


def _demo() -> Recording:
    from ...pipeline.acquire.sources.simulator import simulate

    return simulate()


def _load_first(has_files: bool) -> None:
    """The first page needs SciPy, which would hold the window if it were loaded on the GUI thread."""
    import_module("...pipeline.views.projection", __package__)
    if not has_files:
        import_module("...pipeline.participants.history", __package__)


def _warm_up() -> list[Path]:
    """Load the heavy libraries before a click needs them, and look for runs that were cut short."""
    from ..tabs.record.tab import interrupted_runs

    import_module("...pipeline.evaluate.experiments", __package__)
    return interrupted_runs()
