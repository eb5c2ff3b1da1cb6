"""The report's sections on the model, its tests, the progress, the sittings and the notes."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ...pipeline.base.tables import Table
from ...pipeline.base.wording import counted, listed
from ...pipeline.choosing.questions import NO_BASIS
from ...pipeline.eeg.recording import Recording, told_apart
from ...pipeline.live.choices.log import Log
from ...pipeline.live.scoring import GRACE, Tally
from ...pipeline.model.held_out import HeldOutCommands
from ...pipeline.model.trained import Model
from ...pipeline.participants.history import History
from ...pipeline.participants.report import Background
from ...pipeline.views.methods_section import quoted
from ...widgets.basics import column, panel
from ...widgets.plots.plot import Legend
from ...widgets.plots.progress_plot import ProgressPlot
from ...widgets.plots.replay_plots import TradeOffPlot
from .pages import Pages

_LONGEST_PARAGRAPH = 2000  # letters; a paragraph cannot run over a page's end


def model_section(pages: Pages, model: Model, file: str) -> None:
    what, score = model.kind, model.held_out
    pages.heading(f"The {what}'s own score")
    pages.text(_about(model, file))
    if verdict := score.verdict:
        pages.notice(verdict.headline, verdict.message, verdict.mood)
        pages.text(f"This score was worked out when the {what} was trained, and is kept in its file.", muted=True)
    else:
        pages.text("Its file holds no score.")
    for warning in score.warnings:
        pages.warning(warning.message)
    if model.control and isinstance(score, HeldOutCommands) and score.curve:
        _with_legend(pages, partial(_trade_off, model, score), 13)
        pages.text(
            "Hits against false commands at every threshold, on signal that it was not trained on. "
            f"The ring is the score above, with {model.control.false_per_minute:g} false a minute allowed.",
            muted=True,
        )


def _about(model: Model, file: str) -> str:
    day, runs = model.made_from.day, model.made_from.runs
    sentences = [
        f"{quoted(file)}." if file else "",
        f"Method: {model.method}. Classes: {', '.join(map(quoted, model.classes))}.",
        f"It uses {counted(len(model.channels), 'electrode')}: {listed(model.channels, 16)}.",
        f"Trained on {day}." if day else "",
        f"Its runs: {listed(runs, 12)}." if runs else "",
        "" if model.made_from.participants else "Its file does not say whose it is.",
    ]
    return " ".join(filter(None, sentences))


def random_hits(model: Model, false_per_minute: float) -> float:
    """The hits of a switch that fires at random at this rate."""
    one_cue = Tally(cues=1, cue_minutes=(model.window[1] - model.window[0] + GRACE) / 60)
    return one_cue.random_hit_rate(len(model.classes) - 1, false_per_minute)


def _trade_off(model: Model, score: HeldOutCommands) -> TradeOffPlot:
    plot = TradeOffPlot()
    plot.set_curve(score.curve, (score.false_per_minute or 0, score.share or 0), partial(random_hits, model))
    return plot


def tests_section(pages: Pages, record: Background) -> None:
    pages.heading("Its test runs")
    if record.tests:
        rows = [(test.day, Path(test.run).stem, test.sentence) for test in record.tests]
        pages.table(Table(("Day", "Run", "Score on that run"), rows), (1, 1.5, 6))
        pages.text("These runs were recorded after it was trained, so they are the best evidence there is.", muted=True)
    elif record.history:
        pages.text("It has not been tested on new trials.")
    else:
        pages.text("None is known, since these recordings are not in one participant's folder.")


def progress_section(pages: Pages, history: History) -> None:
    progress = history.progress()

    def plot() -> ProgressPlot:
        made = ProgressPlot()
        made.set_progress(progress)
        return made

    if progress.rows:
        pages.heading("Progress over the days", keep=15)
        _with_legend(pages, plot, 12)
        pages.text(
            "Every model in this participant's folder and every test of any of them, with 95 % intervals. Their "
            "tasks may differ. For a switch it shows the hits, and not the false commands.",
            muted=True,
        )


def sittings_section(pages: Pages, recordings: Sequence[Recording], history: History | None) -> None:
    rows = [
        (r.day or "not recorded", name, r.device or "not recorded", str(r.protocol.get("name") or "not recorded"))
        for r, name in zip(recordings, told_apart(recordings), strict=True)
    ]
    pages.heading("Sittings")
    pages.table(Table(("Day", "Recording", "Device", "Protocol"), rows), (1.2, 3, 2.2, 2.2))
    if history:
        pages.text(f"These are the recordings of this report. The folder holds {history.summary()}.", muted=True)
        for problem in history.problems:
            pages.warning(problem)


def conversations_section(pages: Pages, logs: Sequence[Log]) -> None:
    if logs:
        pages.heading("Conversations")
        pages.notice("", NO_BASIS, "warn")
    for log in logs:
        pages.heading(f"{log.run.stem}, {log.entries[0].when[:10]}" if log.entries else log.run.stem, scale=1)
        pages.table(log.table(), (1, 4, 3, 1, 2.5), numbers=(3,))
        if (tally := log.reliability).asked or tally.ignored:
            pages.text(f"That day's reliability: {tally.sentence()}", muted=True)


def notes_section(pages: Pages, notes: str) -> None:
    if notes.strip():
        pages.heading("Notes")
        for line in notes.splitlines():
            for paragraph in textwrap.wrap(line, _LONGEST_PARAGRAPH):
                pages.text(paragraph)


def _with_legend(pages: Pages, make: Callable[[], ProgressPlot | TradeOffPlot], lines: float) -> None:
    def both() -> QWidget:
        plot = make()
        legend = Legend(plot.MARKS)
        legend.set_entries(plot.legend())
        return panel(column(legend, plot))

    pages.widget(both, lines)
