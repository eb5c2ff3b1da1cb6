"""Test this headset: a minute of sitting still, blinking and closing the eyes, and what was measured in it."""

import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...base.errors import InputError
from ...eeg import quality
from ...eeg.blinks import EyeRule
from ...eeg.montage import positions_of
from ..cues import Cue, Phase
from ..sources.source import Device
from .blink_check import BLINK_NOW, blink_script, rule_from
from .reception import Reception, ReceptionMeter
from .scripted import Script, Scripted

T = TypeVar("T")

ALPHA = (8.0, 13.0)
_STILL = 16.0  # seconds with the eyes open, and as many with them closed
_REARMOST = 4
# As tasks, these two start and end with a beep.
EYES_OPEN = Cue(Phase.TASK, task="rest, eyes open")
EYES_CLOSED = Cue(Phase.TASK, "Eyes closed", task="rest, eyes closed")


@dataclass(frozen=True)
class Measurements:
    """Figures only: nothing here is EEG."""

    device: Device
    timed: bool  # false for a source that makes its samples when asked
    reception: Reception
    dropouts: int
    grades: dict[str, str]  # each electrode's usual word
    mains: float | None  # Hz
    hum: float  # µV rms on the median electrode
    rule: EyeRule | None  # None if no clear blinks were seen
    alpha_rise: float  # power with the eyes closed, over that with them open
    alpha_channels: tuple[str, ...]


def _script(audible: bool) -> Script:
    until = "the low beep" if audible else "you are told to open them"
    return [
        (Cue(Phase.PREPARE, "Sit still, and look at the centre."), 3.0),
        (EYES_OPEN, _STILL),
        (Cue(Phase.REST), 1.0),
        *blink_script(audible),
        (Cue(Phase.PREPARE, f"Close your eyes and relax, until {until}."), 5.0),
        (EYES_CLOSED, _STILL),
        (Cue(Phase.REST), 0.5),
        (Cue(Phase.PREPARE, "Open your eyes. Thank you."), 2.0),
    ]


class HeadsetTest(Scripted):
    """Gives the measurements, or the reason for having none, to `on_result`. It outlasts a dropout."""

    def __init__(
        self,
        device: Device,
        on_cue: Callable[[Cue], object],
        on_result: Callable[[Measurements | Exception], object],
        *,
        timed: bool = True,
        audible: bool = False,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        super().__init__(device, _script(audible), on_cue)
        self._on_result, self._timed = on_result, timed
        self._meter = ReceptionMeter(device, np.inf, clock)
        self._dropouts = 0

    def feed(self, values: np.ndarray) -> None:
        super().feed(values)
        self._meter.feed(values)

    def bridged(self, sample: int, count: int) -> None:
        self._meter.bridged(sample, count)

    def gap(self, sample: int, until: int) -> None:
        self._meter.gap(sample, until)

    def stalled(self, stalled: bool) -> None:
        self._dropouts += stalled

    def end(self, cause: Exception | None) -> None:
        self.done = True
        self._on_result(cause or InputError("The source was disconnected during the test. Connect, and try again."))

    def conclude(self, values: np.ndarray) -> None:
        device = self.device
        opened, closed = (self._pieces(values, cue) for cue in (EYES_OPEN, EYES_CLOSED))
        judged = [quality.assess(piece, device.sfreq, device.limit) for piece in (*opened, *closed)]
        words = zip(*(each.words for each in judged), strict=True)
        grades = {name: _commonest(own) for name, own in zip(device.channels, words, strict=True)}
        mains = _commonest([each.mains for each in judged])
        hum = float(np.median([each.hum for each in judged if each.mains == mains]))
        rows = _alpha_rows(grades)
        self._on_result(
            Measurements(
                device,
                self._timed,
                self._meter.reception(),
                self._dropouts,
                grades,
                mains,
                hum,
                self._rule(values),
                alpha_rise(opened[:, rows], closed[:, rows], device.sfreq),
                tuple(device.channels[row] for row in rows),
            )
        )

    def _pieces(self, values: np.ndarray, cue: Cue) -> np.ndarray:
        """(pieces, channels, samples) of the time under this cue."""
        start, length = self.starts_of(cue)[0], round(quality.SECONDS * self.device.sfreq)
        firsts = start + length * np.arange(round(_STILL / quality.SECONDS))
        return np.array([values[:, first : first + length] for first in firsts if first + length <= values.shape[1]])

    def _rule(self, values: np.ndarray) -> EyeRule | None:
        prompts = self.starts_of(BLINK_NOW)
        start = prompts[0] - round(3 * self.device.sfreq)
        stop = prompts[-1] + round(2.5 * self.device.sfreq)
        try:
            return rule_from(values[:, start:stop], self.device, [prompt - start for prompt in prompts])
        except InputError:
            return None


def alpha_rise(opened: np.ndarray, closed: np.ndarray, sfreq: float) -> float:
    """Both are (pieces, channels, samples). Medians keep a blink or one bad electrode out of it."""
    if not opened.size:
        return np.nan
    freqs, taper = np.fft.rfftfreq(opened.shape[2], 1 / sfreq), np.hanning(opened.shape[2])

    def power(pieces: np.ndarray) -> np.ndarray:
        centred = np.nan_to_num(pieces - pieces.mean(axis=2, keepdims=True), posinf=0, neginf=0)
        spectra = np.abs(np.fft.rfft(centred * taper)) ** 2
        return np.median(spectra[..., (freqs >= ALPHA[0]) & (freqs <= ALPHA[1])].sum(axis=2), axis=0)

    return float(np.median(power(closed) / np.maximum(power(opened), np.finfo(float).eps)))


def _alpha_rows(grades: dict[str, str]) -> list[int]:
    """The working electrodes furthest back, where alpha is; all that work if their places are unknown."""
    working = [name for name, word in grades.items() if word not in (quality.FLAT, quality.RAILED)]
    places = positions_of(working)
    rear = [name for name in sorted(places, key=lambda name: places[name][1]) if places[name][1] < 0.1]
    return [list(grades).index(name) for name in rear[:_REARMOST] or working]


def _commonest(items: Iterable[T]) -> T:
    return Counter(items).most_common(1)[0][0]
