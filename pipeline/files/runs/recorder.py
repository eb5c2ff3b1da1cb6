"""Writing a run as BrainVision while it is being made. The files are whole at every moment.

The order of writing upholds that: samples, then the sidecar that speaks of them, then their markers.
"""

import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.writing import replacing
from ...eeg.recording import Event
from ..sidecar import Sidecar
from .run_lock import RunLock, taking

# This file says that a run has not ended well. It also holds back room for the last sidecar on a full disk.
UNFINISHED = ".unfinished"
_RESERVE = 256 << 10
_SYNC_SECONDS = 1.0
# On Windows a sync program or a virus scanner may hold a file open, and nothing can then replace it.
_HELD_IN_A_RUN, _HELD_AT_THE_END = 30.0, 8.0  # seconds to put up with that
_TRY_AGAIN = 2.0


class Recorder:
    """Owns the run's lock until it is closed."""

    def __init__(self, header: Path, sidecar: Sidecar, lock: RunLock) -> None:
        self.header, self.sidecar, self._lock = header, sidecar, lock
        self._frame = 4 * len(sidecar.channels)
        self._synced_at = self._tried_at = time.monotonic()
        self._held_since: float | None = None
        self._markers: set[str] = set()  # that follow from the sidecar
        self._unwritten: list[str] = []  # of the others
        self._marker_count = 0
        with self._writing():
            header.with_suffix(UNFINISHED).write_bytes(os.urandom(_RESERVE))  # zeros might take no room
            self._data = header.with_suffix(".eeg").open("r+b", buffering=0)
            self._size = self._data.seek(0, os.SEEK_END)  # as this writer found or made it
            self.samples = self._size // self._frame
            self._data.seek(self.samples * self._frame)  # a crash may have left part of a sample

    @classmethod
    def create(cls, folder: Path, sidecar: Sidecar) -> "Recorder":
        prefix = f"{sidecar.participant}_run-" if sidecar.participant else "run-"
        try:
            header = _claimed(folder.absolute(), prefix)
        except OSError as error:
            raise unwritable(folder, error) from error
        with taking(header) as lock:
            return cls(header, sidecar, lock)

    @classmethod
    def reopen(cls, header: Path, sidecar: Sidecar, lock: RunLock) -> "Recorder":
        """The sidecar must have been read after the lock was taken."""
        recorder = cls(header.absolute(), sidecar, lock)
        recorder._read_markers()
        # After a power cut the sidecar can be ahead of the samples.
        trials = tuple(trial for trial in sidecar.trials if trial.sample + trial.length <= recorder.samples)
        breaks = tuple(sample for sample in sidecar.breaks if sample < recorder.samples)
        bridged = tuple(span for span in sidecar.bridged if sum(span) <= recorder.samples)
        recorder.note({"trials": trials, "breaks": breaks, "bridged": bridged})
        return recorder

    def write(self, values: np.ndarray) -> None:
        """Add (channels, samples) in µV. Nothing is buffered here, so a crash loses none."""
        first = not self.samples
        self._check_alone()
        with self._writing():
            rest = memoryview(values.T.astype("<f4").tobytes())
            try:
                while rest:
                    rest = rest[self._data.write(rest) :]
            finally:
                self._size = max(self._size, self._data.tell())
                self.samples = self._data.tell() // self._frame
            if time.monotonic() - self._synced_at > _SYNC_SECONDS:
                self._sync()
            if first or self._held_since is not None:
                self._describe_when_free()

    def note(self, changes: Mapping[str, Any]) -> None:
        """Change fields of the sidecar, and add the markers that follow from them."""
        was, self.sidecar = self.sidecar, replace(self.sidecar, **changes)
        if self.samples and self.sidecar != was:
            self._check_alone()
            with self._writing():
                self._describe_when_free()

    def mark(self, events: Iterable[Event]) -> None:
        """Add markers that the sidecar does not list. They are only appended, so an hour's flashes cost little."""
        self._unwritten += [f"Stimulus,{_escaped(event.label)},{event.sample + 1},1,0" for event in events]
        if self.header.exists() and self._held_since is None:
            with self._writing(), suppress(PermissionError):  # they wait while another program holds the file
                self._append_markers([])

    def close(self, changes: Mapping[str, Any]) -> None:
        """A run stays unfinished if its state is `recording`. One without a sample leaves no file."""
        self.sidecar, flag = replace(self.sidecar, **changes), self.header.with_suffix(UNFINISHED)
        try:
            with self._data:
                self._check_alone()
                with self._writing():
                    with suppress(PermissionError):
                        flag.write_bytes(b"")
                    if self.samples:
                        self._data.truncate(self.samples * self._frame)
                        _patiently(self._describe)
            with self._writing():
                if not self.samples:
                    _patiently(self.header.with_suffix(".eeg").unlink)
                if not self.samples or self.sidecar.state != "recording":
                    _patiently(lambda: flag.unlink(missing_ok=True))
        finally:
            self._lock.release()

    def _check_alone(self) -> None:
        """The first release takes no lock, and some drives have none."""
        with self._writing():
            size = os.fstat(self._data.fileno()).st_size
        if size > self._size:
            raise InputError(
                f"Another program has continued {self.header.name}, so it is left as that one wrote it. "
                "Start a new run here."
            )

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError) as error:
            cause = _cause(error)
            if isinstance(cause, PermissionError):
                remedy = "pause the sync program or virus scanner that holds its files, or allow writing there"
            else:
                remedy = "make room on the disk or plug it in again"
            raise InputError(
                f"Cannot write {self.header.name}: {getattr(cause, 'strerror', None) or cause}. "
                f"What was recorded so far is safe; {remedy}, then continue the run."
            ) from error

    def _describe_when_free(self) -> None:
        """While another program holds a file, the samples are still written, and the rest is put off."""
        now = time.monotonic()
        if self._held_since is not None and now - self._tried_at < _TRY_AGAIN:
            return
        try:
            self._describe()
            self._held_since = None
        except (OSError, InputError) as error:
            self._held_since, self._tried_at = self._held_since or now, time.monotonic()
            if not isinstance(_cause(error), PermissionError) or now - self._held_since > _HELD_IN_A_RUN:
                raise

    def _sync(self) -> None:
        os.fsync(self._data.fileno())
        self._synced_at = time.monotonic()

    def _describe(self) -> None:
        """The header comes last, so whoever finds it finds all the rest."""
        markers = self.header.with_suffix(".vmrk")
        if not markers.exists():
            _write_text(markers, _MARKER_FILE.format(stem=self.header.stem))
        self._save()
        if not self.header.exists():
            names = [f"Ch{i}={_escaped(name)},,1,µV" for i, name in enumerate(self.sidecar.channels, 1)]
            head = _HEADER.format(stem=self.header.stem, count=len(names), interval=1e6 / self.sidecar.sfreq)
            _write_text(self.header, head + "\n".join(names) + "\n")

    def _save(self) -> None:
        self._sync()
        self.sidecar.save(self.header)
        new = [marker for marker in dict.fromkeys(self._wanted_markers()) if marker not in self._markers]
        self._append_markers(new)

    def _append_markers(self, new: list[str]) -> None:
        markers = [*new, *self._unwritten]
        lines = "".join(f"Mk{i}={marker}\n" for i, marker in enumerate(markers, self._marker_count + 1))
        with self.header.with_suffix(".vmrk").open("ab", buffering=0) as file:
            end = file.tell()
            if file.write(content := lines.encode()) != len(content):  # half a line would spoil the file
                file.truncate(end)
                raise OSError("the disk is full")
        self._markers.update(new)
        self._unwritten, self._marker_count = [], self._marker_count + len(markers)

    def _wanted_markers(self) -> Iterator[str]:
        sidecar = self.sidecar
        started = datetime.fromisoformat(sidecar.started).astimezone(UTC)
        yield f"New Segment,,1,1,0,{started:%Y%m%d%H%M%S%f}"
        yield from (f"New Segment,,{sample + 1},1,0" for sample in sidecar.breaks if sample < self.samples)
        for trial in sidecar.trials:
            yield f"Stimulus,{_escaped(trial.task)},{trial.sample + 1},{trial.length},0"
            # A marker cannot be taken back, so this one waits until the trial can no longer be restored.
            if trial.rejected and sidecar.state != "recording":
                yield f"Bad Interval,{trial.rejected},{trial.sample + 1},{trial.length},0"

    def _read_markers(self) -> None:
        with self._writing(), self.header.with_suffix(".vmrk").open("r+b") as file:
            whole, newline, _ = file.read().rpartition(b"\n")
            file.truncate(len(whole + newline))
        self._markers = set(re.findall(r"^Mk\d+=(.*)$", whole.decode(errors="replace"), re.MULTILINE))
        self._marker_count = len(self._markers)


def unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"Cannot record into {folder}: {error.strerror}. Choose another folder.")


def _claimed(folder: Path, prefix: str) -> Path:
    """The header's path under the next free number, which no other program can then take."""
    taken = [re.match(rf"{re.escape(prefix)}(\d+)\.", path.name, re.IGNORECASE) for path in folder.iterdir()]
    number = max((int(match[1]) for match in taken if match), default=0)
    while True:
        number += 1
        with suppress(FileExistsError):
            (folder / f"{prefix}{number:02}.eeg").touch(exist_ok=False)
            return folder / f"{prefix}{number:02}.vhdr"


def _patiently(action: Callable[[], object]) -> None:
    deadline = time.monotonic() + _HELD_AT_THE_END
    while True:
        try:
            action()
            return
        except (OSError, InputError) as error:
            if not isinstance(_cause(error), PermissionError) or time.monotonic() > deadline:
                raise
        time.sleep(0.2)


def _cause(error: Exception) -> BaseException:
    return error if isinstance(error, OSError) else error.__cause__ or error


def _write_text(path: Path, text: str) -> None:
    with replacing(path, any_kind=True) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def _escaped(text: str) -> str:
    return text.replace(",", r"\1")


_HEADER = """Brain Vision Data Exchange Header File Version 1.0

[Common Infos]
Codepage=UTF-8
DataFile={stem}.eeg
MarkerFile={stem}.vmrk
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels={count}
SamplingInterval={interval!r}

[Binary Infos]
BinaryFormat=IEEE_FLOAT_32

[Channel Infos]
"""
_MARKER_FILE = """Brain Vision Data Exchange Marker File, Version 1.0

[Common Infos]
Codepage=UTF-8
DataFile={stem}.eeg

[Marker Infos]
"""
