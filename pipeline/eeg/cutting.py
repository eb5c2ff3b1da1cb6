"""From recordings and a selection to trials, leaving out what cannot be trusted and saying so."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby, pairwise

import numpy as np

from ..base.errors import InputError, Notice
from ..base.progress import report
from ..base.wording import listed
from .blinks import find_blinks
from .choices import choices_in, is_of_a_choice
from .montage import NEAREST_THE_EYES, match_channels
from .recording import Passband, Recording, days_of, told_apart
from .resampling import common_rate, rate_beside, rate_notices, resampled
from .screening import MIN_SAMPLES, LeftOut, NothingLeft, faulty_rows, screened
from .selection import Selection, are_blocks, come_as_flashes, suggested_classes, suggested_slice, suggested_window
from .slicing import candidates
from .trials import Trials

MAX_VALUES = 1 << 29  # 4 GB of trials
_SPANS_AT_ONCE = 32
_SAME_NAMES = "If they are the same electrodes, import the files with the same names, in their order (--names)."


@dataclass(frozen=True)
class _Span:
    run: int
    onset: int
    start: int
    stop: int
    name: str
    group: int


def cut(recordings: Sequence[Recording], selection: Selection, *, keep_channels: bool = False) -> Trials:
    """Cut the selected trials. With `keep_channels`, as a model needs, no faulty channel is dropped."""
    recordings = [_renamed(*pair) for pair in zip(recordings, told_apart(recordings), strict=True)]
    if not recordings:
        raise InputError("There is no recording. Open or record one first.")
    asked, selection = selection, _completed(recordings, selection)
    sfreq, window = common_rate(recordings), selection.window or (0.0, 0.0)
    rates = tuple(rate_beside(recording, sfreq) for recording in recordings)
    length, *lengths = (_length(selection.slice or window[1] - window[0], rate) for rate in (sfreq, *rates))
    channels, notices = _shared_channels(recordings, selection)
    notices = [*_notices_of(recordings), *rate_notices(recordings, sfreq), *notices]
    # A window that was asked for and holds one slice is a plain trial, as it is without a slice.
    sliced = bool(asked.slice) and (not asked.window or round((window[1] - window[0]) * sfreq) >= 2 * length)
    blocks = sliced and are_blocks(recordings, selection.classes)
    spans, left_out = _usable_spans(recordings, selection, lengths, blocks)
    if not spans:
        _explain_nothing(recordings, selection, left_out)
    eyes = _eye_channels(recordings, channels)
    X, eog = _read(recordings, spans, channels, eyes, length)
    classes = tuple(dict.fromkeys([*selection.classes.values(), *selection.whole_files.values()]))
    used = [recordings[run] for run in sorted({span.run for span in spans})]
    flashes = len(classes) == 2 and not selection.slice and come_as_flashes(recordings, selection.classes)
    trials = Trials(
        X,
        np.array([classes.index(span.name) for span in spans], dtype=int),
        classes,
        sfreq,
        channels,
        window=(window[0], window[0] + selection.slice) if selection.slice else window,
        run=np.array([span.run for span in spans], dtype=int),
        onset=np.array([span.onset for span in spans], dtype=int),
        group=np.array([span.group for span in spans], dtype=int),
        eog=eog,
        eog_names=eyes,
        events=dict(selection.classes),
        placed={name: at for source in (*recordings, selection) for name, at in source.placed.items()},
        notices=(*notices, *_unused(recordings, selection), *_pooled_tasks(used, selection)),
        run_names=tuple(recording.name for recording in recordings),
        run_days=tuple(days_of(recordings)),
        run_tasks=tuple(len(r.classes) if r.protocol.get("screening") else 0 for r in recordings),
        run_starts=tuple(recording.run_starts for recording in recordings),
        disjoint=blocks and window[0] >= 0 and not _overlapping(recordings, selection),
        participants=frozenset(recording.participant for recording in recordings) - {""},
        run_rates=rates,
        passband=_shared_passband(used),
        are_flashes=flashes,
        run_choices=tuple(tuple(choices_in(recording)) for recording in recordings) if flashes else (),
    )
    return screened(trials, left_out, [recording.name for recording in recordings], keep_channels)


def _overlapping(recordings: Sequence[Recording], selection: Selection) -> bool:
    chosen = ([event for event in r.events if event.label in selection.classes] for r in recordings)
    return any(one.sample + one.length > later.sample for events in chosen for one, later in pairwise(events))


def _renamed(recording: Recording, name: str) -> Recording:
    """So that every message says which of two files of one name it means."""
    if name == recording.name:
        return recording
    notices = tuple(replace(each, message=each.message.replace(recording.name, name)) for each in recording.notices)
    return replace(recording, name=name, notices=notices)


def _unused(recordings: Sequence[Recording], selection: Selection) -> list[Notice]:
    names = [r.name for r in recordings if selection.classes and not selection.classes.keys() & r.event_counts()]
    classes = " or ".join(dict.fromkeys(selection.classes.values()))
    message = f"There is no trial of {classes} in {listed(names, 3)}, so these results do not speak of that."
    return [Notice("unused_recording", message)] if names else []


def _notices_of(recordings: Sequence[Recording]) -> list[Notice]:
    mixed = any(a.is_of_another(b) for a, b in combinations(recordings, 2))
    pooled = [Notice("participants", "These recordings are of different people, whose trials are pooled.")]
    own = [
        Notice(notice.code, notice.message if r.name in notice.message else f"{r.name}: {notice.message}")
        for r in recordings
        for notice in r.notices
    ]
    return pooled + own if mixed else own


def _pooled_tasks(used: Sequence[Recording], selection: Selection) -> list[Notice]:
    tasks = sorted({recording.task for recording in used} - {""})
    if len(tasks) < 2 or selection.whole_files:
        return []
    message = (
        f"The tasks {listed(tasks, 6)} are pooled, so the score speaks of none of them alone. Take one at a time; "
        f"in a whole study, with a pattern such as sub-{{participant}}/**/*_task-{tasks[-1]}_*eeg.* (--pattern)."
    )
    return [Notice("pooled_tasks", message)]


def _shared_passband(used: Sequence[Recording]) -> Passband:
    bands = [Passband(), *(recording.passband for recording in used)]
    return Passband(max(band.highpass for band in bands), min(band.lowpass for band in bands))


def _completed(recordings: Sequence[Recording], selection: Selection) -> Selection:
    """The selection with what it leaves open filled in."""
    if selection.slice is not None:
        _length(selection.slice, recordings[0].sfreq)
    if selection.whole_files:
        whole = [recording for recording in recordings if recording.key in selection.whole_files]
        return replace(selection, classes={}, window=None, slice=selection.slice or suggested_slice(whole))
    counts = sum((Counter(recording.event_counts()) for recording in recordings), Counter[str]())
    if not counts:
        raise InputError(
            "These recordings have no events. Give each file a class instead (FILE=CLASS … --slice SECONDS)."
        )
    commonest = sorted(counts.most_common(), key=lambda pair: is_of_a_choice(pair[0]))[:12]
    offer = ", ".join(f"{label} ({count})" for label, count in commonest)
    classes = _by_label(recordings, selection.classes) or suggested_classes(recordings)
    if not classes:
        raise InputError(f"Choose which events are the classes (--classes). The events are {offer}.")
    if unknown := [label for label in classes if label not in counts]:
        raise InputError(f"There is no event {', '.join(unknown)}. The events are {offer}.{_comma_hint(counts)}")
    start, stop = map(float, selection.window or suggested_window(recordings, classes, bool(selection.slice)))
    if not (np.isfinite([start, stop]).all() and start < stop):
        raise InputError(f"The window from {start:g} to {stop:g} s is empty. Make it end after it starts.")
    return replace(selection, classes=classes, window=(start, stop))


def _comma_hint(labels: Iterable[str]) -> str:
    example = next((label for label in labels if "," in label), "").replace(",", r"\,")
    return f" Write a comma in an event with a backslash before it, as in '{example}'." if example else ""


def _by_label(recordings: Sequence[Recording], classes: Mapping[str, str]) -> dict[str, str]:
    """Events may be asked for by the name that their file gives them, such as `left hand` for 769."""
    labels = {event.label for recording in recordings for event in recording.events}
    named = {name: label for recording in recordings for label, name in recording.classes.items()}
    return {asked if asked in labels else named.get(asked, asked): name for asked, name in classes.items()}


def _length(seconds: float, sfreq: float) -> int:
    if not MIN_SAMPLES <= seconds * sfreq < np.inf:
        raise InputError(
            f"A trial of {seconds:g} s cannot be analysed. Make it at least {MIN_SAMPLES / sfreq:.2f} s long."
        )
    return round(seconds * sfreq)


def _shared_channels(recordings: Sequence[Recording], selection: Selection) -> tuple[tuple[str, ...], list[Notice]]:
    first = recordings[0]
    wanted = selection.channels or first.channels
    absent = [(recording.name, match_channels(wanted, recording.channels)[1]) for recording in recordings]
    for recording, (name, missing) in zip(recordings, absent, strict=True):
        if selection.channels and match_channels(missing, list(recording.left_out))[0]:
            raise InputError(f"{name} has no EEG channel {', '.join(missing)}. Take back what is left out (--keep).")
        if missing and selection.channels:
            raise InputError(
                f"{name} has no EEG channel {', '.join(missing)}, only {listed(recording.channels, 8)}. "
                "Choose among those, or import it with other names (--names)."
            )
    lacking = {channel for _, missing in absent for channel in missing}
    rows = dict.fromkeys(match_channels([name for name in wanted if name not in lacking], first.channels)[0])
    excluded = match_channels(selection.excluded_channels, first.channels)[0]
    if not selection.channels:
        excluded += match_channels([name for r in recordings for name in r.bad_channels], first.channels)[0]
    channels = tuple(first.channels[row] for row in rows if row not in excluded)
    if not channels:
        raise InputError(
            "No channel is left that all recordings share. Restore a channel, or close a file."
            if rows
            else f"These recordings have no channel name in common: {_channel_names(recordings)}. {_SAME_NAMES}"
        )
    without = listed([name for name, missing in absent if missing], 3)
    message = f"Left out {', '.join(sorted(lacking))}, which not every file has: see {without}."
    if all(len(recording.channels) > len(rows) for recording in recordings):  # each has names that another lacks
        message += f" {_SAME_NAMES}"
    return channels, [Notice("missing_channel", message)] if lacking else []


def _channel_names(recordings: Sequence[Recording]) -> str:
    """Of the first file with each set of names."""
    firsts = {recording.channels: recording.name for recording in reversed(recordings)}
    return "; ".join(f"{name} has {listed(channels, 8)}" for channels, name in list(reversed(firsts.items()))[:4])


def _usable_spans(
    recordings: Sequence[Recording], selection: Selection, lengths: Sequence[int], blocks: bool
) -> tuple[list[_Span], LeftOut]:
    spans: list[_Span] = []
    left_out: LeftOut = Counter()
    group = 0
    for run, (recording, length) in enumerate(zip(recordings, lengths, strict=True)):
        blinks = find_blinks(recording) * recording.sfreq if selection.reject_blinks else np.empty(0)
        breaks = np.array(recording.breaks)
        bad = np.array([span[:2] for span in recording.bad_spans if span.label not in selection.classes]).reshape(-1, 2)
        for event, name, starts in candidates(recording, selection, length, blocks):
            group += 1
            if blocks and not starts:
                left_out["window", "whose label is too short for a slice"] += 1
            for start in () if selection.leaves_out(recording, event) else starts:
                stop = start + length
                crosses = np.any((start < breaks) & (breaks < stop))
                if start < 0 or stop > recording.samples or (crosses and recording.ready_cut):
                    left_out["window", "whose window runs past the end or the start of the data"] += 1
                elif crosses:
                    left_out["gaps", "with a gap in the signal"] += 1
                elif np.any((bad[:, 0] < stop) & (start < bad[:, 1])):
                    left_out["bad_marks", "in a span that the file marks as bad"] += 1
                elif np.any((start <= blinks) & (blinks < stop)):
                    left_out["blinks", "with a blink"] += 1
                else:
                    spans.append(_Span(run, event.sample, start, stop, name, group))
    return spans, left_out


def _explain_nothing(recordings: Sequence[Recording], selection: Selection, left_out: LeftOut) -> None:
    """Rejected trials are not worth a warning, unless they are why nothing is left."""
    if clocks := [notice for recording in recordings for notice in recording.notices if notice.code == "clock"]:
        raise NothingLeft(clocks[0].message, "its markers are on another clock")
    events = (event for recording in recordings for event in recording.events)
    left_out.update(
        ("rejected", f"rejected as “{e.rejected}”") for e in events if e.rejected and e.label in selection.classes
    )


def _eye_channels(recordings: Sequence[Recording], used: Sequence[str]) -> tuple[str, ...]:
    """Excluding the frontal electrodes does not stop the eyes from moving, so they still serve the eye check."""
    names = (*recordings[0].eog, *(name for name in NEAREST_THE_EYES if name not in used))
    return tuple(name for name in names if all(name in (*r.channels, *r.eog) for r in recordings))


def _read(
    recordings: Sequence[Recording], spans: Sequence[_Span], channels: Sequence[str], eog: Sequence[str], length: int
) -> tuple[np.ndarray, np.ndarray]:
    rows = [match_channels([*channels, *eog], [*r.channels, *r.eog])[0] for r in recordings]
    shape = (len(spans), len(channels) + len(eog), length)
    if np.prod(shape, dtype=float) > MAX_VALUES:
        raise InputError("These trials would take more than 4 GB. Choose fewer channels, or a shorter window.")
    values = np.empty(shape)
    for i, (span, whole) in enumerate(zip(spans, _signals(recordings, spans), strict=True)):
        report(i / len(spans), "Cutting trials")
        recording, trial = recordings[span.run], whole[rows[span.run]]
        values[i] = trial if trial.shape[1] == length else _resampled_with_faults(trial, recording.sfreq, length)
    return values[:, : len(channels)], np.nan_to_num(values[:, len(channels) :], posinf=0, neginf=0)


def _signals(recordings: Sequence[Recording], spans: Sequence[_Span]) -> Iterator[np.ndarray]:
    """Of each span, with the EOG. Spans that overlap, as those of flashes do, are read many at a time."""
    for first in range(0, len(spans), _SPANS_AT_ONCE):
        for run, grouped in groupby(spans[first : first + _SPANS_AT_ONCE], lambda span: span.run):
            some = list(grouped)
            start, stop = min(span.start for span in some), max(span.stop for span in some)
            if stop - start < sum(span.stop - span.start for span in some):
                stretch = recordings[run].read(start, stop, eog=True)
                yield from (stretch[:, span.start - start : span.stop - start] for span in some)
            else:
                yield from (recordings[run].read(span.start, span.stop, eog=True) for span in some)


def _resampled_with_faults(trial: np.ndarray, sfreq: float, length: int) -> np.ndarray:
    """Resampling would put a ripple on a flat stretch and so hide it. A faulty channel keeps its nearest samples."""
    values = trial[:, np.arange(length) * trial.shape[1] // length].astype(float)
    sound = ~faulty_rows(trial, sfreq)
    values[sound] = resampled(trial[sound], length)
    return values
