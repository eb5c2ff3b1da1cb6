"""Did the person respond to a turn? A scorer takes a stream in chunks of any size, and sees no label and no future."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...choosing.evidence import ANY_RESPONSE, IMAGERY_RESPONSE, Evidence, log_odds
from ...choosing.pace import Pace
from ...eeg.choices import FLASH_WINDOW, TARGET, Turn
from ...eeg.streaming import Ring
from ...model.control import STEP
from ...model.trained import Model
from ..decider import Decider, Decision
from ..tuning import Tuning

MOST_LAG = 0.2  # seconds, either way
_SWITCH_SPAN = (0.6, 0.9125)  # of a turn: the windows that end here hold its start and its height
_HELD_SECONDS = 4.0  # of signal, beyond a flash's window


class Scored(NamedTuple):
    turn: Turn
    score: float | None  # None if the signal was bad


class TurnScorer(ABC):
    def __init__(self, sfreq: float) -> None:
        self.sfreq, self.received = sfreq, 0
        self._waiting: deque[Turn] = deque()

    @property
    def waiting(self) -> tuple[Turn, ...]:
        return tuple(self._waiting)

    def light(self, turn: Turn) -> None:
        """Turns come in the order of their samples, which may be still to come or just past."""
        self._waiting.append(turn)

    def drop_waiting(self) -> list[Turn]:
        dropped, self._waiting = list(self._waiting), deque()
        return dropped

    def due(self) -> int | None:
        """The sample at which the next turn can be scored."""
        return self._waiting[0].sample + self.reach if self._waiting else None

    def feed(self, values: np.ndarray) -> list[Scored]:
        """The turns that these samples complete. They are raw µV, (channels, samples)."""
        scored, size = [], round(self.sfreq)
        for start in range(0, max(values.shape[1], 1), size):
            self._take(piece := values[:, start : start + size])
            self.received += piece.shape[1]
            ready = []
            while (due := self.due()) is not None and due <= self.received:
                ready.append(self._waiting.popleft())
            scored += map(Scored, ready, self._scores(ready) if ready else ())
        return scored

    @abstractmethod
    def evidence(self, options: Sequence[str], sure: float, prior: Mapping[str, float] | None = None) -> Evidence:
        """A new one, for these scores."""

    @property
    @abstractmethod
    def reach(self) -> int:
        """Samples from a turn until it can be scored."""

    @abstractmethod
    def gap(self, sample: int) -> None:
        """Samples were lost before this one."""

    @abstractmethod
    def _take(self, values: np.ndarray) -> None: ...

    @abstractmethod
    def _scores(self, turns: Sequence[Turn]) -> list[float | None]: ...


class ImageryScorer(TurnScorer):
    """The mean of the decisions that cover a turn."""

    def __init__(self, model: Model, channels: Sequence[str], sfreq: float, tuning: Tuning, limit: float) -> None:
        super().__init__(sfreq)
        self._model = model
        self._decider = Decider(model, channels, sfreq, replace(tuning, ignore_blinks=True), limit=limit)
        self._decisions: deque[Decision] = deque(maxlen=round((turn_seconds(model) + _HELD_SECONDS) / STEP))

    def evidence(self, options: Sequence[str], sure: float, prior: Mapping[str, float] | None = None) -> Evidence:
        return Evidence(options, sure, IMAGERY_RESPONSE, rest=self._model.held_out.rest_score, prior=prior)

    @property
    def reach(self) -> int:
        return round(_span(self._model)[1] * self.sfreq)

    def gap(self, sample: int) -> None:
        self._decider.gap(sample)

    def _take(self, values: np.ndarray) -> None:
        self._decisions.extend(self._decider.feed(values))

    def _scores(self, turns: Sequence[Turn]) -> list[float | None]:
        return [turn_score(self._model, self._decisions, turn.sample, self.sfreq) for turn in turns]


class FlashScorer(TurnScorer):
    """The model's log odds on the window after a flash. Without a model it only says whether that window is sound."""

    def __init__(self, model: Model | None, channels: Sequence[str], sfreq: float, limit: float, lag: float) -> None:
        super().__init__(sfreq)
        self.lag = lag  # seconds by which today's responses come later than the calibration's
        self._model, self._limit = model, limit
        self._rows = model.rows_in(channels) if model else list(range(len(channels)))
        self._start, stop = model.window if model else FLASH_WINDOW
        self._length = round((model.seconds if model else stop) * sfreq)
        self._latest = Ring(len(self._rows), self._length + round(_HELD_SECONDS * sfreq))
        self._gaps: deque[int] = deque()

    def evidence(self, options: Sequence[str], sure: float, prior: Mapping[str, float] | None = None) -> Evidence:
        return Evidence(options, sure, ANY_RESPONSE, prior=prior)

    @property
    def reach(self) -> int:
        return round((self._start + self.lag) * self.sfreq) + self._length

    def gap(self, sample: int) -> None:
        self._gaps.append(sample)

    def _take(self, values: np.ndarray) -> None:
        self._latest.add(values[self._rows])

    def _scores(self, turns: Sequence[Turn]) -> list[float | None]:
        held = self._latest.latest(self.received)
        windows = [self._window(turn, held) for turn in turns]
        sound = [window for window in windows if window is not None]
        scores = iter(flash_scores(self._model, np.array(sound)) if self._model and sound else [0.0] * len(sound))
        return [None if window is None else float(next(scores)) for window in windows]

    def _window(self, turn: Turn, held: np.ndarray) -> np.ndarray | None:
        stop = turn.sample + self.reach
        start, first = stop - self._length, self.received - held.shape[1]
        while self._gaps and self._gaps[0] <= first:
            self._gaps.popleft()
        if start < first or any(min(start, turn.sample) < gap < stop for gap in self._gaps):
            return None
        window = held[:, start - first : stop - first]
        is_alive = np.isfinite(window).all(axis=1) & (np.ptp(window, axis=1) > 0)
        is_alive &= np.abs(window).max(axis=1) < self._limit
        # Without a model, an electrode that is dead is left out later, and spoils nothing.
        return window if (is_alive.all() if self._model else is_alive.any()) else None


