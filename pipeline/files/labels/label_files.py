"""Labels in a file of their own, as the BCI Competitions give those of their test trials."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...base.errors import InputError, Notice
from ...base.wording import counted, listed
from ...eeg.recording import Event
from ..contents import Contents
from ..formats.arrays.variables import ARRAY_ENDINGS, LABEL_NAMES, as_labels, last_name, load_variables
from ..formats.table.cells import DELIMITERS, split
from ..inquiry import Inquiry, Question
from ..markers import GRAZ_CLASSES, GRAZ_UNKNOWN_CUE, UNLABELLED, events_of_track, holds_codes, label_of
from ..text import code_page_notices, read_text, unreadable
from .bad_marks import with_bad_marks
from .event_tables import stem_of, with_listed_events

LABEL_ENDINGS = (*ARRAY_ENDINGS, ".txt", ".csv", ".tsv", ".eve", ".fif")
_HEADINGS = ("y", "label", "labels", "class", "classlabel", "condition", "trialtype")
_OPEN = (UNLABELLED, GRAZ_UNKNOWN_CUE)
_REMEDY = "Choose another file of labels (--labels)."


def with_labels(contents: Contents, inquiry: Inquiry) -> Contents:
    if "labels" not in inquiry.answers:
        return contents.noting(*_hint(contents))
    if not _lacks_classes(contents.events) and (contents.trial or _uses_graz_classes(contents.events)):
        return contents.noting(_no_effect())
    file = _file(inquiry)
    if not contents.trial and (timed := with_listed_events(contents, file, inquiry)):
        return with_bad_marks(timed, inquiry)
    if file.suffix.lower() in ARRAY_ENDINGS:
        return _labelled(contents, _lists_in_arrays(file), file, inquiry)
    code_page = inquiry.taken["encoding"] = inquiry.answers.get("encoding", "")
    contents = _labelled(contents, _lists_in_text(read_text(file, code_page)), file, inquiry)
    return contents if code_page else contents.noting(*code_page_notices(file, contents.classes))


def label_counts(inquiry: Inquiry) -> set[int]:
    """How many labels the file may hold, which tells an array's axis of trials from its others."""
    if "labels" not in inquiry.answers:
        return set()
    try:
        file = _file(inquiry)
        lists = _lists_in_arrays(file) if file.suffix.lower() in ARRAY_ENDINGS else _lists_in_text(read_text(file))
    except InputError:  # `with_labels` reports it, if the labels are needed
        return set()
    return set(map(len, lists))


def _no_effect() -> Notice:
    return Notice("unused", "Its trials have classes of their own, so the file of labels has no effect (--labels).")


def _lacks_classes(events: Sequence[Event]) -> bool:
    labels = {event.label for event in events}
    return len(labels) < 2 or not labels.isdisjoint(_OPEN)


def _uses_graz_classes(events: Sequence[Event]) -> bool:
    return any(event.label in GRAZ_CLASSES for event in events)


def _hint(contents: Contents) -> list[Notice]:
    labels = {event.label for event in contents.events}
    if labels != {UNLABELLED} and (GRAZ_UNKNOWN_CUE not in labels or _uses_graz_classes(contents.events)):
        return []
    return [Notice("labels", "Its trials have no classes. If those are in a file of their own, choose it (--labels).")]


def _file(inquiry: Inquiry) -> Path:
    """In a folder of labels, the file that is named like the recording."""
    given = Path(inquiry.answers["labels"])
    if not given.is_dir():
        if not given.is_file():
            raise Question("labels", str(unreadable(given, FileNotFoundError())), _REMEDY)
        return given
    for ending in (*LABEL_ENDINGS[:-1], "-eve.fif", "-eve.txt", "-annot.fif"):
        if (file := given / (stem_of(inquiry.path) + ending)).is_file() and file != inquiry.path:
            return file
    raise Question("labels", f"{given.name} has no file that is named like {inquiry.path.name}.", _REMEDY)


