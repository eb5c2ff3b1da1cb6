"""`eegsieve replay`: recordings through the code that Live uses, and the commands or the answers that come of it."""

import argparse

from ...pipeline.base.errors import InputError
from ...pipeline.choosing.evidence import USUAL_SURE
from ...pipeline.live.choices.replaying import replay_choices
from ...pipeline.live.replaying import replay_recordings
from ...pipeline.live.tuning import Tuning
from ...pipeline.model.trained import load_model
from .output import Outcome
from .trial_options import add_trial_options, selected
from .tuning_options import add_tuning_options, tuning_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    add_trial_options(parser)
    add_tuning_options(parser)
    add = parser.add_argument_group("choices").add_argument
    add("--choices", action="store_true", help="answer each `ask` from the turns that follow it")
    add("--sure", type=float, metavar="P", help=f"how sure an answer must be (default: the log's, or {USUAL_SURE})")
    add("--lag", type=float, metavar="SECONDS", help="by which responses to flashes come later than the model's")
    add("--check-lag", action="store_true", help="measure that on each file's first two choices with a known answer")


def run(args: argparse.Namespace) -> Outcome:
    if args.band or args.channels or args.exclude_channels or args.slice or args.reject:
        raise InputError("A replay takes all the signal, with the model's band and channels. Leave those options out.")
    model = load_model(args.model)
    recordings, selection = selected(args)
    tuning = tuning_of(args)
    if args.choices:
        if args.check_lag and args.lag is not None:
            raise InputError("--check-lag measures what --lag gives. Leave out one of them.")
        tuning = None if tuning == Tuning() else tuning
        replayed = replay_choices(model, recordings, args.sure, tuning, args.lag, check_lag=args.check_lag)
    elif args.sure is not None or args.lag is not None or args.check_lag:
        raise InputError("--sure, --lag and --check-lag are for choices. Add --choices, or leave them out.")
    else:
        replayed = replay_recordings(model, recordings, selection, tuning)
    return Outcome(f"{replayed.table().aligned()}\n\n{replayed.sentence()}", replayed.summary(), replayed.warnings)