def scorer_for(
    model: Model,
    channels: Sequence[str],
    sfreq: float,
    tuning: Tuning | None = None,
    *,
    limit: float = np.inf,
    lag: float = 0.0,
) -> TurnScorer:
    if model.is_for_flashes:
        if not abs(lag) <= MOST_LAG:
            raise InputError(f"A lag of {lag:g} s is too long. Give at most {MOST_LAG:g} s either way (--lag).")
        return FlashScorer(model, channels, sfreq, limit, lag)
    if not model.can_answer:
        raise InputError(
            f"A model of {' or '.join(model.classes)} cannot answer questions. Use a switch, a model for flashes "
            "with a class called target, or a model of two classes of which one is called rest."
        )
    return ImageryScorer(model, channels, sfreq, tuning or Tuning(), limit)


def pace_of(model: Model, slow: bool = False) -> Pace:
    return Pace.of_flashes(slow) if model.is_for_flashes else Pace(turn_seconds(model))


def flash_scores(model: Model, X: np.ndarray) -> np.ndarray:
    """For windows of the model's own channels, at any rate."""
    return log_odds(model.probabilities(model.resampled(X)), model.classes.index(TARGET))


def turn_seconds(model: Model) -> float:
    """How long the person imagines in one turn."""
    return max(model.window[1], model.window[0] + model.slices * model.seconds, 1.0)


def turn_score(model: Model, decisions: Sequence[Decision], sample: int, sfreq: float) -> float | None:
    """Of an imagery turn that begins at this sample. A switch of several commands answers with its first."""
    start, stop = (sample + round(seconds * sfreq) for seconds in _span(model))
    covering = [decision for decision in decisions if start < decision.sample <= stop]
    if model.is_switch:
        scores = [decision.evidence[0] for decision in covering if decision.evidence]
    else:
        act = model.classes.index(model.act)
        scores = [log_odds(np.array(each.probabilities), act) for each in covering if each.probabilities]
    return float(np.mean(scores)) if 2 * len(scores) > len(covering) else None


def _span(model: Model) -> tuple[float, float]:
    """The seconds after a turn's start in which the windows that score it end."""
    end = turn_seconds(model)
    if model.is_switch:
        return _SWITCH_SPAN[0] * end, _SWITCH_SPAN[1] * end
    return model.window[0] + model.seconds - 2 * STEP, max(end, model.window[0] + model.seconds)
