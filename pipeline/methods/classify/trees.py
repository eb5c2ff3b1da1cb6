"""Decision trees: what CART and QUEST share, and CART."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..splits import best_option
from ..storing import stored_as
from .base import Classifier

LEAF = -1
_COSTS = (0.08, 0.04, 0.02, 0.01, 0.005, 0.001)  # of a leaf, as a share of the trials; simplest tree first


@stored_as("tree")
@dataclass(frozen=True, eq=False)
class Tree:
    """One entry a node. Node 0 is the root, and children come after their parent."""

    feature: np.ndarray  # LEAF at a leaf
    threshold: np.ndarray  # values up to it go to the first child
    children: np.ndarray  # (nodes, 2)
    counts: np.ndarray  # (nodes, classes): the training trials that reach the node

    def leaves(self, Z: np.ndarray) -> np.ndarray:
        node = np.zeros(len(Z), dtype=int)
        for _ in self.feature:  # no path is longer than this
            rows = np.flatnonzero(self.feature[node] != LEAF)
            if not len(rows):
                break
            at = node[rows]
            node[rows] = self.children[at, (Z[rows, self.feature[at]] > self.threshold[at]).astype(int)]
        return node

    def features_below(self, node: int = 0) -> set[int]:
        """Those that its branches ask about. What was pruned away is still in the arrays, but is never reached."""
        if self.feature[node] == LEAF:
            return set()
        return {int(self.feature[node])}.union(*map(self.features_below, self.children[node]))

    def pruned(self, leaf_cost: float) -> "Tree":
        """The smallest subtree that minimises the share of errors plus `leaf_cost` for every leaf."""
        cost = (self.counts.sum(axis=1) - self.counts.max(axis=1)) / self.counts[0].sum() + leaf_cost
        feature = self.feature.copy()
        for node in np.flatnonzero(feature != LEAF)[::-1]:
            if (below := cost[self.children[node]].sum()) < cost[node]:
                cost[node] = below
            else:
                feature[node] = LEAF
        return Tree(feature, self.threshold, self.children, self.counts)


@dataclass(frozen=True)
class Node:
    """A node as people read it. A branch asks whether `feature` is at most `threshold`: yes, then no."""

    counts: tuple[int, ...]
    feature: str = ""
    threshold: float = 0.0
    children: tuple["Node", ...] = ()

    def lines(self, classes: Sequence[str], indent: str = "") -> Iterator[str]:
        if not self.children:
            yield f"{indent}→ {classes[int(np.argmax(self.counts))]} ({max(self.counts)} of {sum(self.counts)})"
        for sign, child in zip(("≤", ">"), self.children, strict=False):
            yield f"{indent}{self.feature} {sign} {self.threshold:.3g}"
            yield from child.lines(classes, indent + "    ")


class TreeClassifier(Classifier):
    """Grows a tree, then prunes it by cost-complexity, at a cost chosen in inner folds."""

    def __init__(self, depth: int = 8, prune: bool = True) -> None:
        self.depth = depth
        self.prune = prune

    @property
    def features_used(self) -> list[int]:
        """A tree of one leaf uses none, but a model must take some electrode."""
        return sorted(self.tree_.features_below()) or [0]

    def root(self, names: Sequence[str], node: int = 0) -> Node:
        """The fitted tree, with these names for its features and thresholds in their own units."""
        tree = self.tree_
        counts, feature = tuple(tree.counts[node].tolist()), int(tree.feature[node])
        if feature == LEAF:
            return Node(counts)
        threshold = float(tree.threshold[node] / self.gain_[feature] + self.mean_[feature])
        return Node(counts, names[feature], threshold, tuple(self.root(names, i) for i in tree.children[node]))

    def _fit(self, Z: np.ndarray, y: np.ndarray) -> None:
        def predict(train: np.ndarray) -> list[np.ndarray]:
            grown = self._grow(Z[train], y[train])
            return [grown.counts[grown.pruned(cost).leaves(Z[~train])].argmax(axis=1) for cost in _COSTS]

        grown = self._grow(Z, y)
        self.tree_ = grown.pruned(_COSTS[best_option(y, predict)]) if self.prune else grown

    def _evidence(self, Z: np.ndarray) -> np.ndarray:
        return np.log(self.tree_.counts[self.tree_.leaves(Z)] + 1.0)

    def _grow(self, Z: np.ndarray, y: np.ndarray) -> Tree:
        raise NotImplementedError


class Cart(TreeClassifier):
    def _grow(self, Z: np.ndarray, y: np.ndarray) -> Tree:
        from sklearn.tree import DecisionTreeClassifier

        tree = DecisionTreeClassifier(max_depth=self.depth, min_samples_split=5, random_state=0).fit(Z, y).tree_
        counts = np.rint(tree.value[:, 0] * tree.n_node_samples[:, None]).astype(int)
        children = np.column_stack([tree.children_left, tree.children_right])
        return Tree(np.maximum(tree.feature, LEAF), tree.threshold.copy(), children, counts)
