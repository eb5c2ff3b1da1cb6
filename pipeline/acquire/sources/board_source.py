"""A BrainFlow board as a source. Nothing is sent to it while it records: cues stay on the host."""

import logging
import re
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...base.brainflow_loader import brainflow, brainflow_log
from ...base.errors import InputError
from ...files.channel_roles import sort_channels
from .board_errors import complaint, remedy
from .board_settings import BoardSettings
from .boards import Board, look_up
from .loss_detection import PacketCounter
from .source import Chunk, Device, Source, electrodes_of, names_to_keep

# By how much the packet number steps, how many samples carry each number, and where it wraps.
_COUNTERS = {
    **dict.fromkeys(("*-wifi", "muse-s-athena")),
    "cyton-daisy": (2, 1, 256),
    **dict.fromkeys(("cyton", "synthetic"), (1, 1, 256)),
    "ganglion*": (1, 2, 100),
    "muse-*": (1, 12, 1 << 16),
    **dict.fromkeys(("unicorn", "ant-neuro-*"), (1, 1, 1 << 32)),
}
_LIMITS = {"cyton*": 187_000.0, "ganglion*": 15_600.0}
_MICROVOLTS = {"ant-neuro-*": 1e6}  # these deliver volts
# The commands that switch to measuring ohms, and back.
_IMPEDANCE = {
    "brainbit": ("CommandStartResist", "CommandStopResist"),
    "ant-neuro-*": ("impedance_mode:1", "impedance_mode:0"),
}
# These take commands only while they stream, and need a pause before each: so many seconds.
_SLOW_LISTENERS = {"neuropawn*": 1.0}
# BrainFlow names the device that it picked only in its log. Each pattern finds the value of one setting there.
_IDENTITIES = {
    "*-bled": None,
    "muse-*": ("serial_number", r"identifier (Muse.*)"),
    "ganglion-native": ("serial_number", r"identifier (Ganglion.*)"),
    "unicorn": ("serial_number", r"Use device with id (\S+)\. .*"),
    **dict.fromkeys(("enophone", "explore-*"), ("mac_address", r"found device (\S+)")),
    "ant-neuro-*": ("serial_number", r"Found amplifier \(.*serial (.+)\)!"),
}
_IMPEDANCE_SECONDS = 3.0
_BUFFERED_SECONDS = 120
_FTDI = (
    "Set the dongle's latency timer to 1 ms: on Windows in Device Manager, under the port's advanced "
    "settings; on Linux in /sys/bus/usb-serial/devices/ttyUSB0/latency_timer."
)


