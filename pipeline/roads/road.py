"""What every road brings: its protocol, its trainer and its verdict."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..acquire.protocol import ChoiceProtocol, Protocol
from ..acquire.runs.session import Session, Status
from ..acquire.sources.source import Device
from ..eeg.blinks import EyeRule
from ..evaluate.results import Verdict
from ..evaluate.work import Work
from ..files.runs.recorder import Recorder
from ..live.choices.session import ChoiceSession
from ..model.held_out import HeldOut, KeyFigure
from ..model.trained import Model
from ..participants.setup import Setup

COMPARISON = "Comparison"  # the name under which a trainer gives one


@dataclass(frozen=True)
class Assessment:
    """How well the runs so far would serve."""

    verdict: Verdict
    figures: tuple[KeyFigure, ...] = ()
    has_model: bool = False
    promising: Protocol | None = None  # what a screening run suggests recording next
    only_for_questions: bool = False  # it is too weak for a switch

    @classmethod
    def of_model(cls, score: HeldOut) -> "Assessment":
        assert score.verdict
        return cls(score.verdict, score.figures, has_model=True)


class Road(ABC):
    name: str  # as it is stored
    title: str
    is_flashing = False  # which needs sight, and can provoke a seizure

    @abstractmethod
    def protocol(self, setup: Setup) -> Protocol | ChoiceProtocol:
        """What this participant records next."""

    @abstractmethod
    def session(
        self,
        recorder: Recorder,
        device: Device,
        setup: Setup,
        on_status: Callable[[Status], object],
        rule: EyeRule | None,
        confirming: bool,
    ) -> Session | ChoiceSession:
        """What records that, and says what the participant sees."""

    def obstacle(self, electrodes: Sequence[str]) -> str:
        """Why these electrodes will not do, if so."""
        return ""

    def is_enough(self, header: Path, done: int) -> bool:
        """Whether a run can end now, after so many of its parts. It is slow."""
        return False

    def other_tasks(self) -> Protocol | None:
        """What to try on this road when that fails."""
        return None

    @abstractmethod
    def training_title(self, work: Work) -> str:
        """What the button that trains says."""

    @abstractmethod
    def train(self, work: Work, setup: Setup) -> Iterator[tuple[str, Any]]:
        """The results that an assessment needs, each with the name under which the work keeps it. It is slow."""

    @abstractmethod
    def assess(self, work: Work) -> Assessment | None:
        """From the work's current results. None if it must be trained first."""

    @abstractmethod
    def model_of(self, work: Work) -> Model:
        """The model that the assessment speaks of. It may be slow."""
