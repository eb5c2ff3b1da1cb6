"""The report, section by section."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...pipeline.base.errors import Notice
from ...pipeline.base.tables import Table
from ...pipeline.evaluate.budget import Budget
from ...pipeline.evaluate.results import Comparison, Result
from ...pipeline.evaluate.statistics import Scores
from ...pipeline.model.trained import Model
from ...pipeline.participants.report import Background
from ...pipeline.views.methods_section import methods_paragraph, model_paragraph, quoted, settings_table, versions
from ...pipeline.views.plain_words import FISHER, how_tested
from ...pipeline.views.ranking import best_first
from ...pipeline.views.report_contents import HIGHEST, Findings
from ...pipeline.views.rhythms import Rhythms
from ...pipeline.views.scalp import Maps
from ...pipeline.views.waveforms import Contrast
from ...widgets import theme
from ...widgets.basics import panel, row
from ...widgets.painting import faded
from ...widgets.plots.accuracy_plot import AccuracyPlot
from ...widgets.plots.spectra_grid import SpectraGrid
from ...widgets.scalp.scalp_map import Badge, ScalpMap
from ...widgets.scalp.waveform_sheet import WaveformSheet
from .pages import OnGuiThread, Pages
from .record_sections import (
    conversations_section,
    model_section,
    notes_section,
    progress_section,
    sittings_section,
    tests_section,
)

_MOST_CONFUSED = 8  # classes, beyond which the table of confusions does not fit
_WAVEFORM_LINES = 27
_BAR = "  0 to 100 %"
_NOT_THE_MODELS = (
    "The methods were trained and tested afresh on the recordings listed under Sittings, trial by trial. These figures "
    "help to choose a method and electrodes. They are neither the score of the model above nor that of a test run."
)


def pdf_of(
    findings: Findings, record: Background | None = None, on_gui_thread: OnGuiThread = lambda draw: draw()
) -> tuple[bytes, int]:
    """The file's contents, and how many pages it has."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    footer = "EEG Sieve is research software, not a medical device."
    if findings.simulated:
        footer += " Simulated data."
    if findings.participant:
        footer += f" Participant {quoted(findings.participant)}."
    pages = Pages(buffer, "Calibration report", footer, on_gui_thread)
    try:
        _sections(pages, findings, record or Background())
    finally:
        pages.close()
    return bytes(buffer.data().data()), pages.count


def _sections(pages: Pages, findings: Findings, record: Background) -> None:
    """The model's score leads. Without a model, the comparison's verdict does."""
    model, comparison = record.model, findings.comparison
    _title(pages, findings)
    if model:
        model_section(pages, model, record.model_file)
        tests_section(pages, record)
    elif comparison:
        _verdict(pages, comparison)
        _warnings(pages, findings.warnings)
    if record.history:
        progress_section(pages, record.history)
    sittings_section(pages, findings.recordings, record.history)
    conversations_section(pages, record.conversations)
    notes_section(pages, record.history.notes if record.history else "")
    _recordings(pages, findings)
    if model:
        said = {warning.message for warning in model.held_out.warnings}
        _warnings(pages, [warning for warning in findings.warnings if warning.message not in said])
    if comparison:
        _comparison(pages, comparison, beside_a_model=model is not None)
    _electrodes(pages, findings)
    if isinstance(findings.signs, Contrast):
        _waveforms(pages, findings.signs)
    else:
        _spectra(pages, findings.signs, max(HIGHEST, findings.band[1]))
    _settings(pages, findings, model)


def _title(pages: Pages, findings: Findings) -> None:
    pages.heading("Calibration report", scale=1.9)
    code = quoted(findings.participant) if findings.participant else "code not recorded"
    days = sorted({recording.day for recording in findings.recordings if recording.day})
    when = f"from {days[0]} to {days[-1]}" if len(days) > 1 else f"on {days[0] if days else 'an unknown day'}"
    pages.text(f"Participant {code}. Recorded {when}. Written on {date.today().isoformat()}.", muted=True)
    if findings.simulated:
        pages.notice("", "This EEG is simulated. It says nothing about any person.", "accent")


def _verdict(pages: Pages, comparison: Comparison) -> None:
    if verdict := comparison.verdict:
        pages.notice(verdict.headline, verdict.message, verdict.mood)
        pages.text("This is the verdict of a comparison of methods, not of a saved model or a test run.", muted=True)


def _warnings(pages: Pages, warnings: Sequence[Notice]) -> None:
    for warning in warnings:
        pages.warning(warning.message)


