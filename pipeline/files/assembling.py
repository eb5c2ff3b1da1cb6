"""From what a reader found to a Recording: the EEG alone, in µV, with its faults named."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError, Notice
from ..eeg.montage import Position, flattened, positions_of
from ..eeg.recording import Event, Recording, Signal
from .choosing_channels import chosen_channels
from .contents import Contents
from .health import Survey, fault_notices, size_notices, survey
from .inquiry import UNITS, Inquiry
from .limits import MAX_EVENTS, MAX_RATE, MIN_RATE, check_channels, check_duration
from .markers import GRAZ_NEW_RUN, NO_SIGNAL, OTHER_CLOCK, graz_classes

_CLEARLY_EEG = (1.0, 500.0)  # µV


@dataclass(frozen=True, eq=False)
class _Scaled:
    """Some of the rows of a file, in µV."""

    source: Signal
    rows: np.ndarray
    gains: np.ndarray

    @property
    def samples(self) -> int:
        return self.source.samples

    def read(self, start: int, stop: int) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self.source.read(start, stop)[self.rows] * self.gains[:, None]


def assemble(contents: Contents, inquiry: Inquiry) -> Recording:
    path = inquiry.path
    inquiry.describe(path.suffix.lower(), list(contents.names), contents.sfreq)
    check_channels(path, len(contents.names))
    if contents.signal.samples < 2:
        raise InputError(f"{path.name} holds no signal. Was the recording stopped before it began?")
    chosen = chosen_channels(contents, inquiry)
    eeg, eog = chosen.eeg, chosen.eog
    sfreq, rate_notices = _rate(contents, inquiry)
    check_duration(path, contents.signal.samples / sfreq)
    signal, found, scale_notices = _in_microvolts(contents, inquiry, [*eeg, *eog], len(eeg), sfreq)
    events, event_notices = _events(contents, inquiry)
    notices = [*contents.notices, *rate_notices, *scale_notices, *event_notices]
    notices += fault_notices(found, list(eeg.values())) + chosen.notices + inquiry.unused()
    breaks = {*contents.breaks, *(event.sample for event in events if event.label == GRAZ_NEW_RUN)}
    return Recording(
        path.name,
        signal,
        sfreq,
        tuple(eeg.values()),
        events,
        tuple(eog.values()),
        breaks=tuple(sorted(int(sample) for sample in breaks if 0 < sample < signal.samples)),
        path=path,
        notices=tuple(Notice(notice.code, f"{path.name}: {notice.message}") for notice in notices),
        placed=_placed({name: contents.points.get(contents.names[row]) for row, name in eeg.items()}),
        classes=dict(contents.classes) or graz_classes(events),
        window=(contents.trial[0] / sfreq, contents.trial[1] / sfreq) if contents.trial else None,
        ready_cut=contents.trial is not None,
        participant=contents.participant,
        day=contents.day,
        left_out=chosen.left_out,
        bad_channels=tuple(name for row, name in eeg.items() if contents.names[row] in contents.bad_channels),
        bad_spans=tuple(contents.bad_spans),
        run_starts=tuple(sorted(set(contents.run_starts))),
        bridged=tuple(contents.bridged),
        answers=inquiry.answers,
        passband=contents.passband,
        rate_from_clock=contents.rate_from_clock and "sfreq" not in inquiry.answers,
        task=contents.task,
    )


def _rate(contents: Contents, inquiry: Inquiry) -> tuple[float, list[Notice]]:
    stated = contents.sfreq
    if stated is None:
        sfreq = inquiry.ask_rate()
    elif MIN_RATE <= stated <= MAX_RATE:
        sfreq = inquiry.answers.get("sfreq", float(stated))
    else:
        sfreq = inquiry.ask_rate(f"has {stated:.4g} samples a second; EEG needs {MIN_RATE} to {MAX_RATE}.")
    inquiry.taken["sfreq"] = sfreq
    if contents.rate_from_clock and "sfreq" not in inquiry.answers and sfreq % 1:
        message = f"Its rate of {sfreq:g} Hz is guessed from its clock. If the device has another, give it (--sfreq)."
        return sfreq, [Notice("rate", message)]
    if stated is None or np.isclose(stated, sfreq, rtol=1e-3):
        return sfreq, []
    source = "its clock" if contents.rate_from_clock else "it"
    return sfreq, [Notice("rate", f"It is read at {sfreq:g} Hz as you asked, although {source} says {stated:g} Hz.")]


def _in_microvolts(
    contents: Contents, inquiry: Inquiry, rows: Sequence[int], channels: int, sfreq: float
) -> tuple[Signal, Survey, list[Notice]]:
    answered = UNITS.get(inquiry.answers.get("units", ""))
    stated = contents.scales or [None] * len(contents.names)
    signal = _Scaled(contents.signal, np.array(rows), np.array([answered or stated[row] or 1.0 for row in rows]))
    found = survey(signal, channels, sfreq)
    # A thousandfold error could be a poor electrode, but a millionfold one can only be volts for µV.
    for factor, unit in () if answered else ((1e6, "volts"), (1e-6, "microvolts")):
        if _CLEARLY_EEG[0] <= found.amplitude * factor <= _CLEARLY_EEG[1]:
            message = f"Its values only make sense as {unit}, and are read so. If not, give the unit (--units)."
            found = replace(found, spread=found.spread * factor, level=found.level * factor)
            return replace(signal, gains=signal.gains * factor), found, [Notice("units", message)]
    return signal, found, size_notices(signal, channels, sfreq, found.amplitude)


def _events(contents: Contents, inquiry: Inquiry) -> tuple[tuple[Event, ...], list[Notice]]:
    """In time order, once each. Those without a signal are kept, but rejected."""
    if len(contents.events) > MAX_EVENTS:
        raise InputError(f"{inquiry.path.name} has more than {MAX_EVENTS:,} events. Save it with fewer.")
    last = contents.signal.samples - 1
    events = [
        event
        if contents.trial or 0 <= event.sample <= last
        else Event(min(max(event.sample, 0), last), event.label, 0, NO_SIGNAL)
        for event in sorted(contents.events, key=lambda event: event.sample)
    ]
    # A marker that is in a channel and in the annotations as well would be tested on itself.
    once = {(e.sample, e.label, index if e.rejected else -1): e for index, e in enumerate(events)}
    events = tuple(once.values())
    return events, _lost_event_notices(events)


def _lost_event_notices(events: Sequence[Event]) -> list[Notice]:
    lost, foreign = (sum(event.rejected == reason for event in events) for reason in (NO_SIGNAL, OTHER_CLOCK))
    if foreign or lost == len(events) > 2:
        message = (
            f"{foreign or lost} markers lie outside the signal: they and the EEG are on different clocks. "
            "Have both programs stamp by one clock, or list the events in a table, in seconds (--labels)."
        )
        return [Notice("clock", message)]
    return [Notice("events", f"No signal was recorded at {lost} of its events. They are not used.")] if lost else []


def _placed(points: Mapping[str, np.ndarray | None]) -> dict[str, Position]:
    """The file's own positions, for the names that have no standard one."""
    known = {name: at for name, at in points.items() if at is not None and np.isfinite(at).all() and at.any()}
    if len(known) < 8:  # too few to tell where the middle of the head is
        return {}
    cloud = np.array(list(known.values()))
    sphere = np.linalg.lstsq(np.c_[2 * cloud, np.ones(len(cloud))], (cloud**2).sum(axis=1))[0]
    standard = positions_of(known)
    return {name: flattened((at - sphere[:3]).tolist()) for name, at in known.items() if name not in standard}
