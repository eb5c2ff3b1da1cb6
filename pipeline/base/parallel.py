"""Using every core on threads, without oversubscribing BLAS."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar

from .progress import checkpoint, report

Item = TypeVar("Item")
Out = TypeVar("Out")

MAX_THREADS = 8  # each holds a fold's copy of the features
_QUICK = 0.02  # seconds
_lock = threading.Lock()
_users = 0
_worker = threading.local()


def parallel_map(
    work: Callable[[Item], Out], items: Sequence[Item], one_thread: bool = False, reports: bool = True
) -> list[Out]:
    """`work` on each item, in order, with progress if it `reports`. Inside another such map it simply loops."""

    def checked(item: Item) -> Out:
        checkpoint()
        return work(item)

    if len(items) < 2 or getattr(_worker, "busy", False):
        return [checked(item) for item in items]
    with one_blas_thread_each() as threads:
        # Three folds on two cores end soonest if all run at once; otherwise one core waits for the last.
        threads = len(items) if threads == os.cpu_count() and len(items) < min(2 * threads, MAX_THREADS) else threads
        pool = ThreadPoolExecutor(1 if one_thread else threads, initializer=setattr, initargs=(_worker, "busy", True))
        try:
            futures = [pool.submit(copy_context().run, checked, item) for item in items]
            for done, future in enumerate(futures):
                if reports:
                    report(done / len(items))
                future.result()
            return [future.result() for future in futures]
        finally:
            pool.shutdown(cancel_futures=True)


def adaptive_map(work: Callable[[Item], Out], items: Sequence[Item]) -> list[Out]:
    """`parallel_map`, but on one thread if the first item is so quick that threads would only queue for Python."""
    with one_blas_thread_each():
        start = time.thread_time()
        first = work(items[0])
        is_quick = time.thread_time() - start < _QUICK
    return [first, *parallel_map(work, items[1:], one_thread=is_quick)]


@cache
def _blas() -> tuple[Any, int]:
    """BLAS, and the threads it was allowed. That figure honours the user's and joblib's limits."""
    import scipy.linalg  # noqa: F401  (brings a BLAS of its own, which must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    blas = ThreadpoolController().select(user_api="blas")
    if allowed := [library["num_threads"] for library in blas.info()]:
        return blas, max(allowed)
    from joblib import cpu_count  # late, since it is slow to load and seldom needed

    return blas, cpu_count()


@contextmanager
def one_blas_thread_each() -> Iterator[int]:
    """The limit is the whole process's, so the last of several jobs lifts it."""
    global _users
    with _lock:
        blas, threads = _blas()
        _users += 1
        blas.limit(limits=1)
    try:
        yield min(threads, MAX_THREADS)
    finally:
        with _lock:
            _users -= 1
            if not _users:
                blas.limit(limits=threads)
