"""A workspace: the open files, the selection, the plan and the results, in one file."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..acquire.sources.simulator import simulate
from ..base.container import Format, contents_of
from ..base.errors import InputError
from ..base.progress import portion
from ..eeg.cutting import cut
from ..eeg.recording import Recording
from ..eeg.selection import Selection, fitted
from ..eeg.trials import Trials
from ..evaluate.results import Comparison
from ..evaluate.work import Work
from ..files.lost_samples import after_bridges
from ..files.reading import read
from ..methods.catalogue import settings_from_version_1
from ..methods.decoder import features_of
from ..methods.plan import Plan
from .stored_results import Answer, Arrays, answer_from, comparison_from, stored_answer, stored_comparison

SUFFIX = ".eegstudy"
FORMAT = Format("workspace", version=3, max_bytes=2 << 30, remedy="Open its recordings, and save it anew.")


@dataclass(frozen=True, eq=False)
class SavedWorkspace:
    """All its results are of the trials that the selection gives."""

    recordings: Sequence[Recording]
    selection: Selection
    plan: Plan
    comparison: Comparison | None = None
    answers: Mapping[str, Answer] = field(default_factory=dict)  # the other results, by the view that shows them
    notice: str = ""  # what could not be brought back

    @property
    def trials(self) -> Trials | None:
        return next((found.trials for found in (self.comparison, *self.answers.values()) if found), None)

    def as_work(self) -> Work:
        """With its trials cut, which takes time."""
        selection = fitted(self.selection, self.recordings)
        work = Work(tuple(self.recordings), selection, plan=self.plan, comparison=self.comparison, answers=self.answers)
        try:
            return replace(work, trials=self.trials or cut(self.recordings, selection))
        except InputError as error:
            return replace(work, problem=str(error))

    @classmethod
    def of(cls, work: Work) -> "SavedWorkspace":
        """What can be stored of it: finished results of the present trials, which carry their own settings."""
        comparison = work.comparison if work.is_of_these_trials(work.comparison) else None
        answers = {
            name: it for name, it in work.answers.items() if isinstance(it, Answer) and work.is_of_these_trials(it)
        }
        finished = comparison if comparison and comparison.verdict else None
        return cls(work.recordings, work.selection, work.plan, finished, answers)


def save_workspace(workspace: SavedWorkspace, path: Path) -> None:
    arrays: Arrays = {}
    document = {
        "recordings": [_stored_recording(recording, path.resolve().parent) for recording in workspace.recordings],
        "selection": _stored_selection(workspace.selection, [recording.key for recording in workspace.recordings]),
        "plan": workspace.plan.as_json(),
        "trials": None if workspace.trials is None else workspace.trials.identity,
        "comparison": workspace.comparison and stored_comparison(workspace.comparison, arrays),
        "answers": {name: stored_answer(answer, arrays) for name, answer in workspace.answers.items()},
    }
    FORMAT.write(path, document, arrays)


def load_workspace(path: Path) -> SavedWorkspace:
    with FORMAT.read(path) as (document, arrays):
        if document["version"] == 1:
            document = _from_version_1(document)
        recordings = []
        for index, stored in enumerate(document["recordings"]):
            with portion(index, len(document["recordings"])):
                recordings.append(_recording(stored, path))
        if document["version"] == 1:
            document["selection"] = _past_bridges(document["selection"], recordings)
        selection = _selection(document["selection"], [recording.key for recording in recordings])
        workspace = SavedWorkspace(recordings, selection, Plan.from_json(document["plan"]))
        has_results = document["comparison"] or document["answers"]
        return _with_results(workspace, document, arrays) if has_results else workspace


def _with_results(workspace: SavedWorkspace, document: Mapping[str, Any], arrays: Arrays) -> SavedWorkspace:
    changed = replace(workspace, notice="Its recordings have changed since it was saved. Press Compare again.")
    try:
        trials = cut(workspace.recordings, workspace.selection)
    except InputError:
        return changed
    stored, identity = document["comparison"], document["trials"]
    if not (trials.identity == identity if identity else _gives_the_same(stored, trials, arrays)):
        return changed
    answers = {name: answer_from(answer, trials, arrays) for name, answer in document["answers"].items()}
    return replace(workspace, comparison=stored and comparison_from(stored, trials, arrays), answers=answers)


def _stored_recording(recording: Recording, folder: Path) -> dict[str, Any]:
    if recording.path is None:
        return {"demo": True}
    absolute = recording.path.resolve()
    relative = Path(os.path.relpath(absolute, folder)) if absolute.drive == folder.drive else absolute
    return {"relative": relative.as_posix(), "absolute": absolute.as_posix(), "answers": dict(recording.answers)}


def _recording(stored: Mapping[str, Any], workspace: Path) -> Recording:
    """Found where it lay beside the workspace, where it lay on the disk, or in the workspace's own folder."""
    if stored.get("demo"):
        return simulate()
    folder, absolute = workspace.resolve().parent, Path(stored["absolute"])
    for path in (folder / stored["relative"], absolute, folder / absolute.name):
        if path.exists():
            return read(path.resolve(), **stored["answers"])
    raise InputError(
        f"{workspace.name} needs {absolute.name}, which was at {absolute}. Put it there, or beside the workspace."
    )


