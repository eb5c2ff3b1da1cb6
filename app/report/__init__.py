"""The PDF report, as the window asks for it."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QMessageBox, QWidget

from ...pipeline.atomic import replacing
from ..jobs import Jobs
from ..messages import ask_to_save, offer, tell
from ..study import Study

if TYPE_CHECKING:
    from ...pipeline.evaluate.results import Comparison
    from ...pipeline.evaluate.views.findings import Findings


def save_report(parent: QWidget, study: Study, jobs: Jobs) -> None:
    """Report the latest comparison. It must be whole and of the present trials, or it would mislead."""
    comparison, recordings, selection = study.comparison, study.recordings, study.selection
    if not (comparison and comparison.verdict and comparison.scored):
        tell(parent, "A report needs a finished comparison. Press Compare in Train first.")
        return
    if not study.results_are_current:
        _offer_to_compare(parent, study, jobs)
        return

    def gather(participant: str) -> "Findings":
        from ...pipeline.evaluate.views.findings import findings_of

        return findings_of(recordings, selection, comparison, participant.strip())

    def start(participant: str) -> None:
        if path := ask_to_save(parent, "Save a report", study.file_name("report.pdf"), "PDF (*.pdf)"):
            jobs.start(
                "Preparing the report", lambda: gather(participant), lambda found: _write(parent, jobs, found, path)
            )

    if comparison.trials.participants or all(recording.simulated for recording in recordings):
        start("")
    else:
        _ask_for_code(parent, start)


def _offer_to_compare(parent: QWidget, study: Study, jobs: Jobs) -> None:
    """The usual case after a test run, whose trials have joined the others."""
    from ...pipeline.evaluate.comparison import compare_trials

    trials, plan = study.trials, study.plan
    text = "The trials have changed since the comparison, and a report must be of the present ones."
    if trials is None:
        tell(parent, f"{text} {study.problem}".strip())
        return

    def report(comparison: "Comparison") -> None:
        if trials is study.trials:
            study.set_results(comparison, comparison.best)
            save_report(parent, study, jobs)

    def compare() -> None:
        jobs.start("Comparing", lambda: compare_trials(trials, plan), report)

    offer(parent, text, "Compare again, then report", compare)


def _ask_for_code(parent: QWidget, then: Callable[[str], None]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Save a report")
    dialog.setLabelText("These files carry no participant code. Give one (never a name), or leave it empty.")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.textValueSelected.connect(then)
    dialog.open()


def _write(parent: QWidget, jobs: Jobs, findings: "Findings", path: Path) -> None:
    from .document import pdf_of

    contents, _ = pdf_of(findings)
    jobs.start(
        "Saving the report",
        lambda: write_pdf(contents, path),
        lambda _: tell(parent, f"The report is in {path}.", QMessageBox.Icon.Information),
    )


def write_pdf(contents: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(contents)
