"""`eegsieve headset`: test a headset in about a minute."""

import argparse
from pathlib import Path

from ...pipeline.acquire.checks.headset_report import FORMAT, conclusion, findings, report, save_report
from ...pipeline.acquire.checks.headset_test import HeadsetTest, Measurements
from ...pipeline.acquire.cues import Cue, Phase
from ...pipeline.acquire.sources.source import SourceEnded
from ...pipeline.base.errors import InputError
from ...pipeline.base.writing import output_path
from ...pipeline.sitting.computer_check import finding_lines
from .output import Outcome, say
from .source_options import Connection, add_source_options, connected, ring


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE.json", help="save the findings, without any EEG")
    add_source_options(parser, participant=False)


def run(args: argparse.Namespace) -> Outcome:
    if args.out:
        output_path(args.out, FORMAT)
    with connected(args) as (connection, device):
        post, acquisition = connection.events.put, connection.acquisition
        say(f"Testing {device.name}. This takes about a minute. Read each line out to the participant.")
        acquisition.add(HeadsetTest(device, post, post, timed=not acquisition.source.virtual))
        found = _measurements(connection)
    if args.out:
        save_report(found, args.out)
    return Outcome("\n".join([*map(finding_lines, findings(found)), "", conclusion(found).text]), report(found))


def _measurements(connection: Connection) -> Measurements:
    for event in connection.follow():
        if isinstance(event, Measurements):
            return event
        if isinstance(event, SourceEnded):
            raise InputError(f"{event} The test needs a minute of signal.")
        if isinstance(event, Exception):
            raise event
        if isinstance(event, Cue) and event.text:
            (ring if event.phase == Phase.BLINK else say)(event.text)
        elif event is None:
            break
    raise KeyboardInterrupt
