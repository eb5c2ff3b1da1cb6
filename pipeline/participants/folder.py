"""A participant is a folder under a code. Whatever is known of them is in a plain file there."""

import json
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from ..acquire.runs.storage import checked_code
from ..base.errors import InputError
from ..base.progress import checkpoint
from ..base.writing import replacing
from ..eeg.recording import code_key
from ..files.text import read_text
from ..live.choices.log import ENDING as LOG
from .setup import Setup, setup_from

SETUP, NOTES, WORKSPACE = "participant.json", "notes.txt", "workspace.eegstudy"
ADDED = "_added_raw.fif"  # the ending of a recording that was made elsewhere


@dataclass(frozen=True)
class Participant:
    folder: Path

    @classmethod
    def of(cls, root: Path, code: str) -> "Participant":
        code = checked_code(code)
        known = (folder for folder in _folders_in(root) if code_key(folder.name) == code_key(code))
        return cls(next(known, root / code))

    @property
    def code(self) -> str:
        return self.folder.name

    def setup(self) -> Setup | None:
        if not (path := self.folder / SETUP).is_file():
            return None
        return setup_from(read_text(path), f"{self.code}'s {SETUP}")

    def save_setup(self, setup: Setup) -> None:
        with replacing(self.folder / SETUP) as draft:
            draft.write_text(json.dumps(setup.as_json(), indent=1, ensure_ascii=False), encoding="utf-8")

    def change_setup(self, shown: Setup, changes: Mapping[str, Any]) -> None:
        """What another window has changed since `shown` was read stays. A file that cannot be read is left alone."""
        stored = self.setup()
        changed = replace(stored if stored and stored.model is not None else shown, **changes)
        if changed != stored:
            self.save_setup(changed)

    def notes(self) -> str:
        return read_text(path) if (path := self.folder / NOTES).is_file() else ""

    def save_notes(self, text: str, shown: str) -> str:
        """`shown` is what the user began from. Whatever another window wrote since is kept above the new text."""
        if (stored := self.notes()) not in (shown, text):
            text = f"{stored.rstrip()}\n{text.removeprefix(shown).lstrip()}"
        with replacing(self.folder / NOTES, any_kind=True) as draft:
            draft.write_text(text, encoding="utf-8")
        return text

    def add_note(self, note: str) -> None:
        stored = self.notes()
        self.save_notes(with_note(stored, note), stored)


def with_note(notes: str, note: str) -> str:
    """The notes with one more line, under today's date."""
    return f"{notes.rstrip()}\n{date.today()}: {' '.join(note.split())}\n".lstrip()


@dataclass(frozen=True)
class Listed:
    participant: Participant
    runs: int  # without the conversations
    latest: str  # the ISO date of the last change to a run; empty without one
    changed: float  # the time of their last run or conversation


def participants_in(root: Path) -> list[Listed]:
    """The most recent first. No run is opened, so hundreds are listed at once."""
    found = []
    for folder in _folders_in(root):
        checkpoint()
        with suppress(InputError, OSError):
            checked_code(folder.name)
            names = set(os.listdir(folder))  # noqa: PTH208  (making a Path of each name would take most of the time)
            recorded = sorted((name for name in names if name.endswith((".vhdr", ADDED))), key=_in_order_of_making)
            if recorded or SETUP in names:
                runs = [name for name in recorded if not _is_conversation(folder, name, names)]
                latest = str(date.fromtimestamp((folder / runs[-1]).stat().st_mtime)) if runs else ""
                changed = folder.joinpath(*recorded[-1:]).stat().st_mtime
                found.append(Listed(Participant(folder), len(runs), latest, changed))
    return sorted(found, key=lambda listed: -listed.changed)


def _in_order_of_making(name: str) -> tuple[bool, int, str]:
    return not name.endswith(ADDED), len(name), name


def _is_conversation(folder: Path, header: str, names: Collection[str]) -> bool:
    """The first line of its log names the model that answered. A calibration's names none."""
    if (log := header.removesuffix(".vhdr") + LOG) in names:
        with suppress(OSError, ValueError, KeyError, TypeError), (folder / log).open("rb") as file:
            return bool(json.loads(file.readline())["model"])
    return False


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
