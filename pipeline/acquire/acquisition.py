"""The thread that reads a source and hands its samples on. A stalled window cannot hold it up."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..base.errors import InputError
from .bridging import Bridger
from .cues import Cue, Phase
from .listener import Listener
from .sources.source import Chunk, Device, Namesake, Source, SourceEnded
from .timing import SampleClock

SILENCE = 3.0  # seconds without a sample before the source is given up and opened again
_FIRST_SAMPLE = 10.0  # seconds that a source may take to begin
_RETRY = 2.0  # seconds between attempts to reconnect
_POLL = 0.01  # seconds
_OVERDUE = 1.0  # seconds of missing signal at which the cues stop
_NAP = 2.0  # seconds of the computer's sleep after which the source is opened again


class State(StrEnum):
    STREAMING = "streaming"
    RECONNECTING = "reconnecting"
    CLOSED = "closed"


@dataclass(frozen=True)
class Link:
    state: State
    cause: Exception | None = None


def seconds_asleep() -> float:
    """Grows while the computer sleeps, if the timer stops meanwhile. Where it runs on, the samples are late."""
    return time.time() - time.perf_counter()


class Acquisition:
    """Owns the source from `open` until the thread ends. Other threads reach it through `post` and `tell`."""

    def __init__(
        self,
        source: Source,
        on_link: Callable[[Link], object] = lambda link: None,
        *,
        give_up: float = np.inf,
        clock: Callable[[], float] = time.perf_counter,
        asleep: Callable[[], float] = seconds_asleep,
    ) -> None:
        self.source = source
        self.device: Device | None = None
        self.received = 0
        self.ended = False
        self._on_link, self._give_up, self._time = on_link, give_up, clock
        self._listeners: dict[Listener, int] = {}  # with the sample at which each joined
        self._orders: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="Acquisition", daemon=True)
        self._posting = threading.RLock()
        self._closing = False
        self._cue: Cue | None = None
        self._samples, self._bridge = SampleClock(1.0), Bridger(1.0)
        self._asleep, self._slept = asleep, asleep()
        self._deadline = 0.0  # for the next sample, or the next attempt to reconnect
        self._heard_at = 0.0
        self._is_open = False
        self._cause: InputError | None = None  # why it is reconnecting, as last told
        self._state: State | None = None  # it is streaming only once a sample has come

    @property
    def bursty(self) -> bool:
        return not self.source.virtual and self._samples.bursty

    def open(self) -> Device:
        """Connect on this thread. Otherwise `start` connects on its own."""
        self.device = self.source.open()
        self._samples, self._bridge = SampleClock(self.device.sfreq), Bridger(self.device.sfreq)
        self._is_open, self._heard_at, self._deadline = True, self._time(), self._time() + _FIRST_SAMPLE
        return self.device

    def start(self) -> None:
        self._thread.start()

    def close(self, patience: float = 10.0) -> None:
        """End every listener and release the source, waiting no longer than `patience` for that."""
        self._closing = True
        if self._thread.ident is None:
            self._shut(None)
        else:
            self._thread.join(patience)

    def post(self, order: Callable[[], object]) -> None:
        with self._posting:
            if not self.ended:
                self._orders.put(order)

    def add(self, listener: Listener) -> None:
        def join() -> None:
            self._listeners[listener] = self.received
            if self._state == State.RECONNECTING:
                listener.stalled(True)

        with self._posting:
            if self.ended:
                listener.end(None)
            self.post(join)

    def tell(self, listener: Listener, order: Callable[[int], object]) -> None:
        """Call `order` on the thread, with the listener's number for the sample being measured right now."""
        moment = self._time()
        self.post(lambda: self._call(listener, lambda origin: order(self._sample_at(moment) - origin)))

    def accept(self, namesake: Namesake) -> None:
        """Go on with the one that a link offered, unless the device has come back meanwhile."""

        def take_it() -> None:
            if not self._is_open:
                namesake.accept()
                self._deadline = self._heard_at = self._time()

        self.post(take_it)

    def measure_impedances(self, on_result: Callable[[list[float] | Exception], object]) -> None:
        def measure() -> None:
            try:
                on_result(self.source.impedances())
            except Exception as error:
                on_result(InputError(f"The impedances could not be measured ({error}). Connect anew."))
            self._samples.restart()
            self._deadline = self._time() + _FIRST_SAMPLE

        self.post(measure)

    def step(self, wait: float = 0.0) -> bool:
        """One round of the thread's work. True if more samples are waiting."""
        assert self.device
        self._take_orders(wait)
        self._pass_cue()
        self._notice_sleep()
        if not self._is_open and self._time() >= self._deadline:
            self._reconnect(self.device)
        if not self._is_open:
            return False
        dues = [origin + due for each, origin in self._listeners.items() if (due := each.due()) is not None]
        most = max(min([round(self.device.sfreq), *(due - self.received for due in dues)]), 1)
        count = self._read(most)
        now = self._sample_at(self._time())
        if self._state != State.RECONNECTING and now - self.received < _OVERDUE * self.device.sfreq:
            self._each(lambda listener, origin: listener.tick(now - origin))
        return count >= most

    def _run(self) -> None:
        cause, busy = None, False
        try:
            if self.device is None:
                self.open()
            while not self._closing:
                busy = self.step(0.0 if busy else _POLL)
        except Exception as error:
            cause = error
        finally:
            self._shut(cause)

    def _shut(self, cause: Exception | None) -> None:
        with self._posting:
            self.ended = True
        try:
            self._take_orders(0.0)
            self._each(lambda listener, _: listener.end(cause))
        finally:
            self._listeners.clear()
            self.source.close()
            self._on_link(Link(State.CLOSED, cause))

    def _take_orders(self, wait: float) -> None:
        try:
            while True:
                self._orders.get(timeout=wait)()
                wait = 0.0
        except queue.Empty:
            pass

    def _pass_cue(self) -> None:
        cue = next((listener.cue for listener in self._listeners if listener.cue), None)
        if cue != self._cue:
            self._cue = cue
            self.source.follow(cue or Cue(Phase.REST))

    def _notice_sleep(self) -> None:
        slept, self._slept = self._slept, self._asleep()
        if self._slept - slept > _NAP and self._is_open and self.source.reconnects:
            self._heard_at = self._time()
            self._lose("lost touch while the computer slept", "Switch off its sleep for the sitting.")

    def _read(self, most: int) -> int:
        try:
            chunk = self.source.read(most)
        except Exception as error:
            if isinstance(error, SourceEnded) or not self.source.reconnects:
                raise
            self._lose(f"failed ({error})")
            return 0
        if count := chunk.values.shape[1]:
            self._welcome()
            self._deliver(chunk)
        elif not self.source.virtual and self._time() > self._deadline:
            if self._state == State.STREAMING:
                self._lose("stopped sending")
            else:
                self._lose("answers, but sends no samples", "Switch the headset on, and start its stream.")
        return count

    def _welcome(self) -> None:
        was, self._state = self._state, State.STREAMING
        if was == State.RECONNECTING:
            self._report_gap(self.received, self.received)
            self._each(lambda listener, _: listener.stalled(False))
        if was != State.STREAMING:
            self._on_link(Link(State.STREAMING))

    def _deliver(self, chunk: Chunk) -> None:
        moment, start, mended = self._time(), self.received, self._bridge(chunk)
        believed = self._sample_at(moment)
        self._heard_at, self._deadline = moment, moment + SILENCE
        self.received += mended.values.shape[1]
        gaps = [start + column for column in mended.gaps]
        if not self.source.virtual:
            if gaps:
                self._samples.restart()
            late = self._samples.delivered(self.received, moment - chunk.age)
            gaps += [] if late is None else [late]
        self._each(lambda listener, _: listener.feed(mended.values))
        if not self.source.virtual:
            is_in_doubt = self._samples.is_in_doubt
            self._each(lambda listener, _: listener.doubt(is_in_doubt))
        for column, count in mended.bridges:
            self._report_bridge(start + column, count)
        for sample in gaps:
            self._report_gap(sample, believed)

    def _report_bridge(self, sample: int, count: int) -> None:
        self._each(lambda listener, origin: listener.bridged(sample - origin, count))

    def _report_gap(self, sample: int, until: int) -> None:
        self._each(lambda listener, origin: listener.gap(sample - origin, max(until, sample) - origin))

    def _lose(self, how: str, remedy: str = "") -> None:
        assert self.device
        if not self.source.reconnects:
            raise SourceEnded(f"{self.device.name} {how}.")
        cause = InputError(f"{self.device.name} {how}. {remedy or self.source.dropout_advice}")
        was, self._state = self._state, State.RECONNECTING
        if was != State.RECONNECTING:
            self._each(lambda listener, _: listener.stalled(True))
        elif self._time() - self._heard_at >= self._give_up:
            raise cause
        self.source.close()
        self._samples.restart()
        self._is_open = False
        self._deadline = self._time() + (_RETRY if was == State.RECONNECTING else 0.0)
        self._tell_why(cause)

    def _tell_why(self, cause: InputError) -> None:
        self._cause = cause
        self._on_link(Link(State.RECONNECTING, cause))

    def _reconnect(self, was: Device) -> None:
        try:
            device = self.source.open()
        except InputError as error:
            if self._time() - self._heard_at >= self._give_up:
                raise InputError(f"{was.name} stopped, and did not come back. {error}") from error
            self._deadline = self._time() + _RETRY
            concerns_a_namesake = isinstance(error, Namesake) or isinstance(self._cause, Namesake)
            if concerns_a_namesake and str(error) != str(self._cause):
                self._tell_why(error)
            return
        if (device.sfreq, device.channels) != (was.sfreq, was.channels):
            raise InputError(f"{was.name} came back with other channels or another rate. Connect to it anew.")
        self._is_open, self._deadline = True, self._time() + _FIRST_SAMPLE

    def _sample_at(self, moment: float) -> int:
        return self.received if self.source.virtual else self._samples.sample_at(moment)

    def _each(self, call: Callable[[Listener, int], object]) -> None:
        for listener in list(self._listeners):
            self._call(listener, lambda origin, listener=listener: call(listener, origin))

    def _call(self, listener: Listener, call: Callable[[int], object]) -> None:
        """A listener that fails leaves alone: a fault in the display must not end a recording."""
        if listener not in self._listeners:
            return
        try:
            call(self._listeners[listener])
        except Exception as error:
            if not isinstance(error, InputError):
                logging.getLogger("eegsieve").exception("Unexpected error")
            del self._listeners[listener]
            listener.end(error)
        if listener.done:
            self._listeners.pop(listener, None)
