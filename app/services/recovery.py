"""A copy of unsaved work that outlives a crash. The operating system's lock tells a crash from a running window."""

import uuid
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout
from PySide6.QtCore import QSettings

SUFFIX = ".eegstudy"  # as in pipeline/participants/workspace.py, which is too slow to load at the start


class RecoveryFile:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _folder() / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = FileLock(self.path.with_suffix(".lock"), blocking=False, thread_local=False)

    def claim(self) -> bool:
        """False if another window has it."""
        try:
            if not self._lock.is_locked:
                self._lock.acquire()
        except (Timeout, OSError):
            return False
        return True

    def release(self) -> None:
        self._lock.release(force=True)

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink(missing_ok=True)
            self.release()
            self.path.with_suffix(".lock").unlink(missing_ok=True)


def left_by_a_crash() -> RecoveryFile | None:
    """The newest, claimed."""
    with suppress(OSError):
        for path in sorted(_folder().glob(f"[!.]*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
            if (found := RecoveryFile(path)).claim():
                return found
    return None


def _folder() -> Path:
    return Path(QSettings().fileName()).parent / "unsaved"
