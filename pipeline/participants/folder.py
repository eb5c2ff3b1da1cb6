"""A participant is a folder under a code. Whatever is known of them is in a plain file there."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from ..acquire.runs.storage import checked_code
from ..base.errors import InputError
from ..base.progress import checkpoint
from ..base.writing import replacing
from ..files.text import read_text

FORMAT, VERSION = "eegsieve-participant", 1
SETUP, NOTES, WORKSPACE = "participant.json", "notes.txt", "workspace.eegstudy"


@dataclass(frozen=True)
class Setup:
    """How the last sitting was set up."""

    source: Mapping[str, Any] = field(default_factory=dict)  # an `Address`
    names: tuple[str, ...] = ()  # of the device's channels
    only: tuple[str, ...] = ()  # the electrodes to record; all if empty
    protocol: Mapping[str, Any] = field(default_factory=dict)
    phrases: tuple[str, ...] = ()  # for the board


@dataclass(frozen=True)
class Participant:
    folder: Path

    @classmethod
    def of(cls, root: Path, code: str) -> "Participant":
        """A code is the same in capitals and in small letters, as folders are on most disks."""
        code = checked_code(code)
        known = (folder for folder in _folders_in(root) if folder.name.casefold() == code.casefold())
        return cls(next(known, root / code))

    @property
    def code(self) -> str:
        return self.folder.name

    def setup(self) -> Setup | None:
        if not (path := self.folder / SETUP).is_file():
            return None
        try:
            content = json.loads(read_text(path))
            if content["version"] > VERSION:
                raise InputError(f"{self.code}'s {SETUP} was written by a newer EEG Sieve. Update to use it.")
            given: dict[str, Any] = {
                each.name: dict(value) if each.name in ("source", "protocol") else tuple(map(str, value))
                for each in fields(Setup)
                if (value := content.get(each.name))
            }
            return Setup(**given)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self.code}'s {SETUP} is damaged. Delete it, and set the sitting up anew.") from error

    def save_setup(self, setup: Setup) -> None:
        with replacing(self.folder / SETUP) as draft:
            content = {"format": FORMAT, "version": VERSION, **asdict(setup)}
            draft.write_text(json.dumps(content, indent=1, ensure_ascii=False), encoding="utf-8")

    def notes(self) -> str:
        return read_text(path) if (path := self.folder / NOTES).is_file() else ""

    def save_notes(self, text: str, shown: str) -> str:
        """`shown` is what the user began from. Whatever another window wrote since is kept above the new text."""
        if (stored := self.notes()) not in (shown, text):
            text = f"{stored.rstrip()}\n{text.removeprefix(shown).lstrip()}"
        with replacing(self.folder / NOTES, any_kind=True) as draft:
            draft.write_text(text, encoding="utf-8")
        return text


@dataclass(frozen=True)
class Listed:
    participant: Participant
    runs: int
    latest: str  # the ISO date of the last change to a run; empty without one


def participants_in(root: Path) -> list[Listed]:
    """The most recent first. No file is opened, so hundreds are listed at once."""
    found = []
    for folder in _folders_in(root):
        checkpoint()
        try:
            checked_code(folder.name)
            names = os.listdir(folder)  # noqa: PTH208  (making a Path of each name would take most of the time)
            runs = sorted((name for name in names if name.endswith(".vhdr")), key=lambda name: (len(name), name))
            changed = (folder / runs[-1]).stat().st_mtime if runs else folder.stat().st_mtime
        except (InputError, OSError):
            continue
        if runs or SETUP in names:
            found.append(
                (-changed, Listed(Participant(folder), len(runs), str(date.fromtimestamp(changed)) if runs else ""))
            )
    return [listed for _, listed in sorted(found, key=lambda pair: pair[0])]


def free_name(folder: Path, stem: str, ending: str) -> Path:
    """With today's date, and a number if that is taken, so that nothing earlier is replaced."""
    names = (f"{stem}_{date.today()}{ending}" if n == 1 else f"{stem}_{date.today()}_{n}{ending}" for n in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def _folders_in(root: Path) -> list[Path]:
    try:
        with os.scandir(root) as entries:
            return [Path(entry.path) for entry in entries if entry.is_dir()]
    except OSError:
        return []
