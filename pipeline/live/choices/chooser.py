"""The chooser that other programs get."""

from collections.abc import Iterable
from typing import Any

from ...base.arguments import wrong_type
from ...base.errors import InputError
from ...choosing.evidence import USUAL_SURE, Evidence, checked_sure
from ...eeg.choices import Turn
from ...model.trained import Model
from ..controller import checked_chunk, checked_stream
from .scoring import scorer_for


class Chooser:
    """Finds which option a person wants, exactly as a conversation and `eegsieve replay --choices` do.

    The model is one for flashes, a switch, or one of two classes of which one is rest. `channels` and `sfreq` (Hz)
    describe the stream, where it differs from the model. An option is picked once it is `sure`, a probability.
    """

    def __init__(
        self,
        model: Model,
        channels: Iterable[str] | None = None,
        sfreq: float | None = None,
        *,
        sure: float = USUAL_SURE,
    ) -> None:
        self._channels, rate = checked_stream(model, channels, sfreq)
        self._scorer, self._sure = scorer_for(model, self._channels, rate), checked_sure(sure)
        self._evidence: Evidence | None = None

    @property
    def picked(self) -> str | None:
        """The answer to the present choice, or None while no option is sure enough."""
        return self._evidence.picked if self._evidence else None

    @property
    def turns(self) -> int:
        """How many turns of the present choice have been used. One on a bad signal is not."""
        return self._evidence.turns if self._evidence else 0

    def ask(self, options: Iterable[str]) -> None:
        """Begin a choice among these options, and end the one before."""
        if isinstance(options, str) or not isinstance(options, Iterable):
            raise wrong_type(options, "a list of options")
        if not (names := list(dict.fromkeys(map(str, options)))):
            raise InputError("A choice needs an option. Give a list such as ['yes', 'no'].")
        self._scorer.drop_waiting()
        self._evidence = self._scorer.evidence(names, self._sure)

    def light(self, *options: str) -> None:
        """Say that a turn lights these options now, at the next sample that you feed."""
        if self._evidence is None or not set(options) <= set(self._evidence.options):
            raise InputError("A turn lights options of the present choice. Name them with `ask` first.")
        self._scorer.light(Turn(self._scorer.received, options))

    def feed(self, values: Any) -> str | None:
        """Take in unfiltered µV, (channels, samples), of any length and also between choices. Gives `picked`."""
        for scored in self._scorer.feed(checked_chunk(values, self._channels)):
            if self._evidence and scored.score is not None:
                self._evidence.add(scored.turn.lit, scored.score)
        return self.picked

    def gap(self) -> None:
        """Say that samples were lost since the last `feed`. No turn that spans the loss is used."""
        self._scorer.gap(self._scorer.received)
