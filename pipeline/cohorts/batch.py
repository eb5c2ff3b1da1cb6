"""Comparing methods over a whole study, one participant at a time, keeping each result as it comes."""

import hashlib
import json
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..base.errors import InputError, Notice
from ..base.version import VERSION
from ..eeg.cutting import cut
from ..eeg.recording import Recording
from ..eeg.selection import Selection
from ..eeg.trials import Trials
from ..evaluate.comparison import checked_plan, compare_trials
from ..files.inquiry import Inquiry
from ..files.labels.event_tables import stem_of, table_of
from ..files.reading import read
from ..methods.plan import Plan
from .cohort import Cohort, ParticipantResult
from .discovery import ParticipantFiles, find_participants
from .resuming import keep, place_of, recall
from .workers import finished


@dataclass(frozen=True)
class Batch:
    folder: Path
    out: Path
    pattern: str = ""  # empty for BIDS
    selection: Selection = field(default_factory=Selection)
    plan: Plan = field(default_factory=Plan)
    answers: Mapping[str, Any] = field(default_factory=dict)


def run_batch(batch: Batch, jobs: int | None = None, scheduler: str = "") -> Cohort:
    """Compare on `jobs` local processes or on a Dask cluster, and write the tables and the figure to `out`."""
    batch = checked(batch)
    people = find_participants(batch.folder, batch.pattern, apart=batch.out)
    stamps = {person.code: stamp_of(person, batch) for person in people}
    findings = {code: _recall(batch.out, code, stamp) for code, stamp in stamps.items()}
    missing = {code: _still_due(found, batch.plan) for code, found in findings.items()}
    due = [person for person in people if missing[person.code]]
    tasks = [
        partial(examine, p, replace(batch, plan=replace(batch.plan, methods=missing[p.code])), VERSION) for p in due
    ]
    with finished(tasks, jobs, scheduler) as outcomes:
        for index, outcome in outcomes:
            code = due[index].code
            findings[code] = _merged(findings[code], outcome)
            if not findings[code].problem:
                keep(place_of(batch.out, code), stamps[code], asdict(findings[code]))
    cohort = Cohort(batch.plan.methods, tuple(findings.values()), resumed=len(people) - len(due))
    cohort.save(batch.out)
    return cohort


def _still_due(found: ParticipantResult, plan: Plan) -> tuple[str, ...]:
    """An outside method runs again if its code has changed, or if it failed, perhaps for a reason that has passed."""

    def is_done(name: str) -> bool:
        if (row := found.scores.get(name)) is None or name not in plan.outside:
            return row is not None
        return row.get("code") == plan.outside[name].fingerprint and "error" not in row

    return tuple(name for name in plan.methods if not is_done(name))


def checked(batch: Batch) -> Batch:
    """Refuse now what would fail for everyone. Paths become absolute, as workers have folders of their own."""
    library = batch.plan.library and str(Path(batch.plan.library).absolute())
    plan = replace(checked_plan(batch.plan), library=library)
    answers = Inquiry(batch.folder, batch.answers).answers
    if batch.out.resolve() == batch.folder.resolve() or batch.out.is_file():
        raise InputError("The results need a folder of their own. Name a new one (--out).")
    return replace(batch, folder=batch.folder.resolve(), out=batch.out.absolute(), plan=plan, answers=answers)


def examine(person: ParticipantFiles, batch: Batch, version: str) -> ParticipantResult:
    """One participant's comparison. It runs on a worker."""
    recordings, skipped = readable(person, batch)
    try:
        require_version(version)
        with redirect_stdout(sys.stderr):  # what an outside method prints must not end up in the JSON
            comparison = compare_trials(trials_of(person, recordings, batch.selection), batch.plan)
    except InputError as error:
        return ParticipantResult(person.code, warnings=tuple(skipped), problem=str(error))
    summary = comparison.summary()
    shared = {"files": len(recordings), **{key: summary[key] for key in ("trials", "chance", "cv")}}
    scores = {row["name"]: {**shared, **row} for row in summary["methods"]}
    for name in scores.keys() & batch.plan.outside.keys():
        scores[name]["code"] = batch.plan.outside[name].fingerprint
    of_files = [notice for recording in recordings for notice in recording.notices]
    return ParticipantResult(person.code, scores, tuple(dict.fromkeys([*skipped, *of_files, *comparison.warnings])))


def require_version(version: str) -> None:
    if version != VERSION:
        raise InputError(f"A worker has EEG Sieve {VERSION}. Install {version} there.")


def readable(person: ParticipantFiles, batch: Batch) -> tuple[list[Recording], list[Notice]]:
    recordings, skipped = [], []
    for path in person.files:
        try:
            recordings.append(read(path, **batch.answers))
        except InputError as error:
            skipped.append(Notice("bad_file", f"Went on without {path.relative_to(batch.folder)}. {error}"))
    return recordings, skipped


def trials_of(person: ParticipantFiles, recordings: Sequence[Recording], selection: Selection) -> Trials:
    if not recordings:
        raise InputError("None of the files can be read.")
    return cut(recordings, _selection(person, selection))


def _selection(person: ParticipantFiles, selection: Selection) -> Selection:
    if not person.classes:
        return selection
    names = selection.classes or {name: name for name in person.classes}
    files = zip(person.files, person.classes, strict=True)
    return replace(selection, whole_files={str(path): names[name] for path, name in files if name in names})


def _merged(earlier: ParticipantResult, outcome: ParticipantResult | BaseException) -> ParticipantResult:
    if isinstance(outcome, BaseException):
        return replace(earlier, problem=broken_off(outcome))
    warnings = tuple(dict.fromkeys([*earlier.warnings, *outcome.warnings]))
    return replace(outcome, scores={**earlier.scores, **outcome.scores}, warnings=warnings)


def broken_off(error: BaseException) -> str:
    cause = str(error).partition(". ")[0][:200] or type(error).__name__
    return f"The work broke off ({cause}). Run it again to resume."


def _recall(out: Path, code: str, stamp: str) -> ParticipantResult:
    def result(kept: Mapping[str, Any]) -> ParticipantResult:
        return ParticipantResult(code, dict(kept["scores"]), tuple(Notice(**warning) for warning in kept["warnings"]))

    return recall(place_of(out, code), stamp, result) or ParticipantResult(code)


def stamp_of(person: ParticipantFiles, batch: Batch) -> str:
    """Changes with anything that could change this participant's scores, other than the list of methods."""
    files = [(part.name, *_state(part)) for part in _inputs(person, batch)]
    names = [path.relative_to(batch.folder).as_posix() for path in person.files]
    plan = replace(batch.plan, methods=(), outside={}).as_json()
    asked = asdict(batch.selection), list(batch.selection.classes), plan, batch.answers
    text = json.dumps([VERSION, names, person.classes, files, asked], sort_keys=True, default=sorted)
    return hashlib.sha256(text.encode()).hexdigest()


def _inputs(person: ParticipantFiles, batch: Batch) -> list[Path]:
    """Every file that is read for them: the parts of their recordings, their tables and labels, and the library."""
    parts = []
    for path in person.files:
        begins_alike = re.compile(rf"{re.escape(stem_of(path))}[-_. ]").match
        parts += [part for part in path.parent.iterdir() if begins_alike(part.name)]
        parts += filter(None, (table_of(path, "events"), table_of(path, "channels")))
    for place in map(Path, filter(None, (*person.files, batch.answers.get("labels"), batch.plan.library))):
        parts += place.rglob("*") if place.is_dir() else [place]
    return sorted({part for part in parts if part.is_file()})


def _state(path: Path) -> Sequence[int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_mode
