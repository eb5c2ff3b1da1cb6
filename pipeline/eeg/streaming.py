"""Parts for a signal that arrives piece by piece. None of them cares where the pieces were cut."""

from collections.abc import Iterator

import numpy as np


class Blocks:
    """Cuts a stream anew, into blocks of one length."""

    def __init__(self, length: int, start: int = 0) -> None:
        self.length = length
        self._start = start
        self._left: np.ndarray | None = None

    def feed(self, values: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """The first sample and the values of each block that is now whole."""
        starts, blocks = self.stacked(values)
        return zip(starts, blocks.swapaxes(0, 1), strict=True)

    def stacked(self, values: np.ndarray) -> tuple[range, np.ndarray]:
        """As `feed`, but all at once: their first samples, and their values as (rows, blocks, length)."""
        values = values if self._left is None else np.concatenate([self._left, values], axis=1)
        count = values.shape[1] // self.length
        whole = count * self.length
        starts = range(self._start, self._start + whole, self.length)
        self._start += whole
        self._left = values[:, whole:]
        return starts, values[:, :whole].reshape(len(values), count, self.length)


class Ring:
    """The latest samples of a stream."""

    def __init__(self, rows: int, length: int) -> None:
        self._values = np.zeros((rows, length))
        self.count = 0  # samples ever added

    def add(self, values: np.ndarray) -> None:
        length = self._values.shape[1]
        self.count += values.shape[1]
        kept = values[:, -length:]
        older, newer = self._places(kept.shape[1])
        older[:] = kept[:, : older.shape[1]]
        newer[:] = kept[:, older.shape[1] :]

    def latest(self, count: int) -> np.ndarray:
        """A copy of the last `count` samples, or of as many as there are."""
        return np.concatenate(self._places(min(count, self.count, self._values.shape[1])), axis=1)

    def _places(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Where the last `count` samples are: up to the end of the ring, and then from its beginning."""
        length = self._values.shape[1]
        first = (self.count - count) % length
        return self._values[:, first : first + count], self._values[:, : max(first + count - length, 0)]


class CausalFilter:
    """A band-pass, with a notch if asked, that neither an offset nor a missing value sets ringing."""

    def __init__(self, sfreq: float, band: tuple[float, float], notch: float | None = None) -> None:
        from scipy import signal

        sections = [
            signal.butter(1, min(band[0], 0.1 * sfreq), "highpass", fs=sfreq, output="sos"),
            signal.butter(4, min(band[1], 0.45 * sfreq), fs=sfreq, output="sos"),
        ]
        if notch and notch < 0.5 * sfreq:
            sections.append(signal.tf2sos(*signal.iirnotch(notch, 10, sfreq)))
        self._sos, self._apply = np.vstack(sections), signal.sosfilt
        self._steady = signal.sosfilt_zi(self._sos)[:, None, :]
        self._state: np.ndarray | None = None
        self._last = np.zeros(1)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        if not values.shape[1]:
            return values
        values = self._without_holes(values)
        if self._state is None:
            self._state = self._steady * values[:, :1]
        filtered, self._state = self._apply(self._sos, values, zi=self._state)
        return filtered

    def _without_holes(self, values: np.ndarray) -> np.ndarray:
        known = np.isfinite(values)
        if not known.all():
            padded = np.column_stack([np.broadcast_to(self._last, len(values)), values])
            latest = np.maximum.accumulate(known * np.arange(1, values.shape[1] + 1), axis=1)
            values = np.take_along_axis(padded, latest, axis=1)
        self._last = values[:, -1]
        return values
