"""Somebody's estimator as the steps of a decoder."""

import ctypes
import inspect
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...base.errors import InputError, NotApplicable
from ...base.progress import checkpoint
from ...eeg.montage import Layout
from ..plan import Outside
from ..reduce.base import Reduction
from ..step import Step
from .loading import described, source_of

_POLL = 0.1  # seconds from one look at Cancel to the next
_ROUNDING = 0.01  # by which a trial's probabilities may miss a sum of 1; half precision needs that much


def cannot_be_saved(name: str) -> InputError:
    return InputError(
        f"{name} is an outside method, so it can be compared but not saved: a model file holds only data, never code. "
        "Fit it in your own program, or choose one of EEG Sieve's methods."
    )


@dataclass(frozen=True)
class Unfiltered:
    """(trials, channels, samples), as they were cut."""

    sfreq: float

    def __call__(self, X: np.ndarray) -> np.ndarray:
        return X


class Unreduced(Reduction):
    def transform(self, F: np.ndarray) -> np.ndarray:
        return F


class Guarded(Step):
    """Fits a fresh copy of the estimator. Whatever goes wrong with it becomes NotApplicable.

    `feature_count_` is how many numbers the last step of a pipeline gets, or 0 if that is not known.
    """

    def __init__(self, method: Outside, layout: Layout, time_limit: float) -> None:
        self.method = method
        self.layout = layout
        self.time_limit = time_limit  # seconds, for each call

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        if not self.method.is_loaded:
            raise NotApplicable("Its code is not loaded, as a workspace keeps only the name. Use “Add a method…”.")
        self.classes_ = np.unique(y)
        _in_time(lambda: self._fit(X.copy(), y.copy()), self.time_limit, "training")
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """(trials, classes)"""
        return _in_time(lambda: self._probabilities(X.copy()), self.time_limit, "predicting")

    def _fit(self, X: np.ndarray, y: np.ndarray) -> None:
        self.estimator_ = _fresh(source_of(self.method), self.layout)
        self.estimator_.fit(X, y)
        steps = getattr(self.estimator_, "steps", ())
        self.feature_count_ = int(getattr(steps[-1][1], "n_features_in_", 0)) if len(steps) > 1 else 0

    def _probabilities(self, X: np.ndarray) -> np.ndarray:
        estimator, classes = self.estimator_, self.classes_
        if not hasattr(estimator, "predict_proba"):
            decisions = np.asarray(estimator.predict(X))
            if decisions.shape != (len(X),) or not np.isin(decisions, classes).all():
                raise NotApplicable("Its `predict` must give one of the classes that it learnt for each trial.")
            return (decisions[:, None] == classes).astype(float)
        found = _checked(np.asarray(estimator.predict_proba(X), dtype=float), (len(X), len(classes)))
        order = np.asarray(getattr(estimator, "classes_", classes))
        if sorted(order.tolist()) != classes.tolist():
            raise NotApplicable("Its `classes_` are not the classes that it was given.")
        return found[:, np.argsort(order)]


def _fresh(source: Any, layout: Layout) -> Any:
    """A class or function is told `sfreq` and `channels` if it has arguments of those names."""
    from sklearn.base import clone  # late, since loading a model must not wait for scikit-learn

    if isinstance(source, type) or not hasattr(source, "fit"):
        facts, wanted = {"sfreq": layout.sfreq, "channels": list(layout.channels)}, inspect.signature(source).parameters
        source = source(**{name: value for name, value in facts.items() if name in wanted})
    return clone(source, safe=False)


def _checked(found: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    if found.shape != shape:
        raise NotApplicable(f"Its `predict_proba` gave the shape {found.shape}, not {shape} for (trials, classes).")
    if not np.isfinite(found).all():
        raise NotApplicable("Its `predict_proba` gave NaN or inf.")
    if found.min() < 0 or np.abs(found.sum(axis=1) - 1).max() > _ROUNDING:
        raise NotApplicable("Its `predict_proba` gave no probabilities: each row must be from 0 to 1, and sum to 1.")
    return found


def _in_time(call: Callable[[], Any], seconds: float, doing: str) -> Any:
    """On a thread of its own, which is left behind if it hangs or the user cancels."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:  # even `sys.exit()` is only this method's fault
            outcome.set_exception(error)

    thread = threading.Thread(target=run, name="outside method", daemon=True)
    deadline = time.monotonic() + seconds
    checkpoint()
    thread.start()
    try:
        while not wait([outcome], _POLL).done:
            checkpoint()
            if time.monotonic() > deadline:
                raise NotApplicable(
                    f"It was stopped after {seconds:g} s of {doing} in one round. "
                    "If it needs longer, raise its time limit (--set outside.time_limit=SECONDS)."
                )
    finally:
        if not outcome.done():
            _interrupt(thread)
    if (error := outcome.exception()) is None or isinstance(error, NotApplicable):
        return outcome.result()
    logging.getLogger("eegsieve").info("An outside method failed", exc_info=error)
    raise NotApplicable(f"It failed while {doing}: {described(error)}") from error


def _interrupt(thread: threading.Thread) -> None:
    """Ends it as soon as it runs Python again, so that an endless loop does not keep a core busy."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit))
