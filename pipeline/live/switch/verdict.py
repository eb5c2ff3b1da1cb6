"""A switch's threshold, and what it is worth, from held-out replays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.errors import Notice
from ...eeg.montage import match_channels
from ...eeg.recording import Recording
from ...eeg.trials import Trials
from ...evaluate.band_checks import muscle_notice, muscle_rows
from ...evaluate.band_levels import BandLevels
from ...evaluate.results import Verdict
from ...model.control import Control
from ..scoring import THRESHOLDS, CueSpan, Replay, Tally, availability, curve_of, tallies_by_threshold, total

USABLE_HITS = 0.7
_TOLERATED = 1.5  # times the false commands that were asked for
_AS_GOOD = 0.02  # of the hits
_BEFORE = 1.5  # seconds before a cue, that are compared with as many of its command


@dataclass(frozen=True)
class HeldOutSpread:
    """Evidence at rest has a mean of 0 and a spread of 1 on the windows that trained a switch, and more on new ones.

    These are the held-out figures of switches that were trained on a `share` of the final one's windows.
    """

    mean: float
    spread: float
    share: float

    def final(self, threshold: float) -> float:
        """The threshold with the same false commands in the final switch. The excess falls as 1 / windows."""
        mean, spread = max(self.mean, 0.0), max(self.spread, 1.0)
        return min(self.share * mean + (threshold - mean) / spread * (1 + self.share * (spread - 1)), threshold)


def judged(
    replays: Sequence[Replay], control: Control, doubts: Sequence[Notice], excess: HeldOutSpread | None = None
) -> tuple[Control, list[Replay], dict[str, Any]]:
    """The threshold from all replays; and each replay, and the score, under a threshold from the others alone."""
    tallies = [tallies_by_threshold(replay, control) for replay in replays]

    def tuned(some: Sequence[Sequence[Tally]], excess: HeldOutSpread | None = None) -> Control:
        sums = [sum(column, Tally()) for column in zip(*some, strict=True)]
        return replace(control, threshold=threshold_for(sums, control.false_per_minute, excess))

    replays = [replay.redrawn(control, tuned(tallies[:i] + tallies[i + 1 :])) for i, replay in enumerate(replays)]
    tally, commands = total(replays), len(replays[0].labels)
    level, advice = _level(tally, control, commands, doubts)
    message = f"On signal that it was not trained on: {_lower(tally.sentence(commands))} {advice}"
    score = tally.summary(commands) | {
        "available": availability(replays),
        "curve": curve_of(tallies),
        "cv": "runs" if len({replay.name for replay in replays}) == len(replays) else "blocks",
        "verdict": Verdict.of(level, message).as_json(),
    }
    return tuned(tallies, excess), replays, score


def threshold_for(tallies: Sequence[Tally], false_per_minute: float, excess: HeldOutSpread | None = None) -> float:
    """The lowest that keeps to the rate. If higher ones hit as often, it goes halfway up to them."""
    # Half a command is added, since a count of none does not show a rate of none.
    rates = np.array([(tally.false + 0.5) / max(tally.rest_minutes, 1e-9) for tally in tallies])
    highest_beyond = np.maximum.accumulate(rates[::-1])[::-1]
    lowest = int(np.argmax(highest_beyond <= max(false_per_minute, highest_beyond[-1])))
    hits = np.array([tally.hit_rate or 0.0 for tally in tallies])
    as_good = np.flatnonzero(hits >= hits[lowest] - _AS_GOOD).max() if hits[lowest] >= USABLE_HITS else lowest
    if (chosen := (lowest + as_good) // 2) > lowest or lowest == 0:
        return float(THRESHOLDS[chosen])
    around = [lowest, lowest - 1]  # the rate is reached somewhere between these two
    threshold = float(np.interp(false_per_minute, highest_beyond[around], THRESHOLDS[around]))
    return excess.final(threshold) if excess else threshold


def _level(tally: Tally, control: Control, commands: int, doubts: Sequence[Notice]) -> tuple[str, str]:
    if doubts and tally.beats_random(commands):
        return "uncertain", f"But: {_lower(doubts[0].message)}"
    if not tally.beats_random(commands):
        return "chance", doubts[0].message if doubts else "Luck explains that. Check the signal, or try another task."
    if (tally.hit_rate or 0) < USABLE_HITS:
        return "uncertain", (
            f"That is better than luck, but control needs about {USABLE_HITS:.0%}. "
            "Practise, record another run, or allow more false commands."
        )
    if tally.rest_minutes * control.false_per_minute < 1:
        return "uncertain", "There was too little rest to confirm so few false commands. Record another run."
    if tally.false > _TOLERATED * control.false_per_minute * tally.rest_minutes + 1:
        return "uncertain", "That is more false commands than you allowed. Record another run."
    return "usable", ""


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def muscle_warning(trials: Trials, runs: Sequence[tuple[Recording, Sequence[CueSpan]]]) -> Notice | None:
    """The check of every comparison, but of each command against the time before its cue: there may be no rest."""
    length = round(_BEFORE * trials.sfreq)
    windows: dict[str, list[np.ndarray]] = {}
    for recording, cues in runs:
        rows = match_channels(trials.channels, recording.channels)[0]
        for cue in (cue for cue in cues if cue.is_command and cue.counts):
            onset, start, stop = (round(at * recording.sfreq) for at in (cue.onset, cue.start, cue.stop))
            during = max((max(start, onset) + stop - length) // 2, onset)  # in the middle of the command
            if length <= onset and during + length <= recording.samples:
                pair = [recording.read(first, first + length)[rows] for first in (onset - length, during)]
                windows.setdefault(cue.label, []).extend(pair)
    for label, found in windows.items():
        levels, order = BandLevels.of(np.nan_to_num(found, posinf=0, neginf=0), trials.sfreq), np.arange(len(found))
        if len(rows := muscle_rows(levels, order % 2 == 1, order % 2 == 0, order, len(windows))):
            return muscle_notice(label, [trials.channels[row] for row in rows])
    return None
