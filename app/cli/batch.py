"""`eegsieve batch`: the same comparison, or a paper's experiment, for every participant of a study."""

import argparse
from dataclasses import replace
from pathlib import Path

from ...pipeline.base.errors import InputError, Notice
from ...pipeline.base.tables import Table
from ...pipeline.cohorts.batch import Batch, run_batch
from ...pipeline.cohorts.experiments import run_experiment
from ...pipeline.cohorts.usual import usual_methods_for
from ...pipeline.evaluate.experiment_summary import fields_of
from ...pipeline.evaluate.experiments import EXPERIMENTS
from ...pipeline.methods.plan import USUAL_METHODS
from .file_options import add_reading_options, answers_in
from .output import Outcome
from .trial_options import DEFAULT_METHODS, add_cutting_options, add_plan_options, cutting_in, plan_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="a BIDS data set, or any folder with --pattern")
    add("--pattern", default="", metavar="'{participant}R*.edf'", help="which files are whose")
    add("--out", required=True, metavar="DIR", help="for the tables and the figure; run again to resume")
    either = parser.add_mutually_exclusive_group().add_argument
    either("--methods", metavar="a,b:knn", help=f"as for compare {DEFAULT_METHODS}")
    either("--experiment", choices=EXPERIMENTS, metavar="NAME", help=f"instead, one of {', '.join(EXPERIMENTS)}")
    add("--jobs", type=int, metavar="N", help="participants at a time (default: one a core)")
    add("--scheduler", default="", metavar="ADDRESS", help="run on this Dask cluster")
    add_cutting_options(parser.add_argument_group("trials").add_argument)
    add_plan_options(parser)
    add_reading_options(parser)
    parser.set_defaults(files=[])


def run(args: argparse.Namespace) -> Outcome:
    if args.test:
        raise InputError("--test names one participant's files, so it does not fit a study. Use --cv.")
    out, plan = Path(args.out), plan_of(args, ",".join(USUAL_METHODS) if args.methods is None else args.methods)
    batch = Batch(Path(args.folder), out, args.pattern, cutting_in(args), plan, answers_in(args))
    if args.experiment:
        return _experiment(batch, args)
    if args.methods is None:
        batch = replace(batch, plan=replace(plan, methods=usual_methods_for(batch)))
    cohort = run_batch(batch, args.jobs, args.scheduler)
    tests = cohort.tests()
    resumed = f" {cohort.resumed} of {len(cohort.findings)} participants were done before." if cohort.resumed else ""
    text = [cohort.summary().aligned(), tests.aligned(), f"The tables and the figure are in {out}.{resumed}"]
    fields = {"out": out, "results": cohort.tidy().records(), "tests": tests.records(), "resumed": cohort.resumed}
    return Outcome("\n\n".join(text), fields, cohort.warnings(), 0 if cohort.has_scores else 2)


def _experiment(batch: Batch, args: argparse.Namespace) -> Outcome:
    findings, resumed = run_experiment(batch, args.experiment, args.jobs, args.scheduler)
    tables = [found.aligned() for found in findings if isinstance(found, Table)]
    before = f" {resumed} of the participants were done before." if resumed else ""
    return Outcome(
        "\n\n".join([*tables, f"The tables and the figures are in {batch.out}.{before}"]),
        {**fields_of(args.experiment, findings), "out": batch.out, "resumed": resumed},
        [found for found in findings if isinstance(found, Notice)],
        0 if tables else 2,
    )