def _recordings(pages: Pages, findings: Findings) -> None:
    trials = findings.trials
    counts = ", ".join(f"{count} of {quoted(name)}" for name, count in trials.counts().items())
    pages.heading("Recording quality")
    pages.text(f"Trials: {counts}. Electrodes: {len(trials.channels)}, at {trials.sfreq:g} Hz.")
    pages.table(findings.runs, (3, 1, 1.3, 1.1, 1.1, 1.1, 0.9, 0.8), numbers=range(1, 8))
    pages.text(" ".join(findings.quality))


def _comparison(pages: Pages, comparison: Comparison, beside_a_model: bool) -> None:
    """It shows the folds that the verdict rests on."""
    if beside_a_model:
        pages.heading("Comparison of methods (not the model's score)", keep=10)
        pages.notice("", _NOT_THE_MODELS, "accent")
    else:
        pages.heading("Comparison of methods")
    if comparison.later and comparison.later.scored:
        mixed = ", ".join(f"{result.name} {comparison.share(result):.0%}" for result in comparison.scored)
        _scores(pages, comparison.later, f"With the days mixed, which says less about tomorrow: {mixed}.")
    else:
        _scores(pages, comparison, comparison.run_by_run())


def _scores(pages: Pages, comparison: Comparison, remark: str) -> None:
    ranked = [result for result in best_first(comparison) if result.scores]
    eyes = any(result.without_frontal for result in ranked)
    columns = ["Method", "Accuracy", "95 % interval", _BAR, "Beats chance", "Worse than best", "Features", "Electrodes"]
    shares = [2, 1.2, 1.3, 1.7, 1, 1.25, 1.75, 1.35]
    key = (
        f"{len(comparison.folding.tested)} held-out trials, {how_tested(comparison.folding)}. The upright line is "
        f"chance, {comparison.measure.chance:.0%}. “Beats chance” takes each method alone; the verdict allows for "
        f"picking the best. Features are counted before and after the reduction. {comparison.measure.remark}"
    )
    if eyes:
        columns.append("No frontal")
        shares.append(1)
        key += " “No frontal” is the accuracy without the electrodes near the eyes."
    rows = [_result_row(comparison, result)[: len(columns)] for result in ranked]
    if comparison.trials.are_flashes:
        columns.insert(1, "AUC")
        shares.insert(1, 0.8)
        for cells, result in zip(rows, ranked, strict=True):
            cells.insert(1, result.scores and f"{result.scores.auc:.2f}")
        key += " AUC is how often a target scores above another flash; chance is 0.50."
    numbers = [index for index, name in enumerate(columns) if name not in ("Method", _BAR)]
    pages.table(Table(columns, rows), shares, numbers=numbers)
    pages.text(f"{key} {remark}", muted=True)
    for result in comparison.results:
        if note := result.problem or result.note:
            pages.text(f"{result.name}: {note}", muted=True)
        if result.name in comparison.plan.outside:
            pages.text(f"{result.name} is not part of EEG Sieve, and cannot be saved as a model file.", muted=True)
    if (best := comparison.best) and best.scores and len(comparison.trials.classes) <= _MOST_CONFUSED:
        _confusion(pages, best.name, best.scores, comparison.trials.classes)


def _result_row(comparison: Comparison, result: Result) -> list[object]:
    share, low, high = comparison.shown(result.scores) if result.scores else (0, 0, 1)
    return [
        *(result.name, f"{share:.0%}", f"{low * 100:.0f}–{high:.0%}"),
        partial(_draw_interval, (low, share, high), comparison.measure.chance),
        *(result.beats_chance, "is best" if result is comparison.best else result.against_best),
        *(f"{result.features_in} → {result.features}", result.electrodes(len(comparison.trials.channels))),
        result.without_frontal and f"{comparison.shown(result.without_frontal)[0]:.0%}",
    ]


def _draw_interval(shares: tuple[float, float, float], chance: float, painter: QPainter, cell: QRectF) -> None:
    axis, y = cell.adjusted(10, 0, -6, 0), cell.center().y()
    low, accuracy, high, luck = (axis.left() + share * axis.width() for share in (*shares, chance))
    painter.fillRect(axis, faded(theme.on_paper("ink"), 0.04))
    painter.fillRect(QRectF(luck - 0.4, cell.top(), 0.8, cell.height()), theme.on_paper("muted"))
    painter.fillRect(QRectF(low, y - 1, high - low, 2), theme.on_paper("accent"))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.on_paper("accent"))
    painter.drawEllipse(QPointF(accuracy, y), 3.2, 3.2)


