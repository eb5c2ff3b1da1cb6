"""`eegsieve live`: a model's decisions on a running source, one JSON object a line."""

import argparse
import math
from pathlib import Path
from typing import Any

from ...pipeline.acquire.runs.session import Session, Status
from ...pipeline.acquire.runs.storage import new_run
from ...pipeline.acquire.sources.source import Device, SourceEnded
from ...pipeline.base.errors import InputError
from ...pipeline.files.reading import read
from ...pipeline.live.cued_test import protocol_for, score_run
from ...pipeline.live.decider import Decision
from ...pipeline.live.live_decoder import LiveDecoder
from ...pipeline.live.outputs.keyboard import KEY_NAMES, STOP_KEY_LABEL
from ...pipeline.live.outputs.lsl import DECISIONS_NAME, MARKERS_NAME
from ...pipeline.live.outputs.outputs import WARNING, Outputs
from ...pipeline.live.tuning import Tuning
from ...pipeline.model.trained import Model, load_model
from ...pipeline.participants.model_tests import save_test
from ...pipeline.participants.ownership import are_others
from .output import json_line, say, warn
from .source_options import Connection, add_source_options, announce, connected, notices_of
from .tuning_options import add_tuning_options, tuning_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("--seconds", type=float, default=math.inf, help="stop after this much signal")
    add("--lsl", action="store_true", help=f"also send the LSL stream `{DECISIONS_NAME}`")
    add("--markers", action="store_true", help=f"send a switch's commands as the LSL markers `{MARKERS_NAME}`")
    add("--key", action="append", default=[], metavar="COMMAND=KEY", help=f"press a key; {STOP_KEY_LABEL} stops")
    add("--test", type=int, metavar="N", help="cue and score N new trials of each class")
    add("--out", type=Path, metavar="DIR", help="where the test run is recorded")
    add_tuning_options(parser)
    add_source_options(parser)


def run(args: argparse.Namespace) -> None:
    if (args.test is None) != (args.out is None):
        raise InputError("A test run is saved, so --test and --out go together. Give both or neither.")
    if args.test is not None and (args.key or args.markers):
        raise InputError("A cued command is not meant for another program. Leave out --key and --markers, or --test.")
    if not args.seconds > 0:
        raise InputError("--seconds must be above 0. Leave it out to run until Ctrl+C.")
    model, tuning = load_model(args.model), tuning_of(args)
    keys = _keys(args, model)
    _warn_of(model, args.participant)
    with connected(args, model.channels, model.sfreq) as (connection, device):
        if notice := model.rate_notice(device.sfreq):
            warn(notice.message)
        post = connection.events.put
        outputs = Outputs(on_stop_key=lambda: post(None), on_failure=post)

        def act(decision: Decision, age: float) -> None:
            if decision.sample <= args.seconds * device.sfreq:
                outputs.send(decision, age)

        decoder = LiveDecoder(model, device, post, lambda cause: post(cause or SourceEnded()), tuning=tuning, act=act)
        session = None if args.test is None else _test_session(args, model, device, connection)
        connection.acquisition.source.expect(model.classes)
        for listener in filter(None, (session, decoder)):
            connection.acquisition.add(listener)
        try:
            _turn_on(outputs, args, model, keys)
            _print_decisions(connection, model, device.sfreq, args.seconds)
        finally:
            outputs.turn_off()
        if session:
            connection.acquisition.tell(session, session.stop)
    if session:
        _print_score(model, session.status(), tuning)


def _keys(args: argparse.Namespace, model: Model) -> dict[str, str]:
    if (args.key or args.markers) and not model.is_switch:
        raise InputError("Only a switch gives single commands. Train one with `eegsieve train --control`.")
    keys = {command: key.lower() for command, _, key in (each.rpartition("=") for each in args.key)}
    if set(keys) - set(model.commands) or set(keys.values()) - set(KEY_NAMES):
        raise InputError(
            f"Write --key COMMAND=KEY, with a command out of {', '.join(model.commands)}, and a key out of "
            "space, enter, tab, backspace, the arrows (left…), f1 to f11, the digits and the letters."
        )
    return keys


def _warn_of(model: Model, participant: str) -> None:
    if are_others(owners := model.made_from.participants, [participant]):
        warn(f"this model was trained on {' and '.join(owners)}, not on {participant}.")
    if model.rest is None:
        warn("this model has no class for rest, so it chooses one of its classes while the person rests.")


def _turn_on(outputs: Outputs, args: argparse.Namespace, model: Model, keys: dict[str, str]) -> None:
    if keys:
        outputs.turn_on_keys(keys)()
    if args.markers:
        outputs.turn_on_markers()()
    if args.lsl:
        outputs.turn_on_decisions(model.classes)()
    if keys or args.markers:
        say(f"Commands go to other programs. {WARNING} {STOP_KEY_LABEL if keys else 'Ctrl+C'} stops.")


def _test_session(args: argparse.Namespace, model: Model, device: Device, connection: Connection) -> Session:
    protocol, seed = protocol_for(model, args.test), connection.seed
    recorder = new_run(args.out, device, protocol, participant=args.participant, seed=seed, window=model.window)
    return Session(recorder, device, connection.events.put)


def _print_decisions(connection: Connection, model: Model, sfreq: float, seconds: float) -> None:
    cue = None
    for event in connection.follow():
        if isinstance(event, Decision):
            if event.sample > seconds * sfreq:
                return
            print(json_line(_fields(event, model, sfreq)), flush=True)
        elif event is None or isinstance(event, SourceEnded) or (isinstance(event, Status) and event.ended):
            return
        elif isinstance(event, Exception):
            raise event
        elif isinstance(event, Status) and event.cue != cue:
            cue = event.cue
            announce(event)


def _fields(decision: Decision, model: Model, sfreq: float) -> dict[str, Any]:
    raw, smoothed = (
        values and dict(zip(model.classes, values, strict=True))
        for values in (decision.probabilities, decision.smoothed)
    )
    return {
        "sample": decision.sample,
        "seconds": decision.sample / sfreq,
        "label": decision.label,
        "reason": decision.reason or None,
        "probabilities": raw,
        "smoothed": smoothed,
        "command": decision.command,
        "evidence": decision.levels and dict(zip(model.classes, decision.levels, strict=False)),
    }


def _print_score(model: Model, status: Status, tuning: Tuning) -> None:
    for notice in notices_of(status):
        warn(notice.message)
    if not any(status.accepted.values()):
        raise InputError("The test run ended before a trial was accepted, so there is no score. Run it again.")
    score = score_run(model, read(status.path), tuning)
    save_test(status.path, model, score)
    say(score.sentence)
    print(json_line({"path": status.path, **score.figures}))
