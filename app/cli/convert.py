"""`eegsieve convert`: a recording, its trials or their features in another format."""

import argparse
from pathlib import Path

from ...pipeline.base.errors import InputError, Notice
from ...pipeline.files.export.recordings import save_bids, save_recording
from ...pipeline.files.export.trials import save_trials
from ...pipeline.methods.plan import RECORDED
from ...pipeline.model.feature_export import save_features
from .file_options import read_files
from .output import Outcome
from .trial_options import add_trial_options, plan_of, selected_trials

_CHOOSING = ("classes", "window", "slice", "channels", "exclude_channels", "reject", "exclude_trials", "method")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, metavar="FILE", help=".edf or .fif for the recording; .npz or .csv for its trials")
    add("--method", metavar="M", help="write the features that this method reduces the trials to")
    add("--set", action="append", metavar="csp.filters=6", help="a setting of that method")
    add("--seed", type=int, default=0, metavar="N", help="for its random steps")
    add("--bids", action="store_true", help="add the recordings to the BIDS data set in the folder --out")
    add("--participant", metavar="CODE", help="for BIDS (default: the code that the recording has)")
    add("--task", default="bci", metavar="NAME", help="for BIDS (default: %(default)s)")
    add_trial_options(parser)
    parser.set_defaults(cv=None, folds=None, test=None, library="", reference=RECORDED)


def run(args: argparse.Namespace) -> Outcome:
    out = Path(args.out)
    if out.exists() and not (args.bids and out.is_dir()):
        raise InputError(f"{out} exists, and may be a recording, so it is left alone. Choose another name.")
    if args.bids or out.suffix.lower() in (".edf", ".fif"):
        paths, notices = _recordings(args, out)
    elif out.suffix.lower() in (".npz", ".csv"):
        paths, notices = [out], _trials(args, out)
    else:
        raise InputError(f"The format of {out.name} is not known. End it in .edf, .fif, .npz or .csv, or add --bids.")
    return Outcome("\n".join(f"Wrote {path}" for path in paths), {"paths": paths}, notices)


def _recordings(args: argparse.Namespace, out: Path) -> tuple[list[Path], list[Notice]]:
    if given := [name for name in (*_CHOOSING, "band") if getattr(args, name)]:
        option = "--" + given[0].replace("_", "-")
        raise InputError(f"A recording is written whole. Leave out {option}, or write trials as .npz or .csv.")
    if len(args.files) > 1 and not args.bids:
        raise InputError(f"{out.name} can hold one recording. Convert the files one at a time.")
    recordings = read_files(args.files, args)
    notices = [notice for recording in recordings for notice in recording.notices]
    if args.bids:
        return [save_bids(r, out, args.participant or r.participant, args.task) for r in recordings], notices
    return [out], notices + save_recording(recordings[0], out)


def _trials(args: argparse.Namespace, out: Path) -> list[Notice]:
    if not args.method and (args.band or args.set):
        raise InputError("Trials are written unfiltered. Leave out --band and --set, or name a --method.")
    trials = selected_trials(args)
    if args.method:
        return [*trials.notices, *save_features(trials, args.method, plan_of(args, args.method), out)]
    save_trials(trials, out)
    return list(trials.notices)
