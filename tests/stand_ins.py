"""Stand-ins for real headsets, each modelled on its driver's source, on a pretend clock.

They take the place of BrainFlow's session and of LSL's inlet, so everything of ours above those runs unchanged.
"""

from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
from brainflow import BoardShim, BrainFlowError, BrainFlowExitCodes, LogLevels
from mne_lsl import lsl

from eegsieve.pipeline.acquire.cues import Phase
from eegsieve.pipeline.acquire.sources import board_source, streams
from eegsieve.pipeline.acquire.sources import lsl as lsl_source
from eegsieve.pipeline.acquire.sources.addresses import Address, make_source
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits
from eegsieve.pipeline.eeg.streaming import Blocks

CAP = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2", "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
FOUR = ("Fp1", "Fp2", "C3", "C4")
UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
EPOC = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")


@dataclass(frozen=True)
class Kind:
    """`sites` are where the electrodes really sit. Those of a Muse or an EPOC are moved to see the hands."""

    address: Address
    sfreq: float
    sites: tuple[str, ...]
    packet: int = 1  # samples that are lost together
    burst: int = 5  # samples that arrive together
    loss: float = 0.0
    late: float = 0.0  # the share of the bursts that are 60 to 150 ms late
    scale: float = 1.0  # numbers in a µV
    number: object = lambda ticks: 0 * ticks
    stream: dict = field(default_factory=dict)


def board(key, **settings):
    return Address("brainflow", key, settings)


def _muselsl_rows(eeg, ticks):
    return [*eeg, 0 * ticks]


def _emotiv_rows(eeg, ticks):
    return [1.7e9 + ticks / 128, ticks % 128, 0 * ticks, *(eeg + 4200), 0 * ticks, 0 * ticks]


def _unicorn_rows(eeg, ticks):
    return [*eeg, *np.sin(np.outer(range(1, 7), ticks)), 93.3 + 0 * ticks, ticks + 1, 1 + 0 * ticks]


