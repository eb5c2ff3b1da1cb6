"""`eegsieve record`: a cued run, without the window."""

import argparse
from pathlib import Path

from ...pipeline.acquire.protocol import BUILT_IN, load_protocol
from ...pipeline.acquire.runs.session import Session, Status
from ...pipeline.acquire.runs.storage import continued_run, new_run, sidecar_of
from ...pipeline.base.errors import InputError
from .output import Outcome
from .source_options import Connection, add_source_options, announce, connected, names_in, notices_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--protocol", metavar="NAME|FILE", help=f"{', '.join(BUILT_IN)}, or a protocol file")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder; nothing in it is overwritten")
    parser.add_argument("--channels", metavar="C3,C4", help="record only these electrodes")
    parser.add_argument("--continue", dest="unfinished", type=Path, metavar="RUN.vhdr", help="finish this run")
    add_source_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    return _continue(args) if args.unfinished else _begin(args)


def _begin(args: argparse.Namespace) -> Outcome:
    if not (args.protocol and args.out):
        raise InputError("A new run needs --protocol and --out. See `eegsieve record --help`.")
    protocol, channels = load_protocol(args.protocol), names_in(args.channels)
    with connected(args, channels) as (connection, device):
        seed = connection.seed
        recorder = new_run(args.out, device, protocol, participant=args.participant, channels=channels, seed=seed)
        return _record(connection, Session(recorder, device, connection.events.put))


def _continue(args: argparse.Namespace) -> Outcome:
    if args.protocol or args.out or args.channels or args.participant:
        raise InputError("A continued run keeps its protocol, folder, electrodes and code. Leave those options out.")
    sidecar = sidecar_of(args.unfinished)
    with connected(args, sidecar.channels, sidecar.sfreq) as (connection, device):
        recorder = continued_run(args.unfinished, device)
        return _record(connection, Session(recorder, device, connection.events.put))


def _record(connection: Connection, session: Session) -> Outcome:
    acquisition, cue = connection.acquisition, None
    acquisition.source.expect(session.run.protocol.classes)
    acquisition.add(session)
    for event in connection.follow():
        if event is None:
            acquisition.tell(session, session.stop)
        elif isinstance(event, Status) and event.ended:
            break
        elif isinstance(event, Status) and event.cue != cue:
            cue = event.cue
            announce(event)
    status, sidecar = session.status(), session.recorder.sidecar
    notices = notices_of(status)
    if not status.path.exists():
        raise InputError("No sample arrived, so nothing was recorded. Check the source.")
    counts = [", ".join(f"{name} {n}" for name, n in each.items()) for each in (sidecar.accepted, sidecar.rejected)]
    return Outcome(
        f"Recorded {status.path}\nAccepted: {counts[0]}\nRejected: {counts[1] or 'none'}",
        {"path": status.path, "accepted": sidecar.accepted, "rejected": sidecar.rejected},
        notices,
        130 if connection.interrupted else 0,
    )
