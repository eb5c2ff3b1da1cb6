"""The road of attention: options flash in turn, and the brain responds to the one that is wanted."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..acquire.protocol import ChoiceProtocol
from ..acquire.runs.session import Status
from ..acquire.sources.source import Device
from ..choosing.pace import Pace
from ..choosing.scripts import CALIBRATION, calibration
from ..eeg.blinks import EyeRule
from ..eeg.choices import FLASH_WINDOW, OTHER, TARGET
from ..eeg.montage import positions_of
from ..eeg.selection import Selection
from ..eeg.trials import Trials
from ..evaluate.flashes import FEWEST_CHOICES
from ..evaluate.results import Verdict
from ..evaluate.work import Work
from ..files.reading import read
from ..files.runs.recorder import Recorder
from ..live.choices.session import ChoiceSession
from ..live.choices.training import known_choices, train_choices
from ..methods.plan import Plan
from ..model.trained import Model
from ..participants.setup import Setup
from .road import Assessment, Road

CHOICES = "Choices"  # the name of its answer
NAME = "Flash calibration"
_EARLIEST_END = 8  # choices, of which two were to be ignored
_BEHIND = -0.55  # on the head, from the crown: the PO and O rows, and P7 and P8 beside them
_FEWEST_BEHIND = 2


@dataclass(frozen=True, eq=False)
class ChoicesResult:
    trials: Trials | None
    plan: Plan
    model: Model


class Flashes(Road):
    name, title, is_flashing = "flashes", "Attending to flashes", True

    def protocol(self, setup: Setup) -> ChoiceProtocol:
        seconds = len(CALIBRATION) * Pace.of_flashes(setup.slow).fixed_choice_seconds
        about = f"They count the flashes of a given word or letter. At most {math.ceil(seconds / 60)} min."
        return ChoiceProtocol(NAME, (OTHER, TARGET), FLASH_WINDOW, seconds, about)

    def session(
        self,
        recorder: Recorder,
        device: Device,
        setup: Setup,
        on_status: Callable[[Status], object],
        rule: EyeRule | None,
        confirming: bool,
    ) -> ChoiceSession:
        pace = Pace.of_flashes(setup.slow)
        script = [calibration(np.random.default_rng(recorder.sidecar.seed))]
        return ChoiceSession(recorder, device, pace, on_status, script, planned=len(CALIBRATION), confirming=confirming)

    def obstacle(self, electrodes: Sequence[str]) -> str:
        places = positions_of(electrodes)
        if len(places) < len(electrodes) / 2 or sum(y < _BEHIND for _, y in places.values()) >= _FEWEST_BEHIND:
            return ""
        return "Flashes need electrodes at the back of the head, such as PO7, Oz and PO8, and this headset lacks them."

    def is_enough(self, header: Path, done: int) -> bool:
        if done < _EARLIEST_END:
            return False
        score = train_choices([read(header)], Selection()).held_out
        return score.level == "usable" and score.share == 1

    def training_title(self, work: Work) -> str:
        return "Train on the flashes"

    def train(self, work: Work, setup: Setup) -> Iterator[tuple[str, Any]]:
        yield CHOICES, ChoicesResult(work.trials, work.plan, train_choices(work.recordings, work.selection, work.plan))

    def assess(self, work: Work) -> Assessment | None:
        if result := work.current(CHOICES):
            return Assessment.of_model(result.model.held_out)
        if work.trials is None or (count := known_choices(work.trials)) >= FEWEST_CHOICES:
            return None
        lack = f"There are {count} choices by flashes with a known answer, and it takes at least {FEWEST_CHOICES}."
        return Assessment(Verdict("uncertain", "Too few choices", lack))

    def model_of(self, work: Work) -> Model:
        return work.current(CHOICES).model
