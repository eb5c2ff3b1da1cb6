"""What a point of Teli and Anderson's grid gave, and their Figures 2 to 5 drawn from such points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from ...base.wording import counted
from ...eeg.trials import Trials
from ..statistics import balanced_accuracy
from .findings import Chart

JUDGES = ("qda", "lda", "svm", "mlp")
_ACCURACY = "Held-out samples right, balanced"
_SHOWN_SECONDS = 1


@dataclass(frozen=True)
class Point:
    trainer: str  # empty without a network
    lags: int
    size: int

    @property
    def description(self) -> str:
        return f"{self.trainer.upper() or 'No network'}, {counted(self.lags, 'lag')}"


@dataclass(frozen=True, eq=False)
class Outcome:
    point: Point
    votes: Mapping[str, np.ndarray] = field(default_factory=dict)  # each classifier's confusion table of samples
    rows: Mapping[str, int] = field(default_factory=dict)  # the samples that each learner trained on
    available: int = 0  # the samples that they were drawn from
    components: int = 0  # the principal components that stood in for the channels, if any did
    error: float | None = None  # the network's, on the test samples, where the input's variance is 1
    signals: np.ndarray | None = None  # the first channel of a test trial, and its reconstruction
    problem: str = ""

    @property
    def shares(self) -> dict[str, float]:
        """Of the test samples that each classifier got right, counting each class alike."""
        return {judge: balanced_accuracy(confusion) for judge, confusion in self.votes.items()}

    @property
    def plain_shares(self) -> dict[str, float]:
        return {judge: float(np.trace(confusion) / confusion.sum()) for judge, confusion in self.votes.items()}

    @property
    def stand_in(self) -> str:
        return counted(self.components, "principal component") if self.components else ""

    @property
    def substitutions(self) -> str:
        """Where this departs from the paper, which trains on every sample of every channel."""
        fewer = groupby((name for name in self.rows if self.rows[name] < self.available), self.rows.get)
        drawn = ", ".join(f"{'/'.join(names)} on {count}" for count, names in fewer)
        parts = [
            self.stand_in and f"{self.stand_in} for the channels",
            drawn and f"{drawn} of {self.available} samples",
        ]
        return "; ".join(filter(None, parts)) or "none"


def so_far(outcomes: Sequence[Outcome], trials: Trials) -> Iterator[Chart]:
    """The charts that the last group of outcomes completes or adds to."""
    chance = 1 / len(trials.classes)
    last, scored = outcomes[-1].point, [outcome for outcome in outcomes if outcome.shares]
    unreduced = [outcome for outcome in scored if not outcome.point.trainer]
    reduced = [outcome for outcome in scored if last.trainer and outcome.point.trainer == last.trainer]
    if unreduced and not last.trainer:
        lags = [outcome.point.lags for outcome in unreduced]
        title, caption = "Accuracy against lags, without a network (Figure 4)", _departures(unreduced)
        yield Chart(title, "lines", "Lags", _ACCURACY, lags, _by_judge(unreduced), caption, chance)
    if group := [outcome for outcome in reduced if outcome.point.lags == last.lags]:
        sizes = [outcome.point.size for outcome in group]
        title = f"Accuracy against bottleneck size: {last.description}{' (Figure 3)' if last.trainer == 'scg' else ''}"
        yield Chart(title, "lines", "Bottleneck units", _ACCURACY, sizes, _by_judge(group), _departures(group), chance)
        yield _boxes(unreduced, reduced, chance)
        yield _errors(reduced)
        yield _reconstruction([outcome for outcome in scored if outcome.point.trainer], trials)


def _by_judge(outcomes: Sequence[Outcome], prefix: str = "") -> dict[str, list[float]]:
    return {prefix + judge.upper(): [outcome.shares[judge] for outcome in outcomes] for judge in JUDGES}


def _departures(outcomes: Sequence[Outcome]) -> str:
    """From the paper, which trains on every sample of every channel."""
    sentences, caps = [], {}
    for outcome in outcomes:
        caps |= {name: count for name, count in outcome.rows.items() if count < outcome.available}
    if caps:
        groups = groupby(caps, caps.get)
        drawn = ", ".join(f"{'/'.join(names)} {count}" for count, names in groups)
        most = max(outcome.available for outcome in outcomes)
        sentences.append(f"Unlike the paper's, training was capped: of up to {most} samples, {drawn}.")
    if some := dict.fromkeys(f"{o.components} at {o.point.lags} lags" for o in outcomes if o.components):
        sentences.append(f"Principal components stand in for the channels: {', '.join(some)}.")
    return " ".join(sentences)


def _boxes(unreduced: Sequence[Outcome], reduced: Sequence[Outcome], chance: float) -> Chart:
    trainer, lags = reduced[0].point.trainer, list(dict.fromkeys(outcome.point.lags for outcome in reduced))
    alike = [outcome for outcome in unreduced if outcome.point.lags in lags]
    title = (
        f"Each classifier with and without the network: {trainer.upper()} (Figure 2{'a' if trainer == 'lm' else 'b'})"
    )
    caption = f"R- is on the bottleneck's output. Over all sizes, and {', '.join(map(str, lags))} lags."
    series = _by_judge(alike) | _by_judge(reduced, "R-")
    return Chart(
        title, "boxes", "Classifier", _ACCURACY, [], series, f"{caption} {_departures(reduced)}".strip(), chance
    )


def _errors(reduced: Sequence[Outcome]) -> Chart:
    errors = {(outcome.point.lags, outcome.point.size): outcome.error for outcome in reduced}
    lags, sizes = (sorted(set(values)) for values in zip(*errors, strict=True))
    series = {counted(each, "lag"): [errors.get((each, size)) for size in sizes] for each in lags}
    title = f"Test error against bottleneck size: {reduced[0].point.trainer.upper()}"
    caption = f"The training input has a variance of 1. {_departures(reduced)}".strip()
    return Chart(title, "lines", "Bottleneck units", "Mean squared error", sizes, series, caption)


def _reconstruction(reduced: Sequence[Outcome], trials: Trials) -> Chart:
    """By the widest bottleneck, at the fewest lags."""
    outcome = max(reduced, key=lambda each: (each.point.size, -each.point.lags))
    assert outcome.signals is not None
    shown = outcome.signals[:, : round(_SHOWN_SECONDS * trials.sfreq)]
    times = trials.window[0] + (outcome.point.lags - 1 + np.arange(shown.shape[1])) / trials.sfreq
    true, rebuilt = ([None if np.isnan(value) else value for value in signal] for signal in shown.tolist())
    caption = (
        f"A test trial; {outcome.point.description}, {counted(outcome.point.size, 'unit')}. {_departures([outcome])}"
    )
    title, series = "The reconstructed signal over the true one (Figure 5)", {"True": true, "Reconstructed": rebuilt}
    return Chart(title, "signals", "Time (s)", f"{trials.channels[0]} (µV)", times.tolist(), series, caption.strip())
