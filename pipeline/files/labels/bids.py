"""What the name of a BIDS file says, and which tables apply to it."""

import re
from pathlib import Path

_NAME = re.compile(r"((?:[a-z]+-[A-Za-z0-9+]+_)*)([a-z]+)\..+")


def entities(path: Path) -> dict[str, str]:
    """`sub-01_task-mi_run-02_eeg.edf` as {sub: 01, task: mi, run: 2}. Empty for a name of another form."""
    name = _NAME.fullmatch(path.name)
    pairs = re.findall(r"([a-z]+)-([^_]+)_", name[1]) if name else []
    return {key: value.lstrip("0") if key in ("run", "split") else value for key, value in pairs}


def inherited_table(recording: Path, subject: str) -> Path | None:
    """Its `events` or `channels`. A table serves each run in or below its folder whose name has all its parts.

    The nearest counts, and in one folder the most specific.
    """
    own = entities(recording)
    for folder in _folders_above(recording, own.get("sub", "")):
        tables = (table for table in folder.glob(f"*{subject}.tsv") if _is_table_of(table, subject))
        if fitting := [table for table in tables if entities(table).items() <= own.items()]:
            return max(fitting, key=lambda table: (len(entities(table)), table.name))
    return None


def _is_table_of(table: Path, subject: str) -> bool:
    name = _NAME.fullmatch(table.name)
    return bool(name) and name[2] == subject


def _folders_above(recording: Path, participant: str) -> list[Path]:
    """From its own to the top of the data set, which holds the participant's folder."""
    folders = list(recording.parents)[:4]  # eeg, the session, the participant and the top
    names = [folder.name for folder in folders[:3]]
    return folders[: names.index(f"sub-{participant}") + 2] if f"sub-{participant}" in names else []
