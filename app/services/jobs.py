"""Slow work, kept off the GUI thread."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from ...pipeline.base.errors import Cancelled, InputError
from ...pipeline.base.progress import Watcher, checkpoint, watched_by

T = TypeVar("T")

_PROGRESS_INTERVAL = 0.05  # seconds
_SUPERSEDED = object()  # becomes the key of a job that a newer one has silenced


@dataclass(eq=False)
class Job:
    title: str
    key: object
    essential: bool = False  # it stores the user's work, so Cancel passes it by and quitting waits for it
    fraction: float = 0.0
    detail: str = ""
    cancel: threading.Event = field(default_factory=threading.Event)


class Jobs(QObject):
    """Runs each job on a thread of its own. All callbacks come on the GUI thread."""

    changed = Signal()  # a job began, advanced or ended
    failed = Signal(Exception)  # an error that no job's owner took
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: dict[Job, threading.Thread] = {}
        self._closed = False
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> list[Job]:
        return [job for job in self._threads if not job.cancel.is_set()]

    @property
    def idle(self) -> bool:
        return not self._threads

    def start(
        self,
        title: str,
        work: Callable[[], Any],
        done: Callable[[Any], object] | None = None,
        *,
        refused: Callable[[InputError], object] | None = None,
        ended: Callable[[], object] | None = None,
        key: object = None,
        essential: bool = False,
    ) -> Job:
        """Run `work` and hand its result to `done`. If it returns an iterator, `done` gets every item.

        `refused` takes an InputError, which otherwise goes to `failed` like any other error. `ended` is
        called however the job ends. A job cancels and silences an earlier one with the same `key`.
        """
        for earlier in self._threads:
            if key is not None and earlier.key == key:
                earlier.cancel.set()
                earlier.key = _SUPERSEDED
        job = Job(title, key, essential)
        arguments = (job, work, done, refused, ended)
        self._threads[job] = threading.Thread(target=self._run, args=arguments, name=title, daemon=True)
        self._threads[job].start()
        self.changed.emit()
        return job

    def cancel(self, key: object = None) -> None:
        """Cancel the jobs with this key, or all."""
        for job in self._threads:
            if key is None or job.key == key:
                job.cancel.set()
        self.changed.emit()

    def on_gui_thread(self, call: Callable[[], T]) -> T:
        """For a job that needs a widget: it waits for the result, and can be cancelled meanwhile."""
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(call())
            except Exception as error:
                future.set_exception(error)

        self._post(run)
        while not wait([future], _PROGRESS_INTERVAL).done:
            checkpoint()
        return future.result()

    def close(self, patience: float = 3.0) -> None:
        """Cancel everything, wait a little, and ignore whatever comes later."""
        self._closed = True
        self.cancel()
        deadline = time.monotonic() + patience
        for thread in self._threads.values():
            thread.join(max(deadline - time.monotonic(), 0))

    def _run(
        self,
        job: Job,
        work: Callable[[], Any],
        done: Callable[[Any], object] | None,
        refused: Callable[[InputError], object] | None,
        ended: Callable[[], object] | None,
    ) -> None:
        try:
            with watched_by(Watcher(self._progress_of(job), job.cancel)):
                result = work()
                for item in result if isinstance(result, Iterator) else [result]:
                    self._deliver(job, done, item)
        except Cancelled:
            pass
        except InputError as error:
            self._deliver(job, refused or self.failed.emit, error)
        except Exception as error:
            self._deliver(job, self.failed.emit, error)
        self._post(lambda: self._finish(job, ended))

    def _progress_of(self, job: Job) -> Callable[[float, str], None]:
        shown_at = 0.0

        def progress(fraction: float, detail: str) -> None:
            nonlocal shown_at
            job.fraction, job.detail = fraction, detail
            if time.monotonic() - shown_at > _PROGRESS_INTERVAL:
                shown_at = time.monotonic()
                self._post(self.changed.emit)

        return progress

    def _deliver(self, job: Job, receiver: Callable[[Any], object] | None, value: object) -> None:
        if receiver:
            self._post(lambda: job.cancel.is_set() or receiver(value))

    def _finish(self, job: Job, ended: Callable[[], object] | None) -> None:
        del self._threads[job]
        if ended and job.key is not _SUPERSEDED:
            ended()
        self.changed.emit()

    def _post(self, call: Callable[[], object]) -> None:
        if not self._closed:
            self._posted.emit(call)

    def _call(self, call: Callable[[], object]) -> None:
        if not self._closed:
            call()