def _lists_in_arrays(file: Path) -> list[np.ndarray]:
    """Those with a name that labels usually have, or else all."""
    lists = {key: labels for key, array in load_variables(file).items() if (labels := as_labels(array)) is not None}
    names = (*LABEL_NAMES, "truey", "ytrue", "truelabels", "ytest", "testlabels")
    return [labels for key, labels in lists.items() if last_name(key) in names] or list(lists.values())


def _lists_in_text(text: str) -> list[np.ndarray]:
    """One row of labels, the column under a heading such as `label`, or else the last column."""
    lines = [line for line in text.split("\n") if line.strip(" \t,;") and not line.startswith(("# ", "% "))]
    if len(lines) < 2:
        return [np.array([label_of(cell) for cell in re.split(r"[\s,;]+", line) if cell], object) for line in lines]
    delimiter = next((mark for mark in DELIMITERS[:-1] if mark in lines[-1]), "\t")
    rows = [[label_of(cell) for cell in split(line, delimiter)] for line in lines]
    for line, row in enumerate(rows[:20]):
        for at, heading in enumerate(row):
            if last_name(heading.replace(" ", "")) in _HEADINGS:
                return [np.array([below[at] if at < len(below) else "" for below in rows[line + 1 :]], object)]
    column = np.array([next(filter(None, reversed(row)), "") for row in rows], object)
    has_heading = column[0] not in column[1:] and not column[0].lstrip("-").isdigit()
    return [column[1:] if has_heading else column]


def _labelled(contents: Contents, lists: Sequence[np.ndarray], file: Path, inquiry: Inquiry) -> Contents:
    # Classes differ and recur, unlike a constant or the numbers of the trials.
    lists = [labels for labels in lists if len(labels) < 8 or 1 < len(set(labels.tolist())) < len(labels)]
    fitting = [events for labels in lists if (events := _relabelled(contents, labels))]
    if len(fitting) > 1 and any(events != fitting[0] for events in fitting):
        raise Question("labels", f"{file.name} has several lists that could be the labels.", _REMEDY)
    if not fitting:
        if not _lacks_classes(contents.events) and contents.classes:
            return contents.noting(_no_effect())
        held = " or ".join(str(len(labels)) for labels in lists[:4]) or "no"
        counts = Counter(event.label for event in contents.events).most_common()
        events = listed([f"{label} ({count})" for label, count in counts], 6) or "none"
        raise Question(
            "labels", f"{file.name} has {held} labels, and the events of {inquiry.path.name} are {events}.", _REMEDY
        )
    before = set(contents.events)
    given = [event.label for event in fitting[0] if event not in before]
    classes = {label: label for label in sorted(set(given) - {UNLABELLED})} | dict(contents.classes)
    notice = Notice("labels", f"The classes of {counted(len(given), 'trial')} are taken from {file.name}.")
    return replace(contents, events=fitting[0], classes=classes).noting(notice)


def _relabelled(contents: Contents, labels: np.ndarray) -> list[Event]:
    """The events with these labels on the trials that they are as many as; nothing if there are no such."""
    events = list(contents.events)  # in time order
    for kinds in _kinds_of_trial(contents, len(labels)):
        trials = [index for index, event in enumerate(events) if event.label in kinds]
        if len(trials) == len(labels):
            for index, label in zip(trials, labels, strict=True):
                if events[index].label in _OPEN or len(kinds) == 1:
                    events[index] = replace(events[index], label=label_of(label) or UNLABELLED)
            return events
    if len(labels) == contents.signal.samples and not contents.trial and holds_codes(labels):
        return events + events_of_track(labels)
    return []


def _kinds_of_trial(contents: Contents, count: int) -> list[set[str]]:
    """The trials without a class; those together with the others; or the one event that comes so often."""
    counts = Counter(event.label for event in contents.events)
    if not counts.keys().isdisjoint(_OPEN):
        return [set(_OPEN), {*_OPEN, *GRAZ_CLASSES, *contents.classes}]
    as_many = [label for label in counts if counts[label] == count]
    return [set(as_many)] if len(as_many) == 1 else []
