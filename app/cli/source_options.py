"""What `record` and `live` share: the options that name a source, and following it from the terminal."""

import argparse
import math
import os
import queue
import secrets
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ...pipeline.acquire.acquisition import Acquisition, Link, State
from ...pipeline.acquire.awake import REFUSED, Awake
from ...pipeline.acquire.checks.reception import FirstLook, Reception
from ...pipeline.acquire.cues import Phase
from ...pipeline.acquire.runs.session import Status
from ...pipeline.acquire.sources.addresses import FORMS, Address, make_source
from ...pipeline.acquire.sources.source import Device, Namesake, SourceEnded, distinct_names
from ...pipeline.base.errors import InputError, Notice
from ...pipeline.files.inquiry import flag
from .file_options import add_reading_options, answers_in
from .output import say, warn

GIVE_UP_SECONDS = 30.0
_ANSWERS = {"brainflow": {"sfreq"}, "lsl": {"units"}}  # the options for files that apply to these too


def add_source_options(parser: argparse.ArgumentParser, *, participant: bool = True) -> None:
    parser.add_argument("--source", required=True, metavar="S", help=FORMS)
    parser.add_argument(
        "--device", action="append", default=[], metavar="KEY=VALUE", help="the source's setting: serial_port=COM3"
    )
    parser.add_argument("--speed", type=float, default=1.0, metavar="X", help="for the simulator and a replay")
    parser.add_argument("--seed", type=int, metavar="N", help="repeats a run's order, and the simulator's signal")
    if participant:
        parser.add_argument("--participant", default="", metavar="CODE", help="record into DIR/CODE")
    add_reading_options(parser)


def names_in(text: str | None) -> list[str]:
    return [name.strip() for name in text.split(",")] if text else []


class Connection:
    """An open source. Its thread puts what happens in `events`, so that only the main thread prints."""

    def __init__(self, args: argparse.Namespace, channels: Sequence[str], sfreq: float) -> None:
        if not (math.isfinite(args.speed) and args.speed > 0) or (args.seed or 0) < 0:
            raise InputError("--speed must be above 0, and --seed cannot be negative. Check both.")
        self.seed = secrets.randbits(31) if args.seed is None else args.seed
        self.events: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.interrupted = False
        self._namesake: Namesake | None = None  # the one that the user is being asked about
        self._answers = threading.Thread(target=self._read_answers, name="Answers", daemon=True)
        source = make_source(_address(args), speed=args.speed, seed=self.seed, channels=channels, sfreq=sfreq)
        self.acquisition = Acquisition(source, self.events.put, give_up=GIVE_UP_SECONDS)
        if args.speed != 1 and not source.virtual:
            warn("only the simulator and a replay can be sped up. This source runs in real time.")

    def follow(self) -> Iterator[object]:
        """Start the thread, and give its events until it ends. Ctrl+C gives None."""
        self.acquisition.start()
        while True:
            try:
                event = self.events.get(timeout=0.2)  # without a timeout, Windows would not pass on Ctrl+C
            except queue.Empty:
                continue
            except KeyboardInterrupt:
                self.interrupted, event = True, None
            if isinstance(event, Reception | Notice):
                _say_of_the_source(event)
                continue
            if isinstance(event, Link):
                self._say_of_the_link(event)
            yield event
            if isinstance(event, Link) and event.state == State.CLOSED:
                return

    def _say_of_the_link(self, link: Link) -> None:
        self._namesake = link.cause if isinstance(link.cause, Namesake) else None
        if link.state != State.RECONNECTING:
            return
        if not self._namesake:
            say(f"{link.cause} Reconnecting…")
        elif sys.stdin and sys.stdin.isatty():
            say(f"{link.cause} If it is this participant's headset, type yes and press Enter.")
            if self._answers.ident is None:
                self._answers.start()
        else:
            say(f"{link.cause} If it is this participant's headset, start this command again.")

    def _read_answers(self) -> None:
        # Unbuffered, because Python cannot exit while a thread waits inside sys.stdin.
        while line := os.read(sys.stdin.fileno(), 1024):
            if line.strip().lower() == b"yes" and (namesake := self._namesake):
                self.acquisition.accept(namesake)


