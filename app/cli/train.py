"""`eegsieve train`: one method, or a switch, as a model file."""

import argparse
from dataclasses import replace

from ...pipeline.base.errors import InputError, Notice
from ...pipeline.base.writing import output_path
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...pipeline.evaluate.comparison import checked_plan
from ...pipeline.live.choices.training import train_choices
from ...pipeline.live.switch.training import train_switch
from ...pipeline.methods.outside.running import cannot_be_saved
from ...pipeline.methods.plan import RECORDED, Plan, usual_methods
from ...pipeline.model.trained import Model
from ...pipeline.model.training import train_model, train_on_fewest, were_chosen_from
from .output import Outcome
from .trial_options import add_features_option, add_plan_options, add_trial_options, plan_of, selected, unused_options

_CHOSEN_HERE = Notice(
    "chosen_electrodes",
    "These are the electrodes that `eegsieve electrodes` picks from the same trials, so the score allows for that.",
)
_UNNAMED_TASK = Notice("task", "The recordings do not say what was imagined. Name it for Live with --task.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_trial_options(parser)
    add = parser.add_argument
    add("--method", metavar="M", help="as for compare (default: auto; for flashes, evoked)")
    add("--choices", action="store_true", help="learn from the turns after each `ask/OPTION`, to answer questions")
    add("--task", metavar="NAME", help="with --choices and slow turns: what they imagined, as Live will ask for it")
    add("--electrodes", metavar="N|fewest", help="keep the best N electrodes; the score allows for choosing them")
    add_features_option(parser)
    add("--out", required=True, metavar="MODEL.eegsieve")
    add = parser.add_argument_group("a switch").add_argument
    add("--control", action="store_true", help="train one to three commands against rest, for continuous use")
    add("--rest", metavar="CLASS", help="the class that is no command; time between trials is rest too")
    add("--false-per-minute", type=float, metavar="N", help="how many false commands are bearable (default: 1)")
    add_plan_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    path, plan = output_path(args.out, "model"), plan_of(args, "auto" if args.method is None else args.method)
    if plan.outside:
        raise cannot_be_saved(next(iter(plan.outside)))
    recordings, selection = selected(args)
    if args.choices:
        model = _for_choices(args, recordings, selection, plan)
        notices = [_UNNAMED_TASK] if args.task is None and not model.is_for_flashes else []
    elif args.task is not None:
        raise InputError("--task names what is imagined in the turns of choices. Add --choices, or leave it out.")
    elif args.control:
        model, notices = _switch(args, recordings, selection, plan), []
    elif args.rest is not None or args.false_per_minute is not None:
        raise InputError("--rest and --false-per-minute describe a switch. Add --control, or leave them out.")
    else:
        model, notices = _trained(args, recordings, selection, plan)
        model = model.made_of([r for run, r in enumerate(recordings) if run not in plan.test_runs])
    model.save(path)
    score = model.held_out
    assert score.verdict
    forecast = f"\n{score.questions.forecast()}" if score.questions and not model.is_for_flashes else ""
    return Outcome(
        f"{score.verdict.sentence}{forecast}\nSaved {path}. It needs {', '.join(model.channels)}.",
        {"path": path, "method": model.method, "classes": model.classes, "channels": model.channels, **model.score},
        [*score.warnings, *notices, *unused_options(plan)],
    )


def _for_choices(args: argparse.Namespace, recordings: list[Recording], selection: Selection, plan: Plan) -> Model:
    if others := [name for name in ("control", "rest", "classes", "slice", "electrodes") if getattr(args, name)]:
        raise InputError(f"--choices takes its trials from the turns. Leave out --{others[0]}.")
    return train_choices(recordings, selection, plan, args.method or "", args.task)


def _switch(args: argparse.Namespace, recordings: list[Recording], selection: Selection, plan: Plan) -> Model:
    options = ("electrodes", "features", "set", "cv", "folds", "test", "library")
    others = [name for name in options if getattr(args, name)] + ["reference"] * (plan.reference != RECORDED)
    if others or args.method not in (None, "auto"):
        raise InputError(f"A switch has its own method and folds. Leave out --{(others or ['method'])[0]}.")
    rate = 1.0 if args.false_per_minute is None else args.false_per_minute
    return train_switch(recordings, selection, args.rest, rate, checked_plan(plan).band).model


def _trained(
    args: argparse.Namespace, recordings: list[Recording], selection: Selection, plan: Plan
) -> tuple[Model, list[Notice]]:
    trials = cut(recordings, selection)
    method = args.method or usual_methods(trials.are_flashes)[0]
    if args.electrodes:
        return train_on_fewest(trials, plan, _count(args), method), []
    if selection.channels and not plan.test_runs:
        whole = cut(recordings, replace(selection, channels=None))
        if were_chosen_from(trials.channels, whole, plan):
            return train_on_fewest(whole, plan, len(trials.channels), method), [_CHOSEN_HERE]
    return train_model(trials, method, plan), []


def _count(args: argparse.Namespace) -> int | None:
    if not (args.electrodes == "fewest" or args.electrodes.isdecimal()):
        raise InputError(f"--electrodes cannot be {args.electrodes}. Give a whole number, or fewest.")
    return None if args.electrodes == "fewest" else int(args.electrodes)
