"""The verdict, the table and the charts of a comparison."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QCheckBox, QMenu, QPushButton, QSplitter, QStackedWidget, QWidget

from ....pipeline.base.errors import InputError
from ....pipeline.base.tables import Table
from ....pipeline.evaluate.confounds import frontal_channels
from ....pipeline.evaluate.results import Comparison, Result
from ....pipeline.views.command_line import command_line
from ....pipeline.views.plain_words import FOLD, how_tested
from ....pipeline.views.ranking import best_first
from ....widgets.basics import Banner, EmptyView, button, column, label, panel, plain_tip, row
from ....widgets.figure import Figure
from ....widgets.plots.score_charts import AccuracyChart, ConfusionMatrix, FeatureChart, Point
from ....widgets.table_view import TableView
from ...services.figures import save_numbers, save_view
from ...services.jobs import Jobs
from ...services.messages import show_error
from ...services.workspace import Workspace
from .result_columns import PERCENT, TIPS, few_columns, headings


class ResultsPanel(QStackedWidget):
    compare_requested = Signal()
    export_requested = Signal()
    use_requested = Signal()
    report_requested = Signal()
    open_requested = Signal()
    said = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self._jobs, self._running = workspace, jobs, False
        self._shown: Comparison | None = None
        self._open = button("Open recordings…", self.open_requested.emit)
        self._compare = button("Compare", self.compare_requested.emit)
        self.empty = EmptyView("", self._open, self._compare)
        self.again = button("Compare again", self.compare_requested.emit)
        self.exclude_frontal = button("Leave out\nfrontal electrodes", self._exclude_frontal)
        self.verdict, self.warnings = Banner(self.again), Banner(self.exclude_frontal)
        self.table, self.charts = TableView(), _Charts()
        self.export = button("Export model…", self.export_requested.emit)
        self.use = button("Use it", self.use_requested.emit, "Train the selected method, and go to Live with it")
        self.all_columns = QCheckBox("All columns")
        self.all_columns.toggled.connect(self._show_columns)
        self.copy_command = button("Copy as command", self._copy_command, "A command line that repeats this run")
        self._description = label(muted=True, wrap=True)
        self._description.setToolTip(plain_tip(FOLD))
        self.addWidget(self.empty)
        self.addWidget(self._page())
        self.table.row_chosen.connect(lambda index: self._shown and self._choose(self._shown.results[index].name))
        self.charts.picked.connect(self._choose)
        workspace.changed.connect(self._refresh)
        self._refresh()

    def set_running(self, running: bool) -> None:
        self._running = running
        self._refresh()

    def _page(self) -> QWidget:
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.table)
        splitter.addWidget(self.charts)
        splitter.setSizes([400, 500])
        self.save = QPushButton("Save")
        menu = QMenu(self)
        menu.addAction(
            "Table as CSV…",
            lambda: save_numbers(self, self._jobs, self._sorted_table(), self._workspace.file_name("comparison")),
        )
        menu.addAction(
            "Charts as a picture…", lambda: save_view(self, self.charts, None, self._workspace.file_name("comparison"))
        )
        menu.addAction(
            "Copy the table", lambda: QApplication.clipboard().setText(self.table.as_sorted().delimited("\t"))
        )
        self.save.setMenu(menu)
        self.report = button("Report…", self.report_requested.emit, "A PDF for the study file")
        buttons = row(self.copy_command, self.save, self.report, None, self.use, self.export)
        above = row(self._description, self.all_columns, shares={self._description: 1})
        return panel(column(self.verdict, self.warnings, above, splitter, buttons, shares={splitter: 1}), 6)

    def _sorted_table(self) -> Callable[[], Table]:
        table = self.table.as_sorted()
        return lambda: table

    def _refresh(self) -> None:
        workspace, comparison = self._workspace, self._workspace.comparison
        self.setCurrentIndex(int(comparison is not None))
        if comparison is None:
            self._shown = None
            self._show_empty()
            return
        if comparison is not self._shown:
            self._shown = comparison
            order = [comparison.results.index(result) for result in best_first(comparison)]
            self.table.set_table(comparison.table(), TIPS, PERCENT, headings(comparison), order)
            self._show_columns()
        description = comparison.description.replace(comparison.folding.description, how_tested(comparison.folding))
        self._description.setText(f"{description}. {comparison.run_by_run(workspace.chosen)}".strip())
        if workspace.chosen in comparison.results:
            self.table.choose(comparison.results.index(workspace.chosen))
        self.charts.show_comparison(comparison, workspace.chosen)
        self._show_verdict(comparison)
        self._show_warnings(comparison)
        finished = workspace.work.finished_comparison is not None
        for control in (self.export, self.use):
            control.setEnabled(finished and bool(workspace.chosen and workspace.chosen.decoders))
        method = f"the selected method, {workspace.chosen.name}," if workspace.chosen else "the selected method"
        self.export.setToolTip(plain_tip(f"Train {method} and save it as a model for Live."))
        self.copy_command.setEnabled(finished)

    def _show_columns(self) -> None:
        if self._shown:
            self.table.show_columns(None if self.all_columns.isChecked() else few_columns(self._shown))

    def _show_empty(self) -> None:
        workspace = self._workspace
        ready = "Tick the methods to try, or keep the usual one, and press Compare. Each is tested on unseen trials."
        text = ready if workspace.recordings else "Open or record some trials first."
        self.empty.message.setText("Comparing…" if self._running else workspace.problem or text)
        self._open.setVisible(not workspace.recordings)
        self._compare.setVisible(workspace.trials is not None and not self._running)

    def _show_verdict(self, comparison: Comparison) -> None:
        verdict, current = comparison.verdict, self._workspace.results_are_current
        self.again.setVisible(not self._running and not (current and verdict))
        if self._running:
            self.verdict.say("The verdict comes when every method has run.", "info", "Comparing…")
        elif not current:
            self.verdict.say("The trials or the settings have changed since these results.", "warn", "Out of date")
        elif not verdict:
            self.verdict.say("Not every method ran. Comparing again goes on from here.", "info", "Stopped")
        else:
            self.verdict.say(verdict.message, verdict.mood, verdict.headline)

    def _show_warnings(self, comparison: Comparison) -> None:
        """Those about the data alone are in the data panel."""
        own = [warning.message for warning in comparison.warnings if warning not in comparison.trials.notices]
        chosen = self._workspace.chosen
        note = [f"{chosen.name}: {chosen.problem or chosen.note}"] if chosen and (chosen.problem or chosen.note) else []
        if chosen and chosen.scores and chosen.name in comparison.plan.outside:
            note.append(f"{chosen.name} is an outside method: it can be compared, but not saved as a model file.")
        self.warnings.say("\n".join([*own, *note]), "warn")
        frontal = frontal_channels(comparison.trials)
        some = 0 < len(frontal) < len(comparison.trials.channels)
        self.exclude_frontal.setVisible(
            comparison.warns("eye_confound") and some and self._workspace.results_are_current
        )

    def _choose(self, name: str) -> None:
        if comparison := self._workspace.comparison:
            self._workspace.set_results(comparison, next((r for r in comparison.results if r.name == name), None))

    def _exclude_frontal(self) -> None:
        if trials := self._workspace.trials:
            self._workspace.select(
                excluded_channels=self._workspace.selection.excluded_channels | {*frontal_channels(trials)}
            )

    def _copy_command(self) -> None:
        workspace = self._workspace
        try:
            if workspace.comparison:
                QApplication.clipboard().setText(
                    command_line(workspace.recordings, workspace.selection, workspace.comparison.plan)
                )
                self.said.emit("Copied the command that repeats this comparison.")
        except InputError as error:
            show_error(self, error)


class _Charts(QWidget):
    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.accuracy, self.features, self.confusion = AccuracyChart(), FeatureChart(), ConfusionMatrix()
        self._figures = [Figure(chart) for chart in (self.accuracy, self.features, self.confusion)]
        self._figures[1].describe("Accuracy against features", "")
        shares = dict(zip(self._figures, (9, 10, 6), strict=True))
        self.setLayout(row(*self._figures, shares=shares, spacing=0, margins=0))
        self.accuracy.picked.connect(self.picked)
        self.features.picked.connect(self.picked)

    def show_comparison(self, comparison: Comparison, chosen: Result | None) -> None:
        measure = comparison.measure
        points = [
            Point(result.name, measure.share(scores.confusion), measure.interval(scores.confusion), result.features)
            for result in comparison.results
            if (scores := result.scores)
        ]
        mixed = "Days mixed; " if comparison.later else ""
        self._figures[0].describe(f"{mixed}95 % intervals; chance is dashed", "")
        for chart in (self.accuracy, self.features):
            chart.set_points(points, measure.chance, chosen.name if chosen else "", measure.is_balanced)
        scores = chosen and chosen.scores
        self.confusion.set_counts(comparison.trials.classes, scores.confusion if scores else np.zeros((0, 0), int))
        self._figures[2].describe(f"Trials, by {chosen.name}" if chosen and scores else "", "")