@contextmanager
def connected(
    args: argparse.Namespace, channels: Sequence[str] = (), sfreq: float = 250.0
) -> Iterator[tuple[Connection, Device]]:
    """The computer stays awake, and the source is released on every way out.

    The simulator takes these channels and this rate.
    """
    connection = Connection(args, channels, sfreq)
    acquisition, post = connection.acquisition, connection.events.put
    real = not acquisition.source.virtual
    awake = Awake(lambda: real and post(Notice("awake", REFUSED)))
    try:
        names = [] if args.source.startswith("replay:") else names_in(args.names)  # a file's reader takes them
        device = _named(acquisition.open(), names)
        awake.hold()
        if real:
            _introduce(device)
            acquisition.add(FirstLook(device, post))
        yield connection, device
    finally:
        acquisition.close()
        awake.release(patience=2.0)


def announce(status: Status) -> None:
    """The cue, for an operator who relays it, with the terminal's bell as the beep."""
    cue = status.cue
    if cue.phase == Phase.PREPARE:
        say(f"[{sum(status.accepted.values())}/{status.wanted * len(status.accepted)}] {cue.text}")
    elif cue.phase in (Phase.TASK, Phase.REST):
        ring("  go" if cue.phase == Phase.TASK else "  rest")
    else:
        say(cue.text)


def ring(text: str) -> None:
    say(f"\a{text}" if sys.stderr.isatty() else text)


def notices_of(status: Status) -> list[Notice]:
    """What to say about a run that has ended. Raises what ended it, unless that was the end of a file."""
    if isinstance(status.cause, SourceEnded):
        return [*status.notices, Notice("incomplete", f"{status.cause} The run is shorter than planned.")]
    if isinstance(status.cause, InputError) and status.path.exists():
        say(f"The run so far is in {status.path}.")
    if status.cause:
        raise status.cause
    return list(status.notices)


def _introduce(device: Device) -> None:
    which = f" ({device.identity})" if device.identity else ""
    say(f"Connected to {device.name}{which}: {len(device.channels)} channels at {device.sfreq:g} Hz.")
    if device.left_out:
        say(f"Left out: {device.left_out}.")
    if device.caution:
        warn(device.caution)


def _say_of_the_source(event: Reception | Notice) -> None:
    if isinstance(event, Reception):
        say(event.losses())
    for notice in event.unit_notices() if isinstance(event, Reception) else [event]:
        warn(notice.message)


def _address(args: argparse.Namespace) -> Address:
    address = Address.parse(args.source)
    if args.device and (address.kind not in _ANSWERS or not all("=" in each for each in args.device)):
        raise InputError("--device is for a BrainFlow board or a stream. Write it as --device serial_port=COM3.")
    answers = answers_in(args)
    if address.kind == "replay":
        return replace(address, settings=answers)
    answers.pop("names", None)
    if unusable := set(answers) - _ANSWERS.get(address.kind, set()):
        raise InputError(f"{flag(unusable.pop())} does not apply to this source. Leave it out.")
    settings = [each.split("=", 1) for each in args.device]
    if commands := [value for key, value in settings if key == "config"]:
        settings.append(["config", ";".join(commands)])
    return replace(address, settings=answers | dict(settings))


def _named(device: Device, names: Sequence[str]) -> Device:
    if len(names) == len(device.sent):  # those that are left out were named too
        names = [name for name, channel in zip(names, device.sent, strict=True) if not channel.reason]
    if names and (len(names) != len(device.channels) or "-" in names):
        raise InputError(
            f"--names must name all {len(device.channels)} channels of {device.name}. "
            "To record only some, add --channels."
        )
    return replace(device, channels=distinct_names(names)) if names else device
