"""The options that say which trials are meant, and how they are to be compared."""

import argparse
import re
import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, redirect_stdout
from dataclasses import replace
from pathlib import Path

from ...pipeline.base.errors import InputError, Notice
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.montage import Position, match_channels
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection, TrialKey
from ...pipeline.eeg.trials import Trials
from ...pipeline.methods.asking import with_methods
from ...pipeline.methods.catalogue import method_names, settings_of, split_name
from ...pipeline.methods.plan import EVOKED_METHODS, RECORDED, REFERENCES, SCHEMES, USUAL_METHODS, Plan
from ...pipeline.views.command_line import SIMULATOR, escaped
from .file_options import add_reading_options, read_files

DEFAULT_METHODS = f"(default: {','.join(USUAL_METHODS)}; for flashes, {','.join(EVOKED_METHODS)})"


def add_trial_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="recordings; FILE=CLASS or FOLDER=CLASS for one without events"
    )
    add = parser.add_argument_group("trials").add_argument
    add_cutting_options(add)
    add("--exclude-trials", metavar="FILE#:SAMPLE,…", help="leave out trials, such as 1:672 in the first file")
    add("--restore-trials", metavar="FILE#:SAMPLE,…", help="use trials that the recorder rejected")
    add("--place", action="append", metavar="NAME=X,Y", help="an electrode's place; the nose is at 0,1")
    add_reading_options(parser)


def add_cutting_options(add: Callable[..., object]) -> None:
    """Those that speak of no single file, and so also fit a whole study."""
    add("--classes", metavar="T1=left,T2=right", help="the events that are classes, and their names")
    add("--window", nargs=2, type=float, metavar=("START", "END"), help="in seconds from the event")
    add("--slice", type=float, metavar="SECONDS", help="cut each window or whole file into pieces")
    add("--band", nargs=2, type=float, metavar=("LOW", "HIGH"), help="in Hz, instead of each method's own")
    add("--channels", metavar="C3,C4", help="use only these")
    add("--exclude-channels", metavar="Fp1,Fp2", help="use all but these")
    add("--reject", choices=["blinks"], help="leave out trials with a blink")


def add_plan_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("training and testing").add_argument
    add("--set", action="append", metavar="csp.filters=6", help="a method's or classifier's setting")
    add("--reference", choices=REFERENCES, default=RECORDED, help="best: each fold chooses (default: %(default)s)")
    add("--cv", choices=SCHEMES, help="the folds (default: runs if every file has every class, else blocks)")
    add("--folds", type=int, metavar="K", help="how many")
    add("--test", nargs="+", metavar="FILE", help="test on these files and train on the others, without folds")
    add("--library", metavar="DIR", default="", help="earlier participants for `auto` to borrow from")
    add("--seed", type=int, default=0, metavar="N", help="for every random step")


def selected(args: argparse.Namespace) -> tuple[list[Recording], Selection]:
    paths, names = zip(*map(_file_and_class, _all_files(args)), strict=True)
    if any(names) and not all(names):
        raise InputError("Some files are given a class and others are not. Write FILE=CLASS for all, or for none.")
    if any(names) and (args.window or args.classes):
        raise InputError("With FILE=CLASS each whole file is used. Leave out --window and --classes; --slice cuts it.")
    recordings = [_read(path, args) for path in paths]
    selection = cutting_in(args, {label for recording in recordings for label in recording.event_counts()})
    _check_excluded(items(args.exclude_channels), recordings)
    return recordings, replace(
        selection,
        whole_files={recording.key: name for recording, name in zip(recordings, names, strict=True) if name},
        excluded_trials=_trial_keys(args.exclude_trials, recordings, not any(names)),
        restored_trials=_trial_keys(args.restore_trials, recordings, not any(names)),
        placed=dict(map(_place, args.place or [])),
    )


def cutting_in(args: argparse.Namespace, labels: Collection[str] = ()) -> Selection:
    return Selection(
        classes=classes_in(_commas_kept(args.classes or "", labels)),
        window=(args.window[0], args.window[1]) if args.window else None,
        slice=args.slice,
        channels=tuple(items(args.channels)) or None,
        excluded_channels=frozenset(items(args.exclude_channels)),
        reject_blinks=args.reject == "blinks",
    )


def selected_trials(args: argparse.Namespace) -> Trials:
    return cut(*selected(args))


def plan_of(args: argparse.Namespace, methods: str = "auto", permutations: int = 0) -> Plan:
    files = _all_files(args)
    if args.test and (args.cv or args.folds):
        raise InputError("With --test there are no folds. Leave out --cv and --folds, or --test.")
    plan = Plan(
        settings=dict(_setting(item) for text in args.set or [] for item in items(text)),
        band=(args.band[0], args.band[1]) if args.band else None,
        cv=args.cv,
        folds=args.folds,
        test_runs=tuple(files.index(name) for name in args.test or []),
        permutations=permutations,
        seed=args.seed,
        library=args.library,
        adapt=getattr(args, "adapt", False),
        reference=args.reference,
        most_features=getattr(args, "features", None) or 0,
    )
    with aside():
        return with_methods(plan, methods.split(","))


