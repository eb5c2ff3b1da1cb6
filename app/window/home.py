"""The first page: the participants, beside the one who is picked."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from ...pipeline.base.wording import counted
from ...pipeline.participants.folder import Listed, Participant, participants_in
from ...pipeline.sitting.state import Connection
from ...widgets.basics import EmptyView, RoomyRows, button, column, label, panel, plain_tip, row, scrolling
from ..services.messages import ask_for_code, ask_for_folder, tell
from ..services.settings import recordings_folder, set_recordings_folder
from ..sitting.driver import Driver
from .history_view import HistoryView

_PARTICIPANT = Qt.ItemDataRole.UserRole


class HomePage(QWidget):
    look_requested = Signal()  # at the runs that have just been opened
    open_requested = Signal()
    demo_requested = Signal()
    back_requested = Signal()

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self._driver, self._jobs = driver, driver.jobs
        self.filter, self.list = QLineEdit(placeholderText="Find a code", clearButtonEnabled=True), QListWidget()
        self.new = button("New participant…", self._ask_for_code, primary=True)
        self.open = button("Open recordings…", self.open_requested.emit)
        self.demo = button("Try the demo", self.demo_requested.emit, "A simulated person, who needs no headset")
        self.folder = button("Folder…", self._choose_folder)
        self.record = HistoryView(driver.jobs)
        self.back = button("", self.back_requested.emit, "It is as you left it")
        self.empty, self._pages = EmptyView(), QStackedWidget()
        self._lay_out()
        self.filter.textChanged.connect(self._apply_filter)
        self.list.currentItemChanged.connect(self._pick)
        self.list.itemActivated.connect(lambda item: self.sit_with(item.data(_PARTICIPANT)))
        self.record.sit.clicked.connect(lambda: self.sit_with(self._picked()))
        self.record.look.clicked.connect(self._look)
        self.record.report.clicked.connect(self.report)
        self.record.model_chosen.connect(self._use_model)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def sit_with(self, participant: Participant | None) -> None:
        if participant:
            self._driver.participants.take_up(participant, guided=True, connect=True)

    def report(self) -> None:
        from ..report.saving import Reporter  # late, since it brings the plots

        if (participant := self._picked()) is None:
            tell(self, "Pick the participant whom the report is about.")
        elif participant == self._driver.state.participant:
            self._driver.report()
        else:
            Reporter(self, self._jobs).report_on(participant)

    def _look(self) -> None:
        if participant := self._picked():
            self._driver.participants.take_up(participant, guided=False, connect=False, then=self.look_requested.emit)

    def _use_model(self, path: Path) -> None:
        use = partial(self._driver.training.open_model, path, keep=True)
        self._driver.participants.take_up(Participant(path.parent), guided=True, connect=False, then=use)

    def refresh(self) -> None:
        state = self._driver.state
        self.back.setText(f"Back to {state.code} ›" if state.code else "Back to the open work ›")
        self.back.setVisible(bool(state.code or state.work.recordings) or state.connection != Connection.NONE)
        self.folder.setToolTip(plain_tip(f"Each participant has a folder in {recordings_folder()}"))
        self._jobs.start("Listing participants", partial(participants_in, recordings_folder()), self._fill, key=self)

    def _lay_out(self) -> None:
        self.list.setAccessibleName("Participants")
        self.list.setItemDelegate(RoomyRows(self))
        self.list.setUniformItemSizes(True)
        heading = row(label("Participants", bold=True, scale=1.3), None, self.folder)
        side = panel(column(heading, self.new, self.filter, self.list, row(self.open, self.demo), self.back))
        side.setFixedWidth(19 * self.fontMetrics().height())
        self._pages.addWidget(self.empty)
        self._pages.addWidget(scrolling(self.record))
        self.setLayout(row(side, self._pages, spacing=18, margins=(14, 12, 14, 6)))

    def _fill(self, found: list[Listed]) -> None:
        wanted = self._driver.state.participant or self._picked()
        with QSignalBlocker(self.list):
            self.list.clear()
            for each in found:
                facts = f"{counted(each.runs, 'run')}, the last on {each.latest}" if each.runs else "no run yet"
                item = QListWidgetItem(f"{each.participant.code}\n{facts}", self.list)
                item.setData(_PARTICIPANT, each.participant)
                if each.participant == wanted:
                    self.list.setCurrentItem(item)
        first = "Nobody has been recorded on this computer yet. Begin with New participant, or try the demo."
        self.empty.message.setText("Pick a participant, or add a new one." if found else first)
        self._apply_filter()
        self._pick()

    def _apply_filter(self) -> None:
        wanted = self.filter.text().strip().casefold()
        for item in map(self.list.item, range(self.list.count())):
            item.setHidden(wanted not in item.data(_PARTICIPANT).code.casefold())

    def _picked(self) -> Participant | None:
        return item.data(_PARTICIPANT) if (item := self.list.currentItem()) else None

    def _pick(self) -> None:
        self._pages.setCurrentIndex(int((participant := self._picked()) is not None))
        if participant:
            self.record.show_participant(participant)

    def _ask_for_code(self) -> None:
        text = "A code such as P01, never a name. Keep the key to the codes elsewhere."
        ask_for_code(
            self, "New participant", text, lambda code: self.sit_with(Participant.of(recordings_folder(), code))
        )

    def _choose_folder(self) -> None:
        if folder := ask_for_folder(self, "Keep participants in"):
            set_recordings_folder(folder)
            self.refresh()
