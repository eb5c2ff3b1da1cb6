"""The Visualize tab: see why it works, or why it does not."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QStackedWidget, QWidget

from ....pipeline.eeg.recording import Recording
from ....pipeline.eeg.trials import Trials
from ....widgets.basics import EmptyView, button, column, panel, row
from ....widgets.switcher import Switcher
from ...services.figures import save_numbers, save_view
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .focus import Focus
from .model_internals import InsideView, parts_in
from .projection import ProjectionView
from .raw import RawView
from .scalp import ScalpView
from .selection import SelectionView
from .spectra import SpectraView
from .view import View
from .waveforms import WaveformView

VIEWS = (RawView, SpectraView, ScalpView, ProjectionView, SelectionView, InsideView, WaveformView)


class VisualizeTab(QWidget):
    open_requested = Signal()
    record_requested = Signal()

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self._jobs = workspace, jobs
        self.focus = Focus(workspace, self)
        self._has_flashes = False
        self._views: dict[type[View], View] = {}
        self._stack, self.switcher = QStackedWidget(), Switcher([kind.title for kind in VIEWS])
        self.save_menu, save = QMenu(self), QPushButton("Save")
        save.setMenu(self.save_menu)
        self._empty = EmptyView(
            "There is no EEG to look at yet.",
            button("Open recordings…", self.open_requested.emit, primary=True),
            button("Record", self.record_requested.emit),
        )
        self._body = panel(column(row(self.switcher, None, save), self._stack))
        self.setLayout(column(self._body, self._empty))
        self.switcher.switched.connect(lambda index: self.show_view(VIEWS[index]))
        self.save_menu.aboutToShow.connect(self._offer_saving)
        self.focus.trial_opened.connect(self._open_trial)
        workspace.recording_picked.connect(self._open_recording)
        for signal in (workspace.recordings_changed, workspace.trials_changed, workspace.results_changed):
            signal.connect(self._offer_views)
        self.show_view(RawView)
        self._offer_for(None)
        self._offer_views()

    @property
    def view(self) -> View:
        return self._views[VIEWS[self.switcher.current]]

    def show_view(self, kind: type[View]) -> None:
        """A view is made when it is first asked for."""
        if kind not in self._views:
            self._views[kind] = kind(self._workspace, self._jobs, self.focus)
            self._stack.addWidget(self._views[kind])
        self.switcher.set_current(VIEWS.index(kind))
        self._stack.setCurrentWidget(self._views[kind])

    def _offer_views(self) -> None:
        workspace = self._workspace
        self._body.setVisible(bool(workspace.recordings))
        self._empty.setVisible(not workspace.recordings)
        if workspace.trials or workspace.problem or not workspace.recordings:  # else they are being cut
            self._offer_for(workspace.trials)
        self._offer(InsideView, bool(parts_in(workspace)))

    def _offer_for(self, trials: Trials | None) -> None:
        """A response to a flash is no change of a rhythm, so the views of band power would only mislead."""
        has_flashes = trials.are_flashes if trials else self._has_flashes and bool(self._workspace.recordings)
        if has_flashes and not self._has_flashes:
            self.show_view(WaveformView)
        self._has_flashes = has_flashes
        can_compare = trials is not None and len(trials.classes) > 1
        self._offer(SpectraView, not has_flashes)
        self._offer(ScalpView, not has_flashes)
        self._offer(SelectionView, can_compare and not has_flashes)
        self._offer(WaveformView, has_flashes or (can_compare and not self._workspace.selection.whole_files))

    def _offer(self, kind: type[View], applies: bool) -> None:
        self.switcher.set_offered(VIEWS.index(kind), applies)
        if isinstance(self.view, kind) and not applies:
            self.show_view(RawView)

    def _open_trial(self) -> None:
        self.show_view(RawView)
        if isinstance(view := self.view, RawView):
            view.reveal_trial()
            view.browser.setFocus()

    def _open_recording(self, recording: Recording) -> None:
        self.show_view(RawView)
        if isinstance(view := self.view, RawView):
            view.show_recording(recording)

    def _offer_saving(self) -> None:
        view, menu = self.view, self.save_menu
        menu.clear()
        menu.addAction("Figure (PNG or SVG)…", partial(save_view, self, view.figure, None, view.title))
        for name, table in view.tables().items():
            menu.addAction(f"Numbers: {name} (CSV)…", partial(save_numbers, self, self._jobs, table, name))
        for action in menu.actions():
            action.setEnabled(view.ready)
