"""Which variables are the signal, the labels and the positions: as the user points, or by their usual names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ....base.errors import InputError, Notice
from ...inquiry import NONE, Inquiry, Question
from .layouts import Layout, known_signals
from .variables import LABEL_NAMES, POSITION_NAMES, Variables, as_labels, last_name

_SIGNALS = ("x", "xtrain", "cnt", "data", "eeg", "signal", "signals", "epochs", "trials", "traindata", "s")
_REJECTIONS = ("artifacts", "artifact", "artifactselection", "rejected")
_MOST_CLASSES = 16  # a list with no more values than this is labels, not a channel


def signal_keys(variables: Variables, inquiry: Inquiry) -> tuple[list[str], list[Notice]]:
    """The name of the array that holds the EEG, or those of all its runs."""
    arrays = {key: array for key, array in variables.items() if _could_be_signal(array)}
    known, likely = _likely_signals(arrays, known_signals(variables))
    if not known and "part" not in inquiry.answers:
        _refuse_four_axes(variables, bool(arrays), inquiry)
    if not likely and not arrays:
        raise _no_signal(variables, inquiry)
    runs = {pattern: keys for pattern, keys in _runs(likely).items() if pattern != keys[0]}
    if runs:
        known = [pattern for pattern, keys in runs.items() if keys[0] in known] + known
        known = [key for key in known if not any(key in keys for keys in runs.values())]
    wholes = list(_runs(likely))
    evident = wholes[0] if len(wholes) == 1 else "X" if "X" in known else known[0] if len(known) == 1 else None
    options = list(dict.fromkeys([*wholes, *likely, *arrays]))
    key = inquiry.choose("part", options, evident, "has several arrays that could be the EEG.")
    if last_name(key) == "xtest" and any(variables.near(key, ["ytest"])) and "labels" not in inquiry.answers:
        message = "The competitions published their test labels separately. Check that y_test is that list."
        return [key], [Notice("labels", message)]
    rest = [other for other in wholes if other != key and np.ndim(arrays.get(other, 0)) == np.ndim(arrays.get(key, 0))]
    message = f"“{key}” is read, and not {', '.join(rest[:6])} (--part)."
    return runs.get(key, [key]), [Notice("part", message)] if rest and "part" not in inquiry.answers else []


def _refuse_four_axes(variables: Variables, has_others: bool, inquiry: Inquiry) -> None:
    """Else a lesser array would be taken for the EEG, or none be found."""
    key = max(variables, key=lambda key: variables[key].size, default="")
    if key and variables[key].ndim > 3 and (last_name(key) in _SIGNALS or not has_others):
        shape = " × ".join(map(str, variables[key].shape))
        raise InputError(
            f"“{key}” in {inquiry.path.name} is {shape}, but trials have three axes. "
            "Save it as (trials, channels, samples), with a file for each run or person."
        )


def _could_be_signal(array: np.ndarray) -> bool:
    if array.dtype.kind not in "iuf" or not 1 <= array.ndim <= 3 or array.size < 32:
        return False
    return array.squeeze().ndim > 1 or len(np.unique(array)) > _MOST_CLASSES


def _likely_signals(arrays: Mapping[str, np.ndarray], settled: list[str]) -> tuple[list[str], list[str]]:
    """Those with a name that EEG usually has, and all that are large."""
    if settled:
        return settled, settled
    largest = max((array.size for array in arrays.values()), default=0)
    known = [key for key in arrays if last_name(key) in _SIGNALS and arrays[key].size >= largest / 50]
    others = (*LABEL_NAMES, *POSITION_NAMES, "eog", "time", "times")
    large = [key for key in arrays if arrays[key].size >= largest / 20 and last_name(key) not in others]
    return known, list(dict.fromkeys([*known, *large]))


def _runs(keys: Sequence[str]) -> dict[str, list[str]]:
    """`data.1.X` and `data.2.X` together as `data.*.X`, and any other key alone."""
    groups: dict[str, list[str]] = {}
    for key in keys:
        groups.setdefault(re.sub(r"\.\d+\.(?=[^.]+$)", ".*.", key), []).append(key)
    return {pattern if len(group) > 1 else group[0]: group for pattern, group in groups.items()}


def _no_signal(variables: Variables, inquiry: Inquiry) -> InputError:
    if len(variables) <= 3 and any(array.size > 1 and as_labels(array) is not None for array in variables.values()):
        return InputError(
            f"{inquiry.path.name} has no array of samples, only what may be labels. "
            "Open the recording alone, and choose this as its file of labels (--labels)."
        )
    return InputError(
        f"{inquiry.path.name} has no array of samples. Save the EEG as X (trials, channels, samples), "
        "with y, sfreq and channels."
    )


def pointed(layout: Layout, variables: Variables, key: str, inquiry: Inquiry) -> tuple[Layout, list[Notice]]:
    """The layout with its labels, positions and rejections filled in."""
    lists = {name: array for name, array in variables.with_columns().items() if name != key and array.size}
    options = [name for name, array in lists.items() if array.squeeze().ndim <= 1 or _is_one_hot(array)]
    evident = layout.label_key or _usual_labels(variables, key, inquiry)
    chosen = _choice("label_column", options, evident, key, inquiry)
    if chosen != layout.label_key:
        layout = replace(layout, label_key=chosen, labels=as_labels(lists[chosen]) if chosen else None)
    layout, notices = _with_positions(layout, variables, lists, key, inquiry)
    if layout.rejected is None and layout.labels is not None:
        flags = (array.ravel() for _, array in variables.near(key, _REJECTIONS) if array.dtype.kind in "biuf")
        layout = replace(layout, rejected=next((flag > 0 for flag in flags if flag.size == layout.labels.size), None))
    return layout, notices


def _is_one_hot(array: np.ndarray) -> bool:
    """A look at its corner spares one at the whole of a signal."""
    return array.ndim == 2 and as_labels(array[:8, :8]) is not None and as_labels(array) is not None


def _choice(topic: str, options: Sequence[str], evident: str, key: str, inquiry: Inquiry) -> str:
    """Empty for none. A variable that was pointed at in one run stands for its like in every run."""
    home, answer = key.rpartition(".")[0], inquiry.answers.get(topic, "")
    if (run := re.match(r".*\.(\d+|\*)\.", answer)) and re.fullmatch(r".*\.\d+", home):
        answer = answer.replace(run[0], home + ".")
        if answer in options:
            inquiry.offered[topic], inquiry.taken[topic] = (NONE, *options), answer
            return answer
    options = list(dict.fromkeys([evident or NONE, NONE, *options]))
    chosen = inquiry.choose(topic, options, options[0], "")
    return "" if chosen == NONE else chosen


def _usual_labels(variables: Variables, key: str, inquiry: Inquiry) -> str:
    """`x_train` goes with `y_train`, `test_data` with `test_labels`, and any other with plain `y`."""
    half = next((half for half in ("train", "test") if half in last_name(key)), "")
    if half == "test" and "labels" in inquiry.answers:
        return ""
    names = [name for label in LABEL_NAMES for name in (label + half, half + label)]
    for found, array in variables.near(key, names):
        is_names = last_name(found) == "label" and array.dtype.kind in "US" and len(set(array.flat)) == array.size
        if as_labels(array) is not None and not is_names:
            return found
    return ""


def _with_positions(
    layout: Layout, variables: Variables, lists: Mapping[str, np.ndarray], key: str, inquiry: Inquiry
) -> tuple[Layout, list[Notice]]:
    if layout.values.ndim > 2 or layout.breaks:
        return layout, []
    count = 0 if layout.labels is None else layout.labels.size
    options = [name for name, array in lists.items() if array.dtype.kind in "iuf" and array.squeeze().ndim <= 1]
    usual = (name for name, at in variables.near(key, POSITION_NAMES) if name in options and at.size == count)
    evident = layout.position_key or next(usual, "")
    chosen = _choice("positions", options, evident, key, inquiry)
    if not chosen:
        return replace(layout, positions=None), []
    size = (
        layout.positions.size if layout.positions is not None and chosen == layout.position_key else lists[chosen].size
    )
    if count and size != count:
        problem = f"{inquiry.path.name} has {count} labels in “{layout.label_key}” but {size} positions in “{chosen}”."
        raise Question("positions", problem, "Choose two lists of one length with --label-column and --positions.")
    if chosen == layout.position_key:
        return layout, []
    places = lists[chosen].ravel().astype(float)
    if not np.all(np.abs(places) < 1e15):
        raise Question(
            "positions", f"“{chosen}” in {inquiry.path.name} holds no positions.", "Choose with --positions."
        )
    ends = (at.ravel() for _, at in variables.near(key, ["trialend"]) if at.size == size and at.dtype.kind in "iuf")
    lengths = next(ends, places - 1) + 1 - places
    if "positions" not in inquiry.answers and last_name(chosen) in ("pos", "trial", "trig", "latency"):
        return replace(layout, positions=places - 1, lengths=lengths), []  # MATLAB's, so counted from 1
    samples, unit = _in_samples(places, max(layout.values.shape), variables.rate(key), inquiry)
    notices = [] if unit == "samples" else [Notice("events", f"The positions in “{chosen}” are taken to be {unit}.")]
    return replace(layout, positions=samples, lengths=lengths if unit == "samples" else None), notices


def _in_samples(places: np.ndarray, samples: int, stated: float | None, inquiry: Inquiry) -> tuple[np.ndarray, str]:
    """Positions are in the unit in which they reach furthest into the signal without leaving it."""
    sfreq = inquiry.answers.get("sfreq") or stated or np.nan
    if places.max() * sfreq <= samples:
        return places * sfreq, "seconds"
    if places.max() * sfreq / 1000 <= samples < places.max() - 1 and np.mean(places > samples) > 0.2:
        return places * sfreq / 1000, "milliseconds"
    return places - (inquiry.path.suffix.lower() == ".mat"), "samples"
