"""Placing the times of a table in a recording. They may count from its start, or be read from its clock."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...base.errors import Notice
from ...eeg.recording import Event
from ..contents import Contents
from ..markers import timed_events

Mark = tuple[float, str, float]  # the time, the label, and the seconds that it lasts
_DAY = 24 * 3600  # seconds
_LATE_START = 60.0  # seconds; a clock that begins later than this is hardly mistaken for time from the start


def from_start(marks: Sequence[Mark], contents: Contents, sfreq: float) -> list[Event]:
    if contents.times is not None:
        return timed_events(marks, contents.times - contents.times[0], sfreq)
    return [Event(round(time * sfreq), label, round(seconds * sfreq)) for time, label, seconds in marks]


def placed(
    marks: Sequence[Mark], contents: Contents, sfreq: float, table: Path, *, stamped: bool, dated: bool = False
) -> tuple[list[Event], list[Notice]]:
    """By the reading that puts more of them inside the signal. Where both would do, the choice is said.

    `stamped` is whether the heading suggests a clock. `dated` times are dates or times of day, which a header places.
    """
    if contents.times is not None:
        zero, length = float(contents.times[0]), float(np.ptp(contents.times))
    else:
        zero, length = dated * (contents.start + contents.first_sample / sfreq), contents.signal.samples / sfreq
    if not marks or abs(zero) < 0.5 / sfreq:
        return from_start(marks, contents, sfreq), []
    times = np.array([time for time, _, _ in marks])
    if dated and times.max() < 2 * _DAY and zero % _DAY > length:  # a spreadsheet's dates give only the time of day
        zero %= _DAY
    by_start, by_clock = (np.mean((-1 / sfreq <= at) & (at <= length)) for at in (times, times - zero))
    likelier = stamped or dated or (zero > _LATE_START and times.min() >= zero - _LATE_START)
    on_clock = bool(by_clock > by_start or (by_clock == by_start and likelier))
    shifted = [(time - zero * on_clock, label, seconds) for time, label, seconds in marks]
    readings = [f"on its clock, which starts at {zero:.6g} s", "from its start"]
    taken, other = readings if on_clock else readings[::-1]
    message = (
        f"The times in {table.name} are taken to count {taken}, and not {other}. "
        "If that is wrong, list the events by their samples, in a column “sample”."
    )
    return from_start(shifted, contents, sfreq), [Notice("events", message)] if min(by_start, by_clock) >= 0.5 else []