def _stored_selection(selection: Selection, keys: list[str]) -> dict[str, Any]:
    """Recordings go by their number, since their paths may change."""
    return asdict(selection) | {
        "whole_files": [selection.whole_files.get(key, "") for key in keys],
        "excluded_channels": sorted(selection.excluded_channels),
        **{
            name: sorted([keys.index(key), int(sample)] for key, sample in getattr(selection, name) if key in keys)
            for name in ("excluded_trials", "restored_trials")
        },
    }


def _selection(stored: Mapping[str, Any], keys: list[str]) -> Selection:
    return Selection(
        classes=stored["classes"],
        whole_files={key: name for key, name in zip(keys, stored["whole_files"], strict=True) if name},
        window=stored["window"] and tuple(stored["window"]),
        slice=stored["slice"],
        channels=stored["channels"] and tuple(stored["channels"]),
        excluded_channels=frozenset(stored["excluded_channels"]),
        excluded_trials=frozenset((keys[run], sample) for run, sample in stored["excluded_trials"]),
        restored_trials=frozenset((keys[run], sample) for run, sample in stored["restored_trials"]),
        reject_blinks=stored["reject_blinks"],
        placed={name: (x, y) for name, (x, y) in stored["placed"].items()},
    )


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    for plan in (document["plan"], *([document["comparison"]["plan"]] if document["comparison"] else [])):
        plan["settings"] = settings_from_version_1(plan["settings"])
        plan["library_contents"] = contents_of(plan["library"])
    return document | {"answers": {}, "trials": None}


def _past_bridges(selection: dict[str, Any], recordings: Sequence[Recording]) -> dict[str, Any]:
    """Version 1 bridged nothing, so its events have moved. The slices of a whole file begin where they did."""
    bridged = [() if whole else r.bridged for r, whole in zip(recordings, selection["whole_files"], strict=True)]
    return selection | {
        name: [(run, after_bridges(sample, bridged[run])) for run, sample in selection[name]]
        for name in ("excluded_trials", "restored_trials")
    }


def _gives_the_same(stored: Mapping[str, Any], trials: Trials, arrays: Arrays) -> bool:
    """Version 1 kept no fingerprint of its trials, so its fitted methods must repeat their answers on these."""
    channels, samples, _, *order = stored["trials"]
    own_order = [values.tolist() for values in (trials.y, trials.run, trials.onset)]
    if (channels, samples, order) != (list(trials.channels), trials.X.shape[2], own_order):
        return False
    comparison = comparison_from(stored, trials, arrays)
    for result in comparison.scored:
        for fold, decoder in zip(comparison.folding.folds, result.decoders, strict=True):
            again = decoder.probabilities(features_of(decoder.features, trials.X[fold.test]))
            if not np.allclose(again, result.probabilities[fold.test], atol=1e-3):
                return False
    return True
