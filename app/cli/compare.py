import argparse
import textwrap
from collections.abc import Iterator

from ...pipeline.base.errors import InputError, NotApplicable, Notice
from ...pipeline.base.tables import Table
from ...pipeline.base.writing import output_path
from ...pipeline.evaluate.comparison import compare_trials
from ...pipeline.evaluate.feature_curve import FeatureCurve, feature_curve, with_plain_classifier
from ...pipeline.evaluate.results import Comparison
from ...pipeline.methods.catalogue import CATALOGUE
from ...pipeline.methods.plan import usual_methods
from .output import Outcome
from .trial_options import (
    DEFAULT_METHODS,
    add_features_option,
    add_plan_options,
    add_trial_options,
    aside,
    plan_of,
    selected_trials,
    unused_options,
)

_IN_A_TERMINAL = (
    *("Method", "Accuracy", "Low", "High", "Later days", "Beats chance", "Worse than best", "No frontal", "Survives"),
    *("Features in", "Features", "Electrodes", "Seconds", "Per sample"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_trial_options(parser)
    offered = f"all, fast, or some of {', '.join(CATALOGUE)}; your own as file.py:name or module:name"
    parser.add_argument("--methods", metavar="a,b:knn", help=f"{offered} {DEFAULT_METHODS}")
    parser.add_argument("--permutations", type=int, default=0, metavar="N", help="test against N shufflings")
    parser.add_argument("--adapt", action="store_true", help="follow the signal of test files and later days")
    parser.add_argument("--csv", metavar="FILE", help="also save the whole table")
    add_features_option(parser)
    parser.add_argument("--feature-curve", action="store_true", help="also score each method with fewer features")
    add_plan_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    path = args.csv and output_path(args.csv, "table")
    trials = selected_trials(args)
    if args.adapt and not (args.test or trials.day.any()):
        raise InputError("--adapt needs new signal to follow. Add --test, or give runs from several days.")
    with aside():
        methods = ",".join(usual_methods(trials.are_flashes)) if args.methods is None else args.methods
        comparison = compare_trials(trials, plan_of(args, methods, args.permutations))
    if path:
        comparison.table().save(path)
    text, fields, warnings = [described(comparison)], comparison.summary(), unused_options(comparison.plan)
    if args.feature_curve:
        curves = list(_curves(comparison))
        warnings += [curve for curve in curves if isinstance(curve, Notice)]
        curves = [curve for curve in curves if isinstance(curve, FeatureCurve)]
        text += [f"{curve.headline}.\n{curve.table().aligned()}" for curve in curves]
        fields["feature_curves"] = [curve.summary() for curve in curves]
    return Outcome("\n\n".join(text), fields, [*comparison.warnings, *warnings], 0 if comparison.scored else 2)


def _curves(comparison: Comparison) -> Iterator[FeatureCurve | Notice]:
    for result in comparison.scored:
        try:
            yield feature_curve(comparison.trials, comparison.plan, with_plain_classifier(result.name, comparison.plan))
        except NotApplicable as error:
            yield Notice("no_curve", f"{result.name} has no curve. {error}")


def described(comparison: Comparison) -> str:
    whole, verdict = comparison.table(), comparison.verdict
    shown = ("Method", "AUC", *_IN_A_TERMINAL[1:]) if comparison.trials.are_flashes else _IN_A_TERMINAL
    columns = [name for name in map(comparison.column, shown) if name in whole.columns]
    table = Table(columns, [[row[name] for name in columns] for row in whole.records()], comparison.description)
    notes = [f"{result.name}: {note}" for result in comparison.results if (note := result.problem or result.note)]
    if outside := [name for name in comparison.plan.methods if name in comparison.plan.outside]:
        notes.append(f"Outside methods can be compared, but not saved as model files: {', '.join(outside)}.")
    summary = textwrap.fill(f"{verdict.headline}. {verdict.message}", 100) if verdict else ""
    return "\n\n".join(filter(None, [summary, table.aligned(), comparison.run_by_run(), "\n".join(notes)]))
