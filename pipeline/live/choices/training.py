"""Learning from the turns of choices whose answer was known."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...base.errors import InputError
from ...choosing.tally import Pick
from ...eeg.choices import FLASH_WINDOW, NOTHING, OTHER, TARGET, choices_in, labelled_turns
from ...eeg.cutting import cut
from ...eeg.recording import Recording
from ...eeg.selection import USUAL_WINDOW, Selection
from ...eeg.trials import Trials, rest_among
from ...evaluate.flashes import FEWEST_CHOICES
from ...methods.catalogue import split_name
from ...methods.plan import EVOKED_METHODS, Plan
from ...model.trained import Model
from ...model.training import train_model
from .replaying import replay_some

_UNNAMED_ACT, _REST = "answer", "rest"


def train_choices(
    recordings: Sequence[Recording],
    selection: Selection,
    plan: Plan | None = None,
    method: str = "",
    task: str | None = None,
) -> Model:
    """Flashes give a model of `evoked`, and slower turns one of `auto`, unless another method is named.

    `task` is what was imagined in slow turns, which their events do not say.
    """
    act = _UNNAMED_ACT if task is None else task.strip()
    if not act or rest_among([act]) or (task is not None and has_choices_by_flashes(recordings)):
        raise InputError(
            "The task (--task) is the act that is imagined in slow turns, such as grasp. Flashes have none."
        )
    known = [
        [choice for choice in choices_in(recording) if choice.has_target and choice.turns] for recording in recordings
    ]
    if (count := sum(map(len, known))) < FEWEST_CHOICES:
        raise InputError(
            f"There are {count} choices with a known answer, and it takes at least {FEWEST_CHOICES}. Such a choice is "
            "an event `ask/OPTION`, and then `lit/…` for each turn. Add a recording that has more."
        )
    plan = plan or Plan()
    if has_choices_by_flashes(recordings):
        if method and not split_name(method)[0].is_for_evoked:
            raise InputError(f"{method} is not a method for flashes. Choose from {', '.join(EVOKED_METHODS)}.")
        selection = replace(selection, classes={OTHER: OTHER, TARGET: TARGET}, window=selection.window or FLASH_WINDOW)
        trials = cut(recordings, replace(selection, slice=None, whole_files={}))
        model = train_model(trials, method or "evoked", plan, partial(_on_ignored_choices, recordings=recordings))
    else:
        pairs = zip(recordings, known, strict=True)
        turns = [replace(each, events=tuple(labelled_turns(choices, act, _REST))) for each, choices in pairs]
        selection = replace(selection, classes={act: act, _REST: _REST}, window=selection.window or USUAL_WINDOW)
        model = train_model(cut(turns, selection), method or "auto", plan)
    return model.made_of([recording for run, recording in enumerate(recordings) if run not in plan.test_runs])


def has_choices_by_flashes(recordings: Sequence[Recording]) -> bool:
    """Whether their choices were made by flashes, and not by slow turns."""
    return any(TARGET in recording.classes for recording in recordings)


def known_choices(trials: Trials) -> int:
    return int(np.sum(np.unique(trials.ask) >= 0))


def _on_ignored_choices(model: Model, recordings: Sequence[Recording]) -> list[Pick]:
    """No trial comes from a choice that was to be ignored, so the finished model can be tested on those."""
    picks: list[Pick] = []
    for recording in recordings:
        if ignored := [choice for choice in choices_in(recording) if choice.wanted == NOTHING]:
            picks += replay_some(model, recording, ignored)
    return picks
