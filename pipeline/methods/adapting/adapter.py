"""The day's own centre, learnt from windows as they come and never from their labels."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import fft
from scipy.special import softmax

from ...base.progress import checkpoint
from ..features.filters import without_drift
from .calibration import Calibration, are_ordinary, scores_of
from .steps import conditions_after
from .streaks import mixing_chance

Predict = Callable[[np.ndarray], np.ndarray]  # from (windows, channels, samples) to probabilities

_TRUST = (2.0, 30.0)  # how many windows the calibration's centre is worth, on a very different day and on a like one
_OFFSET_TRUST = 10.0
_KEPT, _RECENT = 80, 25  # windows
_MEMORY, _MEMORY_AT_REST = 100.0, 16.0  # windows after which one counts 1/e as much
_LEAST_AT_REST = 0.15  # or a day on which rest looks like a command would never be learnt
_OTHER_UNIT = 2.0  # times the amplitude
_LASTING = 3  # windows in a row that make a change a step
_LASTING_AT_REST = 8  # a switch had better be silent through a fit of coughing than learn it
_LIKE_A_COMMAND = 0.5  # the familiarity above which, and the chance of rest under which, a window is taken for one


@dataclass(eq=False)
class _Window:
    covariances: np.ndarray
    scores: np.ndarray = field(default_factory=lambda: np.empty(0))  # without adapting
    at_rest: float = 1.0
    is_command: bool = False
    change: np.ndarray = field(default_factory=lambda: np.empty(0))
    condition: int = 0


class Adapter:
    """Aligns each band's covariance with the calibration's, or for want of that takes the offset from the scores.

    After Zanini and others (2018), He and Wu (2020), and Vidaurre and others (2011). For a switch, whose `rest`
    class is given, the centre is that of rest; otherwise it is that of all classes alike.
    Only the windows of the present condition count, so a step or a bad stretch does not linger.
    """

    def __init__(self, calibration: Calibration, predict: Predict, rest: int | None = None) -> None:
        self._calibration, self._predict, self._rest = calibration, predict, rest
        self._day: list[_Window] = []
        self._windows: list[_Window] = []  # those of them in the present condition
        self._weights = np.empty(0)
        self._mixing: np.ndarray | None = None

    def learn(self, window: np.ndarray) -> None:
        """Take in one window, (channels, samples). Windows should not overlap."""
        self._day.append(latest := _Window(self._calibration.covariances(window)))
        if self._rest is None:
            latest.scores = scores_of(self._predict(window[None])[0])
        elif self._mixing is not None:  # use begins at rest
            aligned, familiarity = self._aligned(window[None])
            latest.at_rest = max(self._predict(aligned)[0, self._rest], _LEAST_AT_REST)
            latest.is_command = latest.at_rest < _LIKE_A_COMMAND < familiarity[0]
        if self._calibration.centre.any():
            self._sort_in(latest)
            self._recentre()
        else:
            self._windows = self._day.copy()
            self._weights = self._weighed(np.ones(len(self._windows)), _OFFSET_TRUST)
        self._make_room()

    def probabilities(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For windows: the classes' probabilities, and how familiar each window is once aligned."""
        aligned, familiarity = self._aligned(X)
        scores = scores_of(self._predict(aligned))
        if self._rest is None:
            scores = (scores - self._offset()) * self._sharpness()
        return softmax(scores, axis=1), familiarity

    def in_turn(self, X: np.ndarray) -> np.ndarray:
        """Probabilities for trials, each from itself and those before it."""
        rows = []
        for window in X:
            checkpoint()
            self.learn(window)
            rows.append(toned_down(*self.probabilities(window[None]))[0])
        return np.array(rows)

    def _aligned(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The windows as they would have been on the day of the calibration, and how familiar each then is."""
        calibration = self._calibration
        if self._mixing is None:
            return X, familiarity_of(X, calibration)
        coefficients = calibration.mixed_coefficients(X, self._mixing)
        aligned = np.asarray(fft.idct(coefficients, norm="ortho"))
        return aligned, calibration.familiarity(calibration.covariances_from(without_drift(coefficients)))

    def _sort_in(self, latest: _Window) -> None:
        """Find the condition that the latest window belongs to, and take up that condition's windows."""
        latest.change = self._calibration.log_change(latest.covariances)
        earlier = np.array([each.condition for each in self._day[:-1]], dtype=int)
        if latest.is_command:  # however long it is held, it is no step
            latest.condition = earlier[-1]
        else:
            changes = np.array([each.change for each in self._day])
            lasting = _LASTING if self._rest is None else _LASTING_AT_REST
            for window, condition in zip(self._day, conditions_after(changes, earlier, lasting), strict=True):
                window.condition = condition
        self._windows = [each for each in self._day if each.condition == latest.condition]

    def _make_room(self) -> None:
        if len(self._windows) > _KEPT:  # the least useful goes, so that a long streak cannot crowd out the day
            spare = int(self._weights[:-_RECENT].argmin())
            self._day.remove(self._windows.pop(spare))
            self._weights = np.delete(self._weights, spare)
        if len(self._day) > 2 * _KEPT:
            self._day.remove(next(each for each in self._day if each.condition != self._day[-1].condition))

    def _recentre(self) -> None:
        calibration, covariances = self._calibration, np.array([each.covariances for each in self._windows])
        ordinary = are_ordinary(covariances).astype(float)
        if not ordinary.any():
            ordinary[:] = 1
        mean = np.tensordot(ordinary / ordinary.sum(), covariances, 1)
        size = float(calibration.size_of(mean))
        gain = size**2 if size and not 1 / _OTHER_UNIT < size < _OTHER_UNIT else 1.0
        # The more today differs, beyond what so few windows would by chance, the less the calibration counts.
        shift = float(calibration.change(mean / gain)) / calibration.scatter - 1 / ordinary.sum()
        trust = float(np.clip(1 / max(shift, 1e-9), *_TRUST))
        self._weights = self._weighed(ordinary, trust)
        total = trust * gain * calibration.centre + np.tensordot(self._weights, covariances, 1)
        self._mixing = calibration.transport(total / (trust + self._weights.sum()))

    def _weighed(self, weights: np.ndarray, trust: float) -> np.ndarray:
        """Less for a command, for a streak of one class, and for what is old."""
        calibration = self._calibration
        if self._rest is None:
            raw = np.array([each.scores for each in self._windows])
            likely = mixing_chance(raw, calibration.class_scores, calibration.score_noise, trust**-0.5)
            weights, memory = weights * likely, _MEMORY
        else:
            weights, memory = weights * [each.at_rest for each in self._windows], _MEMORY_AT_REST
        return weights * np.exp((np.cumsum(weights) - weights.sum()) / memory)

    def _offset(self) -> np.ndarray | float:
        if not self._windows or self._calibration.centre.any():
            return 0.0
        scores = np.array([each.scores for each in self._windows]) - self._calibration.class_scores.mean(axis=0)
        middle = np.median(scores, axis=0)
        reach = np.ptp(self._calibration.class_scores) + 3 * self._calibration.score_noise
        return self._weights @ np.clip(scores, middle - reach, middle + reach) / (_OFFSET_TRUST + self._weights.sum())

    def _sharpness(self) -> float:
        """Halfway down to the confidence that inner folds bore out, since those had fewer trials to learn from."""
        class_scores, count = self._calibration.class_scores, len(self._calibration.class_scores)
        lead = np.trace(class_scores - class_scores.mean(axis=0)) / (count - 1)
        return float(np.clip(lead / self._calibration.score_noise**2, 0.01, 1) ** 0.5)


def familiarity_of(X: np.ndarray, calibration: Calibration | None) -> np.ndarray:
    if calibration is None or not calibration.centre.any():
        return np.ones(len(X))
    return calibration.familiarity(calibration.covariances(X))


def toned_down(probabilities: np.ndarray, familiarity: np.ndarray) -> np.ndarray:
    """Less sure where the signal is unfamiliar. The likeliest class stays the same."""
    weight = np.maximum(familiarity, 1e-6)[:, None]
    even = 1 / probabilities.shape[1]
    return weight * probabilities + (1 - weight) * even
