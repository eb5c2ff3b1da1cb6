"""Sources without hardware: the simulated person, and a file played back."""

import time
from abc import abstractmethod
from collections.abc import Sequence

from ...eeg.recording import Recording
from ..cues import Cue, Phase
from .simulator import SimulatedPerson
from .source import Chunk, Device, Source, SourceEnded
from .wishes import is_said, wanted_place


class VirtualSource(Source):
    virtual = True
    reconnects = False

    def __init__(self, device: Device, speed: float) -> None:
        self.speed = speed
        self._device = device
        self._owed = self._asked_at = 0.0

    def open(self) -> Device:
        self._asked_at = time.perf_counter()
        return self._device

    def read(self, most: int) -> Chunk:
        now, rate = time.perf_counter(), self.speed * self._device.sfreq
        # A machine that cannot keep up falls behind by half a second at most, and so stops when asked to.
        self._owed = min(self._owed + (now - self._asked_at) * rate, 0.5 * rate + 1)
        self._asked_at = now
        count = int(min(self._owed, most))
        self._owed -= count
        return self._make(count)

    @abstractmethod
    def _make(self, count: int) -> Chunk: ...


class SimulatorSource(VirtualSource):
    """A person who thinks what is cued, and blinks when asked to. Asked a question, they answer with `wish`."""

    def __init__(self, person: SimulatedPerson, speed: float = 1.0) -> None:
        super().__init__(Device("Simulator", person.traits.sfreq, person.traits.channels, simulated=True), speed)
        self.person = person
        # An option's text, or what to spell. Empty to look away, as they do once they have said it unasked.
        self.wish = "Yes"

    def expect(self, tasks: Sequence[str]) -> None:
        # Sites are given out on first use. Sorted, a task has the same one in every run.
        for task in sorted(tasks):
            self.person.site_of(task)

    def follow(self, cue: Cue) -> None:
        is_wanted = cue.page is None or wanted_place(cue.page, self.wish) in cue.page.lit
        self.person.think(cue.task if cue.phase == Phase.TASK and is_wanted else None)
        if cue.phase == Phase.FLASH:
            self.person.see_flash(is_wanted)
        if cue.phase == Phase.ANSWER and cue.page and is_said(cue.page, self.wish):
            self.wish = ""
        if cue.phase == Phase.BLINK:
            self.person.blink()

    def _make(self, count: int) -> Chunk:
        return Chunk(self.person.emit(count))


class ReplaySource(VirtualSource):
    def __init__(self, recording: Recording, speed: float = 1.0) -> None:
        channels = (*recording.channels, *recording.eog)
        super().__init__(Device(f"Replay of {recording.name}", recording.sfreq, channels, simulated=True), speed)
        self._recording, self._sample = recording, 0

    def _make(self, count: int) -> Chunk:
        start, recording = self._sample, self._recording
        if start >= recording.samples:
            raise SourceEnded(f"{recording.name} was played to its end.")
        self._sample = stop = min(start + count, recording.samples)
        gaps = tuple(sample - start for sample in recording.breaks if start <= sample < stop)
        return Chunk(recording.read(start, stop, eog=True), gaps)
