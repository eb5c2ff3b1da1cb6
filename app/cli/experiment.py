"""`eegsieve experiment`: one paper's tables and figures, on the user's own trials."""

import argparse
import sys
from pathlib import Path

from ...pipeline.base.errors import InputError, Notice
from ...pipeline.base.tables import Table
from ...pipeline.base.wording import counted
from ...pipeline.evaluate.experiment_summary import fields_of
from ...pipeline.evaluate.experiments import EXPERIMENTS, Chart, Finding
from ...pipeline.evaluate.experiments.drawing import Look
from ...pipeline.evaluate.experiments.findings import latest
from ...pipeline.evaluate.experiments.saving import check_folder, save_finding, save_findings
from .output import Outcome, show_progress
from .trial_options import add_plan_options, add_trial_options, plan_of, selected_trials

_MM_PER_INCH = 25.4
_SIDES, _RESOLUTIONS = (40, 500), (50, 1200)  # mm and dpi
_MOST_PIXELS = 100e6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    papers = "; ".join(f"{name}: {experiment.authors}" for name, experiment in EXPERIMENTS.items())
    parser.add_argument("name", choices=EXPERIMENTS, metavar="NAME", help=papers)
    parser.add_argument("--out", type=Path, metavar="DIR", help="for the tables as CSV and the figures as PNG and SVG")
    figures = parser.add_argument_group("saved figures")
    usual = " ".join(f"{side * _MM_PER_INCH:.0f}" for side in Look.inches)
    figures.add_argument("--size", type=float, nargs=2, metavar=("WIDTH", "HEIGHT"), help=f"in mm (default: {usual})")
    figures.add_argument("--dpi", type=float, default=Look.dpi, help=f"of the PNG files (default: {Look.dpi:g})")
    figures.add_argument("--no-caption", action="store_true", help="leave title, caption and warnings off the picture")
    add_trial_options(parser)
    add_plan_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    experiment, findings = EXPERIMENTS[args.name], []
    look = _look(args)
    if args.out:
        check_folder(args.out)
    printer = _Printer(row_by_row=experiment.slow)
    for found in experiment.run(selected_trials(args), plan_of(args)):
        findings.append(found)
        if not args.json:
            printer.take(found)
        if args.out and experiment.slow and isinstance(found, Table):  # so that an interruption loses little
            save_finding(found, args.out, args.name)
    printer.finish()
    findings = latest(findings)
    fields, warnings = fields_of(args.name, findings), [found for found in findings if isinstance(found, Notice)]
    figures = counted(len(fields["figures"]), "figure")
    if not args.out:
        return Outcome(f"\nAdd --out DIR to save the tables and {figures}.", fields, warnings)
    fields |= {"out": args.out, "files": save_findings(findings, args.out, args.name, look)}
    return Outcome(f"\nThe tables and {figures} are in {args.out}.", fields, warnings)


def _look(args: argparse.Namespace) -> Look:
    if args.size and not all(_SIDES[0] <= side <= _SIDES[1] for side in args.size):
        raise InputError(f"A figure's sides are in millimetres. Give each from {_SIDES[0]} to {_SIDES[1]} (--size).")
    if not _RESOLUTIONS[0] <= args.dpi <= _RESOLUTIONS[1]:
        raise InputError(f"That is no usable resolution. Give {_RESOLUTIONS[0]} to {_RESOLUTIONS[1]} (--dpi).")
    width, height = [side / _MM_PER_INCH for side in args.size] if args.size else Look.inches
    if width * height * args.dpi**2 > _MOST_PIXELS:
        raise InputError("That figure would have too many pixels. Make it smaller (--size), or coarser (--dpi).")
    look = Look((width, height), args.dpi, captioned=not args.no_caption)
    if look != Look() and not args.out:
        raise InputError("Figures are drawn only when they are saved. Name a folder for them (--out).")
    return look


class _Printer:
    """Prints a table when it has stopped growing, or else each row as it comes."""

    def __init__(self, row_by_row: bool) -> None:
        self._row_by_row = row_by_row
        self._table: Table | None = None
        self._printed: list[str] = []  # the lines of that table
        self._is_first = True

    def take(self, found: Finding) -> None:
        if isinstance(found, Table):
            if self._table and self._table.title != found.title:
                self.finish()
                self._printed = []
            self._table = found
        if self._row_by_row or isinstance(found, Chart):
            self.finish()

    def finish(self) -> None:
        lines = self._table.aligned().split("\n") if self._table else []
        if not (new := lines[len(self._printed) :]):
            return
        if not self._printed and not self._is_first:
            new.insert(0, "")
        elif self._printed and self._printed[1] != lines[1]:  # the columns have widened
            new.insert(0, lines[1])
        if sys.stderr.isatty():
            show_progress("")
        print("\n".join(new), flush=True)
        self._printed, self._is_first = lines, False
