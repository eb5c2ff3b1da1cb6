"""The one set of outputs, for the window and the command line alike."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from ...base.errors import InputError
from .keyboard import KeyOutput
from .lsl import DecisionOutlet, MarkerOutlet

if TYPE_CHECKING:
    from ..decider import Decision

KEYS, MARKERS, DECISIONS = "keys", "markers", "decisions"
WARNING = "It makes mistakes: never let it drive a wheelchair, or anything else that can hurt."
TOO_LATE = 1.0  # seconds after its signal at which a command would surprise the participant


class Output(Protocol):
    def send(self, decision: "Decision") -> None: ...

    def send_text(self, text: str) -> None: ...

    def close(self) -> None: ...


@dataclass(eq=False)
class _Slot:
    output: Output | None = None  # until it has opened


class Outputs:
    """All are off at first. Any thread may call: decisions come on the source's own, so that nothing delays them.

    Each `turn_on_…` gives a function that opens the output, which may be slow. If it is turned off meanwhile, it
    stays off. The stop key turns all off, and so does a keyboard that fails: that calls `on_failure` with the reason,
    or `on_stop_key` if there is no `on_failure`.
    """

    def __init__(
        self, on_stop_key: Callable[[], object] = lambda: None, on_failure: Callable[[InputError], object] | None = None
    ) -> None:
        self.is_in_front = False  # whether EEG Sieve itself has the focus, and would get the keys
        self._on_stop_key = on_stop_key
        self._on_failure = on_failure
        self._slots: dict[str, _Slot] = {}
        self._lock = threading.Lock()

    @property
    def on(self) -> frozenset[str]:
        with self._lock:
            return frozenset(self._slots)

    def turn_on_keys(self, keys: Mapping[str, str]) -> Callable[[], None]:
        """`keys` gives the key for each command. With none, only texts are typed."""
        return self._turn_on(KEYS, lambda: KeyOutput(keys, self._keys_stopped, lambda: self.is_in_front))

    def turn_on_markers(self) -> Callable[[], None]:
        return self._turn_on(MARKERS, MarkerOutlet)

    def turn_on_decisions(self, classes: Sequence[str]) -> Callable[[], None]:
        return self._turn_on(DECISIONS, lambda: DecisionOutlet(classes))

    def turn_off(self, *kinds: str) -> None:
        """These, or all. Nothing more is sent once this has returned."""
        with self._lock:
            slots = [self._slots.pop(kind) for kind in [*self._slots] if kind in kinds or not kinds]
        for slot in slots:
            if slot.output:
                slot.output.close()

    def send(self, decision: "Decision", age: float) -> None:
        """`age` is the seconds since the end of the signal that it was made from."""
        if age > TOO_LATE:
            return
        with self._lock:
            for output in self._receivers():
                output.send(decision)

    def send_text(self, text: str) -> None:
        r"""Keys type it, with "\b" for backspace, and the markers send it as one. It returns at once."""
        with self._lock:
            for output in self._receivers():
                output.send_text(text)

    def _receivers(self) -> list[Output]:
        slots = [slot for kind, slot in self._slots.items() if not (kind == KEYS and self.is_in_front)]
        return [slot.output for slot in slots if slot.output]

    def _turn_on(self, kind: str, make: Callable[[], Output]) -> Callable[[], None]:
        self.turn_off(kind)
        with self._lock:
            self._slots[kind] = slot = _Slot()

        def open_it() -> None:
            output = None
            try:
                output = make()
            finally:
                self._settle(kind, slot, output)

        return open_it

    def _settle(self, kind: str, slot: _Slot, output: Output | None) -> None:
        with self._lock:
            is_wanted = self._slots.get(kind) is slot
            slot.output = output
            if is_wanted and output is None:
                del self._slots[kind]
        if output and not is_wanted:
            output.close()

    def _keys_stopped(self, failure: InputError | None) -> None:
        self.turn_off()
        if failure and self._on_failure:
            self._on_failure(failure)
        else:
            self._on_stop_key()
