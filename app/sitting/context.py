"""What the parts of a sitting share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ...pipeline.base.errors import InputError
from ...pipeline.live.outputs.outputs import Outputs
from ...pipeline.participants.setup import Setup
from ...pipeline.sitting.sitting import Sitting
from ...pipeline.sitting.state import Aim, SittingState
from ..services.jobs import Jobs
from ..services.settings import remembered
from ..services.workspace import Workspace


class Context(QObject):
    changed = Signal()  # the sitting, or the message
    turned = Signal(Aim)  # the user should now see the tab of this aim
    _posted = Signal(object)

    def __init__(self, workspace: Workspace, jobs: Jobs, window: QWidget) -> None:
        super().__init__(window)
        self.workspace, self.jobs, self.window = workspace, jobs, window
        self.message = ("", "info")  # about the last thing that happened, and its mood
        self._is_closed = False
        outputs = Outputs(self.relay(self.changed.emit), self.relay(self.refuse))
        self.sitting = Sitting(outputs, self.changed.emit, Setup(protocol=remembered("record/protocol", dict)))
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)
        workspace.changed.connect(self.show_work)
        self.show_work()
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._note_focus)
        self._note_focus()

    @property
    def state(self) -> SittingState:
        return self.sitting.state

    def show_work(self) -> None:
        self.sitting.show_work(self.workspace.work)

    def turn_to(self, aim: Aim) -> None:
        self.sitting.aim_at(aim)
        self.turned.emit(aim)

    def say(self, text: str, mood: str = "info") -> None:
        self.message = (text, mood)
        self.changed.emit()

    def refuse(self, error: Exception) -> None:
        self.say(str(error), "bad")

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """What the sitting does not allow becomes the message."""
        try:
            yield
        except InputError as error:
            self.refuse(error)

    def change(self, **settings: object) -> None:
        with self.refusing():
            self.sitting.change(**settings)

    def relay(self, receiver: Callable[..., object]) -> Callable[..., None]:
        """`receiver` in a form that any thread may call; it then runs on the GUI thread."""
        return lambda *values: None if self._is_closed else self._posted.emit(partial(receiver, *values))

    def close(self) -> None:
        self._is_closed = True
        self.sitting.outputs.turn_off()

    def _note_focus(self) -> None:
        is_active = QGuiApplication.applicationState() == Qt.ApplicationState.ApplicationActive
        self.sitting.outputs.is_in_front = is_active

    def _call(self, call: Callable[[], object]) -> None:
        if not self._is_closed:
            call()
