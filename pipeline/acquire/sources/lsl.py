"""EEG from a Lab Streaming Layer stream."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...eeg.losses import Loss
from ...files.channel_roles import Role, left_out_text, microvolts_in, sort_channels
from ...files.inquiry import UNITS
from .loss_detection import HOLD, MuselslLosses, PacketCounter, StampLosses
from .source import Chunk, Device, Source, electrodes_of, names_to_keep
from .streams import IDENTITY, Stream, StreamFinder, child_text, lsl_library

_SETTINGS = ("units", "keep", *IDENTITY)
_PATIENCE = 5.0  # seconds
_PULL = 4096  # samples
_POWERS_OF_TEN = {"0": 1e6, "-3": 1e3}  # as MNE-LSL writes volts and millivolts


class LslSource(Source):
    dropout_advice = "Check the program that sends it, the network, and the headset's battery."

    def __init__(self, name: str, settings: Mapping[str, str]) -> None:
        """`units` overrules what the stream says of itself, and `keep` lists channels that are EEG after all."""
        if unknown := [key for key in settings if key not in _SETTINGS]:
            raise InputError(f"A stream has no setting {unknown[0]}. It takes {', '.join(_SETTINGS)}.")
        self._units = settings.get("units", "")
        if self._units not in ("", *UNITS):
            raise InputError(f"The unit {self._units} is not known. Give {', '.join(UNITS)}.")
        if not name:
            raise InputError("No stream is chosen. Start the headset's LSL program, then find its stream.")
        self._keep = names_to_keep(settings)
        self._finder = StreamFinder(name, {key: settings[key] for key in IDENTITY if settings.get(key)})
        self._inlet: Any = None

    def open(self) -> Device:
        library, stream = lsl_library(), self._finder.find()
        try:
            self._inlet = library.StreamInlet(stream.handle, recover=False)
            self._inlet.time_correction(_PATIENCE)  # only this first call takes time
            self._inlet.open_stream(_PATIENCE)
            described = self._inlet.get_sinfo(_PATIENCE)
        except (RuntimeError, TimeoutError) as error:
            self.close()
            raise InputError(f"The stream {stream.name} does not answer. Restart the program that sends it.") from error
        self._clock, self._sfreq = library.local_clock, float(described.sfreq)
        self._values, self._stamps = np.empty((described.n_channels, 0)), np.empty(0)  # not yet passed on
        self._pulled_at = self._clock()
        device = self._device(stream, described)
        self._choose_loss_detection(stream, device)
        return device

    def read(self, most: int) -> Chunk:
        pulled, stamps = self._inlet.pull_chunk(0.0, _PULL)
        now = self._clock()
        if len(stamps):
            self._values, self._stamps = np.hstack([self._values, pulled.T]), np.r_[self._stamps, stamps]
            self._pulled_at = now
        count, losses = self._judged(final=now - self._pulled_at > HOLD)
        age = now - self._inlet.time_correction(_PATIENCE) - self._stamps[count - 1] if count else 0.0
        values = self._values[self._rows, :count] * self._scales
        self._values, self._stamps = self._values[:, count:], self._stamps[count:]
        # Some senders stamp by a clock of their own. A full pull has left samples waiting, however old.
        believed = age > 0 and (age < 1 or len(stamps) == _PULL)
        return Chunk(values, age=age if believed else len(self._stamps) / self._sfreq, losses=losses)

    def close(self) -> None:
        self._inlet = None  # which destroys it

    def _judged(self, final: bool) -> tuple[int, tuple[Loss, ...]]:
        if self._counter_row is None:
            return self._by_stamps(self._stamps, final=final)
        return len(self._stamps), self._by_counter(self._values[self._counter_row])

    def _choose_loss_detection(self, stream: Stream, device: Device) -> None:
        counters = [row for row, channel in enumerate(device.sent) if channel.role is Role.COUNTER]
        self._counter_row, self._by_counter = next(iter(counters), None), PacketCounter()
        is_muselsl = stream.name == "Muse" and stream.source_id.startswith("Muse")
        self._by_stamps = (MuselslLosses if is_muselsl else StampLosses)(self._sfreq)

    def _device(self, stream: Stream, described: Any) -> Device:
        labels, kinds, units = _channel_entries(described)
        sent = tuple(sort_channels(labels, kinds, sfreq=self._sfreq, keep=self._keep))
        self._rows, channels = electrodes_of(labels, sent)
        if not self._rows:
            self.close()
            raise InputError(
                f"The stream {stream.name} has no EEG channel: it sends {left_out_text(sent)}. "
                "Choose another, or name the channels to keep (--device keep=NAMES)."
            )
        words = [self._units or units[row] for row in self._rows]
        self._scales = np.array([[microvolts_in(word) or _POWERS_OF_TEN.get(word, 1.0)] for word in words])
        return Device(f"LSL stream {stream.name}", self._sfreq, channels, identity=stream.origin, sent=sent)


def _channel_entries(described: Any) -> list[list[str]]:
    """The label, the type and the unit of every channel; empty where the sender does not say."""
    channel, entries = described.desc.child("channels").child("channel"), []
    for _ in range(described.n_channels):
        entries.append([child_text(channel, key).strip() for key in ("label", "type", "unit")])
        channel = channel.next_sibling()
    return [list(column) for column in zip(*entries, strict=True)]
