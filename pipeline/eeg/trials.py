"""Labelled windows of EEG, ready for a method."""

import hashlib
import json
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..base.errors import InputError, Notice
from .choices import Choice
from .montage import Layout, Position, match_channels
from .recording import Passband
from .sharing import joined_groups, rebuilt_starts


@dataclass(frozen=True, eq=False)
class Trials:
    """Trials in the order in which they were recorded. Build them with `cut_trials` or `trials_from_array`.

    `X` is (trials, channels, samples) in unfiltered µV, and `y` (trials) has indices into `classes`.
    They also have `channels`, `sfreq` (Hz) and `window` (seconds from the event).
    """

    X: np.ndarray  # (trials, channels, samples) in µV, unfiltered
    y: np.ndarray  # indices into `classes`
    classes: tuple[str, ...]
    sfreq: float
    channels: tuple[str, ...]
    window: tuple[float, float]  # seconds from the event
    run: np.ndarray  # the index of each trial's recording
    onset: np.ndarray  # the sample of its event in that recording, at the recording's own rate
    group: np.ndarray  # slices of one trial share a group, and so a fold
    eog: np.ndarray  # (trials, rows, samples): the EOG, and electrodes by the eyes that are not among `channels`
    eog_names: tuple[str, ...] = ()
    events: Mapping[str, str] = field(default_factory=dict)  # event label → class
    placed: Mapping[str, Position] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    participants: frozenset[str] = frozenset()  # the codes that the recordings carry
    run_names: tuple[str, ...] = ()  # by run, as are the next two
    run_days: tuple[str, ...] = ()  # labels that sort in time; empty where the days are not known
    run_tasks: tuple[int, ...] = ()  # for a screening run, how many tasks it offered to choose from; else 0
    run_starts: tuple[tuple[int, ...], ...] = ()  # for a file that holds several runs, where the later ones begin
    disjoint: bool = False  # whether the slices of each trial stay inside its own label
    run_rates: tuple[float, ...] = ()  # by run, the rate before resampling to `sfreq`
    passband: Passband = field(default_factory=Passband)  # what every run still holds, after its earlier filters
    are_flashes: bool = False  # two classes of events that come several a second
    run_choices: tuple[tuple[Choice, ...], ...] = ()  # by run, the choices that its flashes belong to

    @classmethod
    def of(cls, X: np.ndarray, labels: Iterable[object], sfreq: float, channels: Iterable[str]) -> "Trials":
        """Trials of one run from an array (trials, channels, samples) in µV and a label for each."""
        X, channels = np.asarray(X, dtype=float), tuple(channels)
        classes, y = np.unique(np.asarray(list(labels)), return_inverse=True)
        if X.ndim != 3 or X.shape[:2] != (len(y), len(channels)):
            raise InputError(
                f"The array is {X.shape}, but there are {len(y)} labels and {len(channels)} channel names. "
                "Give it as (trials, channels, samples)."
            )
        names, order = tuple(map(str, classes)), np.arange(len(y))
        return cls(
            X,
            y,
            names,
            float(sfreq),
            channels,
            (0.0, X.shape[2] / sfreq),
            run=np.zeros_like(order),
            onset=order * X.shape[2],
            group=order,
            eog=X[:, :0],
            events={name: name for name in names},
        )

    def __len__(self) -> int:
        return len(self.y)

    @property
    def layout(self) -> Layout:
        """The rate in Hz, the channels and their places."""
        return Layout(self.sfreq, self.channels, self.placed)

    @property
    def seconds(self) -> float:
        """The length of one trial."""
        return self.X.shape[2] / self.sfreq

    @property
    def resampled_onset(self) -> np.ndarray:
        """`onset` in samples at `sfreq`, to compare with the length of a trial or to turn into seconds."""
        if all(rate == self.sfreq for rate in self.run_rates):
            return self.onset
        return np.rint(self.onset * (self.sfreq / np.array(self.run_rates))[self.run]).astype(int)

    def counts(self) -> dict[str, int]:
        """How many trials each class has."""
        return dict(zip(self.classes, np.bincount(self.y, minlength=len(self.classes)).tolist(), strict=True))

    @property
    def slices(self) -> int:
        """Into how many pieces each trial was cut."""
        return int(np.bincount(self.group).max())

    @property
    def first_slices(self) -> np.ndarray:
        """The index of each trial's first piece, for counting a sliced trial once."""
        return np.unique(self.group, return_index=True)[1]

    @cached_property
    def hidden_starts(self) -> np.ndarray | None:
        """If trials share samples though their onsets do not say so: where each begins, on a line of time."""
        starts = None if self.are_flashes else rebuilt_starts(self.X, self.sfreq)
        if starts is None:
            return None
        order = np.argsort(starts, kind="stable")
        overlaps = np.diff(starts[order]) < self.X.shape[2]
        are_near = np.abs(np.diff(self.resampled_onset[order])) < self.X.shape[2] * self.slices
        return starts if np.any(overlaps & ~(are_near & (np.diff(self.run[order]) == 0))) else None

    @cached_property
    def units(self) -> np.ndarray:
        """Like `group`, but also joining the copies and the overlapping windows of one trial. Each unit counts once."""
        if self.hidden_starts is None:
            return self.group
        return joined_groups(self.hidden_starts, self.X.shape[2], self.y, self.group)

    @property
    def first_of_units(self) -> np.ndarray:
        """The index of one trial of each unit, in the order of time."""
        return np.unique(self.units, return_index=True)[1]

    def fingerprints(self) -> list[str]:
        """Equal for trials of the same samples, and of no use for rebuilding them."""
        return [hashlib.sha256(trial.astype("<f4").tobytes()).hexdigest()[:12] for trial in self.X]

    @cached_property
    def identity(self) -> str:
        """Equal for the same samples with the same classes in the same order, and for nothing else."""
        order = [values.tolist() for values in (self.y, self.run, self.onset, self.group)]
        facts = [self.fingerprints(), order, self.classes, self.channels, self.sfreq, self.run_days]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    @property
    def day(self) -> np.ndarray:
        """Each trial's day, counted from 0."""
        if not any(self.run_days):
            return np.zeros(len(self), dtype=int)
        return np.unique(np.array(self.run_days)[self.run], return_inverse=True)[1]

    @property
    def choices(self) -> np.ndarray:
        """For each trial, among how many sets of classes its run let the user choose these. Mostly 1."""
        ways = [max(math.comb(tasks, len(self.classes)), 1) for tasks in self.run_tasks]
        return np.array(ways)[self.run] if any(self.run_tasks) else np.ones(len(self), dtype=int)

    @property
    def part(self) -> np.ndarray:
        """Like `run`, but counting each of the runs inside one file."""
        if not any(self.run_starts):
            return self.run
        inner = [bisect_right(self.run_starts[run], onset) for run, onset in zip(self.run, self.onset, strict=True)]
        return self.run * (max(inner) + 1) + inner

    @property
    def ask(self) -> np.ndarray:
        """For each flash, the number of its choice, counted over all runs. -1 for one that belongs to none."""
        choices = [(run, choice) for run, own in enumerate(self.run_choices) for choice in own]
        known = {(run, turn.sample): at for at, (run, choice) in enumerate(choices) for turn in choice.turns}
        return np.array([known.get(key, -1) for key in zip(self.run.tolist(), self.onset.tolist(), strict=True)], int)

    def take(self, index: np.ndarray) -> "Trials":
        """Only these trials."""
        per_trial = ("X", "y", "run", "onset", "group", "eog")
        return replace(self, **{name: getattr(self, name)[index] for name in per_trial})

    def pick(self, channels: Iterable[str]) -> "Trials":
        """Only these channels, in this order."""
        rows, missing = match_channels(channels, self.channels)
        if missing:
            raise InputError(f"There is no channel {', '.join(missing)}. Choose from {', '.join(self.channels)}.")
        return replace(self, X=self.X[:, rows], channels=tuple(self.channels[row] for row in rows))

    def of_classes(self, classes: Iterable[str]) -> "Trials":
        """Only the trials of these classes."""
        classes = tuple(classes)
        renumbered = np.array([classes.index(name) if name in classes else -1 for name in self.classes])[self.y]
        events = {label: name for label, name in self.events.items() if name in classes}
        return replace(self, y=renumbered, classes=classes, events=events).take(renumbered >= 0)


def rest_among(classes: Iterable[str]) -> str | None:
    return next((name for name in classes if name.casefold() in ("rest", "idle", "baseline", "relax")), None)
