"""Whose report it is, and what is known of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...pipeline.base.errors import InputError
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.trials import Trials
from ...pipeline.model.trained import Model
from ...pipeline.participants.folder import Participant, free_name
from ...pipeline.participants.history import History, history_of
from ...pipeline.participants.model_tests import ModelTest


@dataclass(frozen=True, eq=False)
class Record:
    """What a report says besides the findings on the open recordings."""

    model: Model | None = None
    model_file: str = ""
    history: History | None = None

    @property
    def tests(self) -> list[ModelTest]:
        """Of this very model."""
        identity = self.model.identity if self.model else None
        return [test for test in self.history.tests if test.model == identity] if self.history else []


def record_of(recordings: Sequence[Recording], model: Model | None, path: Path | None) -> Record:
    participant = participant_of(recordings)
    return Record(model, path.name if model and path else "", history_of(participant) if participant else None)


def participant_of(recordings: Sequence[Recording]) -> Participant | None:
    """The one whose folder these runs lie in. Runs of several people have none."""
    places = [(r.path.resolve().parent, r.participant) for r in recordings if r.path]
    folders = [folder for folder, code in places if folder.name.casefold() == code.casefold()]
    return Participant(folders[-1]) if folders and len(_codes(recordings)) == 1 else None


def default_path(recordings: Sequence[Recording]) -> Path | None:
    """In the participant's folder, under a name that no earlier report has."""
    participant = participant_of(recordings)
    return free_name(participant.folder, f"{participant.code}_report", ".pdf") if participant else None


def is_anothers(model: Model, recordings: Sequence[Recording]) -> bool:
    owners, codes = _owners(model), _codes(recordings)
    return bool(owners and codes) and owners != codes


def is_theirs(model: Model, path: Path | None, recordings: Sequence[Recording], trials: Trials) -> bool:
    """By its code; without one, by the folder that it lies in or by the signal that it was trained on."""
    if _owners(model) and _codes(recordings):
        return not is_anothers(model, recordings)
    if path and (participant := participant_of(recordings)) and path.resolve().parent == participant.folder:
        return True
    try:
        return model.has_seen(trials.pick(trials.channels[row] for row in model.rows_in(trials.channels)))
    except InputError:
        return False


def _owners(model: Model) -> set[str]:
    return {*str(model.origin.get("participant") or "").casefold().split(" and ")} - {""}


def _codes(recordings: Sequence[Recording]) -> set[str]:
    return {recording.participant.casefold() for recording in recordings} - {""}
