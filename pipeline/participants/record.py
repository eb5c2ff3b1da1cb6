"""All that a sitting takes from a participant's folder, and adding recordings from elsewhere to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..acquire.protocol import ChoiceProtocol, Protocol
from ..acquire.runs.storage import new_run, unfinished_runs
from ..acquire.sources.source import Device
from ..base.errors import InputError
from ..eeg.recording import Recording
from ..eeg.selection import Selection, following
from ..files.export.recordings import save_recording
from ..files.reading import read
from ..files.runs.recorder import Recorder
from ..live.choices.log import read_log
from ..live.choices.replaying import ReplayedChoices, replay_choices
from ..methods.plan import Plan
from ..model.archive import SUFFIX
from ..model.trained import Model, load_model
from .folder import ADDED, WORKSPACE, Participant, free_name
from .history import History, each_readable, history_of, if_readable
from .ownership import are_others
from .setup import Setup
from .workspace import SavedWorkspace, load_workspace


@dataclass(frozen=True, eq=False)
class Record:
    participant: Participant
    setup: Setup
    work: SavedWorkspace
    model: Model | None = None  # the one in use
    unfinished: Path | None = None  # a run that can be continued
    problems: Sequence[str] = ()
    may_save: bool = True  # false if their saved work could not be read, and so must not be replaced

    @property
    def model_path(self) -> Path | None:
        return self.participant.folder / self.setup.model if self.model and self.setup.model else None


def open_record(participant: Participant) -> Record:
    """Nothing is written, and a file that cannot be read does not hide the others."""
    history, problems = history_of(participant), []
    setup, path = history.last_setup(), participant.folder / WORKSPACE
    nothing = SavedWorkspace([], Selection(), Plan())
    saved = if_readable(partial(load_workspace, path), problems) if path.is_file() else nothing
    work = _up_to_date(saved or nothing, history, problems)
    model = if_readable(partial(load_model, participant.folder / setup.model), problems) if setup.model else None
    unfinished = next(reversed(unfinished_runs(participant.folder)), None)
    return Record(participant, setup, work, model, unfinished, problems, may_save=saved is not None)


def interrupted_last(root: Path) -> Participant | None:
    """Whoever has the newest run that was cut short."""
    headers = [header for header in unfinished_runs(root) if header.parent != root]
    return Participant(headers[-1].parent) if headers else None


def new_run_of(
    participant: Participant,
    protocol: Protocol | ChoiceProtocol,
    channels: Sequence[str],
    window: tuple[float, float] | None,
    device: Device,
) -> Recorder:
    """A simulated run would take the place of a real person's runs, headset and model at the next sitting."""
    history = history_of(participant)
    if device.simulated and (history.added or any(not run.sidecar.simulated for run in history.runs)):
        raise InputError(
            f"{participant.code} has real runs, and this source is not a person. Use another code, such as SIM1."
        )
    root = participant.folder.parent
    return new_run(root, device, protocol, participant=participant.code, channels=channels, window=window)


def save_model(model: Model, participant: Participant) -> Path:
    """Beside their earlier ones. It is not in use for that."""
    path = free_name(participant.folder, f"{participant.code}_{model.method.replace(':', '-')}", SUFFIX)
    model.save(path)
    return path


def replay_conversation(header: Path, in_use: Model | None) -> ReplayedChoices:
    """With the model that answered it, if that is in the folder or in use."""
    log = read_log(header)
    models = [*each_readable(load_model, sorted(header.parent.glob(f"*{SUFFIX}")), []), *filter(None, [in_use])]
    model = next((each for each in models if log and each.identity == log.heading.model), in_use)
    if model is None:
        raise InputError(f"The model that answered {header.stem} is not in its folder. Open it under Live first.")
    return replay_choices(model, [read(header)])


def add_to_record(recordings: Sequence[Recording], participant: Participant) -> list[Recording]:
    """Copies in their folder, as FIF. Nothing of the old headers comes along, so no name does."""
    if not may_join(recordings, participant):
        raise InputError(f"These recordings are not {participant.code}'s. Open them on their own.")
    added = []
    for recording in recordings:
        path = free_name(participant.folder, participant.code, ADDED)
        save_recording(recording, path)
        added.append(read(path))
    return added


def may_join(recordings: Sequence[Recording], participant: Participant) -> bool:
    """Whether they are continuous runs that could be this participant's."""
    are_runs = all(each.path and not (each.simulated or each.ready_cut) for each in recordings)
    return are_runs and not are_others((each.participant for each in recordings), [participant.code])


def _up_to_date(work: SavedWorkspace, history: History, problems: list[str]) -> SavedWorkspace:
    """Without runs that hold no trial, and with those made since: from the command line, or on another computer."""
    empty = {run.path.resolve() for run in history.runs if not run.has_trials}
    kept = [recording for recording in work.recordings if recording.path not in empty]
    runs, known = history.working_runs(), {recording.path for recording in kept}
    newest = max((index for index, run in enumerate(runs) if run.resolve() in known), default=-1)
    newer = each_readable(read, runs[newest + 1 :], problems)
    if not newer and len(kept) == len(work.recordings):
        return work
    if newer and newest < 0:
        kept = []
    selection = following(work.selection if kept else Selection(), kept, newer)
    return SavedWorkspace([*kept, *newer], selection, replace(work.plan, test_runs=()))
