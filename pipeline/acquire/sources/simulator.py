"""A simulated person whose truth is known.

Background activity is 1/f and spreads with the distance between electrodes. Alpha sits over the back of the
head. Each site in SITES has a mu and a beta rhythm, which fall while a task of that site is imagined, by an
amount that differs from trial to trial. On top come blinks, mains hum and, on request, muscle, gaze and the
artifacts that a switch must ignore. On a later day the cap sits elsewhere, and gains, alpha and the lag differ.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import signal

from ...base.errors import InputError
from ...eeg.montage import TEN_TWENTY, Position, positions_of
from ...eeg.recording import ArraySignal, Event, Recording
from ...methods.features.filters import Band
from .evoked import EvokedResponses

SITES = ("C4", "C3", "Cz", "P3", "P4")
BLINK_SECONDS = 0.3
ARTIFACTS = {"blink": BLINK_SECONDS, "look": 1.0, "clench": 1.5, "pop": 1.0}  # with their seconds
_SITE_BY_WORD = {"left": "C4", "right": "C3", "grasp": "C3", "feet": "Cz", "foot": "Cz", "down": "Cz"}
_MUSCLES = ((-0.9, 0.1), (0.9, 0.1), (-0.7, 0.6), (0.7, 0.6), (-0.7, -0.6), (0.7, -0.6), (0.0, -0.95))
_LATER_LAG = 0.06  # seconds by which responses to flashes come later on another day
_AHEAD = 3000  # samples of noise made at a time, since a call of the filter costs more than a few samples do
_SETTLING = 2000  # samples that are thrown away while a filter starts
_IDLE_WORDS = ("rest", "baseline", "relax")


@dataclass(frozen=True)
class Traits:
    channels: tuple[str, ...] = TEN_TWENTY
    sfreq: float = 250.0
    effect: float = 0.3  # the mean fall of the rhythms' amplitude; 0 is a person who does nothing
    mu: float = 11.0  # Hz; beta is at twice this
    blinks_per_minute: float = 3.0
    mains: float = 50.0  # Hz
    hum: float = 3.0  # µV, as are the next two
    muscle: float = 0.0  # bursts from jaw, brow and neck
    gaze: float = 0.0  # a look towards the cued side
    effortful: float = 0.0  # a tensing of the jaw during every task
    day: int = 0
    p300: float = 12.0  # µV, after a flash that is attended to
    blinks_at_targets: float = 0.0  # the share of such flashes that are followed by a blink


class _Noise:
    """Rows of filtered noise of unit variance, the same however it is cut into chunks."""

    def __init__(self, rng: np.random.Generator, rows: int, sfreq: float, band: Band | None = None) -> None:
        """Without a band it is pink."""
        self._rng, self._rows = rng, rows
        self._sos, self._scale = _shaping(sfreq, band)
        self._state = np.zeros((len(self._sos), rows, 2))
        self._ready = np.empty((rows, 0))
        self._next = _SETTLING  # the column of `_ready` that is given next

    def __call__(self, count: int) -> np.ndarray:
        if (missing := self._next + count - self._ready.shape[1]) > 0:
            white = self._rng.standard_normal((max(missing, _AHEAD), self._rows)).T
            shaped, self._state = signal.sosfilt(self._sos, white, zi=self._state)
            self._ready = np.hstack([self._ready, shaped * self._scale])[:, self._next :]
            self._next = 0
        self._next += count
        return self._ready[:, self._next - count : self._next]


class SimulatedPerson:
    def __init__(self, traits: Traits | None = None, seed: int = 0) -> None:
        self.traits = traits = traits or Traits()
        self.blinks: list[int] = []  # the first sample of every blink so far
        self.sample = 0
        self.loose: set[str] = set()  # electrodes that have come off
        places = positions_of(traits.channels)
        if missing := [name for name in traits.channels if name not in places]:
            raise InputError(f"The simulator does not know where {', '.join(missing)} is. Use 10–05 names.")
        self._cap = self._places = np.array(list(places.values()))
        self._spreads: dict[tuple[Any, ...], np.ndarray] = {}  # for today's places
        self._effort, self._eyes, *rngs = np.random.default_rng(seed).spawn(10)
        rows, sites, sfreq = len(places), len(SITES), traits.sfreq
        self._background = _Noise(rngs[0], rows, sfreq)
        self._sensor = _Noise(rngs[1], rows, sfreq, (0.5, 100))
        self._alpha = _Noise(rngs[2], 2, sfreq, (8.5, 10.5))
        self._mu = _Noise(rngs[3], sites, sfreq, (traits.mu - 1, traits.mu + 1))
        self._beta = _Noise(rngs[4], sites, sfreq, (2 * traits.mu - 2, 2 * traits.mu + 2))
        self._muscle = _Noise(rngs[5], len(_MUSCLES), sfreq, (15, 100))
        self._tension = _Noise(rngs[6], len(_MUSCLES), sfreq, (0.05, 0.3))
        mixing = self._spread(list(places.values()), 0.4)
        self._mixing = mixing / np.linalg.norm(mixing, axis=1, keepdims=True)
        self._jaw = _Noise(rngs[7], 2, sfreq, (20, 100))
        self._artifacts: list[tuple[str, int, int]] = []  # the kind, its first sample, and an electrode
        self._working = False
        self._chance = np.random.default_rng([seed, 1])
        self.evoked = EvokedResponses(traits.sfreq, traits.p300, self._chance)
        self.begin_day(traits.day)
        self._sites: dict[str, str | None] = {}
        self._target = np.array([*np.ones(sites), 0.0])  # each site's gain, then the gaze
        self._level = self._target.copy()
        self._next_blink = self._blink_interval()

    def site_of(self, task: str) -> str | None:
        """The electrode under which this task lowers the rhythms; None for resting."""
        if task not in self._sites:
            words = task.casefold()
            spare = [site for site in ("P3", "P4", "Cz", "C3", "C4") if site not in self._sites.values()]
            named = [site for word, site in _SITE_BY_WORD.items() if word in words]
            idle = any(word in words for word in _IDLE_WORDS)
            self._sites[task] = None if idle else [*named, *spare, "Cz"][0]
        return self._sites[task]

    def think(self, task: str | None) -> None:
        """Begin a task, or stop with None."""
        self._target = np.array([*np.ones(len(SITES)), 0.0])
        site = None if task is None else self.site_of(task)
        self._working = site is not None
        if site:
            effort = np.clip(self._effort.normal(1, 0.35), 0, None)
            self._target[SITES.index(site)] = max(1 - self.traits.effect * effort, 0.1)
            self._target[-1] = {"C4": -1, "C3": 1}.get(site, 0)

    def blink(self) -> None:
        self.blinks.append(self.sample)

    def see_flash(self, is_attended: bool) -> None:
        self.evoked.add(self.sample, is_attended)
        if is_attended and self._chance.random() < self.traits.blinks_at_targets:
            self.blinks.append(self.sample + round(0.2 * self.traits.sfreq))

    def make(self, artifact: str, electrode: str = "C3") -> None:
        """Begin one of ARTIFACTS. Only a pop has an electrode."""
        if artifact == "blink":
            self.blink()
        else:
            row = self.traits.channels.index(electrode) if electrode in self.traits.channels else 0
            self._artifacts.append((artifact, self.sample, row))

    def begin_day(self, day: int) -> None:
        """Day 0 is the calibration's."""
        rng, count = np.random.default_rng(day), len(self._cap)
        self.evoked.lag = _LATER_LAG if day else 0.0
        angle = rng.uniform(0, 2 * np.pi)
        self._places = self._cap + (0.06 * np.array([np.cos(angle), np.sin(angle)]) if day else 0)
        self._spreads.clear()
        self._gains = np.exp(rng.normal(0, 0.25, (count, 1))) if day else np.ones((count, 1))
        self._alpha_size = 10 * rng.uniform(1.3, 1.8) if day else 10
        self._rhythm_spread = self._spread(list(positions_of(SITES).values()), 0.22)

    def emit(self, count: int) -> np.ndarray:
        """The next (channels, count) samples in µV."""
        traits, ticks = self.traits, self.sample + np.arange(count)
        if count == 0:
            return np.empty((len(traits.channels), 0))
        levels = self._approach(count)
        rhythms = (7 * self._mu(count) + 3 * self._beta(count)) * levels[:-1]
        eeg = 11 * self._mixing @ self._background(count) + 2 * self._sensor(count)
        eeg += self._rhythm_spread @ rhythms + self.evoked.at(ticks, self._spread)
        eeg += self._alpha_size * self._spread([(-0.25, -0.75), (0.25, -0.75)], 0.35) @ self._alpha(count)
        if (eyelid := self._eyelid(ticks)).any():
            eeg += 260 * self._spread([(0, 1.05)], 0.38) * eyelid
        if traits.gaze:
            eeg += traits.gaze * (self._spread([(0.7, 0.7), (-0.7, 0.7)], 0.35) @ [[1], [-1]]) * levels[-1]
        if traits.muscle:
            bursts = self._muscle(count) * np.exp(self._tension(count) - 1)
            eeg += traits.muscle * self._spread(_MUSCLES, 0.3) @ bursts
        hum = traits.hum * np.sin(2 * np.pi * traits.mains * ticks / traits.sfreq)
        if self._artifacts or traits.effortful:
            eeg += self._disturbance(ticks)
        self.sample += count
        if self.loose:
            eeg[np.isin(traits.channels, list(self.loose))] *= 0.01
        return self._gains * eeg + (1 + 0.4 * self._places[:, :1]) * hum

    def _disturbance(self, ticks: np.ndarray) -> np.ndarray:
        """Looks to one side and back, clenches of the jaw, and electrodes that jump and settle."""
        sfreq, total = self.traits.sfreq, np.zeros((len(self._cap), len(ticks)))
        tension = np.full(len(ticks), self.traits.effortful if self._working else 0, float)
        for kind, start, row in self._artifacts:
            time = (ticks - start) / sfreq
            held = np.clip(time / 0.05, 0, 1) * np.clip((ARTIFACTS[kind] - time) / 0.05, 0, 1)
            if kind == "look":
                total += 150 * (self._spread([(0.7, 0.7), (-0.7, 0.7)], 0.4) @ [[1], [-1]]) * held
            elif kind == "clench":
                tension += 90 * held
            else:
                total[row] += 600 * (time >= 0) * np.exp(-np.abs(time) / 0.3)
        self._artifacts = [each for each in self._artifacts if ticks[-1] - each[1] < 10 * sfreq]
        return total + self._spread(_MUSCLES[:2], 0.55) @ self._jaw(len(ticks)) * tension

    def _spread(self, sources: Sequence[Position], reach: float) -> np.ndarray:
        """(channels, sources): how strongly each electrode sees each source."""
        if (key := (*sources, reach)) not in self._spreads:
            distance = np.linalg.norm(self._places[:, None] - np.array(sources), axis=2)
            self._spreads[key] = np.exp(-0.5 * (distance / reach) ** 2)
        return self._spreads[key]

    def _approach(self, count: int) -> np.ndarray:
        """The rhythms and the gaze take about a quarter of a second to follow the cue."""
        fading = np.exp(-np.arange(1, count + 1) / (0.25 * self.traits.sfreq))
        levels = self._target[:, None] + (self._level - self._target)[:, None] * fading
        self._level = levels[:, -1]
        return levels

    def _blink_interval(self) -> float:
        rate = self.traits.blinks_per_minute
        return (0.6 + self._eyes.exponential(max(60 / rate - 0.6, 0))) * self.traits.sfreq if rate else np.inf

    def _eyelid(self, ticks: np.ndarray) -> np.ndarray:
        while self._next_blink <= ticks[-1] + 0.5:
            self.blinks.append(round(self._next_blink))
            self._next_blink = round(self._next_blink) + self._blink_interval()
        length = BLINK_SECONDS * self.traits.sfreq
        closed = np.zeros(len(ticks))
        for start in reversed(self.blinks):
            if start + length < ticks[0]:
                break
            closed += np.sin(np.pi * np.clip((ticks - start) / length, 0, 1) ** 0.8) ** 2
        return closed


