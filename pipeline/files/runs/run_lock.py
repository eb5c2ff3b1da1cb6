"""One writer for each run. The operating system holds the lock, so a stall keeps it and a crash frees it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ...base.errors import InputError

_PATIENCE = 0.3  # seconds; another program may be having a look


class RunLock:
    def __init__(self, header: Path) -> None:
        self._path = _lock_path(header)
        # A run is opened on one thread and closed on another.
        self._lock = FileLock(self._path, thread_local=False)
        try:
            self._lock.acquire(_PATIENCE)
        except Timeout:
            raise InputError(f"{header.name} is still being recorded. Stop it there first.") from None
        except OSError:
            pass  # some network drives have no locks; the recorder still notices another writer

    def release(self) -> None:
        if self._lock.is_locked:
            with suppress(OSError):  # on Windows this fails, and releasing removes it
                self._path.unlink()
            self._lock.release()


@contextmanager
def taking(header: Path) -> Iterator[RunLock]:
    """The lock, to be handed to a recorder. It is released here only if that fails."""
    lock = RunLock(header)
    try:
        yield lock
    except BaseException:
        lock.release()
        raise


def is_being_recorded(header: Path) -> bool:
    try:
        if _lock_path(header).exists():
            with FileLock(_lock_path(header), blocking=False):
                pass
    except Timeout:
        return True
    except OSError:
        pass
    return False


def _lock_path(header: Path) -> Path:
    return header.with_name(f".{header.stem}.lock")
