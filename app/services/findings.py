"""Drawing and saving an experiment's findings, off the GUI thread."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from ...pipeline.base.tables import Table
from ...pipeline.evaluate.experiments import Chart, Finding
from ...pipeline.evaluate.experiments.drawing import Look, picture
from ...pipeline.evaluate.experiments.saving import file_name, save_as, save_findings
from ...widgets.findings_view import ChartView
from ...widgets.picture_dialog import MM_PER_INCH, PictureFormat
from .figures import NUMBERS, PICTURES, ask_for_format
from .jobs import Jobs
from .messages import ask_for_folder, ask_to_save


def draw_in_jobs(view: ChartView, jobs: Jobs) -> None:
    def draw(chart: Chart, look: Look) -> None:
        jobs.start("Drawing", lambda: picture(chart, "png", look), show, key=view)

    def show(png: bytes) -> None:
        if isValid(view):  # its dialog may have been closed meanwhile
            view.show_picture(png)

    view.wanted.connect(draw)


def save_one(parent: QWidget, jobs: Jobs, found: Table | Chart, experiment: str) -> None:
    kinds = f"{PICTURES};;{NUMBERS}" if isinstance(found, Chart) else NUMBERS
    if not (path := ask_to_save(parent, "Save this", file_name(found, experiment), kinds)):
        return
    if isinstance(found, Chart) and path.suffix.lower() != ".csv":
        _ask_for_look(parent, path, lambda look: jobs.start("Saving", partial(save_as, found, path, look)))
    else:
        jobs.start("Saving", lambda: save_as(found, path))


def save_all(parent: QWidget, jobs: Jobs, findings: Sequence[Finding], experiment: str) -> None:
    if folder := ask_for_folder(parent, "Save all tables and figures in"):
        save = partial(save_findings, findings, folder, experiment)
        _ask_for_look(parent, folder, lambda look: jobs.start("Saving the tables and figures", partial(save, look)))


def _ask_for_look(parent: QWidget, path: Path, then: Callable[[Look], object]) -> None:
    def chosen(wanted: PictureFormat) -> None:
        then(Look(wanted.inches, wanted.dpi, captioned=wanted.captioned))

    width, height = Look.inches
    ask_for_format(parent, (width * MM_PER_INCH, height * MM_PER_INCH), path, chosen)