@lru_cache(maxsize=64)
def _shaping(sfreq: float, band: Band | None) -> tuple[np.ndarray, float]:
    """A filter, and the gain after which white noise has its variance back."""
    sos = _bandpass(sfreq, *band) if band else _pink(sfreq)
    return sos, float(1 / np.linalg.norm(signal.sosfilt(sos, signal.unit_impulse(20_000))))


def _bandpass(sfreq: float, low: float, high: float) -> np.ndarray:
    high = min(high, 0.48 * sfreq)
    return signal.butter(2, (min(low, high / 1.1), high), "bandpass", fs=sfreq, output="sos")


def _pink(sfreq: float) -> np.ndarray:
    """Poles and zeros that alternate along the frequency axis give a power spectrum close to 1/f."""
    poles = 0.4 * 4.0 ** np.arange(4)
    return signal.zpk2sos(np.exp(-4 * np.pi * poles / sfreq), np.exp(-2 * np.pi * poles / sfreq), 1)


def simulate(
    classes: Sequence[str] = ("left", "right"),
    per_class: int = 30,
    traits: Traits | None = None,
    seed: int = 0,
    *,
    task_seconds: float = 4.0,
    rest_seconds: float = 2.0,
    rest_varies: float = 0.0,
) -> Recording:
    """A whole cued run, in balanced random order."""
    person = SimulatedPerson(traits, seed)
    sfreq = person.traits.sfreq
    task, rest = round(task_seconds * sfreq), round(rest_seconds * sfreq)
    chunks, events = [person.emit(rest)], []
    rng = np.random.default_rng(seed)
    for name in rng.permutation(np.repeat(classes, per_class)).tolist():
        events.append(Event(person.sample, name, task))
        person.think(name)
        chunks.append(person.emit(task))
        person.think(None)
        chunks.append(person.emit(rest + round(rng.uniform(0, rest_varies) * sfreq)))
    return Recording(
        "Simulated person",
        ArraySignal(np.hstack(chunks)),
        sfreq,
        person.traits.channels,
        tuple(events),
        classes={name: name for name in classes},
        window=(0.5, task_seconds),
        simulated=True,
    )
