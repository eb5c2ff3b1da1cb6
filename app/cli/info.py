"""`eegsieve info`: what a file holds."""

import argparse

from .output import Outcome
from .reading import add_reading_options, read_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> Outcome:
    (recording,) = read_files([args.file], args)
    fields = {
        "sfreq": recording.sfreq,
        "channels": recording.channels,
        "samples": recording.samples,
        "events": recording.event_counts(),
    }
    return Outcome("\n".join(f"{key}: {value}" for key, value in fields.items()), fields, recording.notices)
