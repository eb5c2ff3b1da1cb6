"""What an experiment yields: tables, charts and notices, all of plain JSON values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from ...base.errors import Notice
from ...base.tables import Table


@dataclass(frozen=True)
class Chart:
    """A figure as words and numbers, so that `Chart(**json.loads(json.dumps(asdict(chart))))` is the same chart.

    In `lines` and `signals` each series has a value, or None, for every number in `x`; in `bars`, for every name in
    `x`. In `boxes` each series is one box. In a `tree`, `x` names the classes, and the nodes of `tree` are
    {"text": …, "children": [yes, no]} or, at a leaf, {"text": …, "class": its index}.
    `intervals` has, for some of the series, a [low, high] or None for each value.
    """

    title: str
    kind: str
    x_label: str = ""
    y_label: str = ""
    x: Sequence[float | str] = field(default_factory=list)
    series: Mapping[str, Sequence[float | None]] = field(default_factory=dict)
    caption: str = ""
    chance: float | None = None  # given where the values are accuracies
    log_x: bool = False
    log_y: bool = False
    tree: Mapping[str, Any] = field(default_factory=dict)
    intervals: Mapping[str, Sequence[Sequence[float] | None]] = field(default_factory=dict)
    counts: Mapping[str, Sequence[int | None]] = field(default_factory=dict)  # such as "Trials", for each name in `x`
    warnings: Sequence[str] = field(default_factory=list)  # the experiment's, for a picture that stands alone

    def table(self) -> Table:
        """The numbers that are drawn."""
        if self.kind == "tree":
            return Table(["Answers so far", "Node"], list(_nodes(self.tree, [])), self.title)
        if self.kind == "boxes":
            rows = [[name, value] for name, values in self.series.items() for value in values]
            return Table([self.x_label, self.y_label], rows, self.title)
        columns: list[tuple[str, Sequence[Any]]] = [(self.x_label, self.x), *self.series.items()]
        for name, intervals in self.intervals.items():
            columns.append((f"{name}, low", [interval and interval[0] for interval in intervals]))
            columns.append((f"{name}, high", [interval and interval[1] for interval in intervals]))
        names, values = zip(*columns, *self.counts.items(), strict=True)
        return Table(list(names), [list(row) for row in zip(*values, strict=True)], self.title)


@dataclass(frozen=True)
class ScoreTable(Table):
    """People see balanced accuracies. Programs also get each row's `plain` ones, under the keys that they rely on."""

    plain: Sequence[Mapping[str, Any]] = ()

    def records(self) -> list[dict[str, Any]]:
        return [{**shown, **plain} for shown, plain in zip(super().records(), self.plain, strict=True)]


def _nodes(node: Mapping[str, Any], answers: list[str]) -> Iterator[list[str]]:
    yield [", ".join(answers) or "root", node["text"].replace("\n", " ")]
    for answer, child in zip(("yes", "no"), node.get("children", ()), strict=False):
        yield from _nodes(child, [*answers, answer])


Finding = Table | Chart | Notice
_KINDS = {"scores": ScoreTable, "table": Table, "chart": Chart, "notice": Notice}


def latest(findings: Iterable[Finding]) -> list[Finding]:
    """Each finding once. A table or chart that comes again under the same title has grown, and keeps its place."""
    return list({found if isinstance(found, Notice) else found.title: found for found in findings}.values())


def as_json(finding: Finding) -> dict[str, Any]:
    name = next(name for name, kind in _KINDS.items() if isinstance(finding, kind))
    return {name: asdict(finding)}


def from_json(stored: Mapping[str, Any]) -> Finding:
    ((name, fields),) = stored.items()
    return _KINDS[name](**fields)
