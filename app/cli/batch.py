"""`eegsieve batch`: the same comparison for every participant of a study."""

import argparse
from pathlib import Path

from ...pipeline.errors import InputError
from ...pipeline.evaluate.cohorts.batch import Batch, run_batch
from ...pipeline.plan import USUAL_METHODS
from ...pipeline.selection import Selection
from .output import Outcome
from .reading import add_reading_options, answers_in
from .selecting import add_plan_options, classes_in, items, plan_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="a BIDS data set, or any folder with --pattern")
    add("--pattern", default="", metavar="'{participant}R*.edf'", help="which files are whose")
    add("--out", required=True, metavar="DIR", help="for the tables and the figure; run again to resume")
    add("--methods", default=",".join(USUAL_METHODS), metavar="a,b:knn", help="or all (default: %(default)s)")
    add("--jobs", type=int, metavar="N", help="participants at a time (default: one a core)")
    add("--scheduler", default="", metavar="ADDRESS", help="run on this Dask cluster")
    add = parser.add_argument_group("trials, as for compare").add_argument
    add("--classes", metavar="T1=left,T2=right")
    add("--window", nargs=2, type=float, metavar=("START", "END"))
    add("--slice", type=float, metavar="SECONDS")
    add("--band", nargs=2, type=float, metavar=("LOW", "HIGH"))
    add("--channels", metavar="C3,C4")
    add("--exclude-channels", metavar="Fp1,Fp2")
    add("--reject", choices=["blinks"])
    add_plan_options(parser)
    add_reading_options(parser)
    parser.set_defaults(files=[])


def run(args: argparse.Namespace) -> Outcome:
    if args.test:
        raise InputError("--test names one participant's files, so it does not fit a study. Use --cv.")
    selection = Selection(
        classes=classes_in(args.classes),
        window=(args.window[0], args.window[1]) if args.window else None,
        slice=args.slice,
        channels=tuple(items(args.channels)) or None,
        excluded_channels=frozenset(items(args.exclude_channels)),
        reject_blinks=args.reject == "blinks",
    )
    out, plan = Path(args.out), plan_of(args, args.methods)
    batch = Batch(Path(args.folder), out, args.pattern, selection, plan, answers_in(args))
    cohort = run_batch(batch, args.jobs, args.scheduler)
    tests = cohort.tests()
    resumed = f" {cohort.resumed} of {len(cohort.findings)} participants were done before." * bool(cohort.resumed)
    text = [cohort.summary().aligned(), tests.aligned(), f"The tables and the figure are in {out}.{resumed}"]
    fields = {"out": out, "results": cohort.tidy().records(), "tests": tests.records(), "resumed": cohort.resumed}
    return Outcome("\n\n".join(text), fields, cohort.warnings(), 0 if cohort.has_scores else 2)
