"""An experiment's findings as files: tables as CSV, charts as PNG and SVG."""

import re
from collections.abc import Iterable
from pathlib import Path

from ...base.errors import InputError, Notice
from ...base.progress import checkpoint
from ...base.tables import Table
from ...base.writing import replacing
from .drawing import Look, picture
from .findings import Chart, Finding, latest

_LONGEST_NAME = 70


def check_folder(folder: Path) -> None:
    """So that a long experiment is refused before it starts, and not when it is saved."""
    if any(place.is_file() for place in (folder, *folder.parents)):
        raise InputError(f"{folder} cannot be a folder, since a file is in the way. Choose another name.")


def save_findings(findings: Iterable[Finding], folder: Path, experiment: str, look: Look | None = None) -> list[Path]:
    """Every file's name begins with the experiment's, so several can share a folder."""
    findings, paths = latest(findings), []
    notices = [[found.code, found.message] for found in findings if isinstance(found, Notice)]
    for found in (*findings, Table(["code", "message"], notices, "warnings")):
        if not isinstance(found, Notice):
            paths += save_finding(found, folder, experiment, look)
    return paths


def save_finding(found: Table | Chart, folder: Path, experiment: str, look: Look | None = None) -> list[Path]:
    """A chart's numbers are saved beside its pictures."""
    checkpoint()
    endings = (".png", ".svg", ".csv") if isinstance(found, Chart) else (".csv",)
    paths = [folder / f"{file_name(found, experiment)}{ending}" for ending in endings]
    for path in paths:
        save_as(found, path, look)
    return paths


def save_as(found: Table | Chart, path: Path, look: Look | None = None) -> None:
    """The path's ending says how."""
    ending = path.suffix.lower()
    if isinstance(found, Table) or ending == ".csv":
        (found if isinstance(found, Table) else found.table()).save(path)
        return
    contents = picture(found, "svg" if ending == ".svg" else "png", look)
    with replacing(path) as draft:
        draft.write_bytes(contents)


def file_name(found: Table | Chart, experiment: str) -> str:
    """Without an ending: the first clause of the title."""
    clause = found.title.partition(";")[0] if isinstance(found, Chart) else re.split("[;,]", found.title)[0]
    words = re.findall(r"[a-z0-9]+", clause.lower().replace("'", ""))
    return f"{experiment}-{'-'.join(words)[:_LONGEST_NAME].rstrip('-')}"
