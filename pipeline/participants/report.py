"""What a report says besides the findings on the open recordings."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..eeg.recording import Recording
from ..live.choices.log import Log
from ..model.trained import Model
from .folder import free_name
from .history import History, history_of
from .model_tests import ModelTest
from .ownership import owner_of


@dataclass(frozen=True, eq=False)
class Background:
    model: Model | None = None
    model_file: str = ""
    history: History | None = None
    conversations: Sequence[Log] = ()  # only if they were asked for, since they are private

    @property
    def tests(self) -> list[ModelTest]:
        """Of this very model."""
        identity = self.model.identity if self.model else None
        return [test for test in self.history.tests if test.model == identity] if self.history else []


def background_of(
    recordings: Sequence[Recording], model: Model | None, path: Path | None, conversations: bool = False
) -> Background:
    history = history_of(owner) if (owner := owner_of(recordings)) else None
    logs = history.conversations if history and conversations else ()
    return Background(model, path.name if model and path else "", history, logs)


def has_conversations(recordings: Sequence[Recording]) -> bool:
    owner = owner_of(recordings)
    return owner is not None and bool(history_of(owner).conversations)


def report_path(recordings: Sequence[Recording]) -> Path | None:
    """In the participant's folder, under a name that no earlier report has."""
    owner = owner_of(recordings)
    return free_name(owner.folder, f"{owner.code}_report", ".pdf") if owner else None
