"""A new model from an old one's runs and a few trials of today."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..acquire.protocol import Protocol
from ..base.errors import InputError
from ..base.wording import listed
from ..eeg.cutting import cut
from ..eeg.montage import match_channels
from ..eeg.recording import Recording, told_apart
from ..eeg.selection import Selection
from ..evaluate.folds import MIN_PER_CLASS
from ..files.reading import read
from ..methods.adapting.fitting import can_adapt
from ..methods.catalogue import PARAMETERS
from ..methods.plan import RECORDED, Plan
from ..model.trained import Model
from ..model.training import train_model
from .cued_test import TOP_UP, classes_of_tasks, protocol_for
from .switch.training import train_switch

_TRIALS = 10  # in all, or a few more to give each class as many


def top_up_protocol(model: Model) -> Protocol:
    return replace(protocol_for(model, max(math.ceil(_TRIALS / len(model.classes)), MIN_PER_CLASS)), name=TOP_UP)


def runs_behind(model: Model, opened: Sequence[Recording], folders: Sequence[Path]) -> list[Recording]:
    """The runs that it was trained on, from among those that are open or in these folders."""
    at_hand = dict(zip(told_apart(opened), opened, strict=True))
    if not model.made_from.runs:
        found = [run for run in opened if model.events.keys() & run.event_counts()]
        missing = [] if found else ["the recordings that it was trained on"]
    else:
        found, missing = [], []
        for name in model.made_from.runs:
            paths = [folder / name for folder in folders if (folder / name).is_file()]
            if name in at_hand or paths:
                found.append(at_hand.get(name) or read(paths[0]))
            else:
                missing.append(name)
    if missing:
        raise InputError(f"A top-up adds to the model's own trials. Open {listed(missing, 4)} first.")
    if model.fingerprints and not _are_its_own(model, found):
        raise InputError(
            "These recordings have the right names, but the model was trained on others. Open those first."
        )
    return found


def _are_its_own(model: Model, runs: Sequence[Recording]) -> bool:
    """Every folder has a run-01, so each run that it names must prove itself. Version 1 names none."""
    trials = cut(runs, _selection(model, runs, Selection())).pick(model.channels)
    seen = (model.has_seen(trials.take(trials.run == run)) for run in set(trials.run.tolist()))
    return all(seen) if model.made_from.runs else any(seen)


def topped_up(model: Model, runs: Sequence[Recording], chosen: Selection) -> Model:
    """The same method and settings on `runs`, the new one last. `chosen` says which trials the user left out."""
    selection, band = _selection(model, runs, chosen), model.settings.get("band")
    band = band and tuple(band)
    if model.control:
        rest = model.rest if model.rest in selection.classes.values() else None
        return train_switch(runs, selection, rest, model.control.false_per_minute, band).model
    settings = {key: value for key, value in model.settings.items() if key in PARAMETERS}
    # Leaving out the long old run would judge a model of the ten new trials alone.
    plan = Plan(
        settings=settings,
        band=band,
        cv="blocks",
        seed=model.settings.get("seed", 0),
        adapt=can_adapt(model.method),
        reference=model.settings.get("reference", RECORDED),
        most_features=model.settings.get("most_features", 0),
    )
    return train_model(cut(runs, selection), model.method, plan).made_of(runs)


def _selection(model: Model, runs: Sequence[Recording], chosen: Selection) -> Selection:
    labels = {label for run in runs for label in run.event_counts()}
    known = {**classes_of_tasks(model), **model.events}
    in_order = sorted(known.items(), key=lambda pair: model.classes.index(pair[1]))
    lacking = {name for run in runs for name in match_channels(model.trained_on, run.channels)[1]}
    start = model.window[0]
    return Selection(
        {label: name for label, name in in_order if label in labels},
        window=(start, start + model.slices * model.seconds) if model.slices > 1 else model.window,
        slice=model.seconds if model.slices > 1 else None,
        channels=tuple(name for name in model.trained_on if name not in lacking),
        excluded_trials=chosen.excluded_trials,
        restored_trials=chosen.restored_trials,
        placed=chosen.placed,
    )
