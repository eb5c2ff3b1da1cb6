"""A trigger channel that no name gives away: the user points at it, or its values do."""

from dataclasses import replace

import numpy as np

from ...base.errors import Notice
from ...eeg.montage import name_key
from ..channel_roles import Role, is_electrode
from ..choosing_channels import roles_in
from ..contents import Contents, pieces
from ..inquiry import NONE, Inquiry, Question
from ..markers import events_of_track, holds_codes

_GLANCE = 2000  # samples, which show whether a channel stays at its values
_ROUNDING = 0.05  # of a code that was stored in 16 bits with a gain
_MOST_CODES, _LARGEST_CODE, _FEWEST_EVENTS = 64, 1 << 16, 4


def with_trigger_channel(contents: Contents, inquiry: Inquiry) -> Contents:
    """For the formats whose readers do not choose a column of labels themselves."""
    if contents.trial or not contents.signal.samples:
        return contents
    signals = [row for row, role in enumerate(roles_in(contents)) if role in (Role.EEG, Role.EOG)]
    answer = inquiry.answers.get("label_column")
    if answer is None:
        return contents if contents.events or "label_column" in inquiry.offered else _found(contents, signals, inquiry)
    if answer == NONE and not contents.events:
        inquiry.taken.setdefault("label_column", NONE)
    row = next((row for row in signals if name_key(contents.names[row]) == name_key(answer)), None)
    if row is None or "label_column" in inquiry.taken:
        return contents
    codes = _codes(contents, row)
    if not holds_codes(codes):
        problem = f"“{contents.names[row]}” in {inquiry.path.name} is a signal, and holds no codes."
        raise Question("label_column", problem, "Choose another channel with --label-column.")
    return _taken(contents, row, codes, inquiry)


def _found(contents: Contents, signals: list[int], inquiry: Inquiry) -> Contents:
    """Only in a recording without events, and not if the user has named every channel."""
    unnamed = [row for row in signals if not is_electrode(contents.names[row])]
    if not unnamed or len(signals) < 2 or len(inquiry.answers.get("names", ())) == len(signals):
        return contents
    start = contents.signal.read(0, min(_GLANCE, contents.signal.samples))
    # Dead channels stay at their values too, and each costs a pass through the file. Triggers come last.
    for row in [row for row in reversed(unnamed) if holds_codes(start[row])][:4]:
        if _look_like_codes(codes := _codes(contents, row)):
            message = f"“{contents.names[row]}” is taken to hold the markers. If not, choose none (--label-column)."
            return _taken(contents, row, codes, inquiry).noting(Notice("labels", message))
    return contents


def _codes(contents: Contents, row: int) -> np.ndarray:
    stretches = pieces(contents.signal.samples, len(contents.names), "Reading the markers")
    values = np.concatenate([contents.signal.read(*stretch)[row].astype(float) for stretch in stretches])
    values = np.nan_to_num(values, posinf=0, neginf=0)
    levels = np.unique(values)
    scale = (contents.scales[row] if contents.scales else None) or 1.0
    for factor in (1.0, scale):  # the codes may have been turned into volts along with the EEG
        whole = np.rint(levels * factor)
        if np.all(np.abs(levels * factor - whole) < _ROUNDING) and np.all(np.diff(whole) > 0):
            return np.rint(values * factor)
    return values


def _look_like_codes(values: np.ndarray) -> bool:
    if not holds_codes(values) or np.any(values % 1) or values.min() < 0 or values.max() >= _LARGEST_CODE:
        return False
    return len(np.unique(values)) <= _MOST_CODES and len(events_of_track(values)) >= _FEWEST_EVENTS


def _taken(contents: Contents, row: int, codes: np.ndarray, inquiry: Inquiry) -> Contents:
    name, roles = contents.names[row], roles_in(contents)
    roles[row] = Role.MARKER
    inquiry.offered["label_column"] = (name, NONE)
    inquiry.taken["label_column"] = name
    return replace(contents, roles=roles, events=[*contents.events, *events_of_track(codes)])
