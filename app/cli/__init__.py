"""The `eegsieve` command. Each subcommand is a module here with `add_arguments(parser)` and `run(args)`."""

import argparse
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import NoReturn

from ...pipeline.base.errors import InputError
from ...pipeline.base.version import VERSION
from ..services.logs import log_path, start_log

COMMANDS = {
    "demo": "simulate a person, compare methods and export a model",
    "info": "say what a file holds",
    "doctor": "check this computer: sound, screens, keys, LSL, drivers and the data folder",
    "headset": "test a headset in about a minute",
    "record": "record cued trials",
    "compare": "cross-validate methods on your trials",
    "experiment": "run one of the five papers' experiments on your trials",
    "electrodes": "find how few electrodes are enough",
    "train": "train one method and save the model",
    "predict": "apply a model to recordings",
    "replay": "run recordings through the code that live use runs, and count its commands",
    "check": "compare today's signal with a model's calibration",
    "live": "apply a model to a running source",
    "export": "write a model as ONNX",
    "convert": "write a recording, its trials or their features in another format",
    "library": "keep earlier participants for new models to borrow from",
    "report": "write a PDF for a study file",
    "batch": "compare methods over a whole study",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    start_log()
    try:
        if arguments and arguments[0] in COMMANDS:
            return _run_command(arguments[0], arguments[1:])
        return _open_window(arguments)
    except InputError as error:
        print(f"eegsieve: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("eegsieve: interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # whoever read our output has gone; keep the flush at exit quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        logging.getLogger("eegsieve").exception("Unexpected error")
        print(f"eegsieve: unexpected error: {error!r}. The details are in {log_path()}.", file=sys.stderr)
        return 1


def prepare_streams() -> None:
    """A windowed program on Windows has none, which libraries do not expect. A console may lack µ."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _run_command(name: str, arguments: Sequence[str]) -> int:
    from .output import deliver, showing_progress

    command = importlib.import_module(f".{name}", __name__)
    parser = _Parser(prog=f"eegsieve {name}", description=COMMANDS[name].capitalize() + ".", allow_abbrev=False)
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    args = parser.parse_intermixed_args(arguments)
    # Some of MNE's readers print, which would spoil the JSON that another program reads.
    prints_as_it_goes = name == "live" or (name == "experiment" and not args.json)
    with showing_progress(), redirect_stdout(sys.stdout if prints_as_it_goes else io.StringIO()):
        outcome = command.run(args)
    return deliver(outcome, args.json)


def _open_window(arguments: Sequence[str]) -> int:
    parser = _Parser(
        prog="eegsieve",
        usage="eegsieve [FILE ...]\n       eegsieve COMMAND ...",
        description="Calibrate a brain-computer interface. Without a command, open the window.",
        epilog="commands (each has its own --help):\n"
        + "\n".join(f"  {name:<12}{purpose}" for name, purpose in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="recordings, a workspace or a model to open")
    parser.add_argument("--version", action="version", version=f"EEG Sieve {VERSION}")
    files = parser.parse_args(arguments).files
    if files and not Path(files[0]).suffix and not Path(files[0]).exists():
        raise InputError(f"“{files[0]}” is neither a file nor a command. The commands are {', '.join(COMMANDS)}.")
    from ..window.start import run

    return run(files)
