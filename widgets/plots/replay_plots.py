"""A switch at work: its evidence along time, and its hits against its false commands."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import itemgetter

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from ...pipeline.live.scoring import FALSE, GRACE, HIT, Replay
from .. import theme
from ..painting import faded
from .plot import Ink, Plot, dashed

_SHOWN_SECONDS = 150.0


def _outcome_colour(outcome: str) -> QColor:
    return theme.mood_colour({HIT: "good", FALSE: "bad"}.get(outcome, "warn")) if outcome else theme.muted()


class EvidencePlot(Plot):
    """Drag to move along the run, and turn the wheel to zoom."""

    MARKS = (("hit", "▼"), ("false", "✕"), ("wrong or repeated", "◆"))

    def __init__(self) -> None:
        super().__init__("Time (s)", "Evidence (1 fires)")
        self.setMouseEnabled(True, False)
        self._replay: Replay | None = None
        self.restyled.connect(self._draw)

    def set_replay(self, replay: Replay) -> None:
        self._replay = replay
        self._draw()
        start, stop = replay.span
        self.setLimits(xMin=start - 2, xMax=stop + 2, minXRange=5)
        self.setXRange(start, min(start + _SHOWN_SECONDS, stop), padding=0)
        self.setYRange(-0.9, 2.2, padding=0)

    def legend(self) -> list[tuple[str, Ink]]:
        labels = self._replay.labels if self._replay else ()
        classes: list[tuple[str, Ink]] = [(f"“{name}” cued", partial(theme.class_colour, name, 0.4)) for name in labels]
        outcomes = {"hit": HIT, "false": FALSE, "wrong or repeated": "wrong"}
        return [*classes, *((name, partial(_outcome_colour, kind)) for name, kind in outcomes.items())]

    def _draw(self) -> None:
        self.clear()
        if (replay := self._replay) is None:
            return
        for cue in (cue for cue in replay.cues if cue.is_command):
            colour = theme.class_colour(cue.label, 0.2) if cue.counts else faded(theme.muted(), 0.15)
            self.addItem(
                pg.LinearRegionItem((cue.start, cue.stop + GRACE), brush=colour, pen=pg.mkPen(None), movable=False)
            )
        nothing = (np.nan,) * len(replay.labels)
        levels = np.array([decision.levels or nothing for decision in replay.decisions]).reshape(-1, len(nothing))
        for name, level in zip(replay.labels, levels.T, strict=True):
            pen = pg.mkPen(theme.class_colour(name), width=1)
            self.addItem(
                pg.PlotCurveItem(np.array(replay.seconds), np.clip(level, -0.9, 1.9), pen=pen, connect="finite")
            )
        if np.isfinite(levels).any():
            self.addItem(pg.InfiniteLine(1, 0, dashed(theme.muted())))
        spots = [
            {
                "pos": (command.seconds, 2.0),
                "brush": _outcome_colour(kind),
                "symbol": {HIT: "t", FALSE: "x"}.get(kind, "d"),
            }
            for command, (kind, _) in zip(replay.commands, replay.outcomes(), strict=True)
        ]
        self.addItem(pg.ScatterPlotItem(spots, size=11, pen=None))


class TradeOffPlot(Plot):
    MARKS = (("this switch", "—"), ("its threshold", "○"), ("firing at random", "╌"))

    def __init__(self) -> None:
        super().__init__("False commands a minute", "Hits (%)")
        self._shown: tuple[Sequence[Mapping[str, float]], tuple[float, float], np.ndarray] | None = None
        self.restyled.connect(self._draw)

    def set_curve(
        self, curve: Sequence[Mapping[str, float]], chosen: tuple[float, float], at_random: Callable[[float], float]
    ) -> None:
        """`chosen` is (false commands a minute, share of hits). `at_random` gives the hits of luck at any such rate."""
        rates = np.linspace(0, max(4.0, 1.5 * chosen[0]), 30)
        random = np.array([rates, [at_random(rate) for rate in rates]])
        self._shown = (sorted(curve, key=itemgetter("threshold"), reverse=True), chosen, random)
        self._draw()
        self.setXRange(0, random[0, -1], padding=0.03)
        self.setYRange(0, 100, padding=0.04)

    def legend(self) -> list[tuple[str, Ink]]:
        return [("this switch", theme.accent), ("its threshold", theme.ink), ("firing at random", theme.muted)]

    def _draw(self) -> None:
        self.clear()
        if self._shown:
            curve, (false, hits), random = self._shown
            x, y = (np.array([point[key] for point in curve]) for key in ("false_per_minute", "hit_rate"))
            x = np.maximum.accumulate(x)  # or it doubles back where a lower threshold happens to give fewer
            self.addItem(pg.PlotCurveItem(random[0], 100 * random[1], pen=dashed(theme.muted())))
            self.addItem(pg.PlotCurveItem(x, 100 * y, pen=pg.mkPen(theme.accent(), width=2), antialias=True))
            self.addItem(
                pg.ScatterPlotItem([false], [100 * hits], size=13, brush=None, pen=pg.mkPen(theme.ink(), width=2))
            )
