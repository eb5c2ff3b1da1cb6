"""Whose model it is, and of which runs. Its file holds this as a dictionary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ..eeg.recording import Recording, told_apart

_BETWEEN_CODES = " and "  # a code has no spaces


@dataclass(frozen=True)
class Origin:
    """Whatever is not known is empty. A model file of version 1 knows nothing."""

    participants: tuple[str, ...] = ()  # their codes
    day: str = ""  # the ISO date of its training
    runs: tuple[str, ...] = ()
    protocol: Mapping[str, Any] = field(default_factory=dict)  # of the latest run
    device: str = ""

    @classmethod
    def of(cls, recordings: Sequence[Recording]) -> "Origin":
        latest = next((recording for recording in reversed(recordings) if recording.protocol), recordings[-1])
        codes = sorted({recording.participant for recording in recordings} - {""})
        runs = tuple(told_apart(recordings))
        return cls(tuple(codes), date.today().isoformat(), runs, dict(latest.protocol), latest.device)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Origin":
        codes = tuple(filter(None, stored.get("participant", "").split(_BETWEEN_CODES)))
        runs = tuple(map(str, stored.get("runs", ())))
        return cls(codes, stored.get("date", ""), runs, stored.get("protocol", {}), stored.get("device", ""))

    def as_json(self) -> dict[str, Any]:
        known = {"participant": _BETWEEN_CODES.join(self.participants), "date": self.day}
        if self.runs:
            known |= {"runs": list(self.runs), "protocol": dict(self.protocol), "device": self.device}
        return known
