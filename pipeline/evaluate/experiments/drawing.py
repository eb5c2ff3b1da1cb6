"""Drawing a Chart. The window shows the same drawing that is saved, in its own colours and size."""

import io
import textwrap
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .findings import Chart

_lock = threading.Lock()  # matplotlib's settings are the whole process's
_MARKERS = "os^DvP"
_POINTS = 10  # the size of the text
_FEW_TICKS = 12
_NARROW = 5.0  # inches, under which the text is smaller and the legend goes on top
_LINE = 0.15  # inches that a line of the caption takes
_HELD_OUT, _TRAINING = ", held out", ", training"  # the endings of two series that are of one method


@dataclass(frozen=True)
class Look:
    """By default, for paper."""

    inches: tuple[float, float] = (7.5, 4.6)
    dpi: float = 200
    paper: str = "#ffffff"
    ink: str = "#1b1f24"
    muted: str = "#646b76"
    colours: tuple[str, ...] = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")  # Okabe and Ito's
    captioned: bool = True  # or else the title, caption and warnings are only in the file's description
    warned: bool = True  # the window has the warnings in its banner

    def colour(self, index: int) -> str:
        return self.colours[index % len(self.colours)]


def picture(chart: Chart, kind: str = "png", look: Look | None = None) -> bytes:
    """The chart as `png` or `svg`. A large tree takes more room than `look` gives."""
    from matplotlib import rc_context  # late, since it takes half a second
    from matplotlib.figure import Figure

    look, contents = look or Look(), io.BytesIO()
    with _lock, rc_context(_style(chart, look)):
        width, height = _tree_inches(chart, look) if chart.kind == "tree" else look.inches
        caption = _caption(chart, look)
        if look.captioned and look.warned:  # however much there is to say, the chart keeps two thirds of its room
            height = max(height, 2 / 3 * height + _LINE * len(_wrapped(caption, width, look).splitlines()))
        figure = Figure((width, height), look.dpi, layout="constrained")
        if look.captioned:
            figure.suptitle(_wrapped(chart.title, width / 1.25, look), fontweight="bold", fontfamily="DejaVu Sans")
        if look.captioned and caption:
            figure.supxlabel(_wrapped(caption, width, look), fontsize="small", color=look.muted)
        axes = figure.add_subplot()
        _DRAW[chart.kind](axes, chart, look)
        if chart.kind != "tree":
            _label(axes, chart, look)
        words = {"Title": chart.title, "Description": caption}
        figure.savefig(contents, format=kind, metadata=words | ({"Date": None} if kind == "svg" else {}))
    return contents.getvalue()


def _caption(chart: Chart, look: Look) -> str:
    warnings = f"Warnings: {' '.join(chart.warnings)}" if look.warned and chart.warnings else ""
    return "\n".join(filter(None, (chart.caption, warnings)))


def _points(look: Look) -> float:
    return _POINTS if look.inches[0] >= _NARROW else 0.7 * _POINTS


def _style(chart: Chart, look: Look) -> Any:
    return {
        **dict.fromkeys(("figure.facecolor", "axes.facecolor"), look.paper),
        **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), look.ink),
        **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color", "grid.color"), look.muted),
        **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
        "text.parse_math": False,  # a class may be called $1 or $2
        "svg.fonttype": "none",  # text stays text, and can be edited
        "font.size": _points(look),
        "font.family": ["DejaVu Sans", *_fonts_for(frozenset(repr(chart))), "sans-serif"],
    }


@cache
def _fonts_for(letters: frozenset[str]) -> list[str]:
    """Installed fonts for the letters that matplotlib's own lacks, such as Chinese ones."""
    from matplotlib import font_manager

    def lacking(path: str, codes: set[int]) -> set[int]:
        try:
            return codes - font_manager.get_font(path).get_charmap().keys()
        except (OSError, RuntimeError):
            return codes

    missing, names = lacking(font_manager.findfont("DejaVu Sans"), set(map(ord, letters))), []
    for font in font_manager.fontManager.ttflist:
        if missing and "Last Resort" not in font.name and (rest := lacking(font.fname, missing)) != missing:
            missing, names = rest, [*names, font.name]
    return names


def _wrapped(text: str, inches: float, look: Look) -> str:
    letters = max(int(140 * inches / _points(look)), 20)
    return "\n".join(textwrap.fill(paragraph, letters) for paragraph in text.splitlines())


def _values(series: Any) -> np.ndarray:
    return np.array(series, dtype=float)  # None becomes NaN, which leaves a gap


def _label(axes: Any, chart: Chart, look: Look) -> None:
    counted = f" ({', '.join(chart.counts).lower()})" if chart.counts else ""
    axes.set(xlabel=chart.x_label + counted, ylabel=chart.y_label, axisbelow=True)
    axes.grid(axis="y", alpha=0.2)
    if chart.chance is not None:
        axes.axhline(chart.chance, color=look.muted, linestyle=":", label="Chance")
        low, high = (0, 1.02) if chart.kind == "bars" else axes.get_ylim()
        axes.set_ylim(min(low, chart.chance - 0.05), min(max(high, chart.chance + 0.2), 1.02))  # luck stays small
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.3g} %")
    if not axes.get_legend_handles_labels()[0]:
        return
    if look.inches[0] >= _NARROW:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
    else:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), fontsize="x-small", ncols=2, columnspacing=1)


def _whiskers(axes: Any, places: Any, chart: Chart, name: str, colour: str) -> None:
    if name in chart.intervals:
        low, high = _values([interval or (None, None) for interval in chart.intervals[name]]).T
        axes.errorbar(places, (low + high) / 2, (high - low) / 2, fmt="none", ecolor=colour, elinewidth=1, capsize=3)


