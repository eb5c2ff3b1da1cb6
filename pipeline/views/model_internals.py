"""What a fitted method has learnt, where that can be drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.tables import Table
from ..eeg.trials import Trials
from ..evaluate.tree_words import DCT_NODES, ONE_LEAF
from ..methods.classify.trees import Node
from ..methods.features.spectra import DctSummary

TREE, WEIGHTS, NETWORK = "tree", "weights", "network"


@dataclass(frozen=True, eq=False)
class Curves:
    x_label: str
    y_label: str
    x: np.ndarray
    lines: dict[str, np.ndarray]

    def table(self) -> Table:
        columns = [name if name == self.y_label else f"{name}: {self.y_label}" for name in self.lines]
        return Table((self.x_label, *columns), np.column_stack([self.x, *self.lines.values()]).tolist())


def parts_of(decoder: Any) -> list[str]:
    """Which of TREE, WEIGHTS and NETWORK this decoder has."""
    has = {
        TREE: hasattr(_judge(decoder), "root"),
        WEIGHTS: hasattr(decoder.reduction, "freqs_") and hasattr(decoder.reduction, "weights_"),
        NETWORK: hasattr(decoder.reduction, "reconstruct"),
    }
    return [part for part, present in has.items() if present]


def tree_of(decoder: Any, channels: Sequence[str]) -> Node:
    return _judge(decoder).root(decoder.feature_names(channels))


def about_tree(decoder: Any, channels: Sequence[str]) -> str:
    """What its picture would leave a reader to guess."""
    if not tree_of(decoder, channels).children:
        return ONE_LEAF
    return DCT_NODES if isinstance(decoder.features, DctSummary) else ""


def tree_table(root: Node, classes: Sequence[str]) -> Table:
    def rows(node: Node, path: tuple[str, ...]) -> Iterator[tuple[object, ...]]:
        question = (node.feature, node.threshold) if node.children else (None, None)
        yield (", ".join(path) or "root", *question, *node.counts)
        for answer, child in zip(("yes", "no"), node.children, strict=False):
            yield from rows(child, (*path, answer))

    return Table(("Answers so far", "Feature", "At most", *classes), list(rows(root, ())))


def spectral_weights(decoder: Any) -> Curves:
    lines = {f"Filter {i}": weights for i, weights in enumerate(decoder.reduction.weights_, 1)}
    return Curves("Frequency (Hz)", "Weight", decoder.reduction.freqs_, lines)


def error_curve(decoder: Any) -> Curves:
    errors, label = decoder.reduction.errors_, "Error / input variance"
    return Curves("Iteration", label, np.arange(len(errors)), {label: errors})


def reconstruction(decoder: Any, trials: Trials, trial: int, electrode: str) -> Curves:
    """One electrode of one trial, as it goes into the network and as it comes out."""
    F, row = decoder.features(trials.X[trial : trial + 1]), trials.channels.index(electrode)
    output = decoder.reduction.reconstruct(F)[0, row]
    times = trials.window[0] + np.arange(F.shape[2]) / trials.sfreq
    lines = {"Input": F[0, row, -len(output) :], "Reconstruction": output}
    return Curves("Time from the cue (s)", f"{electrode} (µV)", times[-len(output) :], lines)


def _judge(decoder: Any) -> Any:
    return decoder.classifier.classifier_ if decoder.judges_samples else decoder.classifier
