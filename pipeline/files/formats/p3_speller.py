"""BCI2000's P3Speller as choices: `ask/X` where a letter begins, and `lit/A+B+C` at each flash.

StimulusCode counts the matrix's rows from 1, and then its columns. StimulusType is 1 while the target is lit.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from urllib.parse import unquote_to_bytes

import numpy as np

from ...base.errors import Notice
from ...eeg.recording import Event
from ..markers import label_of, run_starts
from ..text import decoded

STATES = ("StimulusCode", "StimulusType", "StimulusBegin", "PhaseInSequence")
_BEFORE, _FLASHING = 1, 2  # values of PhaseInSequence
_PAUSE = 3  # times the usual step between flashes; without phases, a longer step begins a new letter
_WORDS = {"": "blank", " ": "space", "+": "plus", "-": "minus", "/": "slash", ",": "comma"}
_AXIS = r"(\d{1,4}|[{\[][^}\]\n]*[}\]])"  # a count, or a name for each entry
_MATRIX = re.compile(rf"\sTargetDefinitions= *{_AXIS} +{_AXIS}([^\n]*)")


def speller_events(header: str, states: Mapping[str, np.ndarray]) -> tuple[list[Event], list[Notice]]:
    """Nothing for a file of another task. `states` has the value at each sample of those in STATES."""
    codes = states.get("StimulusCode", np.empty(0))
    if not (codes.any() and _MATRIX.search(header) and _number(header, "NumMatrixColumns")):
        return [], []
    groups = _groups(header)
    if not groups:
        return [], [_no_choices("it has several menus, or its matrix is incomplete")]
    unknown = [], [_no_choices("its flashes are not the rows and columns of its matrix")]
    if codes.max() > len(groups):
        return unknown
    flagged = states.get("StimulusType", np.zeros_like(codes))
    events = []
    for start, flashes in _letters(_flashes(states), states.get("PhaseInSequence")):
        lit = [groups[code - 1] for code in codes[flashes]]
        targets = _targets(lit, flagged[flashes] > 0)
        if flagged[flashes].any() and not targets:
            return unknown
        events.append(Event(start, f"ask/{targets.pop()}" if len(targets) == 1 else "ask"))
        events += [Event(at, "lit/" + "+".join(group)) for at, group in zip(flashes.tolist(), lit, strict=True)]
    return events, []


def _no_choices(why: str) -> Notice:
    return Notice("events", f"This speller is not read as choices, since {why}. Its states are the events.")


def _number(header: str, name: str) -> int:
    """The value of a parameter, which newer versions keep in a list with one for each menu."""
    match = re.search(rf"(list)? {name}= *(?(1){_AXIS} +)(\d{{1,4}})", header)
    return int(match[3]) if match else 0


def _groups(header: str) -> list[list[str]]:
    """The options that each code lights."""
    options = _options(header)
    rows, columns = _number(header, "NumMatrixRows"), _number(header, "NumMatrixColumns")
    if not options or len(options) != rows * columns:
        return []
    grid = np.array(options).reshape(rows, columns)
    return [*grid.tolist(), *grid.T.tolist()]


def _options(header: str) -> list[str]:
    """A code for each cell, row by row. A cell's entries are what it shows, what it enters, and how it looks."""
    matrix = _MATRIX.search(header)
    if not matrix:
        return []
    cells, width = (int(axis) if axis.isdigit() else len(axis[1:-1].split()) for axis in (matrix[1], matrix[2]))
    entries = matrix[3].split()
    if not width or len(entries) < cells * width or entries[:2] == ["{", "matrix"]:
        return []
    options: list[str] = []
    for first in range(0, cells * width, width):
        texts = map(_text, entries[first : first + min(width, 2)])
        code = _code(next(filter(None, texts), ""))
        while code in options:
            code += f"_{len(options) + 1}"
        options.append(code)
    return options


def _text(entry: str) -> str:
    return "" if entry in ("%", "%0", "%00") else decoded(unquote_to_bytes(entry.replace("%%", "%25")))


def _code(text: str) -> str:
    """It never has a plus or a space in it, which divide events, and is never `-`, which stands for no option."""
    words = label_of(text) or " " * bool(text)
    return _WORDS.get(words) or "_".join(words.replace("+", " plus ").split())


def _flashes(states: Mapping[str, np.ndarray]) -> np.ndarray:
    """The first sample of each. Without a pause between them, only StimulusBegin parts two flashes of one code."""
    codes = states["StimulusCode"]
    begin = states.get("StimulusBegin", np.zeros_like(codes))
    changes = run_starts(begin)
    starts = np.union1d(run_starts(codes), changes[begin[changes] > 0])
    return starts[codes[starts] > 0]


def _letters(flashes: np.ndarray, phases: np.ndarray | None) -> list[tuple[int, np.ndarray]]:
    """Where each letter begins, with the samples of its flashes."""
    if phases is None or not np.any(phases == _FLASHING):
        steps = np.diff(flashes)
        pauses = np.flatnonzero(steps > _PAUSE * np.median(steps)) + 1 if len(steps) else []
        return [(int(own[0]), own) for own in np.split(flashes, pauses)]
    changes = run_starts(phases).tolist()
    starts = [
        before if phases[before] == _BEFORE else at for before, at in pairwise([0, *changes]) if phases[at] == _FLASHING
    ]
    letters = zip(starts, np.split(flashes, np.searchsorted(flashes, starts))[1:], strict=True)
    return [(start, own) for start, own in letters if len(own)]


def _targets(lit: Sequence[Sequence[str]], flagged: np.ndarray) -> set[str]:
    """The options that were lit in every flagged flash and in no other. In free spelling none is flagged."""
    hits = [set(group) for group, is_target in zip(lit, flagged, strict=True) if is_target]
    others = [group for group, is_target in zip(lit, flagged, strict=True) if not is_target]
    return set.intersection(*hits).difference(*others) if hits else set()