class BoardSource(Source):
    def __init__(self, board: Board, settings: Mapping[str, Any]) -> None:
        self._board, self._settings = board, BoardSettings(board, settings)
        self._layout = self._settings.layout
        self._rows = brainflow().BoardShim.get_board_descr(self._layout.number)
        if "eeg_channels" not in self._rows:
            raise InputError(f"{self._layout.title} has no channels of its own. Name the board it came from.")
        count = len(self._rows["eeg_channels"])
        names = [*self._rows.get("eeg_names", "").split(","), *[""] * count][:count]
        self._sent = tuple(sort_channels(names, keep=names_to_keep(self._settings.values)))
        kept, self._channels = electrodes_of(names, self._sent)
        self._eeg = [self._rows["eeg_channels"][index] for index in kept]
        self.reconnects = board.key != "playback-file"  # it would start again from the top
        self._sfreq = float(self._rows["sampling_rate"])
        self._shim: Any = None
        self._counter: PacketCounter | None = None

    def open(self) -> Device:
        library = brainflow()
        shim = _handle(library.BoardShim, self._board.number, self._settings.parameters())
        log: list[tuple[str, str]] = []
        try:
            with brainflow_log(log):
                shim.prepare_session()
                self._shim = shim  # only now is the session ours to release
                self._set_going()
            self._pin(log)
        except (library.BrainFlowError, InputError) as error:
            self.close()
            raise self._explained(error, log) from error
        return self._device()

    def read(self, most: int) -> Chunk:
        table = self._shim.get_board_data()
        values = table[self._eeg] * (look_up(_MICROVOLTS, self._layout.key) or 1)
        return Chunk(values, losses=self._counter(table[self._rows["package_num_channel"]]) if self._counter else ())

    def close(self) -> None:
        shim, self._shim = self._shim, None
        with suppress(Exception):
            shim.release_session()

    def impedances(self) -> list[float]:
        commands = look_up(_IMPEDANCE, self._board.key)
        if commands is None:
            return super().impedances()
        self._shim.stop_stream()
        try:
            self._shim.config_board(commands[0])
            self._start()
            time.sleep(_IMPEDANCE_SECONDS)
            ohms = self._shim.get_board_data()[self._rows["resistance_channels"]]
            self._shim.stop_stream()
        finally:
            self._shim.config_board(commands[1])
            self._start()
        measured = [row[row > 0] for row in ohms[: len(self._rows["eeg_channels"])]]
        return [float(np.median(row)) / 1000 if len(row) else np.nan for row in measured]

    def _set_going(self) -> None:
        if pause := look_up(_SLOW_LISTENERS, self._board.key):
            self._start()
            time.sleep(pause)
            self._configure(pause)
            self._shim.get_board_data()  # from before its channels were on
        else:
            self._configure(0.0)
            self._start()

    def _configure(self, pause: float) -> None:
        for command in self._settings.commands:
            time.sleep(pause)
            try:
                with suppress(UnicodeDecodeError):  # only the board's answer is garbled
                    self._shim.config_board(command)
            except brainflow().BrainFlowError as error:
                raise InputError(f"It refused the command “{command}”. Check it in the board's manual.") from error
        if self._settings.commands and self._layout == self._board:
            self._sfreq = float(self._shim.get_board_sampling_rate())
        self._sfreq = self._settings.sfreq or self._sfreq

    def _start(self) -> None:
        counter = look_up(_COUNTERS, self._layout.key)
        self._counter = counter and PacketCounter(*counter)
        self._shim.start_stream(round(_BUFFERED_SECONDS * self._sfreq))

    def _pin(self, log: Sequence[tuple[str, str]]) -> None:
        """Left to itself, BrainFlow would reconnect to whichever device of this kind answers first."""
        if self._identity() or not (where := look_up(_IDENTITIES, self._board.key)):
            return
        key, pattern = where
        seen = sorted({match[1] for _, text in log if (match := re.fullmatch(pattern, text))})
        if len(seen) > 1:
            raise InputError(
                f"Several are near, and may be on different people: {', '.join(seen)}. "
                f"Give the device name of yours (--device {key}=NAME)."
            )
        if seen:
            self._settings.values[key] = seen[0]

    def _identity(self) -> str:
        return self._settings.values.get("serial_number") or self._settings.values.get("mac_address", "")

    def _explained(self, error: Any, log: Sequence[tuple[str, str]]) -> InputError:
        title = self._board.title
        lines = "\n".join(f"  [{level}] {text}" for level, text in log if level != "trace")
        logging.getLogger("eegsieve").warning("Cannot connect to %s: %s\n%s", title, error, lines)
        if isinstance(error, InputError):
            return InputError(f"Cannot connect to {title}. {error}{complaint(log)}")
        code = brainflow().BrainFlowExitCodes(error.exit_code).name
        return InputError(f"Cannot connect to {title} ({code}). {remedy(self._board, code)}{complaint(log)}")

    def _device(self) -> Device:
        return Device(
            self._board.title,
            self._sfreq,
            self._channels,
            limit=look_up(_LIMITS, self._layout.key) or np.inf,
            simulated=self._layout.key == "synthetic" or not self.reconnects,
            has_impedance=look_up(_IMPEDANCE, self._board.key) is not None,
            burst_advice=_FTDI if self._board.key in ("cyton", "cyton-daisy") else "",
            identity=self._identity(),
            sent=self._sent,
            caution=self._caution(),
        )

    def _caution(self) -> str:
        naming = [field for field in self._board.fields if field.key in ("serial_number", "mac_address")]
        if self._identity() or not naming:
            return ""
        return (
            "It is not known which headset this is, so after a dropout another of its kind could be taken. "
            f"If others are near, fill in “{naming[0].title}” (--device {naming[0].key}=…)."
        )


def _handle(shim: type, *arguments: Any) -> Any:
    class Handle(shim):
        def __del__(self) -> None:
            """BrainFlow's own would release whichever session has these settings by now, even a later one."""

    return Handle(*arguments)
