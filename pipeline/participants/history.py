"""What a participant's folder holds: sittings, runs, models, tests and notes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ..acquire.runs.storage import sidecar_of
from ..base.errors import InputError
from ..base.progress import checkpoint
from ..base.tables import Table
from ..base.wording import counted
from ..evaluate.verdict import HEADLINES
from ..files.sidecar import Sidecar
from ..model import archive
from .folder import Participant, Setup
from .model_tests import ENDING, ModelTest, read_test

T = TypeVar("T")
_MOST_OPENED = 8  # runs


@dataclass(frozen=True)
class StoredRun:
    path: Path
    sidecar: Sidecar

    @property
    def day(self) -> str:
        return self.sidecar.started[:10]


@dataclass(frozen=True)
class StoredModel:
    path: Path
    day: str
    method: str
    score: Mapping[str, Any]

    @property
    def figures(self) -> Mapping[str, Any]:
        """Those that its verdict rests on."""
        return self.score.get("later_days") or self.score

    @property
    def share(self) -> float | None:
        return self.figures.get("accuracy", self.figures.get("hit_rate"))


@dataclass(frozen=True)
class History:
    """Each list has the oldest first."""

    participant: Participant
    runs: list[StoredRun]
    models: list[StoredModel]
    tests: list[ModelTest]
    reports: list[Path]
    notes: str
    setup: Setup | None
    problems: list[str]  # with files that could not be read

    def working_runs(self) -> list[Path]:
        """The latest runs that can be trained on together with the last."""
        runs = [run for run in self.runs if any(run.sidecar.accepted.values())]
        if not runs:
            return []
        last = runs[-1].sidecar

        def fits(other: Sidecar) -> bool:
            return (other.sfreq, other.simulated) == (last.sfreq, last.simulated) and {*last.classes} <= {
                *other.classes
            }

        return [run.path for run in runs if fits(run.sidecar)][-_MOST_OPENED:]

    def last_setup(self) -> Setup:
        """A folder without one still shows the protocol and the electrodes of its last run."""
        if self.setup and (self.setup.protocol or not self.runs):
            return self.setup
        runs = [run.sidecar for run in self.runs if run.sidecar.protocol.get("name") not in ("Test run", "Practice")]
        if not runs:
            return self.setup or Setup()
        source = {"kind": "simulator"} if runs[-1].device == "Simulator" else {}
        return Setup(source, only=runs[-1].channels, protocol=runs[-1].protocol)

    def summary(self) -> str:
        days = len({run.day for run in self.runs})
        counts = (counted(days, "sitting"), counted(len(self.runs), "run"), counted(len(self.models), "model"))
        return ", ".join(counts) if self.runs or self.models else "Nothing is recorded yet."

    def table(self) -> Table:
        """Everything by day, the latest first."""
        rows = [[run.day, "Run", run.path.stem, _about_run(run.sidecar)] for run in self.runs]
        rows += [[model.day, "Model", model.path.stem, _about_model(model)] for model in self.models]
        rows += [[test.day, "Test", Path(test.run).stem, test.sentence] for test in self.tests]
        rows += [[_day_of(path), "Report", path.stem, ""] for path in self.reports]
        return Table(("Day", "What", "File", "About it"), sorted(rows, key=lambda row: row[0])[::-1])

    def progress(self) -> Table:
        """Each model's held-out score and each test's, by day."""
        timed = [
            (_when(model.path), [model.day, "Model", model.share, *_spread(model.figures)]) for model in self.models
        ]
        timed += [(test.when, [test.day, "Test", test.score, *_spread(test.figures)]) for test in self.tests]
        rows = [row for _, row in sorted(timed, key=lambda pair: (pair[1][0], pair[0])) if row[2] is not None]
        return Table(("Day", "What", "Right", "Low", "High", "False a minute"), rows)


def history_of(participant: Participant) -> History:
    folder, problems = participant.folder, []

    each = partial(each_readable, problems=problems)

    def files(ending: str) -> list[Path]:
        return sorted(folder.glob(f"[!.]*{ending}"), key=lambda path: (path.stat().st_mtime_ns, path.name))

    runs = each(lambda path: StoredRun(path, sidecar_of(path)), files(".vhdr"))
    return History(
        participant,
        sorted(runs, key=lambda run: (run.sidecar.started, len(run.path.name), run.path.name)),
        sorted(each(_stored_model, files(archive.SUFFIX)), key=lambda model: model.day),
        sorted(each(read_test, files(ENDING)), key=lambda test: test.when),
        files(".pdf"),
        "".join(each(lambda _: participant.notes(), [folder])),
        next(iter(each(lambda _: participant.setup(), [folder])), None),
        problems,
    )


def each_readable(read: Callable[[Path], T], paths: Iterable[Path], problems: list[str]) -> list[T]:
    """One file that cannot be read does not hide the others. Why it cannot goes into `problems`."""
    found = []
    for path in paths:
        checkpoint()
        try:
            found.append(read(path))
        except InputError as error:
            problems.append(str(error))
    return found


def _stored_model(path: Path) -> StoredModel:
    document = archive.FORMAT.document(path)
    try:
        day = document.get("origin", {}).get("date") or _day_of(path)
        model = StoredModel(path, str(date.fromisoformat(day)), str(document["method"]), dict(document["score"]))
        _about_model(model)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path.name} is damaged, or is no model. Restore it from a copy.") from error
    return model


def _when(path: Path) -> str:
    return datetime.fromtimestamp(path.stat().st_mtime).isoformat()


def _day_of(path: Path) -> str:
    return _when(path)[:10]


def _about_run(sidecar: Sidecar) -> str:
    counts = ", ".join(f"{count} {name}" for name, count in sidecar.accepted.items())
    unfinished = "" if sidecar.state == "complete" else "; unfinished"
    return f"{sidecar.protocol.get('name', '')}: {counts}; {sidecar.device}{unfinished}"


def _about_model(model: StoredModel) -> str:
    return f"{model.method}: {brief_score(model.score)}"


def brief_score(score: Mapping[str, Any]) -> str:
    """A model's verdict in a few words."""
    if not score.get("verdict"):
        return "not scored"
    headline = HEADLINES[score["verdict"]["level"]].lower()
    if "hit_rate" in score:
        return f"{headline}, {score['hit_rate']:.0%} hits and {score['false_per_minute']:.1f} false a minute"
    if later := score.get("later_days"):
        return f"{headline}, {later['accuracy']:.0%} right on later days"
    return f"{headline}, {score['accuracy']:.0%} right"


def _spread(figures: Mapping[str, Any]) -> list[Any]:
    return [*(figures.get("interval") or (None, None)), figures.get("false_per_minute")]