MUSELSL = {
    **{"name": "Muse", "kind": "EEG", "source_id": "Muse00:55:DA:B0:00:01", "rows": _muselsl_rows},
    **{"labels": ["TP9", "AF7", "AF8", "TP10", "Right AUX"], "unit": "microvolts", "stamps": "muselsl"},
}
EMOTIV = {
    **{"name": "EmotivDataStream-EEG", "kind": "EEG", "source_id": "epoc", "rows": _emotiv_rows},
    "labels": ["Timestamp", "Counter", "Interpolate", *EPOC, "HardwareMarker", "Markers"],
}
UNICORN_LSL = {"name": "UN-2019.05.51", "kind": "Data", "source_id": "UN-2019.05.51", "rows": _unicorn_rows}
OPENBCI_GUI = {"name": "obci_eeg1", "kind": "EEG", "source_id": "openbcigui", "stamps": "chunk"}
EXACT = {"name": "Amp", "kind": "EEG", "source_id": "amp", "labels": CAP[:8], "stamps": "device"}
MUSE_SITES, SERIAL = ("C3", "AF7", "AF8", "C4"), {"serial_port": "pretend"}
DEVICES = {
    "Cyton": Kind(board("cyton", **SERIAL), 250, CAP[:8], loss=0.003, number=lambda t: t % 256),
    "Cyton in bursts": Kind(board("cyton", **SERIAL), 250, CAP[:8], 1, 120, 0.003, number=lambda t: t % 256),
    "Cyton and Daisy": Kind(board("cyton-daisy", **SERIAL), 125, CAP, loss=0.01, number=lambda t: 2 * t % 256),
    "Ganglion": Kind(board("ganglion-native"), 200, FOUR, 2, 4, 0.01, number=lambda t: t // 2 % 100 + 100),
    "Muse": Kind(board("muse-2"), 256, MUSE_SITES, 12, 12, 0.03, number=lambda t: (t // 12 + 65_000) % 65_536),
    "Unicorn": Kind(board("unicorn"), 250, UNICORN, loss=0.003, number=lambda t: t + 1),
    "ANT Neuro": Kind(board("ant-neuro-ee-221"), 500, CAP, burst=16, scale=1e-6, number=lambda t: t),
    "NeuroPawn": Kind(board("neuropawn-knight", **SERIAL), 125, CAP[:8]),
    "muselsl": Kind(Address("lsl", "Muse"), 256, MUSE_SITES, 12, 12, 0.03, stream=MUSELSL),
    "EmotivPRO": Kind(
        Address("lsl", EMOTIV["name"]), 128, (*EPOC[:3], "C3", *EPOC[4:10], "C4", *EPOC[11:]), burst=4, stream=EMOTIV
    ),
    "UnicornLSL": Kind(Address("lsl", UNICORN_LSL["name"]), 250, UNICORN, 1, 10, 0.003, 0.05, stream=UNICORN_LSL),
    "OpenBCI GUI": Kind(Address("lsl", "obci_eeg1"), 250, CAP[:8], burst=10, late=0.02, stream=OPENBCI_GUI),
    "LSL with exact stamps": Kind(Address("lsl", "Amp"), 250, CAP[:8], loss=0.003, late=0.05, stream=EXACT),
}


class Wearer:
    """A simulated person under a device, who follows the cues. The first 300 samples all arrive."""

    def __init__(self, kind, seed=0, **traits):
        traits = {"effect": 0.7, "blinks_per_minute": 0.0} | traits
        self.kind, self.person = kind, SimulatedPerson(Traits(kind.sites, kind.sfreq, **traits), seed)
        self.time, self.silent = 0.0, False
        self.lost = []  # samples, in true time
        self.alter = lambda eeg, ticks: eeg
        self._radio, self._delays = np.random.default_rng(seed + 1).spawn(2)
        self._bursts, self._queue, self.cue = Blocks(kind.burst), [], None

    def follow(self, cue):
        self._measure()
        self.cue = cue
        self.person.think(cue.task if cue.phase == Phase.TASK else None)
        if cue.phase == Phase.BLINK:
            self.person.blink()

    def arrivals(self):
        """When each burst came, the true numbers of its samples, and their µV."""
        self._measure()
        due = [burst for burst in self._queue if burst[0] <= self.time]
        del self._queue[: len(due)]
        return [] if self.silent else due

    def _measure(self):
        kind, first = self.kind, self.person.sample
        measured = self.person.emit(int(self.time * kind.sfreq) - first)
        for start, eeg in self._bursts.feed(self.alter(measured, first + np.arange(measured.shape[1]))):
            ticks = start + np.arange(kind.burst)
            kept = self._radio.random(kind.burst // kind.packet).repeat(kind.packet) >= kind.loss * (ticks[0] > 300)
            self.lost += ticks[~kept].tolist()
            delay = self._delays.uniform(0.06, 0.15) if self._delays.random() < kind.late else 0.0
            arrival = (ticks[-1] + 1) / kind.sfreq + delay + self._delays.uniform(0, 0.002)
            if kept.any():
                self._queue.append((max([arrival, *(b[0] for b in self._queue[-1:])]), ticks[kept], eeg[:, kept]))


def brainflow_session(wearer, near=("1A2B",), failure=None):
    """A class to stand in for BoardShim. `near` are the devices that a search finds, in that order."""

    class Session:
        get_board_descr, log_message = BoardShim.get_board_descr, BoardShim.log_message
        set_log_file, enable_dev_board_logger = BoardShim.set_log_file, BoardShim.enable_dev_board_logger
        disable_board_logger = BoardShim.disable_board_logger
        opened, nearby = [], list(near)

        def __init__(self, number, parameters):
            self.rows, self.parameters = self.get_board_descr(number), parameters
            self.rate, self.commands, self.streaming = self.rows["sampling_rate"], [], False
            self.on = set() if "Knight" in self.rows["name"] else set(range(64))

        def prepare_session(self):
            if failure:
                self.log_message(LogLevels.LEVEL_ERROR, failure[1])
                raise BrainFlowError("unable to prepare streaming session", BrainFlowExitCodes[failure[0]])
            if prefix := next((word for word in ("Muse", "Ganglion") if word in self.rows["name"]), None):
                self._scan([f"{prefix}-{each}" for each in self.nearby])
            if "Unicorn" in self.rows["name"] and not self.parameters.serial_number:
                advice = "To select another one provide id to serial_number field."
                self.log_message(LogLevels.LEVEL_WARN, f"Use device with id UN-{self.nearby[0]}. {advice}")
            self.opened.append(self)

        def _scan(self, names):
            for name in ("A television", *names):
                self.log_message(LogLevels.LEVEL_TRACE, f"identifier {name}")
            if not names or self.parameters.serial_number not in ("", *names):
                raise BrainFlowError("unable to prepare streaming session", BrainFlowExitCodes.BOARD_NOT_READY_ERROR)

        def config_board(self, command):
            self.commands.append(command)
            if command.startswith("chon_") and self.streaming:
                self.on.add(int(command.split("_")[1]) - 1)
            if command.startswith("sampling_rate:"):
                if (rate := int(command.split(":")[1])) not in (500, 512, 1000, 2000, 16000):
                    self.log_message(LogLevels.LEVEL_ERROR, "not supported value provided")
                    raise BrainFlowError("unable to config board", BrainFlowExitCodes.INVALID_ARGUMENTS_ERROR)
                self.rate = self.rate if self.streaming else rate

        def get_board_sampling_rate(self):
            return self.rate

        def start_stream(self, size):
            self.streaming = True
            wearer.arrivals()

        def release_session(self):
            self.streaming = False

        def get_board_data(self):
            bursts = wearer.arrivals()
            ticks = np.concatenate([np.empty(0, int), *(burst[1] for burst in bursts)])
            table = np.zeros((self.rows["num_rows"], len(ticks)))
            if bursts:
                eeg = np.hstack([burst[2] for burst in bursts]) * wearer.kind.scale
                if "Ganglion" in self.rows["name"] and self.parameters.other_info not in ("fw:2", "fw:auto"):
                    eeg = np.random.default_rng(ticks[0]).uniform(-15_000, 15_000, eeg.shape)  # it has firmware 2
                table[self.rows["eeg_channels"]] = eeg * [[row in self.on] for row in range(len(eeg))]
                table[self.rows["package_num_channel"]] = wearer.kind.number(ticks)
            return table

    return Session


class Inlet:
    def __init__(self, wearer):
        self._wearer, self._stream = wearer, wearer.kind.stream
        self._rows = self._stream.get("rows", lambda eeg, ticks: eeg)
        self._width = len(self._rows(np.zeros((len(wearer.kind.sites), 1)), np.zeros(1)))
        self._index, self._last, self._fit = 0, None, np.zeros(2)
        wearer.arrivals()

    def time_correction(self, timeout):
        return 0.0

    def open_stream(self, timeout):
        pass

    def get_sinfo(self, timeout):
        stream, sfreq = self._stream, float(self._wearer.kind.sfreq)
        described = lsl.StreamInfo(stream["name"], stream["kind"], self._width, sfreq, "float64", stream["source_id"])
        if "labels" in stream:
            described.set_channel_names(list(stream["labels"]))
        if "unit" in stream:
            described.set_channel_units(stream["unit"])
        return described

    def pull_chunk(self, timeout, most):
        bursts, scale = self._wearer.arrivals(), self._wearer.kind.scale
        values = [np.array(self._rows(eeg * scale, ticks)).T for _, ticks, eeg in bursts]
        stamps = [self._stamps(arrival, ticks) for arrival, ticks, _ in bursts]
        return np.vstack([np.empty((0, self._width)), *values]), np.concatenate([np.empty(0), *stamps])

    def _stamps(self, arrival, ticks):
        sfreq, how = self._wearer.kind.sfreq, self._stream.get("stamps")
        if how == "device":
            return (ticks + 1) / sfreq
        if how == "chunk":  # liblsl dates a chunk back from the moment at which it is pushed
            return arrival + np.arange(1 - len(ticks), 1) / sfreq
        if how == "muselsl":
            return self._fitted(arrival, ticks)
        return arrival + 1e-5 * np.arange(len(ticks))  # each is stamped as it is pushed

    def _fitted(self, arrival, ticks):
        """A line through the arrivals against an index that skips two packets too many after a loss."""
        if self._last is None:
            self._began = arrival - 12 / 256
        elif ticks[0] > self._last + 1:
            self._index += ticks[0] - self._last - 1 + 24
        indices, self._last = self._index + np.arange(1, 13), ticks[-1]
        self._index += 12
        self._fit += indices[-1] * np.array([arrival - self._began, indices[-1]])
        return self._began + indices * self._fit[0] / self._fit[1]


def plug_in(monkeypatch, wearer, **options):
    """Put the stand-in where the driver was. For a board, gives its session's class."""
    kind = wearer.kind
    if kind.address.kind == "brainflow":
        monkeypatch.setattr("brainflow.board_shim.BoardShim", session := brainflow_session(wearer, **options))
        monkeypatch.setattr(board_source, "_SLOW_LISTENERS", dict.fromkeys(board_source._SLOW_LISTENERS, 1e-6))
        return session
    kinds = ("PPG", "GYRO", "EEG", "ACC") if kind.stream is MUSELSL else [kind.stream["kind"]]
    found = [streams.Stream(kind.stream["name"], each, kind.stream["source_id"], "lab", each, each) for each in kinds]

    def inlet(handle, recover):
        assert handle == kind.stream["kind"], "this is not the EEG"
        return Inlet(wearer)

    monkeypatch.setattr(streams, "resolve", lambda seconds: found)
    library = SimpleNamespace(StreamInlet=inlet, local_clock=lambda: wearer.time)
    monkeypatch.setattr(lsl_source, "lsl_library", lambda: library)
    return None


def source_on(wearer, address=None):
    """Our source for the device, with its cues shown to the wearer."""
    source = make_source(address or wearer.kind.address)
    source.follow = wearer.follow
    return source
