"""Whose it is. Every question of that kind is answered here."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import InputError
from ..eeg.recording import Recording, code_key
from .folder import SETUP, Participant

if TYPE_CHECKING:
    from ..eeg.trials import Trials
    from ..model.trained import Model


def belongs_to(recording: Recording, participant: Participant) -> bool:
    """It lies in their folder, and carries no other code."""
    is_there = recording.path is not None and recording.path.resolve().parent == participant.folder.resolve()
    return is_there and not are_others([recording.participant], [participant.code])


def owner_of(recordings: Sequence[Recording]) -> Participant | None:
    """The participant in whose folder these runs lie. Runs of several people have none."""
    for recording in reversed(recordings):
        if recording.path and (owner := participant_at(recording.path, recording.participant)):
            return None if are_others((each.participant for each in recordings), [owner.code]) else owner
    return None


def owners_of(model: "Model", path: Path | None) -> tuple[str, ...]:
    """Their codes. If the model's file does not say, the folder that it lies in may."""
    if model.made_from.participants:
        return model.made_from.participants
    owner = path and participant_at(path)
    return (owner.code,) if owner else ()


def are_others(codes: Iterable[str], theirs: Iterable[str]) -> bool:
    """Whether the two are known to be different people. An empty code says nothing."""
    some, others = ({code_key(code) for code in each if code} for each in (codes, theirs))
    return bool(some and others) and some != others


def is_made_from(model: "Model", path: Path | None, recordings: Sequence[Recording], trials: "Trials") -> bool:
    """Whether it is known to be of the person in these recordings: by its code, or else by the signal itself."""
    owner, owners = owner_of(recordings), owners_of(model, path)
    codes = [owner.code] if owner else [each.participant for each in recordings if each.participant]
    if owners and codes:
        return not are_others(owners, codes)
    try:
        return model.has_seen(trials.pick(trials.channels[row] for row in model.rows_in(trials.channels)))
    except InputError:
        return False


def participant_at(path: Path, code: str = "") -> Participant | None:
    """A folder is a participant's if it has the code of a file in it, or holds what only theirs do."""
    folder = path.resolve().parent
    if code:
        return Participant(folder) if code_key(folder.name) == code_key(code) else None
    has_runs = (code_key(run.name).startswith(code_key(f"{folder.name}_run-")) for run in folder.glob("*.vhdr"))
    return Participant(folder) if (folder / SETUP).is_file() or any(has_runs) else None
