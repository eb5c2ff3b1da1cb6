import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...pipeline.base.errors import InputError
from ...pipeline.base.progress import portion
from ...pipeline.base.writing import output_path
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...pipeline.eeg.trials import Trials
from ...pipeline.evaluate.comparison import compare_trials
from ...pipeline.evaluate.results import Comparison
from ...pipeline.methods.plan import usual_methods
from ...pipeline.model.trained import Model, load_model
from ...pipeline.participants.ownership import are_others
from ...pipeline.participants.report import background_of, report_path
from ...pipeline.views.report_contents import findings_of
from .output import Outcome
from .trial_options import DEFAULT_METHODS, add_plan_options, add_trial_options, plan_of, selected


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_trial_options(parser)
    add = parser.add_argument
    add("--out", metavar="FILE.pdf", help="where to write the report (default: a new file in the participant's folder)")
    add("--model", metavar="MODEL", help="lead with its score and its test runs; compares only if --methods is given")
    add("--methods", metavar="a,b:knn", help=f"as for compare {DEFAULT_METHODS}")
    add("--permutations", type=int, default=0, metavar="N", help="test against N shufflings")
    add("--conversations", action="store_true", help="include the participant's questions and answers")
    add("--participant", default="", metavar="CODE", help="for files that carry none; never a name")
    add_plan_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    path = output_path(args.out, "PDF") if args.out else None
    model = load_model(args.model) if args.model else None
    _start_qt()
    from ..report.document import pdf_of
    from ..report.saving import write_pdf

    recordings, selection = selected(args)
    if not (path := path or report_path(recordings)):
        raise InputError("These files are not in one participant's folder. Say where the report goes (--out).")
    if model:
        selection = _for_model(model, recordings, selection)
    trials = cut(recordings, selection)
    with portion(0, 2):
        comparison = _compared(trials, args) if args.methods or not model else None
    with portion(1, 2):
        findings = findings_of(recordings, selection, comparison or trials, args.participant.strip())
    background = background_of(recordings, model, Path(args.model) if model else None, args.conversations)
    contents, pages = pdf_of(findings, background)
    write_pdf(contents, path)
    leading = model.score if model else comparison.summary() if comparison else {}
    fields = {"path": path, "pages": pages, "verdict": leading.get("verdict")}
    return Outcome(f"Wrote {path} ({pages} pages).", fields, findings.warnings)


def _for_model(model: Model, recordings: Sequence[Recording], selection: Selection) -> Selection:
    """With the model's events as the classes, unless others were chosen."""
    owners = model.made_from.participants
    if are_others(owners, (recording.participant for recording in recordings)):
        raise InputError(
            f"The model is {' and '.join(owners)}'s, and these recordings are not. Give their own (--model)."
        )
    if selection.classes or selection.whole_files:
        return selection
    labels = {label for recording in recordings for label in recording.event_counts()}
    return replace(selection, classes={label: name for label, name in model.events.items() if label in labels})


def _compared(trials: Trials, args: argparse.Namespace) -> Comparison:
    methods = args.methods or ",".join(usual_methods(trials.are_flashes))
    comparison = compare_trials(trials, plan_of(args, methods, args.permutations))
    if not comparison.scored:
        first = comparison.results[0]
        raise InputError(f"No method could run, so there is nothing to report. {first.name}: {first.problem}")
    return comparison


def _start_qt() -> None:
    """Qt draws the report. Only Linux can lack a display, and only there does Qt find fonts without one."""
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(
            f"The report is drawn by Qt, which cannot load ({error}). Install the system library that it names."
        ) from error
    from ...widgets.theme import apply_scheme

    if not QApplication.instance():
        QApplication(["eegsieve", *(["-platform", "offscreen"] if sys.platform not in ("win32", "darwin") else [])])
        apply_scheme(dark=False)
