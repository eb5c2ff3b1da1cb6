"""What every road brings: its protocol, its trainer and its verdict."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..acquire.protocol import Protocol
from ..evaluate.results import Verdict
from ..evaluate.work import Work
from ..model.held_out import KeyFigure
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


class Road(ABC):
    name: str  # as it is stored
    title: str

    @abstractmethod
    def first_protocol(self) -> Protocol:
        """What a new participant records."""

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
