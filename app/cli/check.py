"""`eegsieve check`: what has changed on the head since a model was trained."""

import argparse

import numpy as np

from ...pipeline.base.errors import InputError
from ...pipeline.live.today_check import TodayCheck, differences_in
from ...pipeline.model.trained import load_model
from .output import Outcome, say
from .source_options import add_source_options, connected


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    add_source_options(parser, participant=False)


def run(args: argparse.Namespace) -> Outcome:
    model = load_model(args.model)
    with connected(args, model.channels, model.sfreq) as (connection, device):
        model.rows_in(device.channels)
        connection.acquisition.add(TodayCheck(device, lambda cue: cue.text and say(cue.text), connection.events.put))
        ends = (event for event in connection.follow() if event is None or isinstance(event, np.ndarray | Exception))
        values = next(ends, None)
    if not isinstance(values, np.ndarray):
        raise InputError(f"The check did not finish. {values or 'Run it again.'}")
    found = differences_in(values, device, model)
    text = "Something has changed: see the warnings." if found.notices else "Today's signal is like the calibration's."
    if model.calibration is None:
        text = "Nothing could be checked: see the warning."
    return Outcome(text, {"electrodes": found.words, "can_do_without": found.dispensable}, found.notices)