def aside() -> AbstractContextManager[object]:
    """What an outside method prints goes to standard error, and so stays out of the results."""
    return redirect_stdout(sys.stderr)


def add_features_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--features", type=int, metavar="N", help="keep only the N best, ranked in each fold")


def unused_options(plan: Plan) -> list[Notice]:
    """Settings, and a library, that none of the plan's methods takes."""
    names = method_names(plan.methods, plan.outside)
    unused = [key for key in plan.settings if not any(key in settings_of(name, {}, plan.outside) for name in names)]
    if plan.library and not any(split_name(name, plan.outside)[0].is_auto for name in names):
        unused.append("--library")
    return [Notice("unused", f"No chosen method uses {', '.join(unused)}.")] if unused else []


def classes_in(text: str | None) -> dict[str, str]:
    """`T1=left,T2` as {label: class}. A backslash keeps a comma or an equals sign as it is."""
    pairs = [[_unescaped(part) for part in _split(item, "=", 1)] for item in _split(text or "", ",") if item.strip()]
    classes = {pair[0]: pair[-1] or pair[0] for pair in pairs}
    if len(classes) < len(pairs):
        raise InputError(
            f"An event is named twice in “{text}”. Give each event one class, and write its own commas as \\,"
        )
    return classes


def _commas_kept(text: str, labels: Collection[str]) -> str:
    """The commas in an event that the files have need no backslash."""
    for label in sorted((label for label in labels if "," in label), key=len, reverse=True):
        if not set(label.split(",")) <= set(labels):
            text = re.sub(rf"(?<![^,]){re.escape(label)}(?![^,=])", lambda found: escaped(found[0]), text)
    return text


def items(text: str | None) -> list[str]:
    return [_unescaped(item) for item in _split(text or "", ",") if item.strip()]


def _split(text: str, mark: str, most: int = -1) -> list[str]:
    parts = [""]
    for piece in re.findall(r"\\.|.", text, re.DOTALL):
        if piece == mark and len(parts) != most + 1:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _unescaped(text: str) -> str:
    return re.sub(r"\\([,=\\])", r"\1", text.strip())


def _all_files(args: argparse.Namespace) -> list[str]:
    return [*args.files, *(name for name in getattr(args, "test", None) or [] if name not in args.files)]


def _file_and_class(argument: str) -> tuple[str, str]:
    if "=" not in argument or Path(argument).exists():
        return argument, ""
    splits = [(argument[:at], argument[at + 1 :]) for at, mark in enumerate(argument) if mark == "="]
    return next((split for split in splits if Path(split[0]).exists()), splits[-1])


def _read(path: str, args: argparse.Namespace) -> Recording:
    if path == SIMULATOR and not Path(path).exists():
        from ...pipeline.acquire.sources.simulator import simulate  # late, since its filters take half a second to load

        return simulate()
    return read_files([path], args)[0]


def _check_excluded(names: Sequence[str], recordings: Sequence[Recording]) -> None:
    offered = [name for recording in recordings for name in recording.channels]
    if unknown := match_channels(names, offered)[1]:
        raise InputError(f"There is no channel {', '.join(unknown)} to exclude. `eegsieve info` lists the channels.")


def _trial_keys(text: str | None, recordings: Sequence[Recording], by_event: bool) -> frozenset[TrialKey]:
    keys = set()
    for item in items(text):
        match = re.fullmatch(r"(\d+):(-?\d+)", item)
        if not match or not 1 <= int(match[1]) <= len(recordings):
            raise InputError(f"“{item}” is not a trial. Give the file's number and the event's sample, as in 1:672.")
        recording, sample = recordings[int(match[1]) - 1], int(match[2])
        if by_event and all(event.sample != sample for event in recording.events):
            raise InputError(f"{recording.name} has no event at sample {sample}. Count from 0, at the event itself.")
        keys.add((recording.key, sample))
    return frozenset(keys)


def _place(text: str) -> tuple[str, Position]:
    name, _, where = text.rpartition("=")
    try:
        x, y = map(float, where.split(","))
    except ValueError:
        x = y = float("nan")
    if not name or not abs(x) + abs(y) < 4:
        raise InputError(f"“{text}” is not a place. Write NAME=X,Y, with the right ear at 1,0 and the nose at 0,1.")
    return name, (x, y)


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"“{text}” sets nothing. Write it as --set csp.filters=6.")
    return key.strip().lower(), value
