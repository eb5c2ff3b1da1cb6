"""The user's choice of what counts as a trial."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .choices import FLASH_WINDOW, are_flashes
from .montage import Position
from .recording import Event, Recording

USUAL_WINDOW = (0.5, 3.5)  # after the response to the cue itself, and before most people let go
USUAL_SLICE = 2.0
_SHORTEST_CUE, _LONGEST_CUE = 1.5, 5.0  # seconds; a label that lasts less is a pulse, and one that lasts longer a block

TrialKey = tuple[str, int]  # a recording's key, and the sample of the trial's event


@dataclass(frozen=True)
class Selection:
    classes: Mapping[str, str] = field(default_factory=dict)  # event label → class
    whole_files: Mapping[str, str] = field(default_factory=dict)  # recording key → class, instead of events
    window: tuple[float, float] | None = None  # None: as the recordings suggest
    slice: float | None = None  # seconds; cuts each window or whole file into pieces
    channels: tuple[str, ...] | None = None  # None: all that the recordings share
    excluded_channels: frozenset[str] = frozenset()
    excluded_trials: frozenset[TrialKey] = frozenset()
    restored_trials: frozenset[TrialKey] = frozenset()  # used although the recorder rejected them
    reject_blinks: bool = False
    placed: Mapping[str, Position] = field(default_factory=dict)

    def leaves_out(self, recording: Recording, event: Event) -> bool:
        key = (recording.key, event.sample)
        return key in self.excluded_trials or (bool(event.rejected) and key not in self.restored_trials)


def suggested_classes(recordings: Sequence[Recording]) -> dict[str, str]:
    """The classes that the files name, or else their events if those leave no choice."""
    marks = {span.label for recording in recordings for span in recording.bad_spans}
    counts = Counter(e.label for recording in recordings for e in recording.events if e.label not in marks)
    labels = sorted(counts)
    named = {label: name for recording in recordings for label, name in recording.classes.items()}
    if named:
        return {label: name for label, name in named.items() if label in labels}
    two_that_recur = len(labels) == 2 and min(counts.values()) > len(recordings)  # unlike each run's start and end
    if two_that_recur or all(recording.ready_cut for recording in recordings):
        return {label: label for label in labels}
    return {}


def fitted(selection: Selection, recordings: Sequence[Recording]) -> Selection:
    """The selection without what these recordings lack, and with their suggestions if no class is left."""
    if not recordings:
        return Selection()
    labels = {event.label for recording in recordings for event in recording.events}
    classes = {label: name for label, name in selection.classes.items() if label in labels}
    files = {r.key: selection.whole_files[r.key] for r in recordings if r.key in selection.whole_files}
    if classes or files:
        return replace(selection, classes=classes, whole_files=files)
    return replace(selection, classes=suggested_classes(recordings), whole_files={}, window=None, slice=None)


def following(selection: Selection, earlier: Sequence[Recording], added: Sequence[Recording]) -> Selection:
    """The tasks of the newest run that EEG Sieve recorded are what is now worked on. The user's names for them stay."""
    if not (added and added[-1].protocol and added[-1].classes) or selection.whole_files:
        return selection
    tasks = added[-1].classes
    kept = {label: name for label, name in selection.classes.items() if label in tasks or name in tasks}
    same_tasks = [run for run in earlier[-1:] if run.classes == tasks]
    unticked = {label for run in same_tasks for label in run.event_counts()} if kept else set()
    classes = kept | {label: label for label in tasks if label not in kept and label not in unticked}
    if not kept:
        selection = replace(selection, window=added[-1].window if earlier else None, slice=None)
    return replace(selection, classes=classes)


def suggested_slice(recordings: Sequence[Recording]) -> float:
    """For whole files. One that is shorter than the usual slice is one trial, as is each that is ready cut."""
    seconds = [r.window[1] - r.window[0] if r.ready_cut and r.window else r.seconds for r in recordings]
    return min(seconds) if seconds and np.median(seconds) < USUAL_SLICE else USUAL_SLICE


def are_blocks(recordings: Sequence[Recording], classes: Mapping[str, str]) -> bool:
    """Whether the events say how long their class lasts, unlike pulses and unlike the cues of short, equal trials."""
    events = [(r, e) for r in recordings for e in r.events if e.label in classes]
    if not events or any(recording.window for recording in recordings):
        return False
    low, typical, high = np.percentile([e.length / r.sfreq for r, e in events], (10, 50, 90))
    if typical >= _SHORTEST_CUE:
        return bool(typical > _LONGEST_CUE or high > 1.25 * low)
    edges = {(r.key, sample) for r in recordings for sample in (r.samples, *(e.sample for e in r.events))}
    back_to_back = np.mean([(r.key, e.sample + e.length) in edges for r, e in events])
    return bool(typical > 0.5 and back_to_back > 0.8)


def come_as_flashes(recordings: Sequence[Recording], classes: Mapping[str, str]) -> bool:
    """Whether the events of these classes come several a second, in every recording that has some."""
    times = [(r, [event.sample for event in r.events if event.label in classes]) for r in recordings]
    verdicts = [not r.ready_cut and are_flashes(samples, r.sfreq) for r, samples in times if samples]
    return bool(verdicts) and all(verdicts)


def suggested_window(
    recordings: Sequence[Recording], classes: Mapping[str, str], sliced: bool = False
) -> tuple[float, float]:
    """What the files say, or the usual window, shortened where the events are shorter. Slices cover a whole block."""
    if sliced and are_blocks(recordings, classes):
        return 0.0, max(e.length / r.sfreq for r in recordings for e in r.events if e.label in classes)
    stated = [recording.window for recording in recordings if recording.window]
    if stated:
        return max(start for start, _ in stated), min(stop for _, stop in stated)
    if not sliced and come_as_flashes(recordings, classes):
        return FLASH_WINDOW
    lengths = [e.length / r.sfreq for r in recordings for e in r.events if e.label in classes]
    typical = float(np.median(lengths)) if lengths else 0.0
    start, stop = USUAL_WINDOW
    return (start, round(typical, 2)) if _SHORTEST_CUE <= typical < stop else USUAL_WINDOW