def _lines(axes: Any, chart: Chart, look: Look) -> None:
    methods = {name: name.removesuffix(_HELD_OUT).removesuffix(_TRAINING) for name in chart.series}
    for name, values in chart.series.items():
        index = list(dict.fromkeys(methods.values())).index(methods[name])
        style = {"marker": _MARKERS[index % len(_MARKERS)], "markersize": 5, "color": look.colour(index)}
        if name.endswith(_TRAINING):
            style |= {"linestyle": "--", "linewidth": 1, "markerfacecolor": look.paper}
        axes.plot(chart.x, _values(values), label=name, **style)
        _whiskers(axes, chart.x, chart, name, look.colour(index))
    if chart.log_x:
        axes.set_xscale("log")
    if chart.log_y and any(value for values in chart.series.values() for value in values):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        if np.divide(*axes.get_ylim()) > 0.05:  # too few powers of ten to read the scale by
            axes.yaxis.set_major_locator(type(axes.yaxis.get_major_locator())(subs=(1, 2, 3, 5, 7)))
    elif chart.intervals and chart.chance is None:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])  # or a trifle between two times would fill the chart
    axes.minorticks_off()
    if len(chart.x) <= _FEW_TICKS:
        axes.set_xticks(chart.x, map(str, chart.x))


def _signals(axes: Any, chart: Chart, look: Look) -> None:
    for index, (name, values) in enumerate(chart.series.items()):
        axes.plot(chart.x, _values(values), linewidth=1 if index else 2, color=look.colour(index), label=name)
    axes.margins(x=0)


def _bars(axes: Any, chart: Chart, look: Look) -> None:
    count = len(chart.series)
    for index, (name, values) in enumerate(chart.series.items()):
        places = np.arange(len(chart.x)) + 0.8 * (index - (count - 1) / 2) / count
        axes.bar(places, _values(values), 0.76 / count, color=look.colour(index), label=name if count > 1 else None)
        _whiskers(axes, places, chart, name, look.ink)
    names = [_shortened(str(name)) for name in chart.x]
    for counts in chart.counts.values():
        names = [name if number is None else f"{name} ({number})" for name, number in zip(names, counts, strict=True)]
    _name_places(axes, names, look)


def _boxes(axes: Any, chart: Chart, look: Look) -> None:
    line = {"color": look.ink, "linewidth": 1}
    styles = {f"{part}props": line for part in ("box", "whisker", "cap")} | {"medianprops": line | {"linewidth": 2}}
    for place, series in enumerate(chart.series.values()):
        if values := [value for value in series if value is not None]:
            axes.boxplot(values, positions=[place], widths=0.55, showfliers=False, **styles)
            spread = place + np.linspace(-0.2, 0.2, len(values) + 2)[1:-1]
            axes.scatter(spread, values, 14, look.colour(0), alpha=0.8, linewidths=0, zorder=3)
    _name_places(axes, list(map(_shortened, chart.series)), look)


def _shortened(name: str) -> str:
    return name if len(name) <= 32 else f"{name[:31]}…"


def _name_places(axes: Any, names: list[str], look: Look) -> None:
    crowded = len(names) * (max(map(len, names), default=0) + 1) > 9 * look.inches[0]
    axes.set_xticks(range(len(names)), names, **{"rotation": 35, "ha": "right"} if crowded else {})
    margin = max(4 - len(names), 0) / 2  # or a lone bar would fill the chart
    axes.set_xlim(-0.6 - margin, len(names) - 0.4 + margin)


@dataclass(frozen=True)
class _Placed:
    node: Mapping[str, Any]
    column: float
    depth: int
    children: tuple["_Placed", ...]

    def family(self) -> Iterator["_Placed"]:
        yield self
        for child in self.children:
            yield from child.family()


def _placed(node: Mapping[str, Any], first: int = 0, depth: int = 0) -> _Placed:
    """Each leaf has a column of its own, from `first` on, and a branch stands midway over its two children."""
    if "children" not in node:
        return _Placed(node, first, depth, ())
    yes = _placed(node["children"][0], first, depth + 1)
    no = _placed(node["children"][1], round(max(at.column for at in yes.family())) + 1, depth + 1)
    return _Placed(node, (yes.column + no.column) / 2, depth, (yes, no))


def _tree_inches(chart: Chart, look: Look) -> tuple[float, float]:
    nodes = list(_placed(chart.tree).family())
    letters = max(len(line) for at in nodes for line in at.node["text"].splitlines())
    columns, levels = max(at.column for at in nodes) + 1, max(at.depth for at in nodes) + 1
    return max(look.inches[0], columns * (0.08 * letters + 0.3)), max(look.inches[1], 0.72 * levels + 0.9)


def _tree(axes: Any, chart: Chart, look: Look) -> None:
    nodes = list(_placed(chart.tree).family())
    for at in nodes:
        for child, answer, side in zip(at.children, ("yes", "no"), ("right", "left"), strict=False):
            axes.plot(
                [at.column, child.column, child.column], [at.depth, at.depth, child.depth], color=look.muted, lw=1
            )
            where = (child.column, at.depth + 0.45)
            axes.text(*where, f" {answer} ", ha=side, va="center", color=look.muted, fontsize="small")
        edge = look.muted if at.children else look.colour(at.node["class"])
        box = {"boxstyle": "round,pad=0.4", "fc": look.paper, "ec": edge, "lw": 1 if at.children else 2}
        axes.text(at.column, at.depth, at.node["text"], ha="center", va="center", bbox=box, fontsize="small")
    axes.set(xlim=(-0.6, max(at.column for at in nodes) + 0.6), ylim=(max(at.depth for at in nodes) + 0.5, -0.5))
    axes.set_axis_off()


_DRAW = {"lines": _lines, "signals": _signals, "bars": _bars, "boxes": _boxes, "tree": _tree}
