"""Trials from recordings of different rates, brought to one rate."""

from collections.abc import Sequence

import numpy as np

from ..base.errors import Notice
from ..base.wording import listed
from .recording import Recording

SAME_RATE = 1e-3  # rates that differ by a smaller share count as one
_CLOCK_ERROR = 0.01  # the share by which a rate that was guessed from a clock may be off


def common_rate(recordings: Sequence[Recording]) -> float:
    """The lowest, so that no run has frequencies that another lacks. A whole number wins over a clock's near miss."""
    rates = [recording.sfreq for recording in recordings]
    if np.allclose(rates, rates[0], rtol=SAME_RATE):
        return rates[0]
    lowest = [rate for rate in rates if rate <= min(rates) * (1 + _CLOCK_ERROR)]
    return min(lowest, key=lambda rate: (rate % 1 > 0, rate))


def rate_beside(recording: Recording, sfreq: float) -> float:
    """Its own rate, or `sfreq` if the two count as one."""
    return sfreq if np.isclose(recording.sfreq, sfreq, rtol=SAME_RATE) else recording.sfreq


def resampled(X: np.ndarray, samples: int) -> np.ndarray:
    """(…, `samples`), through the cosine transform: it keeps what both rates hold, and wraps nothing round."""
    from scipy import fft  # slow to import

    if X.shape[-1] == samples:
        return X
    return fft.idct(fft.dct(X, norm="ortho"), n=samples, norm="ortho") * np.sqrt(samples / X.shape[-1])


def rate_notices(recordings: Sequence[Recording], sfreq: float) -> list[Notice]:
    others = [f"{r.name} ({r.sfreq:g} Hz)" for r in recordings if rate_beside(r, sfreq) != sfreq]
    if not others:
        return []
    message = f"The rates differ, so the trials of {listed(others, 3)} are resampled to {sfreq:g} Hz."
    if guessed := [recording.name for recording in recordings if recording.rate_from_clock]:
        message += f" Only a clock gave the rate of {listed(guessed, 3)}. If you know it, give it (--sfreq)."
    return [Notice("resampled", message)]
