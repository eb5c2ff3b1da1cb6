"""Hits and false commands: how a switch did on a stretch of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..eeg.recording import Recording
from ..eeg.selection import Selection
from ..evaluate.statistics import ALPHA, p_above, wilson_interval
from ..model.control import Control
from .decider import Decision
from .trigger import Trigger

GRACE = 1.0  # seconds after a trial's window in which its command is still a hit
MARGIN = 2.0  # seconds before the first cue and after the last window that count too
THRESHOLDS = np.array([*range(12, 36), *range(36, 60, 3), 60, 66, 73, 80, 90, 100, 120, 150]) / 10
HIT, WRONG, REPEATED, FALSE, UNSCORED = "hit", "wrong", "repeated", "false", ""


@dataclass(frozen=True)
class CueSpan:
    """Times are seconds from the start of the file."""

    label: str
    onset: float
    start: float
    stop: float  # of the trial's window
    is_command: bool
    counts: bool = True  # false for a trial that was rejected or excluded


@dataclass(frozen=True)
class Command:
    seconds: float
    label: str


@dataclass(frozen=True)
class Tally:
    cues: int = 0
    hits: int = 0
    wrong: int = 0
    repeated: int = 0
    false: int = 0
    rest_minutes: float = 0.0
    cue_minutes: float = 0.0
    delays: tuple[float, ...] = ()

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(getattr(self, each.name) + getattr(other, each.name) for each in fields(self)))

    @property
    def hit_rate(self) -> float | None:
        return self.hits / self.cues if self.cues else None

    @property
    def false_per_minute(self) -> float | None:
        return self.false / self.rest_minutes if self.rest_minutes else None

    @property
    def delay(self) -> float | None:
        """The median time from a cue to its hit."""
        return float(np.median(self.delays)) if self.delays else None

    def random_hit_rate(self, commands: int, false_per_minute: float | None = None) -> float:
        """Of a switch that fires at random, as often as this one fires falsely."""
        rate = (self.false_per_minute or 0.0) if false_per_minute is None else false_per_minute
        return float(1 - np.exp(-rate * self.cue_minutes / max(self.cues, 1) / commands))

    def beats_random(self, commands: int) -> bool:
        """Against the highest rate of firing that the false commands leave likely."""
        most = (self.false + 1 + np.sqrt(self.false)) / max(self.rest_minutes, 1e-9)
        return (
            bool(self.cues) and p_above(self.hits / self.cues, self.random_hit_rate(commands, most), self.cues) < ALPHA
        )

    def summary(self, commands: int) -> dict[str, Any]:
        return {
            "hit_rate": self.hit_rate,
            "interval": list(wilson_interval(self.hits / self.cues, self.cues)) if self.cues else None,
            "false_per_minute": self.false_per_minute,
            "delay": self.delay,
            "random_hit_rate": self.random_hit_rate(commands),
            **{key: getattr(self, key) for key in ("cues", "hits", "wrong", "repeated", "false", "rest_minutes")},
        }

    def sentence(self, commands: int) -> str:
        if not self.cues:
            return "No command was cued, so there is no score."
        low, high = wilson_interval(self.hits / self.cues, self.cues)
        after = f", typically {self.delay:.1f} s after the cue" if self.delay else ""
        wrong = f" {self.wrong} more were the wrong command." if self.wrong else ""
        return (
            f"It gave {self.hits} of {self.cues} cued commands, or {self.hit_rate:.0%} (likely {low:.0%} to "
            f"{high:.0%}){after}, and {self.false_per_minute or 0:.1f} false ones a minute.{wrong} "
            f"A switch firing at random as often would get {self.random_hit_rate(commands):.0%}."
        )


@dataclass(frozen=True, eq=False)
class Replay:
    """The decisions on one run, or on a stretch of it, beside its cues."""

    name: str
    sfreq: float
    labels: tuple[str, ...]  # of the commands
    decisions: Sequence[Decision]
    cues: Sequence[CueSpan]
    span: tuple[float, float]  # the seconds that are scored
    commands: Sequence[Command] = field(default_factory=tuple)

    @cached_property
    def seconds(self) -> list[float]:
        return [decision.sample / self.sfreq for decision in self.decisions]

    def under(self, control: Control, thresholds: Sequence[float]) -> list["Replay"]:
        """With the commands that the same evidence gives under each of these thresholds."""
        trigger = Trigger(control, len(self.labels), thresholds)
        commands: list[list[Command]] = [[] for _ in thresholds]
        for decision, seconds in zip(self.decisions, self.seconds, strict=True):
            for index, fired in trigger.step_all(decision.evidence, seconds).items():
                commands[index].append(Command(seconds, self.labels[fired]))
        return [replace(self, commands=each) for each in commands]

    def redrawn(self, before: Control, control: Control) -> "Replay":
        """As `under`, and with its levels as shares of the new threshold too."""
        scale = before.threshold / control.threshold
        decisions = [replace(d, levels=d.levels and tuple(scale * level for level in d.levels)) for d in self.decisions]
        return replace(self.under(control, [control.threshold])[0], decisions=decisions)

    def outcomes(self) -> list[tuple[str, CueSpan | None]]:
        """What each command was, and the cue that it answered."""
        found, answered = [], set()
        for command in self.commands:
            during = [cue for cue in self._spans if cue.start <= command.seconds <= cue.stop + GRACE]
            own = next((cue for cue in during if cue.counts and cue.label == command.label), None)
            if own:
                found.append((REPEATED if own in answered else HIT, own))
                answered.add(own)
            elif during:
                found.append((WRONG if during[0].counts else UNSCORED, during[0]))
            else:
                found.append((FALSE if self.span[0] <= command.seconds <= self.span[1] else UNSCORED, None))
        return found

    def tally(self) -> Tally:
        outcomes, cued = self.outcomes(), [cue for cue in self._spans if cue.counts]
        kinds = [kind for kind, _ in outcomes]
        pairs = zip(self.commands, outcomes, strict=True)
        delays = tuple(command.seconds - cue.onset for command, (kind, cue) in pairs if cue and kind == HIT)
        cue_seconds = sum(cue.stop + GRACE - cue.start for cue in cued)
        hits, wrong, repeated, false = map(kinds.count, (HIT, WRONG, REPEATED, FALSE))
        return Tally(len(cued), hits, wrong, repeated, false, self._rest_seconds() / 60, cue_seconds / 60, delays)

    @property
    def _spans(self) -> list[CueSpan]:
        """Where a command is not false."""
        return [cue for cue in self.cues if cue.is_command]

    def _rest_seconds(self) -> float:
        (reached, end), total = self.span, 0.0
        for cue in self._spans:
            total += max(min(cue.start, end) - reached, 0)
            reached = max(reached, cue.stop + GRACE)
        return total + max(end - reached, 0)


def cues_in(
    recording: Recording,
    classes: Mapping[str, str],
    window: tuple[float, float],
    rest: str | None,
    selection: Selection,
) -> list[CueSpan]:
    cues = []
    for event in recording.events:
        if name := classes.get(event.label):
            onset, counts = event.sample / recording.sfreq, not selection.leaves_out(recording, event)
            if onset + window[1] <= recording.seconds + 1 / recording.sfreq:
                cues.append(CueSpan(name, onset, onset + window[0], onset + window[1], name != rest, counts))
    return cues


def scored_span(cues: Sequence[CueSpan], seconds: float) -> tuple[float, float]:
    """All of a file without cues."""
    return (max(cues[0].onset - MARGIN, 0), min(cues[-1].stop + MARGIN, seconds)) if cues else (0.0, seconds)


def total(replays: Sequence[Replay]) -> Tally:
    return sum((replay.tally() for replay in replays), Tally())


def availability(replays: Sequence[Replay]) -> float:
    """The share of the time in which the signal allowed a decision, from the first whole window on."""
    able = [decision.available for replay in replays for decision in replay.decisions]
    return float(np.mean(able)) if able else 0.0


def tallies_by_threshold(replay: Replay, control: Control) -> list[Tally]:
    return [each.tally() for each in replay.under(control, THRESHOLDS.tolist())]


def curve_of(tallies: Sequence[Sequence[Tally]]) -> list[dict[str, float]]:
    """Hits against false commands at each threshold, from each replay's `tallies_by_threshold`."""
    sums = (sum(column, Tally()) for column in zip(*tallies, strict=True))
    return [
        {"threshold": threshold, "hit_rate": tally.hit_rate or 0.0, "false_per_minute": tally.false_per_minute or 0.0}
        for threshold, tally in zip(THRESHOLDS.tolist(), sums, strict=True)
    ]
