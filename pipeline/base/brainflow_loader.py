"""BrainFlow, loaded on first use. Both the boards and the reader of their files need it."""

import atexit
import os
import re
import sysconfig
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

from .errors import InputError
from .narrow_paths import narrow_path

_LOGGING = threading.Lock()  # BrainFlow has one logger for all boards


@cache
def brainflow() -> Any:
    try:
        from brainflow import board_shim

        # It asks for its own files in a way that needs Python 3.12, or else a setuptools that is long gone.
        vars(board_shim)["files"] = lambda _: resources.files("brainflow")
        board_shim.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        remedy = "Run `pip install --force-reinstall brainflow`."
        if sysconfig.get_platform() in ("win-arm64", "linux-aarch64"):
            remedy = "Its package has no library for ARM on this system. Use an x86-64 Python, or another computer."
        raise InputError(f"BrainFlow cannot be loaded ({error}). {remedy}") from error
    return board_shim


@contextmanager
def brainflow_log(lines: list[tuple[str, str]]) -> Iterator[None]:
    """Afterwards `lines` has the level and the text of all that BrainFlow logged. Its errors carry only a code."""
    shim = brainflow().BoardShim
    with _LOGGING:
        path, start = _log_file(), 0
        if path:
            with suppress(OSError):
                start = path.stat().st_size
            shim.enable_dev_board_logger()
        try:
            yield
        finally:
            shim.disable_board_logger()
            with suppress(OSError):
                text = path.read_bytes()[start:].decode(errors="replace") if path else ""
                lines += re.findall(r"\[board_logger\] \[(\w+)\] ([^\r\n]*)", text)


def has_brainflow_log() -> bool:
    return _log_file() is not None


@cache
def _log_file() -> Path | None:
    """It can log only to a file. A board must connect even if there is no place for one."""
    for folder in _log_folders():
        with suppress(OSError, brainflow().BrainFlowError):
            descriptor, name = tempfile.mkstemp(".log", "eegsieve-brainflow-", folder)
            os.close(descriptor)
            atexit.register(_remove, Path(name))
            brainflow().BoardShim.set_log_file(name)
            return Path(name)
    return None


def _log_folders() -> Iterator[Path]:
    """Windows' folder for all users serves where the user's own has no name that BrainFlow can open."""
    with suppress(OSError):
        if own := narrow_path(tempfile.gettempdir()):
            yield own
    if (shared := os.environ.get("PROGRAMDATA")) and (narrow := narrow_path(shared)):
        yield narrow


def _remove(path: Path) -> None:
    with suppress(OSError):
        brainflow().BoardShim.set_log_file(os.devnull)  # Windows removes no file that is open
        path.unlink()
