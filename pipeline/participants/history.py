"""What a participant's folder holds: sittings, runs, models, tests and notes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ..acquire.protocol import CONVERSATION, has_tasks
from ..acquire.runs.storage import sidecar_of
from ..base.errors import InputError
from ..base.progress import checkpoint
from ..base.tables import Table
from ..base.wording import counted
from ..files.sidecar import Sidecar
from ..live.choices.log import Log, read_log
from ..live.cued_test import PRACTICE, TEST_RUN, TOP_UP
from ..model import archive
from ..model.held_out import HeldOut, held_out_from
from .folder import ADDED, Participant
from .model_tests import ENDING, ModelTest, read_test
from .setup import Setup

T = TypeVar("T")
MODEL, MODEL_IN_USE = "Model", "Model in use"  # in the table
_MOST_OPENED = 8  # runs
_WITH_A_MODEL = (TEST_RUN, PRACTICE, TOP_UP)


@dataclass(frozen=True)
class StoredRun:
    path: Path
    sidecar: Sidecar
    log: Log | None = None  # of its choices

    @property
    def day(self) -> str:
        return self.sidecar.started[:10]

    @property
    def has_trials(self) -> bool:
        return any(self.sidecar.accepted.values()) or bool(self.log and self.log.has_targets)


@dataclass(frozen=True)
class StoredModel:
    path: Path
    day: str
    method: str
    score: HeldOut


@dataclass(frozen=True)
class History:
    """Each list has the oldest first."""

    participant: Participant
    runs: list[StoredRun]
    models: list[StoredModel]
    tests: list[ModelTest]
    added: list[Path]  # recordings that were made elsewhere
    reports: list[Path]
    notes: str
    setup: Setup | None
    problems: list[str]  # with files that could not be read

    @property
    def conversations(self) -> list[Log]:
        return [run.log for run in self.runs if run.log and run.log.is_conversation]

    def working_runs(self) -> list[Path]:
        """The latest runs that can be trained on together with the last."""
        runs = [run for run in self.runs if run.has_trials]
        if not runs:
            return self.added[-_MOST_OPENED:]
        last = runs[-1].sidecar

        def fits(other: Sidecar) -> bool:
            is_alike = (other.sfreq, other.simulated) == (last.sfreq, last.simulated)
            return is_alike and set(last.classes) <= set(other.classes)

        return [run.path for run in runs if fits(run.sidecar)][-_MOST_OPENED:]

    def last_setup(self) -> Setup:
        """What an earlier release or the command line left unsaid is taken from the runs and the models."""
        setup = self.setup or Setup()
        runs = [run.sidecar for run in self.runs if has_tasks(run.sidecar.protocol)]
        runs = [run for run in runs if run.protocol.get("name") not in _WITH_A_MODEL]
        if runs and not setup.protocol:
            source = {"kind": "simulator"} if runs[-1].device == "Simulator" else setup.source
            setup = replace(setup, source=source, only=runs[-1].channels, protocol=runs[-1].protocol)
        if setup.model is None:
            models = [model for model in self.models if model.score.level != "chance"] or self.models
            setup = replace(setup, model=models[-1].path.name if models else "")
        return setup

    def summary(self) -> str:
        runs = [run for run in self.runs if run.has_trials]
        days = len({run.day for run in self.runs if run.has_trials or run.log})
        count = len(runs) + len(self.added)
        counts = [counted(days, "sitting"), counted(count, "run"), counted(len(self.models), "model")]
        counts += [counted(len(self.conversations), "conversation")] if self.conversations else []
        return ", ".join(counts) if count or self.models else "Nothing is recorded yet."

    def table(self) -> Table:
        """Everything by day, the latest first."""
        rows = [[run.day, _kind_of(run), run.path.stem, _about_run(run)] for run in self.runs]
        rows += [[_day_of(path), "Run", path.stem, "Recorded elsewhere"] for path in self.added]
        in_use = self.last_setup().model
        for model in self.models:
            what = MODEL_IN_USE if model.path.name == in_use else MODEL
            rows.append([model.day, what, model.path.stem, f"{model.method}: {model.score.brief}"])
        rows += [[test.day, "Test", Path(test.run).stem, test.sentence] for test in self.tests]
        rows += [[_day_of(path), "Report", path.stem, ""] for path in self.reports]
        return Table(("Day", "What", "File", "About it"), sorted(rows, key=lambda row: row[0])[::-1])

    def progress(self) -> Table:
        """Each model's held-out score and each test's, by day."""
        timed = [(_when(model.path), _progress_row(model.day, "Model", model.score)) for model in self.models]
        timed += [(test.when, _progress_row(test.day, "Test", test.held_out)) for test in self.tests]
        rows = [row for _, row in sorted(timed, key=lambda pair: (pair[1][0], pair[0])) if row[2] is not None]
        return Table(("Day", "What", "Right", "Low", "High", "False commands a minute"), rows)


def history_of(participant: Participant) -> History:
    problems: list[str] = []
    each = partial(each_readable, problems=problems)

    def files(ending: str) -> list[Path]:
        return sorted(participant.folder.glob(f"[!.]*{ending}"), key=lambda path: (path.stat().st_mtime_ns, path.name))

    def stored_run(header: Path) -> StoredRun:
        return StoredRun(header, sidecar_of(header), if_readable(partial(read_log, header), problems))

    runs = each(stored_run, files(".vhdr"))
    return History(
        participant,
        sorted(runs, key=lambda run: (run.sidecar.started, len(run.path.name), run.path.name)),
        sorted(each(_stored_model, files(archive.SUFFIX)), key=lambda model: model.day),
        sorted(each(read_test, files(ENDING)), key=lambda test: test.when),
        files(ADDED),
        files(".pdf"),
        if_readable(participant.notes, problems) or "",
        if_readable(participant.setup, problems),
        problems,
    )


def if_readable(read: Callable[[], T], problems: list[str]) -> T | None:
    """One file that cannot be read does not hide the others. Why it cannot goes into `problems`."""
    checkpoint()
    try:
        return read()
    except InputError as error:
        problems.append(str(error))
        return None


def each_readable(read: Callable[[Path], T], paths: Iterable[Path], problems: list[str]) -> list[T]:
    return [found for path in paths if (found := if_readable(partial(read, path), problems)) is not None]


def _stored_model(path: Path) -> StoredModel:
    document = archive.FORMAT.document(path)
    try:
        day = date.fromisoformat(document.get("origin", {}).get("date") or _day_of(path))
        return StoredModel(path, str(day), str(document["method"]), held_out_from(document["score"]))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path.name} is damaged, or is no model. Restore it from a copy.") from error


def _when(path: Path) -> str:
    return datetime.fromtimestamp(path.stat().st_mtime).isoformat()


def _day_of(path: Path) -> str:
    return _when(path)[:10]


def _kind_of(run: StoredRun) -> str:
    return CONVERSATION.name if run.sidecar.protocol.get("name") == CONVERSATION.name else "Run"


def _about_run(run: StoredRun) -> str:
    sidecar = run.sidecar
    if not has_tasks(sidecar.protocol):
        about = run.log.summary() if run.log else "nothing was asked"
        return about if _kind_of(run) == CONVERSATION.name else f"{sidecar.protocol.get('name', '')}: {about}"
    counts = ", ".join(f"{count} {name}" for name, count in sidecar.accepted.items())
    if not any(sidecar.accepted.values()):
        counts = "stopped before its first trial"
    unfinished = "" if sidecar.state == "complete" else "; unfinished"
    return f"{sidecar.protocol.get('name', '')}: {counts}; {sidecar.device}{unfinished}"


def _progress_row(day: str, what: str, score: HeldOut) -> list[Any]:
    return [day, what, score.share, *(score.interval or (None, None)), score.false_per_minute]
