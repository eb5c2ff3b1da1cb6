"""A recording's choices, through the very scorer and evidence that a conversation uses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from ...base.errors import InputError, Notice
from ...base.progress import portion
from ...base.tables import Table
from ...choosing.evidence import USUAL_SURE, checked_sure
from ...choosing.questions import NEVER_ANSWERED, NO_ANSWER
from ...choosing.tally import ChoiceTally, Pick, pick_from
from ...eeg.choices import Choice, choices_in
from ...eeg.recording import Recording, told_apart
from ...eeg.trials import Trials
from ...model.trained import Model
from ..replaying import chunks_of, require_continuous
from ..tuning import Tuning
from .lag import lag_in
from .log import Entry, Log, read_log
from .scoring import FlashScorer, TurnScorer, scorer_for


@dataclass(frozen=True)
class ReplayedChoice:
    file: str
    seconds: float  # of its `ask`
    pick: Pick
    logged: Entry | None = None

    def in_words(self, code: str | None) -> str:
        return NO_ANSWER if code is None else (self.logged and self.logged.options.get(code)) or code


@dataclass(frozen=True)
class ReplayedChoices:
    choices: Sequence[ReplayedChoice]
    warnings: Sequence[Notice] = ()

    @property
    def tally(self) -> ChoiceTally:
        return ChoiceTally.of(choice.pick for choice in self.choices)

    def sentence(self) -> str:
        entries = [(choice.logged, choice.pick) for choice in self.choices if choice.logged]
        logged = [entry.picked == pick.picked for entry, pick in entries if entry.kind not in NEVER_ANSWERED]
        same = f" {sum(logged)} of {len(logged)} answers are those of the log." if logged else ""
        return self.tally.sentence() + same

    def table(self) -> Table:
        rows = []
        for each in self.choices:
            pick, question = each.pick, each.logged.question if each.logged else None
            wanted = pick.wanted and each.in_words(pick.wanted)
            rows.append(
                [
                    each.file,
                    round(each.seconds, 1),
                    question,
                    wanted,
                    each.in_words(pick.picked),
                    pick.turns,
                    pick.outcome,
                ]
            )
        return Table(("File", "Seconds", "Question", "Wanted", "Picked", "Turns", "Outcome"), rows)

    def summary(self) -> dict[str, Any]:
        """The object that `eegsieve replay --choices --json` prints."""
        choices = [
            {"file": each.file, "seconds": each.seconds, **{key: getattr(each.pick, key) for key in _KEYS}}
            for each in self.choices
        ]
        return {"choices": choices, **self.tally.as_json()}


_KEYS = ("picked", "turns", "wanted")


def replay_choices(
    model: Model,
    recordings: Sequence[Recording],
    sure: float | None = None,
    tuning: Tuning | None = None,
    lag: float | None = None,
    *,
    check_lag: bool = False,
) -> ReplayedChoices:
    """Each file starts afresh. What is not given is taken from a run's log, or else is the usual."""
    sure = None if sure is None else checked_sure(sure)
    choices, warnings = [], []
    for index, (recording, name) in enumerate(zip(recordings, told_apart(recordings), strict=True)):
        with portion(index, len(recordings), f"Replaying {name}"):
            log = read_log(recording.path) if recording.path else None
            if check_lag:
                measured = lag_in(model, recording)
                lag = measured.seconds
                warnings.append(Notice("lag", f"{name}: {measured.sentence} Those two choices are no test of it."))
            choices += _replayed(model, replace(recording, name=name), choices_in(recording), log, sure, tuning, lag)
            warnings += [*recording.notices, *_cautions(model, recording, name, log)]
    return ReplayedChoices(choices, warnings)


def replay_some(model: Model, recording: Recording, choices: Sequence[Choice]) -> list[Pick]:
    """Only these of its choices, at the usual settings."""
    return [each.pick for each in _replayed(model, recording, choices, None, None, None, None)]


def _replayed(
    model: Model,
    recording: Recording,
    choices: Sequence[Choice],
    log: Log | None,
    sure: float | None,
    tuning: Tuning | None,
    lag: float | None,
) -> list[ReplayedChoice]:
    require_continuous(recording)
    if not choices:
        raise InputError(
            f"{recording.name} holds no choice. A choice is an event `ask`, and then `lit/…` for each turn."
        )
    if tuning is None and log and log.heading.model == model.identity:
        tuning = Tuning(adapt=log.heading.adapt, without=log.heading.without)
    try:
        scorer = scorer_for(model, (*recording.channels, *recording.eog), recording.sfreq, tuning, lag=lag or 0.0)
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from None
    for sample in recording.breaks:
        scorer.gap(sample)
    logged = {entry.sample: entry for entry in log.entries} if log else {}
    replayed = []
    for choice in choices:
        entry = logged.get(choice.sample)
        if isinstance(scorer, FlashScorer) and entry and lag is None:
            scorer.lag = entry.lag
        pick = _pick(scorer, recording, choice, sure or (entry.sure if entry else USUAL_SURE), entry)
        replayed.append(ReplayedChoice(recording.name, choice.sample / recording.sfreq, pick, entry))
    return replayed


def _pick(scorer: TurnScorer, recording: Recording, choice: Choice, sure: float, entry: Entry | None) -> Pick:
    if not choice.options:
        return Pick(choice.wanted, None, 0)
    evidence = scorer.evidence(list(entry.options) if entry else choice.options, sure, entry and entry.prior)
    scorer.drop_waiting()
    for turn in choice.turns:
        scorer.light(turn)
    # No further than this choice needs, since the next one's first turn may come soon after.
    stop = min(choice.turns[-1].sample + scorer.reach, recording.samples)
    chunks = chain([recording.read(0, 0, eog=True)], chunks_of(recording, scorer.received, stop))
    scored = [each for values in chunks for each in scorer.feed(values)]
    return pick_from(choice, scored, evidence, recording.sfreq, scorer.reach / recording.sfreq)


def _cautions(model: Model, recording: Recording, name: str, log: Log | None) -> list[Notice]:
    notices = list(filter(None, [model.rate_notice(recording.sfreq)]))
    if log and log.is_conversation and log.heading.model != model.identity:
        notices.append(Notice("other_model", f"{name} was answered with another model, so its answers may differ."))
    if _was_trained_on(model, recording):
        notices.append(Notice("training_trials", f"The model was trained on {name}, so its score there means nothing."))
    return notices


def _was_trained_on(model: Model, recording: Recording) -> bool:
    length, offset = round(model.seconds * recording.sfreq), round(model.window[0] * recording.sfreq)
    starts = [turn.sample + offset for choice in choices_in(recording) for turn in choice.turns]
    starts = [start for start in starts[:: max(len(starts) // 50, 1)] if 0 <= start <= recording.samples - length]
    try:
        rows = model.rows_in(recording.channels)
    except InputError:  # it goes on without one
        return False
    X = [recording.read(start, start + length)[rows] for start in starts]
    return bool(X) and model.has_seen(Trials.of(np.nan_to_num(X), [0] * len(X), recording.sfreq, model.channels))
