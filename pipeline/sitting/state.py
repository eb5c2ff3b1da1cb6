"""Where a sitting stands, as one frozen value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path

from ..acquire.protocol import ChoiceProtocol, Protocol
from ..eeg.montage import match_channels
from ..eeg.quality import GOOD
from ..evaluate.work import Work
from ..live.outputs.outputs import DECISIONS, KEYS, MARKERS
from ..live.tuning import Tuning
from ..model.today import Differences
from ..model.trained import Model
from ..participants.folder import Participant
from ..participants.ownership import are_others, owners_of
from ..participants.setup import Setup
from ..roads import ROADS
from ..roads.road import Assessment, Road


class Aim(Enum):
    """What the sitting is working towards. Each has a tab."""

    RECORD = auto()
    CHECK = auto()
    USE = auto()


class Connection(Enum):
    NONE = auto()
    CONNECTING = auto()
    CONNECTED = auto()
    RECONNECTING = auto()


class Activity(Enum):
    """What the participant is busy with. Its value ends the sentence "Not while…"."""

    NOTHING = ""
    OPENING = "a participant is being opened"
    HEADSET_CHECK = "the headset is being checked"
    RECORDING = "a run is being recorded"
    TODAY_CHECK = "today's signal is being checked"
    USING = "the model is at work"
    PRACTISING = "a run is being recorded under Live"
    CONVERSING = "a conversation is going on"


UNCHECKED = {"today": None, "without": None, "lag": 0.0}  # the fields of a day that is still to be checked
CUED = (Activity.HEADSET_CHECK, Activity.RECORDING, Activity.PRACTISING)


@dataclass(frozen=True)
class SittingState:
    participant: Participant | None = None
    is_guided: bool = False  # they are here to sit, rather than having their runs looked at
    setup: Setup = field(default_factory=Setup)
    aim: Aim = Aim.RECORD
    activity: Activity = Activity.NOTHING
    connection: Connection = Connection.NONE
    electrodes: Mapping[str, str] = field(default_factory=dict)  # the word for each; empty until they are judged
    unfinished: Path | None = None  # a run that can be continued
    work: Work = field(default_factory=Work)
    is_training: bool = False
    refusal: str = ""  # why the work could not be trained on
    assessment: Assessment | None = None
    model: Model | None = None  # in use
    model_path: Path | None = None
    owners: tuple[str, ...] = ()  # of that model
    may_borrow: bool = False  # the operator has agreed to use somebody else's model
    has_recorded: bool = False  # on this connection, so that a model made now needs no check of today
    lag: float = 0.0  # seconds by which today's responses to flashes come later
    today: Differences | None = None  # None until it is checked, for this model on this connection
    without: tuple[str, ...] | None = None  # the electrodes to go on without; None until today is accepted

    @property
    def code(self) -> str:
        return self.participant.code if self.participant else ""

    @property
    def road(self) -> Road:
        return ROADS[self.setup.road]

    @property
    def protocol(self) -> Protocol | ChoiceProtocol:
        return self.road.protocol(self.setup)

    @property
    def needs_lag_check(self) -> bool:
        return self.model is not None and self.model.is_for_flashes and self.without is None

    def would_flash(self, activity: Activity) -> bool:
        if activity == Activity.CONVERSING:
            return self.model is not None and self.model.is_for_flashes
        return activity == Activity.RECORDING and self.road.is_flashing and not self.unfinished

    @property
    def tuning(self) -> Tuning:
        """The participant's, as far as the model in use allows."""
        tuning, model = self.setup.tuning, self.model
        wanted = bool(model and model.is_switch) if tuning.adapt is None else tuning.adapt
        return replace(tuning, adapt=wanted and bool(model and model.can_adapt), without=self.without or ())

    @property
    def possible_outputs(self) -> tuple[str, ...]:
        """None during a cued run, whose commands are not meant for another program."""
        if self.model is None or self.activity in CUED:
            return ()
        if self.model.is_for_flashes:
            return KEYS, MARKERS
        return (KEYS, MARKERS, DECISIONS) if self.model.can_answer else (DECISIONS,)

    @property
    def is_ready(self) -> bool:
        """Whether something can begin on the headset."""
        return self.connection == Connection.CONNECTED and self.activity == Activity.NOTHING

    @property
    def is_borrowed(self) -> bool:
        """Whether the model in use is known to be somebody else's."""
        return are_others(self.owners, [self.code])

    def faults(self, aim: Aim) -> dict[str, str]:
        """The word for each electrode that is not good, of those that the aim needs."""
        names = list(self.electrodes)
        needed = self.model.channels if aim == Aim.USE and self.model else self.setup.only
        rows = match_channels(needed, names)[0] or range(len(names))
        return {names[row]: self.electrodes[names[row]] for row in rows if self.electrodes[names[row]] != GOOD}


def with_model(model: Model | None, path: Path | None) -> dict[str, object]:
    """The fields that change with the model in use."""
    owners = owners_of(model, path) if model else ()
    return {"model": model, "model_path": path, "owners": owners, "may_borrow": False, **UNCHECKED}
