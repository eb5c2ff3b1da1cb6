"""The one connection to a source. Record and Live share it, since a board can be opened only once."""

import hashlib
import importlib
import json
import secrets
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import QObject, QSettings, Qt, Signal

from ....pipeline.acquire.acquisition import Acquisition, Link, Listener, State
from ....pipeline.acquire.awake import Awake
from ....pipeline.acquire.checks.monitor import Monitor
from ....pipeline.acquire.sources.addresses import Address, make_source
from ....pipeline.acquire.sources.source import Device, Source, distinct_names
from ....pipeline.acquire.sources.virtual import VirtualSource
from ....pipeline.eeg.blinks import EyeRule
from ....pipeline.eeg.montage import match_channels, positions_of
from ...services import sound
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .stage import Stage


class Headset(QObject):
    """Lives on the GUI thread. The acquisition thread reaches it only through `relay`."""

    changed = Signal()
    _posted = Signal(object)

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.stage = Stage(self)
        self.address = _remembered_address()
        self.acquisition: Acquisition | None = None
        self.device: Device | None = None  # once connected, with the user's names for its channels
        self.monitor: Monitor | None = None
        self.rule: EyeRule | None = None  # from the blink check
        self.only: tuple[str, ...] = ()  # the electrodes to record; all if empty
        self.may_sleep = False  # the system refused to keep the computer awake
        self.connecting = self.reconnecting = False
        self.problem = ""
        self.speed = 1.0
        self.participant = ""
        self.user: QObject | None = None  # whoever is cueing the participant or giving feedback
        self._jobs, self._closed = jobs, False
        self._rule_owner = ""
        self._needs: tuple[Sequence[str], float] = ((), 250.0)
        self._leaving: list[Acquisition] = []
        self._awake = Awake(self.relay(self._not_kept_awake))
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @classmethod
    def of(cls, workspace: Workspace, jobs: Jobs) -> "Headset":
        return workspace.findChild(cls) or cls(jobs, workspace)

    @property
    def ready(self) -> bool:
        return self.device is not None and not self.reconnecting and self.user is None

    def relay(self, receiver: Callable[..., object]) -> Callable[..., None]:
        """`receiver` in a form that any thread may call; it then runs on the GUI thread."""
        return lambda *values: None if self._closed else self._posted.emit(partial(receiver, *values))

    def connect_to(self, address: Address) -> None:
        self.release()
        self.address, self.connecting = address, True
        QSettings().setValue("record/source", json.dumps(asdict(address)))
        if address.kind == "brainflow":
            QSettings().setValue(f"boards/{address.target}", json.dumps(dict(address.settings)))
        work = partial(_prepared_source, address, *self._needs, tuple(self._leaving))
        self._jobs.start("Connecting", work, self._start, refused=self._refused, ended=self._prepared, key=self)
        self.changed.emit()

    def release(self) -> None:
        """Disconnect. The thread lets go of the device in its own time."""
        self._jobs.cancel(self)
        if self.acquisition:
            self.acquisition.close(patience=0)
            self._leaving.append(self.acquisition)
        self._forget("")

    def shutdown(self) -> None:
        self._closed = True
        self.release()
        for acquisition in self._leaving:
            acquisition.close()
        self._awake.release(patience=2.0)
        self.stage.close()

    def need(self, channels: Sequence[str], sfreq: float | None = None) -> None:
        """Have the simulator wear these electrodes too, at this rate. Other sources are as they are."""
        self._needs = (channels, sfreq or self._needs[1])
        if self.address.kind == "simulator" and self.user is None and (self.device or self.connecting):
            device = self.device
            lacking = device is None or match_channels(positions_of(channels), device.channels)[1]
            if lacking or (device and device.sfreq != self._needs[1]):
                self.connect_to(self.address)

    def set_user(self, user: QObject | None) -> None:
        self.user = user
        if user is None:
            self._awake.release()
        else:
            self._awake.hold()
            # The blink check comes before the field for the code, so it may have been made without one.
            self._rule_owner = self.participant.strip()
        self.changed.emit()

    def set_only(self, names: Sequence[str]) -> None:
        self.only = tuple(names)
        self.need(self.only)
        self.changed.emit()

    def recorded_rows(self) -> list[int]:
        """The device's rows that `only` chooses; all of them if it chooses none."""
        channels = self.device.channels if self.device else ()
        return sorted(set(match_channels(self.only, channels)[0])) or list(range(len(channels)))

    def set_rule(self, rule: EyeRule | None) -> None:
        self.rule, self._rule_owner = rule, self.participant.strip()
        self.changed.emit()

    def set_participant(self, code: str) -> None:
        self.participant = code
        if self._rule_owner and self._rule_owner != code.strip():
            self.rule, self._rule_owner = None, ""
        self.changed.emit()

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        source = self.acquisition and self.acquisition.source
        if isinstance(source, VirtualSource):
            source.speed = speed
        self.stage.set_muted(isinstance(source, VirtualSource) and speed > 1)
        self.changed.emit()

    def rename(self, names: Sequence[str]) -> None:
        if self.acquisition and self.device and self.device.channels != (names := distinct_names(names)):
            QSettings().setValue(_names_key(self.acquisition.device), json.dumps(names))
            self.device, self.rule = replace(self.device, channels=names), None
            self.changed.emit()

    def add(self, listener: Listener) -> None:
        """One that comes after the source has gone is ended at once, so that none is left waiting."""
        if self.acquisition:
            self.acquisition.add(listener)
        else:
            listener.end(None)

    def tell(self, listener: Listener, order: Callable[[int], object]) -> None:
        if self.acquisition:
            self.acquisition.tell(listener, order)

    def _start(self, source: Source) -> None:
        acquisition = Acquisition(source, self.relay(lambda link: self._linked(acquisition, link)))
        self.acquisition = acquisition
        self.stage.prepare()
        self.set_speed(self.speed)
        acquisition.start()

    def _not_kept_awake(self) -> None:
        self.may_sleep = True

    def _refused(self, error: Exception) -> None:
        self._forget(str(error))

    def _prepared(self) -> None:
        if self.connecting and not self.acquisition:  # cancelled from the status bar
            self._forget("")

    def _linked(self, acquisition: Acquisition, link: Link) -> None:
        if acquisition is not self.acquisition:
            if link.state == State.CLOSED:
                self._leaving.remove(acquisition)
            return
        if link.state == State.CLOSED:
            self._forget(str(link.cause or ""))
            return
        if self.device is None and acquisition.device:
            self.device = _with_remembered_names(acquisition.device)
            self.monitor = Monitor(self.device)
            acquisition.add(self.monitor)
        self.connecting, self.reconnecting = False, link.state == State.RECONNECTING
        self.problem = f"{link.cause} Reconnecting…" if self.reconnecting else ""
        self.changed.emit()

    def _forget(self, problem: str) -> None:
        self.acquisition = self.device = self.monitor = self.rule = None
        self.connecting = self.reconnecting = False
        self.problem = problem
        self.changed.emit()

    def _call(self, call: Callable[[], object]) -> None:
        if not self._closed:
            call()


def _prepared_source(address: Address, channels: Sequence[str], sfreq: float, earlier: Sequence[Acquisition]) -> Source:
    for acquisition in earlier:  # which may still hold the same board
        acquisition.close()
    # All that is slow on first use is loaded here, so that neither the window nor a cue waits for it.
    importlib.import_module("scipy.signal")
    positions_of(())
    sound.load_libraries()
    return make_source(address, seed=secrets.randbits(31), channels=channels, sfreq=sfreq)


def _remembered_address() -> Address:
    try:
        return Address(**json.loads(str(QSettings().value("record/source"))))
    except (ValueError, TypeError):
        return Address("simulator")


def remembered_settings(board: str) -> dict[str, str]:
    try:
        return dict(json.loads(str(QSettings().value(f"boards/{board}", "{}"))))
    except (ValueError, TypeError):
        return {}


def _names_key(device: Device | None) -> str:
    identity = repr(device and (device.name, device.channels))
    return f"electrodes/{hashlib.sha256(identity.encode()).hexdigest()[:16]}"


def _with_remembered_names(device: Device) -> Device:
    names = json.loads(str(QSettings().value(_names_key(device), "[]")))
    return replace(device, channels=distinct_names(names)) if len(names) == len(device.channels) else device
