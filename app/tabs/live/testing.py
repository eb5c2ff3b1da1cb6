"""What follows a cued run with a model at work: its score, and perhaps a new model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ....pipeline.eeg.recording import Recording
from ....pipeline.eeg.selection import Selection
from ....pipeline.files.reading import read
from ....pipeline.live.cued_test import RunScore, score_run
from ....pipeline.live.top_up import topped_up
from ....pipeline.live.tuning import Tuning
from ....pipeline.model.archive import SUFFIX
from ....pipeline.model.trained import Model
from ....pipeline.participants.folder import free_name
from ....pipeline.participants.model_tests import save_test


@dataclass(frozen=True)
class NewModel:
    model: Model
    path: Path | None  # None if it is no better than chance: saved, it would be tomorrow's model


Step = Recording | RunScore | NewModel


def after_a_test(
    model: Model, header: Path, tuning: Tuning, earlier: Sequence[Recording], selection: Selection
) -> Iterator[Step]:
    """The recording comes first, so that it is opened even if the rest fails. With `earlier` runs it is a top-up."""
    yield (recording := read(header))
    score = score_run(model, recording, tuning)
    save_test(header, model, score)
    yield score
    if earlier:
        new = topped_up(model, [*earlier, recording], selection)
        if new.score["verdict"]["level"] == "chance":
            yield NewModel(new, None)
            return
        path = free_name(header.parent, f"{recording.participant}_{new.method.replace(':', '-')}", SUFFIX)
        new.save(path)
        yield NewModel(new, path)