def _confusion(pages: Pages, method: str, scores: Scores, classes: tuple[str, ...]) -> None:
    rows = [(name, *counts) for name, counts in zip(classes, scores.confusion.tolist(), strict=True)]
    pages.heading(f"What {method} took each class for", scale=1, keep=1.4 * len(rows) + 1)
    count = len(classes)
    pages.table(Table(("Cued", *classes), rows), [1] * (count + 1), range(1, count + 1), span=(count + 1) / 5)


def _electrodes(pages: Pages, findings: Findings) -> None:
    budget, maps = findings.budget, findings.scalp
    parts: list[Callable[[], QWidget]] = []
    captions, badges = [], {}
    if maps.positions:
        parts.append(lambda: _head(maps, badges))
        key = maps.note if maps.signed else f"{FISHER} {maps.note}"
        captions.append(f"{maps.headline}. The head is seen from above. {key}")
    pages.heading("Electrodes", keep=26)
    if isinstance(budget, Budget):
        pages.text(f"{budget.headline}. {budget.advice}")
        whose = f"These figures are of {budget.method}, trained afresh on fewer electrodes, not of a saved model."
        pages.text(whose, muted=True)
        if parts and budget.enough and budget.enough is not budget.curve[-1]:
            badges = {name: Badge(share=budget.enough.votes.get(name, 0)) for name in budget.recommended}
            captions.append(
                "Rings mark the recommended electrodes, as full as the share of test rounds that chose each."
            )
        if len(budget.curve) > 1:
            parts.append(partial(_budget_plot, budget))
            captions.append(
                f"The curve is the held-out accuracy of {budget.method} with fewer electrodes, and its 95 % interval."
            )
    elif budget:
        pages.text(f"No electrodes can be recommended. {budget}")
    if missing := len(maps.channels) - len(maps.positions):
        captions.append(f"Electrodes without a position, and so on no head: {missing}.")
    if parts:
        pages.widget(lambda: panel(row(*(_filling(make()) for make in parts))), 21)
    pages.text(" ".join(captions), muted=True)


def _head(maps: Maps, badges: dict[str, Badge]) -> ScalpMap:
    head = ScalpMap()
    head.show_map(maps)
    head.set_badges(badges)
    return head


def _filling(widget: QWidget) -> QWidget:
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return widget


def _budget_plot(budget: Budget) -> AccuracyPlot:
    plot = AccuracyPlot("Electrodes", doubling=True)
    plot.set_curve([point.count for point in budget.curve], [*map(budget.shown, budget.curve)], budget.measure)
    if budget.enough:
        plot.mark(budget.curve.index(budget.enough))
    return plot


def _waveforms(pages: Pages, contrast: Contrast) -> None:
    def sheet() -> WaveformSheet:
        made = WaveformSheet()
        made.set_contrast(contrast, contrast.best_electrodes)
        made.set_moment(contrast.peak_time)
        made.scalp.hide()  # it stands under Electrodes
        return made

    pages.heading("Waveforms", keep=_WAVEFORM_LINES + 3)
    pages.widget(sheet, _WAVEFORM_LINES)
    pages.text(f"{contrast.headline}. {contrast.caption}", muted=True)


def _spectra(pages: Pages, rhythms: Rhythms, highest: float) -> None:
    lines = 3 + 12 * len(rhythms.spectra.panels)

    def grid() -> SpectraGrid:
        made = SpectraGrid()
        made.set_data(rhythms.spectra, rhythms.changes, highest)
        made.set_shaded(rhythms.telling)
        return made

    pages.heading("Spectra", keep=lines + 3)
    pages.widget(grid, lines)
    pages.text(f"{rhythms.title}. {rhythms.caption}", muted=True)


def _settings(pages: Pages, findings: Findings, model: Model | None) -> None:
    comparison = findings.comparison
    pages.heading("Methods, for a paper", keep=8)
    if model:
        pages.text(model_paragraph(model))
        pages.heading("The comparison" if comparison else "The recordings of this report", scale=1)
    pages.text(methods_paragraph(findings))
    pages.heading("Settings and versions")
    if comparison:
        pages.table(settings_table(comparison), (1.3, 0.9, 0.9, 5.5))
    pages.text(f"Electrodes: {', '.join(findings.trials.channels)}.", scale=0.92)
    pages.text(f"Seed {comparison.plan.seed}. {versions()}" if comparison else versions(), scale=0.92)
