"""The one connection to a source. Record and Live share it, since a board can be opened only once."""

import hashlib
import importlib
import secrets
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from ...pipeline.acquire.acquisition import Acquisition, Link, Listener, State
from ...pipeline.acquire.awake import Awake
from ...pipeline.acquire.checks.monitor import Monitor
from ...pipeline.acquire.sources.addresses import Address, address_from, make_source
from ...pipeline.acquire.sources.source import Device, Namesake, Source, distinct_names
from ...pipeline.acquire.sources.virtual import VirtualSource
from ...pipeline.eeg.blinks import EyeRule
from ...pipeline.eeg.montage import match_channels, positions_of
from ...pipeline.sitting.state import Activity, Connection
from ..services import sound
from ..services.messages import offer
from ..services.settings import remember, remembered
from .context import Context
from .stage import Stage

_QUALITY_MS = 200


class Headset(QObject):
    """Lives on the GUI thread. The acquisition thread reaches it only through the context's `relay`."""

    changed = Signal()
    _link_changed = Signal()  # a question about the link as it was no longer applies

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.stage = Stage(context.window, self)
        self.address = address_from(remembered("record/source", dict)) or Address("simulator")
        self.acquisition: Acquisition | None = None
        self.device: Device | None = None  # once connected, with the user's names for its channels
        self.monitor: Monitor | None = None
        self.rule: EyeRule | None = None  # from the blink check
        self.may_sleep = False  # the system refused to keep the computer awake
        self.problem = ""
        self.speed = 1.0
        self._context, self._is_awake = context, False
        self._needed_channels: Sequence[str] = ()
        self._needed_sfreq = 250.0
        self._leaving: list[Acquisition] = []
        self._awake = Awake(context.relay(self._not_kept_awake))
        self._timer = QTimer(self, interval=_QUALITY_MS)
        self._timer.timeout.connect(self._report_quality)
        context.changed.connect(self._keep_awake)

    def connect_to(self, address: Address) -> None:
        self.release()
        self.address = address
        remember("record/source", asdict(address))
        if address.kind == "brainflow":
            remember(f"boards/{address.target}", dict(address.settings))
        work = partial(_prepared_source, address, self._needed_channels, self._needed_sfreq, tuple(self._leaving))
        self._context.jobs.start("Connecting", work, self._start, refused=self._forget, ended=self._prepared, key=self)
        self._report(Connection.CONNECTING)

    def release(self) -> None:
        """Disconnect. The thread lets go of the device in its own time."""
        self._context.jobs.cancel(self)
        if self.acquisition:
            self.acquisition.close(patience=0)
            self._leaving.append(self.acquisition)
        self._forget(None)

    def shutdown(self) -> None:
        self.release()
        for acquisition in self._leaving:
            acquisition.close()
        self._awake.release(patience=2.0)
        self.stage.close()

    def take_up_setup(self, *, connect: bool) -> None:
        """Go over to the headset of whoever sits now. The blink check was another person's."""
        self.rule = None
        self.stage.present(None)
        theirs = address_from(self._context.state.setup.source)
        if theirs and (theirs != self.address or not self.device):
            self.release()
            self.address = theirs
            if connect:
                self.connect_to(theirs)
        elif self.acquisition and self.acquisition.device:
            self.device = self._named(self.acquisition.device)
        self.changed.emit()

    def keep_in_setup(self) -> None:
        """Once it has served them, so that a trial of another source does not take their headset's place."""
        if self.device:
            self._context.change(source=asdict(self.address), names=self.device.channels)

    def need(self, channels: Sequence[str], sfreq: float | None = None) -> None:
        """Have the simulator wear these electrodes too, at this rate. Other sources are as they are."""
        self._needed_channels = channels
        self._needed_sfreq = sfreq or self._needed_sfreq
        is_idle = self._context.state.activity == Activity.NOTHING
        if self.address.kind == "simulator" and is_idle and self._is_wanted and not self._has_what_is_needed:
            self.connect_to(self.address)

    def use_electrodes(self, names: Sequence[str]) -> None:
        """Record only these; all if there are none."""
        self._context.change(only=tuple(names))
        self.need(names)

    def recorded_rows(self) -> list[int]:
        channels = self.device.channels if self.device else ()
        return sorted(set(match_channels(self._context.state.setup.only, channels)[0])) or list(range(len(channels)))

    def set_rule(self, rule: EyeRule | None) -> None:
        self.rule = rule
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
            remember(_names_key(self.acquisition.device), names)
            self.device = replace(self.device, channels=names)
            self.set_rule(None)

    def add(self, listener: Listener) -> None:
        """One that comes after the source has gone is ended at once, so that none is left waiting."""
        if self.acquisition:
            self.acquisition.add(listener)
        else:
            listener.end(None)

    def tell(self, listener: Listener, order: Callable[[int], object]) -> None:
        if self.acquisition:
            self.acquisition.tell(listener, order)

    def expect(self, tasks: Sequence[str]) -> None:
        if self.acquisition:
            self.acquisition.post(partial(self.acquisition.source.expect, tasks))

    @property
    def is_real(self) -> bool:
        """Its samples do not wait for anybody, so a cue must be stamped when it is shown."""
        return self.acquisition is not None and not self.acquisition.source.virtual

    @property
    def _is_wanted(self) -> bool:
        return self._context.state.connection != Connection.NONE

    @property
    def _has_what_is_needed(self) -> bool:
        if self.device is None or self.device.sfreq != self._needed_sfreq:
            return False
        return not match_channels(positions_of(self._needed_channels), self.device.channels)[1]

    def _start(self, source: Source) -> None:
        acquisition = Acquisition(source, self._context.relay(lambda link: self._linked(acquisition, link)))
        self.acquisition = acquisition
        self.stage.prepare()
        self.set_speed(self.speed)
        acquisition.start()

    def _keep_awake(self) -> None:
        is_busy = self._context.state.activity not in (Activity.NOTHING, Activity.OPENING)
        if is_busy != self._is_awake:
            self._is_awake = is_busy
            (self._awake.hold if is_busy else self._awake.release)()

    def _not_kept_awake(self) -> None:
        self.may_sleep = True

    def _prepared(self) -> None:
        if self._is_wanted and not self.acquisition:  # cancelled from the status bar
            self._forget(None)

    def _linked(self, acquisition: Acquisition, link: Link) -> None:
        if acquisition is not self.acquisition:
            if link.state == State.CLOSED:
                self._leaving.remove(acquisition)
        elif link.state == State.CLOSED:
            self._forget(link.cause)
        elif link.state == State.RECONNECTING:
            self._report(Connection.RECONNECTING, f"{link.cause} Reconnecting…")
            if isinstance(link.cause, Namesake):
                self._ask_about(link.cause, acquisition)
        else:
            if self.device is None and acquisition.device:
                self.device = self._named(acquisition.device)
                self.monitor = Monitor(self.device)
                acquisition.add(self.monitor)
                self._timer.start()
            self._report(Connection.CONNECTED)

    def _ask_about(self, namesake: Namesake, acquisition: Acquisition) -> None:
        question = f"{namesake}\n\nIs it this participant's headset?"
        accept = partial(acquisition.accept, namesake)
        offer(self._context.window, question, "Yes, go on with it", accept, decline="No, keep waiting", risky=True)
        if box := QApplication.activeModalWidget():
            self._link_changed.connect(box.close)

    def _named(self, device: Device) -> Device:
        setup = self._context.state.setup
        names = setup.names if address_from(setup.source) == self.address else ()
        if len(names) != len(device.channels):
            names = remembered(_names_key(device), list)
        return replace(device, channels=distinct_names(names)) if len(names) == len(device.channels) else device

    def _forget(self, cause: Exception | None) -> None:
        self.acquisition = self.device = self.monitor = self.rule = None
        self._timer.stop()
        self._report(Connection.NONE, str(cause or ""))

    def _report(self, connection: Connection, problem: str = "") -> None:
        self.problem = problem
        self._link_changed.emit()
        self._context.sitting.set_connection(connection)
        self.changed.emit()

    def _report_quality(self) -> None:
        if self.device and self.monitor:
            words = dict(zip(self.device.channels, self.monitor.quality.words, strict=False))
            self._context.sitting.set_electrodes(words)


def _prepared_source(address: Address, channels: Sequence[str], sfreq: float, earlier: Sequence[Acquisition]) -> Source:
    for acquisition in earlier:  # which may still hold the same board
        acquisition.close()
    # All that is slow on first use is loaded here, so that neither the window nor a cue waits for it.
    importlib.import_module("scipy.signal")
    positions_of(())
    sound.load_libraries()
    return make_source(address, seed=secrets.randbits(31), channels=channels, sfreq=sfreq)


def _names_key(device: Device | None) -> str:
    identity = repr(device and (device.name, device.channels))
    return f"electrodes/{hashlib.sha256(identity.encode()).hexdigest()[:16]}"
