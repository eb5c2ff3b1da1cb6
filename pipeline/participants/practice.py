"""What follows a cued run with a model at work: its score, and after a top-up perhaps a new model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..eeg.recording import Recording
from ..eeg.selection import Selection
from ..files.reading import read
from ..live.cued_test import RunScore, score_run
from ..live.top_up import topped_up
from ..live.tuning import Tuning
from ..model.trained import Model
from .folder import Participant
from .model_tests import save_test
from .record import save_model


@dataclass(frozen=True)
class NewModel:
    model: Model
    path: Path | None  # None if it is no better than chance, and so must not take the old one's place


def after_practice(
    model: Model, header: Path, tuning: Tuning, earlier: Sequence[Recording], selection: Selection
) -> Iterator[Recording | RunScore | NewModel]:
    """The recording comes first, so that it is opened even if the rest fails. With `earlier` runs it is a top-up."""
    yield (recording := read(header))
    score = score_run(model, recording, tuning)
    save_test(header, model, score)
    yield score
    if earlier:
        new = topped_up(model, [*earlier, recording], selection)
        yield NewModel(new, None if new.held_out.level == "chance" else save_model(new, Participant(header.parent)))
